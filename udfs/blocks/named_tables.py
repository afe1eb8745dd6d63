"""The range that gives a book its own life tables."""

from typing import Annotated

from lifemath import GenerationTable, LifeTable
from lifemath.mortality.headed_tables import tables_by_name
from udfs import reading
from udfs.cells import Grid
from udfs.definition import Argument


def named_tables(grid: Grid) -> dict[str, LifeTable | GenerationTable]:
    return tables_by_name(reading.headed(grid))


Tables = Annotated[
    dict[str, LifeTable | GenerationTable] | None,
    Argument(
        named_tables,
        "Your own life tables: a column of ages, then a column of q for each table, headed by "
        "the name that the policies use. For a generation table, follow it by a column 'trend "
        "base year 1999' and perhaps 'target trend'.",
    ),
]
