"""One policy's expected cash flows from an anniversary on, with real costs, deaths and lapse."""

from typing import NamedTuple

from lifemath.engine.compilable import Memory, compilable, filled
from lifemath.engine.recursion import Exits, States, Year, forth
from lifemath.inputs.checks import Floats
from lifemath.model import payments
from lifemath.model.bases import Experience
from lifemath.model.instalments import late_share
from lifemath.model.payments import Contract, Prepaid
from lifemath.model.policy import Policy
from lifemath.model.products import TERM_FIX

KINDS = ("premiums", "death", "maturity", "annuity", "surrender", "expenses")
_PREMIUMS, _DEATH, _MATURITY, _ANNUITY, _SURRENDER, _EXPENSES = range(6)


class Projection(NamedTuple):
    """The lists are by year from `start`."""

    start: int
    years: list[Year]
    exits: list[Exits]
    expenses: list[float]
    shares: list[States]
    """The chances at the year's start, for a policy that is in the book today."""
    first_leavers: float
    """What is paid at `start` to those who leave then."""


@compilable
def commission(contract: Contract, experience: Experience) -> float:
    return experience.commission if experience.has_costs else contract.beta


@compilable
def expense(contract: Contract, experience: Experience, k: int) -> float:
    """Due at the start of policy year k, in today's money."""
    if experience.has_costs:
        return experience.expense * payments.bears_costs(contract, k)
    return payments.administration(contract, k)


@compilable
def prepaid_today(policy: Policy, experience: Experience) -> Prepaid:
    costs = expense(policy.contract, experience, policy.t)
    return payments.prepaid(policy.contract, policy.t, policy.fraction, costs)


@compilable
def project(
    policy: Policy,
    experience: Experience,
    all_exits: list[Exits],
    prices: Floats,
    start: int,
    memory: Memory,
) -> Projection:
    """`all_exits` are those from t on. `prices` is the index of expenses by year from `start`."""
    contract, exits = policy.contract, all_exits[start - policy.t :]
    share, leaving = commission(contract, experience), all_exits[0].lapse * (start > policy.t)
    expenses = filled(memory, 0.0, len(exits))
    years = filled(memory, Year(0.0, 0.0, 0.0, 0.0, False, 0.0), len(exits))
    shares = filled(memory, States(1 - leaving, 0.0), len(exits))
    for y in range(len(exits)):
        expenses[y] = expense(contract, experience, start + y) * prices[y]
        years[y] = payments.year_with_costs(contract, start + y, expenses[y], share)
        if y:
            shares[y] = forth(shares[y - 1], years[y - 1], exits[y - 1])
    return Projection(start, years, exits, expenses, shares, leaving * all_exits[0].surrender)


@compilable
def add_flows(
    contract: Contract, share: float, ahead: Projection, weight: float, flows: Floats, label: int
) -> None:
    """`flows` is by label, year and kind. `share` is the commission."""
    late_premium = late_share(payments.premium_frequency(contract))
    late_annuity = late_share(contract.annuity_frequency)
    follow_on_kind = _MATURITY if contract.product == TERM_FIX else _ANNUITY
    flows[label, 0, _SURRENDER] += weight * ahead.first_leavers
    premiums = annuity = 0.0
    for y in range(len(ahead.years)):
        k, in_force = ahead.start + y, weight * ahead.shares[y].in_force
        premium_due = in_force * payments.premium(contract, k)
        annuity_due = in_force * payments.annuity(contract, k)
        premiums += premium_due * (1 - late_premium)
        flows[label, y, _PREMIUMS] += premiums
        flows[label, y, _EXPENSES] += in_force * ahead.expenses[y] + share * premiums
        flows[label, y, _ANNUITY] += annuity + annuity_due * (1 - late_annuity)
        flows[label, y, _MATURITY] += in_force * payments.maturity(contract, k)
        if y + 1 < len(ahead.years):
            year, (q, second_q, lapse, surrender) = ahead.years[y], ahead.exits[y]
            lives_on = (1 - q) * (1 - second_q)
            premiums = lives_on * premium_due * late_premium
            annuity = lives_on * annuity_due * late_annuity
            flows[label, y + 1, _DEATH] += in_force * q * year.death
            flows[label, y + 1, _SURRENDER] += in_force * lives_on * lapse * surrender
            bereaved = weight * ahead.shares[y + 1].follow_on
            flows[label, y + 1, follow_on_kind] += bereaved * year.follow_on


@compilable
def take_off_prepaid(paid: Prepaid, share: float, flows: Floats, label: int) -> None:
    flows[label, 0, _PREMIUMS] -= paid.premium
    flows[label, 0, _ANNUITY] -= paid.annuity
    flows[label, 0, _EXPENSES] -= paid.costs + share * paid.premium
