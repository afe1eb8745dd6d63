"""One batch's entries while they are checked: it names the cell behind each fault or warning."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.inputs.records import Fault
from lifemath.policies.entries import Entries
from lifemath.policies.faults import MAX_ALIKE, FaultList
from lifemath.policies.headers import HeaderRules
from lifemath.policies.policies import Mask, every
from lifemath.policies.row_warnings import FIRST_ROWS, WarningList


class RowChecks:
    """A cell is faulted once, and not for the faults of others.

    The fault of a lenient column is only a warning, and without `warnings` not even that.
    """

    def __init__(
        self,
        entries: Entries,
        faults: FaultList,
        rules: HeaderRules,
        warnings: WarningList | None = None,
    ) -> None:
        self.entries, self.count = entries, len(entries.row)
        self.numbers, self.labels = dict(entries.numbers), dict(entries.labels)
        """The entries, with what tariffs and dates have filled in."""
        self.has_basis, self._lenient = rules.has_basis, rules.lenient
        self._faults, self._warnings = faults, warnings
        self._bad: dict[str, Mask] = {}
        self._stand_ins: dict[str, tuple[Mask, str]] = {}
        self._origins: dict[str, Callable[[int], str]] = {}
        names = {header: name for name, header in entries.headers.items()}
        for fault in entries.faults:
            if names.get(fault.column) in self._lenient:
                self._pass_over(fault, 1, [fault.row])
            else:
                faults.add(fault)
        for header, name in names.items():
            if rows := [fault.row for fault in entries.faults if fault.column == header]:
                self._bad[name] = np.isin(entries.row, rows)

    def has(self, column: str) -> bool:
        return column in self.numbers or column in self.labels

    def given(self, column: str) -> Floats:
        """The numbers as they stand, and NaN where there is none."""
        return self.numbers.get(column, every(self.count, np.nan))

    def is_filled(self, column: str) -> Mask:
        """With a number or a word, or with something that has been refused."""
        filled = self.is_faulty(column)
        if column in self.numbers:
            filled = filled | ~np.isnan(self.numbers[column])
        return filled | self.labels[column].where(bool) if column in self.labels else filled

    def is_faulty(self, *columns: str) -> Mask:
        bad = [self._bad[column] for column in columns if column in self._bad]
        return np.logical_or.reduce(bad) if bad else every(self.count, False)

    def excuse(self, column: str, where: Mask) -> None:
        """Another cell's fault leaves these entries unknown, so nothing is said of them."""
        if where.any():
            self._bad[column] = where | self.is_faulty(column)

    def fill(self, column: str, where: Mask, numbers: Any, source: str) -> None:
        """With numbers that follow from the column `source`, which a fault then names."""
        self.numbers[column] = np.where(where, numbers, self.given(column))
        self._stand_ins[column] = where, source
        self.excuse(column, self.is_faulty(source))

    def note_origin(self, column: str, origin: Callable[[int], str]) -> None:
        """For a row's position, `origin` says where its entry comes from, or "" for its own."""
        self._origins[column] = origin

    def origin(self, column: str, position: int) -> str:
        return self._origins[column](position) if column in self._origins else ""

    def refuse(self, column: str, where: Mask, remedy: str, given: Sequence[str] = ()) -> None:
        """`given` are the other columns on which the verdict rests."""
        if not where.any():
            return
        where = where & ~self.is_faulty(column, *given)
        self.excuse(column, where)
        positions = np.flatnonzero(where)
        faults = [self._fault(column, at, remedy) for at in positions[:MAX_ALIKE].tolist()]
        if faults and column in self._lenient:
            self._pass_over(faults[0], len(positions), [fault.row for fault in faults])
        elif faults:
            for fault in faults:
                self._faults.add(fault)
            self._faults.count(faults[0].column, len(positions) - len(faults))

    def warn(self, kind: str, where: Mask, **details: Any) -> None:
        if self._warnings is not None and where.any():
            positions = np.flatnonzero(where)
            rows = self.entries.row[positions[:FIRST_ROWS]].tolist()
            self._warnings.add(kind, len(positions), rows, **details)

    def header(self, column: str) -> str:
        return self.entries.headers.get(column, column)

    def _pass_over(self, fault: Fault, count: int, rows: Sequence[Any]) -> None:
        if self._warnings is not None:
            details = {"column": fault.column, "entry": fault.value, "remedy": fault.remedy}
            self._warnings.add("entry_passed_over", count, rows, **details)

    def _fault(self, column: str, position: int, remedy: str) -> Fault:
        if column in self._stand_ins and not self.origin(column, position):
            where, source = self._stand_ins[column]
            headers = self.entries.headers
            if where[position] or (source in headers and column not in headers):
                column = source
        if origin := self.origin(column, position):
            remedy += f" It comes from {origin}."
        [row] = self.entries.row[position : position + 1].tolist()
        return Fault(row, self.header(column), self._shown(column, position), remedy)

    def _shown(self, column: str, position: int) -> str:
        if (labels := self.labels.get(column)) and (word := labels.names[labels.codes[position]]):
            return str(word)
        number = self.given(column)[position]
        return "" if np.isnan(number) else f"{number:.15g}"
