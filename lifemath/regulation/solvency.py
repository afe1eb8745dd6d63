"""The Solvency II standard formula as in force in 2026: Delegated Regulation (EU) 2015/35."""

import math

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import Curve, CurveLike, as_curve
from lifemath.errors import InputError, naming
from lifemath.files.package_data import data_rows
from lifemath.inputs.checks import Floats, choice, finite, vector

RULES = "Solvency II standard formula, rules in force in 2026"
NOT_COVERED = (
    "disability, expense, revision and lapse risk; assets and other market risk; default, health "
    "and operational risk; surplus participation, options and loss absorption"
)

MORTALITY = 0.15
"""Article 137: the permanent relative rise of q."""
LONGEVITY = -0.2
"""Article 138."""
CATASTROPHE = 0.0015
"""Article 143: added to q for the next 12 months."""
COST_OF_CAPITAL = 0.06
"""Article 39."""

_LEAST_RISE = 0.01
_FLAT_CURVE_YEARS = 150
_DIRECTIONS = {"up": "up", "down": "down", "anstieg": "up", "rueckgang": "down"}


def shocked_curve(
    spot_rates: CurveLike, direction: str, basic_rates: CurveLike | None = None
) -> Curve:
    """The curve after the interest shock "up" (Article 166) or "down" (Article 167).

    Where `spot_rates` include a volatility adjustment, give the curve without it as `basic_rates`:
    that one is shocked, and the adjustment is added back. A flat rate gives 150 years.
    """
    direction = choice(direction, _DIRECTIONS, "direction")
    with naming("spot_rates"):
        curve = as_curve(spot_rates, "spot")
        spot = basic = curve.spot(curve.last_year or _FLAT_CURVE_YEARS)
    if basic_rates is not None:
        with naming("basic_rates"):
            basic = as_curve(basic_rates, "spot").spot(len(spot))
    rows = data_rows("solvency_interest_shocks.csv")
    terms = np.arange(1, len(spot) + 1)
    maturities, factors = ([float(row[key]) for row in rows] for key in ("maturity", direction))
    factor = np.interp(terms, maturities, factors)
    if direction == "up":
        shocked = spot + np.maximum(factor * np.abs(basic), _LEAST_RISE)
    else:
        shocked = spot - factor * np.maximum(basic, 0.0)
    # Not `from_spot`: a shock may take a plausible rate past the limit for typed ones.
    return Curve(np.expm1(np.diff(terms * np.log1p(shocked), prepend=0.0)))


def life_scr(
    mortality: float = 0.0,
    longevity: float = 0.0,
    disability: float = 0.0,
    expense: float = 0.0,
    revision: float = 0.0,
    lapse: float = 0.0,
    catastrophe: float = 0.0,
) -> float:
    """The capital for life underwriting risk: the sub-modules, correlated as in Article 136."""
    rows = data_rows("solvency_life_correlation.csv")
    risks = [row["risk"] for row in rows]
    given = (mortality, longevity, disability, expense, revision, lapse, catastrophe)
    charges = np.array([_capital(*pair) for pair in zip(given, risks, strict=True)])
    correlation = np.array([[float(row[risk]) for risk in risks] for row in rows])
    return math.sqrt(charges @ correlation @ charges)


def risk_margin(scr: ArrayLike, spot_rates: CurveLike) -> float:
    """Article 37: 6% of the SCR at t = 0, 1, …, each discounted from t + 1 on the basic curve."""
    path: Floats = vector(scr, "scr", "t =", 0)
    _capital(path.min(), "scr")
    with naming("spot_rates"):
        discount = as_curve(spot_rates, "spot").discount(len(path))
    return COST_OF_CAPITAL * float(path @ discount[1:])


def _capital(amount: float, argument: str) -> float:
    if finite(amount, argument) < 0:
        raise InputError(
            argument, f"{amount:g} is negative. Enter a loss as a positive amount, a gain as 0."
        )
    return amount
