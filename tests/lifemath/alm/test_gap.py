from datetime import date, timedelta

import numpy as np
import pytest
import QuantLib as ql
from pytest import approx

import lifemath
import udfs
from lifemath import InputError
from lifemath.alm import duration_gap
from lifemath.regulation import shocked_curve
from udfs.cells import DIV0

TODAY = date(2026, 12, 31)
SPOT = 0.03 - 0.035 * np.exp(-np.arange(1, 61) / 6)  # negative at first
ASSETS = {"t": [0, 0.25, 3.5, 7, 12.8], "amount": [50, 100, 300, 400, 500]}
LIABILITIES = np.append([-40.0, -30.0], np.linspace(70, 5, 45))


def plain_value(flows, spot):
    """Payment by payment, with one forward rate within each year."""
    discount = [1.0, *((1 + rate) ** -term for term, rate in enumerate(spot, 1))]
    pairs = zip(*flows.values(), strict=True) if isinstance(flows, dict) else enumerate(flows)
    return sum(
        amount * discount[int(t)] * (discount[int(t) + 1] / discount[int(t)]) ** (t % 1)
        for t, amount in pairs
    )


def quantlib_value(nominal, coupon, maturity, frequency, today, spot):
    start, days = ql.Date.from_date(today), ql.Thirty360(ql.Thirty360.European)
    ql.Settings.instance().evaluationDate = start
    dates = [start + ql.Period(years, ql.Years) for years in range(len(spot) + 1)]
    factors = [1.0, *(1 + spot) ** -np.arange(1.0, len(spot) + 1)]
    schedule = ql.MakeSchedule(
        start - ql.Period(2, ql.Years),
        ql.Date.from_date(maturity),
        ql.Period(12 // frequency, ql.Months),
        calendar=ql.NullCalendar(),
        backwards=True,
    )
    bond = ql.FixedRateBond(0, nominal, schedule, [coupon], ql.ActualActual(ql.ActualActual.ISMA))
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, factors, days))
    bond.setPricingEngine(ql.DiscountingBondEngine(curve))
    return bond.NPV()


@pytest.mark.parametrize("today", [TODAY, date(2027, 6, 30), date(2027, 3, 15)])
def test_bonds_are_worth_what_quantlib_says(today):
    random = np.random.default_rng(1)
    maturities = [today + timedelta(int(days)) for days in random.integers(1, 18_000, 40)]
    edges = [date(2032, 2, 29), date(2031, 8, 31), today.replace(year=2030), today + timedelta(1)]
    for maturity in maturities + edges * 4:
        bond = (1e6, random.uniform(0, 0.08), maturity, int(random.choice([1, 2, 4, 12])))
        rows = [["nominal", "coupon", "maturity", "frequency"], bond]
        found = duration_gap(rows, [0], SPOT, valuation_date=today).assets
        before, value, after = (quantlib_value(*bond, today, SPOT + h) for h in (-1e-5, 0, 1e-5))
        assert found.value == approx(value, rel=1e-12), bond
        assert found.basis_point_value == approx((after - before) * 5, rel=1e-6), bond


def test_the_measures_are_those_of_a_revaluation():
    found, step = duration_gap(ASSETS, LIABILITIES, SPOT), 1e-5
    for side, flows in ((found.assets, ASSETS), (found.liabilities, LIABILITIES)):
        before, value, after = (plain_value(flows, SPOT + h) for h in (-step, 0, step))
        assert side.value == approx(value, rel=1e-12)
        assert side.duration == approx((before - after) / (2 * step * value), rel=1e-6)
        assert side.convexity == approx((before + after - 2 * value) / (step**2 * value), rel=1e-5)
    share = found.liabilities.value / found.assets.value
    assert found.gap == approx(found.assets.duration - share * found.liabilities.duration)
    assert found.liabilities.duration == approx(lifemath.spot_risk(LIABILITIES, SPOT).modified)


