"""Generation tables from a base table and a trend, by the method of DAV 2004 R."""

from dataclasses import dataclass
from numbers import Real
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT, Floats, interest_rate, vector, whole
from lifemath.inputs.columns import Columns
from lifemath.mortality.tables import LifeTable, TableLike, as_table

TrendLike: TypeAlias = ArrayLike | Columns

FIRST_YEAR, LAST_YEAR = 1800, 2300


@dataclass(frozen=True, eq=False, init=False)
class GenerationTable:
    """q(x, n) = q(x) exp(-F(x) n), where n is the calendar year less the base year.

    A trend F is a number, two columns (age, F), or one F for each age of the base table. With a
    `target_trend`, the yearly trend moves to it linearly between the two `damping` values of n.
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
        damping: tuple[int, int] = (5, 10),
    ) -> None:
        table = as_table(base)
        start = whole(damping[0], "damping_start")
        target = trend if target_trend is None else target_trend
        for name, value in {
            "base": table,
            "trend": _by_age(trend, table, "trend"),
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


def _by_age(trend: TrendLike, base: LifeTable, argument: str) -> Floats:
    first_age = base.first_age_for("table")
    if isinstance(trend, float | Real):
        return np.full(len(base.q), interest_rate(trend, argument, "the trend"))
    columns = trend if isinstance(trend, Columns) else Columns.of(trend, argument)
    start, values = columns.series(argument, "age", "trend")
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
    worst = int((np.abs(values) >= RATE_LIMIT).argmax())
    interest_rate(values[worst], argument, f"the trend of age {first_age + worst}")
    return np.pad(values, (0, len(base.q) - len(values)))
