from collections import Counter

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lifemath
from lifemath import Curve, InputError, LifeTable
from lifemath.portfolio import (
    portfolio_exposures,
    sample_policies,
    solvency_stresses,
    value_portfolio,
    zzr_by_generation,
    zzr_run_off,
)
from lifemath.regulation import life_scr, shocked_curve
from tests.lifemath.portfolio.single_contracts import MARKET, TABLES, Single, book, books

SAMPLE = pd.DataFrame(sample_policies(60))
SINGLES = [Single(row) for row in SAMPLE.to_dict("records")]
# Its premiums outweigh its benefits, so a lower rate lowers its reserve.
PROFITABLE = {"product": "term", "premium": 5000}


@pytest.mark.parametrize("by", ["product", "rate", "group"])
def test_totals_are_summed_as_money_and_then_divided(by):
    policies = SAMPLE.assign(elapsed=SAMPLE["elapsed"] * (SAMPLE.index > 9), count=2)
    totals = value_portfolio(policies, reference_rate=0.0157, by=by).set_index(by)
    singles = pd.Series([Single(row) for row in policies.to_dict("records")])
    for label, group in [*singles.groupby(policies[by]), ("total", singles)]:
        risks = [single.risk() for single in group]
        reserve, row = sum(risk.value for risk in risks), totals.loc[label]
        assert (row["count"], row["reserve"]) == pytest.approx((2 * len(group), reserve))
        assert row["fwd_duration"] == pytest.approx(-sum(r.d_rate for r in risks) / reserve)
        assert row["bio_convexity"] == pytest.approx(sum(r.d2_mortality for r in risks) / reserve)
        assert row["zzr"] == pytest.approx(sum(single.zzr(0.0157) for single in group), abs=1e-6)


def test_the_total_of_new_policies_has_no_duration():
    [total] = value_portfolio(SAMPLE.assign(elapsed=0), by="total").itertuples()
    assert total.reserve == 0
    assert np.isnan(total.fwd_duration)


def test_rates_that_differ_by_float_noise_are_one_generation():
    policies = book({"rate": 0.0157}, {"rate": 1.57 / 100})
    assert value_portfolio(policies, by="rate")["rate"].tolist() == [0.0157, "total"]


def test_the_zzr_is_floored_per_policy_only_on_request():
    policies = book({}, PROFITABLE)
    gain, loss = value_portfolio(policies, reference_rate=0.0157)["zzr"]
    assert gain > 0 > loss
    assert value_portfolio(policies, reference_rate=0.0157, floor=True)["zzr"].tolist() == [gain, 0]
    assert zzr_by_generation(policies, 0.0157, floor=True)["zzr"].iloc[-1] == gain
    assert zzr_run_off(policies, [0.0157], floor=True)["zzr"][0] == gain


def test_generations_show_the_estimate_beside_the_exact_zzr():
    *generations, total = zzr_by_generation(SAMPLE, 0.0157).itertuples()
    for row in generations:
        group = [single for single in SINGLES if single.rate == row.rate]
        reserve = sum(single.value() for single in group)
        duration = -sum(single.risk(shift=1).d_rate for single in group) / reserve
        assert (row.reserve, row.modified_duration) == pytest.approx((reserve, duration))
        assert row.zzr_estimate == pytest.approx(max(row.rate - 0.0157, 0) * duration * reserve)
        assert row.zzr == pytest.approx(sum(single.zzr(0.0157) for single in group), abs=1e-6)
    rates, reserves, zzr = np.array([(g.rate, g.reserve, g.zzr) for g in generations]).T
    assert total.mean_rate == pytest.approx(np.average(rates, weights=reserves))
    after = np.average(np.minimum(rates, 0.0157), weights=reserves + zzr)
    assert total.mean_rate_after_zzr == pytest.approx(after)


@pytest.mark.parametrize("base_rate", [0.005, 0.0225])
def test_the_sicherungsbedarf_counts_policies_above_the_base_rate_net_of_their_zzr(base_rate):
    needs = [s.zzr(base_rate) - s.zzr(0.0157) for s in SINGLES if s.rate > base_rate]
    for floor, expected in ((False, sum(needs)), (True, sum(max(need, 0) for need in needs))):
        table = zzr_by_generation(SAMPLE, 0.0157, base_rate, floor=floor)
        assert table["sicherungsbedarf"].iloc[-1] == pytest.approx(expected)


