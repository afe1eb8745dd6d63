"""Life tables: one-year death probabilities, by age or by contract year."""

from dataclasses import dataclass, field
from functools import cache
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.files.package_data import data_rows
from lifemath.inputs.checks import Floats, choice, finite, vector, whole
from lifemath.inputs.columns import Columns, doubtful_unit
from lifemath.inputs.text import fold
from lifemath.mortality.quantities import (
    TRENDS,
    death_probabilities,
    ends_in_filler,
    is_rounding_error,
    is_too_low,
    quantity_of,
)
from lifemath.mortality.select_columns import is_select

MAX_AGE = 150

_CAVEATS = {
    "DAV2004R": "DAV 2004 R, base table of 1999 without trend: it understates annuities.",
    "DAV2008T": "DAV 2008 T, for death cover, with safety margins.",
    "DAV1994T": "DAV 1994 T, for death cover; it stops at age 100 and is not closed.",
    "ADST2014_16": "German population 2014/16; it stops at age 100 and is not closed.",
}
BUILT_IN_TABLES = {f"{name}_{sex}": caveat for name, caveat in _CAVEATS.items() for sex in "MF"}
"""Name and caveat. The rates are those printed in Radermacher (2021), tables A.4 and A.5."""


@dataclass(frozen=True, eq=False, init=False)
class LifeTable:
    """Death probabilities from `first_age` on; with None, from the contract's start."""

    q: Floats = field(repr=False)
    first_age: int | None
    name: str

    def __init__(self, q: ArrayLike, first_age: int | None = 0, name: str = "") -> None:
        if first_age is not None and not 0 <= first_age <= MAX_AGE:
            raise InputError(
                "table", f"the ages start at {first_age}. Give ages from 0 to {MAX_AGE}."
            )
        unit, first = ("year", 1) if first_age is None else ("age", whole(first_age, "table"))
        rates = vector(q, "table", unit, first)
        outside = (rates < 0) | (rates > 1)
        if outside.any():
            row = int(outside.argmax())
            remedy = "Give probabilities, or state their unit in the header: q in ‰, or lx."
            if rates.min() < 0 or is_rounding_error(rates.max()):
                remedy = "Correct it."
            raise InputError(
                "table",
                f"q of {unit} {first + row} is {rates[row]:.12g}, outside 0 to 1. {remedy}",
            )
        object.__setattr__(self, "q", rates)
        object.__setattr__(self, "first_age", None if first_age is None else first)
        object.__setattr__(self, "name", name)

    @classmethod
    def built_in(cls, name: str) -> "LifeTable":
        """A table of `BUILT_IN_TABLES`, in any letter case. NAME_W is NAME_F."""
        if isinstance(name, str) and name.endswith(("w", "W")):
            female = {fold(known): known for known in BUILT_IN_TABLES}.get(fold(name)[:-1] + "f")
            name = female or name
        return choice(name, _built_in_tables(), "table")

    @classmethod
    def from_columns(cls, columns: Columns) -> Self:
        """From (age, q), or from q alone, which starts at the contract's start.

        Under a header that says so, from p, survivors or central rates.
        """
        _refuse_other_kinds(columns)
        first_age, q = columns.series("table", "age", "q")
        if columns.statements:
            unit, first = ("year", 1) if first_age is None else ("age", first_age)
            said, values = columns.statement(-1), vector(q, "table", unit, first)
            q = death_probabilities(quantity_of(said, values), values, first_age, said.text)
            if is_too_low(q, first_age, said.unit):
                raise doubtful_unit(said, "table")
        return cls(np.append(q[:-1], 1.0) if ends_in_filler(q, first_age) else q, first_age)

    @property
    def last_age(self) -> int:
        return (self.first_age or 0) + len(self.q) - 1

    @property
    def is_closed(self) -> bool:
        """Whether it reaches q = 1, so that it ends a lifelong contract."""
        return bool((self.q == 1).any())

    def scaled(self, change: float, argument: str = "table_change") -> Self:
        """Every q times 1 + change, capped at 1. A q of 1 stays 1."""
        if finite(change, argument) < -1:
            raise InputError(
                argument, f"{change:g} would make q negative. For 20% fewer deaths enter -0.2."
            )
        return self.with_rates(self.q * (1 + change))

    def plus(self, amount: float) -> Self:
        """Every q plus `amount`, kept within 0 and 1. A q of 1 stays 1."""
        if abs(finite(amount, "add")) >= 1:
            raise InputError(
                "add", f"{amount:g} is no probability. For 1.5 per mille enter 0.0015."
            )
        return self.with_rates(self.q + amount)

    def aged(self, years: int) -> Self:
        """Every life gets the q of one `years` older; the first q serves for younger ages."""
        years = whole(years, "age_shift", -MAX_AGE, len(self.q) - 1)
        rows = np.maximum(np.arange(years, len(self.q)), 0)
        return type(self)(self.q[rows], self.first_age)

    def closed(self, last_age: int | None = None) -> Self:
        """With q = 1 at `last_age`, where it then ends; by default in the year after its end."""
        if last_age is None:
            return self if self.is_closed else type(self)(np.append(self.q, 1.0), self.first_age)
        first = self.first_age_for("table")
        kept = whole(last_age, "last_age", first, self.last_age + 1) - first
        return type(self)(np.append(self.q[:kept], 1.0), first)

    def with_rates(self, q: Floats) -> Self:
        """The same ages with other rates, kept within 0 and 1. A q of 1 stays 1."""
        return type(self)(np.where(self.q == 1, 1.0, q.clip(0.0, 1.0)), self.first_age)

    def life_expectancy(self, age: int | None = None) -> float:
        """The whole years still to be lived, plus one half. The table must be closed."""
        q = self.ahead(age)
        if not self.is_closed:
            raise InputError(
                "table", f"ends at age {self.last_age} with q below 1. Close it with a q of 1."
            )
        if not len(q):
            raise InputError("age", f"{age} is past the table. Enter {self.last_age} at most.")
        return float(np.cumprod(1 - q).sum()) + 0.5

    def first_age_for(self, argument: str) -> int:
        """The first age, for uses that need a table by age."""
        if self.first_age is None:
            raise InputError(argument, "is one column without ages. Give two columns: age and q.")
        return self.first_age

    def ahead(self, age: int | None, t: int = 0, argument: str = "table") -> Floats:
        """All that the table holds from time t on, for a life aged `age` at t = 0."""
        if self.first_age is None:
            if age is not None:
                raise InputError(
                    argument,
                    "one column of q starts at the contract's start, so it is ambiguous together "
                    "with age. Give two columns (age, q), or leave age out.",
                )
            return self.q[t:]
        if age is None:
            raise InputError("age", f"is missing, and {argument} is by age. Enter the entry age.")
        attained = whole(age, "age", most=MAX_AGE) + t
        if attained < self.first_age:
            raise InputError(
                argument,
                f"starts at age {self.first_age}, but age {attained} is needed. Extend the table.",
            )
        return self.q[attained - self.first_age :]

    def rates(self, age: int | None, start: int, stop: int, argument: str = "table") -> Floats:
        """The q from t = start to t = stop. Only a closed table goes on past its end, with 1."""
        years = max(stop - start, 0)
        q = self.ahead(age, start, argument)[:years]
        if len(q) == years:
            return q
        if not self.is_closed:
            held, needed = (
                (f"year {len(self.q)}", f"year {stop}")
                if age is None
                else (f"age {self.last_age}", f"age {age + stop - 1}")
            )
            raise InputError(
                argument,
                f"ends at {held} with q below 1, but is needed up to {needed}. "
                "Close it with a last q of 1, extend it, or shorten the term.",
            )
        return np.concatenate((q, np.ones(years - len(q))))


