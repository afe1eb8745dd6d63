"""Where a book's risk sits: the first derivatives, split by coming year and by age."""

from typing import Any

import numpy as np

from lifemath.engine.compilable import Memory, compilable, filled
from lifemath.engine.derivatives import Change, effects_by_year
from lifemath.engine.rows import for_each_row
from lifemath.inputs.checks import MAX_YEARS, Floats
from lifemath.model import policy as model
from lifemath.model.policy import Policy
from lifemath.mortality.tables import MAX_AGE
from lifemath.policies.policies import Policies
from lifemath.portfolio.reserves import tariff_reserves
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
def _effects(
    policy: Policy, basis: RiskBasis, sums: tuple[Floats, Floats], memory: Memory
) -> tuple[float]:
    by_year, by_age = sums
    stop = model.horizon(policy, policy.lives, basis.mortality)
    tariff = tariff_reserves(policy, basis.mortality, stop, memory)
    for start in model.anniversaries(policy):
        years, exits = tariff.years[start - policy.t :], tariff.exits[start - policy.t :]
        rates = filled(memory, 0.0, len(years))
        changes = filled(memory, Change(0.0, 0.0, 0.0), len(years))
        for k in range(len(years)):
            rates[k] = model.rate_ahead(policy, basis.market, k)
            changes[k] = model.change(exits[k], basis.rate_shift, basis.mortality_change)
        effects = effects_by_year(years, exits, rates, changes, memory)
        for k in range(len(effects)):
            for risk in range(2):
                effect = model.weight(policy, start) * effects[k][risk]
                by_year[risk, k + 1] += effect
                by_age[risk, policy.lives.age + start + k] += effect
    return (0.0,)
