"""The theorems of Radermacher (2021), as properties."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import lifemath
from lifemath import Curve

YEARS = 12
MEASURES = ("fwd_duration", "fwd_convexity", "bio_duration", "bio_convexity")


def vectors(least, most, size=YEARS):
    return st.lists(st.floats(least, most), min_size=size, max_size=size).map(np.array)


payments, rates = vectors(1, 1000, YEARS + 1), vectors(-0.02, 0.06)
shifts, q = vectors(-0.01, 0.01), vectors(0, 0.5)
spot = vectors(-0.002, 0.002).map(lambda steps: 0.02 + steps.cumsum())


@given(payments, st.floats(-0.05, 0.15), st.floats(-0.02, 0.02))
def test_4_9_and_4_10_a_flat_curve_gives_the_classical_measures(amounts, rate, shift):
    t = np.arange(YEARS + 1)
    weights = amounts * (1 + rate) ** -t / (amounts @ (1 + rate) ** -t)
    risk = lifemath.risk(amounts, rate, shift)
    assert risk.fwd_duration == approx(shift * (t @ weights) / (1 + rate))
    assert risk.fwd_convexity == approx(shift**2 * (t * (t + 1) @ weights) / (1 + rate) ** 2)


@given(payments, spot, shifts)
def test_4_11_the_mapped_change_gives_the_total_key_rate_duration(amounts, spot, shift):
    mapped = lifemath.fwd_shift(spot, shift, "duration")
    forward = lifemath.risk(amounts, Curve.from_spot(spot), mapped).fwd_duration
    assert forward == approx(lifemath.spot_risk(amounts, spot).key_rates @ shift, abs=1e-12)


@given(payments, spot, st.floats(-0.02, 0.02))
def test_4_12_the_mapped_parallel_change_gives_the_key_rate_convexity(amounts, spot, shift):
    mapped = lifemath.fwd_shift(spot, shift, "convexity")
    forward = lifemath.risk(amounts, Curve.from_spot(spot), mapped).fwd_convexity
    assert forward == approx(lifemath.spot_risk(amounts, spot, shift).shifted.fwd_convexity)


@given(payments, rates, vectors(0, 0.02), st.integers(0, YEARS - 1))
def test_4_15_the_duration_falls_as_any_rate_rises(amounts, rates, shift, year):
    higher = rates + 0.01 * (np.arange(YEARS) == year)
    before, after = (lifemath.risk(amounts, r, shift).fwd_duration for r in (rates, higher))
    assert after <= before + 1e-15


@given(payments, rates, shifts, q, q, st.sampled_from([-3, 0.001, 1e6]))
def test_4_18_4_19_5_24_5_25_scale_does_not_matter(amounts, rates, shift, q, changed, factor):
    one, scaled = (lifemath.risk(z, rates, shift, changed, q) for z in (amounts, amounts * factor))
    for measure in MEASURES:
        assert getattr(scaled, measure) == approx(getattr(one, measure), abs=1e-12)


@given(payments, payments, rates, shifts, q, q)
def test_4_20_4_21_5_26_5_27_measures_add_up_by_value(first, second, rates, shift, q, changed):
    *parts, total = (
        lifemath.risk(z, rates, shift, changed, q) for z in (first, second, first + second)
    )
    for measure in MEASURES:
        weighted = sum(part.value * getattr(part, measure) for part in parts) / total.value
        assert getattr(total, measure) == approx(weighted, abs=1e-12)


def test_5_21_is_false_the_biometric_duration_may_rise_with_q():
    low, high = (lifemath.risk([0, 1], 0, None, [q + 0.01], [q]).bio_duration for q in (0.1, 0.5))
    assert (low, high) == approx((0.01 / 0.9, 0.01 / 0.5))
