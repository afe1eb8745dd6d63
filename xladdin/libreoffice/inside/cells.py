"""Converts between Calc's values and the JSON that our own processes read and write."""

from __future__ import annotations

import struct
from typing import Any

_NUMBERS = {
    "#NUM!": 503,
    "#VALUE!": 519,
    "#NULL!": 521,
    "#REF!": 524,
    "#NAME?": 525,
    "#DIV/0!": 532,
    "#N/A": 32767,
}
_CODES = {number: code for code, number in _NUMBERS.items()}
_CODES.update({502: "#NUM!", 522: "#CIRC!", 523: "#NUM!"})
_QUIET_NAN = 0x7FF8 << 48


def to_calc(value: Any) -> Any:
    """Calc holds an error value as a NaN that carries the error's number."""
    if isinstance(value, list):
        return tuple(map(to_calc, value))
    if isinstance(value, dict):
        return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | _NUMBERS[value["code"]]))[0]
    return value if isinstance(value, str) else float(value)


def error_code(number: int) -> str:
    """Calc's own errors, such as Err:504, count as #VALUE!."""
    return _CODES.get(number, "#VALUE!")


def array_around(cell: Any) -> Any:
    """The range of the cell's array formula, or else the cell."""
    cursor = cell.getSpreadsheet().createCursorByRange(cell)
    cursor.collapseToCurrentArray()
    return cursor
