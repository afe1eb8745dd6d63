"""Runs Goecke's fund: along given shocks, at random, and in search of the least buffer."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial import chebyshev
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, vector, whole
from lifemath.longevity.fund import MAX_TIME, Fund, collapse
from lifemath.longevity.futures import MAX_RUNS, generator
from lifemath.longevity.projection import checked_share

_NODES = 32
_LARGEST_SHOCK = 10
_LARGEST_BUFFER, _BUFFER_STEP = 2.0, 1e-5


@dataclass(frozen=True, eq=False)
class FundRuns:
    """The state at t = 0, 1, …, after entries and before pensions: a row per t, a column per run.

    A run whose rule has no solution is NaN from then on, and counts as ruined.
    """

    lives: Floats
    pension: Floats
    """Of each member; 1 at the start."""
    assets: Floats
    reserve: Floats
    reserve_ratio: Floats
    payout: Floats
    intake: Floats
    adjustment: Floats
    """The force by which the pension grows from t to t + 1."""

    @property
    def ruin_probability(self) -> float:
        """The share of runs in which the assets fall short of the reserve at some year's end."""
        return float(1 - (self.reserve_ratio[1:] > -1e-12).all(axis=0).mean())

    @property
    def adjustment_volatility(self) -> float:
        """The standard deviation of the adjustments, over all years and runs."""
        return float(np.nanstd(self.adjustment[:-1]))


class _Members(NamedTuple):
    """By t and run, for a pension of 1. No control of the fund affects them."""

    lives: Floats
    reserve: Floats
    intake: Floats
    entry_reserve: Floats
    """Of next year's entrants, as priced now."""


def fund_path(fund: Fund, market: ArrayLike, mortality: ArrayLike) -> FundRuns:
    """One run along yearly standard normal shocks: of the log return, and the steps of W."""
    returns, steps = (vector(shocks, "shocks", "year")[:, None] for shocks in (market, mortality))
    if len(returns) != len(steps) or len(steps) > MAX_TIME:
        raise InputError(
            "shocks", f"needs both shocks in every year, for {MAX_TIME} years at most."
        )
    if np.abs([returns, steps]).max() > _LARGEST_SHOCK:
        raise InputError(
            "shocks", f"holds a shock beyond {_LARGEST_SHOCK}. Give them in standard deviations."
        )
    path = _run(fund, _members(fund, steps), returns)
    if (failed := np.isnan(path.adjustment[:, 0])).any():
        raise collapse("shocks", f"at t = {failed.argmax()}")
    return path


def simulate_fund(
    fund: Fund, years: int = 50, runs: int = 10_000, seed: int = 1, binomial: bool = False
) -> FundRuns:
    """`binomial` draws the deaths, as a small fund needs; otherwise they are as expected."""
    return _run(fund, *_drawn(fund, years, runs, seed, binomial))


def least_buffer(
    fund: Fund,
    ruin_probability: float,
    years: int = 50,
    runs: int = 10_000,
    seed: int = 1,
    binomial: bool = False,
) -> float:
    """The least target, to 0.00001, that keeps ruin within `ruin_probability`.

    Every trial meets the same random numbers, those of `simulate_fund` with this seed.
    """
    allowed = checked_share(ruin_probability, "ruin_probability")
    drawn = _drawn(fund, years, runs, seed, binomial)

    def suffices(target: float) -> bool:
        return _run(replace(fund, target=target), *drawn).ruin_probability <= allowed + 1e-12

    low, high = 0.0, _LARGEST_BUFFER
    if suffices(low):
        return low
    if not suffices(high):
        raise InputError(
            "ruin_probability",
            f"no target up to {high:g} keeps ruin within {allowed:g}. "
            "Raise the speed or the loading, or lower the equity share.",
        )
    while high - low > _BUFFER_STEP:
        middle = (low + high) / 2
        low, high = (low, middle) if suffices(middle) else (middle, high)
    return high


def _drawn(fund: Fund, years: int, runs: int, seed: int, binomial: bool) -> tuple[_Members, Floats]:
    shape = whole(years, "years", 1, MAX_TIME), whole(runs, "runs", 1, MAX_RUNS)
    random = generator(seed)
    returns, steps = random.standard_normal((2, *shape))
    return _members(fund, steps, random if binomial else None), returns


def _members(fund: Fund, steps: Floats, random: np.random.Generator | None = None) -> _Members:
    ages = np.arange(fund.entry_age, fund.last_age + 1.0)[:, None]
    shocks = np.vstack((np.zeros(steps.shape[1]), steps.cumsum(axis=0)))
    entrants = np.full(steps.shape[1], float(fund.entrants))
    lives = np.cumprod([[1.0], *(1 - fund.q(ages[:-1], 0))], axis=0) * entrants
    if random:
        lives = lives.round()
    rows = []
    for t, shock in enumerate(shocks):
        now, then = (_annuities(fund, ages, time, shock) for time in (t, t + 1))
        staying = (lives[:-1] * (1 - fund.q(ages[:-1], t, shock)) * then[1:]).sum(axis=0)
        entering = entrants * then[0]
        rows.append((lives.sum(0), (lives * now).sum(0), entering / (entering + staying), entering))
        if t < len(steps):
            p = 1 - fund.q(ages[:-1], t, shocks[t + 1])
            alive = random.binomial(lives[:-1].astype(np.int64), p) if random else lives[:-1] * p
            lives = np.vstack((entrants, alive))
    return _Members(*np.swapaxes(rows, 0, 1))


def _annuities(fund: Fund, ages: Floats, t: int, shocks: Floats) -> Floats:
    """By age and run. They are so smooth in W that a Chebyshev series gives them to rounding."""
    if len(shocks) <= _NODES:
        return fund.annuities(ages, t, shocks)
    nodes, reach = chebyshev.chebpts1(_NODES), np.abs(shocks).max() + 1
    series = chebyshev.chebfit(nodes, fund.annuities(ages, t, reach * nodes).T, _NODES - 1)
    return np.asarray(series.T @ chebyshev.chebvander(shocks / reach, _NODES - 1).T, np.float64)


def _run(fund: Fund, members: _Members, returns: Floats) -> FundRuns:
    payout = members.lives / members.reserve
    growth = np.exp(fund.expected_return + fund.risk_exposure * returns)
    pension, assets, ratio, adjustment = np.ones((4, *payout.shape))
    assets[0] = np.exp(fund.target) * members.reserve[0]
    for t in range(len(payout)):
        ratio[t] = np.log(assets[t] / (pension[t] * members.reserve[t]))
        adjustment[t] = fund.adjustments(ratio[t], payout[t], members.intake[t])
        if t < len(growth):
            pension[t + 1] = pension[t] * np.exp(adjustment[t])
            premiums = fund.premium_factor * pension[t + 1] * members.entry_reserve[t]
            assets[t + 1] = (assets[t] - pension[t] * members.lives[t]) * growth[t] + premiums
    reserve = pension * members.reserve
    return FundRuns(
        members.lives, pension, assets, reserve, ratio, payout, members.intake, adjustment
    )
