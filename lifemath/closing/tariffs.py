"""The basis's tariffs. Each is a set of defaults: a policy's own entry wins."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from lifemath.closing.lapse_patterns import LapsePatterns
from lifemath.closing.sheets import Sheet
from lifemath.errors import InputError
from lifemath.inputs.fields import match_headers
from lifemath.policies.column_checks import check_each_cell, word_codes
from lifemath.policies.columns import EXTRACT_FIELDS, SAME_THING
from lifemath.policies.entries import Entries, add_cells, cell_text, labels_of
from lifemath.policies.faults import FaultList
from lifemath.policies.headers import HeaderRules, refuse_misspelt
from lifemath.policies.policies import Integers, Labels, Mask, every
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.words import SINGLE

TARIFF_FIELDS = tuple(
    replace(field, required=True, help="The code by which policies name the tariff.", default=None)
    if field.name == "tariff"
    else field
    for field in sorted(EXTRACT_FIELDS, key=lambda field: field.name != "tariff")
    if field.name not in ("id", "part")
)

_RIVALS = {
    **{name: (other,) for pair in SAME_THING for name, other in (pair, pair[::-1])},
    **dict.fromkeys(("gamma1", "gamma2"), ("gamma",)),
}
"""A policy's entry in one of these columns also wins over the tariff's."""
_MOST_LISTED = 12


class Tariffs:
    def __init__(self, part: Any, lapse: LapsePatterns) -> None:
        """From a sheet, or from a mapping of codes to their entries."""
        if isinstance(part, Mapping) and all(isinstance(row, Mapping) for row in part.values()):
            part = [{"tariff": code, **entries} for code, entries in part.items()]
        self._sheet = sheet = Sheet.of(part, "tariffs")
        header = sheet.header(TARIFF_FIELDS)
        match = match_headers(header.cells, TARIFF_FIELDS, sheet.name)
        self._match = match = header.with_units(match, TARIFF_FIELDS)
        refuse_misspelt(match.unused, match, TARIFF_FIELDS, sheet.name)
        self._rows = sheet.filled_rows(header.last_row)
        self.unused_columns = match.unused
        self.columns = [name for name in match if name != "tariff"]
        self.names = [cell_text(sheet.rows[row][match["tariff"]]) for row in self._rows]
        self._positions = {name.casefold(): at for at, name in reversed([*enumerate(self.names)])}
        self._entries = self._read()
        self._check(lapse)

    def __len__(self) -> int:
        return len(self.names)

    def as_written(self, name: str) -> dict[str, Any]:
        """One tariff's entries, by their headers."""
        row = self._sheet.rows[self._rows[self._positions[name.casefold()]]]
        cells = {self._match.headers[column]: row[j] for column, j in self._match.items()}
        return {header: cell for header, cell in cells.items() if cell is not None}

    def fill_in(self, checks: RowChecks) -> Labels:
        """Fills the blanks of a batch, and gives each row's tariff. One that has none gets ""."""
        if "tariff" not in checks.labels:
            return Labels(every(checks.count, 0), [""])
        codes, names = checks.labels["tariff"]
        found = [self._positions.get(name.casefold(), -1) if name else len(self) for name in names]
        tariff = np.array(found, dtype=np.int32).take(codes)
        listed = ", ".join(self.names[:_MOST_LISTED]) + ", ..." * (len(self) > _MOST_LISTED)
        is_unknown = tariff < 0
        remedy = f"The basis has no such tariff. Add it to the sheet tariffs, or choose: {listed}."
        checks.refuse("tariff", is_unknown, remedy)
        is_own = {column: self._is_own(checks, column) for column in self.columns}
        for column in is_own.keys() & {"product", "table", "rate"}:
            is_unknown |= (tariff == len(self)) & ~is_own[column]
        remedy = "Enter the tariff, or the row's own product, table and rate."
        checks.refuse("tariff", is_unknown, remedy)
        tariff[is_unknown] = len(self)
        for column in self.columns:
            self._fill(checks, column, tariff, is_own[column])
            checks.excuse(column, is_unknown & ~is_own[column])
        return Labels(tariff, [*self.names, ""])

    def _is_own(self, checks: RowChecks, column: str) -> Mask:
        rivals = [name for name in (column, *_RIVALS.get(column, ())) if checks.has(name)]
        is_own = every(checks.count, False)
        for name in rivals:
            is_own = is_own | checks.is_filled(name)
        if column in ("premium_term", "premium_end"):
            is_own = is_own | (word_codes(checks, "frequency") == SINGLE)
        return is_own

    def _fill(self, checks: RowChecks, column: str, tariff: Integers, is_own: Mask) -> None:
        source = np.where(is_own, len(self), tariff) if is_own.any() else tariff
        is_set = np.zeros(len(self) + 1, dtype=bool)
        if (numbers := self._entries.numbers.get(column)) is not None:
            is_set[:-1] = ~np.isnan(numbers)
            defaults = np.append(numbers, np.nan).take(source)
            own = checks.numbers.get(column)
            checks.numbers[column] = defaults if own is None else np.where(is_own, own, defaults)
        if (words := self._entries.labels.get(column)) is not None:
            is_set[:-1] |= words.where(bool)
            names = [*words.names, ""]
            codes = np.append(words.codes, len(words.names)).take(source)
            if (own_words := checks.labels.get(column)) is not None:
                codes = np.where(is_own, own_words.codes.astype(np.int32) + len(names), codes)
                names += own_words.names
            checks.labels[column] = Labels(codes, names)
        checks.note_origin(column, partial(self._origin, column, source, is_set))

    def _origin(self, column: str, source: Integers, is_set: Mask, position: int) -> str:
        if not is_set[at := source[position]]:
            return ""
        place = self._sheet.place(self._rows[at], self._match[column])
        return f"the tariff {self.names[at]} ({place})"

    def _read(self) -> Entries:
        rows = np.array(self._rows, dtype=np.intp)
        entries = Entries(rows, self._match.headers, every(len(rows), False))
        for field in (field for field in TARIFF_FIELDS if field.name in self._match and len(rows)):
            cells = [self._sheet.rows[row][self._match[field.name]] for row in self._rows]
            if field.numeric:
                add_cells(entries, self._match, field.name, cells)
            else:
                entries.labels[field.name] = labels_of([*map(cell_text, cells)])
        return entries

    def _check(self, lapse: LapsePatterns) -> None:
        if not self.names:
            raise InputError(
                self._sheet.name, "has headers but no tariffs. Add them, or delete it."
            )
        faults = FaultList()
        checks = RowChecks(self._entries, faults, HeaderRules(has_basis=True))
        names = checks.labels["tariff"]
        checks.refuse("tariff", ~names.where(bool), "Every tariff needs its code. Enter it.")
        first = np.array([self._positions[name.casefold()] for name in self.names])
        checks.refuse("tariff", first != np.arange(len(self)), "It is there twice. Keep one.")
        check_each_cell(checks)
        for column in ("lapse", "best_estimate_lapse"):
            lapse.positions(checks, column)
        columns = {header: self._match[name] for name, header in self._match.headers.items()}
        self._sheet.refuse((fault.row, columns[fault.column], fault.remedy) for fault in faults)
