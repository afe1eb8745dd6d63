"""Ranges as people lay them out, and the input that must give an error."""

import pytest
from pytest import approx

import udfs
from udfs import LV_BIO_DURATION, LV_CONTRACT, LV_FWD_DURATION, LV_PREMIUM, LV_PV, LV_RISK, LV_ZZR
from udfs.cells import CellError


def column(*cells):
    return [[cell] for cell in cells]


def turned(grid):
    return [list(row) for row in zip(*grid, strict=True)]


PAY = column(0.0, 100.0, 200.0)
VALUE = 100 / 1.03 + 200 / 1.03**2
TABLE = "DAV2008T_M"
ENDOWMENT = LV_CONTRACT("endowment", 10, 1000)


@pytest.mark.parametrize("turn", [lambda grid: grid, turned])
@pytest.mark.parametrize(
    "payments",
    [
        PAY,
        column(None, "100,00 €", " 200 ", None, ""),
        column("Betrag", 0, 100, 200),
        [[0, 0], [1, 100], [2, 200], [None, None]],
        [[1, 100], [2, 200]],
        [["Erlebensfall", "Jahr"], [100, 1], [200, 2]],
        [[" T ", "Survival benefit", "Beitrag"], [0, 5, 5], [1, 100, None], [2, 200, None]],
    ],
)
def test_payments_in_every_layout(payments, turn):
    assert LV_PV(turn(payments), 0.03) == approx(VALUE)


@pytest.mark.parametrize("turn", [lambda grid: grid, turned])
@pytest.mark.parametrize(
    "rates",
    [
        [["3,00 %"]],
        column(0.03, "3%", None),
        column("Forward rate", 0.03, 0.03),
        [[1, 0.03], [2, 0.03]],
        [["Jahr", "Kassazins"], [1, 0.03], [2, 0.03], [3, None]],
        column("discount", 1 / 1.03, 1 / 1.03**2),
        column("Discount rate", 0.03, 0.03),
    ],
)
def test_rates_in_every_layout(rates, turn):
    assert LV_PV(PAY, turn(rates)) == approx(VALUE)


def test_a_spot_header_changes_the_meaning():
    assert LV_PV(PAY, column("spot", 0.01, 0.03)) == approx(100 / 1.01 + 200 / 1.03**2)
    assert LV_PV(PAY, column(0.01, 0.03)) == approx(100 / 1.01 + 200 / 1.01 / 1.03)


def test_tables_by_age_by_year_and_by_name():
    expected = 90 / 1.03 + 144 / 1.03**2
    assert LV_PV(PAY, 0.03, column(0.1, 0.2)) == approx(expected)
    assert LV_PV(PAY, 0.03, [["Alter", "x"], [39, 0.5], [40, 0.1], [41, 0.2]], 40) == approx(
        expected
    )
    assert LV_PV(PAY, 0.03, " dav2008t_m", "40") == LV_PV(PAY, 0.03, udfs.LV_TABLE(TABLE), 40)


def test_a_death_benefit_in_the_last_row_adds_a_year():
    assert LV_PV(column("death", 100, 100), 0, column(0.1, 0.5)) == approx(55)


def test_years_without_payments_may_be_left_out_under_a_header():
    assert LV_PV([["t", "amount"], [0, 1], [10, 100]], 0.03) == approx(1 + 100 / 1.03**10)


def test_a_range_of_years_returns_a_column():
    found = LV_PV(PAY, 0.03, None, None, [[2, 0, None]])
    assert found == [[200], [approx(VALUE)]]


def test_premium_takes_the_paying_years_from_the_schedule():
    marked = LV_CONTRACT("Kapitallebensversicherung", 10, 1000, 1, 4)
    assert LV_PREMIUM(marked, 0.02, TABLE, 40) == LV_PREMIUM(ENDOWMENT, 0.02, TABLE, 40, 4)


