"""A book's payments as linear functions of its cohorts' survival, and their covariances.

With X(t) the share of a cohort that is alive, a contract pays at t

    certain(t) + (survival(t) - premium(t) - death(t - 1)) X(t) + death(t - 1) X(t - 1).

The two coefficients of X, for all t and one after the other, are the contract's loadings.
"""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, choice
from lifemath.stochastic.lattice import Lattice
from lifemath.stochastic.model_points import ModelPoint, within
from lifemath.stochastic.models import Cohort

DRIVERS = {"common": True, "independent": False}


class PaymentMoments(NamedTuple):
    """Of a book's total payment at t = 0, 1, …: its mean, and covariances between two times."""

    mean: Floats
    forecast: Floats
    """In a book so large that deaths equal their expectation on each path of mortality."""
    systematic: Floats
    """Between different lives."""
    diversifiable: Floats
    """Of each life with itself."""


class _Lives(NamedTuple):
    rows: NDArray[np.intp]
    """The model points of one cohort."""
    lattice: Lattice


class BookPayments:
    """Prepared once for model points and cohorts; the counts may then vary."""

    def __init__(
        self, model_points: Sequence[ModelPoint], cohorts: Mapping[str, Cohort], driver: str
    ) -> None:
        if not model_points:
            raise InputError("model_points", "has no rows. Give a row for each group.")
        self.is_common = choice(driver, DRIVERS, "driver")
        self._certain, self.loadings = _loadings(model_points)
        self.years = self._certain.shape[1] - 1
        times = np.arange(self.years + 1)
        self._observed = np.concatenate((times, np.maximum(times - 1, 0)))
        members = _members(model_points, cohorts)
        if self.is_common:
            _check_one_reversion({name: cohorts[name].reversion for name in members})
        self._lives = [
            _Lives(np.array(rows), cohorts[name].tree(self.years).lattice(self.years))
            for name, rows in members.items()
        ]

    @cached_property
    def expected(self) -> Floats:
        """The expected payment of one contract, by model point and t."""
        expected = self._certain.copy()
        for rows, lattice in self._lives:
            parts = self.loadings[rows] * lattice.mean[self._observed]
            expected[rows] += parts.reshape(len(rows), 2, -1).sum(axis=1)
        return expected

    def moments(self, counts: Floats) -> PaymentMoments:
        """A negative count stands for as many lives with the opposite payments."""
        forecast, own_share, diversifiable = np.zeros((3, len(self._observed), len(self._observed)))
        for one, other, covariance in self._covariances:
            loadings = self.loadings[one.rows]
            totals = counts[one.rows] @ loadings, counts[other.rows] @ self.loadings[other.rows]
            block = np.outer(*totals) * self._spread(covariance)
            if one is other:
                squares = loadings.T @ (np.abs(counts[one.rows, None]) * loadings)
                forecast += block
                own_share += squares * self._spread(covariance)
                diversifiable += squares * self._spread(_single_life(one.lattice.mean))
            else:
                forecast += block + block.T
        parts = (forecast, forecast - own_share, diversifiable)
        shape = (2, self.years + 1) * 2
        by_time = (part.reshape(shape).sum(axis=(0, 2)) for part in parts)
        return PaymentMoments(counts @ self.expected, *by_time)

    def forecast_matrix(self, weights: Floats) -> Floats:
        """H, so that Nᵀ H N is the sum of `weights` times the forecast covariances at counts N."""
        matrix, tiled = np.zeros((len(self.loadings),) * 2), np.tile(weights, (2, 2))
        for one, other, covariance in self._covariances:
            weighted = tiled * self._spread(covariance)
            block = self.loadings[one.rows] @ weighted @ self.loadings[other.rows].T
            matrix[np.ix_(one.rows, other.rows)] = block
            matrix[np.ix_(other.rows, one.rows)] = block.T
        return matrix

    @cached_property
    def _covariances(self) -> list[tuple[_Lives, _Lives, Floats]]:
        return [(one, other, one.lattice.covariance(other.lattice)) for one, other in self._pairs()]

    def _pairs(self) -> Iterator[tuple[_Lives, _Lives]]:
        if self.is_common:
            return combinations_with_replacement(self._lives, 2)
        return zip(self._lives, self._lives, strict=True)

    def _spread(self, covariance: Floats) -> Floats:
        """From the times of X to the loadings."""
        return covariance[self._observed][:, self._observed]


def _loadings(model_points: Sequence[ModelPoint]) -> tuple[Floats, Floats]:
    """The certain payments and the loadings, up to the last payment and at least to t = 1."""
    amounts = np.zeros((3, len(model_points), max(point.term for point in model_points) + 1))
    certain, alive, death = amounts
    for row, point in enumerate(model_points):
        payments, times = point.payments, point.term + 1
        certain[row, :times] = payments.certain
        alive[row, :times] = payments.survival - payments.premium
        death[row, 1:times] = payments.death[:-1]
    times = np.flatnonzero(amounts.any(axis=(0, 1))).max(initial=1) + 1
    certain, alive, death = amounts[:, :, :times]
    return certain, np.hstack((alive - death, death))


def _members(
    model_points: Sequence[ModelPoint], cohorts: Mapping[str, Cohort]
) -> dict[str, list[int]]:
    members: dict[str, list[int]] = {}
    names = {str(name): name for name in cohorts}
    for row, point in enumerate(model_points):
        if point.depends_on_life:
            with within("model_points", f"group {point.group}"):
                if point.cohort is None:
                    raise InputError("cohort", "is blank. Name the cohort of its lives.")
                members.setdefault(choice(str(point.cohort), names, "cohort"), []).append(row)
    return members


def _check_one_reversion(reversions: Mapping[str, float]) -> None:
    first = next(iter(reversions), "")
    for name, reversion in reversions.items():
        if reversion != reversions[first]:
            raise InputError(
                "cohorts",
                f"{first} reverts by {reversions[first]:g} and {name} by {reversion:g}, but a "
                "common driver has one reversion. Make them equal, or choose independent drivers.",
            )


def _single_life(survival: Floats) -> Floats:
    """The covariance of being alive at two times."""
    return np.minimum.outer(survival, survival) * (1 - np.maximum.outer(survival, survival))
