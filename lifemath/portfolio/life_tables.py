"""Finds each policy's life table, and checks that it covers the policy's ages."""

from collections.abc import Mapping
from typing import TypeAlias

import numpy as np

from lifemath.errors import InputError, naming
from lifemath.inputs.text import fold
from lifemath.mortality.generations import FIRST_YEAR, LAST_YEAR, GenerationTable
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import BUILT_IN_TABLES, MAX_AGE, LifeTable, TableLike, as_table
from lifemath.portfolio.column_checks import is_blank, whole_numbers
from lifemath.portfolio.faults import Review
from lifemath.portfolio.policies import Integers, Labels, Mask, Policies, distinct
from lifemath.portfolio.streams import Kind, outgo, outlook, unit_income

AnyTable: TypeAlias = TableLike | GenerationTable | SelectTable
Tables: TypeAlias = Mapping[str, AnyTable] | None
"""Tables by name, beside the built-in ones."""

_STAND_IN = LifeTable([0.0] * MAX_AGE + [1.0])
"""For a row whose table is refused."""
_TABLE_COLUMNS = ("table", "birth_year", "entry_age")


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
    p = policies
    attained = p.entry_age + p.t
    first_ages, last_ages = np.array([(t.first_age, t.last_age) for t in p.tables]).T
    if p.entry_age.min() < first_ages.max():
        youngest = np.where(np.isnan(p.premium), p.entry_age, attained)
        remedy = "The table starts at a higher age. Check the age, or extend the table."
        review.refuse("entry_age", youngest < first_ages.take(p.table), remedy, _TABLE_COLUMNS)
    if attained.max() > last_ages.min():
        for column, age in (("entry_age", p.entry_age), ("elapsed", attained)):
            is_past = age > (last_ages + [not t.is_closed for t in p.tables]).take(p.table)
            remedy = "Nobody in the table lives that long. Check the entry age and elapsed."
            review.refuse(column, is_past, remedy, [*_TABLE_COLUMNS, "term"])
    open_ends = np.where([table.is_closed for table in p.tables], np.inf, last_ages + 1)
    if (p.entry_age + p.term).max() > open_ends.min():
        streams = outlook(p, np.zeros_like(p.t), [*outgo(p), *unit_income(p)]).streams
        years = np.maximum.reduce([s.last_payment * ~s.is_of(Kind.CERTAIN) for s in streams])
        remedy = (
            "The table ends before the contract does, with q below 1. "
            "Close the table with a last q of 1, choose another, or shorten the term."
        )
        is_short = p.entry_age + years > open_ends.take(p.table)
        review.refuse("table", is_short, remedy, [*_TABLE_COLUMNS, "term", "product"])


def _for_life(
    table: LifeTable | GenerationTable | SelectTable | None, detail: int
) -> LifeTable | None:
    if isinstance(table, GenerationTable):
        return table.cohort(detail)
    try:
        return table.for_age(detail) if isinstance(table, SelectTable) else table
    except InputError:
        return None
