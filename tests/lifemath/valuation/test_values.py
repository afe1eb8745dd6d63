from dataclasses import astuple

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import lifemath
from lifemath import Curve, InputError, LifeTable, Schedule, ZeroValueError, contract
from tests.plain_reference import differences, forward_sum, moved


def random_contract(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 25))
    survival, death, premium = rng.uniform(-200, 1000, (3, n + 1))
    death[-1] = 0
    rates = rng.choice([0.0, -0.02, 0.01, 0.07], n) * rng.random(n)
    q, changed = rng.random((2, n)) ** 3
    q[rng.random(n) < 0.1] = 1
    schedule = Schedule(survival, death, premium)
    return schedule, rates, rng.uniform(-0.02, 0.02, n), q, changed, int(rng.integers(0, n))


@pytest.mark.parametrize("seed", range(40))
def test_derivatives_agree_with_the_plain_reference(seed):
    schedule, rates, shift, q, changed, t = random_contract(seed)
    net = schedule.survival - schedule.premium
    expected = differences(
        lambda a, b: forward_sum(
            net, schedule.death, moved(rates, shift, a), moved(q, changed - q, b), t
        )
    )
    risk = lifemath.risk(schedule, rates, shift, changed, q, t=t)
    assert astuple(risk)[:7] == approx(expected, rel=1e-9, abs=1e-11)
    assert lifemath.present_value(schedule, rates, q, t=t) == approx(expected[0], rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_many_times_equal_one_at_a_time(seed):
    schedule, rates, shift, q, changed, t = random_contract(seed)
    times = list(range(t + 1))
    together = astuple(lifemath.risk(schedule, rates, shift, changed, q, t=times))
    singly = [astuple(lifemath.risk(schedule, rates, shift, changed, q, t=k)) for k in times]
    assert np.transpose(together) == approx(np.array(singly), rel=1e-12)


@pytest.mark.parametrize("seed", range(10))
def test_each_exposure_is_the_derivative_for_that_year_alone(seed):
    schedule, rates, shift, q, changed, t = random_contract(seed)
    split = lifemath.exposures(schedule, rates, shift, changed, q, t=t)
    for year, d_rate, d_mortality in zip(*split, strict=True):
        only = np.arange(1, len(q) + 1) == year
        risk = lifemath.risk(schedule, rates, shift * only, np.where(only, changed, q), q, t=t)
        assert (d_rate, d_mortality) == approx((risk.d_rate, risk.d_mortality), abs=1e-9)
    total = lifemath.risk(schedule, rates, shift, changed, q, t=t)
    assert split.d_rate.sum() == approx(total.d_rate, abs=1e-9)
    assert split.d_mortality.sum() == approx(total.d_mortality, abs=1e-9)


@pytest.mark.parametrize("name", lifemath.BUILT_IN_TABLES)
@pytest.mark.parametrize("age", [0, 45, 100])
def test_whole_life_cover_at_no_interest_is_worth_one(name, age):
    table = LifeTable.built_in(name).closed()
    assert lifemath.present_value(contract("whole_life", None, 1), 0, table, age) == approx(1)


def test_a_zero_reserve_has_estimates_but_no_duration():
    premium = lifemath.net_premium(contract("endowment", 20, 1e5), 0.02, "DAV2008T_M", 40, 20)
    arguments = (contract("endowment", 20, 1e5, premium), 0.02, 0.001, 0.01, "DAV2008T_M", 40)
    risk = lifemath.risk(*arguments)
    assert risk.value == 0
    assert risk.full_estimate == approx(risk.exact, rel=1e-3)
    with pytest.raises(ZeroValueError):
        _ = risk.fwd_duration
    assert np.isnan(lifemath.risk(*arguments, [0, 1]).fwd_duration).tolist() == [True, False]


def test_a_proportional_change_is_capped_and_leaves_certain_death_alone():
    table = LifeTable([0.5, 0.95, 1.0], 60)
    assert table.scaled(0.1).q == approx([0.55, 1, 1])
    assert table.scaled(-0.5).q == approx([0.25, 0.475, 1])
    risk = lifemath.risk([0, 0, 1], 0, None, 0.1, table, 60)
    assert risk.d_mortality == approx(-0.05 * 0.05 - 0.5 * 0.05)


def test_moving_to_a_table_that_closes_later_values_the_extra_years():
    short, long = LifeTable([0.5, 1], 90), LifeTable([0.5, 0.5, 0.5, 1], 90)
    annuity = contract("annuity", None, 1)
    assert lifemath.risk(annuity, 0, None, long, short, 90).exact == approx(1.875)


def test_rates_are_needed_only_after_t_and_while_someone_is_alive():
    annuity, today = contract("annuity", None, 1), Curve.from_forward([0.02] * 36)
    placed = lifemath.present_value(annuity, today.starting_at(20), "DAV2004R_F", 65, 20)
    assert placed == approx(lifemath.present_value(annuity, 0.02, "DAV2004R_F", 85))
    with pytest.raises(InputError, match="ends at year 36, but is needed up to year 56"):
        lifemath.present_value(annuity, today, "DAV2004R_F", 65, 20)


def test_term_fix_pays_whatever_happens_and_premiums_stop_on_death():
    schedule = contract("term_fix", 2, 1000, 400)
    value = lifemath.present_value(schedule, 0.05, [0.1, 0.2])
    assert value == approx(1000 / 1.05**2 - 400 - 400 * 0.9 / 1.05)


def test_frames_are_read_by_their_headers():
    payments = pd.DataFrame({"Tod": [100, 100], "t": [0, 1], "Prämie": [5, 5]})
    spot = pd.Series([0.01, 0.02], name="spot")
    table = pd.DataFrame({"age": [40, 41], "q": [0.1, 0.2]})
    expected = 10 / 1.01 + 18 / 1.02**2 - 5 - 4.5 / 1.01
    assert lifemath.present_value(payments, spot, table, 40) == approx(expected)
    with pytest.raises(InputError, match="no number for survival at t = 1"):
        lifemath.present_value([1, np.nan, 1], 0.01)


class TestZzr:
    annuity = contract("annuity", 56, 12000)

    @pytest.mark.parametrize(("years", "amount"), [(15, 2942.39), (14, 2919.06)])
    def test_example_5_9(self, years, amount):
        zzr = lifemath.zzr(self.annuity, 0.0325, 0.0254, "DAV2004R_F", 65, 20, years=years)
        assert zzr == approx(amount, abs=0.005)

    def test_each_year_takes_the_lower_rate_and_each_t_starts_its_own_window(self):
        technical = np.tile([0.04, 0.01], 28)
        found = lifemath.zzr(self.annuity, technical, 0.02, "DAV2004R_F", 65, [0, 7, 50])
        for t, zzr in zip([0, 7, 50], found, strict=True):
            lowered = technical.copy()
            lowered[t : t + 15] = np.minimum(lowered[t : t + 15], 0.02)
            after, before = (
                lifemath.present_value(self.annuity, rates, "DAV2004R_F", 65, t)
                for rates in (lowered, technical)
            )
            assert zzr == approx(after - before)

    def test_none_is_due_above_the_technical_rate(self):
        assert not lifemath.zzr(self.annuity, 0.01, 0.0157, "DAV2004R_F", 65, range(50)).any()
