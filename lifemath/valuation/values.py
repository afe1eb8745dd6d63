"""Present values, reserves, net premiums and their sensitivities."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from numbers import Real
from typing import TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from lifemath.curves import CurveLike
from lifemath.engine.derivatives import NOTHING, Figures, added
from lifemath.engine.measures import Risk
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, vector, whole
from lifemath.model.premiums import level_premium
from lifemath.model.schedules import Schedule, ScheduleLike, as_schedule
from lifemath.mortality.tables import TableLike
from lifemath.valuation.legs import Basis, TableChangeLike

Times: TypeAlias = Sequence[int] | NDArray[np.integer]

_ROUNDING = 1e-14
_SMALL = 1e-8
"""Of the sum of all payments."""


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
    [unit_premium] = values_at(Schedule(premium=paying, lapse=schedule.lapse), basis, [0])
    if not unit_premium:
        raise InputError(
            "payments", "nobody lives to pay a premium. Let the premiums start sooner."
        )
    return float(level_premium(benefits, unit_premium))


def valuation_times(t: int | Times) -> list[int]:
    return [whole(t, "t")] if isinstance(t, Real) else [whole(k, "t") for k in vector(t, "t")]


def risk_rows(schedule: Schedule, basis: Basis, times: list[int]) -> list[list[float]]:
    """The fields of `Risk` for each time."""
    start = min(times)
    paths = [leg.figures() for leg in basis.legs(schedule, start, max(times))]
    figures = (
        paths[0] if len(paths) == 1 else [_total(*parts) for parts in zip(*paths, strict=True)]
    )
    rows = [figures[time - start] if time - start < len(figures) else NOTHING for time in times]
    return [[_without_noise(row[0], row[-1]), *row[1:]] for row in rows]


def values_at(schedule: Schedule, basis: Basis, times: list[int]) -> list[float]:
    start = min(times)
    legs = basis.legs(schedule, start, max(times))
    paths = [leg.values() for leg in legs]
    values = [sum([path[t - start] for path in paths if t - start < len(path)], 0.0) for t in times]
    small = _SMALL * sum(
        [sum(leg.amounts.gross) + sum(map(abs, leg.amounts.death)) for leg in legs]
    )
    if any(0 < abs(value) < small for value in values):  # only the scale tells it from noise
        return [row[0] for row in risk_rows(schedule, basis, times)]
    return values


def _total(*parts: Figures) -> Figures:
    return reduce(lambda total, part: added(total, part, 1.0), parts)


def _without_noise(value: float, scale: float) -> float:
    """A net reserve at the start is 0, not what rounding leaves of benefits less premiums."""
    return 0.0 if abs(value) <= _ROUNDING * scale < math.inf else value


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