def test_at_a_zero_value_the_risk_block_marks_only_its_ratios():
    priced = LV_CONTRACT("endowment", 10, 1000, LV_PREMIUM(ENDOWMENT, 0.02, TABLE, 40, 10))
    block = dict(LV_RISK(priced, 0.02, 0.01, 0.1, TABLE, 40))
    marked = [label for label, cell in block.items() if isinstance(cell, CellError)]
    assert len(marked) == 7
    assert all(label.endswith(("duration", "convexity", "Cross term")) for label in marked)
    assert block["Change"] == "rates +1 points; q +10%"
    assert block["Error by duration"] == approx(
        block["Estimate by duration"] - block["Exact revaluation"]
    )


@pytest.mark.parametrize(
    ("formula", "cells", "reason"),
    [
        (
            LV_PV,
            (column(1, "abc", 3), 0.03),
            "payments: row 2, column 1 of the range holds the text",
        ),
        (LV_PV, (column("1oo", 100), 0.03), "payments: '1oo' at the top of column 1"),
        (LV_PV, (column(1, "1.000"), 0.03), "may mean 1000 or 1"),
        (LV_PV, (column(1, True), 0.03), "holds TRUE"),
        (LV_PV, (column(1, CellError("#N/A")), 0.03), "payments: row 2, column 1 of the range"),
        (LV_PV, (column(None, None), 0.03), "payments: is an empty range"),
        (LV_PV, ([[2025, 1], [2026, 1], [2027, 1]], 0.03), "calendar year or an age"),
        (LV_PV, ([["t", "amount"], [40, 1], [41, 1]], 0.03), "calendar year or an age"),
        (LV_PV, ([["t", "death"], [1, 1], [2, 1]], 0.03), "Start at t = 0"),
        (LV_PV, ([["t", "amount"], [0, 1], [0, 1]], 0.03), "whole, rising years"),
        (LV_PV, ([[5, 1], [7, 1], [3, 1]], 0.03), "no header row"),
        (LV_PV, ([["Rente", "survival"], [1, 1]], 0.03), "second survival column"),
        (LV_PV, (PAY, None), "rates: is required"),
        (LV_PV, (PAY, "three"), "rates: the cell holds the text 'three'"),
        (LV_PV, (PAY, 0.25), "enter 0.25% or 0.0025"),
        (LV_PV, (PAY, 0.2), "must stay below 20%"),
        (LV_PV, (PAY, column(0.01, 3.25)), "rates: the rate of year 2 is 3.25"),
        (LV_PV, (PAY, column(0.01, None, 0.01)), "rates: there is no number for year 2"),
        (LV_PV, (PAY, column(0.01, None)), "rates: ends at year 1"),
        (LV_PV, (PAY, column("o.01", 0.01, 0.01)), "neither a number nor a known header"),
        (LV_PV, (PAY, [[0, 0.01], [1, 0.01], [2, 0.01]]), "Count from 1"),
        (LV_PV, (PAY, [[2025, 0.01], [2026, 0.01]]), "starts at year 2025"),
        (LV_PV, (PAY, [[1, 0.01], [3, 0.01], [4, 0.01]]), "year 1 is followed by 3"),
        (LV_PV, (PAY, 0.03, "DAV2018"), "table: 'DAV2018' is unknown"),
        (LV_PV, (PAY, 0.03, TABLE), "age: is missing"),
        (LV_PV, (PAY, 0.03, None, 40), "table: is empty"),
        (LV_PV, (PAY, 0.03, TABLE, 40.5), "age: 40.5 is not a whole number"),
        (LV_PV, (PAY, 0.03, TABLE, 122), "age: 122 is past the table"),
        (LV_PV, (PAY, 0.03, "DAV1994T_M", 100), "ends at age 100 with q below 1"),
        (LV_PV, (PAY, 0.03, column(0.1, 0.1), 40), "ambiguous"),
        (LV_PV, (PAY, 0.03, column(0.1, 1.2)), "q of year 2 is 1.2"),
        (LV_PV, (PAY, 0.03, [[40, 0.1], [41, None], [42, 0.1]], 40), "no number for age 41"),
        (LV_PV, (PAY, 0.03, None, None, 3), "t: 3 is after the last payment"),
        (LV_PV, (PAY, 0.03, None, None, -1), "t: -1 is not allowed"),
        (LV_PV, (PAY, 0.03, None, None, 0, 1), "has 6 arguments"),
        (LV_FWD_DURATION, (column(-1, 1.03), 0.03, 1), "the value is zero"),
        (LV_FWD_DURATION, (PAY, 0.03, column(0.01, None)), "rate_shift: ends at year 1"),
        (LV_FWD_DURATION, (PAY, 0.03, column("spot", 0.01, 0.01)), "changes forward rates"),
        (LV_BIO_DURATION, (PAY, 0.03, -20, TABLE, 40), "would make q negative"),
        (LV_BIO_DURATION, (PAY, 0.03, "DAV", TABLE, 40), "table_change: 'DAV' is unknown"),
        (LV_ZZR, (PAY, 0.03, 1.57, TABLE, 40, 0), "reference_rate: the rate is 1.57"),
        (LV_ZZR, (PAY, 0.03, 0.01, TABLE, 40, None), "t: is required"),
        (LV_ZZR, (PAY, 0.03, 0.01, TABLE, 40, 0, "guess"), "method: 'guess' is unknown"),
        (LV_PREMIUM, (ENDOWMENT, 0.02, TABLE, 40), "premium_term: is missing"),
        (LV_PREMIUM, (LV_CONTRACT("term", 9, 1, 1), 0.02, TABLE, 40, 4), "disagrees"),
        (LV_CONTRACT, ("fonds", 10, 1), "product: 'fonds' is unknown"),
        (LV_CONTRACT, ("endowment", None, 1), "term: is empty"),
        (LV_CONTRACT, ("endowment", 10, 1, 1, 11), "premium_term: 11 is not allowed"),
        (LV_CONTRACT, ("term", 10, 1, 1, 5, 2), "deferral: applies to annuities"),
        (udfs.LV_CURVE, (0.02, "spot"), "years: is missing"),
        (udfs.LV_TARIFF, (ENDOWMENT, 0.02, TABLE, 40, 5, 1, [["alfa", 0.02]]), "costs: 'alfa'"),
        (udfs.LV_TARIFF, (ENDOWMENT, 0.02, TABLE, 40, 5, 1, [["alpha", 25]]), "costs: alpha: 25"),
    ],
)
def test_bad_input_is_an_error_with_its_reason(formula, cells, reason):
    error = formula(*cells)
    assert isinstance(error, CellError)
    assert error.reason.startswith(f"{formula.name}: ")
    assert reason in error.reason


