"""Where the risk sits: the first derivative split over the years that cause it."""

from typing import NamedTuple

import numpy as np

from lifemath.curves import CurveLike
from lifemath.inputs.checks import Floats, whole
from lifemath.model.schedules import ScheduleLike, as_schedule
from lifemath.mortality.tables import TableLike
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
    effects = np.sum([leg.effects() or [(0.0, 0.0)] for leg in legs], axis=0) + 0.0
    return Exposures(np.arange(t + 1, t + 1 + len(effects), dtype=np.float64), *effects.T)
