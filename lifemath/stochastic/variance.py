"""The best estimate of a book, and its variance split by cause."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np
from numpy.typing import ArrayLike

from lifemath.engine.measures import ZERO_SHARE, Amount
from lifemath.errors import InputError, ZeroValueError
from lifemath.inputs.checks import Floats, vector
from lifemath.stochastic.flows import BookPayments, PaymentMoments
from lifemath.stochastic.model_points import ModelPoint
from lifemath.stochastic.models import Cohort
from lifemath.stochastic.trees import Nodes, RateTree, as_rate_tree


@dataclass(frozen=True)
class Split(Generic[Amount]):
    """The mean of the present value, and its variance in money squared.

    Interest and mortality are independent. The first three risks add up to the variance.
    """

    best_estimate: Amount
    interest: Amount
    """The variance of the expected payments' value: Var E[PV | rates]."""
    systematic: Amount
    """The covariance between different lives, which share the path of mortality."""
    diversifiable: Amount
    """The mortality risk that independent lives would have. It grows only with their number."""
    forecast: Amount
    """The mortality risk if deaths equal their expectation on each path: the systematic risk
    plus each life's covariance with itself through the path. The natural hedge minimises it."""

    @property
    def variance(self) -> Amount:
        return self.interest + self.systematic + self.diversifiable


@dataclass(frozen=True)
class VarianceSplit(Split[float]):
    """The best estimate of a book, and the variance of its present value by cause."""

    by_year: Split[Floats]
    """What the payments at t = 0, 1, … contribute; each array adds up to the total."""
    payments: PaymentMoments

    @property
    def standard_deviation(self) -> float:
        return float(np.sqrt(max(self.variance, 0)))

    def relative(self, risk: float) -> float:
        """A variance as a share of the squared best estimate."""
        if abs(self.best_estimate) <= ZERO_SHARE * np.abs(self.by_year.best_estimate).sum():
            raise ZeroValueError(
                "model_points",
                "the best estimate is zero, so a ratio to it is undefined. Use the variances.",
            )
        return risk / self.best_estimate**2


class BookOnTree:
    """Model points on a tree of rates, for any counts."""

    def __init__(
        self,
        model_points: Sequence[ModelPoint],
        rate_tree: RateTree | Nodes,
        cohorts: Mapping[str, Cohort],
        driver: str,
    ) -> None:
        self.flows = BookPayments(model_points, cohorts, driver)
        self.counts = np.array([point.count for point in model_points], np.float64)
        lattice = as_rate_tree(rate_tree).lattice(self.flows.years)
        self._discount, self._covariance = lattice.mean, lattice.covariance()

    def forecast_matrix(self) -> Floats:
        """H, so that the forecast risk of the counts N is Nᵀ H N."""
        return self.flows.forecast_matrix(_products(self._discount, self._covariance))

    def split(self, counts: Floats) -> VarianceSplit:
        return assemble(self.flows.moments(counts), self._discount, self._covariance)


def assemble(payments: PaymentMoments, discount: Floats, covariance: Floats) -> VarianceSplit:
    """From the moments of the payments and the mean and covariance of the discount factors."""
    mortality = (payments.systematic, payments.diversifiable, payments.forecast)
    parts = (
        payments.mean * discount,
        payments.mean * (covariance @ payments.mean),
        *((part * _products(discount, covariance)).sum(axis=1) for part in mortality),
    )
    best_estimate, interest, systematic, diversifiable, forecast = (float(p.sum()) for p in parts)
    forecast = max(forecast, 0.0)  # a perfect hedge leaves rounding noise of either sign
    return VarianceSplit(
        best_estimate, interest, systematic, diversifiable, forecast, Split(*parts), payments
    )


def _products(discount: Floats, covariance: Floats) -> Floats:
    """E[D(s) D(t)]."""
    return covariance + np.outer(discount, discount)


def variance_split(
    model_points: Sequence[ModelPoint],
    rate_tree: RateTree | Nodes,
    cohorts: Mapping[str, Cohort],
    driver: str = "common",
    counts: ArrayLike | None = None,
) -> VarianceSplit:
    """The best estimate of benefits less premiums, and its variance by cause.

    With the `common` driver all cohorts follow one path of mortality; with `independent` each has
    its own. `counts` replace those of the model points, and may be negative, as a free hedge's are.
    """
    valuation = BookOnTree(model_points, rate_tree, cohorts, driver)
    numbers = valuation.counts if counts is None else vector(counts, "counts")
    if len(numbers) != len(model_points):
        raise InputError(
            "counts",
            f"has {len(numbers)} numbers for {len(model_points)} model points. Give one for each.",
        )
    return valuation.split(numbers)
