"""Dates as German and English systems and spreadsheets write them."""

import re
from datetime import date, timedelta

from lifemath.errors import InputError
from lifemath.inputs.text import fold

NEVER = date(9999, 12, 31)
"""What systems write for no end."""

_NO_DATE = "That is no date. Enter one, such as 2026-12-31 or 31.12.2026."
_YEARS = range(1800, 2300)
_DAY_ZERO = date(1899, 12, 30)
_SERIALS = range(3000, 100_000)
"""1908 to 2173. A smaller number is rather a year, and a larger one a year and month."""
_NEVER_SERIAL = "2958465"
_MONTHS = {
    name: number
    for number, names in enumerate(
        (
            *("jan januar january jaenner", "feb februar february", "mar maer mrz maerz march"),
            *("apr april", "may mai", "jun juni june", "jul juli july", "aug august"),
            *("sep sept september", "oct okt oktober october", "nov november"),
            "dec dez dezember december",
        ),
        1,
    )
    for name in names.split()
}
_TIME = re.compile(
    r"(?i)(?:,? +|t|:)(\d\d?):\d\d(?::\d\d(?:[.,]\d+)?)? ?([ap]m|z|[+-]\d\d:?\d\d)?$"
)
_SERIAL = re.compile(r"([1-9]\d{3,4})(?:[.,]\d*)?")
_YEAR_FIRST = re.compile(
    r"(\d{4})[-./](\d\d?)[-./](\d\d?)|((?:1[89]|2[0-2]|99)\d\d)(0\d|1[0-2])(\d\d)"
)
_DOTTED = re.compile(r"(\d\d?)\. ?(\d\d?)\. ?(\d{4}|\d\d)")
_EITHER_ORDER = re.compile(r"(\d\d?)[-/](\d\d?)[-/](\d{4}|\d\d)|(\d\d?)(\d\d)(\d{4})")
_DAY_AND_NAME = re.compile(r"(\d\d?)(?:st|nd|rd|th)?[-./ ]*([^\W\d]{3,9})[-./, ]*(\d{4}|\d\d)")
_NAME_AND_DAY = re.compile(r"([^\W\d]{3,9})[-./ ]*(\d\d?)(?:st|nd|rd|th)?[-./, ]+(\d{4}|\d\d)")


class OrderInDoubtError(InputError):
    """A date such as 01/02/2024, where nothing has said whether the day comes first."""


def parse_date(text: str, day_first: bool | None = None) -> date:
    """A refusal's problem is the remedy alone: the caller knows the place."""
    if ":" in text:
        text = _without_time(text)
    if len(text) == 10 and text[:8].isdigit():  # 20261231.0, from a column of floats
        text = text.removesuffix(".0").removesuffix(",0")
    if parts := _DOTTED.fullmatch(text):
        return _date(parts[3], parts[2], parts[1])
    if parts := _YEAR_FIRST.fullmatch(text):
        return _date(*filter(None, parts.groups()))
    if text == _NEVER_SERIAL:
        return NEVER
    if (parts := _SERIAL.fullmatch(text)) and int(parts[1]) in _SERIALS:
        return _DAY_ZERO + timedelta(int(parts[1]))
    if numbers := _in_either_order(text):
        return _ordered(*numbers, day_first)
    if parts := _DAY_AND_NAME.fullmatch(text):
        return _date(parts[3], _MONTHS.get(fold(parts[2]), 0), parts[1])
    if parts := _NAME_AND_DAY.fullmatch(text):
        return _date(parts[3], _MONTHS.get(fold(parts[1]), 0), parts[2])
    raise InputError("", _NO_DATE)


def proves_day_first(text: str) -> bool | None:
    """True for 31/12/2026, False for 12/31/2026, and None for any date that does not tell."""
    text = _TIME.sub("", text)
    if _YEAR_FIRST.fullmatch(text) or not (numbers := _in_either_order(text)):
        return None
    first, second, year = map(int, numbers)
    return None if (first > 12) == (second > 12) or year == NEVER.year else first > 12


def _without_time(text: str) -> str:
    time = _TIME.search(text)
    if time and (time[2] or "").lower() in ("z", "+00:00", "+0000") and int(time[1]) >= 22:
        raise InputError("", "In UTC this is the eve of a local date. Give the date alone.")
    return text[: time.start()] if time else text


def _in_either_order(text: str) -> tuple[str, str, str] | None:
    if not (parts := _EITHER_ORDER.fullmatch(text)):
        return None
    first, second, year = filter(None, parts.groups())
    return first, second, year


def _ordered(first: str, second: str, year: str, day_first: bool | None) -> date:
    proven = None if max(int(first), int(second)) <= 12 else int(first) > 12
    found = _date(year, *((first, second) if proven is False else (second, first)))
    if found == NEVER or found.day == found.month or (day_first is None and proven is not None):
        return found
    if day_first is None:
        raise OrderInDoubtError(
            "",
            "Nothing tells whether the day or the month comes first. "
            "Write the dates as 2026-12-31 or 31.12.2026.",
        )
    if proven not in (None, day_first):
        order = "day" if day_first else "month"
        raise InputError("", f"Other dates have the {order} first. Write them all one way.")
    return found if day_first else _date(year, first, second)


def _date(year: str, month: str | int, day: str) -> date:
    if len(year) == 2:
        raise InputError("", "Two digits leave the century open. Write the year with four.")
    try:
        found = date(int(year), int(month), int(day))
    except ValueError:
        raise InputError("", _NO_DATE) from None
    if found.year not in _YEARS and found.year not in (2999, NEVER.year):
        raise InputError("", _NO_DATE)
    return found if found.year in _YEARS else NEVER
