"""EIOPA's curves under both rule sets. data/README.md names the sources."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import udfs
from lifemath import InputError
from lifemath.regulation import extrapolated_curve, shocked_curve, smith_wilson_curve
from lifemath.regulation.extrapolation import Extrapolation
from lifemath.regulation.market_rates import MarketRates
from lifemath.regulation.shock_tables import shocked_2027
from lifemath.regulation.smith_wilson import SmithWilson
from lifemath.regulation.solvency import interest_shocks
from tests.reference_data import REGULATION

EXAMPLE = pd.read_csv(REGULATION / "eiopa_example_2027.csv")
MARCH = pd.read_csv(REGULATION / "eiopa_2025-03-31.csv")
SWAPS_2027, SWAPS_2025 = EXAMPLE.iloc[:, :3], MARCH.iloc[:, :2]
BASIS_POINT = 0.0001


def cells(frame):
    return [list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]


def spilled(block):
    assert block[0] == ["year", "spot"]
    return np.array(block[1:])[:, 1]


def to_the_digit(rates):
    return approx(np.asarray(rates), abs=1e-12)


@pytest.mark.parametrize(("suffix", "volatility"), [("", 0.0), ("_va", 0.0034)])
@pytest.mark.parametrize("direction", [None, "up", "down"])
def test_the_900_rates_of_eiopas_example(direction, suffix, volatility):
    block = udfs.LV_EXTRAPOLATED_CURVE(cells(SWAPS_2027), None, 0.033, 0.001, volatility, direction)
    assert spilled(block) == to_the_digit(EXAMPLE[(direction or "basic") + suffix])


def test_the_last_liquid_forward_rates_of_eiopas_example():
    market = MarketRates.of(SWAPS_2027, "swap", 0.001)
    method, spot = Extrapolation.of(0.033, 0.11, 20, market), market.spot()
    curves = (spot, shocked_2027(spot, "up"), shocked_2027(spot, "down"))
    assert [method.last_liquid_forward(curve) for curve in curves] == to_the_digit(
        [0.032248871278, 0.040470233121, 0.010122396036]
    )


def test_a_phased_in_convergence_is_quicker():
    curves = (
        extrapolated_curve(SWAPS_2027, credit_adjustment=0.001, direction=way, convergence=0.2)
        for way in (None, "down")
    )
    assert [curve.spot(60)[-1] for curve in curves] == to_the_digit([0.03268, 0.02285])


def test_the_floor_comes_last():
    flat = SWAPS_2027.dropna(subset="swap_rate").assign(swap_rate=-0.01)
    found = extrapolated_curve(flat, direction="down").spot(60)[[0, 9, 20, 29, 59]]
    assert found == approx([-0.0125, -0.0116762, -0.00893, -0.00391, 0.0118], abs=5e-8)


def test_spot_rates_at_the_liquid_maturities_give_what_their_swaps_give():
    spot = MarketRates.of(SWAPS_2027, "swap", 0.001).spot()
    liquid = SWAPS_2027.dropna(subset="swap_rate").to_numpy(copy=True)
    liquid[:, 1] = spot[liquid[:, 0].astype(int) - 1]
    assert extrapolated_curve(liquid, "spot").spot(150) == to_the_digit(EXAMPLE["basic"])


@pytest.mark.parametrize("direction", ["up", "down"])
@pytest.mark.parametrize(("suffix", "error"), [("", 0.8), ("_va", 5.2)])
def test_a_published_curve_gives_the_shocks_to_20_years_and_estimates_the_rest(
    direction, suffix, error
):
    given, basic = (EXAMPLE[[name]].to_numpy().tolist() for name in ("basic" + suffix, "basic"))
    found = spilled(udfs.LV_SOLVENCY_CURVE(given, direction, basic, 2027.0))
    off = np.abs(found - EXAMPLE[direction + suffix].to_numpy()) / BASIS_POINT
    assert off[:20].max() < 0.21  # the given rates are rounded
    assert off.max() < error


def test_the_estimate_takes_the_published_curve_for_the_market_with_any_settings():
    settings = {"ufr": 0.04, "convergence": 0.4, "first_smoothing_point": 10}
    rates = EXAMPLE["basic"].to_numpy()
    exact = extrapolated_curve(rates, "spot", direction="down", **settings)
    assert interest_shocks(rates, rules=2027, **settings).down.rates == to_the_digit(exact.rates)
    assert exact.rates[-1] == approx(0.04 - 0.0015, abs=15 * BASIS_POINT)


@pytest.mark.parametrize(("column", "volatility"), [("spot", 0.0), ("spot_va", 0.0022)])
def test_the_euro_curves_of_march_2025(column, volatility):
    block = udfs.LV_SMITH_WILSON(cells(SWAPS_2025), "swap", 0.033, 0.001, volatility)
    assert spilled(block) == to_the_digit(MARCH[column])


def test_both_alphas_of_march_2025():
    basic = SmithWilson.converging(MarketRates.of(SWAPS_2025, None, 0.001), 0.033, 60)
    adjusted = MarketRates(np.arange(1, 21), basic.spot()[:20] + 0.0022)
    assert (basic.alpha, SmithWilson.converging(adjusted, 0.033, 60).alpha) == (0.115618, 0.110863)


def test_rounded_spot_rates_and_a_given_alpha_come_near():
    found = smith_wilson_curve(MARCH["spot"][:20], convergence=0.115618).spot(150)
    assert found == approx(MARCH["spot"].to_numpy(), abs=2.1e-5)


@pytest.mark.parametrize("direction", ["up", "down"])
def test_smith_wilson_shocks_the_published_basic_curve(direction):
    adjustments = {"credit_adjustment": 0.001, "volatility_adjustment": 0.0022}
    found = smith_wilson_curve(SWAPS_2025, direction=direction, **adjustments)
    expected = shocked_curve(MARCH["spot_va"], direction, MARCH["spot"])
    assert found.spot(150) == approx(expected.spot(150), abs=5.01e-6)


@pytest.mark.parametrize("build", [smith_wilson_curve, extrapolated_curve])
def test_a_market_at_the_ufr_stays_there(build):
    assert build([[7, 0.033], [20, 0.033]], "swap").spot(150) == to_the_digit([0.033] * 150)


def test_headers_give_the_kind_and_the_units():
    in_per_cent = (SWAPS_2027 * [1, 100, 100]).set_axis(
        ["Jahr", "Swapsatz in %", "Gewicht in %"], axis=1
    )
    found = extrapolated_curve(in_per_cent, credit_adjustment=0.001)
    assert found.spot(150) == to_the_digit(EXAMPLE["basic"])


def test_an_earlier_convergence_point_is_met():
    market = MarketRates.of(SWAPS_2025, None, 0.001)
    forward = np.diff(
        np.arange(1, 151) * np.log1p(SmithWilson.converging(market, 0.033, 35).spot())
    )
    gaps = np.abs(forward - np.log(1.033))
    assert gaps[33] > BASIS_POINT > gaps[34]  # the years before and after t = 35


@pytest.mark.parametrize("build", [smith_wilson_curve, extrapolated_curve])
@pytest.mark.parametrize(
    ("rates", "options", "message"),
    [
        ([[20, 0.02]], {"kind": None}, "kind: is missing"),
        ({"year": [20], "spot": [0.02]}, {}, "kind: is swap, but the rates are headed spot"),
        ({"year": [20], "forward": [0.02]}, {}, "market_rates: is headed 'forward'"),
        ({"year": [20], "continuous rate": [0.02]}, {}, "is headed 'continuous rate'"),
        ({"months": [24], "swap": [0.02]}, {}, "is headed 'months'"),
        ([[20, 0.02], [10, 0.02]], {}, "year 20 is followed by 10"),
        ([[0.5, 0.02], [20, 0.02]], {}, "the years start with 0.5"),
        ([[20, None]], {}, "rates is empty"),
        ([[20, 2.5]], {}, "the rate of year 20 is 2.5"),
        ([[19, 0.01], [20, 0.19]], {}, "no curve prices the swap of year 20|negative discount"),
        ([[20, 0.02]], {"ufr": 3.3}, "ufr: the rate is 3.3"),
        ([[20, 0.02]], {"credit_adjustment": 0.1}, "0.1 means 1,000 basis points"),
        ([[20, 0.02]], {"volatility_adjustment": 22}, "volatility_adjustment: 22 means"),
        ([[20, 0.02]], {"convergence": 11}, "convergence: 11 is not allowed"),
        ([[20, 0.02]], {"direction": "flat"}, "direction: 'flat' is unknown"),
    ],
)
def test_unfit_market_rates_are_refused(build, rates, options, message):
    with pytest.raises(InputError, match=message):
        build(rates, **{"kind": "swap"} | options)


@pytest.mark.parametrize(
    ("build", "rates", "message"),
    [
        (extrapolated_curve, [[15, 0.02], [25, 0.02]], "no rate for year 20"),
        (extrapolated_curve, [[15, 0.02, 0.5], [20, 0.02, 0.5]], "year 15 has the weight 0.5"),
        (extrapolated_curve, [[20, 0.02, 33], [30, 0.02, 67]], "add up to 100"),
        (extrapolated_curve, [[20, 0.02, 0.5], [30, None, 0.5]], "30 has a weight but no rate"),
        (smith_wilson_curve, [[20, 0.02, 1]], "has 3 columns"),
    ],
)
def test_unfit_weights_are_refused(build, rates, message):
    with pytest.raises(InputError, match=message):
        build(rates, "swap")
