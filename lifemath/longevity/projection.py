"""Carries a fit into the future: its trend, bands around it, and life tables.

The age terms stay fixed. The period indices are a random walk with drift, and the cohort index is
one without. Bands hold the noise of these walks, but not the error of the estimates.
"""

from statistics import NormalDist
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, finite, vector, whole
from lifemath.longevity.experience import Positions
from lifemath.longevity.fitting import MortalityFit
from lifemath.longevity.likelihood import ALMOST_ONE, SCALES
from lifemath.longevity.models import Factor, points
from lifemath.mortality.tables import LifeTable

CLOSING_AGE = 120
LEAST_AGE_TO_CLOSE = 80
"""A fit that ends sooner says too little about old age to be extended."""
MAX_HORIZON = 200
_SLOPE_AGES = 10
_SLIGHT_TREND = 0.005
_CERTAIN_DEATH = 30
"""A predictor that gives q = 1 on every scale, and no overflow."""


class Walk(NamedTuple):
    """Indices that move together by drift + a normal step a year, or a cohort."""

    names: list[str]
    last: int
    """The last year or cohort that is estimated."""
    drift: Floats
    covariance: Floats

    @property
    def volatility(self) -> Floats:
        return np.sqrt(self.covariance.diagonal())


class Projection(NamedTuple):
    """The q of one age by calendar year. `lower` and `upper` have a row per coverage."""

    year: Floats
    central: Floats
    lower: Floats
    upper: Floats


def walks(fit: MortalityFit) -> dict[str, Walk]:
    """By axis, year or cohort, where the model has indices along it.

    The drift is the mean step and the covariance that of the steps. A step across years that are
    left out counts with its length.
    """
    found = {}
    for axis in ("year", "cohort"):
        if names := [factor.name for factor in fit.model.estimated(axis)]:
            values = np.array([fit.parameters[name] for name in names])
            known = np.flatnonzero(~np.isnan(values[0]))
            steps, lengths = np.diff(values[:, known]), np.diff(known)
            has_drift = axis == "year"
            drift = steps.sum(axis=1) / lengths.sum() if has_drift else np.zeros(len(names))
            noise = (steps - np.outer(drift, lengths)) / np.sqrt(lengths)
            covariance = noise @ noise.T / (len(lengths) - has_drift)
            found[axis] = Walk(names, fit.span.along(axis)[known[-1]], drift, covariance)
    return found


def project(fit: MortalityFit, age: int, years: int = 30, coverage: ArrayLike = 0.99) -> Projection:
    """From the first fitted year to `years` after the last, with two-sided pointwise bands.

    The log-linear trend has no noise, and so no bands.
    """
    span = fit.span
    calendar = range(span.years[0], span.years.stop + whole(years, "years", most=MAX_HORIZON))
    row = _checked_age(fit, age) - span.ages[0]
    z = [
        normal_quantile((1 + checked_share(c, "coverage")) / 2)
        for c in vector(coverage, "coverage")
    ]
    bands = z if walks(fit) else []
    ends = [[surface(fit, calendar, side * x)[row] for x in bands] for side in (-1, 1)]
    lower, upper = np.sort(np.reshape(ends, (2, -1, len(calendar))), axis=0)
    return Projection(points(calendar), surface(fit, calendar)[row], lower, upper)


def cohort_table(
    fit: MortalityFit, age: int, year: int | None = None, level: float = 0.5
) -> LifeTable:
    """The q that await those aged `age` at the start of `year`, by default the first projected.

    A `level` of 0.995 gives the stressed path: every year's indices lie as far towards longer
    lives as they do with a probability of 0.5%.
    """
    age, year = _checked_age(fit, age), checked_year(fit, year)
    z = normal_quantile(checked_share(level, "level"))
    if z:
        require_noise(fit, "level")
    years = range(year, year + _last_age(fit) - age + 1)
    q = surface(fit, years, -z).diagonal(fit.span.ages[0] - age)
    return LifeTable(q, age, f"{fit.model.name}, born {year - age}")


def period_table(fit: MortalityFit, year: int | None = None) -> LifeTable:
    """The q of one calendar year, by default the last fitted: mortality without further trend."""
    year = checked_year(fit, fit.span.years[-1] if year is None else year)
    q = surface(fit, range(year, year + 1))[:, 0]
    return LifeTable(q, fit.span.ages[0], f"{fit.model.name}, {year}")


