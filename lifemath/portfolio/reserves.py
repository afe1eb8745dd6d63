"""One policy's reserves at every anniversary from the last one on, and under the 15-year rule."""

from typing import NamedTuple

from lifemath.engine.compilable import Memory, compilable, filled
from lifemath.engine.recursion import Exits, States, Year, back, roll_back
from lifemath.model import policy as model
from lifemath.model.interest_rule import ZZR_YEARS, lowering
from lifemath.model.payments import tariff_year
from lifemath.model.policy import Lives, Mortality, Policy


class Reserves(NamedTuple):
    """Each list has an entry for the times t, t + 1, … up to the horizon."""

    years: list[Year]
    exits: list[Exits]
    values: list[States]
    rate: float


@compilable
def tariff_reserves(policy: Policy, mortality: Mortality, stop: int, memory: Memory) -> Reserves:
    """On the policy's own table and rate, without lapse."""
    years = filled(memory, tariff_year(policy.contract, stop), stop + 1 - policy.t)
    for k in range(len(years) - 1):
        years[k] = tariff_year(policy.contract, policy.t + k)
    exits = deaths_in(policy, policy.lives, mortality, range(policy.t, stop + 1), memory)
    return reserves(years, exits, policy.rate, memory)


@compilable
def reserves(years: list[Year], exits: list[Exits], rate: float, memory: Memory) -> Reserves:
    values = roll_back(years, exits, filled(memory, rate, len(years)), memory)
    return Reserves(years, exits, values, rate)


@compilable
def deaths_in(
    policy: Policy, lives: Lives, mortality: Mortality, years: range, memory: Memory
) -> list[Exits]:
    exits = filled(memory, Exits(0.0, 0.0, 0.0, 0.0), len(years))
    for k in years:
        exits[k - years.start] = model.deaths(policy.contract, lives, mortality, k)
    return exits


@compilable
def at_reference_rate(basis: Reserves, ahead: int, reference_rate: float) -> States:
    """The values `ahead` years after t, if the 15 years start then."""
    if basis.rate <= reference_rate:
        return basis.values[ahead]
    last = min(ahead + ZZR_YEARS, len(basis.values) - 1)
    values = basis.values[last]
    for k in range(last - 1, ahead - 1, -1):
        rate = basis.rate + lowering(basis.rate, reference_rate, k - ahead, ZZR_YEARS)
        values = back(values, basis.years[k], basis.exits[k], rate)
    return values