def test_key_years_split_a_parallel_shift_by_triangles():
    found = duration_gap(ASSETS, LIABILITIES, SPOT, key_years=[2, 6, 30])
    tent = 1e-6 * np.concatenate([[0], np.linspace(0, 1, 5), np.linspace(1, 0, 25)[1:], [0] * 30])
    up, down = (
        plain_value(ASSETS, s) - plain_value(LIABILITIES, s) for s in (SPOT + tent, SPOT - tent)
    )
    assert found.net.key_year_values[1] == approx((up - down) * 50, rel=1e-6)
    for keys in ([1], [7, 100], range(1, 61)):
        other = duration_gap(ASSETS, LIABILITIES, SPOT, key_years=keys)
        assert other.net.key_year_values.sum() == approx(found.net.basis_point_value)


@pytest.mark.parametrize("rules", [2026, 2027])
def test_the_scr_is_the_worse_loss_and_only_the_liabilities_have_the_adjustment(rules):
    def net(asset_rates, liability_rates):
        return plain_value(ASSETS, asset_rates) - plain_value(LIABILITIES, liability_rates)

    adjusted = SPOT + 0.002
    up, down = (
        net(*(shocked_curve(c, way, SPOT, rules=rules).spot(60) for c in (SPOT, adjusted)))
        - net(SPOT, adjusted)
        for way in ("up", "down")
    )
    found = duration_gap(ASSETS, LIABILITIES, adjusted, basic_rates=SPOT, rules=rules)
    assert [found.net.value, found.net.change_up] == approx([net(SPOT, adjusted), up])
    assert found.interest_scr == approx(-down)
    assert duration_gap(ASSETS, [0], SPOT, rules=rules).interest_scr == approx(
        plain_value(ASSETS, SPOT)
        - plain_value(ASSETS, shocked_curve(SPOT, "up", rules=rules).spot(60))
    )
    assert duration_gap(LIABILITIES, LIABILITIES, SPOT, rules=rules).interest_scr == 0


@pytest.mark.parametrize(
    ("years", "options", "rules", "is_estimate"),
    [
        (21, {}, "2026", False),
        (21, {"valuation_date": "31.12.2026"}, "2026", False),
        (21, {"valuation_date": "2027-03-31"}, "2027", True),
        (20, {"valuation_date": TODAY, "rules": 2027}, "2027", False),
        (20, {"rules": 2027, "first_smoothing_point": 15}, "2027", True),
    ],
)
def test_a_result_names_its_rules_and_says_if_it_is_an_estimate(years, options, rules, is_estimate):
    found = duration_gap([1], [0] * years + [1, 0, 0], SPOT, **options)
    assert found.rules.endswith(rules)
    assert found.is_estimate is is_estimate


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"spot_rates": SPOT[:30]}, "spot_rates: ends at year 30, but is needed up to year 46"),
        ({"basic_rates": SPOT[:30]}, "basic_rates: ends at year 30"),
        ({"key_years": [10, 5]}, "key_years: must be whole years"),
        ({"valuation_date": 2026}, "valuation_date: '2026'. That is no date"),
    ],
)
def test_unfit_input_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        duration_gap(ASSETS, LIABILITIES, **{"spot_rates": SPOT} | options)


def test_the_formula_marks_only_the_ratios_of_a_zero_value():
    block = udfs.LV_DURATION_GAP(
        [[0.0], [105.0]], [[-100.0], [105.0]], 0.05, None, 1.0, None, 2027.0
    )
    rows = {label: cells for label, *cells in block}
    assert rows["Rules"][0].endswith("30 January 2027")
    assert rows["Value"] == approx([100, 0, 100])
    assert rows["Modified duration"][0] == approx(1 / 1.05)
    assert rows["Modified duration"][1].code == DIV0
    assert rows["Key year 1"] == rows["Basis-point value"] == approx([-1 / 105, -1 / 105, 0])


def test_the_formula_adds_up_each_years_payments():
    bond = [["Nennwert", "Kupon", "Fälligkeit", "Zahlweise"], [100.0, 0.04, "30.06.2028", 2.0]]
    assert udfs.LV_DURATION_GAP(bond, [[7.0], [8.0]], 0.02, 46387.0, None, None, None, True) == [
        ["year", "assets", "liabilities", "net"],
        [0, 0, 7, -7],
        [1, 4, 8, -4],
        [2, 102, 0, 102],
    ]