def test_the_run_off_weights_each_later_zzr_by_survival():
    path = np.linspace(0.0157, 0.03, 12)
    policies = SAMPLE[SAMPLE["product"] != "term_fix"][:15]
    expected = np.zeros(len(path))
    for single in map(Single, policies.to_dict("records")):
        for year, rate in enumerate(path[: single.schedule.term - single.t + 1]):
            alive = np.prod(1 - single.table.rates(single.age, single.t, single.t + year))
            expected[year] += alive * single.zzr(rate, later=year)
    run_off = zzr_run_off(policies, path)
    assert run_off["zzr"].tolist() == pytest.approx(expected, rel=1e-9)
    assert run_off["change"][1:].tolist() == pytest.approx(np.diff(expected))


def test_a_term_fix_sum_keeps_its_zzr_after_death():
    policies = book({"product": "term_fix", "premium": 0})
    later = zzr_run_off(policies, [0.02] * 11)["zzr"][10]
    assert later == pytest.approx(100_000 * (1.02**-8 - 1.0325**-8))


def test_a_reference_rate_in_per_cent_is_refused_with_its_year():
    with pytest.raises(InputError, match="reference_rates: the rate of year 1"):
        zzr_run_off(SAMPLE, [0.0157, 1.68])


def test_life_stresses_count_only_the_policies_that_they_hurt():
    def catastrophe(single):
        def table_at(t):
            q = single.table.q.copy()
            q[single.age + t] += 0.0015
            return LifeTable(q)

        return single.value(MARKET, table_at)

    best = np.array([single.value(MARKET) for single in SINGLES])
    rises = [
        np.array([single.risk(MARKET, 0, change).exact for single in SINGLES]) - best
        for change in (0.15, -0.2)
    ] + [np.array([catastrophe(single) for single in SINGLES]) - best]
    assert all(rise.min() < 0 < rise.max() for rise in rises)
    mortality, longevity, cat = (rise.clip(0).sum() for rise in rises)
    stresses = solvency_stresses(SAMPLE, MARKET)
    assert stresses[:4] == pytest.approx((best.sum(), mortality, longevity, cat), rel=1e-9)
    assert stresses.life_scr == pytest.approx(life_scr(mortality, longevity, catastrophe=cat))


def test_interest_stresses_revalue_all_policies_on_the_shocked_curves():
    basic = Curve.from_spot(MARKET.spot(150) - 0.002)
    stresses = solvency_stresses(SAMPLE, MARKET, basic)
    for direction, change in (("up", stresses.interest_up), ("down", stresses.interest_down)):
        shocked = shocked_curve(MARKET, direction, basic)
        after = sum(single.value(shocked) for single in SINGLES)
        assert stresses.best_estimate + change == pytest.approx(after, rel=1e-9)


@settings(max_examples=25)
@given(books(with_costs=True, fractional=True), st.sampled_from([None, MARKET]))
def test_exposures_are_the_sums_of_the_single_contracts(rows, curve):
    expected, scale = {"year": Counter(), "age": Counter()}, 0
    for single in map(Single, rows):
        scale += single.risk(curve).scale
        for t, weight in ((single.t, 1 - single.fraction), (single.t + 1, single.fraction)):
            changes = (single.rates(curve, t), 0.01, 0.1)
            split = lifemath.exposures(single.schedule, *changes, single.table, single.age, t)
            for year, *effects in zip(*split, strict=True):
                expected["year"][year - t] += weight * np.array(effects)
                expected["age"][single.age + year - 1] += weight * np.array(effects)
    for by, wanted in expected.items():
        table = portfolio_exposures(pd.DataFrame(rows), curve, by=by, tables=TABLES).set_index(by)
        for label in {*wanted, *table.index}:
            found = table.loc[label].to_numpy() if label in table.index else np.zeros(2)
            assert found == pytest.approx(wanted[label] + np.zeros(2), abs=1e-11 * scale)
