"""What the regression workbooks of both lattice sources share."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from workbooks.layout import Area, Column, Sheet, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import Figure, data_rows, number_or_text

Formulas = Iterator[tuple[str, str]]
"""Pairs of a figure's id and its formula, without the equals sign."""

_WIDTHS = (46, 25, 25, 25, 10, 7, 32, 60)
"""Variances have up to 19 digits, and some ids are long."""

COHORT_FORMATS = {
    "cohort": style.TEXT,
    "first_q": "0.00000000",
    "growth": style.PERCENT,
    "volatility": style.PERCENT,
    "reversion": style.YEARS,
}
POINT_FORMATS = {
    "group": style.TEXT,
    "product": style.TEXT,
    "cohort": style.TEXT,
    "term": style.WHOLE,
    "benefit": style.ROUND_MONEY,
    "count": style.COUNT,
}


def add_checks(
    book: CheckedBook,
    name: str,
    answers: str,
    figures: Mapping[str, Figure],
    formulas: Formulas,
) -> None:
    sheet = book.sheet(name, name, answers, _WIDTHS)
    book.checks(sheet, figures, formulas)


def data_table(
    sheet: Sheet,
    heading: str,
    name: str,
    formats: Mapping[str, str],
    rows: Iterable[Sequence[object]],
) -> Area:
    """Inputs under the given headers. Text that is a number becomes one."""
    sheet.heading(heading)
    columns = [Column(header, format, is_input=True) for header, format in formats.items()]
    area = sheet.table(columns, ([*map(_entry, row)] for row in rows), name)
    sheet.skip()
    return area


def data_columns(name: str, *headers: str) -> list[list[str]]:
    return [[row[header] for header in headers] for row in data_rows(name)]


def _entry(value: object) -> object:
    return number_or_text(value) if type(value) is str else value
