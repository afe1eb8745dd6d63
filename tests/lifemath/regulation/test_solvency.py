from datetime import date, datetime

import numpy as np
import openpyxl
import pytest

import udfs
from lifemath import InputError
from lifemath.regulation import life_scr, risk_margin, rules_in_force, shocked_curve
from lifemath.regulation.solvency import LIFE_SHOCKS, interest_shocks, life_scr_path


def shocked(rate, direction, basic=None):
    return shocked_curve(rate, direction, basic).spot(150)


def test_the_euro_ten_year_rate_moves_as_eiopa_publishes():
    """EIOPA, risk-free term structures of 31 March 2025."""
    moved = [shocked(0.02572, direction)[9] for direction in ("up", "down")]
    assert moved == pytest.approx([0.03652, 0.01775], abs=5e-6)


def test_rates_rise_by_a_point_at_least_and_negative_ones_do_not_fall():
    assert shocked(-0.005, "up") == pytest.approx(0.005)
    assert shocked(-0.005, "down") == pytest.approx(-0.005)


def test_a_negative_rate_rises_by_a_share_of_its_absolute_value():
    assert shocked(-0.02, "up")[0] == pytest.approx(-0.02 + 0.7 * 0.02)


def test_factors_are_linear_from_20_to_90_years_and_then_level():
    assert shocked(0.1, "up")[[0, 19, 54, 89, 149]] == pytest.approx(
        [0.17, 0.126, 0.123, 0.12, 0.12]
    )


def test_the_volatility_adjustment_is_not_shocked():
    assert shocked(0.032, "down", 0.03) == pytest.approx(shocked(0.03, "down") + 0.002)


def test_all_of_eiopas_shocked_curves_are_met(outside):
    path = outside / "EIOPA_RFR_20250331_Term_Structures.xlsx"
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    sheets = {
        name.lower(): np.array(list(book[name].iter_rows(11, 160, 3, 43, values_only=True))).T
        for name in book.sheetnames
        if "spot" in name.lower()
    }
    book.close()
    for kind in ("no_va", "with_va"):
        for direction in ("up", "down"):
            published = sheets[f"spot_{kind}_shock_{direction}"]
            curves = zip(sheets[f"rfr_spot_{kind}"], sheets["rfr_spot_no_va"], strict=True)
            found = [shocked(spot, direction, basic) for spot, basic in curves]
            assert published.shape == (41, 150)
            assert np.abs(found - published).max() <= 5e-6 + 1e-12


def test_sub_modules_are_correlated():
    assert life_scr(mortality=3, longevity=4) == pytest.approx((9 + 16 - 2 * 0.25 * 12) ** 0.5)
    assert life_scr(expense=3, lapse=4) == pytest.approx((9 + 16 + 2 * 0.5 * 12) ** 0.5)
    assert life_scr(longevity=3, catastrophe=4) == pytest.approx(5)


def test_the_risk_margin_discounts_each_cost_from_the_end_of_its_year():
    assert risk_margin([100, 50], [0.02, 0.03]) == pytest.approx(6 / 1.02 + 3 / 1.03**2)


def test_each_year_is_aggregated_with_its_own_worst_lapse():
    losses = dict(zip(LIFE_SHOCKS, np.random.default_rng(1).uniform(0, 9, (7, 12)), strict=True))
    expected = [
        life_scr(mortality, longevity, 0, expense, 0, max(lapses), catastrophe)
        for mortality, longevity, expense, *lapses, catastrophe in zip(
            *losses.values(), strict=True
        )
    ]
    assert life_scr_path(losses) == pytest.approx(expected)
    assert life_scr_path({"lapse_up": [3, 1], "lapse_mass": [2, 4]}).tolist() == [3, 4]


def test_the_seven_shocks_of_an_endowment_give_its_scr():
    losses = (127.385443, 0, 241.678046, 129.589685, 128.119584, 847.428881, 73.008717)
    assert life_scr_path(dict(zip(LIFE_SHOCKS, losses, strict=True))) == pytest.approx(
        [1030.876652]
    )


@pytest.mark.parametrize(
    ("rules", "level", "proportional"),
    [(2026, 134.378733, 82.500686), (2027, 70.169479, 47.542061)],
)
def test_the_risk_margin_of_a_level_scr_and_of_one_that_follows_an_annuity(
    rules, level, proportional
):
    best_estimates = (1 - 1.02 ** -np.arange(30, 0, -1)) / 0.02
    path = 100 * best_estimates / best_estimates[0]
    assert risk_margin([100] * 30, 0.02, rules=rules) == pytest.approx(level, abs=5e-7)
    found = udfs.LV_SOLVENCY_RISK_MARGIN([path.tolist()], 0.02, float(rules))
    assert found == pytest.approx(proportional, abs=5e-7)


def test_the_rules_change_on_30_january_2027():
    days = (date(2026, 12, 31), datetime(2027, 1, 29, 23, 59), date(2027, 1, 30))
    assert [rules_in_force(day) for day in days] == [2026, 2026, 2027]


def test_only_the_extrapolated_shocks_of_2027_are_an_estimate():
    assert not interest_shocks(0.02).is_estimate
    assert not interest_shocks([0.02] * 20, rules=2027).is_estimate
    assert interest_shocks([0.02] * 21, rules=2027).is_estimate
    assert interest_shocks(0.02, rules=2027, first_smoothing_point=30).estimated_after == 30


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: life_scr(lapse=-1), "lapse: -1 is negative"),
        (lambda: risk_margin([1, -1], 0.02), "scr: -1 is negative"),
        (lambda: risk_margin([1, 1], [0.02]), "spot_rates: ends at year 1"),
        (lambda: shocked_curve([0.02, 0.02], "up", [0.02]), "basic_rates: ends at year 1"),
        (lambda: shocked_curve(0.02, "up", rules=2025), "rules: 2025 is no rule set"),
        (lambda: life_scr_path({"lapse": [1]}), "'lapse' is unknown"),
        (lambda: life_scr_path({"expense": [1, -1]}), "expense: -1 is negative"),
        (lambda: life_scr_path({"expense": [1, 1], "mortality": [1]}), "mortality: has 1 years"),
        (lambda: shocked_curve(0.02, "sideways"), "direction"),
    ],
)
def test_unfit_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
