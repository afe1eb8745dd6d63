"""An administration system's extract, read on a basis: checked and priced, in batches."""

from collections.abc import Iterator, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from lifemath.closing.assumptions import read_booked_reserves, read_experience, read_reserving
from lifemath.closing.basis import ClosingBasis
from lifemath.closing.origins import Entry, entries_with_origins
from lifemath.errors import InputError
from lifemath.policies.columns import DATES
from lifemath.policies.dates import DateReader, fill_years, without_null_dates
from lifemath.policies.entries import Entries, PolicySource
from lifemath.policies.frames import PolicyFrame
from lifemath.policies.headers import HeaderRules
from lifemath.policies.intake import read_policies
from lifemath.policies.life_tables import BatchTables
from lifemath.policies.policies import ClosingPolicies, Labels, Policies, Texts, every
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.row_warnings import PolicyWarning, WarningList
from lifemath.portfolio.batches import check_open_tables, faultless
from lifemath.portfolio.books import BookReader

if TYPE_CHECKING:
    from lifemath.files.writers import Dialect

_BATCH_ROWS = 120_000
"""A file's batches end with the part of it that reaches this."""


class ContractRows(NamedTuple):
    """The rows of one id."""

    policies: ClosingPolicies
    rows: list[Any]
    """The number of each in the file, or its label in the frame."""
    entries: list[dict[str, str]]
    """For each, its cells as they are written, by header. A blank is ""."""
    read: list[dict[str, Entry]]
    """For each, its entries and its tariff's as they were read, by column."""
    warnings: list[PolicyWarning]


class Extract(BookReader):
    """Iterate for the batches. After a faulty row that ends in a `PolicyError`.

    `source` is the path of a CSV, xlsx or Parquet file, or a frame. `keep` names further columns
    to reconcile by. `policies()` gives the contracts alone, as `xladdin value` needs them.
    """

    def __init__(
        self,
        source: Any,
        basis: ClosingBasis,
        *,
        keep: Sequence[str] = (),
        sheet: str | None = None,
        decimal: str | None = None,
        skip_totals: bool = False,
    ) -> None:
        rules = HeaderRules(True, basis.tariffs.columns if basis.tariffs else None, keep)
        self.basis = basis
        self.dialect: Dialect | None = None
        """How to write a CSV for the program that wrote the file; None for a frame."""
        rows: PolicySource
        if isinstance(source, str | PathLike):
            from lifemath.policies.files import PolicyFile

            rows = PolicyFile(
                Path(source),
                rules,
                _BATCH_ROWS,
                decimal=decimal,
                sheet=sheet,
                skip_totals=skip_totals,
            )
            self.dialect = rows.dialect
        else:
            rows = PolicyFrame(source, rules, _BATCH_ROWS)
        super().__init__(rows, rules, basis.tables)
        self._dates = DateReader(lambda: rows.distinct([c for c in DATES if c in rows.match]))

    def __iter__(self) -> Iterator[ClosingPolicies]:
        return self._whole(self._closing)

    def contract(self, id: str) -> ContractRows:
        """Only its own rows are checked and priced."""
        source, warnings = self._source, WarningList()
        cells = {f"column {position}": position for position in range(len(source.headers))}
        entries = next(source.batches({**cells, **self._copied()}, id.strip()), None)
        if entries is None:
            raise InputError(
                self.name, f"has no row with the id {id!r}. Write it as it stands there."
            )
        [(policies, checks)] = faultless(
            [entries], lambda rows: (self._closing(rows), rows), self.name, self._rules, warnings
        )
        columns = {source.headers[j]: list(entries.texts[name]) for name, j in cells.items()}
        written = [
            {header: texts[at] or "" for header, texts in columns.items() if header}
            for at in range(len(entries.row))
        ]
        read = entries_with_origins(checks, self._dates)
        return ContractRows(policies, entries.row.tolist(), written, read, warnings.in_order())

    def _first_warnings(self) -> WarningList:
        warnings = WarningList()
        for warning in self.basis.warnings:
            warnings.add(warning.kind, **warning.details)
        return warnings

    def _unpriced(self, checks: RowChecks, tables: BatchTables) -> Policies:
        self._fill_in(checks)
        return read_policies(checks, tables)

    def _fill_in(self, checks: RowChecks) -> Labels:
        """From the tariffs and the dates. It gives each row's tariff."""
        for column in DATES.keys() & checks.labels.keys():
            checks.labels[column] = without_null_dates(checks.labels[column])
        tariffs = checks.labels.get("tariff") or Labels(every(checks.count, 0), [""])
        if self.basis.tariffs:
            tariffs = self.basis.tariffs.fill_in(checks)
        fill_years(checks, self._dates, self.basis.settings.valuation_date)
        return tariffs

    def _closing(self, checks: RowChecks) -> ClosingPolicies:
        tariffs, tables = self._fill_in(checks), BatchTables(checks, self._tables)
        policies = read_policies(checks, tables, for_close=True)
        reserving = read_reserving(checks, policies.columns, tables, self.basis)
        experience = read_experience(checks, policies.columns, reserving, tables, self.basis)
        policies = self._priced(checks, policies, tables)
        for column, basis in (("reserving_table", reserving), ("best_estimate_table", experience)):
            if checks.has(column):
                check_open_tables(checks, policies, column, basis.lives)
        return ClosingPolicies(
            policies,
            reserving,
            experience._replace(expense=experience.expense * policies.count),
            self.basis.lapse.rates,
            tariffs,
            read_booked_reserves(checks),
            self._texts(checks.entries),
        )

    def _texts(self, entries: Entries) -> dict[str, Texts]:
        texts: Mapping[str, Texts] = entries.texts
        ids = texts["id"]
        blanks = [None] * len(ids) if isinstance(ids, list) else ids.clear(len(ids)).alias("part")
        return {"id": ids, "part": texts.get("part", blanks)} | {h: texts[h] for h in self._kept}
