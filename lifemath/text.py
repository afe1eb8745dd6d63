"""Labels and numbers as people type them, in English and German."""

import math
import re
from functools import lru_cache

from lifemath.errors import InputError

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
    return tuple(re.findall(r"[^\W_]+", label.casefold().translate(_UMLAUTS)))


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
    marks = decimal or ".,"
    if decimal is None and _EITHER_MARK.fullmatch(digits):
        marks = digits[-4]
        if not exponent:  # nobody writes thousands of per cent
            plain = digits.replace(marks, "")
            raise InputError(
                "number",
                f"the text {text!r} may mean {plain} or {int(plain) / 1000:g}. "
                "Enter it as a number, or without a thousands separator.",
            )
    for mark in marks:
        if match := _NUMBER[mark].fullmatch(digits):
            mantissa = match[1].replace("," if mark == "." else ".", "").replace(",", ".")
            number = float(f"{mantissa}e{int(match[2] or 0) + exponent}")
            return number if math.isfinite(number) else None
    return None
