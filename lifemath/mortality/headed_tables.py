"""Life tables of any kind from the headed columns of a range or frame."""

from dataclasses import replace
from typing import Any, TypeAlias

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.columns import Columns
from lifemath.inputs.statements import Statement
from lifemath.inputs.text import fold
from lifemath.inputs.units import without_unit
from lifemath.mortality.generations import DAMPING, GenerationTable, TrendLike
from lifemath.mortality.quantities import TRENDS, quantity_of
from lifemath.mortality.select_columns import is_select
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import LifeTable, as_table

AnyTable: TypeAlias = LifeTable | SelectTable | GenerationTable


def as_any_table(table: Any) -> AnyTable:
    """As `as_table`, but columns may also be a select table, or a table with its trend."""
    if isinstance(table, AnyTable):
        return table
    if isinstance(table, str):
        return as_table(table)
    columns = Columns.of(table, "table")
    if is_select(columns.statements):
        return SelectTable.from_columns(columns)
    if columns.width > 2 and columns.statements:
        found = list(_with_trends(columns).items())
        if len(found) == 1:
            return _table(columns, *found[0])
    return LifeTable.from_columns(columns)


def tables_by_name(columns: Columns) -> dict[str, LifeTable | GenerationTable]:
    """From ages, then for each table its q under its name, and after that any trend of it."""
    remedy = (
        "needs a column of ages, and a column of q for each table, headed by a name of its own."
    )
    if columns.width < 2 or not columns.statements:
        raise InputError("tables", remedy)
    tables: dict[str, LifeTable | GenerationTable] = {}
    for column, trends in _with_trends(columns).items():
        name = without_unit(columns.headers[column])
        if not name or name in tables:
            raise InputError("tables", remedy)
        try:
            tables[name] = _table(_as_named(columns, column), column, trends)
        except InputError as error:
            raise InputError("tables", f"in {name}, {error.problem}") from None
    return tables


def generation_table(
    base: LifeTable | Columns,
    trend: TrendLike | None = None,
    base_year: int | None = None,
    target_trend: TrendLike | None = None,
    damping: tuple[int, int] = DAMPING,
) -> GenerationTable:
    """A trend and a base year that are left out are taken from the columns and their headers."""
    said: list[Statement] = []
    if isinstance(base, Columns):
        found = list(_with_trends(base).items()) if base.width > 2 and base.statements else []
        if len(found) == 1 and found[0][1]:
            if trend is not None:
                raise InputError("trend", "is given, and the table has one too. Leave one out.")
            column, trends = found[0]
            base, trend = _by_age(base, column), _by_age(base, *trends)
        said, base = list(base.statements), LifeTable.from_columns(base)
    if trend is None:
        raise InputError("trend", "is blank, and the table has no column headed so. Enter it.")
    said = [*(trend.statements if isinstance(trend, Columns) else ()), *said]
    if (base_year := base_year or next(filter(None, (s.base_year for s in said)), None)) is None:
        raise InputError(
            "base_year",
            "the calendar year of q is missing. Head the trend as in: trend base year 1999.",
        )
    return GenerationTable(base, trend, base_year, target_trend, damping)


def _with_trends(columns: Columns) -> dict[int, list[int]]:
    """Each column of a table, with those of its trends."""
    said, tables = columns.statements, dict[int, list[int]]()
    for column in range(1, columns.width):
        if _repeats_ages(columns, column):
            continue
        if not tables or not _is_trend(columns, column):
            tables[column] = []
            continue
        named = [j for j in tables if _is_named_in(said[j], said[column])]
        alike = [j for j in tables if said[column].sex in (None, said[j].sex or said[column].sex)]
        if not (owners := named or alike):
            raise InputError(
                "tables", f"the trend {said[column].text!r} follows no table of its sex. Move it."
            )
        tables[owners[-1]].append(column)
    return tables


def _is_trend(columns: Columns, column: int) -> bool:
    """A table may be called TREND_M; its own trend then follows it with a base year."""
    said, later = columns.statements[column], columns.statements[column + 1 : column + 2]
    is_followed = any(s.base_year and s.quantity == "trend" for s in later) and not said.base_year
    return quantity_of(said, columns.values[:, column]) in TRENDS and not is_followed


def _is_named_in(table: Statement, trend: Statement) -> bool:
    return len(fold(table.text)) > 2 and fold(table.text) in fold(trend.text)


def _repeats_ages(columns: Columns, column: int) -> bool:
    ages = columns.values[:, column]
    return columns.statements[column].quantity == "age" and not np.nansum(ages % 1)


def _by_age(columns: Columns, *chosen: int) -> Columns:
    ages = max((j for j in range(1, chosen[0]) if _repeats_ages(columns, j)), default=0)
    return columns.taking(ages, *chosen)


def _as_named(columns: Columns, column: int) -> Columns:
    """A table may be called m, or Trend where there is no table before it."""
    said = columns.statements[column]
    if quantity_of(said, columns.values[:, column]) in ("m", *TRENDS):
        said = replace(said, lines=(f"q {said.text}",), quantities=("q",))
    return replace(
        columns, statements=(*columns.statements[:column], said, *columns.statements[column + 1 :])
    )


def _table(columns: Columns, column: int, trends: list[int]) -> LifeTable | GenerationTable:
    base = _by_age(columns, column)
    return (
        generation_table(base, _by_age(columns, *trends))
        if trends
        else LifeTable.from_columns(base)
    )
