"""Every formula as an xlwings function: enter `udfs.excel` under "UDF Modules" and import.

xlwings' own wrappers cannot return an error value. An error comes back as text, its code followed
by its reason, and is an error again when it reaches another of these functions.
"""

import inspect
from collections.abc import Callable
from typing import Any

import xlwings
from xlwings.conversion import Pipeline

from udfs import all_formulas, exit_hook
from udfs.cells import CLASSIC_ERRORS, Cell, CellError, as_grid
from udfs.com_values import from_com, within_text_limit
from udfs.definition import Formula

exit_hook.disarm()

CATEGORY = "xladdin"

_SEVERAL_AREAS = "#REF! A range of several areas cannot be read. Give one block of cells."


class _Value2:
    """Reads a range unconverted. xlwings would cut currency cells to four decimals, read the
    classic errors as blanks and the newer ones as numbers.
    """

    @staticmethod
    def reader(options: dict[str, Any]) -> Any:
        def read(context: Any) -> None:
            if context.range is not None:
                areas = context.range.api.Areas.Count
                context.value = context.range.api.Value2 if areas == 1 else _SEVERAL_AREAS

        return Pipeline().append_stage(read)  # type: ignore[no-untyped-call]


def _xlwings_function(formula: Formula) -> Callable[..., Any]:
    def function(*values: Any) -> list[list[Any]]:
        grids = (as_grid(from_com(value)) for value in values)
        result = formula(*([list(map(_from_text, row)) for row in grid] for grid in grids))
        return within_text_limit([list(map(_to_text, row)) for row in as_grid(result)])

    # All are optional to VBA, so that the formula itself says which one is missing.
    parameters = [
        inspect.Parameter(argument.name, inspect.Parameter.POSITIONAL_OR_KEYWORD, default=None)
        for argument in formula.arguments
    ]
    function.__name__, function.__doc__ = formula.name, formula.help
    function.__annotations__ = {}
    vars(function)["__signature__"] = inspect.Signature(parameters)
    for argument in formula.arguments:
        xlwings.arg(argument.name, _Value2, doc=argument.help)(function)
    return xlwings.func(category=CATEGORY)(function)


def _to_text(cell: Cell) -> Cell:
    return f"{cell.code} {cell.reason}" if isinstance(cell, CellError) else cell


def _from_text(cell: Cell) -> Cell:
    if isinstance(cell, str):
        code, _, reason = cell.partition(" ")
        if code in CLASSIC_ERRORS:
            return CellError(code, reason)
    return cell


globals().update({name: _xlwings_function(formula) for name, formula in all_formulas().items()})
