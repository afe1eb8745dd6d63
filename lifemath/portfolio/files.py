"""Portfolios from file to file, in batches, so that memory does not grow with the book."""

from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import polars as pl

from lifemath.portfolio.entries import Entries, file_entries
from lifemath.portfolio.frames import Tables
from lifemath.portfolio.intake import checked
from lifemath.portfolio.policies import Policies
from lifemath.portfolio.valuation import Assumptions, Valued, valued
from lifemath.readers.records import Batch, Records

_BATCH_ROWS = 300_000
"""Enough to repay the work on the cells, which each batch does afresh."""


@dataclass(frozen=True)
class ValuedBatch:
    policies: Policies
    valued: Valued
    results: pl.DataFrame


def valued_batches(
    records: Records,
    source: str,
    assumptions: Assumptions,
    tables: Tables,
    progress: Callable[[float], None],
) -> Iterator[ValuedBatch]:
    """Faults are refused at the end of the file. `progress` hears the share that has been read."""
    ids: deque[pl.Series] = deque(maxlen=1)

    def entries() -> Iterator[Entries]:
        for batches in _gathered(records, progress):
            ids.append(pl.concat(batch.frame["id"] for batch in batches))
            yield file_entries(batches, records.headers)

    for policies in checked(entries(), tables, source):
        amounts = valued(policies, assumptions)
        yield ValuedBatch(
            policies, amounts, pl.DataFrame({"id": ids.pop(), **amounts.results(assumptions)})
        )


def _gathered(records: Records, progress: Callable[[float], None]) -> Iterator[list[Batch]]:
    batches: list[Batch] = []
    for batch in records:
        batches.append(batch)
        progress(batch.done)
        if sum(held.frame.height for held in batches) >= _BATCH_ROWS:
            yield batches
            batches = []
    if batches:
        yield batches
