import numpy as np
import openpyxl
import pytest

from lifemath import InputError
from lifemath.regulation import life_scr, risk_margin, shocked_curve


def shocked(rate, direction, basic=None):
    return shocked_curve(rate, direction, basic).spot(150)


def test_the_euro_ten_year_rate_moves_as_eiopa_publishes():
    """EIOPA, risk-free term structures of 31 March 2025."""
    moved = [shocked(0.02572, direction)[9] for direction in ("up", "down")]
    assert moved == pytest.approx([0.03652, 0.01775], abs=5e-6)


def test_rates_rise_by_a_point_at_least_and_negative_ones_do_not_fall():
    assert shocked(-0.005, "up") == pytest.approx(0.005)
    assert shocked(-0.005, "down") == pytest.approx(-0.005)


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


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: life_scr(lapse=-1), "lapse: -1 is negative"),
        (lambda: risk_margin([1, -1], 0.02), "scr: -1 is negative"),
        (lambda: risk_margin([1, 1], [0.02]), "spot_rates: ends at year 1"),
        (lambda: shocked_curve([0.02, 0.02], "up", [0.02]), "basic_rates: ends at year 1"),
        (lambda: shocked_curve(0.02, "sideways"), "direction"),
    ],
)
def test_unfit_input_is_refused(call, message):
    with pytest.raises(InputError, match=message):
        call()
