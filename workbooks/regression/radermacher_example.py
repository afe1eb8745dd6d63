"""A sheet for one table or example of the dissertation."""

from collections.abc import Callable

from workbooks.layout import Sheet, picked, style, validation
from workbooks.layout.validation import Valid
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import published_figures

_RISK_ROWS = {
    "V": "Value",
    "X": "Cross term",
    "first": "Estimate by duration",
    "second": "Estimate with convexity",
    "second_cross": "Estimate with cross term",
    "exact": "Exact revaluation",
    "DF": "Forward-rate duration",
    "CF": "Forward-rate convexity",
    "aD": "Inflation duration",
    "aC": "Inflation convexity",
    "DK": "Combined duration",
    "CK": "Combined convexity",
}
_KEY = (
    "V is the value, DF and CF the forward-rate duration and convexity, aD and aC the biometric "
    "ones, DK and CK their sums and X the cross term; first, second and exact are the changed "
    "value by duration, with convexity and by revaluation."
)


def from_block(key: str, block: str) -> str:
    """The row of a labelled block that the dissertation's symbol stands for."""
    return picked(_RISK_ROWS[key], block)


def measure(
    key: str, payments: str, rates: str, shift: str = "0", change: str = "0", life: str = ""
) -> str:
    """The core formula for a symbol. `life` is "table,age" or "table,age,t"."""
    tail = f",{life})" if life else ")"
    for keys, name, changes in (
        (("DF", "CF"), "FWD", shift),
        (("aD", "aC"), "BIO", change),
        (("DK", "CK"), "COMBINED", f"{shift},{change}"),
    ):
        if key in keys:
            order = "DURATION" if key == keys[0] else "CONVEXITY"
            return f"LV_{name}_{order}({payments},{rates},{changes}{tail}"
    if key == "V":
        return f"LV_PV({payments},{rates}{tail}"
    return from_block(key, f"LV_RISK({payments},{rates},{shift},{change}{tail}")


class Example:
    """Its inputs get names that end in the example's number, such as age_5_9."""

    def __init__(self, book: CheckedBook, source: str, title: str, answers: str) -> None:
        self.book, self.source = book, source
        name = source if source[0].isalpha() else f"Section {source}"
        self.sheet: Sheet = book.checked_sheet(name, f"{name}: {title}", f"{answers} {_KEY}")
        self.sheet.heading("Inputs")

    def name(self, stem: str) -> str:
        return f"{stem}_{self.source.split()[-1].replace('.', '_')}"

    def input(self, label: str, value: object, stem: str, shown: str, valid: Valid) -> str:
        self.sheet.input(label, value, shown, self.name(stem), valid)
        return self.name(stem)

    def years(self, label: str, value: int, stem: str) -> str:
        return self.input(label, value, stem, style.WHOLE, validation.TIME)

    def amount(self, label: str, value: float, stem: str) -> str:
        return self.input(label, value, stem, style.MONEY, validation.AMOUNT)

    def rate(self, label: str, value: float, stem: str) -> str:
        return self.input(label, value, stem, style.PERCENT, validation.RATE)

    def check(self, formula_for: Callable[[str], str]) -> None:
        """`formula_for` gives the formula, without its equals sign, for a figure's quantity."""
        figures = published_figures("radermacher")
        own = (figure for figure in figures.values() if figure.source == self.source)
        self.sheet.skip()
        self.book.checks(self.sheet, figures, ((f.id, formula_for(f.quantity)) for f in own))
