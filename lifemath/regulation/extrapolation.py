"""The risk-free curve from 30 January 2027, and its shocks: Articles 46, 166 and 167 as amended.

The steps, and the places where they round, are those of EIOPA's workbook of May 2026.
"""

from collections.abc import Mapping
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
    growth_of,
    published,
    spot_of,
)
from lifemath.regulation.shock_tables import direction_of, floored_2027, shocked_2027

EURO_CONVERGENCE = 0.11
EURO_FIRST_SMOOTHING_POINT = 20

_UFR_SHIFT = {"up": 0.0015, "down": -0.0015}


@dataclass(frozen=True)
class Extrapolation:
    """How the market's spot rates are continued beyond the first smoothing point."""

    ufr: float
    convergence: float
    first_smoothing_point: int
    liquid_before: int
    """The liquid maturity before the first smoothing point."""
    weights: Mapping[int, float]
    """Each maturity's share in the last liquid forward rate."""

    @classmethod
    def of(
        cls,
        ufr: float,
        convergence: float,
        first_smoothing_point: int,
        market: MarketRates | None = None,
    ) -> Self:
        """Without `market`, every year is liquid, and the smoothing point has all the weight."""
        point = whole(first_smoothing_point, "first_smoothing_point", 1, PUBLISHED_YEARS)
        before, weights = point - 1, {point: 1.0}
        if market is not None:
            before, weights = _liquid_before(market, point), _weights(market, point) or weights
        speed = between(convergence, "convergence", 0.01, 1)
        return cls(interest_rate(ufr, "ufr"), speed, point, before, weights)

    def spot(
        self, market: Floats, years: int, direction: str | None, volatility: Floats | float
    ) -> Floats:
        """The published rates of the terms 1, …, years, from the market's spot rates.

        `volatility` is the adjustment: one for all, or one for each year up to the smoothing point.
        """
        ufr = self.ufr
        if direction is not None:
            market, ufr = shocked_2027(market, direction), ufr + _UFR_SHIFT[direction]
        liquid = market[: self.first_smoothing_point]
        if direction is None and np.any(volatility):
            liquid = published(liquid)  # only here does EIOPA start from the rounded rates
        spot = (1 + liquid) * (1 + volatility) - 1
        if years > len(spot):
            added = self.weights.get(len(spot), 0.0) * np.log1p(volatility).mean()
            spot = self._continued(spot, years, self.last_liquid_forward(market) + added, ufr)
        spot = published(spot[:years])
        return floored_2027(spot) if direction == "down" else spot

    def last_liquid_forward(self, market: Floats) -> float:
        """The weighted mean of the forward rates into and out of the first smoothing point."""
        growth, point = growth_of(market), self.first_smoothing_point
        spans = {t: (self.liquid_before if t == point else point) for t in self.weights}
        return sum(
            self.weights[t] * (growth[t] - growth[start]) / (t - start)
            for t, start in spans.items()
        )

    def _continued(self, spot: Floats, years: int, last_forward: float, ufr: float) -> Floats:
        growth, ultimate = growth_of(spot), np.log1p(ufr)
        beyond = np.arange(1, years - len(spot) + 1)
        fading = -np.expm1(-self.convergence * beyond) / self.convergence
        later = growth[-1] + beyond * ultimate + (last_forward - ultimate) * fading
        return spot_of(np.append(growth, later))


def extrapolated_curve(
    market_rates: ArrayLike | Columns,
    kind: str | None = None,
    *,
    ufr: float = EURO_UFR,
    credit_adjustment: float = 0.0,
    volatility_adjustment: float = 0.0,
    direction: str | None = None,
    convergence: float = EURO_CONVERGENCE,
    first_smoothing_point: int = EURO_FIRST_SMOOTHING_POINT,
) -> Curve:
    """The risk-free curve under the rules of 2027, for 150 years and rounded as EIOPA's is.

    `market_rates` are rows of year, rate and, if wanted, the weight in the last liquid forward
    rate; without weights the first smoothing point has it all. `kind` is "swap" or "spot", unless
    a header says so. `direction` is "up" or "down" for the curve after that shock.
    """
    market = MarketRates.of(market_rates, kind, credit_adjustment)
    method = Extrapolation.of(ufr, convergence, first_smoothing_point, market)
    direction = None if direction is None else direction_of(direction)
    volatility = adjustment(volatility_adjustment, "volatility_adjustment")
    return curve_of(method.spot(market.spot(), PUBLISHED_YEARS, direction, volatility))


def _liquid_before(market: MarketRates, point: int) -> int:
    if point not in market.maturities:
        raise InputError(
            "market_rates",
            f"has no rate for year {point}, the first smoothing point. Add it, or enter another "
            "first_smoothing_point.",
        )
    return int(market.maturities[market.maturities < point].max(initial=0))


def _weights(market: MarketRates, point: int) -> dict[int, float]:
    if market.weights is None:
        return {}
    pairs = zip(market.maturities.tolist(), market.weights.tolist(), strict=True)
    weights = {year: weight for year, weight in pairs if weight}
    for year, weight in weights.items():
        if year < point or weight < 0:
            raise InputError(
                "market_rates",
                f"year {year} has the weight {weight:g}. Give positive weights, from the first "
                f"smoothing point ({point}) on.",
            )
    if weights and abs(sum(weights.values()) - 1) > 1e-9:
        raise InputError(
            "market_rates",
            f"the weights in its third column add up to {sum(weights.values()):.10g}. Make it 1.",
        )
    return weights
