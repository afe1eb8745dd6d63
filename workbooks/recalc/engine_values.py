"""Converts between our cells and the headless engine's values."""

import math
from typing import Any

from udfs.cells import DIV0, NA, NAME, NUM, VALUE, CellError, Cells

SPILL = "#SPILL!"
CIRCULAR = "#CIRC!"
UNSUPPORTED = "#N/IMPL!"

_CODES = {
    "Null": "#NULL!",
    "Div": DIV0,
    "Value": VALUE,
    "Ref": "#REF!",
    "Name": NAME,
    "Num": NUM,
    "Na": NA,
    "Spill": SPILL,
    "Calc": "#CALC!",
    "Circ": CIRCULAR,
    "NImpl": UNSUPPORTED,
}
_KINDS = {code: kind for kind, code in _CODES.items()}
_AS_THEY_ARE = {float, str, bool, type(None)}


def from_engine(value: Any) -> Any:
    """A cell or a grid. An error keeps its reason only where it comes from one of our formulas."""
    if isinstance(value, list):
        if {type(cell) for row in value for cell in row} <= _AS_THEY_ARE:
            return value
        return [[from_engine(cell) for cell in row] for row in value]
    if isinstance(value, dict):
        message = value.get("message") or ""
        reason = message if message.startswith("LV_") else ""
        return CellError(_CODES.get(value.get("kind", ""), VALUE), reason)
    if type(value) in (int, float):
        return float(value) if math.isfinite(value) else CellError(NUM)
    return value


def to_engine(cells: Cells) -> Any:
    if isinstance(cells, list):
        return [[to_engine(cell) for cell in row] for row in cells]
    if isinstance(cells, CellError):
        return {"type": "Error", "kind": _KINDS.get(cells.code, "Value"), "message": cells.reason}
    return cells
