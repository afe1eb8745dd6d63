"""What must hold for any book."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lifemath import Curve, LifeTable
from lifemath.closing import extract
from lifemath.portfolio import value_portfolio
from tests.lifemath.closing.random_books import (
    CURVE,
    PATTERNS,
    SETTINGS,
    TABLES,
    closed,
    random_book,
)
from tests.lifemath.closing.slow_close import SlowClose

SEEDS = range(50, 55)
PATHS = {"year": [2026, 2027], "up": [0.03, 0.05], "down": [0.03, -0.1]}
RELEASED = (
    *("id", "product", "table", "entry_age", "term", "elapsed", "benefit", "rate", "premium"),
    *("premium_term", "deferral", "alpha", "beta", "gamma1", "gamma2", "frequency"),
    *("annuity_frequency", "guarantee", "growth"),
)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_lapse_and_floor_it_is_the_plain_valuation(seed):
    book = pd.DataFrame(random_book(seed, 40), columns=RELEASED).query(
        "product != 'survivor_annuity'"
    )
    plain = value_portfolio(
        book, reference_rate=0.0157, tables={"tariff": LifeTable(TABLES["tariff"])}
    )
    plain, (results, _) = plain.reset_index(drop=True), closed(book)
    assert results.premium.to_numpy() == approx(plain.premium)
    assert (results.tariff_reserve + results.unearned_premium).to_numpy() == approx(
        plain.reserve, abs=1e-6
    )
    unfloored = (results.top_up == 0) & (plain.zzr > 0)
    assert unfloored.sum() > 2
    assert results.zzr[unfloored].to_numpy() == approx(plain.zzr[unfloored], abs=1e-6)
    assert (results.zzr == results.zzr_without_lapse).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_book_is_the_sum_of_its_rows_however_it_is_batched(seed, monkeypatch):
    rows = random_book(seed, 10)
    results, whole = closed(rows, scenarios=PATHS)
    alone = [closed([row], scenarios=PATHS)[1] for row in rows]
    for name in set(whole.totals) - {"life_scr", "risk_margin"}:
        assert whole.totals[name] == approx(sum(one.totals[name] for one in alone), abs=1e-6), name
    assert whole.plans[1].zzr.sum(0) == approx(sum(one.plans[1].zzr.sum(0) for one in alone))
    monkeypatch.setattr(extract, "_BATCH_ROWS", 3)
    again, batched = closed(rows, scenarios=PATHS)
    pd.testing.assert_frame_equal(again, results, check_exact=True)
    assert batched.totals == approx(whole.totals)
    assert batched.capital.scr_path == approx(whole.capital.scr_path)
    assert batched.plans[0].reserve == approx(whole.plans[0].reserve)
    pd.testing.assert_frame_equal(*(pd.DataFrame(x.cash_flow_columns()) for x in (batched, whole)))


@pytest.mark.parametrize("seed", SEEDS)
def test_count_multiplies_every_amount(seed):
    rows = random_book(seed)
    (_, once), (_, more) = closed(rows), closed([row | {"count": 2.5} for row in rows])
    assert more.totals == approx({name: 2.5 * amount for name, amount in once.totals.items()})


@pytest.mark.parametrize("seed", SEEDS)
def test_the_discounted_flows_are_the_best_estimate_and_give_its_interest_risk(seed):
    _, year_end = closed(random_book(seed))
    flows, curve = year_end.cash_flow_columns(), Curve.from_forward(CURVE)

    def value(shift):
        spot = np.append(0, curve.spot(100))[flows["year"]]
        return flows["net"] @ (1 + spot + shift) ** -flows["year"]

    liabilities = year_end.capital.by_rules[2026].interest.liabilities
    assert value(0) == approx(year_end.totals["best_estimate"], rel=1e-12) == liabilities.value
    assert liabilities.key_year_values.sum() == approx((value(1e-6) - value(-1e-6)) * 50, rel=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_plan_starts_with_the_close(seed):
    _, year_end = closed(random_book(seed), scenarios=PATHS)
    by_rate = year_end.totals_by["rate"]
    for plan in year_end.plans:
        assert (plan.years[0], len(plan.years)) == (2026, 20)
        assert plan.generations == by_rate["rate"][:-1]
        assert plan.reserve[:, 0] == approx(by_rate["statutory_reserve"][:-1], abs=1e-7)
        assert plan.zzr[:, 0] == approx(by_rate["zzr"][:-1], abs=1e-7)
        assert plan.release[:, 1:].sum(1) == approx(plan.zzr[:, 0] - plan.zzr[:, -1], abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_later_year_of_the_plan_is_that_years_close_of_those_who_remain(seed):
    """Deaths are spread evenly over each policy year, and a death may leave a pension behind."""
    ahead = 3
    for row in random_book(seed):
        row = row | {"growth": None}  # its benefit is that of the valuation year
        [_, plan], now = closed([row], scenarios=PATHS)[1].plans, slow(row)
        settings = SETTINGS | {"reference_rate": plan.reference_rates[ahead]}
        later, expected = row | {"elapsed": row["elapsed"] + ahead, "premium": now.premium}, 0
        if later["elapsed"] <= now.n:
            for state, chance in states(now, ahead).items():
                if chance:
                    changed = later | STATES[state](later)
                    expected += chance * slow(changed, settings).statutory()["statutory_reserve"]
        assert plan.reserve[0, ahead] == approx(expected, rel=1e-9, abs=1e-6), row


STATES = {
    "in force": lambda row: {},
    "certain": lambda row: {"status": "deceased"},
    "survivor": lambda row: {
        **{"product": "annuity", "status": "in_payment", "entry_age": row["second_age"]},
        **dict.fromkeys(("second_age", "gamma1", "gamma2", "frequency")),
    },
}


def slow(row, settings=SETTINGS):
    return SlowClose(row, TABLES, PATTERNS, settings, CURVE)


def states(close, ahead):
    q = close.lives(close.first("reserving_table", "table"))
    leaving, f = close.leavers(close.row["lapse"], close.row["lump_sum"]), close.f
    is_couple, in_force, bereaved = close.product == "survivor_annuity", 1.0, 0.0
    for k in range(close.t, close.t + ahead):
        rest = [(1 - f) * x / (1 - f * x) for x in q(k)]
        for year, (q1, q2), lapse in (
            (k, rest, leaving(k)[0]),
            (k + 1, [f * x for x in q(k + 1)], 0),
        ):
            goes_on = (
                is_couple
                or close.product == "term_fix"
                or (close.product == "annuity" and year >= close.d)
            )
            bereaved = (bereaved + in_force * q1 * goes_on) * (1 - q2)
            in_force *= (1 - q1) * (1 - q2) * (1 - lapse)
    return {"in force": in_force, "survivor" if is_couple else "certain": bereaved}
