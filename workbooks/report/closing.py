"""The report of a year-end close."""

from collections.abc import Sequence

from lifemath.closing.year_end import YearEnd
from workbooks.layout import Book, Column, style


def closing_report(year_end: YearEnd, checksums: Sequence[tuple[str, str]], language: str) -> Book:
    """`checksums` are the inputs' names with their SHA-256."""
    book, settings = Book("Year-end close"), year_end.extract.basis.settings
    sheet = book.sheet("Close", "Year-end close", f"At {settings.valuation_date}", (30, 72))
    sheet.table([Column("Figure"), Column("Amount", style.MONEY)], list(year_end.totals.items()))
    sheet.skip()
    warnings = [("Warning", str(warning)) for warning in year_end.warnings]
    sheet.table([Column("Input", wrap=True), Column("", wrap=True)], [*checksums, *warnings])
    return book
