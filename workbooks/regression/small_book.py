"""The formulas for a book without a basis, on three synthetic policies."""

from collections.abc import Iterator

from workbooks.layout import Sheet, picked
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.data_sheets import input_sheet
from workbooks.regression.figures import extension_figures

_POLICIES = (
    ("id", "product", "table", "entry_age", "term", "elapsed", "benefit", "rate", "count"),
    ("A", "endowment", "DAV2008T_M", 35, 40, 12, 100_000, 0.0325, 2),
    ("B", "annuity", "DAV2004R_F", 65, 35, 10, 12_000, 0.0225, 1),
    ("C", "term", "DAV2008T_F", 40, 25, 5, 200_000, 0.0125, 3),
)


def add_small_book(book: CheckedBook, sheet: Sheet) -> None:
    """The figures go on `sheet`, and the policies on a sheet of their own."""
    input_sheet(book, "Small book", "Three synthetic model points with net premiums.", _POLICIES)
    numbered = [(f"YB{number:02}", formula) for number, formula in enumerate(_formulas(), 1)]
    book.checks(sheet, extension_figures("close/checks.csv", 1e-8, "match"), numbered)


def _formulas() -> Iterator[str]:
    total = 'LV_PORTFOLIO(small_book,2.5%,1%,10%,1.57%,"total")'
    yield from (picked("total", total, column) for column in (3, 4, 5, 6, 7, 8, 11, 12))
    yield picked("C", "LV_PORTFOLIO(small_book)", 3)
    exposures = "LV_PORTFOLIO_EXPOSURES(small_book,2.5%,1%,10%)"
    yield from (f"VLOOKUP(3,{exposures},{column},FALSE)" for column in (2, 3))
    generations = "LV_ZZR_GENERATIONS(small_book,1.57%,1%)"
    yield from (picked("total", generations, column) for column in (3, 4, 7, 9))
    yield "VLOOKUP(2,LV_ZZR_RUN_OFF(small_book,{0.0157;0.0157;0.0168}),3,FALSE)"
    labels = ("Mortality", "Longevity", "Catastrophe", "Interest up", "Interest down", "Life SCR")
    yield from (picked(label, "LV_SOLVENCY(small_book,2.5%)") for label in labels)
    for way in ("up", "down"):
        yield f'VLOOKUP(30,LV_SOLVENCY_CURVE(4.5%,"{way}"),2,FALSE)'
