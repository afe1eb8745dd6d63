"""Induction against vectorised path enumeration, and the time for a large book.

Both sides get the same tree of rates and return a book's best estimate, interest risk and
forecast risk. The enumeration is kinder than the sources': it takes the 2^(n-1) paths of each
tree separately rather than all 4^(n-1) pairs, and builds them by doubling.
"""

import time
from collections.abc import Callable

import numpy as np

import udfs
from lifemath.inputs.checks import Floats
from lifemath.stochastic import Cohort, ModelPoint, RateTree, bdt_tree, variance_split

YEARS, REVERSION = 20, 0.05  # so weak that every node is reached
COHORTS = {"old": Cohort(0.015, 0.1, 0.2, REVERSION), "young": Cohort(0.0015, 0.04, 0.1, REVERSION)}
ANNUITIES = ModelPoint("annuities", "annuity_in_arrears", YEARS, 3000, 300_000, "old")
TERM_COVER = ModelPoint("term cover", "term", YEARS, 100_000, 200_000, "young")


def by_induction(tree: RateTree) -> Floats:
    split = variance_split([ANNUITIES, TERM_COVER], tree, COHORTS)
    return np.array([split.best_estimate, split.interest, split.forecast])


def by_enumeration(tree: RateTree) -> Floats:
    old, young = (cohort.tree(YEARS) for cohort in COHORTS.values())
    chance, [discount] = all_paths(tree.up, 1 / (1 + tree.rates))
    discount_mean, discount_covariance = moments(chance, discount)
    chance, [alive_old, alive_young] = all_paths(old.up, 1 - old.rates, 1 - young.rates)
    payments = ANNUITIES.count * ANNUITIES.benefit * alive_old
    payments -= TERM_COVER.count * TERM_COVER.benefit * np.diff(alive_young, axis=0, prepend=1)
    mean, covariance = moments(chance, payments)
    products = discount_covariance + np.outer(discount_mean, discount_mean)
    return np.array(
        [mean @ discount_mean, mean @ discount_covariance @ mean, (covariance * products).sum()]
    )


def all_paths(up: Floats, *trees: Floats) -> tuple[Floats, Floats]:
    """Each path's probability and, by tree, year and path, the product of the factors so far."""
    chance, node = np.ones(1), np.zeros(1, np.intp)
    factors = np.array(trees)
    so_far, products = np.ones((len(trees), 1)), np.empty((len(trees), YEARS, 2 ** (YEARS - 1)))
    for k in range(YEARS):
        so_far = so_far * factors[:, k, node]
        products[:, k] = np.tile(so_far, 2 ** (YEARS - 1 - k))
        if k < YEARS - 1:
            chance = np.concatenate((chance * (1 - up[k, node]), chance * up[k, node]))
            node, so_far = np.concatenate((node, node + 1)), np.tile(so_far, 2)
    return chance, products


def moments(chance: Floats, amounts: Floats) -> tuple[Floats, Floats]:
    mean = amounts @ chance
    weighted = (amounts - mean[:, None]) * np.sqrt(chance)
    return mean, weighted @ weighted.T


def large_book(name: str, reversion: float) -> Callable[[], None]:
    """A worksheet call on 60 years, 20 cohorts and 60 model points, calibration included."""
    cohorts: list[list[object]] = [["cohort", "q", "growth", "volatility", "reversion"]]
    points: list[list[object]] = [["product", "cohort", "term", "benefit", "count", "upper"]]
    for age in range(25, 65, 2):
        cohorts.append([age, 0.0004 * 1.09 ** (age - 25), 0.09, 0.1, reversion])
        points.append(["annuity_in_arrears", age, 60, 3000, 10_000, None])
        points.append(["endowment", age, 85 - age, 50_000, 3000, None])
        points.append(["term", age, 85 - age, 100_000, 5000, 20_000])

    def call() -> None:
        block = udfs.all_formulas()[name](points, udfs.LV_BDT_TREE(0.03, 0.15, 60), cohorts)
        assert isinstance(block, list), block

    return call


def seconds(work: Callable[[], object], repeats: int) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def main() -> None:
    tree = bdt_tree(0.03, 0.15, YEARS)
    np.testing.assert_allclose(by_induction(tree), by_enumeration(tree), rtol=1e-9)
    fast, slow = seconds(lambda: by_induction(tree), 50), seconds(lambda: by_enumeration(tree), 3)
    print(f"{YEARS} years: induction {fast * 1000:.1f} ms, enumeration {slow * 1000:.0f} ms")
    print(f"Induction is {slow / fast:.0f} times as fast, and both agree to 1e-9.")
    for name in ("LV_VARIANCE_SPLIT", "LV_HEDGE"):
        for reversion in (0.5, 0.0):
            taken = seconds(large_book(name, reversion), 3)
            print(f"{name}, 60 years, 20 cohorts, reversion {reversion}: {taken:.2f} s")


if __name__ == "__main__":
    main()
