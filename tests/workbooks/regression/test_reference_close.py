"""The regression workbook of books and Solvency II can fail, and rests on plain sums."""

import pytest

from tests.workbook_files import built, named, opened, recalculated
from tests.workbooks.regression import book_sums
from workbooks.regression.figures import extension_figures


def test_the_stored_figures_are_the_plain_sums():
    stored, sums = extension_figures("close/checks.csv"), book_sums.figures()
    assert {id: f.quantity for id, f in stored.items()} == {id: x[0] for id, x in sums.items()}
    for id, (_, value) in sums.items():
        assert stored[id].expected == pytest.approx(value, rel=2e-9), id


def test_every_figure_passes_through_a_formula_and_all_those_for_books_are_reached():
    book = built("reference-close")
    assert {(outcome.ok, outcome.kind) for outcome in book.outcomes()} == {(True, "formula")}
    assert book.formulas_called >= {
        *("LV_CLOSE", "LV_CASHFLOWS", "LV_LIFE_CAPITAL", "LV_DURATION_GAP"),
        *("LV_PORTFOLIO", "LV_PORTFOLIO_EXPOSURES", "LV_ZZR_GENERATIONS", "LV_ZZR_RUN_OFF"),
        *("LV_SOLVENCY", "LV_SOLVENCY_CURVE", "LV_SOLVENCY_LIFE_SCR", "LV_SOLVENCY_RISK_MARGIN"),
        *("LV_SMITH_WILSON", "LV_EXTRAPOLATED_CURVE"),
    }


def test_small_changes_of_the_inputs_turn_every_sheet_red():
    workbook = opened("reference-close")
    for name, row, column in (
        ("lapse", -1, 2),
        ("tariffs", 1, 2),
        ("a_q", 0, 0),
        ("swaps_2025", 1, 1),
        ("small_book", 1, 7),
    ):
        named(workbook, name)[row][column].value += 0.0001
    values, problems = recalculated(workbook)
    failed = {o.id[:2] for o in built("reference-close").outcomes(values) if not o.ok}
    assert (problems, failed) == ([], {"YR", "YP", "YF", "YS", "YG", "YC", "YE", "YB"})
    assert named(values, "verdict").value == "FAIL"
