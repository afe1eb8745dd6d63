"""Each policy's value today, on its own basis or on a market curve, plain or under a shock."""

from collections.abc import Sequence
from typing import NamedTuple

from lifemath.curves import Curve
from lifemath.engine.compilable import Memory, compilable
from lifemath.engine.recursion import States, at_year_end, back, forth
from lifemath.engine.rows import for_each_row
from lifemath.inputs.checks import Floats
from lifemath.model import policy as model
from lifemath.model.payments import Contract, level_since, tariff_year
from lifemath.model.policy import Mortality, Policy
from lifemath.model.premiums import level_premium, pricing_parts
from lifemath.mortality.tables import LifeTable
from lifemath.policies.policies import Policies, every


class _Basis(NamedTuple):
    mortality: Mortality
    market: Floats
    factor: float
    first_year_rise: float


def policy_values(
    columns: Policy,
    tables: Sequence[LifeTable],
    curve: Curve | None = None,
    mortality_change: float = 0.0,
    first_year_rise: float = 0.0,
) -> Floats:
    """`first_year_rise` is added to the q of the coming year alone."""
    market = model.market_rates(curve)
    basis = _Basis(Mortality.of(tables), market, 1.0 + mortality_change, first_year_rise)
    return for_each_row(_value, columns, basis, 1).figures[0]


def tariff_premiums(columns: Policy, tables: Sequence[LifeTable]) -> Floats:
    """Those that make the reserve zero at the start, without bonus. NaN where none does."""
    count = len(columns.t)
    new = columns._replace(t=every(count, 0), fraction=every(count, 0.0))
    outgo, unit = pricing_parts(new.contract)
    rows = (new._replace(contract=outgo), unit)
    return level_premium(*for_each_row(_at_start, rows, Mortality.of(tables), 2).figures)


def check_curve(policies: Policies, curve: Curve | None) -> None:
    """The curve must reach the last payment that somebody may live to get."""
    if curve is None or curve.last_year is None:
        return
    if curve.last_year < (policies.columns.contract.term - policies.columns.t).max():
        [years] = for_each_row(_last_payment, policies.columns, policies.mortality, 1).figures
        curve.forward(0, int(years.max()), "curve")


@compilable
def _value(policy: Policy, basis: _Basis, sums: tuple[()], memory: Memory) -> tuple[float]:
    contract, total = policy.contract, model.tariff_carry(policy)
    stop = model.horizon(policy, policy.lives, basis.mortality)
    for start in model.anniversaries(policy):
        values = States(tariff_year(contract, stop).opening, 0.0)
        for k in range(stop - 1, start - 1, -1):
            exits = model.deaths(contract, policy.lives, basis.mortality, k)
            exits = model.scaled(exits, basis.factor)
            if k == start:
                exits = model.raised(contract, exits, basis.first_year_rise)
            rate = model.rate_ahead(policy, basis.market, k - start)
            values = back(values, tariff_year(contract, k), exits, rate)
        total += model.weight(policy, start) * values.in_force
    return (total,)


@compilable
def _at_start(
    row: tuple[Policy, Contract], mortality: Mortality, sums: tuple[()], memory: Memory
) -> tuple[float, float]:
    """The values of two contracts on the same lives."""
    policy, other = row
    contract, stop = policy.contract, model.horizon(policy, policy.lives, mortality)
    values = States(tariff_year(contract, stop).opening, 0.0)
    others = States(tariff_year(other, stop).opening, 0.0)
    while stop:
        first = max(level_since(contract, stop - 1), level_since(other, stop - 1))
        year, other_year = tariff_year(contract, first), tariff_year(other, first)
        for k in range(stop - 1, first - 1, -1):
            exits = model.deaths(contract, policy.lives, mortality, k)
            values = back(values, year, exits, policy.rate)
            others = back(others, other_year, exits, policy.rate)
        stop = first
    return values.in_force, others.in_force


@compilable
def _last_payment(
    policy: Policy, mortality: Mortality, sums: tuple[()], memory: Memory
) -> tuple[float]:
    contract, last = policy.contract, 0
    for start in model.anniversaries(policy):
        shares = States(1.0, 0.0)
        for k in range(start, model.horizon(policy, policy.lives, mortality)):
            year = tariff_year(contract, k)
            exits = model.deaths(contract, policy.lives, mortality, k)
            is_paid = at_year_end(shares, year, exits) != 0
            shares = forth(shares, year, exits)
            if is_paid or shares.in_force * tariff_year(contract, k + 1).gross:
                last = max(last, k + 1 - start)
    return (float(last),)
