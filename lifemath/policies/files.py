"""A policy file, as entries in batches."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import polars as pl

from lifemath.inputs.units import stated_unit
from lifemath.policies.columns import WORDED
from lifemath.policies.entries import Entries
from lifemath.policies.headers import HeaderRules
from lifemath.policies.policies import Labels
from lifemath.readers.records import Batch, Records, words_of

_BATCH_ROWS = 120_000
_TEXTS = ("id", "part")
"""They have too many distinct entries to be labels."""


class PolicyFile:
    """CSV, xlsx or Parquet."""

    def __init__(
        self,
        path: Path,
        rules: HeaderRules | None = None,
        batch_rows: int | None = None,
        *,
        decimal: str | None = None,
        sheet: str | None = None,
        skip_totals: bool = False,
    ) -> None:
        self._rules, self._batch_rows = rules or HeaderRules(), batch_rows or _BATCH_ROWS
        self._records = Records(
            path,
            self._rules.fields,
            decimal,
            sheet,
            skip_totals,
            match=self._rules.match,
            worded=WORDED,
            lenient=self._rules.lenient,
        )
        self.name, self.share_read = str(path), 0.0
        self.headers, self.match = self._records.all_headers, self._records.match
        self.dialect = self._records.dialect
        self.skipped_rows: Sequence[int] = self._records.skipped

    def batches(self, copied: Mapping[str, int], only_id: str | None = None) -> Iterator[Entries]:
        held: list[Batch] = []
        only = None if only_id is None else ("id", only_id)
        for batch in self._records.batches(set(copied.values()), only):
            held.append(batch)
            self.share_read = batch.done
            if not only and sum(part.frame.height for part in held) >= self._batch_rows:
                entries, held = self._entries(held, copied), []
                yield entries
        self.share_read = 1.0
        if held:
            yield self._entries(held, copied)

    def distinct(self, columns: Sequence[str]) -> Iterator[str]:
        return self._records.distinct(columns)

    def _entries(self, batches: Sequence[Batch], copied: Mapping[str, int]) -> Entries:
        frame, match = pl.concat(batch.frame for batch in batches), self.match
        entries = Entries(frame["row"].to_numpy(), match.headers, frame["id"].is_null().to_numpy())
        entries.faults.extend(fault for batch in batches for fault in batch.faults)
        entries.texts.update({name: frame[str(j)].alias(name) for name, j in copied.items()})
        for field in (f for f in self._rules.fields if f.name in match and f.name not in _TEXTS):
            name = field.name
            if not field.numeric:
                entries.labels[name] = _labels(frame[name])
                continue
            numbers = frame[name].to_numpy()
            is_converted = stated_unit(match.headers[name])  # cell by cell, as each may have its %
            entries.numbers[name] = numbers if is_converted else match.converted(name, numbers)
            if name in WORDED and frame[words_of(name)].count():
                entries.labels[name] = _labels(frame[words_of(name)])
        return entries


def _labels(column: pl.Series) -> Labels:
    names = column.drop_nulls().unique().sort()
    codes = column.cast(pl.Enum(names)).to_physical().cast(pl.Int32).fill_null(len(names))
    return Labels(codes.to_numpy(), [*names.to_list(), ""])
