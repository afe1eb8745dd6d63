"""The portfolio report: a workbook of values, which opens without the add-in."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from lifemath.files.checksums import sha256
from lifemath.portfolio.analyses import BookAnalyses
from workbooks.layout import Book, Column
from workbooks.report.risks import add_exposure, add_stresses
from workbooks.report.statutory import add_zzr
from workbooks.report.totals import add_summary

__all__ = ["portfolio_report"]

_METHODS = {
    "Reserve": "Prospective, just before the payments of an anniversary. Between anniversaries it "
    "is linear, plus the premium and less the annuity paid for the time still to come.",
    "Durations": "They contain the change: 0.07 means that the reserve falls by about 7%. Totals "
    "are summed as money, then divided. Premiums stay fixed.",
    "Not modelled": "Lapse, surplus participation, options and new business.",
}


def portfolio_report(
    analyses: BookAnalyses, inputs: Sequence[tuple[str, str]], files: Sequence[Path]
) -> Book:
    """`analyses` must be in depth. `inputs` are labelled descriptions of what went in."""
    book = Book("Portfolio report")
    add_summary(book, analyses, dict(inputs)["Policies"])
    add_zzr(book, analyses)
    add_stresses(book, analyses)
    add_exposure(book, analyses)
    sheet = book.sheet("Inputs", "Inputs and method", "What made this report?", (30, 72))
    for heading, rows in (
        ("Input", [("Program", f"xladdin {version('xladdin')}"), *inputs]),
        ("File (SHA-256)", [(path.name, sha256(path)) for path in dict.fromkeys(files)]),
        ("Method", list(_METHODS.items())),
    ):
        sheet.table([Column(heading, wrap=True), Column("", wrap=True)], rows)
        sheet.skip()
    return book
