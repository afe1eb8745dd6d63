"""The recursion with its exact derivatives along one change of interest and mortality.

They are those of V(a, b), the value on i + aΔi and q + bΔq, at a = b = 0. Tests hold each step
to `recursion.back` on jets, which is far slower.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

from lifemath.engine.compilable import Memory, Real, compilable, filled
from lifemath.engine.recursion import Exits, States, Year, expected, forth, roll_back

Figures: TypeAlias = tuple[float, float, float, float, float, float, float, float]
"""The fields of `Risk`: V, V_a, V_b, V_aa, V_bb, V_ab, V(1, 1) and the scale."""
StateFigures: TypeAlias = tuple[Figures, Figures]
"""In force and follow-on, as in `States`."""

NOTHING: Figures = (0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)


class Change(NamedTuple):
    """What is added to a year's forward rate and to each life's q."""

    rate: Real
    q: Real
    second_q: Real = 0.0


@compilable
def last_figures(year: Year) -> StateFigures:
    """Where the recursion starts: at a year of which only the opening counts."""
    return plus(NOTHING, year.opening, year.gross), NOTHING


@compilable
def back_with_derivatives(
    later: StateFigures, year: Year, exits: Exits, rate: float, change: Change
) -> StateFigures:
    """The exits act in reverse order of time, and only where they have an effect."""
    in_force, follow_on = later
    opening, closing, death, bequest, is_vested, gross = year
    q, second_q, lapse, surrender = exits
    shift, dq, second_dq = change
    if lapse:
        in_force = _before_exit(in_force, lapse, 0.0, surrender)
    if closing:
        in_force = plus(in_force, closing, 0.0)
    if second_q or second_dq:
        in_force = _before_exit(in_force, second_q, second_dq, 0.0)
    in_force = _before_exit(in_force, q, dq, death)
    if bequest or follow_on[7]:
        follow_on = _before_exit(plus(follow_on, bequest, abs(bequest)), second_q, second_dq, 0.0)
        if is_vested:
            in_force = added(in_force, _before_exit(follow_on, 1 - q, -dq, 0.0), 1.0)
        follow_on = _discounted(follow_on, rate, shift, 0.0, 0.0)
    return _discounted(in_force, rate, shift, opening, gross), follow_on


@compilable
def effects_by_year(
    years: Sequence[Year],
    exits: Sequence[Exits],
    rates: Sequence[float],
    changes: Sequence[Change],
    memory: Memory = None,
) -> list[tuple[float, float]]:
    """What each year's change of the rate, and of mortality, adds to V_a and V_b at the start."""
    path, shares, discount = roll_back(years, exits, rates, memory), States(1.0, 0.0), 1.0
    effects = filled(memory, (0.0, 0.0), len(years) - 1)
    for k in range(len(years) - 1):
        stays, follows = path[k + 1]
        later = plus(NOTHING, stays, abs(stays)), plus(NOTHING, follows, abs(follows))
        in_force, follow_on = back_with_derivatives(later, years[k], exits[k], rates[k], changes[k])
        d_rate = expected(shares, States(in_force[1], follow_on[1]))
        d_mortality = expected(shares, States(in_force[2], follow_on[2]))
        effects[k] = (discount * d_rate, discount * d_mortality)
        shares, discount = forth(shares, years[k], exits[k]), discount / (1 + rates[k])
    return effects


@compilable
def plus(figures: Figures, amount: float, gross: float) -> Figures:
    """With an amount that no change affects."""
    value, a, b, aa, bb, ab, exact, scale = figures
    return value + amount, a, b, aa, bb, ab, exact + amount, scale + gross


@compilable
def added(x: Figures, y: Figures, weight: float) -> Figures:
    """x + weight × y."""
    return (
        x[0] + weight * y[0],
        x[1] + weight * y[1],
        x[2] + weight * y[2],
        x[3] + weight * y[3],
        x[4] + weight * y[4],
        x[5] + weight * y[5],
        x[6] + weight * y[6],
        x[7] + weight * y[7],
    )


@compilable
def _before_exit(staying: Figures, q: float, dq: float, amount: float) -> Figures:
    """The share q + bΔq leaves with `amount`."""
    value, a, b, aa, bb, ab, exact, scale = staying
    p, changed = 1.0 - q, q + dq
    return (
        q * amount + p * value,
        p * a,
        dq * (amount - value) + p * b,
        p * aa,
        p * bb - 2.0 * dq * b,
        p * ab - dq * a,
        changed * amount + (1.0 - changed) * exact,
        q * abs(amount) + p * scale,
    )


@compilable
def _discounted(later: Figures, rate: float, shift: float, due: float, gross: float) -> Figures:
    """A year earlier, with what is due then. A rate of -100% or below has no revaluation."""
    value, a, b, aa, bb, ab, exact, scale = later
    v, shifted = 1.0 / (1.0 + rate), 1.0 + rate + shift
    slope = -v * shift
    value, b = v * value, v * b
    a = v * a + slope * value
    return (
        due + value,
        a,
        b,
        v * aa + 2.0 * slope * a,
        v * bb,
        v * ab + slope * b,
        due + exact * (1.0 / shifted if shifted > 0.0 else math.nan),
        gross + v * scale,
    )
