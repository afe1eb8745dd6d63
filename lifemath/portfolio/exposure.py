"""Where a book's risk sits: the first derivatives, split by coming year and by age."""

from typing import Any

import numpy as np

from lifemath.engine.compilable import compilable
from lifemath.engine.derivatives import effects_by_year
from lifemath.engine.rows import for_each_row
from lifemath.inputs.checks import MAX_YEARS, Floats
from lifemath.model import policy as model
from lifemath.model.payments import tariff_year
from lifemath.model.policy import Policy
from lifemath.mortality.tables import MAX_AGE
from lifemath.policies.policies import Policies
from lifemath.portfolio.risks import RiskBasis
from lifemath.portfolio.valuation import Assumptions
from lifemath.portfolio.values import check_curve

_SHAPE = (2, MAX_AGE + MAX_YEARS + 1)
"""The effects of interest and of mortality, by year or age."""


class Exposure:
    """Either table adds up to the book's `Risk.d_rate` and `Risk.d_mortality`."""

    def __init__(self, assumptions: Assumptions) -> None:
        self._assumptions, self._effects = assumptions, np.zeros((2, *_SHAPE))
        self._youngest = _SHAPE[1]

    def add(self, policies: Policies) -> None:
        given, columns = self._assumptions, policies.columns
        check_curve(policies, given.curve)
        basis = RiskBasis.of(policies, given.rate_shift, given.mortality_change, given.curve)
        self._effects += for_each_row(_effects, columns, basis, 1, [_SHAPE, _SHAPE]).sums
        self._youngest = min(self._youngest, int((columns.lives.age + columns.t).min()))

    def columns(self, by: str) -> dict[str, Any]:
        by_year, by_age = self._effects
        first, effects = (1, by_year) if by == "year" else (self._youngest, by_age)
        end = np.flatnonzero(effects.any(axis=0)).max(initial=first) + 1
        d_rate, d_mortality = effects[:, first:end] + 0.0
        return {by: list(range(first, end)), "rate_effect": d_rate, "mortality_effect": d_mortality}


@compilable
def _effects(policy: Policy, basis: RiskBasis, sums: tuple[Floats, Floats]) -> tuple[float]:
    contract, lives, (by_year, by_age) = policy.contract, policy.lives, sums
    stop = model.horizon(policy, lives, basis.mortality)
    for start in model.anniversaries(policy):
        years = [tariff_year(contract, k) for k in range(start, stop + 1)]
        exits = [model.deaths(contract, lives, basis.mortality, k) for k in range(start, stop)]
        rates = [model.rate_ahead(policy, basis.market, k) for k in range(len(exits))]
        changes = [model.change(q, basis.rate_shift, basis.mortality_change) for q in exits]
        for k, effects in enumerate(effects_by_year(years, exits, rates, changes)):
            for risk, effect in enumerate(effects):
                by_year[risk, k + 1] += model.weight(policy, start) * effect
                by_age[risk, lives.age + start + k] += model.weight(policy, start) * effect
    return (0.0,)
