"""Profit participation and the guarantee, valued on the joint lattice of interest and mortality.

With V the reserve on the technical basis (i, q*), a year at the node (r, q) earns the surplus

    (V[k] + premium[k] - survival[k]) (r - i) + (death[k] - V[k+1]) (q* - q)

on each contract in force at its start. The insurer pays a share of a gain as a cash bonus at the
year's end, and bears a loss alone. The trees are independent, so state prices multiply.
"""

from typing import NamedTuple

import numpy as np

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, finite, whole
from lifemath.model.schedules import ScheduleLike, as_schedule, refuse_lapse
from lifemath.mortality.tables import TableLike
from lifemath.stochastic.trees import MortalityTree, Nodes, RateTree, as_rate_tree
from lifemath.valuation.legs import Basis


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
    if schedule.certain.any() or schedule.guaranteed.any():
        raise InputError(
            "payments",
            "holds certain or guaranteed amounts, whose surplus outlasts the life. "
            "Give survival benefits, death benefits and premiums only.",
        )
    refuse_lapse(schedule, "the trees know no exit but death")
    [leg] = Basis.of(rates, table, age).legs(schedule, t)
    years = len(leg.rates)
    if not years:
        raise InputError("t", f"no year of the contract is left at t = {t}. Enter an earlier one.")
    rate_tree = as_rate_tree(rate_tree)
    interest, mortality = rate_tree.lattice(years), mortality_tree.lattice(years)
    r, q = rate_tree.known_rates(years), mortality_tree.known_rates(years)
    reserves = leg.values()
    opening, closing, death = np.array([year[:3] for year in leg.years]).T

    gains, losses = np.zeros((2, years))
    for k in range(years):
        surplus = np.add.outer(
            (death[k] - closing[k] - reserves[k + 1]) * (leg.exits[k].q - q[k]),
            (reserves[k] - opening[k]) * (r[k] - leg.rates[k]),
        )
        valued = surplus * np.outer(
            mortality.state_prices[k], interest.state_prices[k] * interest.factors[k]
        )
        gains[k], losses[k] = np.maximum(valued, 0).sum(), np.maximum(-valued, 0).sum()

    expected = mortality.mean * opening
    expected[1:] += mortality.mean[1:] * closing[:-1] - np.diff(mortality.mean) * death[:-1]
    year = np.arange(t + 1.0, t + years + 1)
    values = (reserves[0], float(expected @ interest.mean))
    return Participation(*values, year, share * gains, losses)
