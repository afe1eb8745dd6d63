"""Profit participation and the guarantee, valued on the joint lattice of interest and mortality.

With V the reserve on the technical basis (i, q*), a year at the node (r, q) earns the surplus

    (V[k] + premium[k] - survival[k]) (r - i) + (death[k] - V[k+1]) (q* - q)

on each contract whose insured is alive at its start. Where payments go on after a death, as in a
term-fix contract, their reserve counts as the death benefit, and then earns r - i by itself. The
insurer pays a share of a gain as a cash bonus at the year's end, and bears a loss alone. The trees
are independent, so state prices multiply.
"""

from typing import NamedTuple, Self

import numpy as np

from lifemath.curves import CurveLike
from lifemath.engine.recursion import roll_back
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, finite, whole
from lifemath.model.schedules import ScheduleLike, as_schedule, refuse_lapse
from lifemath.mortality.tables import TableLike
from lifemath.stochastic.trees import MortalityTree, Nodes, RateTree, as_rate_tree
from lifemath.valuation.legs import Basis, Leg


class Participation(NamedTuple):
    """Values at t, for one contract in force."""

    reserve: float
    """Guaranteed benefits less premiums, on the technical basis."""
    best_estimate: float
    """The same payments on the trees. At a share of 1 it is reserve - bonus + guarantee."""
    year: Floats
    """Counted from the contract's start."""
    bonus_by_year: Floats
    guarantee_by_year: Floats

    @property
    def bonus(self) -> float:
        """The value of the profit participation."""
        return float(self.bonus_by_year.sum())

    @property
    def guarantee(self) -> float:
        """The value of the losses that the insurer bears."""
        return float(self.guarantee_by_year.sum())


def participation(
    payments: ScheduleLike,
    rates: CurveLike,
    rate_tree: RateTree | Nodes,
    share: float,
    mortality_tree: MortalityTree,
    table: TableLike,
    age: int | None = None,
    t: int = 0,
) -> Participation:
    """`rates` and `table` are the technical basis. Both trees start at t, which is today."""
    if not 0 <= finite(share, "share") <= 1:
        raise InputError("share", f"{share:g} is outside 0 to 1. For 90% enter 0.9.")
    schedule, t = as_schedule(payments), whole(t, "t")
    refuse_lapse(schedule, "the trees know no exit but death")
    legs = Basis.of(rates, table, age).legs(schedule, t)
    technical = legs[0].rates
    if not (years := len(technical)):
        raise InputError("t", f"no year of the contract is left at t = {t}. Enter an earlier one.")
    rate_tree = as_rate_tree(rate_tree)
    interest, mortality = rate_tree.lattice(years), mortality_tree.lattice(years)
    r, q = rate_tree.known_rates(years), mortality_tree.known_rates(years)
    parts = [_Part.of(leg, mortality.mean) for leg in legs]

    gains, losses = np.zeros((2, years))
    for k in range(years):
        margin, prices = r[k] - technical[k], interest.state_prices[k] * interest.factors[k]
        surplus = sum(
            np.add.outer(part.at_risk[k] * (part.q[k] - q[k]), part.invested[k] * margin)
            for part in parts
        )
        of_living = surplus * np.outer(mortality.state_prices[k], prices)
        of_dead = np.outer([part.held_for_dead[k] for part in parts], margin * prices)
        valued = np.vstack((of_living, of_dead))
        gains[k], losses[k] = np.maximum(valued, 0).sum(), np.maximum(-valued, 0).sum()

    reserve = sum(part.reserve for part in parts)
    best_estimate = sum(float(part.expected @ interest.mean) for part in parts)
    year = np.arange(t + 1.0, t + years + 1)
    return Participation(reserve, best_estimate, year, share * gains, losses)


class _Part(NamedTuple):
    """What one leg of the contract brings to each year's surplus."""

    reserve: float
    q: Floats
    at_risk: Floats
    """What a death in the year costs beyond the reserve that it frees."""
    invested: Floats
    """The reserve of a living insured, after the payments at the year's start."""
    held_for_dead: Floats
    """The reserve of payments that go on after a death, times the chance that they do."""
    expected: Floats
    """The payments at each time, on the tree's mortality."""

    @classmethod
    def of(cls, leg: Leg, alive: Floats) -> Self:
        opening, closing, death, follow_on, is_vested, _ = np.array(leg.years).T
        in_force, after_death = np.array(roll_back(leg.years, leg.exits, leg.rates)).T
        closing, death, follow_on = closing[:-1], death[:-1], follow_on[:-1]
        bequest = is_vested[:-1] * (follow_on + after_death[1:])
        dying = -np.diff(alive)
        bereaved = np.cumsum([0, *(dying * is_vested[:-1])])
        expected = alive * opening
        expected[1:] += alive[1:] * closing + dying * death + bereaved[1:] * follow_on
        return cls(
            float(in_force[0]),
            np.array([exits.q for exits in leg.exits[: len(dying)]]),
            death + bequest - closing - in_force[1:],
            in_force - opening,
            bereaved * after_death,
            expected,
        )
