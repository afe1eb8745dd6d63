"""Converts Excel's values, as COM delivers them, to cells, and keeps results within its limits."""

from typing import Any

from udfs.cells import CLASSIC_ERRORS, VALUE, Cell, CellError, Cells, Grid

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
_LONGEST_IN_BLOCK = 255
"""Excel refuses a whole block for one longer text."""


def within_text_limit(grid: Grid) -> Grid:
    """Each text of a block at a length that Excel takes, with an ellipsis where it is cut."""

    def cut(cell: Cell) -> Cell:
        is_long = isinstance(cell, str) and len(cell) > _LONGEST_IN_BLOCK
        return f"{cell:.{_LONGEST_IN_BLOCK - 1}}…" if is_long else cell

    return grid if len(grid) * len(grid[0]) == 1 else [list(map(cut, row)) for row in grid]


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
