"""A policy table in memory, as entries."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.records import Header, is_line_of_units
from lifemath.policies.entries import Entries, add_cells, add_numbers, cell_text
from lifemath.policies.headers import HeaderRules
from lifemath.policies.policies import Labels

_BATCH_ROWS = 2_000_000


class PolicyFrame:
    """A pandas or polars DataFrame, or a dict of columns. Its index names the rows."""

    name = "policies"
    skipped_rows: Sequence[int] = ()

    def __init__(
        self, policies: Any, rules: HeaderRules | None = None, batch_rows: int | None = None
    ) -> None:
        self._rules, self._batch_rows = rules or HeaderRules(), batch_rows or _BATCH_ROWS
        self._frame = _as_pandas(policies)
        self.headers: Sequence[str] = [str(header) for header in self._frame.columns]
        units = [text or "" for text in _texts(self._frame.iloc[0])] if len(self._frame) else []
        if not is_line_of_units(units):
            units = []
        self._frame = self._frame.iloc[1 if units else 0 :]
        self.match = self._rules.match(Header(self.headers, units), self.name)
        self.id = self._frame.iloc[:, self.match["id"]]
        self.share_read = 0.0

    def __iter__(self) -> Iterator[Entries]:
        return self.batches({})

    def batches(self, copied: Mapping[str, int], only_id: str | None = None) -> Iterator[Entries]:
        frame, size = self._frame, self._batch_rows
        if only_id is not None:
            frame = frame[np.array([text == only_id for text in _texts(self.id)], dtype=bool)]
            size = len(frame) + 1
        for first in range(0, len(frame), size):
            batch = frame.iloc[first : first + size]
            entries = self._entries(batch)
            entries.texts.update({name: _texts(batch.iloc[:, j]) for name, j in copied.items()})
            self.share_read = (first + len(batch)) / len(frame)
            yield entries

    def distinct(self, columns: Sequence[str]) -> Iterator[str]:
        for name in columns:
            yield from _labels(self._frame.iloc[:, self.match[name]]).names

    def _entries(self, frame: Any) -> Entries:
        match = self.match
        entries = Entries(frame.index, match.headers, frame.iloc[:, match["id"]].isna().to_numpy())
        for field in (f for f in self._rules.fields[1:] if f.name in match):
            column = frame.iloc[:, match[field.name]]
            if not field.numeric:
                entries.labels[field.name] = _labels(column)
            elif column.dtype.kind not in "iuf":
                add_cells(entries, match, field.name, column.to_numpy(object, na_value=None))
            elif isinstance(column.dtype, np.dtype) and column.dtype.kind != "f":
                add_numbers(entries, match, field.name, column.to_numpy())
            else:
                add_numbers(entries, match, field.name, column.to_numpy(float, na_value=np.nan))
        return entries


def _as_pandas(policies: Any) -> Any:
    import pandas as pd

    if hasattr(policies, "get_columns"):  # polars, which is not loaded just to ask
        policies = {column.name: column.to_numpy() for column in policies.get_columns()}
    try:
        return pd.DataFrame(policies, copy=False)
    except (TypeError, ValueError):
        raise InputError("policies", "needs named columns, all of one length.") from None


def _labels(column: Any) -> Labels:
    if column.dtype == "category":
        codes, names = column.cat.codes.to_numpy(), column.cat.categories
    else:
        codes, names = column.factorize()
    # pandas marks a blank as -1.
    return Labels(codes.astype(np.int32) + 1, ["", *map(cell_text, names)])


def _texts(column: Any) -> list[str | None]:
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return [None if is_blank else cell_text(cell) or None for cell, is_blank in cells]
