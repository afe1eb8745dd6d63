"""Regression: the close of a synthetic book, Solvency II, and EIOPA's curves."""

from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.close_cases import add_cases
from workbooks.regression.close_figures import add_close
from workbooks.regression.eiopa_curves import add_curves
from workbooks.regression.small_book import add_small_book


def build() -> CheckedBook:
    book = CheckedBook(
        "Books, the year-end close and Solvency II",
        "the curves are EIOPA's, of 31 March 2025 and from its workbook on extrapolation of 19 May "
        "2026. Case B is from lifelib. All other contracts and assumptions are synthetic, and "
        "their expected values are independent recomputations by plain sums.",
    )
    add_close(book)
    for add, name, title, answers in (
        (add_cases, "Cases", "Single contracts", "Lapse, strengthening, shocks and risk margins."),
        (add_curves, "EIOPA", "The risk-free curves", "A sample of the rates that EIOPA gives."),
        (
            add_small_book,
            "Portfolios",
            "A book without a basis",
            "The small book at 2.5%, for a shift of 1%, 10% more mortality and a reference rate "
            "of 1.57%.",
        ),
    ):
        add(book, book.checked_sheet(name, title, answers))
    book.sum_up()
    return book
