"""A recombining binomial lattice, and its exact moments by induction instead of by path.

Level k holds the year from t = k to k + 1, and its node j has seen j up-moves. Each node has a
one-year factor, to discount or to survive; X(t) is the product of the first t factors on a path.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from lifemath.inputs.checks import Floats

NodeMask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Lattice:
    """Square arrays by level and node. What stands above the diagonal has no effect."""

    factors: Floats
    up: Floats
    """The probability of an up-move from each node."""
    reached: NodeMask
    """The nodes that some path leads to."""

    @cached_property
    def state_prices(self) -> Floats:
        """By level k and node: the expectation of X(k) over the paths through that node."""
        return forward_induction(self.factors, self.up)

    @cached_property
    def mean(self) -> Floats:
        """E[X(t)] for t = 0, 1, …, years."""
        return np.concatenate(([1.0], (self.state_prices * self.factors).sum(axis=1)))

    def value(self, amounts: Floats) -> Floats:
        """By year, the value of amounts that are fixed at the nodes and paid a year later."""
        return (self.state_prices * self.factors * amounts).sum(axis=1)

    def covariance(self, other: "Lattice | None" = None) -> Floats:
        """Cov[X(s), Z(t)] for s, t = 0, 1, …, years. Z belongs to `other`, by default to self.

        Both must have the same `up`. The covariance is summed from each move's effect on
        what is expected later. E[XZ] - E[X]E[Z] would lose half the digits for young lives,
        and give a certain amount a variance of rounding noise.
        """
        other = other or self
        weights = forward_induction(self.factors * other.factors, self.up) * self.up * (1 - self.up)
        return self._surprises.T @ (weights[self.reached][:, None] * other._surprises)

    @cached_property
    def _surprises(self) -> Floats:
        """By reachable node and t: how much more X(t) / X(k) is expected after up than down."""
        years = len(self.factors)
        surprises = np.zeros((years, years, years + 1))
        expected = np.zeros((years + 1, years + 1))
        for k in reversed(range(years)):
            expected[:, k + 1] = 1
            factors, up = self.factors[k, : k + 1, None], self.up[k, : k + 1, None]
            surprises[k, : k + 1] = surprise = factors * (expected[1:] - expected[:-1])
            expected = factors * expected[:-1] + up * surprise
        return surprises[self.reached]


def forward_induction(factors: Floats, up: Floats) -> Floats:
    """By level and node, the sum over the paths that lead there of probability times factors."""
    rising, falling = factors * up, factors * (1 - up)
    weights = np.zeros_like(rising)
    weights[0, 0] = 1
    for k in range(len(weights) - 1):
        weights[k + 1] = next_level(weights[k], rising[k], falling[k])
    return weights


def next_level(weights: Floats, rising: Floats, falling: Floats) -> Floats:
    """Pass each node's weight on to the two that follow it."""
    following = weights * falling
    following[1:] += (weights * rising)[:-1]
    return following


def probabilities(up: Floats) -> Floats:
    """Of each node."""
    return forward_induction(np.ones_like(up), up)


def net_moves(levels: int) -> Floats:
    """By level and node, the up-moves less the down-moves."""
    return 2.0 * np.arange(levels) - np.arange(levels)[:, None]
