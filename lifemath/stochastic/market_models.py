"""The LIBOR and SCOR market models on a fixed grid: one Brownian driver, one volatility a rate.

The driver's density is carried from year to year by the trapezoid rule, on the same nodes at
every date (the method of Xiao 2011, as Omerovic 2013 describes it).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, choice, whole
from lifemath.mortality.tables import TableLike, as_table
from lifemath.stochastic.caplets import Caplets, expiries, rate_strike
from lifemath.stochastic.limits import above_zero
from lifemath.stochastic.volatilities import VolatilitiesLike, as_volatilities, market, positive

_Drift: TypeAlias = Callable[[float, Floats], Floats | float]
_DRIFTS: dict[str, _Drift | None] = {
    "forward": None,
    "frozen": lambda today, later: _earned(today),
    "mean_rate": lambda today, later: _earned((today + later) / 2),
    "mean_drift": lambda today, later: (_earned(today) + _earned(later)) / 2,
}
_LOST_LIMIT = 1e-6


@dataclass(frozen=True)
class Grid:
    """`nodes` values of the driver, centred on 0 and `spacing` apart."""

    nodes: int = 4001
    spacing: float = 0.04

    def __post_init__(self) -> None:
        whole(self.nodes, "nodes", 3, 20_001)
        above_zero(self.spacing, "spacing")

    @property
    def points(self) -> Floats:
        return (np.arange(self.nodes) - (self.nodes - 1) / 2) * self.spacing

    def weights(self, years: int, drift: float = 0.0) -> Floats:
        """The probability at each node after some years, at least one, from a start at 0."""
        trapezoid = np.full(self.nodes, float(self.spacing))
        trapezoid[[0, -1]] /= 2
        reach = min(math.ceil((10 + abs(drift)) / self.spacing), self.nodes)  # then it vanishes
        move = _density(np.arange(-reach, reach + 1) * self.spacing - drift)
        weights = trapezoid * _density(self.points - drift)
        for _ in range(years - 1):
            weights = trapezoid * np.convolve(weights, move)[reach:-reach]
        return weights


def libor_caplets(
    spot_rates: CurveLike,
    volatilities: VolatilitiesLike,
    strike: float,
    years: int | None = None,
    expiry: str = "fixing",
    drift: str = "forward",
    grid: Grid | None = None,
) -> Caplets:
    """Caplets in the LIBOR market model. The first five arguments are those of `black_caplets`.

    With the drift `forward` each rate is valued under its own forward measure, and a finer grid
    converges to Black. `frozen`, `mean_rate` and `mean_drift` approximate the drift under the
    measure of the last year, so a bias remains in the years before it.
    """
    curve, given, years = market(spot_rates, volatilities, years)
    forwards, sigmas = positive(curve.forward(0, years, "spot_rates")), given.first(years)
    strike, times, grid = rate_strike(strike), expiries(years, expiry), grid or Grid()
    discount = curve.discount(years)[1:]
    rule = choice(drift, _DRIFTS, "drift")
    if rule is None:
        caplets = discount * _own_measure(forwards, sigmas, strike, times, grid)
    else:
        payoffs = [
            _terminal(forwards[k:], sigmas[k:], strike, t, rule, grid) for k, t in enumerate(times)
        ]
        caplets = discount[-1] * np.array(payoffs)
    return Caplets(forwards, discount, caplets)


def scor_caplets(
    spot_rates: CurveLike,
    volatilities: VolatilitiesLike,
    strike: float,
    table: TableLike,
    age: int | None = None,
    years: int | None = None,
    expiry: str = "fixing",
    mortality_volatilities: VolatilitiesLike = 0.0,
    grid: Grid | None = None,
) -> Caplets:
    """Caplets, paid to survivors, on the survivor credit offered rate (SCOR).

    That is the fair one-year return on a deposit that is forfeited on death. Its variance is the
    sum of those from interest and from mortality.
    """
    curve, given, years = market(spot_rates, volatilities, years)
    survival = 1 - as_table(table).rates(age, 0, years)
    if not survival.all():
        year = int(survival.argmin()) + 1
        raise InputError("table", f"nobody survives year {year}. Ask for fewer years.")
    forwards = positive((1 + curve.forward(0, years, "spot_rates")) / survival - 1)
    argument = "mortality_volatilities"
    sigmas = np.hypot(
        given.first(years), as_volatilities(mortality_volatilities, argument).first(years, argument)
    )
    strike, times = above_zero(strike, "strike"), expiries(years, expiry)
    discount = curve.discount(years)[1:] * np.cumprod(survival)
    payoffs = _own_measure(forwards, sigmas, strike, times, grid or Grid())
    return Caplets(forwards, discount, discount * payoffs)


def _own_measure(
    forwards: Floats, sigmas: Floats, strike: float, times: range, grid: Grid
) -> Floats:
    """The expected payoffs, on the driver less σ t, which centres the grid on the rate's mean."""
    payoffs = np.maximum(forwards - strike, 0)
    for k, (forward, sigma, t) in enumerate(zip(forwards, sigmas, times, strict=True)):
        if t:
            growth = np.exp(sigma**2 * t / 2 + sigma * grid.points)
            weights = _covering(grid.weights(t, -sigma), growth, t)
            payoffs[k] = weights @ np.maximum(forward * growth - strike, 0)
    return payoffs


def _terminal(
    forwards: Floats, sigmas: Floats, strike: float, t: int, rule: _Drift, grid: Grid
) -> float:
    """The first rate's expected payoff, with interest up to the last year."""
    points = grid.points if t else np.zeros(1)
    pull, accrued, rates = np.zeros_like(points), np.ones_like(points), np.zeros_like(points)
    for forward, sigma in zip(forwards[::-1], sigmas[::-1], strict=True):
        accrued *= 1 + rates
        rates = forward * np.exp(sigma * (points - t * (pull + sigma / 2)))
        pull += sigma * rule(forward, rates)
    payoff = np.maximum(rates - strike, 0) * accrued
    if not t:
        return float(payoff[0])
    growth = np.exp(sigmas[0] * (points - t * sigmas[0] / 2))
    return float(_covering(grid.weights(t), growth, t) @ payoff)


def _covering(weights: Floats, growth: Floats, t: int) -> Floats:
    """The weights, if they hold all the probability and leave the rate a martingale."""
    lost = np.abs(1 - np.array([weights.sum(), weights @ growth])).max()
    if not lost <= _LOST_LIMIT:
        raise InputError(
            "grid",
            f"misses {lost:.1e} of the probability or of the rate's mean at t = {t}. "
            "Give it more nodes, and a spacing of 1 at most.",
        )
    return weights


def _earned(rate: Floats | float) -> Floats | float:
    return rate / (1 + rate)


def _density(x: Floats) -> Floats:
    return np.exp(-(x**2) / 2) / math.sqrt(2 * math.pi)
