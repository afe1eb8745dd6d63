"""Capital for the risk that the mortality trend is misjudged (Kaufhold, in Strobel 2015)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import CurveLike, as_curve
from lifemath.engine.measures import ZERO_SHARE
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, choice, vector, whole
from lifemath.longevity.experience import DataLike
from lifemath.longevity.fitting import MortalityFit
from lifemath.longevity.futures import MAX_RUNS, Progress, future_fits
from lifemath.longevity.projection import checked_share, checked_year, cohort_table, require_noise
from lifemath.model.schedules import ScheduleLike, as_schedule
from lifemath.valuation.values import present_value, risk

SHOCK = -0.2
"""The standard formula's permanent change of every q."""
LEVEL = 0.995
LEAST_RUNS = 1000
_METHODS = {name: name for name in ("shock", "path", "value_at_risk")} | {"var": "value_at_risk"}


class TrendCapital(NamedTuple):
    """The arrays have an entry per age."""

    method: str
    year: int
    age: Floats
    best_estimate: Floats
    """For value_at_risk, the median of the runs."""
    stressed: Floats
    capital: Floats
    ratio: Floats
    """The capital over the best estimate; NaN where that is zero."""
    runs: int | None
    seed: int | None


def trend_capital(
    payments: ScheduleLike,
    rates: CurveLike,
    fit: MortalityFit,
    age: ArrayLike,
    year: int | None = None,
    method: str = "shock",
    level: float = LEVEL,
    data: DataLike | None = None,
    runs: int = LEAST_RUNS,
    seed: int = 1,
    progress: Progress | None = None,
) -> TrendCapital:
    """How much the value of `payments` rises for those aged `age` at the start of `year`.

    shock          every q falls by 20%
    path           the cohort table at `level`: a stress over the whole run-off
    value_at_risk  the `level` quantile of the value once one more year's deaths are in `data`
                   and the model is fitted again

    `year` is by default the first after the fit, and for value_at_risk the second.
    """
    schedule, curve = as_schedule(payments), as_curve(rates)
    ages = [whole(x, "age") for x in vector(age, "age")]
    method, level = choice(method, _METHODS, "method"), checked_share(level, "level")
    by_runs = method == "value_at_risk"
    year = checked_year(fit, fit.span.years.stop + by_runs if year is None else year)

    def values(basis: MortalityFit, level: float = 0.5, change: float = 0.0) -> list[float]:
        tables = (cohort_table(basis, x, year, level).scaled(change) for x in ages)
        return [present_value(schedule, curve, table, table.first_age) for table in tables]

    central = [risk(schedule, curve, table=cohort_table(fit, x, year), age=x) for x in ages]
    best = np.array([found.value for found in central])
    if method != "shock":
        require_noise(fit, "method")
    if not by_runs:
        stressed = np.array(values(fit, level) if method == "path" else values(fit, change=SHOCK))
    elif data is None:
        raise InputError(
            "data", "is missing, but value_at_risk fits it again. Give the fit's data."
        )
    else:
        futures = future_fits(
            fit, 1, data, whole(runs, "runs", LEAST_RUNS, MAX_RUNS), seed, progress
        )
        best, stressed = np.quantile([values(future) for future in futures], (0.5, level), axis=0)
    is_zero = np.array([abs(found.value) <= ZERO_SHARE * found.scale for found in central])
    ratio = (stressed - best) / np.where(is_zero, np.nan, best)
    draws = (runs, seed) if by_runs else (None, None)
    return TrendCapital(
        method,
        year,
        np.array(ages, dtype=np.float64),
        best,
        stressed,
        stressed - best,
        ratio,
        *draws,
    )
