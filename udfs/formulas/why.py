"""The reason behind an error value."""

from typing import Annotated

from udfs.cells import Grid, errors_in
from udfs.definition import Argument, formula

TOPIC = "Errors"

NO_ERROR = "No error."
_UNKNOWN = (
    "No reason is known. The error arose outside the LV formulas, or before the workbook was "
    "opened: recalculate all (Excel: Ctrl+Alt+F9)."
)


@formula(TOPIC, "=LV_WHY(LV_PV({0;100}, 0.9))")
def LV_WHY(
    cell: Annotated[
        Grid | None,
        Argument(
            list, "The cell that shows an error. Of a range, the first error.", may_be_blank=True
        ),
    ],
) -> str:
    """The reason for an error value, as text: the formula, the argument, the position and the
    remedy. For a cell without an error it is "No error."

    It also takes a whole formula in place of the cell, except when typed in LibreOffice Calc.
    """
    error = next(iter(errors_in(cell or [])), None)
    return NO_ERROR if error is None else error.reason or f"{error.code} {_UNKNOWN}"
