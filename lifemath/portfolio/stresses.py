"""A book under the Solvency II shocks for mortality, longevity, catastrophe and interest."""

from typing import NamedTuple

import numpy as np

from lifemath.curves import Curve
from lifemath.inputs.checks import Floats
from lifemath.portfolio import weights
from lifemath.portfolio.cells import forward_column
from lifemath.portfolio.kernel import policy_values
from lifemath.portfolio.policies import Policies
from lifemath.portfolio.weights import Weights
from lifemath.regulation import solvency


class SolvencyStresses(NamedTuple):
    """Under the rules in force in 2026. Each stress is the rise of the best estimate."""

    best_estimate: float
    mortality: float
    """On the policies that it hurts, as are longevity and catastrophe."""
    longevity: float
    catastrophe: float
    interest_up: float
    """On all policies, and before the assets' own change."""
    interest_down: float

    @property
    def life_scr(self) -> float:
        """Of these three sub-modules alone."""
        return solvency.life_scr(self.mortality, self.longevity, catastrophe=self.catastrophe)


class Stresses:
    """Without a curve, the life shocks act on the technical basis; the interest ones are NaN."""

    def __init__(self, curve: Curve | None, basic_curve: Curve | None = None) -> None:
        self._curve, self._sums = curve, np.zeros(len(SolvencyStresses._fields))
        self._shocked = []
        if curve is not None:
            self._shocked = [solvency.shocked_curve(curve, d, basic_curve) for d in ("up", "down")]

    def add(self, policies: Policies) -> None:
        figures = policy_values(policies, self._weights, self._curve).figures
        figures[1:] -= figures[0]
        np.maximum(figures[1:4], 0.0, out=figures[1:4])
        self._sums += np.pad(
            figures.sum(axis=1), (0, 2 - len(self._shocked)), constant_values=np.nan
        )

    def result(self) -> SolvencyStresses:
        return SolvencyStresses(*self._sums.tolist())

    def _weights(self, q: Floats, forward: Floats) -> list[Weights]:
        catastrophe = q.copy()
        catastrophe[0] = np.minimum(q[0] + solvency.CATASTROPHE, 1.0)
        scaled = (weights.scaled(q, change) for change in (solvency.MORTALITY, solvency.LONGEVITY))
        lives, v = weights.lives(q), weights.discount(forward)
        return [
            Weights(lives, v),
            *(Weights(weights.lives(shocked), v) for shocked in (*scaled, catastrophe)),
            *(Weights(lives, weights.discount(forward_column(c, len(q)))) for c in self._shocked),
        ]
