"""Converts between our cells and the headless engine's values, and lets it do single sums."""

import math
from contextvars import ContextVar
from functools import cache
from typing import Any

import formualizer

from udfs.cells import CLASSIC_ERRORS, DIV0, NA, NAME, NUM, VALUE, Cell, CellError, Cells, Grid
from workbooks.xlsx.addresses import Area

SKIPPED = "\ue000"
"""Stands for an argument that is left out, for which the engine would pass 0."""
counts_from_1904 = ContextVar("counts_from_1904", default=False)
"""Whether the workbook that is being calculated has the date system of the old Macintosh."""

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
    "Error": UNSUPPORTED,  # for a formula that it cannot parse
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


def literal(cell: Cells) -> str:
    """As a formula writes it. A blank is a cell that a scratch engine never fills."""
    if cell is None:
        return "Blank!A1"
    if isinstance(cell, CellError):
        return cell.code if cell.code in CLASSIC_ERRORS else VALUE
    return '"{}"'.format(cell.replace('"', '""')) if isinstance(cell, str) else repr(cell).upper()


def values_in(engine: Any, area: Area) -> Grid:
    rows = engine.sheet(area.sheet).get_values(formualizer.RangeAddress(area.sheet, *area.box))
    return [list(map(from_engine, row)) for row in rows]


def settings() -> formualizer.WorkbookConfig:
    evaluation = formualizer.EvaluationConfig()
    evaluation.enable_parallel = False  # threads would only queue for the interpreter
    evaluation.cycle_detection = "runtime"
    evaluation.date_system = "1904" if counts_from_1904.get() else "1900"
    return formualizer.WorkbookConfig(eval_config=evaluation, enable_changelog=False)


def scratch_engine() -> Any:
    """With the sheet S to calculate on."""
    engine = formualizer.Workbook(config=settings())
    engine.add_sheet("S")
    engine.add_sheet("Blank")
    engine.set_temporal_egress("serial")
    return engine


def scratch_value(formula: str, *cells: Cell) -> Cells:
    """The result of a formula that has a pair of braces for each of the cells."""
    engine = scratch_engine()
    engine.set_formula("S", 1, 1, f"={formula.format(*map(literal, cells))}")
    return from_engine(engine.evaluate_cell("S", 1, 1))


@cache
def engine_knows(function: str) -> bool:
    try:
        return scratch_value(f"{function}()") != CellError(NAME)
    except Exception as error:  # the engine raises several unrelated types
        return NAME not in str(error)
