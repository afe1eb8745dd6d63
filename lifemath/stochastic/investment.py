"""Whether a continuously rebalanced mix of equities and cash earns a guarantee."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from lifemath.inputs.checks import between, interest_rate


@dataclass(frozen=True)
class ConstantMix:
    """The lognormal value at the horizon of 1 invested today."""

    drift: float
    volatility: float
    mean: float
    variance: float
    threshold: float | None
    """The guarantee in standard deviations of the log return; None without volatility."""
    probability: float
    """Of reaching the guarantee at the horizon. Earlier dates are not tested."""


def constant_mix(
    equity_share: float,
    equity_drift: float,
    equity_volatility: float,
    riskfree_force: float,
    guarantee_rate: float,
    years: float = 1.0,
) -> ConstantMix:
    """Drift and risk-free rate compound continuously; the guarantee is an effective yearly rate."""
    between(equity_share, "equity_share", -2, 2)
    between(equity_volatility, "equity_volatility", 0, 2)
    between(years, "years", 0.001, 1000)
    drift = equity_share * interest_rate(equity_drift, "equity_drift")
    drift += (1 - equity_share) * interest_rate(riskfree_force, "riskfree_force")
    volatility = abs(equity_share) * equity_volatility
    shortfall = math.log1p(interest_rate(guarantee_rate, "guarantee_rate")) - drift
    threshold = None
    if volatility:
        threshold = (shortfall + volatility**2 / 2) * math.sqrt(years) / volatility
    mean = math.exp(drift * years)
    return ConstantMix(
        drift,
        volatility,
        mean,
        mean**2 * math.expm1(volatility**2 * years),
        threshold,
        float(shortfall <= 0) if threshold is None else NormalDist().cdf(-threshold),
    )
