"""The report of a year-end close."""

from collections.abc import Sequence

from lifemath.closing.year_end import YearEnd
from workbooks.layout import Book, Column, style
from workbooks.texts import Texts


def closing_report(year_end: YearEnd, checksums: Sequence[tuple[str, str]], language: str) -> Book:
    """`checksums` are the inputs' names with their SHA-256."""
    texts, by_product = Texts(language, "report"), year_end.totals_by["product"]
    book = Book(texts("title"))
    sheet = book.sheet("Close", texts("title"), "", (30, 72))
    rows = [(texts(f"figure.{name}"), amount) for name, amount in year_end.totals.items()]
    products = zip(by_product["product"][:-1], by_product["statutory_reserve"], strict=False)
    rows += [(texts(f"product.{name}"), amount) for name, amount in products]
    sheet.table([Column(""), Column("", style.MONEY)], rows)
    warnings = [("", texts.warning(warning)) for warning in year_end.warnings]
    sheet.table([Column("", wrap=True)] * 2, [*checksums, *warnings])
    return book
