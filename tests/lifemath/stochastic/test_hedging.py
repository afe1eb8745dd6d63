from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lifemath
from lifemath import Curve, InputError, ZeroValueError, contract
from lifemath.stochastic import (
    Cohort,
    ModelPoint,
    bdt_tree,
    hedge_ratio,
    hedge_sensitivity,
    natural_hedge,
    variance_split,
)
from lifemath.stochastic.least_risk import least_risk
from lifemath.stochastic.variance import BookOnTree
from workbooks.regression.figures import data_rows


def test_the_papers_hedge(book, printed_tree, cohorts):
    hedge = natural_hedge(book, printed_tree, cohorts, bounded=False)
    assert hedge.counts[:2].round(2).tolist() == [202_248.09, 324_859.88]
    assert hedge.counts[2:].tolist() == [point.count for point in book[2:]]
    assert round(hedge.reduction, 4) == 0.9959
    assert hedge.is_unique
    assert "basis risk" in hedge.caveat


def test_bounds_are_not_met_by_clipping(book, printed_tree, cohorts):
    """RL3 is best at 202,248 without bounds, but rises to its cap once RL2 is held back."""
    assert natural_hedge(book, printed_tree, cohorts).counts[:2].tolist() == [250_000, 100_000]


@given(st.integers(0, 10_000), st.integers(1, 4), st.integers(1, 6))
def test_the_bounded_optimum_equals_a_search_of_every_face(seed, size, rank):
    random = np.random.default_rng(seed)
    root = random.normal(size=(rank, size + 1)) * 10.0 ** random.integers(-1, 3, size + 1)
    matrix, counts = root.T @ root, random.uniform(0, 100, size + 1)
    lower = random.uniform(-50, 80, size + 1)
    upper, free = lower + random.uniform(1, 200, size + 1), np.arange(size + 1) < size
    candidates = []
    for face in product(range(3), repeat=size):
        mix, inside = np.choose([*face, 0], (counts, lower, upper)), np.array([*face, 1]) == 0
        mix[inside] -= np.linalg.pinv(root[:, inside]) @ root @ mix
        if np.all(((lower - 1e-9 <= mix) & (mix <= upper + 1e-9))[free]):
            candidates.append((np.linalg.norm(root @ mix), np.linalg.norm(mix - counts), mix))
    least = min(risk for risk, _, _ in candidates) + 1e-9 * np.abs(root).sum()
    *_, nearest = min((c for c in candidates if c[0] <= least), key=lambda c: c[1])

    best, is_unique = least_risk(matrix, counts, free, lower, upper)
    np.testing.assert_allclose(best, nearest, atol=1e-4)
    assert is_unique == (rank >= size)


def test_many_nearly_equal_free_groups_reach_the_optimum():
    ages = range(30, 60, 2)
    cohorts = {str(x): Cohort(0.0005 * 1.09 ** (x - 30), 0.09, 0.1, 0.3) for x in (*ages, 70)}
    book = [ModelPoint("annuities", "annuity", 40, 3000, 50_000, "70")] + [
        ModelPoint(f"{x} {n}", "term", n, 1e5, 1000, str(x), free=True, lower=0, upper=5000)
        for x in ages
        for n in (5, 15, 25)
    ]
    tree = bdt_tree(0.03, 0.15, 40)
    hedge = natural_hedge(book, tree, cohorts)
    matrix, counts = BookOnTree(book, tree, cohorts, "common").forecast_matrix(), hedge.counts[1:]
    slope = 2 * (matrix @ hedge.counts)[1:]
    assert counts.min() >= 0
    assert counts.max() <= 5000
    # The risk is convex, so no mix within the bounds is better by more than its tangent says.
    assert slope @ (counts - np.where(slope < 0, 5000, 0)) < 1e-6 * hedge.given.forecast


def test_groups_without_forecast_risk_keep_their_counts(book, printed_tree, cohorts):
    riskless = ("RL1", "R1", "T3", "T2", "T1")
    freed = [replace(point, free=point.free or point.group in riskless) for point in book]
    freed.append(ModelPoint("sure to pay", "endowment", 2, 1e4, 7, "life31", free=True))
    hedge = natural_hedge(freed, printed_tree, cohorts, bounded=False)
    assert hedge.counts[2:].tolist() == [point.count for point in freed[2:]]
    assert hedge.is_unique


def test_twins_share_the_change_and_the_result_says_so(book, printed_tree, cohorts):
    twins = [*book, replace(book[1], group="twin", count=0)]
    hedge = natural_hedge(twins, printed_tree, cohorts, bounded=False)
    rise = (324_859.88 - 80_000) / 2
    assert hedge.counts[[1, -1]] == pytest.approx([80_000 + rise, rise], abs=0.01)
    assert not hedge.is_unique
    assert "equally good" in hedge.caveat


