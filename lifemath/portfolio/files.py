"""Portfolios from file to file, in batches, so that memory does not grow with the book."""

from collections.abc import Callable, Iterator

import polars as pl

from lifemath.files.writers import Write
from lifemath.policies.entries import Entries, file_entries, refuse_misspelt
from lifemath.policies.life_tables import Tables
from lifemath.portfolio.batches import checked
from lifemath.portfolio.findings import Findings
from lifemath.portfolio.valuation import valued
from lifemath.readers.records import Batch, Records

_BATCH_ROWS = 300_000


def value_records(
    records: Records,
    source: str,
    tables: Tables,
    findings: Findings,
    write: Write | None,
    progress: Callable[[float], None],
) -> None:
    """Writes each policy's results and adds it to `findings`. `progress` hears the share read."""
    refuse_misspelt(records.ignored, records.headers, source)
    ids = pl.Series()

    def entries() -> Iterator[Entries]:
        nonlocal ids
        for batches in _gathered(records, progress):
            ids = pl.concat(batch.frame["id"] for batch in batches)
            yield file_entries(batches, records.headers)

    for policies in checked(entries(), tables, source):
        amounts = valued(policies, findings.assumptions)
        findings.add(policies, amounts)
        if write is not None:
            write(pl.DataFrame({"id": ids, **amounts.results(findings.assumptions)}))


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
