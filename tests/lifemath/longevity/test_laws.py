"""Heligman-Pollard, causes of death, and the split of improvement rates."""

import numpy as np
import pytest

from lifemath import InputError, LifeTable, longevity
from lifemath.longevity import HeligmanPollard, delay_causes, eliminate_causes

LAW = HeligmanPollard(0.0005, 0.01, 0.1, 0.001, 10, 20, 0.00005, 1.1)
TABLE = LifeTable.built_in("DAV2008T_M")


def test_the_law_at_three_ages(expected):
    assert LAW.q([0, 20, 80]).tolist() == [expected("FC01"), expected("FC02"), expected("FC03")]


@pytest.mark.parametrize("law", [LAW, LAW._replace(D=0.0003, E=3, F=30, K=0.5)])
def test_the_fit_recovers_the_law(law):
    assert longevity.fit_heligman_pollard(law.table(100), law.K) == pytest.approx(law, rel=1e-4)


def test_the_fit_finds_the_accident_hump_of_german_men():
    table = LifeTable.built_in("ADST2014_16_M")
    law = longevity.fit_heligman_pollard(table)
    assert 18 < law.F < 26
    assert np.std(law.q(range(101)) / table.q) < 0.11


@pytest.mark.parametrize(
    ("trend", "path"),
    [
        ("linear", lambda t: 1 - 0.01 * t),
        ("quadratic", lambda t: 1 - 0.02 * t + 0.0002 * t**2),
        ("exponential", lambda t: 0.98**t),
    ],
)
def test_each_parameter_follows_its_trend(trend, path):
    laws = {2000 + t: LAW._replace(G=LAW.G * path(t)) for t in (0, 5, 10, 20)}
    found = longevity.project_heligman_pollard(laws, 2040, trend)
    assert found == pytest.approx(LAW._replace(G=LAW.G * path(40)))


def test_the_law_refuses_what_it_cannot_give():
    falling = {2000: LAW, 2010: LAW._replace(G=LAW.G / 2)}
    for call, message in (
        (lambda: longevity.project_heligman_pollard(falling, 2030), "takes G to -2.5e-05"),
        (lambda: longevity.project_heligman_pollard(falling, 2011, "quadratic"), "3 or more years"),
        (lambda: LAW._replace(K=0).table(), "q of age 104 is 1.00"),
        (lambda: longevity.fit_heligman_pollard(LifeTable(TABLE.q[50:], 50)), "all three terms"),
    ):
        with pytest.raises(InputError, match=message):
            call()


def test_survival_is_the_product_over_independent_causes():
    share = np.linspace(0.1, 0.6, len(TABLE.q))
    without, only = eliminate_causes(TABLE, share), eliminate_causes(TABLE, 1 - share)
    np.testing.assert_allclose((1 - without.q) * (1 - only.q), 1 - TABLE.q)
    assert without.is_closed
    assert without.life_expectancy(65) > TABLE.life_expectancy(65) + 3


def test_partial_cures_add_up():
    cured = eliminate_causes(TABLE, [[0.3, 0.4]], [0.5, 0.25])
    np.testing.assert_allclose(cured.q, 1 - (1 - TABLE.q) ** 0.75)


def test_delaying_every_cause_makes_everyone_younger():
    delayed = delay_causes(TABLE, 1.0, 5)
    np.testing.assert_allclose(delayed.q[:110], [*[0] * 5, *TABLE.q[:105]], atol=1e-15)
    adults = delay_causes(LifeTable(TABLE.q[40:100], 40), 0.3, 5)
    p = 1 - TABLE.q
    assert adults.first_age == 45
    np.testing.assert_allclose(1 - adults.q, p[45:100] ** 0.7 * p[40:95] ** 0.3)


@pytest.mark.parametrize(
    ("shares", "eliminated", "message"),
    [
        ([0.1, 0.2], 1, "has 2 rows, but the table has 122"),
        ([[0.7, 0.4]], 1, "row 1 .* more than 1"),
        (0.3, 50, "For 30% enter 0.3"),
        ([[0.1, 0.2]], [1, 1, 1], "each of the 2 causes"),
    ],
)
def test_causes_refuse(shares, eliminated, message):
    with pytest.raises(InputError, match=message):
        eliminate_causes(TABLE, shares, eliminated)


def test_improvements_split_into_their_parts_and_project():
    random = np.random.default_rng(2)
    by_age, by_year, by_cohort = random.normal(0, 0.01, 12) + 0.02, *random.normal(0, 0.01, (2, 20))
    by_year, c = by_year[:9] - by_year[:9].mean(), np.arange(20)
    by_cohort -= np.polyval(np.polyfit(c, by_cohort, 1), c)
    x, t = np.mgrid[:12, :10]
    rates = by_age[:, None] + by_year + by_cohort[(t - x + 11)[:, :9]]
    q = 0.02 * np.cumprod(np.column_stack((np.ones(12), 1 - rates)), axis=1)
    grids = {
        "age": x + 60,
        "year": t + 2000,
        "deaths": -1e4 * np.log1p(-q),
        "exposure": 1e4 + 0 * q,
    }
    split = longevity.split_improvements({name: grid.ravel() for name, grid in grids.items()})
    for found, truth in ((split.age, by_age), (split.period, by_year), (split.cohort, by_cohort)):
        np.testing.assert_allclose(found, truth, atol=1e-12)
    assert (split.span.years[0], split.span.cohorts[-1]) == (2001, 1949)
    next_year = q[:, -1] * (1 - by_age - np.append(0, by_cohort[:-12:-1]))
    np.testing.assert_allclose(split.project(3)[:, 0], next_year)
