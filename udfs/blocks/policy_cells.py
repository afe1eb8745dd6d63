"""Reads a policy table from a sheet, and spills a frame of results."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated, Any

from lifemath import Curve, InputError
from lifemath.inputs.records import find_header
from udfs import reading
from udfs.cells import CellError, Grid, is_blank
from udfs.definition import Argument
from udfs.writing import with_blanks

_MAX_REASON_LINES = 12


def plain_rows(grid: Grid) -> Grid:
    """The same with None for each blank. An error value is passed on."""
    for number, row in enumerate(grid, 1):
        for column, cell in enumerate(row, 1):
            if isinstance(cell, CellError):
                raise reading.ErrorCellError(cell, f"row {number}, column {column} of the range")
    return [[None if is_blank(cell) else cell for cell in row] for row in grid]


def policy_frame(grid: Grid) -> Any:
    """A DataFrame whose index is the row of the range. A title and blank rows are passed over."""
    import pandas as pd

    from lifemath.policies.columns import EXTRACT_FIELDS

    cells = plain_rows(grid)
    header = find_header(([str(cell or "") for cell in row] for row in cells), EXTRACT_FIELDS)
    top = header.last_row - bool(header.units)  # a frame finds its line of units itself
    rows = {n: row for n, row in enumerate(cells[top:], top + 1) if row.count(None) < len(row)}
    return pd.DataFrame(list(rows.values()), list(rows), list(header.cells))


def spilled(frame: Any) -> dict[str, list[Any]]:
    """What is undefined, such as the duration of a zero reserve, is left empty."""
    return {header: with_blanks(column) for header, column in frame.items()}


@contextmanager
def first_faults() -> Iterator[None]:
    """Keeps the list of faulty rows short enough for a cell."""
    try:
        yield
    except InputError as error:
        lines = error.problem.splitlines()
        rest = ["Mend these to see the others."] if len(lines) > _MAX_REASON_LINES else []
        error.problem = " ".join(lines[:_MAX_REASON_LINES] + rest)
        raise


Policies = Annotated[
    Any,
    Argument(
        policy_frame,
        "The policy table with its header row: id, product, table, entry_age, term, elapsed, "
        "benefit, rate; if wanted premium, premium_term, deferral, count, group, costs, "
        "frequency, status, guarantee and growth. German headers work too.",
    ),
]
Floor = Annotated[
    bool,
    Argument(reading.flag, "TRUE: a policy's negative amount counts as zero. FALSE by default."),
]
BasicRates = Annotated[
    Curve | None,
    Argument(
        reading.spot_curve,
        "Where spot_rates include a volatility adjustment: the curve without it, on which the "
        "interest shocks are measured.",
    ),
]
