"""The premium by the equivalence principle, and the least value that a leaver is owed."""

import numpy as np

from lifemath.engine.compilable import Real, compilable
from lifemath.model.payments import Contract

SPREAD_YEARS = 5
"""Section 169(3) VVG spreads the acquisition costs over at least these years."""
USED_UP = (
    "alpha, beta and any refund on death use up every premium. Lower them or the premium_term."
)


def pricing_parts(contract: Contract) -> tuple[Contract, Contract]:
    """The contract without premium or bonus, and a premium of 1 with all that it causes."""
    nothing, one = (np.broadcast_to(x, np.shape(contract.benefit)) for x in (0.0, 1.0))
    without_bonus = contract._replace(bonus=nothing)
    unit = without_bonus._replace(benefit=nothing, death_benefit=nothing, premium=one)
    return without_bonus._replace(premium=nothing), unit


def level_premium(outgo: Real, unit_premium: Real) -> Real:
    """From the values of the two `pricing_parts` at the start. NaN if no premium would do."""
    return outgo / -np.where(unit_premium < 0, unit_premium, np.nan)


@compilable
def minimum_value(reserve: Real, unspread_costs: Real) -> Real:
    """The reserve with the acquisition costs that are not yet due added back, and at least 0."""
    value = reserve + unspread_costs
    return value * (value > 0) + 0.0
