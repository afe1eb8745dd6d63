"""The risk-free curve up to 29 January 2027: Smith and Wilson's method, as EIOPA applies it."""

from bisect import bisect_left
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import Curve
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, between, interest_rate, whole
from lifemath.inputs.columns import Columns
from lifemath.regulation.market_rates import (
    EURO_UFR,
    PUBLISHED_YEARS,
    MarketRates,
    adjustment,
    curve_of,
    published,
    spot_of,
)
from lifemath.regulation.shock_tables import direction_of, shocked_2026

_CONVERGENCE_YEARS, _EARLIEST_CONVERGENCE = 40, 60
_LARGEST_GAP = 0.0001
_MILLIONTHS = range(50_000, 1_000_001)
"""The values that a fitted alpha may take."""
_SEARCH_STEP = 10_000


@dataclass(frozen=True, eq=False)
class SmithWilson:
    """A curve that prices every liquid instrument exactly, and whose forward rates near the UFR."""

    ultimate: float
    """The UFR, compounded continuously."""
    alpha: float
    calibration: Floats
    """EIOPA's Qb: one weight for each year up to the last liquid point."""

    @classmethod
    def through(cls, market: MarketRates, ufr: float, alpha: float) -> Self:
        ultimate, years = float(np.log1p(ufr)), np.arange(1, market.maturities[-1] + 1)
        maturities, rates = market.maturities[:, None], market.rates[:, None]
        if market.are_swaps:
            payments = (years == maturities) + rates * (years <= maturities)
        else:
            payments = (years == maturities) * (1 + rates) ** maturities
        q = payments * np.exp(-ultimate * years)  # a row for each instrument, which costs 1
        kernel = q @ _wilson(len(years), len(years), alpha) @ q.T
        return cls(ultimate, alpha, q.T @ np.linalg.solve(kernel, 1 - q.sum(axis=1)))

    @classmethod
    def converging(cls, market: MarketRates, ufr: float, point: int) -> Self:
        """With the least alpha that brings the forward rate at `point` within a basis point."""

        def converges(millionths: int) -> bool:
            return cls.through(market, ufr, millionths / 1e6).gap(point) <= _LARGEST_GAP

        # The gap need not fall steadily with alpha, so bisect only the first step that is enough.
        enough = next(filter(converges, _MILLIONTHS[::_SEARCH_STEP]), None)
        if enough is None:
            raise InputError(
                "convergence_point",
                f"no alpha up to 1 brings the forward rate of year {point} within a basis point "
                "of the UFR. Enter a later year, or the convergence.",
            )
        step = range(max(enough - _SEARCH_STEP, _MILLIONTHS.start), enough + 1)
        return cls.through(market, ufr, step[bisect_left(step, True, key=converges)] / 1e6)

    def gap(self, point: int) -> float:
        """How far the forward intensity is from the UFR, in a year beyond the last liquid one."""
        years = self.alpha * np.arange(1, len(self.calibration) + 1)
        fading = np.exp(-self.alpha * point) * np.sinh(years) @ self.calibration
        return abs(self.alpha * fading / (1 + years @ self.calibration - fading))

    def spot(self) -> Floats:
        wilson = _wilson(PUBLISHED_YEARS, len(self.calibration), self.alpha)
        relative = 1 + wilson @ self.calibration
        if (relative <= 0).any():
            raise InputError(
                "market_rates",
                f"they give a negative discount factor in year {(relative <= 0).argmax() + 1}. "
                "Check the last rates, or enter a larger convergence.",
            )
        growth = self.ultimate * np.arange(1, PUBLISHED_YEARS + 1) - np.log(relative)
        return spot_of(np.append(0.0, growth))


def smith_wilson_curve(
    market_rates: ArrayLike | Columns,
    kind: str | None = None,
    *,
    ufr: float = EURO_UFR,
    credit_adjustment: float = 0.0,
    volatility_adjustment: float = 0.0,
    direction: str | None = None,
    convergence: float | None = None,
    convergence_point: int | None = None,
) -> Curve:
    """The risk-free curve under the rules of 2026, for 150 years and rounded as EIOPA's is.

    `market_rates` are rows of year and rate, up to the last liquid point. `kind` is "swap" or
    "spot", unless a header says so. `direction` is "up" or "down" for the curve after that shock.
    Without `convergence` (alpha), it is fitted at `convergence_point`: by default 40 years after
    the last liquid point, and at least 60.
    """
    market = MarketRates.of(market_rates, kind, credit_adjustment)
    if market.weights is not None:
        raise InputError("market_rates", "has 3 columns. Give two: year and rate.")
    ufr, last = interest_rate(ufr, "ufr"), int(market.maturities[-1])
    if convergence_point is None:
        convergence_point = max(last + _CONVERGENCE_YEARS, _EARLIEST_CONVERGENCE)
    elif convergence is not None:
        raise InputError("convergence_point", "only serves to fit the convergence. Give one.")
    point = whole(convergence_point, "convergence_point", last + 1)

    def fitted(rates: MarketRates) -> Floats:
        if convergence is None:
            return SmithWilson.converging(rates, ufr, point).spot()
        return SmithWilson.through(rates, ufr, between(convergence, "convergence", 0.01, 1)).spot()

    spot = basic = fitted(market)
    if volatility := adjustment(volatility_adjustment, "volatility_adjustment"):
        spot = fitted(MarketRates(np.arange(1, last + 1), basic[:last] + volatility))
    if direction is not None:
        spot = shocked_2026(published(spot), published(basic), direction_of(direction))
    return curve_of(published(spot))


def _wilson(terms: int, payment_years: int, alpha: float) -> Floats:
    """The heart of Wilson's function, for each term and each year of payment."""
    t, u = alpha * np.arange(1, terms + 1)[:, None], alpha * np.arange(1, payment_years + 1)
    return np.minimum(t, u) - np.exp(-np.maximum(t, u)) * np.sinh(np.minimum(t, u))
