import pytest

from tests.workbooks.regression import textbook_sums
from workbooks import templates
from workbooks.layout import Column, Live, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import Figure, extension_figures, published_figures


def small_book() -> CheckedBook:
    book = CheckedBook("Small", "None.")
    sheet = book.checked_sheet("Sheet one", "Small", "")
    sheet.result("Given", Live("=1+1"), style.MONEY, "given")
    curve = sheet.spill("=LV_CURVE({0.01;0.02})", [Column("year"), Column("rate")], 2)
    formulas = {
        "direct": "LV_PV({1;1},0)",
        "by name": "valued",
        "by spill": curve.cell(1, 0),
        "again": "LV_PV({1;1},0)",
        "sum": "SUM(given,0)",
    }
    figures = {id: Figure(id, "", id, "2", 2.0, 1e-9, "match", "") for id in formulas}
    book.checks(sheet, figures, formulas.items())
    later = book.sheet("Later", "Later", "", (10, 10))
    later.result("Valued", Live("=LV_PV({1;1},0)"), style.MONEY, "valued")
    book.sum_up()
    return book


def test_a_figure_counts_if_a_formula_of_ours_is_behind_it_and_once():
    book = small_book()
    assert [o.kind for o in book.outcomes()] == [*["formula"] * 3, "repeat", "arithmetic"]
    assert book.formulas_called == {"LV_PV", "LV_CURVE"}


def test_check_counts_the_others_apart(xladdin, monkeypatch):
    monkeypatch.setattr(templates, "checked_books", lambda: [small_book()])
    total, _, _, arithmetic, repeats = xladdin("check").stdout.splitlines()[1:]
    assert total.startswith("    3 of    3 pass  In all, through 2 of")
    assert arithmetic.startswith("    1 of    1 pass  Arithmetic")
    assert repeats.startswith("    1 of    1 pass  Repeats")


@pytest.mark.parametrize(("value", "passes"), [(0, False), (5.6e-5, False), (5.5e-5, True)])
def test_a_print_of_one_digit_does_not_widen_the_tolerance(value, passes):
    book = CheckedBook("Small", "None.")
    sheet = book.checked_sheet("One", "Small", "")
    book.checks(sheet, published_figures("radermacher"), [("R182", f"LV_PV({value:f},0)")])
    book.sum_up()
    assert [outcome.ok for outcome in book.outcomes()] == [passes]


def test_the_textbook_figures_are_the_plain_sums():
    stored = {id: f.expected for id, f in extension_figures("textbook/checks.csv").items()}
    assert stored == pytest.approx(textbook_sums.figures(), rel=1e-10)
