"""Finds the trend that goes with a base table: beside it, in another sheet or in another file."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from lifemath.errors import InputError
from lifemath.inputs.statements import Statement, sex_in
from lifemath.inputs.text import words
from lifemath.mortality.generations import DAMPING
from lifemath.mortality.quantities import TRENDS, quantity_of
from lifemath.mortality.select_columns import ByKey
from lifemath.readers import datasets
from lifemath.readers.column_values import Rows, grouped_rows
from lifemath.readers.datasets import DataSet
from lifemath.readers.layout import Layout
from lifemath.readers.options import Options, best_named

_ORDERS = {
    "first": re.compile(r"\b(1|1st|erste[rn]?|first|i) ?ord"),
    "second": re.compile(r"\b(2|2nd|zweite[rn]?|second|ii) ?ord"),
    "Bestand": re.compile(r"\bbestand"),
}


@dataclass(frozen=True)
class Trend:
    rows: Rows
    column: int

    @property
    def statement(self) -> Statement:
        return self.rows.layout.statements[self.column]

    @property
    def header(self) -> str:
        return self.rows.layout.header(self.column)

    @property
    def sex(self) -> str | None:
        return self.rows.layout.sex_of(self.column) or sex_in(self.rows.labels.get("sex", ""))

    @property
    def is_target(self) -> bool:
        return self.statement.quantity == "target trend"

    def values(self) -> ByKey:
        self.rows.check_yearly(self.column)
        return self.rows.values(self.column, self.statement.unit)


def trend_columns(layout: Layout) -> list[int]:
    return [
        column
        for column in layout.value_columns
        if quantity_of(layout.statements[column], layout.sample(column)) in TRENDS
    ]


def separate_trends(layout: Layout, options: Options, is_named: bool) -> list[Trend]:
    """Those of a sheet that holds nothing else. One that --trend names need not say so."""
    columns = trend_columns(layout)
    if is_named:
        silent = [j for j in layout.value_columns if not layout.statements[j].among("q")]
        columns = columns or silent
    elif columns != layout.value_columns or layout.statements[layout.key].quantity == "year":
        return []
    parts = grouped_rows(layout, False, options.skip_totals)
    return [Trend(rows, column) for rows in parts for column in columns]


def trends_beside(rows: Rows, column: int, tables: Sequence[int]) -> list[Trend]:
    """Less those that stand between the column and an earlier table of its sex: they are that's."""
    layout, sex = rows.layout, rows.layout.sex_of(column)
    rivals = [j for j in tables if j < column and (layout.sex_of(j) == sex or not sex)]
    later = [j for j in trend_columns(layout) if not (rivals and rivals[0] < j < column)]
    next_table = min((j for j in tables if later and j > max(column, later[0])), default=None)
    own = [j for j in later if next_table and j < next_table and layout.sex_of(j) in (None, sex)]
    return [Trend(rows, j) for j in own or later]


def with_trend(
    base: DataSet, said: Statement, sex: str | None, trends: Sequence[Trend], options: Options
) -> DataSet:
    """`said` and `sex` are the base table's. Without a trend for that sex it stays as it is."""
    fitting = [trend for trend in trends if not sex or trend.sex in (None, sex)]
    if not fitting:
        return base
    start, *target = chosen = _chosen(fitting, said, options.trend_column)
    statements = [*(trend.statement for trend in chosen), said]
    years = (options.base_year, *(statement.base_year for statement in statements))
    if (base_year := next(filter(None, years), None)) is None:
        raise InputError(
            "trend",
            f"has the trend {start.header!r}. Give the calendar year of its q with --base-year "
            "(1999 for DAV 2004 R), or leave the trend out with --trend none.",
        )
    damping = _damping(options.damping) or chosen[-1].statement.damping or DAMPING
    files = dict.fromkeys([*base.origin.files, start.rows.layout.grid.file])
    data = datasets.generation_table(
        replace(base, origin=replace(base.origin, files=list(files))),
        {trend.header: trend.values() for trend in chosen},
        base_year,
        damping,
    )
    used = {trend.header for trend in chosen}
    return replace(
        data,
        chosen_by=frozenset({"base_year", "trend", "trend_column", *["damping"] * len(target)}),
        unused=tuple(header for header in base.unused if header not in used),
    )


def _chosen(trends: list[Trend], table: Statement, wanted: str | None) -> list[Trend]:
    """One trend, or a start trend and a target trend."""
    if wanted is not None:
        named = [(trend.header, trend.column + 1) for trend in trends]
        found = [trends[i] for name in wanted.split("+") for i in best_named(name, named)]
    else:
        orders = [_order(trend.statement) for trend in trends]
        found = [t for t, order in zip(trends, orders, strict=True) if order == _order(table)]
        if not found and not (_order(table) and all(orders)):
            found = [t for t, order in zip(trends, orders, strict=True) if not order] or trends
    found = sorted(found, key=lambda trend: trend.is_target)
    is_pair = [trend.is_target for trend in found] == [False, True]
    if len(found) == 1 or (is_pair and (wanted or _are_alike(*found))):
        return found
    listed = "".join(f"\n  {trend.column + 1}: {trend.header}" for trend in trends)
    raise InputError(
        "trend",
        "does not say which trend goes with the table. Choose one with --trend-column, by number "
        f"or by words of its header, or a start trend and a target trend, as in 2+4:{listed}",
    )


def _are_alike(start: Trend, target: Trend) -> bool:
    return start.sex == target.sex or None in (start.sex, target.sex)


def _order(said: Statement) -> str | None:
    """The DAV gives each order of its tables a trend of its own."""
    text = " ".join(words(said.text))
    return next((order for order, pattern in _ORDERS.items() if pattern.search(text)), None)


def _damping(given: str | tuple[int, int] | None) -> tuple[int, int] | None:
    if given is None:
        return None
    years = re.fullmatch(r"\(?(\d+)\D+(\d+)\)?", str(given).strip())
    if not years or int(years[1]) >= int(years[2]):
        raise InputError(
            "damping", f"{given!r} is no damping. Give T1 and a later T2, as in --damping 5-10."
        )
    return int(years[1]), int(years[2])
