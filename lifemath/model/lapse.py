"""Who leaves a contract of their own will, and with how much."""

from typing import NamedTuple

from lifemath.engine.compilable import Integer, Real, compilable
from lifemath.engine.recursion import Exits
from lifemath.inputs.checks import Floats
from lifemath.model.payments import DECEASED, IN_PAYMENT, Contract
from lifemath.model.products import ANNUITY


class Lapse(NamedTuple):
    """In a book, each field is a column."""

    rate: Real = 0.0
    """The same in every year."""
    pattern: Integer = 0
    """Or a row of the book's lapse patterns, by policy year from 0. Row 0 holds zeros."""
    lump_sum: Real = 0.0
    """The share who take the capital when an annuity would start."""
    surrender_share: Real = 1.0
    """Of the minimum value. A lump sum is always paid in full."""


@compilable
def may_leave(contract: Contract, k: int) -> bool:
    """At time k, before that day's payments: not at the term, nor from an annuity's start on."""
    stop = contract.deferral if contract.product == ANNUITY else contract.term
    return k < stop and contract.status not in (IN_PAYMENT, DECEASED)


@compilable
def with_lapse(
    exits: Exits, contract: Contract, lapse: Lapse, patterns: Floats, k: int, minimum: float
) -> Exits:
    """The exits of policy year k with its leavers. `minimum` is the minimum value at its end."""
    rate, surrender = 0.0, 0.0
    if may_leave(contract, k + 1):
        rate = lapse.rate + patterns[lapse.pattern, min(k, patterns.shape[1] - 1)]
        surrender = lapse.surrender_share * minimum
    elif contract.product == ANNUITY and may_leave(contract, k):
        rate, surrender = lapse.lump_sum, minimum
    return Exits(exits.q, exits.second_q, rate, surrender)
