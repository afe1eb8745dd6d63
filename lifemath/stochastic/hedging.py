"""Natural hedges: the mix of contracts whose mortality risks offset each other."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError, ZeroValueError
from lifemath.inputs.checks import Floats, choice, vector
from lifemath.stochastic.least_risk import least_risk
from lifemath.stochastic.model_points import ModelPoint, within
from lifemath.stochastic.models import Cohort
from lifemath.stochastic.trees import Nodes, RateTree
from lifemath.stochastic.variance import BookOnTree, VarianceSplit

_RISKLESS = 1e-9
"""A standard deviation below this share of a contract's payments is rounding noise."""

_CHANGES: dict[str, Callable[[Cohort, float], Cohort]] = {
    "reversion": lambda cohort, x: replace(cohort, reversion=x),
    "growth_factor": lambda cohort, x: replace(cohort, growth=cohort.growth * x),
    "volatility_factor": lambda cohort, x: replace(cohort, volatility=cohort.volatility * x),
}


@dataclass(frozen=True)
class Hedge:
    """The counts with the least forecast risk, and the book's variance before and after."""

    counts: Floats
    """Of every model point, not rounded."""
    given: VarianceSplit
    hedged: VarianceSplit
    is_unique: bool
    """If not, free groups can stand in for each other, and the mix is the nearest of the best."""
    caveat: str
    """What a reader of the result must know."""

    @property
    def reduction(self) -> float:
        """The share by which the forecast risk falls."""
        if not self.given.forecast:
            raise ZeroValueError(
                "model_points", "the given book has no forecast risk, so it cannot fall by a share."
            )
        return 1 - self.hedged.forecast / self.given.forecast


class Sensitivity(NamedTuple):
    """A row for each value of the parameter."""

    counts: Floats
    """The best mix under the changed parameter."""
    least_risk: Floats
    """Its forecast risk."""
    kept_risk: Floats
    """The forecast risk, under the changed parameter, of the mix that was best before."""

    @property
    def excess(self) -> Floats:
        """The kept risk over the least, less 1; NaN where the least is zero."""
        return self.kept_risk / np.where(self.least_risk > 0, self.least_risk, np.nan) - 1


def natural_hedge(
    model_points: Sequence[ModelPoint],
    rate_tree: RateTree | Nodes,
    cohorts: Mapping[str, Cohort],
    driver: str = "common",
    bounded: bool = True,
) -> Hedge:
    """The counts of the free model points that leave the least forecast risk.

    Without bounds a count may turn negative. A group without forecast risk keeps its count.
    """
    valuation = BookOnTree(model_points, rate_tree, cohorts, driver)
    counts, is_unique = _best_mix(model_points, valuation, bounded)
    caveat = _caveat(model_points, counts, valuation.flows.is_common, is_unique)
    return Hedge(
        counts, valuation.split(valuation.counts), valuation.split(counts), is_unique, caveat
    )


def hedge_sensitivity(
    model_points: Sequence[ModelPoint],
    rate_tree: RateTree | Nodes,
    cohorts: Mapping[str, Cohort],
    parameter: str,
    values: ArrayLike,
    driver: str = "common",
    bounded: bool = True,
) -> Sensitivity:
    """The hedge under other parameters, and the cost of having hedged under the given ones.

    In all cohorts, `reversion` is set to each value; `growth_factor` and `volatility_factor`
    multiply growth or volatility by it.
    """
    change = choice(parameter, _CHANGES, "parameter")
    given = BookOnTree(model_points, rate_tree, cohorts, driver)
    kept, _ = _best_mix(model_points, given, bounded)
    rows = []
    for value in vector(values, "values"):
        with within("values", f"at {value:g}"):
            changed = {name: change(cohort, value) for name, cohort in cohorts.items()}
        valuation = BookOnTree(model_points, rate_tree, changed, driver)
        best, _ = _best_mix(model_points, valuation, bounded)
        rows.append((best, valuation.split(best).forecast, valuation.split(kept).forecast))
    return Sensitivity(*map(np.array, zip(*rows, strict=True)))


def _best_mix(
    model_points: Sequence[ModelPoint], valuation: BookOnTree, bounded: bool
) -> tuple[Floats, bool]:
    if not any(point.free for point in model_points):
        raise InputError(
            "model_points", "no group is free. Mark those whose count may change as free."
        )
    lower, upper = np.array([_bounds(point, bounded) for point in model_points]).T
    matrix = valuation.forecast_matrix()
    noise = _RISKLESS * np.abs(valuation.flows.loadings).sum(axis=1)
    free = (lower < upper) & (np.diag(matrix) > noise**2)
    counts = np.where(free, valuation.counts, np.clip(valuation.counts, lower, upper))
    return least_risk(matrix, counts, free, lower, upper) if free.any() else (counts, True)


def _bounds(point: ModelPoint, bounded: bool) -> tuple[float, float]:
    if not point.free:
        return point.count, point.count
    lower = point.lower if bounded and point.lower is not None else -math.inf
    upper = point.upper if bounded and point.upper is not None else math.inf
    if lower > upper:
        raise InputError(
            "model_points",
            f"group {point.group} has the lower bound {lower:g} above the upper bound {upper:g}, "
            "so no count is possible. Correct one of them.",
        )
    return lower, upper


def _caveat(
    model_points: Sequence[ModelPoint], counts: Floats, is_common: bool, is_unique: bool
) -> str:
    sentences = [
        "A common driver ignores basis risk, so it overstates the hedge."
        if is_common
        else "With independent drivers only contracts of one cohort offset each other."
    ]
    if not is_unique:
        sentences.append("Several mixes are equally good; this one is nearest to the given counts.")
    if short := [point.group for point, n in zip(model_points, counts, strict=True) if n < 0]:
        more = f" and {len(short) - 1} more" if len(short) > 1 else ""
        sentences.append(f"The count is negative for {short[0]}{more}: set lower bounds.")
    return " ".join(sentences)
