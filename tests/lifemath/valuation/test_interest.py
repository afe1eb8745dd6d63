from dataclasses import astuple
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import lifemath
from lifemath import Curve, InputError, contract, stochastic
from tests.plain_reference import differences, exact, moved

SPOT = np.array([0.01, -0.002, 0.015, 0.02])
PAYMENTS = np.array([3.0, 5, -2, 5, 105])


def on_spot(spot):
    return PAYMENTS @ (1 + np.append(0, spot)) ** -np.arange(5)


def test_spot_forward_and_discount_convert_both_ways():
    curve = Curve.from_spot(SPOT)
    assert curve.rates[1] == approx(0.998**2 / 1.01 - 1)
    assert Curve.from_forward(curve.rates).spot(4) == approx(SPOT)
    assert Curve.from_discount(curve.discount(4)[1:]).rates == approx(curve.rates)


def test_key_rate_durations_are_the_effect_of_each_spot_rate():
    found, h = lifemath.spot_risk(PAYMENTS, SPOT), 1e-6
    bumped = [(on_spot(SPOT - h * e) - on_spot(SPOT + h * e)) / (2 * h) for e in np.eye(4)]
    assert found.key_rates == approx(np.array(bumped) / on_spot(SPOT))
    assert found.modified == approx(found.key_rates.sum())
    assert found.basis_point_value == approx(on_spot(SPOT + 1e-4) - on_spot(SPOT), rel=1e-3)
    bend = on_spot(SPOT + 1e-4) - 2 * on_spot(SPOT) + on_spot(SPOT - 1e-4)
    assert found.convexity == approx(bend / 1e-8 / on_spot(SPOT), rel=1e-5)


def test_classical_measures_of_a_life_contract_match_the_recursion():
    schedule = contract("endowment", 20, 1000, 10)
    found = lifemath.spot_risk(schedule, 0.03, 0.01, "DAV2008T_M", 50)
    risk = lifemath.risk(schedule, 0.03, 0.01, None, "DAV2008T_M", 50)
    assert astuple(found.shifted) == approx(astuple(risk))


def test_the_exact_mapping_leads_to_the_changed_spot_curve():
    shift = np.array([0.01, -0.004, 0, 0.02])
    risk = lifemath.risk(PAYMENTS, Curve.from_spot(SPOT), lifemath.fwd_shift(SPOT, shift))
    assert risk.exact == approx(on_spot(SPOT + shift))


def test_a_convexity_mapping_without_solution_names_the_year():
    with pytest.raises(InputError, match="in year 2"):
        lifemath.fwd_shift(SPOT, [0.02, 0, 0, 0], "convexity")


def test_inflation_agrees_with_indexing_each_payment():
    schedule, q = contract("endowment", 4, 1000, 100), [0.1, 0.2, 0.05, 0.3]
    rates, prices, d_rates, d_prices = np.random.default_rng(1).uniform(-0.02, 0.06, (4, 4))

    def value(a, b):
        total, weight = Fraction(0), Fraction(1)
        for i, g, dies in zip(
            moved(rates, d_rates, a)[1:], moved(prices, d_prices, b)[1:], exact(q)[1:], strict=True
        ):
            total += weight * (1000 * dies * (1 + g) / (1 + i) - 100)
            weight *= (1 - dies) * (1 + g) / (1 + i)
        return total + 1000 * weight

    risk = lifemath.inflation_risk(schedule, rates, prices, d_rates, d_prices, q, t=1)
    assert astuple(risk)[:7] == approx(differences(value), rel=1e-9)


def test_more_inflation_raises_the_value():
    risk = lifemath.inflation_risk([1, 1, 1], 0.03, 0.02, 0, 0.01)
    assert risk.bio_duration < 0 < risk.exact - risk.value


@pytest.mark.parametrize(("guarantee", "probability"), [(0.02, 1), (0.021, 0)])
def test_a_mix_without_equities_is_certain(guarantee, probability):
    assert stochastic.constant_mix(0, 0.06, 0.2, 0.02, guarantee).probability == probability
