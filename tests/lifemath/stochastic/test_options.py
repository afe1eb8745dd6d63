import math

import numpy as np
import pytest
from scipy.stats import binom, lognorm, norm

import lifemath
from lifemath import InputError, LifeTable, contract
from lifemath.stochastic import (
    Cohort,
    Grid,
    bdt_tree,
    black,
    black_caplets,
    cox_ross_rubinstein,
    libor_caplets,
    participation,
    scor_caplets,
    tree_caplets,
)
from tests.lifemath.stochastic.paths import deaths, from_one, paths, short_rates

SPOT = np.linspace(0.01, 0.03, 10)
TREE, COHORT = bdt_tree(SPOT, 0.4), Cohort(0.008, 0.09, 0.3, 0.4)
TABLE = LifeTable.built_in("DAV2008T_M")


@pytest.mark.parametrize(
    ("payments", "t"),
    [
        (contract("endowment", 10, 100_000, 9000), 0),
        (contract("term", 5, 100_000, 1200), 0),
        (contract("annuity", 12, 1000, 2000, deferral=4), 3),
    ],
)
def test_participation_equals_enumeration_of_all_joint_paths(payments, t):
    found = participation(payments, 0.02, TREE, 0.9, COHORT.tree(10), TABLE, 60, t)
    years = len(found.year)
    now, later = slice(t, t + years), slice(t + 1, t + years + 1)
    reserves = lifemath.present_value(payments, 0.02, TABLE, 60, range(payments.term + 1))
    rate_chances, rate_ups = zip(*paths(years), strict=True)
    r = np.array([short_rates(TREE, ups) for ups in rate_ups])
    invested = (reserves + payments.premium - payments.survival)[now]
    bonus = guarantee = 0
    for chance, ups in paths(years, COHORT.reversion):
        q = deaths(COHORT, ups)
        surplus = invested * (1 + r) - q * payments.death[now] - (1 - q) * reserves[later]
        valued = chance * from_one(1 - q)[:-1] * np.cumprod(1 / (1 + r), axis=1) * surplus
        bonus += 0.9 * np.array(rate_chances) @ np.maximum(valued, 0)
        guarantee += np.array(rate_chances) @ np.maximum(-valued, 0)
    np.testing.assert_allclose(found.bonus_by_year, bonus, rtol=1e-9)
    np.testing.assert_allclose(found.guarantee_by_year, guarantee, rtol=1e-9)
    assert found.bonus / 0.9 - found.guarantee == pytest.approx(found.reserve - found.best_estimate)


@pytest.mark.parametrize(
    ("payments", "t", "vested_from"),
    [
        (contract("term_fix", 7, 100_000, 13_500), 0, 0),
        (contract("term_fix", 9, 100_000, 20_000, 4), 2, 0),
        (lifemath.annuity(8, 1000, deferral=2, guarantee=4), 0, 2),
        (lifemath.annuity(8, 1000, deferral=2, guarantee=4), 3, 2),
    ],
)
def test_payments_that_outlast_the_life_equal_enumeration(payments, t, vested_from):
    """Each path follows the living and the dead apart: assets at the year's end less reserves."""
    found = participation(payments, 0.02, TREE, 0.9, COHORT.tree(10), TABLE, 60, t)
    years, assured = len(found.year), payments.certain + payments.guaranteed
    living = lifemath.present_value(payments, 0.02, TABLE, 60, range(payments.term + 1))
    paid_up = lifemath.present_value(assured, 0.02, t=range(payments.term + 1))
    due = payments.survival + assured - payments.premium
    rate_chances, rate_ups = zip(*paths(years), strict=True)
    r = np.array([short_rates(TREE, ups) for ups in rate_ups])
    prices = np.array(rate_chances)[:, None] * np.cumprod(1 / (1 + r), axis=1)
    bonus, guarantee = np.zeros((2, years))
    for chance, ups in paths(years, COHORT.reversion):
        alive, dead = chance, 0.0
        for j, q in enumerate(deaths(COHORT, ups)):
            k, growth = t + j, 1 + r[:, j]
            vests = q * (k >= vested_from)
            owed = vests * paid_up[k + 1] + (1 - q) * living[k + 1]
            for surplus in (
                alive * ((living[k] - due[k]) * growth - owed),
                dead * ((paid_up[k] - assured[k]) * growth - paid_up[k + 1]),
            ):
                bonus[j] += 0.9 * prices[:, j] @ np.maximum(surplus, 0)
                guarantee[j] += prices[:, j] @ np.maximum(-surplus, 0)
            alive, dead = alive * (1 - q), dead + alive * vests
    np.testing.assert_allclose(found.bonus_by_year, bonus, rtol=1e-9, atol=1e-8)
    np.testing.assert_allclose(found.guarantee_by_year, guarantee, rtol=1e-9, atol=1e-8)
    assert found.reserve == pytest.approx(living[t])
    assert found.bonus / 0.9 - found.guarantee == pytest.approx(found.reserve - found.best_estimate)


