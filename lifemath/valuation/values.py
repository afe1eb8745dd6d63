"""Present values, reserves, net premiums and their sensitivities."""

import math
from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from operator import add
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, vector, whole
from lifemath.mortality.tables import TableLike
from lifemath.products.schedules import Schedule, ScheduleLike, as_schedule
from lifemath.valuation import recursion
from lifemath.valuation.legs import Basis, Leg, TableChangeLike
from lifemath.valuation.measures import Risk

Times: TypeAlias = Sequence[int] | NDArray[np.integer]

_ROUNDING = 1e-14


@overload
def present_value(
    payments: ScheduleLike,
    rates: CurveLike,
    table: TableLike | None = None,
    age: int | None = None,
    t: int = 0,
) -> float: ...
@overload
def present_value(
    payments: ScheduleLike,
    rates: CurveLike,
    table: TableLike | None = None,
    age: int | None = None,
    t: Times = ...,
) -> Floats: ...
def present_value(
    payments: ScheduleLike,
    rates: CurveLike,
    table: TableLike | None = None,
    age: int | None = None,
    t: int | Times = 0,
) -> float | Floats:
    """Benefits less premiums, valued just before the payments at t, given survival to t.

    With premiums this is the prospective reserve. Several times give an array.
    """
    times = valuation_times(t)
    totals = values_at(as_schedule(payments), Basis.of(rates, table, age), times)
    return totals[0] if isinstance(t, Real) else np.array(totals)


@overload
def risk(
    payments: ScheduleLike,
    rates: CurveLike,
    rate_shift: CurveLike | None = None,
    table_change: TableChangeLike | None = None,
    table: TableLike | None = None,
    age: int | None = None,
    t: int = 0,
) -> Risk[float]: ...
@overload
def risk(
    payments: ScheduleLike,
    rates: CurveLike,
    rate_shift: CurveLike | None = None,
    table_change: TableChangeLike | None = None,
    table: TableLike | None = None,
    age: int | None = None,
    t: Times = ...,
) -> Risk[Floats]: ...
def risk(
    payments: ScheduleLike,
    rates: CurveLike,
    rate_shift: CurveLike | None = None,
    table_change: TableChangeLike | None = None,
    table: TableLike | None = None,
    age: int | None = None,
    t: int | Times = 0,
) -> Risk[float] | Risk[Floats]:
    """The value at t with its exact derivatives along a change, and its exact revaluation.

    `rate_shift` is added to the forward rates. `table_change` is the table to move to, or a
    number: 0.1 multiplies every q by 1.1, capped at 1. Premiums stay fixed.
    """
    times = valuation_times(t)
    basis = Basis.of(rates, table, age, rate_shift, table_change)
    rows = risk_rows(as_schedule(payments), basis, times)
    return Risk(*rows[0]) if isinstance(t, Real) else Risk(*np.array(rows).T)


def net_premium(
    payments: ScheduleLike,
    rates: CurveLike,
    table: TableLike | None,
    age: int | None = None,
    premium_term: int | None = None,
) -> float:
    """The level yearly premium, due in advance, that makes the value at t = 0 zero.

    It is paid in the years in which the schedule has a premium, or else for `premium_term` years.
    """
    schedule, basis = as_schedule(payments), Basis.of(rates, table, age)
    paying = _paying_years(schedule, premium_term)
    [benefits] = values_at(replace(schedule, premium=np.zeros(1)), basis, [0])
    [annuity] = values_at(Schedule(paying), basis, [0])
    if not annuity:
        raise InputError(
            "payments", "nobody lives to pay a premium. Let the premiums start sooner."
        )
    return benefits / annuity


def valuation_times(t: int | Times) -> list[int]:
    return [whole(t, "t")] if isinstance(t, Real) else [whole(k, "t") for k in vector(t, "t")]


def risk_rows(schedule: Schedule, basis: Basis, times: list[int]) -> list[list[float]]:
    """The fields of `Risk` for each time."""
    start = min(times)
    rows = [[0.0] * 8 for _ in times]
    for leg in basis.legs(schedule, start, max(times)):
        path = recursion.derivatives(
            leg.due, leg.death, leg.rates, leg.q, leg.rate_shift, leg.q_change
        )
        exact = _revalued(leg)
        scale = leg.absolute_values()
        for row, time in zip(rows, times, strict=True):
            if (k := time - start) < len(path):
                (value, *slopes), paid = path[k], leg.settled[k]
                row[:] = map(add, row, (value - paid, *slopes, exact[k] - paid, scale[k]))
    for row in rows:
        row[0] = _without_noise(row[0], row[-1])
    return rows


def values_at(schedule: Schedule, basis: Basis, times: list[int]) -> list[float]:
    start = min(times)
    totals, scales = [0.0] * len(times), [0.0] * len(times)
    for leg in basis.legs(schedule, start, max(times)):
        path, scale = recursion.values(leg.due, leg.death, leg.rates, leg.q), leg.absolute_values()
        for index, time in enumerate(times):
            if (k := time - start) < len(path):
                totals[index] += path[k] - leg.settled[k]
                scales[index] += scale[k]
    return list(map(_without_noise, totals, scales))


def _without_noise(value: float, scale: float) -> float:
    """A net reserve at the start is 0, not what rounding leaves of benefits less premiums."""
    return 0.0 if abs(value) <= _ROUNDING * scale < math.inf else value


def _revalued(leg: Leg) -> list[float]:
    rates = list(map(add, leg.rates, leg.rate_shift))
    if min(rates, default=0) <= -1:
        return [math.nan] * len(leg.due)
    return recursion.values(leg.due, leg.death, rates, list(map(add, leg.q, leg.q_change)))


def _paying_years(schedule: Schedule, premium_term: int | None) -> Floats:
    marked = (schedule.premium != 0).astype(np.float64)
    if marked.any() and schedule.settled.any():
        raise InputError("payments", "is a priced tariff already. Give the benefits alone.")
    if premium_term is None:
        if not marked.any():
            raise InputError(
                "premium_term",
                "is missing, and payments has no premiums to show the paying years. "
                "Enter the number of premiums: 1 for a single premium.",
            )
        return marked
    years = whole(premium_term, "premium_term", 1, schedule.term + 1)
    paying = (np.arange(schedule.term + 1) < years).astype(np.float64)
    if marked.any() and (marked != paying).any():
        raise InputError(
            "premium_term",
            f"{years} disagrees with the {marked.sum():g} paying years of the premium column. "
            "Give one of the two.",
        )
    return paying
