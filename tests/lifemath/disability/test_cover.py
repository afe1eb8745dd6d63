from decimal import Decimal, localcontext

import numpy as np
import pytest
from pytest import approx

from lifemath import InputError, LifeTable, SelectTable
from lifemath.disability import Decrements, DisabilityCover

AGE, TERM, END, SELECT = 50, 6, 9, 3
CHANGES = {"active_mortality": -0.2, "incidence": 0.3, "disabled_mortality": 0.15, "recovery": -0.4}
CONVENTIONS = ("multiplicative", "additive", "additive_next_onset")
RNG = np.random.default_rng(7)
BASIS = {
    "interest": RNG.uniform(-0.01, 0.05, END),
    "active_mortality": RNG.uniform(0, 0.1, END),
    "incidence": RNG.uniform(0, 0.1, END),
    "disabled_mortality": RNG.uniform(0, 0.3, (END, SELECT)),
    "recovery": RNG.uniform(0, 0.3, (END, SELECT)),
}
SHIFT = RNG.uniform(-0.02, 0.02, END)
DECREMENTS = Decrements(
    LifeTable(BASIS["active_mortality"], AGE),
    LifeTable(BASIS["incidence"], AGE),
    SelectTable.by_attained_age(BASIS["disabled_mortality"], AGE),
    SelectTable.by_attained_age(BASIS["recovery"], AGE),
)
decimals = np.vectorize(Decimal, otypes=[object])


def plain_value(basis, convention, t, onset):
    """Sums over every year of onset and of payment."""
    i, active, incidence, disabled, recovery = basis.values()
    additive, lag = convention != "multiplicative", convention == "additive_next_onset"

    def stays(death, other):
        return 1 - death - other if additive else (1 - death) * (1 - other)

    def annuity(start, onset):
        total, weight = 0, 1
        for k in range(start, END):
            total += weight
            column = min(k - onset, SELECT - 1)
            weight *= stays(disabled[k, column], recovery[k, column]) / (1 + i[k])
        return total

    if onset is not None:
        return 1000 * annuity(t, onset)
    total, weight = 0, 1
    for k in range(t, TERM):
        if additive:
            claim = (annuity(k, k) + annuity(k + 1, k + lag)) / Decimal(2) - Decimal("0.25")
            claim *= (1 - active[k] / 2) / (1 + i[k]).sqrt()
        else:
            claim = (1 - disabled[k, 0]) / (1 - disabled[k, 0] / 2) * annuity(k + 1, k) / (1 + i[k])
        total += weight * (1000 * incidence[k] * claim - 40)
        weight *= stays(active[k], incidence[k]) / (1 + i[k])
    return total


@pytest.mark.parametrize("convention", CONVENTIONS)
@pytest.mark.parametrize(("t", "onset"), [(0, None), (4, None), (3, 1), (7, 5)])
def test_derivatives_agree_with_the_plain_reference(convention, t, onset):
    additive, onset_age = convention != "multiplicative", None if onset is None else AGE + onset
    cover = DisabilityCover(
        TERM, 1000, 40, DECREMENTS, AGE, onset_age, END, convention, additive / 4
    )
    found = cover.risk(BASIS["interest"], SHIFT, CHANGES, t)
    steps = {"interest": SHIFT} | {name: BASIS[name] * change for name, change in CHANGES.items()}

    def along(risk, size):
        moved = {
            name: decimals(rates) + size * (risk in (name, "all")) * decimals(steps[name])
            for name, rates in BASIS.items()
        }
        return plain_value(moved, convention, t, onset)

    assert cover.value(BASIS["interest"], t) == approx(found.value, rel=1e-13)
    with localcontext(prec=60):
        h = Decimal("1e-15")
        for name, risk in found.by_risk.items():
            left, centre, right = (along(name, size) for size in (-h, 0, h))
            duration = (left - right) / (2 * h) / centre
            convexity = (left - 2 * centre + right) / h**2 / centre
            expected = [float(x) for x in (centre, duration, convexity, along(name, 1))]
            ours = [risk.value, risk.combined_duration, risk.combined_convexity, risk.exact]
            assert ours == approx(expected, rel=1e-9, abs=1e-13), name


def test_the_solvency_stress_is_higher_in_the_year_after_the_valuation():
    stressed = dict(BASIS, recovery=BASIS["recovery"] * 0.8)
    stressed["incidence"] = BASIS["incidence"] * np.where(np.arange(END) == 2, 1.35, 1.25)
    expected = plain_value(
        {name: decimals(x) for name, x in stressed.items()}, CONVENTIONS[0], 2, None
    )
    cover = DisabilityCover(TERM, 1000, 40, DECREMENTS, AGE, benefit_term=END)
    assert cover.risk(BASIS["interest"], t=2).solvency_stressed == approx(float(expected))


@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_closed_table_ends_a_lifelong_annuity(convention):
    closed, other = LifeTable([0.5, 1], 90), LifeTable([0.0, 0.1], 90)
    cover = DisabilityCover(
        None, 1, 0, Decrements(closed, other, closed, other), 90, 90, None, convention
    )
    assert cover.value(0.0) == approx(1.5)


@pytest.mark.parametrize("terms", [(None, None), (1, 130), (2, 130), (2, 2)])
def test_without_select_tables_the_age_of_onset_does_not_matter(terms):
    closed, other = LifeTable([0.3, 0.5, 1], 90), LifeTable([0.05, 0.1, 0.1], 90)
    decrements = Decrements(closed, other, closed, other)
    same, following = (
        DisabilityCover(terms[0], 1, 0, decrements, 90, None, terms[1], convention).value(0.02)
        for convention in CONVENTIONS[1:]
    )
    assert following == approx(same)


def test_a_short_table_is_named():
    with pytest.raises(InputError, match=r"disabled_table: ends at age 58 .* up to age 61"):
        DisabilityCover(TERM, 1, 0, DECREMENTS, AGE, benefit_term=12).value(0.01)