def test_participation_no_longer_counts_the_payment_for_the_year_before():
    terms = (0.02, TREE, 0.9, COHORT.tree(10), TABLE, 60, 3)
    found = participation(lifemath.annuity(8, 1000, arrears=True), *terms)
    still_due = participation(1000.0 * (np.arange(9) > 3), *terms)
    assert found[:2] == pytest.approx(still_due[:2])
    assert (found.bonus, found.guarantee) == pytest.approx((still_due.bonus, still_due.guarantee))


@pytest.mark.parametrize(
    ("payments", "share", "t", "message"),
    [
        (contract("endowment", 5, 1), 90, 0, "share: 90 is outside"),
        (contract("endowment", 5, 1), 1, 5, "no year of the contract is left"),
        (contract("endowment", 11, 1), 1, 0, "rate_tree: ends at year 10"),
        (contract("endowment", 9, 1), 1, 0, "mortality_tree: ends at year 8"),
    ],
)
def test_participation_refuses(payments, share, t, message):
    with pytest.raises(InputError, match=message):
        participation(payments, 0.02, TREE, share, COHORT.tree(8), TABLE, 60, t)


def test_the_share_price_earns_the_riskfree_force_on_a_binomial_law():
    tree = cox_ross_rubinstein(8, 0.3, 0.04, start=50, step_length=0.25)
    rise = math.exp(0.15)
    up = (math.exp(0.01) - 1 / rise) / (rise - 1 / rise)
    np.testing.assert_allclose(tree.value[2, :4], [50 / rise**2, 50, 50 * rise**2, np.nan])
    np.testing.assert_allclose(tree.probability[8], binom.pmf(range(9), 8, up))
    means = np.nansum(tree.value * tree.probability, axis=1)
    np.testing.assert_allclose(means, 50 * np.exp(0.01 * np.arange(9)))


@pytest.mark.parametrize("force", [-0.005, 0, 0.05])
def test_a_put_on_the_share_tends_to_black_scholes(force):
    d1 = (force + 0.2**2 / 2) * 2 / (0.2 * math.sqrt(2))
    discount = math.exp(-2 * force)
    exact = discount * norm.cdf(0.2 * math.sqrt(2) - d1) - norm.cdf(-d1)

    def error(steps):
        tree = cox_ross_rubinstein(steps, 0.2, force, step_length=2 / steps)
        return discount * tree.probability[-1] @ np.maximum(1 - tree.value[-1], 0) - exact

    assert abs(error(100)) < 3e-4
    assert error(50) / error(100) == pytest.approx(2, rel=0.01)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((5, 0.01, 0.02), "step_length: .* Enter less than 0.25"),
        ((5, 20, 0.02), "volatility: .* enter 20%"),
        ((5, 0, 0.02), "volatility: .* above 0"),
        ((5, 0.2, 2), "riskfree_force"),
        ((2.5, 0.2, 0.02), "steps"),
    ],
)
def test_the_share_price_lattice_refuses(arguments, message):
    with pytest.raises(InputError, match=message):
        cox_ross_rubinstein(*arguments)


