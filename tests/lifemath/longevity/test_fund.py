import math
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import norm

from lifemath import InputError, LifeTable, contract, present_value
from lifemath.longevity import Fund, fund_path, least_buffer, simulate_fund

FUND = Fund(target=0.1, speed=0.2, equity_share=0.2)


def test_the_opening_mortality(expected):
    for population, id in (("male", "FC26"), ("female", "FC29"), ("mixed", "FC32")):
        assert Fund.of(population).q(65, 0) == expected(id)


def test_the_annuity_is_the_core_valuation_on_the_cohort():
    table = LifeTable(FUND.q(np.arange(80, 116), np.arange(7, 43), -3.0), 80)
    value = present_value(contract("annuity", None, 1), math.expm1(0.02), table, 80)
    assert FUND.annuity(80, 7, -3.0) == pytest.approx(value, rel=1e-14)
    assert FUND.annuity(115) == 1


@pytest.mark.parametrize("loading", [None, 1.0, 1.3])
@pytest.mark.parametrize("speed", [0, 0.3, 1])
def test_a_year_that_runs_to_plan_reaches_the_ratio_aimed_for(speed, loading):
    fund = replace(FUND, speed=speed, loading=loading)
    ratio = fund_path(fund, [-2, 0, 0, 0], [1.5, 0, 0, 0]).reserve_ratio[1:, 0]
    assert abs(ratio[0] - 0.1) > 0.01
    np.testing.assert_allclose(ratio[1:], ratio[:-1] - speed * (ratio[:-1] - 0.1), atol=1e-12)


def test_each_run_of_a_simulation_is_the_path_along_its_shocks():
    fund = replace(FUND, mortality_volatility=0.1)
    runs = simulate_fund(fund, 30, 200, seed=4)
    market, mortality = np.random.default_rng(4).standard_normal((2, 30, 200))
    for run in (0, np.abs(mortality.sum(axis=0)).argmax()):
        path = fund_path(fund, market[:, run], mortality[:, run])
        for name, values in vars(path).items():
            np.testing.assert_allclose(getattr(runs, name)[:, run], values[:, 0], 1e-11, 1e-12)


def test_ruin_within_a_year_has_its_closed_form():
    """Without mortality risk, ruin is the return falling below a known threshold."""
    fund = replace(FUND, target=0.03, mortality_volatility=0)
    plan = fund_path(fund, [0], [0])
    premiums = fund.premium_factor * plan.intake[0, 0] * plan.reserve[1, 0]
    threshold = math.log((plan.reserve[1, 0] - premiums) / (plan.assets[1, 0] - premiums))
    found = simulate_fund(fund, 1, 20_000).ruin_probability
    assert found == pytest.approx(norm.cdf(threshold / 0.04), abs=0.009)


def test_a_fund_without_risk_is_never_ruined_and_pays_level_pensions():
    runs = simulate_fund(Fund(mortality_volatility=0), 10, 5)
    assert runs.ruin_probability == 0
    assert runs.adjustment_volatility == pytest.approx(0, abs=1e-12)


def test_speed_trades_ruin_for_restless_pensions():
    slow, fast = (simulate_fund(replace(FUND, speed=s), 15, 1000) for s in (0.1, 0.8))
    assert fast.adjustment_volatility > 3 * slow.adjustment_volatility
    assert fast.ruin_probability < slow.ruin_probability


def test_a_small_fund_has_whole_lives_and_more_ruin():
    fund = Fund(target=0.03, speed=0.3, entrants=10)
    large, small = (simulate_fund(fund, 10, 1000, binomial=b) for b in (False, True))
    assert (small.lives % 1 == 0).all()
    assert small.lives[-1].mean() == pytest.approx(large.lives[-1].mean(), rel=0.01)
    assert small.ruin_probability > large.ruin_probability + 0.05


def test_the_least_buffer_is_just_enough():
    buffer = least_buffer(FUND, 0.05, 10, 1000)
    enough, short = (
        simulate_fund(replace(FUND, target=t), 10, 1000) for t in (buffer, buffer - 2e-5)
    )
    assert short.ruin_probability > 0.05 + 1e-9 > enough.ruin_probability
    assert least_buffer(Fund(mortality_volatility=0), 0.01, 3, 5) == 0


def test_a_collapse_stops_a_path_and_counts_as_ruin_in_a_simulation():
    fund = Fund(equity_share=1, market_volatility=1)
    with pytest.raises(InputError, match="at t = 1 the rule has no solution"):
        fund_path(fund, [-9, 0], [0, 0])
    runs = simulate_fund(fund, 30, 100)
    assert 0 < np.isnan(runs.assets[-1]).mean() <= runs.ruin_probability
    assert math.isfinite(runs.adjustment_volatility)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Fund(speed=20), "speed: 20 is not allowed. Enter 0 to 1"),
        (lambda: Fund(loading=0.1), "loading: 0.1"),
        (lambda: Fund(last_age=65), "last_age: 65"),
        (lambda: Fund.of("male", sped=1), "'sped' is unknown"),
        (lambda: FUND.annuity(65, 2025), "t: 2025"),
        (lambda: FUND.adjustment(0.1, 1, 0.08), "payout: 1"),
        (lambda: FUND.adjustment(-3, 0.1, 0.08), "no solution"),
        (lambda: fund_path(FUND, [0, 0], [0]), "both shocks"),
        (lambda: fund_path(FUND, [-20], [0]), "standard deviations"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call()
