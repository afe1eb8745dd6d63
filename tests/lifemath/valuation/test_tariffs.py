import csv
from itertools import product

import numpy as np
import pytest
from pytest import approx

import lifemath
from lifemath import Costs, InputError, LifeTable, annuity, contract
from lifemath import present_value as value
from lifemath.portfolio import value_portfolio

TABLE = LifeTable.built_in("DAV2004R_M")
COSTS = Costs(alpha=0.025, beta=0.03, gamma1=0.001, gamma2=0.002)


def alive(age, start, time):
    """From a whole year to any later time, with deaths spread evenly over each year."""
    year, part = divmod(time, 1)
    q = TABLE.q[age + start : age + int(year) + 1]
    return np.prod(1 - q[:-1]) * (1 - part * q[-1])


@pytest.mark.parametrize(
    ("deferral", "guarantee", "arrears", "frequency", "t"),
    list(product([0, 3], [0, 4], [False, True], [1, 12], [0, 3, 5, 10])),
)
def test_annuities_equal_the_sum_over_every_instalment(deferral, guarantee, arrears, frequency, t):
    expected = 0
    for year, part in product(range(max(deferral, t), 10), range(frequency)):
        time = year + (part + arrears) / frequency
        needs_life_until = max(deferral, t) if year < deferral + guarantee else time
        amount = 1200 * 1.02 ** (year - deferral) / frequency
        expected += amount * alive(85, t, needs_life_until) * 1.03 ** (t - time)
    schedule = annuity(10, 1200, deferral, 0.02, guarantee, arrears, frequency, "udd", 0.03)
    assert value(schedule, 0.03, TABLE, 85, t) == approx(expected, rel=1e-12, abs=1e-9)


@pytest.mark.parametrize("deferral", [0, 5, 40])
@pytest.mark.parametrize("method", ["woolhouse", "dav"])
def test_the_deduction_for_a_deferred_monthly_annuity_is_deferred_too(deferral, method):
    months = np.arange(12) / 12
    deduction = {"woolhouse": 11 / 24, "dav": 1.03 / 12 * sum(months / (1 + 0.03 * months))}[method]
    reached = alive(60, 0, deferral) * 1.03**-deferral
    yearly = value(annuity(None, 1, deferral), 0.03, TABLE, 60)
    monthly = annuity(None, 1, deferral, frequency=12, method=method, rates=0.03)
    assert value(monthly, 0.03, TABLE, 60) == approx(yearly - deduction * reached)


def test_a_guarantee_outlasts_the_table():
    assert value(annuity(None, 1, guarantee=10), 0, TABLE, 120) == approx(10)


BENEFITS = [
    contract("endowment", 25, 1000),
    contract("term_fix", 25, 1000),
    contract("whole_life", None, 1000),
    annuity(None, 1000, 20, 0.01, 10, True, 12),
]


@pytest.mark.parametrize("benefits", BENEFITS)
@pytest.mark.parametrize("method", ["woolhouse", "udd", "dav", "surcharge"])
def test_a_tariff_is_in_balance_and_its_risk_is_exact(benefits, method):
    priced = lifemath.tariff(benefits, 0.0325, TABLE, 40, 20, 1000, COSTS, 12, method)
    assert priced.net_premium < priced.zillmer_premium < priced.gross_premium
    assert value(priced.schedule, 0.0325, TABLE, 40) == approx(0, abs=1e-9)
    assert priced.values()["net reserve"][0] == approx(0, abs=1e-9)

    def reserve(rates=0.0325, table=TABLE):
        return value(priced.schedule, rates, table, 40, 8)

    risk, h = lifemath.risk(priced.schedule, 0.0325, 1, 0.1, TABLE, 40, 8), 1e-6
    assert risk.d_rate == approx((reserve(0.0325 + h) - reserve(0.0325 - h)) / (2 * h))
    higher, lower = (reserve(table=TABLE.scaled(change)) for change in (1e-4, -1e-4))
    assert risk.d_mortality == approx((higher - lower) / 2e-3)
    zzr = lifemath.zzr(priced.schedule, 0.0325, 0.0157, TABLE, 40, 8)
    assert zzr == approx(reserve([0.0157] * 23 + [0.0325] * 107) - reserve())


