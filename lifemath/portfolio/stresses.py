"""A book under the Solvency II shocks for mortality, longevity, catastrophe and interest."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lifemath.curves import Curve
from lifemath.policies.policies import Policies
from lifemath.portfolio.values import check_curve, policy_values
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
        check_curve(policies, self._curve)
        value = partial(policy_values, policies.columns, policies.tables)
        base = value(self._curve)
        life = (
            value(self._curve, solvency.MORTALITY),
            value(self._curve, solvency.LONGEVITY),
            value(self._curve, first_year_rise=solvency.CATASTROPHE),
        )
        interest = [(value(curve) - base).sum() for curve in self._shocked] or [np.nan] * 2
        self._sums += [base.sum(), *(np.maximum(x - base, 0.0).sum() for x in life), *interest]

    def result(self) -> SolvencyStresses:
        return SolvencyStresses(*self._sums.tolist())