def test_an_overflow_is_an_error():
    assert LV_PV(column(1e308, 1e308, 1e308), 0.0).code == "#NUM!"


def test_an_error_passes_through_with_its_first_reason():
    inner = LV_CONTRACT("fonds", 10, 1)
    assert LV_PV(inner, 0.03) == inner
    assert LV_PV(PAY, CellError("#N/A")).code == "#N/A"
    assert LV_PV(PAY, CellError("#SPILL!")).code == "#VALUE!"


@pytest.mark.parametrize("kind", ["forward", "spot", "discount"])
def test_a_spilled_curve_is_the_same_curve(kind):
    curve = column(0.01, 0.04)
    assert LV_PV(PAY, udfs.LV_CURVE(curve, kind)) == approx(LV_PV(PAY, curve))


def test_a_spilled_annuity_keeps_its_guarantee_and_instalments():
    import lifemath

    terms = (20, 1200, 3, 0.01, 5, True, 12)
    expected = lifemath.present_value(lifemath.annuity(*terms), 0.02, TABLE, 70, 4)
    assert LV_PV(udfs.LV_ANNUITY(*terms), 0.02, TABLE, 70, 4) == approx(expected)


def test_exposures_add_up_to_the_durations():
    arguments = (ENDOWMENT, 0.02, 0.01, 0.1, TABLE, 40, 3)
    _, *rows = udfs.LV_EXPOSURES(*arguments)
    block = dict(LV_RISK(*arguments))
    assert [row[:2] for row in rows[:1]] == [[4, 43]]
    assert sum(row[4] for row in rows) == approx(block["Forward-rate duration"])
    assert sum(row[5] for row in rows) == approx(block["Biometric duration"])
