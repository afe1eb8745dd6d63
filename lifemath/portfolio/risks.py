"""Each policy's value with its derivatives along one change of interest and mortality."""

from typing import NamedTuple, Self

from lifemath.curves import Curve
from lifemath.engine.compilable import Memory, compilable
from lifemath.engine.derivatives import (
    NOTHING,
    Figures,
    StateFigures,
    added,
    back_with_derivatives,
    last_figures,
    plus,
)
from lifemath.engine.measures import Risk
from lifemath.engine.recursion import Exits, Year
from lifemath.engine.rows import for_each_row
from lifemath.inputs.checks import Floats
from lifemath.model import policy as model
from lifemath.model.payments import has_follow_on, level_since, tariff_year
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
        figures, k = last_figures(tariff_year(contract, stop)), stop
        while k > start:
            first = max(level_since(contract, k - 1), start)
            figures = _back_over(range(k - 1, first - 1, -1), figures, policy, basis, start)
            k = first
        total = added(total, figures[0], model.weight(policy, start))
    return total


@compilable
def _back_over(
    years: range, later: StateFigures, policy: Policy, basis: RiskBasis, start: int
) -> StateFigures:
    """Over years that all pay the same."""
    contract, year = policy.contract, tariff_year(policy.contract, years.start)
    if has_follow_on(contract):
        for k in years:
            exits = model.deaths(contract, policy.lives, basis.mortality, k)
            later = _back(
                later, year, exits, model.rate_ahead(policy, basis.market, k - start), basis
            )
        return later
    # With the zeros spelled out, the compiler leaves out all that the other state needs.
    year, in_force = Year(year.opening, year.closing, year.death, 0.0, False, year.gross), later[0]
    for k in years:
        exits = Exits(
            model.q_at(basis.mortality, policy.lives.table, policy.lives.age + k), 0.0, 0.0, 0.0
        )
        rate = model.rate_ahead(policy, basis.market, k - start)
        in_force = _back((in_force, NOTHING), year, exits, rate, basis)[0]
    return in_force, NOTHING


@compilable
def _back(
    later: StateFigures, year: Year, exits: Exits, rate: float, basis: RiskBasis
) -> StateFigures:
    change = model.change(exits, basis.rate_shift, basis.mortality_change)
    return back_with_derivatives(later, year, exits, rate, change)
