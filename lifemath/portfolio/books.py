"""A whole book as it is read: its batches of policies, and its warnings."""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import TypeVar

import numpy as np

from lifemath.inputs.text import fold, parse_number
from lifemath.policies.doubts import warn_of_doubts
from lifemath.policies.entries import PolicySource, labels_of
from lifemath.policies.headers import HeaderRules, is_german, names_other_cover, needing_a_basis
from lifemath.policies.intake import read_policies
from lifemath.policies.life_tables import BatchTables
from lifemath.policies.named_tables import NamedTables
from lifemath.policies.policies import Mask, Policies, Texts
from lifemath.policies.repeats import fingerprints
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.row_warnings import PolicyWarning, WarningList
from lifemath.portfolio.batches import faultless, priced, warn_of_given_premiums

T = TypeVar("T")

_PREMIUM_WORDS = re.compile(r"(beitrag|praemie|premium)(eur|euro|pa|monatlich|mtl|monthly)*$")
_NO_COVER = ("", "nein", "n", "no", "none", "kein", "keine", "ohne", "false", "falsch")


class BookReader:
    """Reads policies without a basis. `rows`, `contracts` and `warnings` hold after the last."""

    def __init__(self, source: PolicySource, rules: HeaderRules, tables: NamedTables) -> None:
        self._source, self._rules, self._tables = source, rules, tables
        self._kept = rules.kept(source.headers, source.match, source.name)
        self.name = source.name
        self.unused_columns = [header for header in source.match.unused if header not in self._kept]
        self.is_german = is_german(source.match, rules.fields)
        """Whether the headers are."""
        self.rows, self.derived_premiums = 0, 0
        self.pricing_tables: set[str] = set()
        """The names of those on which premiums were derived."""
        self.contracts = 0.0
        """The distinct ids, each times the `count` of its first row."""
        self.warnings: list[PolicyWarning] = []

    @property
    def share_read(self) -> float:
        return self._source.share_read

    @property
    def skipped_rows(self) -> list[int]:
        """The totals rows that have been left out."""
        return list(self._source.skipped_rows)

    @property
    def derived_in_words(self) -> str:
        """How many premiums were derived, and on which tables; empty if none was."""
        tables = ", ".join(sorted(self.pricing_tables))
        return f"{self.derived_premiums:,} of {self.rows:,}, on {tables}" if tables else ""

    def policies(self) -> Iterator[tuple[Policies, Texts]]:
        """Each batch with its ids. After a faulty row it ends in a `PolicyError`."""

        def read(checks: RowChecks) -> tuple[Policies, Texts]:
            tables = BatchTables(checks, self._tables)
            return self._priced(
                checks, self._unpriced(checks, tables), tables
            ), checks.entries.texts["id"]

        return self._whole(read)

    def _unpriced(self, checks: RowChecks, tables: BatchTables) -> Policies:
        return read_policies(checks, tables)

    def _priced(self, checks: RowChecks, policies: Policies, tables: BatchTables) -> Policies:
        is_derived = np.isnan(policies.columns.contract.premium)
        self.derived_premiums += int(is_derived.sum())
        for codes, choices in (use.chosen for use in tables.uses if use.column == "table"):
            used = np.flatnonzero(np.bincount(codes[is_derived])).tolist()
            self.pricing_tables |= {choices[code][0] for code in used if choices[code]}
        for header in self._source.match.unused:
            if _PREMIUM_WORDS.search(fold(header)) and not names_other_cover(header):
                checks.warn("unused_premium_column", is_derived, column=header)
        warn_of_doubts(checks, policies.columns, tables)
        warn_of_given_premiums(checks, policies)
        return priced(checks, policies)

    def _first_warnings(self) -> WarningList:
        warnings = WarningList()
        if columns := needing_a_basis(self.unused_columns):
            warnings.add("columns_need_basis", columns=", ".join(columns))
        return warnings

    def _whole(self, read: Callable[[RowChecks], T]) -> Iterator[T]:
        source, warnings = self._source, self._first_warnings()
        covers = {h: source.headers.index(h) for h in source.match.unused if names_other_cover(h)}
        self.rows, self.derived_premiums = 0, 0

        def read_and_count(checks: RowChecks) -> T:
            batch = read(checks)
            self.rows += checks.count
            prints.add(checks.entries, np.nan_to_num(checks.given("count"), nan=1.0))
            for header in covers:
                checks.warn("other_cover", _has_cover(checks.entries.texts[header]), column=header)
            return batch

        with fingerprints() as prints:
            batches = source.batches({**covers, **self._copied()})
            yield from faultless(batches, read_and_count, self.name, self._rules, warnings)
            self.contracts, repeats, first_repeats = prints.census()
        if repeats:
            warnings.add("repeated_row", repeats, first_repeats)
        self.warnings = warnings.in_order()

    def _copied(self) -> Mapping[str, int]:
        match = self._source.match
        return self._kept | {name: match[name] for name in ("id", "part") if name in match}


def _has_cover(texts: Texts) -> Mask:
    cells = texts if isinstance(texts, list) else texts.to_list()
    return labels_of(cells).where(lambda text: not _is_nothing(text or ""))


def _is_nothing(text: str) -> bool:
    return fold(text) in _NO_COVER or 0 in (parse_number(text, mark) for mark in ".,")
