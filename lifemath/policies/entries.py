"""The entries of a policy table as they were given, and how cells in memory become entries."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from numbers import Real
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.fields import Match
from lifemath.inputs.records import LOOKS_LIKE_A_DECIMAL, SMALLEST_PER_CENT, Fault
from lifemath.inputs.text import is_number, parse_number
from lifemath.inputs.units import stated_unit
from lifemath.policies.columns import WORDED
from lifemath.policies.policies import Labels, Mask, Texts

_IN_DOUBT = {
    **dict.fromkeys(("gamma", "gamma1", "gamma2"), (0.02, SMALLEST_PER_CENT)),
    **dict.fromkeys(("lump_sum", "best_estimate_lump_sum", "surrender_share"), (0.0, 1.0)),
    "best_estimate_mortality": (0.0, 5.0),
}
"""Under a header in per cent, a column with its largest number in between may be either."""


@dataclass(frozen=True, eq=False)
class Entries:
    """Some rows of the table, unchecked. Columns that it lacks are left out."""

    row: Any
    """The number or label of each row, as the user knows it."""
    headers: Mapping[str, str]
    lacks_id: Mask
    labels: dict[str, Labels] = field(default_factory=dict)
    """Text columns, and the words in columns of numbers. A blank is ""."""
    numbers: dict[str, NDArray[Any]] = field(default_factory=dict)
    """A blank is NaN, and so is a word or a cell that is among the faults."""
    faults: list[Fault] = field(default_factory=list)
    texts: dict[str, Texts] = field(default_factory=dict)
    """The columns that the reader asked to have copied, by its names for them."""


class PolicySource(Protocol):
    """A file or a frame."""

    name: str
    headers: Sequence[str]
    match: Match
    share_read: float
    skipped_rows: Sequence[int]
    """Totals rows that have been left out."""

    def batches(self, copied: Mapping[str, int], only_id: str | None = None) -> Iterator[Entries]:
        """`copied` names the positions of the columns that are wanted as text.

        The rows of `only_id` come as one batch, if there are any.
        """

    def distinct(self, columns: Sequence[str]) -> Iterator[str]:
        """The texts that occur in these columns."""


def cell_text(cell: object) -> str:
    if cell is None:
        return ""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()


def labels_of(texts: Sequence[str]) -> Labels:
    codes = {text: code for code, text in enumerate(dict.fromkeys(texts))}
    return Labels(np.fromiter(map(codes.__getitem__, texts), np.int32, len(texts)), list(codes))


def add_cells(entries: Entries, match: Match, name: str, cells: Sequence[object]) -> None:
    """A column of numbers, some of which may be text. None is a blank."""
    numbers, words = np.full(len(cells), np.nan), [""] * len(cells)
    has_own_unit = np.zeros(len(cells), dtype=bool)
    for position, cell in enumerate(cells):
        if isinstance(cell, str):
            if name in WORDED and cell.strip() and not is_number(cell):
                words[position] = cell.strip()
                continue
            has_own_unit[position] = cell.rstrip().endswith(("%", "‰"))
        try:
            numbers[position] = _number(cell)
        except InputError as error:
            fault = Fault(entries.row[position], match.headers[name], str(cell), error.problem)
            entries.faults.append(fault)
    if any(words):
        entries.labels[name] = labels_of(words)
    add_numbers(entries, match, name, np.where(has_own_unit, np.nan, numbers))
    entries.numbers[name] = np.where(has_own_unit, numbers, entries.numbers[name])


def add_numbers(entries: Entries, match: Match, name: str, numbers: NDArray[Any]) -> None:
    """In the unit that their header states."""
    if stated_unit(match.headers[name]) == "percent":
        entries.numbers[name] = _from_per_cent(entries, match, name, numbers.astype(np.float64))
    else:
        entries.numbers[name] = match.converted(name, numbers)


def _from_per_cent(entries: Entries, match: Match, name: str, numbers: Floats) -> Floats:
    """A cell that shows 3.25% holds 0.0325, so a column of nothing but such numbers stays."""
    size = np.nan_to_num(np.abs(numbers))
    least, most = _IN_DOUBT.get(name, (SMALLEST_PER_CENT, SMALLEST_PER_CENT))
    if size.max() <= least and size.max() < SMALLEST_PER_CENT:
        return numbers
    is_in_doubt = (size > 0) & ((size < SMALLEST_PER_CENT) | (least < size.max() <= most))
    for position in np.flatnonzero(is_in_doubt).tolist():
        value = cell_text(float(numbers[position]))
        fault = Fault(entries.row[position], match.headers[name], value, LOOKS_LIKE_A_DECIMAL)
        entries.faults.append(fault)
    return np.where(is_in_doubt, np.nan, match.converted(name, numbers))


def _number(cell: object) -> float:
    if isinstance(cell, float | Real | Decimal) and not isinstance(cell, bool):
        return float(cell)
    text = cell.strip() if isinstance(cell, str) else "?" * (cell is not None)
    try:
        number = parse_number(text) if text else math.nan
    except InputError:
        raise InputError("", "It is text that reads two ways. Enter it as a number.") from None
    if number is None:
        raise InputError("", "That is no number. Enter one.")
    return number
