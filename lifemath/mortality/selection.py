"""Select-and-ultimate tables: rates that depend on the years since selection."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, vector, whole
from lifemath.inputs.columns import Columns
from lifemath.inputs.units import all_scaled
from lifemath.mortality.select_columns import ByKey, SelectLayout, is_select
from lifemath.mortality.tables import MAX_AGE, LifeTable, TableLike, as_table


@dataclass(frozen=True, eq=False, init=False)
class SelectTable:
    """Rows are ages from `first_age` on, and NaN is a rate that the table does not give.

    `select[row, d]` is q in year d + 1 of a life selected at the row's age; `ultimate[row]` is q
    at that attained age after the select period.
    """

    select: Floats
    ultimate: Floats
    first_age: int

    def __init__(self, select: ArrayLike, ultimate: ArrayLike, first_age: int = 0) -> None:
        object.__setattr__(self, "select", np.array(select, dtype=np.float64, ndmin=2))
        object.__setattr__(self, "ultimate", np.array(ultimate, dtype=np.float64, ndmin=1))
        object.__setattr__(self, "first_age", whole(first_age, "table", most=MAX_AGE))

    @classmethod
    def by_attained_age(cls, rates: ArrayLike, first_age: int = 0) -> Self:
        """From rows of attained ages and columns of select years; the last column is ultimate."""
        table = np.array(rates, dtype=np.float64, ndmin=2)
        select = np.full_like(table, np.nan)
        for year, column in enumerate(table.T):
            select[: max(len(table) - year, 0), year] = column[year:]
        return cls(select, table[:, -1], first_age)

    @classmethod
    def from_ages(cls, select: Sequence[ByKey], ultimate: ByKey) -> Self:
        """`select[d]` holds q in year d + 1 by age at selection, `ultimate` by attained age."""
        columns = [*select, ultimate]
        given = [age for column in columns for age, q in column.items() if not math.isnan(q)]
        if not given:
            raise InputError("table", "holds no values. Fill them in.")
        ages = range(min(given), whole(max(given), "table", most=MAX_AGE + 1) + 1)
        q = np.array([[column.get(age, math.nan) for column in columns] for age in ages])
        if len(outside := np.argwhere((q < 0) | (q > 1))):
            row, year = outside[0]
            raise InputError(
                "table",
                f"q of age {ages[row]} in year {year + 1} is {q[row, year]:.12g}, outside 0 to 1. "
                "Give probabilities, or state their unit in the header.",
            )
        return cls(q[:, :-1], q[:, -1], ages[0])

    @classmethod
    def from_columns(cls, columns: Columns) -> Self:
        """From age, 1, 2, …, ultimate, or another layout that `SelectLayout` knows."""
        layout = SelectLayout.of(columns.statements)
        columns.check_yearly("table")
        exponent = columns.statements[layout.ultimate].exponent

        def read(column: int, ages: int) -> ByKey:
            if np.isnan(columns.values[:, column]).all():
                return {}
            first, q = columns.taking(ages, column).series("table", "age", "q")
            q = q if columns.statements[column].unit else all_scaled(q, exponent)
            return {age: x for age, x in enumerate(q.tolist(), first or 0) if not math.isnan(x)}

        return cls.from_ages(*layout.rates(read))

    def for_age(self, age: int) -> LifeTable:
        """The table of a life selected at `age`."""
        row = whole(age, "age", most=MAX_AGE) - self.first_age
        if not 0 <= row < len(self.select) or np.isnan(self.select[row]).all():
            raise InputError("table", f"has no rates for selection at age {age}. Check the age.")
        q = np.concatenate((self.select[row], self.ultimate[row + self.select.shape[1] :]))
        given = np.flatnonzero(~np.isnan(q))
        return LifeTable(q[given[0] : given[-1] + 1], age + int(given[0]))


def select_table(
    table: TableLike | SelectTable,
    age: int,
    factors: ArrayLike | None = None,
    table_before: TableLike | None = None,
) -> LifeTable:
    """The table of a life selected at `age`.

    `factors` multiply q in the years 1, 2, … after selection. The result starts at `age`, unless
    `table_before` gives the earlier ages, as DAV 2004 R does for an annuity's deferment.
    """
    age = whole(age, "age", most=MAX_AGE)
    if not isinstance(table, str | LifeTable | SelectTable):
        columns = Columns.of(table, "table")
        table = (SelectTable if is_select(columns.statements) else LifeTable).from_columns(columns)
    if factors is None and table_before is None and not isinstance(table, SelectTable):
        raise InputError("factors", "is missing, and the table has no select rates. Give either.")
    chosen = table.for_age(age) if isinstance(table, SelectTable) else as_table(table)
    chosen = LifeTable(chosen.ahead(age), age)
    if factors is not None:
        given = vector(factors, "factors", "year")[: len(chosen.q)]
        if (given < 0).any() or (given > 10).any():
            raise InputError("factors", "must lie from 0 to 10. For 67% enter 0.67.")
        padded = np.pad(given, (0, len(chosen.q) - len(given)), constant_values=1)
        chosen = chosen.with_rates(chosen.q * padded)
    if table_before is None:
        return chosen
    with naming("table_before"):
        before = as_table(table_before)
        first = min(before.first_age_for("table"), age)
        return LifeTable(np.concatenate((before.rates(first, 0, age - first), chosen.q)), first)
