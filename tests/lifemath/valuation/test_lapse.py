"""Schedules with the columns lapse and surrender."""

from dataclasses import astuple, replace
from fractions import Fraction

import numpy as np
import pytest
from pytest import approx

import lifemath
import udfs
from lifemath import InputError, Schedule, annuity, contract, present_value
from tests.lifemath.regulation.cases import CASES
from tests.plain_reference import differences, exact, moved
from tests.workbook_files import cached, write
from workbooks.recalc import recalculate

LIFE = ("DAV2008T_M", 30)


def enumerated(schedule, rates, q, t):
    """Over every way and year in which the contract can end, in exact fractions."""
    s = {name: exact(getattr(schedule, name)) for name in vars(schedule)}
    first = next((k for k, amount in enumerate(s["guaranteed"]) if amount), 0)
    discount = {t: Fraction(1)}
    for k in range(t, schedule.term):
        discount[k + 1] = discount[k] / (1 + rates[k])
    total, in_force = -s["settled"][t], Fraction(1)
    for k in range(t, schedule.term + 1):
        due = s["survival"][k] - s["premium"][k] + s["certain"][k] + s["guaranteed"][k]
        total += in_force * due * discount[k]
        if k < schedule.term:
            later = range(k + 1, schedule.term + 1)
            rest = sum(
                (s["certain"][j] + s["guaranteed"][j] * (k >= first)) * discount[j] for j in later
            )
            total += in_force * q[k] * (s["death"][k] * discount[k + 1] + rest)
            leaving = in_force * (1 - q[k]) * s["lapse"][k]
            total += leaving * (s["surrender"][k + 1] + s["settled"][k + 1]) * discount[k + 1]
            in_force = in_force * (1 - q[k]) - leaving
    return total


@pytest.mark.parametrize("seed", range(20))
def test_every_column_together_agrees_with_an_enumeration(seed):
    rng = np.random.default_rng(seed)
    n = int(rng.integers(1, 12))
    amounts = rng.uniform(-200, 1000, (7, n + 1)) * (rng.random((7, n + 1)) < 0.6)
    amounts[1, -1], amounts[0, -1] = 0, 1
    lapse = rng.choice([0, 0.03, 0.5, 1], n, p=[0.2, 0.4, 0.3, 0.1])
    schedule = Schedule(*amounts[:6], lapse=lapse, surrender=amounts[6])
    (rates, shift), (q, changed) = rng.uniform(-0.02, 0.05, (2, n)), rng.random((2, n)) ** 3
    t = int(rng.integers(0, n))
    expected = differences(
        lambda a, b: enumerated(schedule, moved(rates, shift, a), moved(q, changed - q, b), t)
    )
    risk = lifemath.risk(schedule, rates, shift, changed, q, t=t)
    assert astuple(risk)[:7] == approx(expected, rel=1e-9, abs=1e-10)
    by_year = lifemath.exposures(schedule, rates, shift, changed, q, t=t)
    assert (by_year.d_rate.sum(), by_year.d_mortality.sum()) == approx(expected[1:3], abs=1e-9)
    at_start = float(enumerated(schedule, exact(rates), exact(q), 0))
    assert lifemath.spot_risk(schedule, lifemath.Curve.from_forward(rates), 0, q).value == approx(
        at_start
    )


@pytest.mark.parametrize("name", CASES)
def test_the_best_estimate_cases_from_a_range(name):
    case = CASES[name]
    columns = (
        case.S + case.expense_fixed + case.expense_indexed,
        case.P,
        case.D,
        case.w * 100,
        case.R,
    )
    cells = [
        ["survival", "Beitrag", "death", "Storno in %", "Rückkaufswert"],
        *zip(*columns, strict=True),
    ]
    q, times = [[x] for x in case.q[:-1]], [[float(k)] for k in case.k]
    found = udfs.LV_PV(cells, float(case.i[0]), q, None, times[:-1])
    assert np.ravel(found) == approx(case.best_estimate[:-1].to_numpy(), abs=2e-5)


@pytest.mark.parametrize(
    ("lapse", "share", "zzr"),
    [(0, 1, 9611.130589), (0.02, 1, 8294.099697), (0.015, 1, 8601.723263)],
)
def test_case_c_the_zzr_with_lapse(lapse, share, zzr):
    assert lifemath.zzr(case_c(lapse, share), 0.0275, 0.0157, *LIFE, 20) == approx(zzr, abs=1e-6)


