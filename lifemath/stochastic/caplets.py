"""Caplets and caps on a notional of 1, by Black's formula and on a tree."""

import math
from typing import NamedTuple

import numpy as np

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, choice, finite, interest_rate
from lifemath.stochastic.limits import above_zero, not_negative
from lifemath.stochastic.trees import MortalityTree, Nodes, RateTree, as_rate_tree
from lifemath.stochastic.volatilities import VolatilitiesLike, market, positive

_EXPIRIES = {"fixing": 0, "payment": 1}


class Caplets(NamedTuple):
    """An entry for each year 1, 2, …; its caplet pays at the year's end."""

    forward: Floats
    """The forward value of what the caplet is written on."""
    discount: Floats
    """Today's value of 1 that is paid when and if the caplet pays."""
    caplet: Floats

    @property
    def cap(self) -> Floats:
        """The sum of the caplets up to each year, the first included."""
        return np.cumsum(self.caplet)


def black(forward: float, strike: float, volatility: float, expiry: float) -> float:
    """The expected excess of a lognormal rate over the strike, not discounted."""
    forward, strike = above_zero(forward, "forward"), above_zero(strike, "strike")
    spread = not_negative(volatility, "volatility") * math.sqrt(not_negative(expiry, "expiry"))
    if not spread:
        return max(forward - strike, 0.0)
    d1 = math.log(forward / strike) / spread + spread / 2
    return forward * _normal(d1) - strike * _normal(d1 - spread)


def black_caplets(
    spot_rates: CurveLike,
    volatilities: VolatilitiesLike,
    strike: float,
    years: int | None = None,
    expiry: str = "fixing",
) -> Caplets:
    """The k-th volatility is that of year k's caplet.

    It expires at the `fixing` of its rate at the year's start, as in the market, or at `payment`.
    """
    curve, given, years = market(spot_rates, volatilities, years)
    forwards, strike = positive(curve.forward(0, years, "spot_rates")), rate_strike(strike)
    terms = zip(forwards, given.first(years), expiries(years, expiry), strict=True)
    payoffs = [black(forward, strike, sigma, time) for forward, sigma, time in terms]
    discount = curve.discount(years)[1:]
    return Caplets(forwards, discount, discount * payoffs)


def tree_caplets(tree: RateTree | MortalityTree | Nodes, strike: float) -> Caplets:
    """Caplets on the short rate, or on the one-year survival probability.

    Those on survival are paid to the survivors and carry no interest.
    """
    if isinstance(tree, MortalityTree):
        if not 0 <= finite(strike, "strike") <= 1:
            raise InputError("strike", f"{strike:g} is no probability. For 95% enter 0.95.")
        underlying = 1 - tree.known_rates(tree.years)
    else:
        tree, strike = as_rate_tree(tree), interest_rate(strike, "strike", "the strike")
        underlying = tree.known_rates(tree.years)
    lattice = tree.lattice(tree.years)
    discount = lattice.mean[1:]
    forward = np.divide(
        lattice.value(underlying), discount, out=np.zeros(tree.years), where=discount > 0
    )
    return Caplets(forward, discount, lattice.value(np.maximum(underlying - strike, 0)))


def expiries(years: int, expiry: str) -> range:
    first = choice(expiry, _EXPIRIES, "expiry")
    return range(first, first + years)


def rate_strike(strike: float) -> float:
    return above_zero(interest_rate(strike, "strike", "the strike"), "strike")


def _normal(x: float) -> float:
    return math.erfc(-x / math.sqrt(2)) / 2
