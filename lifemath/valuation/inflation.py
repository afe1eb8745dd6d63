"""Payments that grow with inflation (Radermacher 2021, section 6.2)."""

from typing import Any

import numpy as np

from lifemath.curves import CurveLike, as_curve, as_shift
from lifemath.engine.jets import Jet
from lifemath.engine.measures import Risk
from lifemath.errors import naming
from lifemath.inputs.checks import shifted_rates, whole
from lifemath.model.schedules import ScheduleLike, as_schedule
from lifemath.mortality.tables import TableLike
from lifemath.valuation.legs import Basis

# The directions: interest alone, inflation alone, and both, which reveals the cross term.
_INTEREST, _INFLATION = np.array([[1.0, 0.0, 1.0], [0.0, 1.0, 1.0]])


def inflation_risk(
    payments: ScheduleLike,
    rates: CurveLike,
    inflation: CurveLike,
    rate_shift: CurveLike = 0.0,
    inflation_shift: CurveLike = 0.0,
    table: TableLike | None = None,
    age: int | None = None,
    t: int = 0,
) -> Risk[float]:
    """Value all payments, given in prices of time t, as they grow with each year's inflation.

    The result's second risk is "inflation". `duration("inflation")` is negative where more
    inflation raises the value.
    """
    t = whole(t, "t")
    with naming("inflation"):
        prices = as_curve(inflation)
    price_shift = as_shift(inflation_shift, "inflation_shift")
    total = np.zeros(8)
    for leg in Basis.of(rates, table, age, rate_shift).legs(as_schedule(payments), t):
        stop = t + len(leg.rates)
        interest, d_interest = 1 + np.array(leg.rates), np.array(leg.change.rate)
        growth = 1 + prices.forward(t, stop, "inflation")
        d_growth = price_shift.forward(t, stop, "inflation_shift")
        shifted_rates(interest + d_interest - 1, "rate_shift")
        shifted_rates(growth + d_growth - 1, "inflation_shift")
        real: Any = [
            Jet.line(interest[k], d_interest[k] * _INTEREST)
            / Jet.line(growth[k], d_growth[k] * _INFLATION)
            - 1
            for k in range(len(interest))
        ]
        jet = Jet.line(0.0, np.zeros(3)) + leg._replace(rates=real).values()[0]
        changed = (interest + d_interest) / (growth + d_growth) - 1
        exact = leg._replace(rates=changed.tolist()).values()[0]
        scale = leg._replace(rates=(interest / growth - 1).tolist()).figures()[0][-1]
        (a, b, _), (aa, bb, both) = jet.first, jet.second
        total += (jet.value[0], a, b, aa, bb, (both - aa - bb) / 2, exact, scale)
    return Risk(*total.tolist(), second_risk="inflation")
