"""What a fit minimises, as a function of the predictor in each cell."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from lifemath.inputs.checks import Floats

ALMOST_ONE = 1 - 1e-12
_TINY = 1e-300
_LEAST_EXTRA_VARIANCE = 1e-3
"""As a share of Poisson's, in a cell of mean size. Less is lost in the rounding of the slope."""
_MOST_DISPERSION = 1e12


class Scale(NamedTuple):
    """Ties a predictor to the central death rate m, where q = 1 - exp(-m)."""

    rate: Callable[[Floats], Floats]
    slope: Callable[[Floats], Floats]
    """The derivative of m by the predictor, given m."""
    predictor: Callable[[Floats], Floats]

    def q(self, predictor: Floats) -> Floats:
        return probability(self.rate(predictor))


def probability(rate: Floats) -> Floats:
    return -np.expm1(-rate)


SCALES = {
    "ln m": Scale(np.exp, lambda m: m, np.log),
    "ln q": Scale(
        lambda predictor: -np.log1p(-np.minimum(np.exp(predictor), ALMOST_ONE)),
        np.expm1,
        lambda m: np.log(probability(m)),
    ),
    "logit q": Scale(
        lambda predictor: np.log1p(np.exp(predictor)),
        probability,
        lambda m: m + np.log(probability(m)),
    ),
}


class Loss(Protocol):
    def deviances(self, predictor: Floats) -> Floats:
        """By cell, with its weight."""

    def scores(self, predictor: Floats) -> tuple[Floats, Floats]:
        """By cell: the slope of -deviance / 2, and the expected curvature of deviance / 2."""


@dataclass(frozen=True, eq=False)
class Squares:
    """Least squares."""

    target: Floats
    weight: Floats

    def deviances(self, predictor: Floats) -> Floats:
        return self.weight * (self.target - predictor) ** 2

    def scores(self, predictor: Floats) -> tuple[Floats, Floats]:
        return self.weight * (self.target - predictor), self.weight


@dataclass(frozen=True, eq=False)
class Poisson:
    """Deaths with the mean exposure * m."""

    scale: Scale
    deaths: Floats
    exposure: Floats
    weight: Floats

    def deviances(self, predictor: Floats) -> Floats:
        expected = self.exposure * self.scale.rate(predictor)
        return 2 * self.weight * _divergence(self.deaths, expected)

    def scores(self, predictor: Floats) -> tuple[Floats, Floats]:
        m = self.scale.rate(predictor)
        slope = self.scale.slope(m)
        leverage = self.weight * slope / m
        return leverage * (self.deaths - self.exposure * m), leverage * slope * self.exposure

    def saturated(self) -> float:
        """The log-likelihood of a perfect fit."""
        return float(self.weight @ _stirling_gap(self.deaths, self.deaths))


class Binomial(Poisson):
    """Deaths among the lives at the start of the year, each with the probability q."""

    @property
    def lives(self) -> Floats:
        """Exposure + deaths / 2, but no fewer than die, which matters at the very oldest ages."""
        return np.maximum(self.exposure + self.deaths / 2, self.deaths)

    def deviances(self, predictor: Floats) -> Floats:
        m, lives = self.scale.rate(predictor), self.lives
        dead = _divergence(self.deaths, lives * probability(m))
        return 2 * self.weight * (dead + _divergence(lives - self.deaths, lives * np.exp(-m)))

    def scores(self, predictor: Floats) -> tuple[Floats, Floats]:
        m, lives = self.scale.rate(predictor), self.lives
        q, slope = probability(m), self.scale.slope(m)
        leverage = self.weight * slope / q
        return leverage * (self.deaths - lives * q), leverage * slope * lives * (1 - q)

    def saturated(self) -> float:
        """The binomial coefficient is that of the rounded counts, as in StMoMo."""
        lives, deaths = self.lives, self.deaths
        cells = (
            _stirling_gap(deaths, deaths.round())
            + _stirling_gap(lives - deaths, lives.round() - deaths.round())
            - _stirling_gap(lives, lives.round())
        )
        return float(self.weight @ cells)


@dataclass(frozen=True, eq=False)
class NegativeBinomial(Poisson):
    """Deaths with the mean μ = exposure * m and the variance μ + dispersion * μ²."""

    dispersion: float

    def deviances(self, predictor: Floats) -> Floats:
        deaths, size = self.deaths, 1 / self.dispersion
        expected = self.exposure * self.scale.rate(predictor)
        mixed = (deaths + size) * np.log1p((deaths - expected) / (expected + size))
        return 2 * self.weight * (deaths * np.log(np.maximum(deaths / expected, _TINY)) - mixed)

    def scores(self, predictor: Floats) -> tuple[Floats, Floats]:
        inflation = 1 + self.dispersion * self.exposure * self.scale.rate(predictor)
        slope, curvature = super().scores(predictor)
        return slope / inflation, curvature / inflation

    def saturated(self) -> float:
        from scipy.special import gammaln

        deaths, size = self.deaths, 1 / self.dispersion
        mixed = gammaln(deaths + size) - gammaln(size) - deaths * np.log(deaths + size)
        mixed += deaths - size * np.log1p(deaths / size)
        return super().saturated() + float(self.weight @ mixed)


def dispersed(counts: Poisson, dispersion: float) -> Poisson:
    """The same cells as negative binomial; Poisson is its limit at a dispersion of 0."""
    cells = counts.scale, counts.deaths, counts.exposure, counts.weight
    return NegativeBinomial(*cells, dispersion) if dispersion else Poisson(*cells)


def likeliest_dispersion(counts: Poisson, predictor: Floats) -> float:
    """At these rates. It is 0 where the deaths scatter no more than Poisson's law lets them."""
    from scipy.optimize import brentq
    from scipy.special import digamma

    deaths, expected = counts.deaths, counts.exposure * counts.scale.rate(predictor)

    def slope(log_dispersion: float) -> float:
        size = np.exp(-log_dispersion)
        cells = np.log1p(expected / size) + (deaths - expected) / (expected + size)
        return float(counts.weight @ (cells - digamma(deaths + size) + digamma(size)))

    least, most = np.log([_LEAST_EXTRA_VARIANCE / expected.mean(), _MOST_DISPERSION])
    return float(np.exp(brentq(slope, least, most, xtol=1e-13))) if slope(least) > 0 else 0.0


def _divergence(count: Floats, expected: Floats) -> Floats:
    return count * np.log(np.maximum(count / expected, _TINY)) - count + expected


def _stirling_gap(count: Floats, factorial_of: Floats) -> Floats:
    """n ln n - n - ln n!, of which the likelihoods are made."""
    from scipy.special import gammaln, xlogy

    return xlogy(count, count) - count - gammaln(factorial_of + 1)
