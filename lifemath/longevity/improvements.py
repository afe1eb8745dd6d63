"""Splits yearly improvement rates into age, period and cohort (Rinke, in Strobel 2015)."""

from dataclasses import dataclass

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, whole
from lifemath.longevity.estimation import Design, estimate
from lifemath.longevity.experience import DataLike, Span, as_experience
from lifemath.longevity.likelihood import Squares
from lifemath.longevity.models import APC
from lifemath.longevity.projection import MAX_HORIZON


@dataclass(frozen=True, eq=False)
class Improvements:
    """1 - q(x, t) / q(x, t - 1) ≈ age(x) + period(t) + cohort(t - x), along the axes of `span`.

    The period and cohort parts add up to 0, and the cohort part has no linear trend. What the
    data leave open is NaN.
    """

    span: Span
    observed: Floats
    """Ages by years."""
    age: Floats
    period: Floats
    cohort: Floats
    last_q: Floats
    """By age, as observed in the last year."""

    def project(self, years: int) -> Floats:
        """q by age for the next years: q(x, t) = q(x, t - 1) (1 - improvement).

        The age part goes on and each cohort keeps its part. Future years and unknown cohorts
        get the mean of theirs, which is 0.
        """
        ahead = np.arange(1, whole(years, "years", 1, MAX_HORIZON) + 1)
        cohort = np.concatenate((np.nan_to_num(self.cohort), np.zeros(len(ahead))))
        position = len(self.cohort) - 1 + ahead - np.arange(len(self.age))[:, None]
        rates = self.age[:, None] + cohort[position]
        return np.clip(self.last_q[:, None] * np.cumprod(1 - rates, axis=1), 0, 1)


def split_improvements(
    data: DataLike,
    first_age: int | None = None,
    last_age: int | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
) -> Improvements:
    """By least squares, on data as `fit_mortality` takes them.

    A rate needs deaths in both of its years, and takes the lesser of their weights.
    """
    experience = as_experience(data).between(first_age, last_age, first_year, last_year)
    q = np.where(experience.deaths > 0, experience.q, np.nan)
    rates = 1 - q[:, 1:] / q[:, :-1]
    weight = np.minimum(experience.weight[:, 1:], experience.weight[:, :-1])
    used = (weight > 0) & ~np.isnan(rates)
    if not used.any():
        raise InputError("data", "has no age with deaths in two successive years. Give more years.")
    span = Span(experience.span.ages, experience.span.years[1:])
    design = Design(APC, span, used)
    parts = estimate(design, Squares(rates[used], weight[used]), np.zeros(design.size)).parameters
    return Improvements(span, rates, parts["a"], parts["k"], parts["gamma"], q[:, -1])
