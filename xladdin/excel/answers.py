"""The one xlwings function behind all the add-in's wrappers; vba/bridge.bas is the other side."""

from typing import Any

import xlwings

from udfs import all_formulas
from udfs.cells import NAME, Cell, CellError, as_grid
from udfs.com_values import ERROR_NUMBERS, from_com, within_text_limit
from xladdin.excel.reasons import Place, Reasons

_reasons = Reasons()


def answer(name, place, *given):  # type: ignore[no-untyped-def]  # xlwings acts on annotations
    """`given` holds each argument's value, followed by its place if it is a range."""
    caller = Place.parse(place)
    arguments = [
        _reasons.explained(from_com(value), Place.parse(origin), caller, name)
        for value, origin in zip(given[::2], given[1::2], strict=True)
    ]
    unknown = CellError(NAME, f"there is no formula {name}. Run: xladdin doctor")
    grid = as_grid(all_formulas()[name](*arguments) if name in all_formulas() else unknown)
    _reasons.remember(caller, name, grid)
    cells = (_to_vba(cell) for row in within_text_limit(grid) for cell in row)
    return [[len(grid), len(grid[0]), *cells]]


def _to_vba(cell: Cell) -> Any:
    return ERROR_NUMBERS[cell.code] if isinstance(cell, CellError) else cell


for _argument in ("name", "place", "given"):
    xlwings.arg(_argument, "raw")(answer)
xlwings.ret("raw")(answer)
