"""Numbers as text, in the formats of an English Excel, and the case of umlauts."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal

from udfs.cells import VALUE, Cell, Cells
from workbooks.recalc.engine_values import scratch_value
from workbooks.recalc.functions.definition import replaces
from workbooks.recalc.functions.values import (
    ResultError,
    checked,
    digits,
    number_in,
    require,
    text,
    wildcards,
)
from workbooks.recalc.refusals import by_language, unsupported

_PART = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[Ee][+-]|.', re.DOTALL | re.IGNORECASE)
_FILLERS = {"0": "0", "#": "", "?": " "}
_GERMAN = re.compile(r"[TJ]|\.[0#]{3}[,.]|#\.##0|,[0#]{1,2}(?![0#,.])|^0,0{4}", re.IGNORECASE)
_EXACT = Context(prec=700, rounding=ROUND_HALF_UP)
_GENERAL_WIDTH = 11


@replaces()
def as_text(cell: Cell) -> str:
    """For an operand of &, and where a function takes text."""
    return text(cell)


@replaces()
def UPPER(words: str) -> str:
    return "".join(letter if len(letter.upper()) > 1 else letter.upper() for letter in words)


@replaces()
def LOWER(words: str) -> str:
    return words.lower()


@replaces()
def SEARCH(wanted: str, words: str, start: int = 1) -> int:
    require(1 <= start <= len(words) + 1, VALUE)
    pattern = wildcards(wanted.lower()) or re.compile(re.escape(wanted.lower()))
    if (found := pattern.search(words.lower(), start - 1)) is None:
        raise ResultError(VALUE)
    return found.start() + 1


@replaces()
def TEXT(cell: Cell, code: str) -> Cells:
    value = checked(cell)
    if isinstance(value, bool) or (isinstance(value, str) and number_in(value) is None):
        wordings = (section for section in _sections(code) if "@" in section)
        return "".join(text(value) if p == "@" else _literal(p) for p in next(wordings, ["@"]))
    number = (number_in(value) if isinstance(value, str) else value) or 0.0
    section = _Section(code, number)
    if _GERMAN.search(section.signs):
        raise by_language(f'the format "{code}"', "Use FIXED, or DAY, MONTH and YEAR.")
    return scratch_value("TEXT({},{})", number, code) if section.is_date else section.written()


@replaces()
def FIXED(value: float, decimals: int = 2, without_commas: bool = False) -> str:
    rounded = _rounded(digits(value), decimals)
    return f"{rounded or abs(rounded):{'' if without_commas else ','}.{max(decimals, 0)}f}"


def as_displayed(value: float, code: str) -> float:
    """The number that the cell shows, for a workbook that keeps no more than that."""
    section = _Section(code, value)
    if section.is_date or not section.has_digits:
        return float(digits(value))
    rounded, exponent = section.rounded()
    return float(rounded.scaleb(exponent - section.scale).copy_sign(Decimal(value)))


class _Section:
    """The part of a number format that applies to a value."""

    def __init__(self, code: str, value: float) -> None:
        sections = [section for section in _sections(code) if "@" not in section] or [["General"]]
        index = 1 if value < 0 else 2 if value == 0 else 0
        self.value, self.has_minus = value, value < 0 and len(sections) == 1
        self.parts = sections[index if index < len(sections) else 0]
        self.signs = "".join(part for part in self.parts if len(part) == 1)
        self.is_date = bool(re.search(r"[dmyhs]", self.signs, re.IGNORECASE))
        self.has_digits = bool(set(self.parts) & set(_FILLERS))
        is_fraction = not self.is_date and re.search(r"[0#?]/[\d#?]", self.signs)
        if is_fraction or re.search(r"\[[<>=]", code) or (self.is_date and "#" in self.signs):
            raise unsupported(f'the number format "{code}"')
        self.mantissa, self.power = _split(self.parts, ("E+", "E-"))
        self.whole, self.fraction = _split(self.mantissa, (".",))
        thousands = re.findall(r"[0#?](,+)(?![0#?,])", self.signs)
        self.scale = 2 * self.parts.count("%") - 3 * sum(map(len, thousands))

    def rounded(self) -> tuple[Decimal, int]:
        """The digits to show, without their sign, and the power of ten behind them."""
        exact, decimals = abs(digits(self.value)).scaleb(self.scale), _count(self.fraction)
        if not (self.power and exact):
            return _rounded(exact, decimals), 0
        width = max(_count(self.whole), 1)
        size = _rounded(exact, decimals + width - 1 - exact.adjusted()).adjusted()
        exponent = size // width * width if "#" in self.whole else size - width + 1
        return _rounded(exact.scaleb(-exponent), decimals), exponent

    def written(self) -> str:
        if not self.has_digits:
            general = _general(abs(self.value))
            shown = "".join(general if p.lower() == "general" else _literal(p) for p in self.parts)
            return "-" * (self.has_minus and bool(shown)) + shown
        rounded, exponent = self.rounded()
        whole, _, fraction = f"{rounded:f}".partition(".")
        is_grouped = bool(re.search(r"[0#?],+[0#?]", self.signs.partition(".")[0]))
        shown = _filled(self.whole, whole.lstrip("0"), is_grouped)
        figures = iter(fraction.rstrip("0"))
        for part in self.fraction:
            shown += next(figures, _FILLERS[part]) if part in _FILLERS else _literal(part)
        if self.power:
            sign = "-" if exponent < 0 else self.power[0][1].strip("-")
            shown += self.power[0][0] + sign + _filled(self.power[1:], str(abs(exponent)), False)
        return "-" * (self.has_minus and bool(rounded)) + shown


def _sections(code: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for part in _PART.findall(code):
        if part == ";":
            sections.append([])
        else:
            sections[-1].append(part)
    return sections


def _split(parts: list[str], marks: tuple[str, ...]) -> tuple[list[str], list[str]]:
    at = next((i for i, part in enumerate(parts) if part.upper() in marks), len(parts))
    return parts[:at], parts[at:]


def _count(parts: list[str]) -> int:
    return sum(part in _FILLERS for part in parts)


def _rounded(exact: Decimal, decimals: int) -> Decimal:
    return exact.quantize(Decimal(1).scaleb(-decimals), context=_EXACT)


def _filled(parts: list[str], figures: str, is_grouped: bool) -> str:
    """From the right; the first placeholder takes all figures that are left."""
    shown, left, written = "", _count(parts), 0
    for part in reversed(parts):
        if part not in _FILLERS:
            shown = _literal(part) + shown
            continue
        left -= 1
        taken, figures = (figures[-1:], figures[:-1]) if left else (figures, "")
        for figure in reversed(taken or _FILLERS[part]):
            comma = is_grouped and written and not written % 3 and figure != " "
            shown, written = figure + "," * bool(comma) + shown, written + 1
    return shown + figures


def _literal(part: str) -> str:
    if part.startswith("["):  # a colour, or a currency with its country
        return part[2:-1].partition("-")[0] if part.startswith("[$") else ""
    if len(part) == 1:
        return part.strip(",")
    return {'"': part[1:-1], "\\": part[1:], "_": " ", "*": ""}.get(part[0], part)


def _general(value: float) -> str:
    """As many digits as a standard column shows."""
    exact = digits(value).normalize()
    plain = _rounded(exact, max(_GENERAL_WIDTH - 2 - max(exact.adjusted(), 0), 0)).normalize()
    if exact.adjusted() < _GENERAL_WIDTH and (exact.adjusted() >= -4 or plain == exact):
        return f"{plain:f}"
    mantissa, _, exponent = f"{value:.5E}".partition("E")
    return f"{mantissa.rstrip('0').rstrip('.')}E{exponent}"
