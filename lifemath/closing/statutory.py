"""One policy's balance-sheet reserve: the tariff's, its floor, the strengthening and the ZZR."""

from typing import NamedTuple

from lifemath.engine.compilable import Memory, compilable, filled
from lifemath.engine.recursion import Exits, States, Year
from lifemath.inputs.checks import Floats
from lifemath.model import payments
from lifemath.model.bases import Reserving
from lifemath.model.lapse import Lapse, with_lapse
from lifemath.model.policy import Mortality, Policy
from lifemath.model.premiums import SPREAD_YEARS, minimum_value
from lifemath.portfolio.reserves import (
    Reserves,
    at_reference_rate,
    deaths_in,
    reserves,
    tariff_reserves,
)

_SAME_RATE = 1e-12


class Tariff(NamedTuple):
    """What no curve, shock or other table changes. The lists are for the times t, t + 1, …"""

    reserves: Reserves
    unspread: list[float]
    """A(k): the acquisition costs that a leaver has not yet to bear."""
    minimum: list[float]
    """M(k), after section 169(3) VVG."""


class Floor(NamedTuple):
    """At a valuation date."""

    unearned_premium: float
    carry: float
    """What each reserve holds beyond the line between the anniversaries, less unearned premium."""
    tariff_reserve: float
    minimum: float
    """After section 25(2) RechVersV."""


@compilable
def tariff_of(policy: Policy, mortality: Mortality, stop: int, memory: Memory) -> Tariff:
    basis, contract = tariff_reserves(policy, mortality, stop, memory), policy.contract
    unspread, minimum = filled(memory, 0.0, len(basis.years)), filled(memory, 0.0, len(basis.years))
    spread = min(SPREAD_YEARS, contract.premium_term)
    if policy.t < spread and spread > 1 and payments.acquisition(contract):
        due = filled(memory, Year(1.0, 0.0, 0.0, 0.0, False, 0.0), spread)
        exits = deaths_in(policy, policy.lives, mortality, range(spread), memory)
        annuities = reserves(due, exits, policy.rate, memory).values
        for k in range(policy.t, min(spread, stop + 1)):
            share = annuities[k].in_force / annuities[0].in_force
            unspread[k - policy.t] = payments.acquisition(contract) * share
    for k in range(len(minimum)):
        minimum[k] = minimum_value(basis.values[k].in_force, unspread[k])
    return Tariff(basis, unspread, minimum)


@compilable
def with_leavers(
    policy: Policy,
    tariff: Tariff,
    deaths: list[Exits],
    lapse: Lapse,
    patterns: Floats,
    memory: Memory,
) -> list[Exits]:
    exits = filled(memory, deaths[-1], len(deaths))
    for k in range(len(exits) - 1):
        minimum = tariff.minimum[k + 1]
        exits[k] = with_lapse(deaths[k], policy.contract, lapse, patterns, policy.t + k, minimum)
    return exits


@compilable
def without_lapse(
    policy: Policy, tariff: Tariff, reserving: Reserving, mortality: Mortality, memory: Memory
) -> Reserves:
    """On the reserving table, if there is one."""
    if not reserving.has_table:
        return tariff.reserves
    years = tariff.reserves.years
    times = range(policy.t, policy.t + len(years))
    deaths = deaths_in(policy, reserving.lives, mortality, times, memory)
    return reserves(years, deaths, policy.rate, memory)


@compilable
def floor_at(policy: Policy, tariff: Tariff, ahead: int) -> Floor:
    """At the valuation date `ahead` years from now."""
    contract, k, f = policy.contract, policy.t + ahead, policy.fraction
    paid = payments.prepaid(contract, k, f, payments.tariff_costs(contract, k))
    unearned = (1 - contract.beta) * paid.premium * (contract.premium_term > 1)
    carry = payments.carried_over(paid, contract.beta) - unearned
    reserve = _on_the_line(policy, tariff.reserves, ahead, policy.rate).in_force + carry
    unspread = tariff.unspread[ahead] * (k + f > 0)  # at the very start they are still to be paid
    if f:
        unspread += f * (tariff.unspread[ahead + 1] - unspread)
    return Floor(unearned, carry, reserve, minimum_value(reserve, unspread))


@compilable
def strengthened(
    policy: Policy, tariff: Tariff, floor: Floor, basis: Reserves, has_table: int, ahead: int
) -> States:
    """The reserve before the ZZR: the largest of the floor and the values on the two tables."""
    follow_on = _on_the_line(policy, tariff.reserves, ahead, policy.rate).follow_on
    least = States(floor.minimum, follow_on)
    return _at_least(policy, floor, basis, ahead, policy.rate, least) if has_table else least


@compilable
def with_zzr(
    policy: Policy, floor: Floor, basis: Reserves, ahead: int, reference_rate: float, least: States
) -> States:
    """The reserve by the 15-year rule, where that is more than `least`."""
    if policy.rate - reference_rate < _SAME_RATE:
        return least
    return _at_least(policy, floor, basis, ahead, reference_rate, least)


@compilable
def _at_least(
    policy: Policy, floor: Floor, basis: Reserves, ahead: int, reference_rate: float, least: States
) -> States:
    values = _on_the_line(policy, basis, ahead, reference_rate)
    in_force = max(values.in_force + floor.carry, least.in_force)
    return States(in_force, max(values.follow_on, least.follow_on))


@compilable
def _on_the_line(policy: Policy, basis: Reserves, ahead: int, reference_rate: float) -> States:
    """Between two anniversaries. Those who leave at the second are still in the book."""
    f, earlier = policy.fraction, at_reference_rate(basis, ahead, reference_rate)
    if not f:
        return earlier
    later, exits = at_reference_rate(basis, ahead + 1, reference_rate), basis.exits[ahead]
    in_force = exits.lapse * exits.surrender + (1 - exits.lapse) * later.in_force
    follow_on = (1 - f) * earlier.follow_on + f * later.follow_on
    return States((1 - f) * earlier.in_force + f * in_force, follow_on)
