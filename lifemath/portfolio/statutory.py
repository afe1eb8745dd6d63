"""The ZZR of a book, its run-off and the Sicherungsbedarf, always on the technical basis."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, interest_rate, vector
from lifemath.portfolio import weights
from lifemath.portfolio.kernel import policy_values
from lifemath.portfolio.policies import Policies
from lifemath.portfolio.sums import RATE_DIGITS, Sums, labels_by
from lifemath.portfolio.weights import Weights
from lifemath.regulation import mean_technical_rate
from lifemath.valuation.interest_reserve import ZZR_YEARS
from lifemath.valuation.measures import ZERO_SHARE

_MAX_RUN_OFF_YEARS = 100
_YEARS_AT_ONCE = 8


def zzr_amounts(
    policies: Policies, reference_rates: Sequence[float], floor: bool, first_year: int = 0
) -> Floats:
    """For each year from `first_year` on: each policy's ZZR, times its chance to be in force."""

    def lowered(q: Floats, forward: Floats) -> list[Weights]:
        lives = weights.lives(q)
        return [
            Weights(lives, _extra_discount(forward, rate, year))
            for year, rate in enumerate(reference_rates, first_year)
        ]

    amounts = policy_values(policies, lowered).figures
    return np.maximum(amounts, 0.0) if floor else amounts


def _extra_discount(forward: Floats, reference_rate: float, year: int) -> Floats:
    """What the 15-year rule adds to the discount factors back to `year`."""
    technical = forward.copy()
    technical[:year] = 0.0
    lowered, years = technical.copy(), slice(year, year + ZZR_YEARS)
    lowered[years] = np.minimum(technical[years], reference_rate)
    return weights.discount(lowered) - weights.discount(technical)


class Generations:
    """By technical rate: the ZZR, its estimate by duration, and the Sicherungsbedarf."""

    def __init__(self, reference_rate: float, base_rate: float | None, floor: bool) -> None:
        self._reference_rate = interest_rate(reference_rate, "reference_rate")
        self._base_rate = None if base_rate is None else interest_rate(base_rate, "base_rate")
        self._floor, self._sums = floor, Sums()

    def add(self, policies: Policies) -> None:
        rate = np.take(policies.rates, policies.rate)
        (reserve, slope), scale = policy_values(policies, _value_and_slope)
        estimate = -slope * np.maximum(rate - self._reference_rate, 0.0)
        [zzr] = zzr_amounts(policies, [self._reference_rate], self._floor)
        amounts = [policies.count, reserve, slope, scale, estimate, zzr]
        if self._base_rate is not None:
            [on_base_rate] = zzr_amounts(policies, [self._base_rate], floor=False)
            need = (on_base_rate - zzr) * (np.round(rate - self._base_rate, RATE_DIGITS) > 0)
            amounts.append(np.maximum(need, 0.0) if self._floor else need)
        self._sums.add(labels_by(policies, "rate"), amounts)

    def columns(self) -> dict[str, Any]:
        rates, (count, reserve, slope, scale, estimate, zzr, *need) = self._sums.with_total()
        divisor = np.where(np.abs(reserve) > ZERO_SHARE * scale, reserve, np.nan)
        technical = np.array(rates[:-1])
        after = np.minimum(technical, self._reference_rate)
        means = [np.nan, np.nan]
        if not np.isnan(divisor[-1]):
            means = [
                mean_technical_rate(reserve[:-1], technical, *with_zzr)
                for with_zzr in ((None, None), (self._reference_rate, zzr[:-1]))
            ]
        columns = {
            "rate": rates,
            "count": count,
            "reserve": reserve,
            "modified_duration": -slope / divisor,
            "zzr_estimate": estimate + 0.0,
            "zzr": zzr,
            "mean_rate": np.append(technical, means[0]),
            "mean_rate_after_zzr": np.append(after, means[1]),
        }
        return columns | ({"sicherungsbedarf": need[0] + 0.0} if need else {})


def _value_and_slope(q: Floats, forward: Floats) -> list[Weights]:
    lives = weights.lives(q)
    return [Weights(lives, v) for v in weights.discount_derivatives(forward, 1.0)[:2]]


class RunOff:
    """The ZZR today and in each coming year. Policies end by death and expiry alone."""

    def __init__(self, reference_rates: ArrayLike, floor: bool) -> None:
        path = vector(reference_rates, "reference_rates", "year", 0).tolist()
        if len(path) > _MAX_RUN_OFF_YEARS + 1:
            raise InputError(
                "reference_rates", f"runs past year {_MAX_RUN_OFF_YEARS}. Give one rate a year."
            )
        self._rates = [
            interest_rate(rate, "reference_rates", f"the rate of year {year}")
            for year, rate in enumerate(path)
        ]
        self._floor, self._zzr = floor, np.zeros(len(path))

    def add(self, policies: Policies) -> None:
        for first in range(0, len(self._rates), _YEARS_AT_ONCE):
            years = slice(first, first + _YEARS_AT_ONCE)
            self._zzr[years] += zzr_amounts(policies, self._rates[years], self._floor, first).sum(1)

    def columns(self) -> dict[str, Any]:
        return {
            "year": np.arange(len(self._rates)),
            "reference_rate": self._rates,
            "zzr": self._zzr,
            "change": np.diff(self._zzr, prepend=np.nan),
        }
