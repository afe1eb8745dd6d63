"""Portfolios from file to file, in batches, so that memory does not grow with the book."""

from collections.abc import Callable

import polars as pl

from lifemath.files.ahead import read_ahead
from lifemath.files.writers import Write
from lifemath.portfolio.analyses import BookAnalyses
from lifemath.portfolio.books import BookReader
from lifemath.portfolio.valuation import valued


def value_book(
    book: BookReader, analyses: BookAnalyses, write: Write | None, progress: Callable[[float], None]
) -> None:
    """Writes each policy's results and adds it to `analyses`. `progress` hears the share read."""
    for policies, ids in read_ahead(book.policies()):
        progress(book.share_read)
        amounts = valued(policies, analyses.assumptions)
        analyses.add(policies, amounts)
        if write is not None:
            write(pl.DataFrame({"id": ids, **amounts.results(analyses.assumptions)}))
