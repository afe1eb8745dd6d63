"""Generation tables from a base table and a trend, by the method of DAV 2004 R."""

from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT, Floats, interest_rate, vector, whole
from lifemath.inputs.columns import Columns, doubtful_unit
from lifemath.mortality.quantities import CONVERTED, TRENDS
from lifemath.mortality.tables import LifeTable, TableLike, as_table

TrendLike: TypeAlias = ArrayLike | Columns

FIRST_YEAR, LAST_YEAR = 1800, 2300
DAMPING = (5, 10)
"""T1 and T2 as in the DAV's workbook, which calls them minimum values."""

_LEAST_TOP_TREND = 0.001


@dataclass(frozen=True, eq=False, init=False)
class GenerationTable:
    """q(x, n) = q(x) exp(-F(x) n), where n is the calendar year less the base year.

    A trend F is a number, two columns (age, F), or one F for each age of the base table. With a
    `target_trend`, the yearly trend moves to it linearly between the two `damping` values of n.
    Both may come as headed columns (age, trend, target trend), whose header may state the damping.
    """

    base: LifeTable
    trend: Floats
    base_year: int
    target_trend: Floats
    damping: tuple[int, int]

    def __init__(
        self,
        base: TableLike,
        trend: TrendLike,
        base_year: int,
        target_trend: TrendLike | None = None,
        damping: tuple[int, int] = DAMPING,
    ) -> None:
        table = as_table(base)
        first, *second = _trends(trend, "trend")
        if target_trend is not None:
            second += _trends(target_trend, "target_trend")
        if len(second) > 1:
            raise InputError("target_trend", "is given twice. Keep one.")
        target = second[0] if second else first
        if isinstance(target, Columns) and tuple(damping) == DAMPING:
            damping = target.statement(-1).damping or DAMPING
        start = whole(damping[0], "damping_start")
        for name, value in {
            "base": table,
            "trend": _by_age(first, table, "trend"),
            "base_year": whole(base_year, "base_year", FIRST_YEAR, LAST_YEAR),
            "target_trend": _by_age(target, table, "target_trend"),
            "damping": (start, whole(damping[1], "damping_end", start + 1)),
        }.items():
            object.__setattr__(self, name, value)

    def cohort(self, birth_year: int) -> LifeTable:
        """The table of those born in one year. Rates are capped at 1, and a q of 1 stays 1."""
        q, (start, end) = self.base.q, self.damping
        ages = self.base.first_age_for("table") + np.arange(len(q))
        years = whole(birth_year, "birth_year", FIRST_YEAR, LAST_YEAR) + ages - self.base_year
        fading = np.clip(years - start, 0, end - start)
        at_start_trend = np.minimum(years, start) + fading * (
            1 - (fading - 1) / (2 * (end - start))
        )
        exponent = self.target_trend * years + at_start_trend * (self.trend - self.target_trend)
        return self.base.with_rates(q * np.exp(-exponent))


def _trends(trend: TrendLike, argument: str) -> list[float | Columns]:
    """The one trend, or the start trend and the target trend."""
    if isinstance(trend, float | Real):
        return [float(trend)]
    columns = Columns.of(trend, argument)
    kinds = [said.among(*TRENDS) for said in columns.statements[1:]]
    if sorted(kinds) == sorted(TRENDS):
        return [columns.taking(0, 1 + kinds.index(kind)) for kind in TRENDS]
    if len(kinds) > 1 and all(kinds):
        raise InputError(
            argument,
            f"has several trends: {', '.join(columns.headers[1:])}. Keep one, or a trend and a "
            "target trend.",
        )
    return [columns]


def _by_age(trend: float | Columns, base: LifeTable, argument: str) -> Floats:
    first_age = base.first_age_for("table")
    if not isinstance(trend, Columns):
        return np.full(len(base.q), interest_rate(trend, argument, "the trend"))
    start, values = trend.series(argument, "age", "trend")
    said = trend.statement(-1)
    if said.quantity in ("q", *CONVERTED):
        raise InputError(argument, f"is headed {said.text!r}, as a life table is. Give its trend.")
    if said.exponent and 0 < np.nanmax(np.abs(values)) < _LEAST_TOP_TREND:
        raise doubtful_unit(said, argument)
    if start is None and len(values) != len(base.q):
        raise InputError(
            argument,
            f"has {len(values)} values for the table's {len(base.q)} ages. "
            "Give two columns: age and trend.",
        )
    start = first_age if start is None else start
    values = vector(values, argument, "age", start)[max(first_age - start, 0) :][: len(base.q)]
    if start > first_age or len(values) < len(base.q) - (base.q[-1] == 1):
        raise InputError(
            argument, f"must cover the table's ages, {first_age} to {base.last_age}. Extend it."
        )
    if ((values > 0.8) & (values <= 1)).all():
        raise InputError(
            argument,
            "looks like factors by which q falls each year. Give F = -ln(factor), or state the "
            "unit in the header if these are per cent.",
        )
    worst = int((np.abs(values) >= RATE_LIMIT).argmax())
    interest_rate(values[worst], argument, f"the trend of age {first_age + worst}")
    return np.pad(values, (0, len(base.q) - len(values)))
