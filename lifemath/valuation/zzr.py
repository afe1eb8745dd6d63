"""The Zinszusatzreserve (ZZR) of one contract, after section 5(4) DeckRV."""

from dataclasses import replace
from numbers import Real
from typing import overload

import numpy as np

from lifemath.curves import Curve, CurveLike
from lifemath.engine.measures import Risk
from lifemath.inputs.checks import Floats, choice, interest_rate, whole
from lifemath.model.interest_rule import ZZR_YEARS, lowering
from lifemath.model.schedules import Schedule, ScheduleLike, as_schedule
from lifemath.mortality.tables import TableLike
from lifemath.valuation.legs import Basis
from lifemath.valuation.values import Times, risk_rows, valuation_times

_RESERVE_AFTER = {
    "exact": "exact",
    "duration": "duration_estimate",
    "convexity": "convexity_estimate",
}


@overload
def zzr(
    payments: ScheduleLike,
    rates: CurveLike,
    reference_rate: float,
    table: TableLike | None,
    age: int | None,
    t: int,
    method: str = "exact",
    years: int = ZZR_YEARS,
) -> float: ...
@overload
def zzr(
    payments: ScheduleLike,
    rates: CurveLike,
    reference_rate: float,
    table: TableLike | None,
    age: int | None,
    t: Times,
    method: str = "exact",
    years: int = ZZR_YEARS,
) -> Floats: ...
def zzr(
    payments: ScheduleLike,
    rates: CurveLike,
    reference_rate: float,
    table: TableLike | None,
    age: int | None,
    t: int | Times,
    method: str = "exact",
    years: int = ZZR_YEARS,
) -> float | Floats:
    """The rise of the reserve at t when the next `years` earn no more than the reference rate.

    `rates` are the technical rates. `method` is "exact", or the estimate by "duration" or by
    duration and "convexity". Premiums stay fixed, and the result is not floored at zero.
    """
    schedule, basis = as_schedule(payments), Basis.of(rates, table, age)
    reference_rate = interest_rate(reference_rate, "reference_rate")
    reserve_after = choice(method, _RESERVE_AFTER, "method")
    years = whole(years, "years", least=1)
    amounts = []
    for time in valuation_times(t):
        lowered = _lowered(schedule, basis, reference_rate, time, years)
        # Without any effect, the difference would be rounding noise.
        amounts.append(getattr(lowered, reserve_after) - lowered.value if lowered.d_rate else 0.0)
    return amounts[0] if isinstance(t, Real) else np.array(amounts)


def _lowered(
    schedule: Schedule, basis: Basis, reference_rate: float, t: int, years: int
) -> Risk[float]:
    technical = np.array([*basis.legs(schedule, t)[0].rates, reference_rate])
    shift = lowering(technical, reference_rate, np.arange(len(technical)), years)
    [row] = risk_rows(schedule, replace(basis, shift=Curve(shift, first_year=t + 1)), [t])
    return Risk(*row)
