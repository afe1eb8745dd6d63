"""Labels and numbers as people type them, in English and German."""

import math
import re
import unicodedata
from functools import lru_cache

from lifemath.errors import InputError

FORMULA_STARTS = ("=", "+", "-", "@")
"""A spreadsheet takes text that begins so for a formula."""

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_UNITS = {"%": -2, "‰": -3}
_CURRENCY = re.compile(r"^(€|eur)|(€|euro?)$")
_SPACED_THOUSANDS = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_EITHER_MARK = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_NUMBER = {
    decimal: re.compile(
        rf"([+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:\{thousands}\d{{3}})+)(?:\{decimal}\d*)?|\{decimal}\d+))"
        r"(?:e([+-]?\d{1,3}))?",
        re.ASCII,
    )
    for decimal, thousands in (".,", ",.")
}


@lru_cache(maxsize=4096)
def words(label: str) -> tuple[str, ...]:
    """The words of a label in lower case, with umlauts spelled out."""
    composed = unicodedata.normalize("NFC", label)  # macOS writes ä as a and two dots
    return tuple(re.findall(r"[^\W_]+", composed.casefold().translate(_UMLAUTS)))


def fold(label: str) -> str:
    """A label without case, spaces and punctuation, for comparing."""
    return "".join(words(label))


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """Read "3,25 %", "1.234,50 €" or "1,234.5"; None if the text is no number.

    `decimal` is "." or ",". Without it, text that both read differently ("1.000") is refused.
    """
    digits = _CURRENCY.sub("", text.strip().casefold().replace("−", "-")).strip()
    exponent = _UNITS.get(digits[-1:], 0)
    if exponent:
        digits = digits[:-1].rstrip()
    digits = _SPACED_THOUSANDS.sub("", digits)
    if _EITHER_MARK.fullmatch(digits):
        mark = digits[-4]
        if exponent:  # nobody writes thousands of per cent
            return (
                float(f"{digits.replace(',', '.')}e{exponent}") if decimal in (None, mark) else None
            )
        if decimal is None:
            plain = digits.replace(mark, "")
            raise InputError(
                "number",
                f"the text {text!r} may mean {plain} or {int(plain) / 1000:g}. "
                "Enter it as a number, or without a thousands separator.",
            )
    for mark in decimal or ".,":
        if match := _NUMBER[mark].fullmatch(digits):
            mantissa = match[1].replace("," if mark == "." else ".", "").replace(",", ".")
            number = float(f"{mantissa}e{int(match[2] or 0) + exponent}")
            return number if math.isfinite(number) else None
    return None


def is_number(text: str) -> bool:
    """Whether it reads as a number with either decimal mark."""
    return any(parse_number(text, mark) is not None for mark in ".,")


def decimal_mark(text: str) -> str | None:
    """The decimal mark that a number proves: "," for "1,5" and "1.000.000", none for "1.000"."""
    readable = [mark for mark in ".," if parse_number(text, mark) is not None]
    return readable[0] if len(readable) == 1 else None
