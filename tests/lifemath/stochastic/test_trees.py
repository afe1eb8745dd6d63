import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifemath import Curve, InputError
from lifemath.stochastic import (
    Cohort,
    MortalityTree,
    RateTree,
    bdt_tree,
    ornstein_uhlenbeck,
    strip_volatilities,
)
from tests.lifemath.stochastic.paths import deaths, from_one, moments, paths, short_rates


@pytest.mark.parametrize("years", range(1, 11))
def test_discount_moments_equal_enumeration(years):
    tree = bdt_tree(np.linspace(0.01, 0.04, 10), np.linspace(0.5, 0.2, 9), years)
    chances, ups = zip(*paths(years), strict=True)
    mean, covariance = moments(chances, [from_one(1 / (1 + short_rates(tree, u))) for u in ups])
    np.testing.assert_allclose(tree.mean, mean, rtol=1e-13)
    np.testing.assert_allclose(tree.covariance, covariance, rtol=1e-11, atol=1e-17)


@pytest.mark.parametrize("reversion", [0, 0.3, 0.5, 0.9, 1.5])
@pytest.mark.parametrize("years", [1, 2, 3, 6, 10])
def test_survival_moments_equal_enumeration(years, reversion):
    cohort = Cohort(0.0004, 0.04, 0.1, reversion)
    chances, ups = zip(*paths(years, reversion), strict=True)
    mean, covariance = moments(chances, [from_one(1 - deaths(cohort, u)) for u in ups])
    tree = cohort.tree(years)
    np.testing.assert_allclose(tree.mean, mean, rtol=1e-13)
    np.testing.assert_allclose(tree.covariance, covariance, rtol=1e-10, atol=1e-19)
    assert not tree.covariance[:2].any()  # the first year is certain, without rounding noise


@given(st.lists(st.floats(1e-6, 0.19), min_size=1, max_size=60), st.floats(0, 1))
def test_the_tree_reprices_the_curve(forwards, volatility):
    curve = Curve.from_forward(forwards)
    tree = bdt_tree(curve, volatility)
    np.testing.assert_allclose(tree.mean, curve.discount(len(forwards)), rtol=1e-11)
    np.testing.assert_allclose(np.diff(np.log(tree.rates[-1])), 2 * volatility, atol=1e-12)


def test_volatilities_are_interpolated_between_their_years():
    quoted = bdt_tree(0.03, [[1, 0.1], [3, 0.3]], 4)
    np.testing.assert_allclose(quoted.rates, bdt_tree(0.03, [0.1, 0.2, 0.3], 4).rates)


def test_a_frame_is_read_by_its_rows():
    tree = bdt_tree(0.03, 0.2, 4)
    np.testing.assert_array_equal(RateTree(pd.DataFrame(tree.rates)).rates, tree.rates)


def test_ornstein_uhlenbeck_converges_to_its_law():
    reversion, volatility, start, level, t = 0.5, 0.3, 1.0, 0.4, 2
    mean = level + (start - level) * math.exp(-reversion * t)
    variance = volatility**2 * -math.expm1(-2 * reversion * t) / (2 * reversion)
    errors = []
    for steps in (50, 500):
        process = ornstein_uhlenbeck(steps, reversion, volatility, start, level, t / steps)
        values, chances = process.value[-1], process.probability[-1]
        found = np.nansum(values * chances)
        spread = np.nansum((values - found) ** 2 * chances)
        errors.append([abs(found / mean - 1), abs(spread / variance - 1)])
    assert np.all(np.array(errors[1]) < np.minimum(np.array(errors[0]) / 8, 0.005))


def test_the_gompertz_tree_follows_the_ornstein_uhlenbeck_lattice():
    path, tree = ornstein_uhlenbeck(7, 0.5).value, Cohort(0.01, 0.1, 0.2, 0.5).tree(8)
    force = -math.log(0.99) * np.exp(0.1 * np.arange(8)[:, None] + 0.2 * path)
    np.testing.assert_allclose(-np.log1p(-tree.rates), force)
    assert np.nanmax(np.abs(path)) == 2


def test_a_long_tree_ends_in_certain_death():
    tree = Cohort(0.02, 0.12, 0.2, 0).tree(150)
    assert tree.mean[-1] < 1e-4
    assert np.isfinite(tree.covariance).all()


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: bdt_tree([0.02, 0.02, 0.01], 0.2), "spot_rates: the forward rate of year 3 is -"),
        (lambda: bdt_tree([0.0, 0.02], 0.2), "forward rate of year 1 is 0"),
        (lambda: bdt_tree([0.02, 2.5], 0.2), "spot_rates: the rate of year 2"),
        (lambda: bdt_tree(0.02, 0.2), "years: is missing"),
        (lambda: bdt_tree([0.02] * 3, 0.2, 4), "spot_rates: ends at year 3"),
        (lambda: bdt_tree([0.02] * 4, [0.2, 0.2]), "volatilities: ends at year 2.*year 3"),
        (lambda: bdt_tree(0.02, [0.2, 15.0]), "volatility of year 2 is 15.*per cent"),
        (lambda: bdt_tree(0.02, [0.2, -0.1]), "volatility of year 2 is -0.1"),
        (lambda: bdt_tree(0.02, [0.2, np.nan, 0.2]), "no number for row 2"),
        (lambda: bdt_tree(0.02, [[2, 0.2], [3, 0.2]]), "start at 1"),
        (lambda: bdt_tree(0.02, 3.0, 150), r"rates of year \d+ further"),
        (lambda: strip_volatilities([0.3, 0.3, 0.2]), "leaves year 3 a negative variance"),
        (lambda: RateTree([[0.02], [0.01]]), "year 2, column 2 is blank"),
        (lambda: RateTree([[0.02, 0.03], [np.nan, 0.01]]), "year 1, column 2 holds 0.03"),
        (lambda: RateTree([[2.0], [1.0, 3.0]]), "year 1 is 2.*per cent"),
        (lambda: RateTree([[0.02], [-1.0, 0.03]]), "year 2, column 1 is -1"),
        (lambda: RateTree(0.02), "needs a row of numbers"),
        (lambda: MortalityTree([[0.01], [0.01, 1.2]], 0.5), "year 2, column 2 is 1.2"),
        (lambda: MortalityTree([[0.01]], -1), "mortality_tree: the reversion is -1"),
        (lambda: Cohort(1.5, 0.1, 0.1, 0.5), "first_q"),
        (lambda: Cohort(0.01, 10, 0.1, 0.5), "growth"),
        (lambda: Cohort(0.01, 0.1, 20, 0.5), "volatility"),
        (lambda: ornstein_uhlenbeck(3, 0.5, 0), "volatility"),
    ],
)
def test_refusals_name_the_place(make, message):
    with pytest.raises(InputError, match=message):
        make()
