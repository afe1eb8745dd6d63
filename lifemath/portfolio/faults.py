"""Collects all that is wrong with a policy table, so that it can be mended in one go."""

from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from lifemath.errors import InputError
from lifemath.portfolio.entries import Entries
from lifemath.portfolio.policies import Mask
from lifemath.readers.records import Fault

MAX_ALIKE = 100
"""Faults with the same column and remedy that are listed. Any more are counted."""


class PolicyError(InputError):
    """Rows that cannot be valued. `faults` gives the row, column, value and remedy of each."""

    faults: Sequence[Fault] = ()


class Faults:
    def __init__(self) -> None:
        self._listed: list[Fault] = []
        self._counts: Counter[tuple[str, str]] = Counter()

    def __bool__(self) -> bool:
        return bool(self._listed)

    def add(self, faults: Iterable[Fault], unlisted: int = 0) -> None:
        """`unlisted` more are like the last of them."""
        for fault in faults:
            kind = (fault.column, fault.remedy)
            self._counts[kind] += 1
            if self._counts[kind] <= MAX_ALIKE:
                self._listed.append(fault)
        if unlisted:
            self._counts[kind] += unlisted

    def error(self, source: str) -> PolicyError:
        listed = sorted(self._listed, key=lambda fault: (len(str(fault.row)), str(fault.row)))
        more = [
            f"{count - MAX_ALIKE:,} more rows{column and f', column {column}'}: {remedy}"
            for (column, remedy), count in self._counts.items()
            if count > MAX_ALIKE
        ]
        total = self._counts.total()
        heading = f"has {total:,} {'fault' if total == 1 else 'faults'}, so nothing was valued."
        error = PolicyError(source, "\n".join([heading, *map(str, listed), *more]))
        error.faults = listed
        return error


class Review:
    """The checks of one batch. A cell is faulted once, and not for the faults of others."""

    def __init__(self, entries: Entries, faults: Faults) -> None:
        self.entries, self._faults = entries, faults
        self._bad: dict[str, Mask] = {}
        faults.add(entries.faults)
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
        listed = positions[:MAX_ALIKE].tolist()
        self._faults.add(
            (Fault(self.entries.row[i], header, self._shown(column, i), remedy) for i in listed),
            len(positions) - len(listed),
        )

    def _shown(self, column: str, position: int) -> str:
        if labels := self.entries.labels.get(column):
            return str(labels.names[labels.codes[position]])
        numbers = self.entries.numbers.get(column)
        return "" if numbers is None or np.isnan(numbers[position]) else f"{numbers[position]:.15g}"
