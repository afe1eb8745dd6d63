"""Finds each policy's life table, and checks that it covers the policy's ages."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from lifemath.errors import InputError, naming
from lifemath.inputs.text import fold
from lifemath.mortality.generations import FIRST_YEAR, LAST_YEAR, GenerationTable
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import BUILT_IN_TABLES, MAX_AGE, LifeTable, TableLike, as_table
from lifemath.policies.column_checks import is_blank, whole_numbers
from lifemath.policies.faults import Review
from lifemath.policies.policies import Integers, Labels, Mask, Policies, distinct

AnyTable: TypeAlias = TableLike | GenerationTable | SelectTable
Tables: TypeAlias = Mapping[str, AnyTable] | None
"""Tables by name, beside the built-in ones."""

_STAND_IN = LifeTable([0.0] * MAX_AGE + [1.0])
"""For a row whose table is refused."""
TABLE_COLUMNS = ("table", "birth_year", "entry_age")


class NamedTables:
    """The user's tables, which take precedence, and the built-in ones."""

    def __init__(self, tables: Mapping[str, AnyTable]) -> None:
        self._tables: dict[str, LifeTable | GenerationTable | SelectTable] = {}
        for name, table in tables.items():
            if fold(name) in self._tables or not fold(name):
                raise InputError("tables", f"{name!r} is not a name of its own. Rename the table.")
            with naming(f"table {name}"):
                if not isinstance(table, GenerationTable | SelectTable):
                    table = as_table(table)
                    table.first_age_for("table")
            self._tables[fold(name)] = table
        self._tables = {fold(n): LifeTable.built_in(n) for n in BUILT_IN_TABLES} | self._tables
        self.names = list(dict.fromkeys([*tables, *BUILT_IN_TABLES]))

    def get(self, name: str) -> LifeTable | GenerationTable | SelectTable | None:
        return self._tables.get(fold(name))


def life_tables(review: Review, named: NamedTables, entry_age: Integers) -> Labels:
    """A generation table gives one for each year of birth, a select table for each entry age."""
    codes, names = review.entries.labels["table"]
    found = [named.get(name) for name in names]

    def where(kind: type) -> Mask:
        return np.array([isinstance(table, kind) for table in found]).take(codes)

    remedy = f"Choose one of {', '.join(named.names)}, or supply a table of that name."
    review.refuse("table", where(type(None)), remedy)
    if not any(isinstance(table, GenerationTable | SelectTable) for table in found):
        return Labels(codes, [table or _STAND_IN for table in found])
    by_birth = where(GenerationTable)
    remedy = "A generation table needs the year of birth. Enter it."
    review.refuse("birth_year", by_birth & is_blank(review, "birth_year"), remedy)
    birth_year = whole_numbers(review, "birth_year", FIRST_YEAR, LAST_YEAR, default=FIRST_YEAR)
    detail = np.where(by_birth, birth_year, entry_age * where(SelectTable))
    keys, codes = distinct(detail.astype(np.intp) * len(found) + codes)
    tables = [_for_life(found[key % len(found)], key // len(found)) for key in keys.tolist()]
    lacks_rates = np.array([table is None for table in tables]).take(codes)
    remedy = "The select table has no rates for this age. Check the age or the table."
    review.refuse("entry_age", lacks_rates, remedy, ["table"])
    return Labels(codes, [table or _STAND_IN for table in tables])


def check_ages(review: Review, policies: Policies) -> None:
    tables, columns = policies.tables, policies.columns
    table, entry_age = columns.lives.table, columns.lives.age
    attained = entry_age + columns.t
    first_ages, last_ages = np.array([(t.first_age, t.last_age) for t in tables]).T
    if entry_age.min() < first_ages.max():
        youngest = np.where(np.isnan(columns.contract.premium), entry_age, attained)
        remedy = "The table starts at a higher age. Check the age, or extend the table."
        review.refuse("entry_age", youngest < first_ages.take(table), remedy, TABLE_COLUMNS)
    if attained.max() > last_ages.min():
        for column, age in (("entry_age", entry_age), ("elapsed", attained)):
            is_past = age > (last_ages + [not t.is_closed for t in tables]).take(table)
            remedy = "Nobody in the table lives that long. Check the entry age and elapsed."
            review.refuse(column, is_past, remedy, [*TABLE_COLUMNS, "term"])


def _for_life(
    table: LifeTable | GenerationTable | SelectTable | None, detail: int
) -> LifeTable | None:
    if isinstance(table, GenerationTable):
        return table.cohort(detail)
    try:
        return table.for_age(detail) if isinstance(table, SelectTable) else table
    except InputError:
        return None
