"""The models that fill a tree: of interest, of a share price, of mean reversion, of mortality."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, Floats, finite, interest_rate, whole
from lifemath.stochastic.lattice import net_moves, next_level, probabilities
from lifemath.stochastic.limits import MAX_TREE_YEARS, above_zero, checked_volatility, not_negative
from lifemath.stochastic.trees import (
    MortalityTree,
    RateTree,
    up_probabilities,
)
from lifemath.stochastic.volatilities import VolatilitiesLike, market, positive

_LARGEST_EXPONENT = 700


def bdt_tree(
    spot_rates: CurveLike, volatilities: VolatilitiesLike, years: int | None = None
) -> RateTree:
    """The Black-Derman-Toy tree that reprices the curve's zero-coupon bonds.

    The k-th volatility is that of the short rate set at t = k: its neighbouring nodes differ by
    the factor exp(2 σ). So a tree of n years uses n - 1 of them.
    """
    curve, given, years = market(spot_rates, volatilities, years)
    forwards = positive(curve.forward(0, years, "spot_rates"))
    rates = np.full((years, years), np.nan)
    rates[0, 0] = forwards[0]
    prices = np.ones(1)
    for k, sigma in enumerate(given.first(years - 1), 1):
        half = np.append(0.5 / (1 + rates[k - 1, :k]), 0)
        prices = next_level(np.append(prices, 0), half, half)
        rates[k, : k + 1] = _fitted_level(prices, forwards[k], sigma)
    return RateTree(rates)


def _fitted_level(prices: Floats, forward: float, sigma: float) -> Floats:
    """The rates that earn the forward rate on average. The root is sought in logarithms."""
    from scipy.optimize import brentq

    spacing = 2 * sigma * np.arange(len(prices))
    if spacing[-1] > _LARGEST_EXPONENT:
        raise InputError(
            "volatilities",
            f"{sigma:.0%} spreads the rates of year {len(prices)} further than numbers reach. "
            "Lower it, or ask for fewer years.",
        )
    target = prices.sum() * forward / (1 + forward)

    def excess(lowest: float) -> float:
        rates = np.exp(lowest + spacing)
        return prices @ (rates / (1 + rates)) - target

    middle = math.log(forward)
    return np.exp(brentq(excess, middle - spacing[-1] - 1, middle + 1, xtol=1e-15) + spacing)


class ProcessTree(NamedTuple):
    """By step and number of up-moves; NaN where no path leads."""

    value: Floats
    up: Floats
    """The probability of an up-move."""
    probability: Floats
    """Of reaching the node."""


def ornstein_uhlenbeck(
    steps: int,
    reversion: float,
    volatility: float = 1.0,
    start: float = 0.0,
    mean: float = 0.0,
    step_length: float = 1.0,
) -> ProcessTree:
    """The lattice of dY = reversion (mean - Y) dt + volatility dW, from step 0 to `steps`."""
    move = above_zero(volatility, "volatility") * math.sqrt(above_zero(step_length, "step_length"))
    value = finite(start, "start") + move * net_moves(whole(steps, "steps", most=MAX_YEARS) + 1)
    pull = not_negative(reversion, "reversion") * step_length
    up = up_probabilities((value - finite(mean, "mean")) / move, pull)
    return _process_tree(value, up)


def cox_ross_rubinstein(
    steps: int,
    volatility: float,
    riskfree_force: float,
    *,
    start: float = 1.0,
    step_length: float = 1.0,
) -> ProcessTree:
    """The lattice of a share price that earns the risk-free force on average, up to `steps`.

    In each step the price is multiplied or divided by exp(volatility √step_length).
    """
    sigma, length = above_zero(volatility, "volatility"), above_zero(step_length, "step_length")
    move = checked_volatility(sigma) * math.sqrt(length)
    growth = interest_rate(riskfree_force, "riskfree_force") * length
    if abs(growth) >= move:
        raise InputError(
            "step_length",
            f"in {length:g} years the interest outweighs a move, so no probability prices the "
            f"share. Enter less than {(sigma / riskfree_force) ** 2:.3g}.",
        )
    moves = net_moves(whole(steps, "steps", most=MAX_YEARS) + 1)
    if move * steps > _LARGEST_EXPONENT:
        raise InputError("steps", "spread the price further than numbers reach. Take fewer.")
    up = (math.expm1(growth) - math.expm1(-move)) / (2 * math.sinh(move))
    value = above_zero(start, "start") * np.exp(move * np.tril(moves))
    return _process_tree(value, np.full_like(value, up))


def _process_tree(value: Floats, up: Floats) -> ProcessTree:
    probability = probabilities(up)
    return ProcessTree(*(np.where(probability > 0, a, np.nan) for a in (value, up, probability)))


@dataclass(frozen=True)
class Cohort:
    """Lives of one age, with mean-reverting Brownian Gompertz mortality.

    The force of mortality in the year from t is -ln(1 - first_q) exp(growth t + volatility Y),
    where Y is the yearly Ornstein-Uhlenbeck lattice with this reversion, which starts at 0.
    """

    first_q: float
    growth: float
    volatility: float
    reversion: float

    def __post_init__(self) -> None:
        if not 0 <= finite(self.first_q, "first_q") < 1:
            raise InputError(
                "first_q",
                f"the first year's q is {self.first_q:g}. Enter a probability below 1; "
                "divide a per-mille rate by 1000.",
            )
        if abs(finite(self.growth, "growth")) >= 1:
            raise InputError(
                "growth", f"the growth is {self.growth:g}. Enter a decimal: 0.1 for 10% a year."
            )
        checked_volatility(self.volatility)
        not_negative(self.reversion, "reversion")

    def tree(self, years: int) -> MortalityTree:
        years = whole(years, "years", 1, MAX_TREE_YEARS)
        exponent = self.growth * np.arange(years)[:, None] + self.volatility * net_moves(years)
        force = -math.log1p(-self.first_q) * np.exp(np.tril(exponent))
        return MortalityTree(np.tril(-np.expm1(-force)), self.reversion)
