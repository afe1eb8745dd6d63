"""Finds the table of each life in a batch, and checks that it covers the life's ages."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifemath.model.payments import DECEASED, PAYING
from lifemath.model.policy import Lives, Policy
from lifemath.model.premiums import SPREAD_YEARS
from lifemath.model.products import SURVIVOR_ANNUITY
from lifemath.mortality.generations import FIRST_YEAR, GenerationTable
from lifemath.mortality.headed_tables import AnyTable
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import MAX_AGE, LifeTable
from lifemath.policies.column_checks import is_blank, whole_numbers, word_codes
from lifemath.policies.named_tables import NamedTables
from lifemath.policies.policies import Integers, Labels, Mask, compact, distinct, every
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.words import VOCABULARIES

_STAND_IN = LifeTable([0.0] * MAX_AGE + [1.0])
"""For a row whose table is refused, or that needs none."""
TABLE_COLUMNS = ("table", "sex", "birth_year", "entry_age")


class LifeColumns(NamedTuple):
    age: str
    sex: str
    birth_year: str


INSURED = LifeColumns("entry_age", "sex", "birth_year")
SECOND = LifeColumns("second_age", "second_sex", "second_birth_year")


class TableUse(NamedTuple):
    """Which table a column gives one of the lives."""

    column: str
    life: LifeColumns
    chosen: Labels
    """For each row its table's full name, the table, and the life's sex; None if it has none."""


class BatchTables:
    """The tables of all of a batch's bases and lives. Each row refers to them by position."""

    def __init__(self, checks: RowChecks, named: NamedTables) -> None:
        self._checks, self.named = checks, named
        self.tables: list[LifeTable] = []
        self.uses: list[TableUse] = []
        self._positions: dict[LifeTable, int] = {}

    def lives(self, column: str, policy: Policy, for_close: bool = False) -> Lives:
        """The policy's lives on the tables of `column`, or where that is blank as they are."""
        checks, lives = self._checks, policy.lives
        if column not in checks.labels:
            return lives
        where = None if column == "table" else checks.is_filled(column)
        table = self._positions_for(column, INSURED, lives.age, where)
        self._check_ages(column, INSURED, table, lives.age, policy, for_close)
        lives = lives._replace(
            table=table if where is None else np.where(where, table, lives.table)
        )
        if (
            checks.has("second_age")
            and (has_second := policy.contract.product == SURVIVOR_ANNUITY).any()
        ):
            where = has_second if where is None else has_second & where
            table = self._positions_for(column, SECOND, lives.second_age, where)
            self._check_ages(column, SECOND, table, lives.second_age, policy, for_close)
            lives = lives._replace(second_table=np.where(where, table, lives.second_table))
        return lives

    def _positions_for(
        self, column: str, life: LifeColumns, age: Integers, where: Mask | None
    ) -> Integers:
        """A generation table gives one for each year of birth, a select table for each age."""
        checks, (codes, choices) = self._checks, self._chosen(column, life, where)
        found: list[AnyTable] = [choice[1] if choice else _STAND_IN for choice in choices]
        if all(isinstance(table, LifeTable) for table in found):
            return self._added([self.named.for_life(table, 0) for table in found], codes)
        by_birth, by_age = (
            Labels(codes, found).where(kind.__instancecheck__)
            for kind in (GenerationTable, SelectTable)
        )
        remedy = "A generation table needs the year of birth. Enter it."
        lacks_year = by_birth & is_blank(checks, life.birth_year)
        checks.refuse(life.birth_year, lacks_year, remedy, [life.age, "start_date", "elapsed"])
        detail = np.where(
            by_birth, whole_numbers(checks, life.birth_year, FIRST_YEAR), age * by_age
        )
        keys, codes = distinct(detail.astype(np.intp) * len(found) + codes)
        pairs = (divmod(key, len(found)) for key in keys.tolist())
        tables = [self.named.for_life(found[code], detail) for detail, code in pairs]
        remedy = "The select table has no rates for this age. Check the age or the table."
        checks.refuse(life.age, Labels(codes, tables).where(lambda t: t is None), remedy, [column])
        return self._added(tables, codes)

    def _chosen(self, column: str, life: LifeColumns, where: Mask | None) -> Labels:
        checks, named = self._checks, self.named
        codes, names = checks.labels[column]
        pairs: Sequence[tuple[str | None, int]] = [(name, 0) for name in names]
        if checks.has_basis:  # with a basis, only what a row needs is read
            keys = (codes.astype(np.intp) + 1) * 3 + word_codes(checks, life.sex).clip(0)
            keys, codes = distinct(keys if where is None else keys * where)
            pairs = [(names[key // 3 - 1] if key else None, key % 3) for key in keys.tolist()]
        choices = []
        for name, sex in pairs:
            full_name = named.full_name(name or "", sex)
            choices.append(full_name and (full_name, named.get(full_name, sex), sex))
        for code, (name, sex) in enumerate(pairs):
            if name is not None and not choices[code]:
                self._refuse_unknown(column, life, name, sex, codes == code)
        self.uses.append(TableUse(column, life, Labels(codes, choices)))
        return Labels(codes, choices)

    def _refuse_unknown(
        self, column: str, life: LifeColumns, name: str, sex: int, where: Mask
    ) -> None:
        checks, named = self._checks, self.named
        remedy = f"Choose one of {', '.join(named.names)}, or supply a table of that name."
        if named.goes_by_sex(name) and not checks.has_basis:
            remedy = "Add _M or _F to the name. With --basis, a column sex picks."
        elif named.goes_by_sex(name) and sex:
            remedy = f"There is {name}_{'FM'[sex - 1]}, but no {name}_{'MF'[sex - 1]}. Supply it."
        elif named.goes_by_sex(name):
            checks.refuse(life.sex, where, VOCABULARIES[life.sex].remedy)
            return
        checks.refuse(column, where, remedy)

    def _added(self, tables: Sequence[LifeTable | None], codes: Integers) -> Integers:
        if not self.tables:  # the codes are the positions, which spares a pass over the rows
            self.tables += [table or _STAND_IN for table in tables]
            self._positions = {table: position for position, table in enumerate(self.tables)}
            return codes
        for table in (table or _STAND_IN for table in tables):
            if table not in self._positions:
                self._positions[table] = len(self.tables)
                self.tables.append(table)
        return np.array([self._positions[t or _STAND_IN] for t in tables], np.int32).take(codes)

    def _check_ages(
        self,
        column: str,
        life: LifeColumns,
        table: Integers,
        entry_age: Integers,
        policy: Policy,
        for_close: bool,
    ) -> None:
        checks, attained, given = self._checks, entry_age + policy.t, (column, *life)
        first_ages, last_ages = np.array([(t.first_age, t.last_age) for t in self.tables]).T
        is_own = column == "table"
        if entry_age.min() < first_ages.max():
            youngest = np.where(is_own and _needs_past(policy, for_close), entry_age, attained)
            is_young = (youngest < first_ages.take(table)) & _is_alive(policy)
            remedy = "The table starts at a higher age. Check the age, or extend the table."
            checks.refuse(life.age if is_own else column, is_young, remedy, [*given, "elapsed"])
        if attained.max() > last_ages.min():
            oldest = (last_ages + [not t.is_closed for t in self.tables]).take(table)
            remedy = "Nobody in the table lives that long. Check the entry age and elapsed."
            later = "elapsed" if life is INSURED else life.age
            for name, age in ((life.age, entry_age), (later, attained)):
                is_past = (age > oldest) & _is_alive(policy) & self.uses[-1].chosen.where(bool)
                checks.refuse(
                    name if is_own else column, is_past, remedy, [*given, "term", "elapsed"]
                )


def _needs_past(policy: Policy, for_close: bool) -> Mask:
    """Pricing needs the tariff's table from the entry age on, and so does spreading alpha."""
    contract = policy.contract
    spreads = (contract.alpha > 0) & (contract.status == PAYING) & (contract.premium_term > 1)
    spreads &= policy.t < np.minimum(contract.premium_term, SPREAD_YEARS)
    return np.isnan(contract.premium) | (spreads & for_close)


def _is_alive(policy: Policy) -> Mask:
    return every(len(policy.t), compact(policy.contract.status) != DECEASED)