def test_case_c_with_a_surrender_charge_against_the_reserve_without_lapse():
    schedule = case_c(0.02, 0.98)
    lowered = present_value(schedule, 0.0275, *LIFE, 20) + lifemath.zzr(
        schedule, 0.0275, 0.0157, *LIFE, 20
    )
    assert lowered - 42614.618701 == approx(7990.021404, abs=2e-6)


def case_c(lapse, share):
    premium = lifemath.net_premium(contract("endowment", 37, 1e5), 0.0275, *LIFE, 37)
    assert premium == approx(1691.373538, abs=1e-6)
    plain = contract("endowment", 37, 1e5, premium)
    reserves = present_value(plain, 0.0275, *LIFE, range(38))
    return replace(plain, lapse=[lapse] * 36, surrender=share * reserves)


@pytest.mark.parametrize(
    "benefits", [contract("term_fix", 20, 1e5), annuity(30, 1200, 10, 0.01, 8, frequency=12)]
)
def test_leavers_who_get_the_reserve_change_nothing(benefits):
    reserves = present_value(benefits, 0.02, *LIFE, range(benefits.term + 1))
    lapsing = replace(benefits, lapse=[0.1] * benefits.term, surrender=reserves)
    assert present_value(lapsing, 0.02, *LIFE, range(benefits.term + 1)) == approx(reserves)


def test_lapse_is_taken_as_given_in_the_last_year():
    schedule = Schedule([0, 100], lapse=[0.25], surrender=[0, 60])
    assert present_value(schedule, 0) == approx(90)
    assert list(schedule.columns())[-2:] == ["lapse", "surrender"]


def test_the_net_premium_counts_the_leavers():
    benefits = replace(
        contract("endowment", 10, 1000), lapse=[0.05] * 9, surrender=range(0, 880, 80)
    )
    premium = lifemath.net_premium(benefits, 0.02, *LIFE, 10)
    assert present_value(replace(benefits, premium=[premium] * 10), 0.02, *LIFE) == approx(
        0, abs=1e-9
    )


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"survival": [1, 1], "lapse": [3, 0]}, "lapse at t = 0 is 3"),
        ({"survival": [1, 1], "lapse": [0, -0.1]}, "lapse at t = 1 is -0.1"),
        ({"t": [1, 2], "survival": [1, 1], "lapse": [0.1, 0]}, "t starts at 1"),
    ],
)
def test_a_doubtful_lapse_is_refused(columns, message):
    with pytest.raises(InputError, match=message):
        present_value(columns, 0.02)


def test_every_formula_with_payments_values_lapse_or_refuses_it(tmp_path):
    takers = [f for f in udfs.all_formulas().values() if f.arguments[0].name == "payments"]
    cells = {}
    for number, formula in enumerate(takers):
        rest = formula.example[_end_of_first_argument(formula.example) :]
        for column, lapse in (("A", 0), ("Z", 0.1)):
            rows = ";".join([f"1000,{lapse},100"] * (4 if "0.025;" in rest else 41))
            payments = f'{{"survival","lapse","surrender";{rows}}}'
            cells[f"{column}{1 + 150 * number}"] = f"={formula.name}({payments}{rest}"
    path = write(tmp_path / "lapse.xlsx", cells)
    reasons, sheet = {p.place: p.reason for p in recalculate(path, path)}, cached(path)
    refusing = set()
    for number, formula in enumerate(takers):
        top = 1 + 150 * number
        without, with_lapse = (
            [*sheet.iter_rows(top, top + 140, left, left + 20, values_only=True)]
            for left in (1, 26)
        )
        if "has a column lapse" in reasons.get(f"S!Z{top}", ""):
            refusing.add(formula.name)
        else:
            assert f"S!Z{top}" not in reasons, reasons
            assert without != with_lapse, formula.name
    assert refusing == {
        *("LV_TARIFF", "LV_TARIFF_PREMIUMS", "LV_TARIFF_VALUES"),
        *("LV_PARTICIPATION", "LV_LONGEVITY_INDEX"),
    }


def _end_of_first_argument(example):
    depth = 0
    for position, character in enumerate(example):
        depth += (character in "({") - (character in ")}")
        if character == "," and depth == 1:
            return position
    raise AssertionError(example)
