"""Where the risk sits: the first derivative split over the years that cause it."""

from typing import NamedTuple

import numpy as np

from lifemath.curves import CurveLike
from lifemath.inputs.checks import Floats, whole
from lifemath.mortality.tables import TableLike
from lifemath.products.schedules import ScheduleLike, as_schedule
from lifemath.valuation import recursion
from lifemath.valuation.legs import Basis, TableChangeLike


class Exposures(NamedTuple):
    """Per year after t, the first-order change of the value at t, in signed money.

    The columns add up to `Risk.d_rate` and `Risk.d_mortality`.
    """

    year: Floats
    """Counted from the contract's start; year k has the q of age + k - 1."""
    d_rate: Floats
    d_mortality: Floats


def exposures(
    payments: ScheduleLike,
    rates: CurveLike,
    rate_shift: CurveLike | None = None,
    table_change: TableChangeLike | None = None,
    table: TableLike | None = None,
    age: int | None = None,
    t: int = 0,
) -> Exposures:
    """What the change of each year's forward rate and of each age's q does to the value at t."""
    t = whole(t, "t")
    legs = Basis.of(rates, table, age, rate_shift, table_change).legs(as_schedule(payments), t)
    years = max(1, *(len(leg.rates) for leg in legs))
    d_rate, d_mortality = np.zeros((2, years))
    for leg in legs:
        later = np.array(recursion.values(leg.due, leg.death, leg.rates, leg.q))[1:]
        v, q, death = 1 / (1 + np.array(leg.rates)), np.array(leg.q), np.array(leg.death)
        reached = np.cumprod([1.0, *(v * (1 - q))])[:-1]
        d_rate[: len(v)] -= reached * v**2 * (q * death + (1 - q) * later) * leg.rate_shift
        d_mortality[: len(v)] += reached * v * (death - later) * leg.q_change
    return Exposures(
        np.arange(t + 1, t + 1 + years, dtype=np.float64), d_rate + 0.0, d_mortality + 0.0
    )
