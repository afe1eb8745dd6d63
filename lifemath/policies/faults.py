"""Collects all that is wrong with a policy table, so that it can be mended in one go."""

from collections import Counter
from collections.abc import Iterator, Sequence

from lifemath.errors import InputError
from lifemath.inputs.records import Fault

_MAX_LISTED = 1000
MAX_ALIKE = 100
"""Of one column and remedy, so that a column that is wrong throughout hides no other fault."""


class PolicyError(InputError):
    """Rows that cannot be valued. `faults` gives the row, column, value and remedy of each."""

    faults: Sequence[Fault] = ()


class FaultList:
    """Those beyond the limits are counted, not listed."""

    def __init__(self) -> None:
        self._listed: list[Fault] = []
        self._alike: Counter[tuple[str, str]] = Counter()
        self._unlisted: Counter[str] = Counter()

    def __iter__(self) -> Iterator[Fault]:
        return iter(self._listed)

    def __bool__(self) -> bool:
        return bool(self._listed)

    def add(self, fault: Fault) -> None:
        kind = (fault.column, fault.remedy)
        if self._alike[kind] < MAX_ALIKE and len(self._listed) < _MAX_LISTED:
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