TableLike: TypeAlias = LifeTable | str | ArrayLike


def as_table(table: TableLike) -> LifeTable:
    """A name is a built-in table; columns are read by `LifeTable.from_columns`."""
    if isinstance(table, LifeTable):
        return table
    if isinstance(table, str):
        return LifeTable.built_in(table)
    return LifeTable.from_columns(Columns.of(table, "table"))


def _refuse_other_kinds(columns: Columns) -> None:
    if is_select(columns.statements):
        raise InputError(
            "table",
            "is a select table, whose rates depend on the age at selection. "
            "Pass it through LV_SELECT_TABLE (in Python, select_table).",
        )
    if columns.width > 2 and any(said.among(*TRENDS) for said in columns.statements[2:]):
        raise InputError(
            "table",
            "has a trend, so its rates depend on the year of birth. "
            "Pass it through LV_GENERATION_TABLE (in Python, GenerationTable).",
        )


@cache
def _built_in_tables() -> dict[str, LifeTable]:
    columns = _data_columns("dav_tables.csv")
    population = _data_columns("adst_2014_16.csv")
    columns |= {"ADST2014_16_M": population["q_male"], "ADST2014_16_F": population["q_female"]}
    return {name: LifeTable(columns[name], 0, name) for name in BUILT_IN_TABLES}


def _data_columns(name: str) -> dict[str, list[float]]:
    rows = data_rows(name)
    return {header: [float(row[header]) for row in rows if row[header]] for header in rows[0]}