def test_tree_caplets_equal_enumeration():
    on_rates = sum(
        chance * np.cumprod(1 / (1 + r)) * np.maximum(r - 0.03, 0)
        for chance, ups in paths(10)
        for r in [short_rates(TREE, ups)]
    )
    on_survival = sum(
        chance * np.cumprod(p) * np.maximum(p - 0.985, 0)
        for chance, ups in paths(10, COHORT.reversion)
        for p in [1 - deaths(COHORT, ups)]
    )
    np.testing.assert_allclose(tree_caplets(TREE, 0.03).caplet, on_rates, rtol=1e-12)
    np.testing.assert_allclose(tree_caplets(COHORT.tree(10), 0.985).caplet, on_survival, rtol=1e-11)
    np.testing.assert_allclose(
        tree_caplets(TREE, 0).forward, black_caplets(SPOT, 0.4, 0.01).forward
    )


@pytest.mark.parametrize("strike", [0.01, 0.03, 0.08])
def test_black_equals_the_integral(strike):
    spread = 0.4 * math.sqrt(3)
    rate = lognorm(spread, scale=0.03 * math.exp(-(spread**2) / 2))
    expected = rate.expect(lambda x: x - strike, lb=strike)
    assert black(0.03, strike, 0.4, 3) == pytest.approx(expected, rel=1e-7)
    assert black(0.03, strike, 0.4, 0) == max(0.03 - strike, 0)


GRIDS = [Grid(61, 0.8), Grid(481, 0.1), Grid(4801, 0.01)]


def assert_converges(prices, expected):
    errors = [np.abs(found - expected).max() for found in prices]
    assert errors[0] > 10 * errors[1] > 100 * errors[2]
    assert errors[2] < 1e-7


@pytest.mark.parametrize("expiry", ["fixing", "payment"])
def test_the_libor_grid_converges_to_black(expiry):
    market = (SPOT, np.linspace(0.2, 0.4, 10), 0.03, None, expiry)
    prices = [libor_caplets(*market, grid=grid).caplet for grid in GRIDS]
    assert_converges(prices, black_caplets(*market).caplet)


def test_the_scor_grid_converges_to_black():
    """Volatilities of 30% and 40% add up to 50%."""
    forward = 1.02 / (1 - TABLE.q[70:76]) - 1
    discount = 1.02 ** -np.arange(1, 7) * np.cumprod(1 - TABLE.q[70:76])
    expected = discount * [black(rate, 0.06, 0.5, t) for t, rate in enumerate(forward)]
    prices = [scor_caplets(0.02, 0.3, 0.06, TABLE, 70, 6, "fixing", 0.4, g).caplet for g in GRIDS]
    assert_converges(prices, expected)


def test_the_default_grid_covers_a_long_cap():
    market = (0.03, 0.3, 0.03, 30)
    np.testing.assert_allclose(libor_caplets(*market).cap, black_caplets(*market).cap, rtol=2e-4)


@pytest.mark.parametrize(
    ("price", "message"),
    [
        (lambda: libor_caplets(SPOT, 0.3, 0.02, grid=Grid(5, 0.5)), "grid: misses .* at t = 1"),
        (lambda: libor_caplets(SPOT, 0.3, 0.02, drift="frozen", grid=Grid(9, 3)), "grid: misses"),
        (lambda: libor_caplets(SPOT, 0.3, 0.02, drift="spot"), "drift"),
        (lambda: black_caplets([0.02, 0.005], 0.3, 0.02), "forward rate of year 2"),
        (lambda: black_caplets(SPOT, 0.3, 0), "strike"),
        (lambda: tree_caplets(TREE, 2), "strike.*per cent"),
        (lambda: tree_caplets(COHORT.tree(3), 95), "strike: 95 is no probability"),
        (lambda: scor_caplets(0.02, 0.3, 0.02, [0.5, 1.0], years=2), "nobody survives year 2"),
    ],
)
def test_caplets_refuse(price, message):
    with pytest.raises(InputError, match=message):
        price()
