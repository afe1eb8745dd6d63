"""Collects all that is wrong with a policy table, so that it can be mended in one go."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from lifemath.errors import InputError
from lifemath.policies.entries import Entries
from lifemath.policies.policies import Mask
from lifemath.readers.records import Fault

_MAX_LISTED = 1000
_MAX_ALIKE = 100
"""Of one column and remedy, so that a column that is wrong throughout hides no other fault."""


class PolicyError(InputError):
    """Rows that cannot be valued. `faults` gives the row, column, value and remedy of each."""

    faults: Sequence[Fault] = ()


class Faults:
    """Those beyond the limits are counted, not listed."""

    def __init__(self) -> None:
        self._listed: list[Fault] = []
        self._alike: Counter[tuple[str, str]] = Counter()
        self._unlisted: Counter[str] = Counter()

    def __bool__(self) -> bool:
        return bool(self._listed)

    def add(self, fault: Fault) -> None:
        kind = (fault.column, fault.remedy)
        if self._alike[kind] < _MAX_ALIKE and len(self._listed) < _MAX_LISTED:
            self._alike[kind] += 1
            self._listed.append(fault)
        else:
            self.count(fault.column, 1)

    def count(self, column: str, unlisted: int) -> None:
        self._unlisted[column] += unlisted

    def error(self, source: str) -> PolicyError:
        # A frame's rows may be labels of any type. This puts numbers in their order too.
        listed = sorted(self._listed, key=lambda fault: (len(str(fault.row)), str(fault.row)))
        total = len(listed) + self._unlisted.total()
        lines = [
            f"has {total:,} {'fault' if total == 1 else 'faults'}, so nothing was valued.",
            *map(str, listed),
            *(
                f"{count:,} more in {f'column {column}' if column else 'whole rows'}."
                for column, count in (+self._unlisted).items()
            ),
        ]
        error = PolicyError(source, "\n".join(lines))
        error.faults = listed
        return error


class Review:
    """The checks of one batch. A cell is faulted once, and not for the faults of others."""

    def __init__(self, entries: Entries, faults: Faults) -> None:
        self.entries, self._faults = entries, faults
        self._bad: dict[str, Mask] = {}
        for fault in entries.faults:
            faults.add(fault)
        for name, header in entries.headers.items():
            if rows := [fault.row for fault in entries.faults if fault.column == header]:
                self._bad[name] = np.isin(entries.row, rows)

    def refuse(self, column: str, where: Mask, remedy: str, given: Sequence[str] = ()) -> None:
        """`given` are the other columns on which the verdict rests."""
        if not where.any():
            return
        where = np.broadcast_to(where, len(self.entries.row))
        for name in (column, *given):
            where = where & ~self._bad.get(name, np.False_)
        self._bad[column] = where | self._bad.get(column, np.False_)
        positions, header = np.flatnonzero(where), self.entries.headers.get(column, column)
        for position in positions[:_MAX_ALIKE].tolist():
            row, value = self.entries.row[position], self._shown(column, position)
            self._faults.add(Fault(row, header, value, remedy))
        self._faults.count(header, len(positions[_MAX_ALIKE:]))

    def _shown(self, column: str, position: int) -> str:
        if labels := self.entries.labels.get(column):
            return str(labels.names[labels.codes[position]])
        numbers = self.entries.numbers.get(column)
        return "" if numbers is None or np.isnan(numbers[position]) else f"{numbers[position]:.15g}"