def test_the_reserve_holds_no_premium_instalment_of_the_year_before():
    priced = lifemath.tariff(contract("endowment", 10, 1000), 0.02, TABLE, 50, 6, 1000, COSTS, 12)
    for t in (3, 6):
        paying = value(annuity(6 - t, 1, frequency=12), 0.02, TABLE, 50 + t) if t < 6 else 0
        running = {"survival": [1] * (6 - t) + [2] * 4}
        expected = value(contract("endowment", 10 - t, 1000), 0.02, TABLE, 50 + t)
        expected += value(running, 0.02, TABLE, 50 + t) - 0.97 * priced.gross_premium * paying
        assert value(priced.schedule, 0.02, TABLE, 50, t) == approx(expected)


@pytest.fixture
def calculator():
    """The case of the DAV working group's Excel tariff calculator (Tarifrechner_KLV.xlsm)."""
    costs = Costs(
        **{"alpha": 0.025, "beta": 0.025, "gamma1": 0.0008, "gamma2": 0.00125, "gamma3": 0.0025},
        **{"policy_fee": 24, "surcharge": 0.05, "flexible_years": 5, "flexible_age": 60},
        **{"surrender_charge": 0.01, "min_charge": 50, "max_charge": 150},
    )
    endowment = contract("endowment", 30, 1e5)
    return lifemath.tariff(endowment, 0.0175, "DAV1994T_M", 45, 20, 1e5, costs, 12, "surcharge")


def test_the_tariff_calculators_premiums(calculator):
    assert calculator.gross_premium == approx(4465.6547026924, abs=1e-9)
    assert calculator.zillmer_premium == approx(4239.2046400377824, abs=1e-9)
    assert calculator.instalment == approx(392.844786485585, abs=1e-9)


def test_the_tariff_calculators_schedule(calculator, outside):
    text = (outside / "klv_tarifrechner_schedule.csv").read_text(encoding="utf-8")
    rows, values = list(csv.DictReader(text.splitlines())), calculator.values()
    names = {"gross reserve": "kDRx_bpfl", "surrender value": "RKW", "paid-up benefit": "VS_bfr"}
    for ours, theirs in names.items():
        assert values[ours] == approx([float(row[theirs]) for row in rows], rel=1e-12, abs=1e-9)


def test_costs_typed_in_per_cent_are_refused():
    with pytest.raises(InputError, match=r"alpha: 2\.5 means 250%"):
        Costs(alpha=2.5)
    with pytest.raises(InputError, match="use up every premium"):
        _ = lifemath.tariff(BENEFITS[2], 0.02, TABLE, 60, 130, 1000, Costs(alpha=0.19)).schedule


@pytest.mark.parametrize("method", ["woolhouse", "udd", "dav", "surcharge"])
def test_a_single_premium_is_never_split(method):
    benefits = contract("endowment", 12, 1e5)
    priced = lifemath.tariff(benefits, 0.01, "DAV2008T_M", 50, 1, 1e5, None, 12, method)
    assert (priced.gross_premium, priced.instalment) == approx((89080.76, 89080.76), abs=0.005)
    row = {"id": "A", "product": "endowment", "table": "DAV2008T_M", "entry_age": 50, "term": 12}
    row |= {"elapsed": 0.25, "benefit": 1e5, "rate": 0.01, "premium_term": 1, "frequency": 12}
    [result] = value_portfolio({name: [x] for name, x in row.items()}).itertuples()
    assert (result.premium, result.reserve) == approx((89080.76, 89293.44), abs=0.005)


def test_a_paid_up_contract_bears_gamma2_unless_gamma3_is_given():
    def paid_up(**more):
        costs = Costs(gamma1=0.003, gamma2=0.003, **more)
        priced = lifemath.tariff(
            contract("endowment", 40, 1e5), 0.01, "DAV2008T_M", 25, 20, 1e5, costs
        )
        return priced.values()["paid-up benefit"][19]

    assert (paid_up(), paid_up(gamma3=0)) == approx((95074.13, 101423.96), abs=0.005)


@pytest.mark.parametrize(
    "benefits", [contract("annuity", 40, 1200, deferral=20), annuity(None, 1200, 20, 0, 10)]
)
def test_an_annuitys_surrender_charge_is_an_amount(benefits):
    def surrender(**costs):
        priced = lifemath.tariff(benefits, 0.01, "DAV2004R_F", 45, 20, 1200, Costs(**costs))
        return priced.values()["surrender value"][10]

    assert surrender() - surrender(min_charge=150) == approx(150)
    with pytest.raises(InputError, match=r"an annuity has no such sum.*min_charge"):
        surrender(surrender_charge=0.02)
