"""Finds an error's reason anew from the cell's formula, so it holds in a reopened file too."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from . import reading
from .blanks import Blanks
from .cells import array_around, error_code

_ERROR_RESULTS = 4


def first_error(cells: Any) -> Any:
    corners = [found.RangeAddress for found in cells.queryFormulaCells(_ERROR_RESULTS)]
    if not corners:
        return None
    row, column = min((corner.StartRow, corner.StartColumn) for corner in corners)
    return cells.getSpreadsheet().getCellByPosition(column, row)


def why(document: Any, cell: Any, blanks: Blanks, ask: Callable[..., Any]) -> str:
    """`cell` holds an error. `ask` puts a question to our own process."""
    source = _source(document, cell)
    sheet, spot, corner = source.getSpreadsheet(), source.CellAddress, array_around(source)
    formula = reading.formula_text(source.getFormula())
    reason = next((r for _, r in blanks.of(document, sheet, spot.Column, spot.Row, formula)), "")
    if not reason and error_code(source.getError()) == "#CIRC!":
        reason = "the formula depends on its own result. Break the circle."
    reason = reason or ask(
        "explain",
        reading.with_values(document, sheet, formula),
        spot.Row - corner.RangeAddress.StartRow,
        spot.Column - corner.RangeAddress.StartColumn,
    )
    called = {name for name, _ in reading.calls(formula)}
    elsewhere = (r for (name, _), r in blanks.in_document(document).items() if name in called)
    reason = reason or next(elsewhere, "") or "LibreOffice cannot compute this formula as it is."
    return reason if source is cell else f"follows from {reading.place(source)}: {reason}"


def _source(document: Any, cell: Any) -> Any:
    """The first cell upstream whose own inputs hold no error."""
    seen = set()
    while cell.AbsoluteName not in seen:
        seen.add(cell.AbsoluteName)
        formula = reading.formula_text(cell.getFormula())
        inputs = reading.precedents(document, cell.getSpreadsheet(), formula)
        cell = next((error for error in map(first_error, inputs) if error is not None), cell)
    return cell
