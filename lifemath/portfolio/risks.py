"""Each policy's value with its derivatives along one change of interest and mortality."""

from typing import NamedTuple, Self

from lifemath.curves import Curve
from lifemath.engine.compilable import Memory, compilable
from lifemath.engine.derivatives import (
    NOTHING,
    Figures,
    added,
    back_with_derivatives,
    last_figures,
    plus,
)
from lifemath.engine.measures import Risk
from lifemath.engine.rows import for_each_row
from lifemath.inputs.checks import Floats
from lifemath.model import policy as model
from lifemath.model.payments import tariff_year
from lifemath.model.policy import Mortality, Policy
from lifemath.policies.policies import Policies


class RiskBasis(NamedTuple):
    mortality: Mortality
    market: Floats
    rate_shift: float
    mortality_change: float

    @classmethod
    def of(
        cls, policies: Policies, rate_shift: float, mortality_change: float, curve: Curve | None
    ) -> Self:
        market = model.market_rates(curve)
        return cls(policies.mortality, market, float(rate_shift), float(mortality_change))


def policy_risks(
    policies: Policies,
    rate_shift: float,
    mortality_change: float,
    curve: Curve | None = None,
    out: Floats | None = None,
) -> Risk[Floats]:
    """On the technical rates, or on `curve`. `out` is memory for the fields of the result."""
    basis = RiskBasis.of(policies, rate_shift, mortality_change, curve)
    memory = len(NOTHING) if out is None else out
    return Risk(*for_each_row(_risk, policies.columns, basis, memory).figures)


@compilable
def _risk(policy: Policy, basis: RiskBasis, sums: tuple[()], memory: Memory) -> Figures:
    contract, carry = policy.contract, model.tariff_carry(policy)
    total = plus(NOTHING, carry, abs(carry))
    stop = model.horizon(policy, policy.lives, basis.mortality)
    for start in model.anniversaries(policy):
        figures = last_figures(tariff_year(contract, stop))
        for k in range(stop - 1, start - 1, -1):
            exits = model.deaths(contract, policy.lives, basis.mortality, k)
            change = model.change(exits, basis.rate_shift, basis.mortality_change)
            rate = model.rate_ahead(policy, basis.market, k - start)
            figures = back_with_derivatives(figures, tariff_year(contract, k), exits, rate, change)
        total = added(total, figures[0], model.weight(policy, start))
    return total
