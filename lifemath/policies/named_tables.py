"""Finds a life table by the name that a policy gives it."""

from collections.abc import Callable, Mapping
from typing import TypeAlias

from lifemath.errors import InputError, naming
from lifemath.inputs.text import fold
from lifemath.mortality.generations import GenerationTable
from lifemath.mortality.headed_tables import AnyTable, as_any_table
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import BUILT_IN_TABLES, LifeTable, TableLike
from lifemath.policies.words import FEMALE, MALE

Tables: TypeAlias = Mapping[str, TableLike | AnyTable] | None
"""Tables by name, beside the built-in ones."""
SheetReader: TypeAlias = Callable[[str | None], AnyTable]
"""Reads a table for "male", for "female", or for a life whose sex is not known."""

_SEXES = {MALE: "male", FEMALE: "female"}
_ENDINGS = {MALE: ("m", "male", "maenner"), FEMALE: ("f", "w", "female", "frauen")}


class NamedTables:
    """The user's tables take precedence, then those on sheets, and then the built-in ones."""

    def __init__(self, tables: Tables, sheets: Mapping[str, SheetReader] | None = None) -> None:
        self._given: dict[str, AnyTable] = {}
        for name, table in (tables or {}).items():
            if fold(name) in self._given or not fold(name):
                raise InputError("tables", f"{name!r} is not a name of its own. Rename the table.")
            with naming(f"table {name}"):
                self._given[fold(name)] = found = as_any_table(table)
                if isinstance(found, LifeTable):
                    found.first_age_for("table")
        self._sheets = {fold(name): read for name, read in (sheets or {}).items()}
        self._built_in = {fold(name): name for name in BUILT_IN_TABLES}
        spellings = (*BUILT_IN_TABLES, *(sheets or ()), *(tables or ()))
        self._spellings = {fold(name): name for name in spellings}
        self.names = list(dict.fromkeys([*(tables or ()), *(sheets or ()), *BUILT_IN_TABLES]))
        self._read: dict[tuple[str, int], AnyTable] = {}
        self._cohorts: dict[tuple[AnyTable, int], LifeTable | None] = {}

    def full_name(self, name: str, sex: int = 0) -> str | None:
        """That of NAME, or else of NAME_M or NAME_F for the sex. NAME_W is NAME_F."""
        key = fold(name)
        keys = [key, *(key + ending for ending in _ENDINGS.get(sex, ()) if key)]
        if key.endswith("w"):
            keys.append(key[:-1] + "f")
        for place in (self._given, self._sheets, self._built_in):
            for found in (
                k for k in keys if k in place and (k == key or key not in self._spellings)
            ):
                return self._spellings[found]
        return None

    def goes_by_sex(self, name: str) -> bool:
        return not self.full_name(name) and any(self.full_name(name, sex) for sex in _SEXES)

    def replaces_another(self, full_name: str) -> bool:
        """Whether it hides a built-in table, or one on a sheet."""
        places = (self._given, self._sheets, self._built_in)
        return sum(fold(full_name) in place for place in places) > 1

    def get(self, full_name: str, sex: int = 0) -> AnyTable:
        """`sex` chooses on a sheet that holds both."""
        key = fold(full_name)
        if key in self._given:
            return self._given[key]
        if key not in self._sheets:
            return LifeTable.built_in(full_name)
        if (key, sex) not in self._read:
            self._read[key, sex] = self._sheets[key](_SEXES.get(sex))
        return self._read[key, sex]

    def for_life(self, table: AnyTable, birth_year_or_age: int) -> LifeTable | None:
        """A generation's table, or that of an age at selection; None if it has no such rates."""
        if (key := (table, birth_year_or_age)) not in self._cohorts:
            self._cohorts[key] = _for_life(table, birth_year_or_age)
        return self._cohorts[key]


def _for_life(table: AnyTable, birth_year_or_age: int) -> LifeTable | None:
    if isinstance(table, GenerationTable):
        return table.cohort(birth_year_or_age)
    try:
        return table.for_age(birth_year_or_age) if isinstance(table, SelectTable) else table
    except InputError:
        return None
