"""The classical interest measures, which refer to spot rates (Radermacher 2021, chapter 3)."""

import math
from dataclasses import dataclass

import numpy as np

from lifemath.curves import Curve, CurveLike, as_curve, as_shift
from lifemath.engine.measures import Risk
from lifemath.engine.recursion import States, Year, at_year_end, forth
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, choice, shifted_rates
from lifemath.model.schedules import ScheduleLike, as_schedule
from lifemath.mortality.tables import TableLike
from lifemath.valuation.legs import Basis

BASIS_POINT = 0.0001


@dataclass(frozen=True, eq=False)
class SpotRisk:
    """On a flat curve these are Macaulay's measures; on a spot curve the effective ones."""

    value: float
    macaulay: float
    """The mean term of the discounted payments; on a curve, the Fisher-Weil duration."""
    key_rates: Floats
    """The key-rate duration of each year 1, 2, …"""
    modified: float
    """The sum of the key-rate durations."""
    convexity: float
    basis_point_value: float
    """The first-order change of the value when all spot rates rise by 0.0001, with its sign."""
    shifted: Risk[float]
    """Along `spot_shift`: its duration and convexity are the total key-rate measures."""


def spot_risk(
    payments: ScheduleLike,
    spot_rates: CurveLike,
    spot_shift: CurveLike = 0.01,
    table: TableLike | None = None,
    age: int | None = None,
) -> SpotRisk:
    """The measures of the expected payments at t = 0. Unheaded rates count as spot rates."""
    with naming("spot_rates"):
        curve = as_curve(spot_rates, "spot")
    flows, sizes = _expected_payments(payments, Basis.of(curve, table, age))
    years = np.arange(len(flows))
    growth = 1 + np.append(0.0, curve.spot(len(flows) - 1))
    shift = np.append(0.0, _spot_changes(spot_shift).forward(0, len(flows) - 1, "spot_shift"))
    discounted = flows * growth**-years
    slopes, bends = discounted * years / growth, discounted * years * (years + 1) / growth**2
    exact = flows @ (growth + shift) ** -years if (growth + shift > 0).all() else math.nan
    amounts = (
        discounted.sum(),
        -slopes @ shift,
        0,
        bends @ shift**2,
        0,
        0,
        exact,
        sizes @ growth**-years,
    )
    shifted: Risk[float] = Risk(*map(float, amounts))
    per_value = shifted.relative(1.0)
    return SpotRisk(
        shifted.value,
        float(discounted @ years) * per_value,
        (slopes[1:] if len(slopes) > 1 else slopes) * per_value + 0.0,
        float(slopes.sum()) * per_value,
        float(bends.sum()) * per_value,
        -float(slopes.sum()) * BASIS_POINT,
        shifted,
    )


def fwd_shift(spot_rates: CurveLike, spot_shift: CurveLike, method: str = "exact") -> Curve:
    """The change of the forward rates that stands for a change of the spot rates.

    "exact" gives the same changed curve, "duration" the same duration (equation 4.14) and
    "convexity" the same convexity (4.15), where a real solution exists.
    """
    mapping = choice(method, _MAPPINGS, "method")
    with naming("spot_rates"):
        curve = as_curve(spot_rates, "spot")
    shift = _spot_changes(spot_shift)
    years = min((c.last_year for c in (curve, shift) if c.last_year), default=None)
    if years is None:
        return shift
    relative = shift.forward(0, years, "spot_shift") / (1 + curve.spot(years, "spot_rates"))
    shifted_rates(relative, "spot_shift")
    return Curve((1 + curve.forward(0, years)) * mapping(relative, np.arange(1.0, years + 1)))


# Each takes Δs / (1 + s) by term, and returns Δi / (1 + i) by year.
def _same_curve(relative: Floats, terms: Floats) -> Floats:
    return np.expm1(np.diff(terms * np.log1p(relative), prepend=0.0))


def _same_duration(relative: Floats, terms: Floats) -> Floats:
    return np.diff(terms * relative, prepend=0.0)


def _same_convexity(relative: Floats, terms: Floats) -> Floats:
    """Each year solves x² + x·(sum so far) = step, by the root nearer the duration's mapping."""
    steps = np.diff(terms * (terms + 1) / 2 * relative**2, prepend=0.0)
    found: list[float] = []
    for step, guide in zip(steps, _same_duration(relative, terms), strict=True):
        half = math.fsum(found) / 2
        if half**2 + step < 0:
            raise InputError(
                "spot_shift",
                f"no real forward change has the same convexity in year {len(found) + 1}. "
                "Use the method exact or duration.",
            )
        found.append(math.copysign(math.sqrt(half**2 + step), guide + half) - half)
    return np.array(found)


_MAPPINGS = {"exact": _same_curve, "duration": _same_duration, "convexity": _same_convexity}


def _spot_changes(spot_shift: CurveLike) -> Curve:
    return as_shift(spot_shift, "spot_shift", "spot")


def _expected_payments(payments: ScheduleLike, basis: Basis) -> tuple[Floats, Floats]:
    """By time: with their signs, and without."""
    try:
        legs = basis.legs(as_schedule(payments))
    except InputError as error:
        error.argument = error.argument.replace("rates", "spot_rates")
        raise
    flows, sizes = np.zeros((2, len(legs[0].rates) + 1))
    for leg in legs:
        shares, all_exits = States(1.0, 0.0), leg.exits
        for k, year in enumerate(leg.years):
            flows[k] += shares.in_force * year.opening
            sizes[k] += shares.in_force * year.gross
            if k < len(all_exits):
                flows[k + 1] += at_year_end(shares, year, all_exits[k])
                unsigned = Year(0.0, 0.0, abs(year.death), abs(year.follow_on), year.is_vested)
                exits = all_exits[k]._replace(surrender=abs(all_exits[k].surrender))
                sizes[k + 1] += at_year_end(shares, unsigned, exits)
                shares = forth(shares, year, exits)
    return flows, sizes