def test_a_negative_count_is_pointed_out(book, printed_tree, cohorts):
    hedge = natural_hedge([book[3], replace(book[4], free=True)], printed_tree, cohorts)
    assert hedge.counts[1] < 0
    assert "negative for R2" in hedge.caveat


def test_independent_cohorts_do_not_hedge_each_other(book, printed_tree, cohorts):
    hedge = natural_hedge(book, printed_tree, cohorts, "independent")
    assert hedge.counts[:2].tolist() == [180_000, 72_000]


def test_equal_bounds_pin_a_count(book, printed_tree, cohorts):
    pinned = [replace(book[0], lower=1000, upper=1000), *book[1:]]
    assert natural_hedge(pinned, printed_tree, cohorts).counts[0] == 1000


def test_sensitivity_values_the_kept_mix_under_the_new_parameters(book, printed_tree, cohorts):
    kept = natural_hedge(book, printed_tree, cohorts, bounded=False).counts
    found = hedge_sensitivity(book, printed_tree, cohorts, "growth factor", [1, 3], bounded=False)
    tripled = {name: replace(cohort, growth=3 * cohort.growth) for name, cohort in cohorts.items()}
    split = variance_split(book, printed_tree, tripled, counts=kept)
    assert found.excess[0] == 0
    assert found.kept_risk[1] == pytest.approx(split.forecast)


def test_impossible_hedges_name_the_group(book, printed_tree, cohorts):
    with pytest.raises(InputError, match="group RL3 has the lower bound 300000 above"):
        natural_hedge([replace(book[0], lower=300_000), *book[1:]], printed_tree, cohorts)
    with pytest.raises(InputError, match="no group is free"):
        natural_hedge(book[2:], printed_tree, cohorts)


def test_the_dissertations_immunised_endowment():
    """Radermacher (2021), example 5.20: about 37,500 more on survival immunise the benefits."""
    curve = [float(row["F3"]) for row in data_rows("radermacher/a2_forward_curves.csv")]
    endowment, pure = contract("endowment", 40, 100_000), contract("pure_endowment", 40, 1)
    assert hedge_ratio(endowment, pure, curve, 0.5, "DAV2004R_F", 29) == pytest.approx(37_500, 1e-3)


def test_the_duration_hedge_is_flat_against_a_small_change():
    today = Curve.from_forward(np.linspace(0.01, 0.04, 60))
    annuity, cover = contract("annuity", None, 12_000), contract("term", 20, 100_000, 300)
    ratio = hedge_ratio(
        annuity, cover, today.starting_at(5), -0.1, "DAV2004R_F", 65, 5, -0.05, "DAV2008T_M", 40
    )

    def values(size):
        old = lifemath.LifeTable.built_in("DAV2004R_F").scaled(-0.1 * size)
        young = lifemath.LifeTable.built_in("DAV2008T_M").scaled(-0.05 * size)
        held = lifemath.present_value(annuity, today, old, 70)
        return np.array([held, ratio * lifemath.present_value(cover, today, young, 40)])

    changes = values(1e-3) - values(-1e-3)
    assert changes[0] > 1
    assert changes[1] == pytest.approx(-changes[0], rel=1e-6)


def test_the_hedging_life_is_by_default_of_the_age_reached():
    contracts = (
        contract("annuity", 30, 1),
        contract("term", 10, 1),
        0.02,
        0.1,
        "DAV2008T_M",
        60,
        5,
    )
    q = lifemath.LifeTable.built_in("DAV2008T_M").q[65:]
    assert hedge_ratio(*contracts) == hedge_ratio(*contracts, hedge_age=65)
    assert hedge_ratio(*contracts) == hedge_ratio(*contracts, hedge_table=q)


def test_the_duration_hedge_names_its_own_arguments():
    annuity = contract("annuity", 20, 1)
    with pytest.raises(ZeroValueError, match="hedge: does not respond"):
        hedge_ratio(annuity, contract("term_fix", 5, 1), 0.02, 0.1, "DAV2008T_M", 60)
    with pytest.raises(InputError, match="hedge_age"):
        hedge_ratio(annuity, annuity, 0.02, 0.1, "DAV2008T_M", 60, hedge_age=140)
    with pytest.raises(InputError, match="hedge_change: is missing"):
        hedge_ratio(
            annuity, annuity, 0.02, "DAV2004R_F", "DAV2004R_M", 60, hedge_table="DAV2008T_M"
        )
    with pytest.raises(InputError, match="hedge_table: is missing"):
        hedge_ratio(annuity, annuity, 0.02, 0.1, [0.01] * 20, t=3)
