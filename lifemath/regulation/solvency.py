"""The Solvency II standard formula: Delegated Regulation (EU) 2015/35, under both rule sets."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import Curve, CurveLike, as_curve
from lifemath.errors import InputError, naming
from lifemath.files.package_data import data_rows
from lifemath.inputs.checks import Floats, finite, one_of, vector
from lifemath.regulation.extrapolation import (
    EURO_CONVERGENCE,
    EURO_FIRST_SMOOTHING_POINT,
    Extrapolation,
)
from lifemath.regulation.market_rates import EURO_UFR, PUBLISHED_YEARS, curve_of
from lifemath.regulation.rule_sets import RULE_SETS, RuleSet, rule_set
from lifemath.regulation.shock_tables import direction_of, shocked_2026

RULES = RULE_SETS[2026].name
NOT_COVERED = (
    "disability, expense, revision and lapse risk; assets and other market risk; default, health "
    "and operational risk; surplus participation, options and loss absorption"
)

MORTALITY = 0.15
"""Article 137: the permanent relative rise of q. The life shocks are alike in both rule sets."""
LONGEVITY = -0.2
"""Article 138."""
CATASTROPHE = 0.0015
"""Article 143: added to q for the next 12 months."""
EXPENSE, EXPENSE_INFLATION = 0.1, 0.01
"""Article 140: the relative rise of all expenses, and what is added to their inflation."""
LAPSE, LAPSE_DOWN_LIMIT, MASS_LAPSE = 0.5, 0.2, 0.4
"""Article 142: the relative rise or fall of lapse, the most that it falls, and mass lapse."""

LIFE_SHOCKS = (
    *("mortality", "longevity", "expense"),
    *("lapse_up", "lapse_down", "lapse_mass", "catastrophe"),
)


class InterestShocks(NamedTuple):
    """A curve after the rise (Article 166) and after the fall (Article 167)."""

    up: Curve
    down: Curve
    rules: RuleSet
    estimated_after: int | None
    """The last year whose rates are exact; None if all are. From 2027 the later ones rest on
    market rates that a published curve does not show."""

    @property
    def is_estimate(self) -> bool:
        return self.estimated_after is not None


def interest_shocks(
    spot_rates: CurveLike,
    basic_rates: CurveLike | None = None,
    *,
    rules: int = 2026,
    ufr: float = EURO_UFR,
    convergence: float = EURO_CONVERGENCE,
    first_smoothing_point: int = EURO_FIRST_SMOOTHING_POINT,
) -> InterestShocks:
    """Both shocks of a published curve. They end where it does; a flat rate gives 150 years.

    Where `spot_rates` include a volatility adjustment, give the curve without it as `basic_rates`:
    that one is shocked, and the adjustment is added back. The rules of 2027 extrapolate afresh
    beyond `first_smoothing_point`, here from the forward rate of that year.
    """
    chosen = rule_set(rules)
    method = Extrapolation.of(ufr, convergence, first_smoothing_point)
    with naming("spot_rates"):
        curve = as_curve(spot_rates, "spot")
        spot = basic = curve.spot(curve.last_year or PUBLISHED_YEARS)
    if basic_rates is not None:
        with naming("basic_rates"):
            basic = as_curve(basic_rates, "spot").spot(len(spot))
    if chosen.year == 2026:
        up, down = (curve_of(shocked_2026(spot, basic, way)) for way in ("up", "down"))
        return InterestShocks(up, down, chosen, None)
    point = method.first_smoothing_point
    volatility = ((1 + spot) / (1 + basic) - 1)[:point]
    up, down = (curve_of(method.spot(basic, len(spot), way, volatility)) for way in ("up", "down"))
    return InterestShocks(up, down, chosen, point if len(spot) > point else None)


def shocked_curve(
    spot_rates: CurveLike,
    direction: str,
    basic_rates: CurveLike | None = None,
    *,
    rules: int = 2026,
) -> Curve:
    """The curve after the interest shock "up" or "down": `interest_shocks` with its defaults."""
    direction = direction_of(direction)
    shocks = interest_shocks(spot_rates, basic_rates, rules=rules)
    return shocks.up if direction == "up" else shocks.down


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
    given = (mortality, longevity, disability, expense, revision, lapse, catastrophe)
    charges = {risk: _capital(amount, risk) for risk, amount in zip(_risks(), given, strict=True)}
    return float(_correlated(charges))


def life_scr_path(losses: Mapping[str, ArrayLike]) -> Floats:
    """The life SCR of each year, from the losses by year under each of `LIFE_SHOCKS`.

    A shock that is left out costs nothing. Lapse is the largest of its three, year by year.
    """
    charges: dict[str, Floats] = {}
    for name, by_year in losses.items():
        risk = one_of(name, LIFE_SHOCKS, "losses").partition("_")[0]
        path = vector(by_year, name, "year", 0)
        _capital(path.min(), name)
        if any(len(other) != len(path) for other in charges.values()):
            raise InputError(name, f"has {len(path)} years, unlike the others. Give as many.")
        charges[risk] = np.maximum(charges.get(risk, 0.0), path)
    return _correlated(charges)


def risk_margin(scr: ArrayLike, spot_rates: CurveLike, *, rules: int = 2026) -> float:
    """Article 37: the cost of the SCR at t = 0, 1, …, discounted from t + 1 on the basic curve.

    It is 6% a year under the rules of 2026, and 4.75% × max(0.96^t, 0.5) under those of 2027.
    """
    chosen = rule_set(rules)
    path: Floats = vector(scr, "scr", "t =", 0)
    _capital(path.min(), "scr")
    with naming("spot_rates"):
        discount = as_curve(spot_rates, "spot").discount(len(path))
    weights = np.maximum(chosen.yearly_decay ** np.arange(len(path)), chosen.least_weight)
    return chosen.cost_of_capital * float((weights * path) @ discount[1:])


def _risks() -> dict[str, dict[str, str]]:
    """Article 136: each sub-module with its correlations."""
    return {row["risk"]: row for row in data_rows("solvency_life_correlation.csv")}


def _correlated(charges: Mapping[str, Floats | float]) -> Floats:
    risks = _risks()
    pairs = (float(risks[a][b]) * charges[a] * charges[b] for a in charges for b in charges)
    return np.sqrt(sum(pairs))


def _capital(amount: float, argument: str) -> float:
    if finite(amount, argument) < 0:
        raise InputError(
            argument, f"{amount:g} is negative. Enter a loss as a positive amount, a gain as 0."
        )
    return amount
