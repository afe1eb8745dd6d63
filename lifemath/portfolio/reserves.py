"""One policy's reserves at every anniversary from the last one on, and under the 15-year rule."""

from typing import NamedTuple

from lifemath.engine.compilable import compilable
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
def tariff_reserves(policy: Policy, mortality: Mortality, stop: int) -> Reserves:
    """On the policy's own table and rate, without lapse."""
    years = [tariff_year(policy.contract, k) for k in range(policy.t, stop + 1)]
    return reserves(years, deaths_ahead(policy, policy.lives, mortality, stop), policy.rate)


@compilable
def reserves(years: list[Year], exits: list[Exits], rate: float) -> Reserves:
    return Reserves(years, exits, roll_back(years, exits, [rate] * len(years)), rate)


@compilable
def deaths_ahead(policy: Policy, lives: Lives, mortality: Mortality, stop: int) -> list[Exits]:
    return [model.deaths(policy.contract, lives, mortality, k) for k in range(policy.t, stop + 1)]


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
