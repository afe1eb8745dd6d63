"""A contract on its lives, at a valuation date: the model of one row of a book."""

from collections.abc import Sequence
from typing import NamedTuple, Self

import numpy as np

from lifemath.curves import Curve
from lifemath.engine.compilable import Integer, Real, compilable
from lifemath.engine.derivatives import Change
from lifemath.engine.recursion import Exits
from lifemath.inputs.checks import MAX_YEARS, Floats
from lifemath.model import payments
from lifemath.model.payments import Contract
from lifemath.model.products import SURVIVOR_ANNUITY
from lifemath.mortality.tables import LifeTable


class Lives(NamedTuple):
    """Each table is a row of `Mortality`, and each age that at the contract's start."""

    table: Integer
    age: Integer
    second_table: Integer = 0
    second_age: Integer = 0
    """Only a survivor's annuity has a second life."""


class Policy(NamedTuple):
    """In a book, each number is a column."""

    contract: Contract
    lives: Lives
    rate: Real
    t: Integer
    """The last anniversary."""
    fraction: Real
    """The part of a year since then."""


class Mortality(NamedTuple):
    """All life tables of a book."""

    q: Floats
    """By table and age. Outside a table it is 1, and so is the last column."""
    last_age: Integer

    @classmethod
    def of(cls, tables: Sequence[LifeTable]) -> Self:
        last_age = np.array([table.last_age for table in tables], dtype=np.int64)
        q = np.ones((len(tables), last_age.max() + 2))
        for row, table in zip(q, tables, strict=True):
            row[table.first_age : table.last_age + 1] = table.q
        return cls(q, last_age)


def market_rates(curve: Curve | None) -> Floats:
    """The forward rates from the valuation date on, and 0 past their end; none without a curve."""
    if curve is None:
        return np.zeros(0)
    held = min(curve.last_year or MAX_YEARS, MAX_YEARS)
    return np.pad(curve.forward(0, held, "curve"), (0, MAX_YEARS + 1 - held))


@compilable
def rate_ahead(policy: Policy, market: Floats, ahead: int) -> float:
    """The market's rate where there is one, and else the technical rate."""
    return market[ahead] if len(market) else policy.rate


@compilable
def anniversaries(policy: Policy) -> range:
    """A value within a year lies on the line between those at the anniversaries around it."""
    return range(policy.t, policy.t + 1 + (policy.fraction > 0))


@compilable
def weight(policy: Policy, anniversary: int) -> float:
    return 1 - policy.fraction if anniversary == policy.t else policy.fraction


@compilable
def tariff_carry(policy: Policy) -> float:
    """Today's value on the tariff's costs, less the line between the two anniversaries."""
    if not policy.fraction:
        return 0.0
    contract, t = policy.contract, policy.t
    paid = payments.prepaid(contract, t, policy.fraction, payments.tariff_costs(contract, t))
    return payments.carried_over(paid, contract.beta)


@compilable
def horizon(policy: Policy, lives: Lives, mortality: Mortality) -> int:
    """The term, or the earlier time from which nobody is left to be paid."""
    alive_until = mortality.last_age[lives.table] + 1 - lives.age
    if policy.contract.product == SURVIVOR_ANNUITY:
        second = mortality.last_age[lives.second_table] + 1 - lives.second_age
        alive_until = max(alive_until, second)
    last = max(alive_until, policy.t + 1, payments.last_certain_time(policy.contract))
    return min(last + 1, policy.contract.term)


@compilable
def deaths(contract: Contract, lives: Lives, mortality: Mortality, k: int) -> Exits:
    """The exits of policy year k, without lapse."""
    second_q = 0.0
    if contract.product == SURVIVOR_ANNUITY:
        second_q = q_at(mortality, lives.second_table, lives.second_age + k)
    return Exits(q_at(mortality, lives.table, lives.age + k), second_q, 0.0, 0.0)


@compilable
def q_at(mortality: Mortality, table: int, age: int) -> float:
    return mortality.q[table, min(age, mortality.q.shape[1] - 1)]


@compilable
def scaled(exits: Exits, factor: float) -> Exits:
    """Both lives' q times `factor`, as `LifeTable.scaled` has it: at most 1, and 1 stays 1."""
    q, second_q, lapse, surrender = exits
    return Exits(_scaled(q, factor), _scaled(second_q, factor), lapse, surrender)


@compilable
def raised(contract: Contract, exits: Exits, amount: float) -> Exits:
    """Both lives' q plus `amount`, and at most 1."""
    q, second_q, lapse, surrender = exits
    if contract.product == SURVIVOR_ANNUITY:
        second_q = min(second_q + amount, 1.0)
    return Exits(min(q + amount, 1.0), second_q, lapse, surrender)


@compilable
def change(exits: Exits, rate_shift: float, mortality_change: float) -> Change:
    q, second_q, factor = exits.q, exits.second_q, 1.0 + mortality_change
    second_change = _scaled(second_q, factor) - second_q if second_q else 0.0
    return Change(rate_shift, _scaled(q, factor) - q, second_change)


@compilable
def _scaled(q: float, factor: float) -> float:
    return q if q == 1 else min(q * factor, 1.0)
