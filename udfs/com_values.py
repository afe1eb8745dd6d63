"""Converts Excel's values, as COM delivers them, to cells."""

from typing import Any

from udfs.cells import CLASSIC_ERRORS, VALUE, Cell, CellError, Cells

ERROR_NUMBERS = dict(zip(CLASSIC_ERRORS, (2000, 2007, 2015, 2023, 2029, 2036, 2042), strict=True))
"""As VBA's CVErr takes them."""

_CODES = {number: code for code, number in ERROR_NUMBERS.items()} | {
    2043: "#GETTING_DATA",
    2045: "#SPILL!",
    2046: "#CONNECT!",
    2047: "#BLOCKED!",
    2048: "#UNKNOWN!",
    2049: "#FIELD!",
    2050: "#CALC!",
}
_FIRST_ERROR = 0x800A0000 - 2**32
"""COM delivers an error value as this integer plus the error's number."""


def from_com(value: Any) -> Cells:
    """A flat array is a row."""
    if not isinstance(value, tuple | list):
        return _cell(value)
    rows = value if value and isinstance(value[0], tuple | list) else [value]
    return [[_cell(item) for item in row] for row in rows]


def _cell(value: Any) -> Cell:
    if value is None or isinstance(value, float | str | bool):
        return value
    if isinstance(value, int) and 0 <= value - _FIRST_ERROR < 2**16:
        return CellError(_CODES.get(value - _FIRST_ERROR, VALUE))
    try:
        return float(value)
    except TypeError:  # a date or an object, which only a macro can pass
        return str(value)