def surface(fit: MortalityFit, years: range, z: float = 0.0) -> Floats:
    """q by age and year, with the predictor moved by z standard deviations."""
    ages, calendar = points(fit.span.ages)[:, None], points(years)[None, :]
    place = {"age": ages, "year": calendar, "cohort": calendar - ages}
    moving = walks(fit)
    ahead = {axis: np.maximum(place[axis] - walk.last, 0) for axis, walk in moving.items()}

    def value(factor: Factor) -> Floats:
        name, axis, fixed = factor
        if fixed:
            return fixed(place[axis], fit.span.along(axis))
        if axis == "age":
            return fit.parameters[name][:, None]
        drift = moving[axis].drift[moving[axis].names.index(name)]
        return index_values(fit, name, axis, place[axis]) + drift * ahead[axis]

    loadings = {index.name: value(by_age) for by_age, index in fit.model.terms}
    if "cohort" in moving and years[-1] > fit.span.years[-1]:
        _check_trends(fit, moving["year"], loadings)
    predictor = sum(loadings[index.name] * value(index) for _, index in fit.model.terms)
    q = central = _rates(fit, predictor)
    if z:
        q = _rates(fit, predictor + z * _deviation(moving, loadings, ahead))
    return _closed(q, central, _last_age(fit) - fit.span.ages[-1])


def checked_year(fit: MortalityFit, year: int | None) -> int:
    years = fit.span.years
    return years.stop if year is None else whole(year, "year", years[0], years[-1] + MAX_HORIZON)


def require_noise(fit: MortalityFit, argument: str) -> None:
    if not fit.model.estimated("year"):
        raise InputError(
            argument,
            f"needs a trend with noise, but that of {fit.model.name} has none. "
            "Fit another model, such as lee_carter.",
        )


def normal_quantile(level: float) -> float:
    return NormalDist().inv_cdf(level)


def index_values(fit: MortalityFit, name: str, axis: str, wanted: Floats) -> Floats:
    """An index without its drift: straight across gaps, and level beyond its estimates."""
    known = ~np.isnan(fit.parameters[name])
    return np.interp(wanted, points(fit.span.along(axis))[known], fit.parameters[name][known])


def checked_share(value: float, argument: str) -> float:
    if not 1e-9 < finite(value, argument) < 1 - 1e-9:
        raise InputError(argument, f"{value:g} is not between 0 and 1. For 99.5% enter 0.995.")
    return value


def _rates(fit: MortalityFit, predictor: Floats | float) -> Floats:
    return np.minimum(SCALES[fit.scale].q(np.minimum(predictor, _CERTAIN_DEATH)), ALMOST_ONE)


def _last_age(fit: MortalityFit) -> int:
    last = fit.span.ages[-1]
    return last if last < LEAST_AGE_TO_CLOSE else max(CLOSING_AGE, last + 1)


def _checked_age(fit: MortalityFit, age: int) -> int:
    first, last = fit.span.ages[0], _last_age(fit)
    if not first <= whole(age, "age") <= last:
        raise InputError(
            "age", f"{age} is outside the fit. Enter {first} to {last}, or fit more ages."
        )
    return int(age)


def _deviation(
    moving: dict[str, Walk], loadings: dict[str, Floats], ahead: dict[str, Floats]
) -> Floats:
    """Of the predictor. It is negative where b is, since a lower index there means more deaths."""
    variance = np.zeros(1)
    for axis, walk in moving.items():
        b = np.hstack([loadings[name] for name in walk.names])
        variance = variance + ahead[axis] * ((b @ walk.covariance) * b).sum(1, keepdims=True)
    return np.copysign(np.sqrt(np.maximum(variance, 0)), loadings[moving["year"].names[0]])


def _check_trends(fit: MortalityFit, period: Walk, loadings: dict[str, Floats]) -> None:
    """Renshaw-Haberman may fit best with a steep period trend that a cohort trend takes back.

    The projection would carry on the first alone.
    """
    gamma = fit.parameters["gamma"]
    known = np.flatnonzero(~np.isnan(gamma))
    by_cohort = _slope(known, gamma[known]) * loadings["gamma"].mean()
    by_period = period.drift[0] * loadings[period.names[0]].mean()
    if by_cohort * by_period < 0 and abs(by_cohort) > max(abs(by_period) / 2, _SLIGHT_TREND):
        raise InputError(
            "fit",
            f"its period trend of {by_period:+.1%} a year is offset by a cohort trend of "
            f"{by_cohort:+.1%}, so a projection would mislead. "
            "Fit renshaw_haberman_detrended, or another model.",
        )


def _slope(x: Floats | Positions, values: Floats) -> Floats:
    """Of the least-squares line, for each column of `values`."""
    centred = x - x.mean()
    return centred @ values / (centred @ centred)


def _closed(q: Floats, central: Floats, more_ages: int) -> Floats:
    """In each year logit q goes on from the last fitted age along a straight line, until q = 1.

    The slope is that of least squares through the ten oldest `central` rates, and at least 0.
    A stress that weighs less with age would steepen it, and so raise the oldest ages' q.
    """
    if not more_ages:
        return q
    last, oldest = (np.log(x / (1 - x)) for x in (q[-1], central[-_SLOPE_AGES:]))
    slope = np.maximum(_slope(np.arange(len(oldest)), oldest), 0)
    older = SCALES["logit q"].q(last + np.outer(np.arange(1, more_ages), slope))
    return np.vstack((q, older, np.ones(q.shape[1])))
