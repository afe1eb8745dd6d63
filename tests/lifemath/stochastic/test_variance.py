from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import lifemath
from lifemath import InputError, LifeTable, ZeroValueError
from lifemath.stochastic import Cohort, ModelPoint, bdt_tree, variance_split
from tests.lifemath.stochastic.paths import (
    by_time_of_death,
    from_one,
    moments,
    paths,
    short_rates,
    time_of_death,
)

TREE = bdt_tree(np.linspace(0.02, 0.04, 10), 0.3)


def mixed_book(years):
    return [
        ModelPoint("a", "annuity_in_arrears", years, 3000, 900, "old"),
        ModelPoint("b", "annuity", years, 2000, 300, "old", 500, deferral=1),
        ModelPoint("c", "term", years, 100_000, 2000, "young", 150),
        ModelPoint("d", "endowment", years - 1, 40_000, 70, "young", 3000),
        ModelPoint("e", "pure_endowment", years, 10_000, 50, "old"),
        ModelPoint("f", "term_fix", years, 20_000, 40, "young", 1000, 2),
    ]


def two_cohorts(reversion):
    return {"old": Cohort(0.03, 0.1, 0.2, reversion), "young": Cohort(0.001, 0.04, 0.1, reversion)}


def discount_paths(years):
    chances, ups = zip(*paths(years), strict=True)
    return np.array(chances), np.array([from_one(1 / (1 + short_rates(TREE, u))) for u in ups])


@pytest.mark.parametrize("reversion", [0, 0.3, 0.5, 0.9])
@pytest.mark.parametrize("years", [2, 3, 6, 10])
def test_the_split_equals_enumeration_of_all_joint_paths(years, reversion):
    book, cohorts = mixed_book(years), two_cohorts(reversion)
    rate_chances, discount = discount_paths(years)
    chances, ups = zip(*paths(years, reversion), strict=True)
    chances = np.array(chances)
    values, within_paths, independent = 0, 0, 0
    for point in book:
        outcomes = by_time_of_death(point, years) @ discount.T  # by year of death and rate path
        dying = np.array([time_of_death(cohorts[point.cohort], u) for u in ups])
        values = values + point.count * dying @ outcomes  # by mortality path and rate path
        within_paths += point.count * (dying @ outcomes**2 - (dying @ outcomes) ** 2)
        independent += point.count * np.diag(moments(chances @ dying, outcomes)[1])
    given_rates = chances @ values
    mean = given_rates @ rate_chances
    variance = chances @ ((values - mean) ** 2 + within_paths) @ rate_chances

    split = variance_split(book, TREE, cohorts)
    found = split.best_estimate, split.variance, split.interest, split.forecast, split.diversifiable
    assert found == pytest.approx(
        (
            mean,
            variance,
            (given_rates - mean) ** 2 @ rate_chances,
            chances @ (values - given_rates) ** 2 @ rate_chances,
            independent @ rate_chances,
        ),
        rel=1e-10,
    )


@pytest.mark.parametrize("driver", ["common", "independent"])
def test_the_variance_is_that_of_single_lives_enumerated(driver):
    """Two annuitants, and one life with term cover that is held short."""
    cohorts = {"old": Cohort(0.2, 0.1, 0.8, 0.3), "young": Cohort(0.1, 0.04, 0.6, 0.3)}
    annuity = ModelPoint("a", "annuity_in_arrears", 3, 5, 2, "old")
    cover = ModelPoint("c", "term", 3, 10, 1, "young")
    pays = [by_time_of_death(point, 3) for point in (annuity, cover)]
    chances, values = [], []
    for (p, old), (q, young) in product(paths(3, 0.3), repeat=2):
        chance = p * q if driver == "independent" else p * (old == young)
        a, c = time_of_death(cohorts["old"], old), time_of_death(cohorts["young"], young)
        for i, j, k in product(range(4), repeat=3):
            for rate_chance, discount in zip(*discount_paths(3), strict=True):
                chances.append(chance * a[i] * a[j] * c[k] * rate_chance)
                values.append([(pays[0][i] + pays[0][j] - pays[1][k]) @ discount])
    [mean], [[variance]] = moments(chances, values)
    split = variance_split([annuity, cover], TREE, cohorts, driver, counts=[2, -1])
    assert (split.best_estimate, split.variance) == pytest.approx((mean, variance), rel=1e-12)


def test_the_best_estimate_is_the_present_value_on_expected_survival():
    book, cohorts = mixed_book(10), two_cohorts(0.5)
    curve = lifemath.Curve.from_spot(np.linspace(0.02, 0.04, 10))
    expected = 0
    for point in book:
        alive = cohorts[point.cohort].tree(10).mean
        table = LifeTable(1 - alive[1:] / alive[:-1], None)
        expected += point.count * lifemath.present_value(point.payments, curve, table)
    assert variance_split(book, TREE, cohorts).best_estimate == pytest.approx(expected, rel=1e-12)


def test_an_annuity_is_in_advance_unless_it_says_otherwise():
    def survival(product, deferral=0):
        return ModelPoint(
            "a", product, 3, 1, 1, "old", deferral=deferral
        ).payments.survival.tolist()

    assert survival("annuity") == survival("Rente") == [1, 1, 1, 0]
    assert survival("annuity_in_arrears") == survival("Nachschüssige Rente") == [0, 1, 1, 1]
    assert survival("annuity_in_arrears", deferral=2) == [0, 0, 0, 1]


def test_certain_payments_carry_no_mortality_risk():
    split = variance_split([ModelPoint("t", "term_fix", 5, 100, 1)], TREE, {})
    assert (split.systematic, split.diversifiable, split.forecast) == (0, 0, 0)
    assert split.variance == pytest.approx(100**2 * TREE.covariance[5, 5])


def test_a_ratio_to_a_zero_best_estimate_is_refused():
    lives = two_cohorts(0.5)
    point = ModelPoint("t", "term", 5, 1000, 1, "old")
    premium = variance_split([point], TREE, lives).best_estimate
    split = variance_split([replace(point, premium=premium, premium_term=1)], TREE, lives)
    with pytest.raises(ZeroValueError):
        split.relative(split.variance)


def test_a_common_driver_needs_one_reversion():
    cohorts = two_cohorts(0.5) | {"young": Cohort(0.001, 0.04, 0.1, 0.2)}
    with pytest.raises(InputError, match=r"old reverts by 0\.5 and young by 0\.2"):
        variance_split(mixed_book(3), TREE, cohorts)
    assert variance_split(mixed_book(3), TREE, cohorts, "independent").systematic > 0
