import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lifemath import Curve, InputError
from lifemath.policies import frames
from lifemath.portfolio import sample_policies, value_portfolio
from lifemath.portfolio.valuation import RATIOS
from tests.lifemath.portfolio.single_contracts import MARKET, TABLES, Single, book, books

CURVES = st.sampled_from([None, MARKET, Curve.flat(-0.01)])
SHIFTS = st.sampled_from([0.01, -0.02, 1, 0])
CHANGES = st.sampled_from([0.1, -0.2, 3, -1, 0])


def assert_equal_to_single(rows, curve=None, shift=0.01, change=0.1):
    """To 1e-9 of each figure; where that is a difference, to 1e-12 of its terms."""
    results = value_portfolio(pd.DataFrame(rows), curve, shift, change, 0.0157, tables=TABLES)
    for row, result in zip(rows, results.itertuples(), strict=True):
        single = Single(row)
        risk = single.risk(curve, shift, change)
        noise = 1e-12 * risk.scale
        assert result.premium == pytest.approx(single.premium, rel=1e-9, abs=0)
        assert result.reserve_shifted == pytest.approx(risk.exact, rel=1e-9, abs=noise)
        assert result.zzr == pytest.approx(single.zzr(0.0157), 1e-9, 1e-12 * single.risk().scale)
        if abs(risk.value) <= 1e-10 * risk.scale:
            assert result.reserve == 0
            assert all(np.isnan(getattr(result, name)) for name in RATIOS)
            continue
        assert result.reserve == pytest.approx(risk.value, rel=1e-9, abs=noise)
        for name in RATIOS:
            reach = 1 + 100 * abs(shift)
            money = pytest.approx(getattr(risk, name) * risk.value, 1e-9, noise * reach**2)
            assert getattr(result, name) * result.reserve == money, name


@settings(max_examples=100)
@given(books(), CURVES, SHIFTS, CHANGES)
def test_every_policy_equals_its_single_contract(rows, curve, shift, change):
    assert_equal_to_single(rows, curve, shift, change)


@given(books(with_costs=True), CURVES)
def test_costs_and_instalments_equal_the_tariff(rows, curve):
    assert_equal_to_single(rows, curve)


@given(books(fractional=True) | books(with_costs=True, fractional=True), CURVES)
def test_a_date_within_the_year_is_interpolated(rows, curve):
    assert_equal_to_single(rows, curve)


def test_the_premium_of_the_year_is_carried_over():
    before, within, after = value_portfolio(
        book({"elapsed": 12}, {"elapsed": 12.25}, {"elapsed": 13})
    ).itertuples()
    expected = 0.75 * (before.reserve + before.premium) + 0.25 * after.reserve
    assert within.reserve == pytest.approx(expected, rel=1e-12)


def test_float_noise_does_not_pass_an_anniversary():
    dates = ({"elapsed": t} for t in (12, 12 + 2e-15, 12 - 2e-15))
    assert value_portfolio(book(*dates))["reserve"].nunique() == 1


def test_an_annuity_that_few_live_to_draw_keeps_its_digits():
    late = {"product": "annuity", "term": None, "deferral": 84, "premium_term": 1}
    rows = book(late).to_dict("records")
    assert Single(rows[0]).risk().value < 1e-6
    assert_equal_to_single(rows)


def test_a_life_in_the_last_year_of_its_table_is_valued():
    cover = {"product": "whole_life", "table": "ends early", "term": None, "premium": 0}
    [reserve] = value_portfolio(book(cover | {"elapsed": 29.5}), tables=TABLES)["reserve"]
    assert reserve == pytest.approx(100_000 / 1.0325)


def test_a_shift_to_minus_100_per_cent_leaves_only_the_revaluation_empty():
    [result] = value_portfolio(book({}), rate_shift=-2).itertuples()
    assert np.isnan(result.reserve_shifted)
    assert result.fwd_duration == pytest.approx(-200 * value_portfolio(book({}))["fwd_duration"][0])


def test_a_curve_is_needed_only_while_somebody_is_paid():
    cover = book({"product": "whole_life", "table": "ends early", "term": None})
    assert_equal_to_single(cover.to_dict("records"), Curve.from_spot([0.02] * 16))
    with pytest.raises(InputError, match="curve: ends at year 15, but is needed up to year 16"):
        value_portfolio(cover, [0.02] * 15, tables=TABLES)


def test_batches_change_nothing(monkeypatch):
    policies = pd.DataFrame(sample_policies(300)).assign(rate=np.linspace(0.01, 0.010001, 300))
    whole = value_portfolio(policies, reference_rate=0.005)
    assert_equal_to_single(policies[:5].to_dict("records"))
    monkeypatch.setattr(frames, "_BATCH_ROWS", 128)
    pd.testing.assert_frame_equal(
        value_portfolio(policies, reference_rate=0.005), whole, rtol=1e-12
    )
