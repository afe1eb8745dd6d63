"""Mortality fitted to deaths and exposures, its projection, and capital for its trend."""

from typing import Annotated

import numpy as np

from lifemath import longevity
from lifemath.inputs.checks import Floats, whole
from lifemath.longevity.capital import LEAST_RUNS, LEVEL
from lifemath.longevity.experience import Experience
from udfs import reading
from udfs.arguments import Payments, Rates
from udfs.blocks.fit_cells import fit_block
from udfs.blocks.longevity_cells import (
    EXAMPLE_ANNUITY,
    EXAMPLE_DATA,
    EXAMPLE_FIT,
    Data,
    Fit,
    Runs,
    Seed,
    experience,
)
from udfs.definition import Argument, formula
from udfs.writing import Block, ratios, with_blanks

TOPIC = "Mortality trend"


def _limit(which: str) -> Argument:
    return Argument(reading.integer, f"The {which} to fit. Left out: that of the data.")


@formula(TOPIC, f"={EXAMPLE_FIT}")
def LV_MORTALITY_FIT(
    data: Data,
    model: Annotated[
        str,
        Argument(
            reading.text,
            "lee_carter (default), log_linear, apc, cbd, m6, m7, renshaw_haberman, "
            "renshaw_haberman_simple or renshaw_haberman_detrended.",
        ),
    ] = "lee_carter",
    method: Annotated[
        str | None,
        Argument(
            reading.text,
            "poisson, binomial, negative_binomial (for deaths that scatter more) or least_squares "
            "(for Lee-Carter also svd). Left out: poisson, but least_squares for log_linear.",
        ),
    ] = None,
    first_age: Annotated[int | None, _limit("first age")] = None,
    last_age: Annotated[int | None, _limit("last age")] = None,
    first_year: Annotated[int | None, _limit("first calendar year")] = None,
    last_year: Annotated[int | None, _limit("last calendar year")] = None,
    min_cohort_cells: Annotated[
        int,
        Argument(
            reading.integer,
            "Cohorts seen in fewer cells are left out; 5 is usual for models with a cohort term. "
            "By default all are kept.",
        ),
    ] = 1,
) -> Block:
    """Fits a mortality model to deaths and exposures. The result lists deviance, AIC, BIC, trend
    and every parameter, and is what the other formulas take as fit.

    Enter it once and refer to its spill, so that the sheet fits once. Pick a figure by its label,
    as in `VLOOKUP("k(2023)", fit, 2, FALSE)`. A fit that does not converge is an error.
    """
    return fit_block(
        longevity.fit_mortality(
            data, model, method, first_age, last_age, first_year, last_year, min_cohort_cells
        )
    )


@formula(TOPIC, f"=LV_MORTALITY_RESIDUALS({EXAMPLE_FIT}, {EXAMPLE_DATA})")
def LV_MORTALITY_RESIDUALS(
    fit: Fit,
    data: Data,
    age: Annotated[
        int | None,
        Argument(reading.integer, "An age whose observed and fitted q to list. Left out: the map."),
    ] = None,
) -> Block:
    """The deviance residuals as a map of ages by years; for one age, a table with the observed
    and the fitted q. A positive residual means more deaths than fitted.

    Diagonal stripes in the map call for a cohort term. Cells that the fit left out are empty.
    """
    found, ages, years = longevity.residuals(fit, data), fit.span.ages, fit.span.years
    if age is None:
        rows = zip(ages, found.deviance, strict=True)
        return [["age", *years], *([x, *with_blanks(row)] for x, row in rows)]
    row = whole(age, "age", ages[0], ages[-1]) - ages[0]
    return {
        "year": list(years),
        "observed": with_blanks(found.observed[row]),
        "fitted": with_blanks(found.fitted[row]),
        "residual": with_blanks(found.deviance[row]),
    }


@formula(TOPIC, f"=LV_MORTALITY_PROJECTION({EXAMPLE_FIT}, 88, 3)")
def LV_MORTALITY_PROJECTION(
    fit: Fit,
    age: Annotated[int, Argument(reading.integer, "The age whose q to follow through the years.")],
    years: Annotated[
        int, Argument(reading.integer, "How many years to project; 30 by default.")
    ] = 30,
    coverage: Annotated[
        Floats | float,
        Argument(
            reading.numbers,
            "The probability within the two-sided band, 0.99 by default. Several give a fan.",
        ),
    ] = 0.99,
) -> Block:
    """The q of one age by calendar year: as fitted, then projected, with a band around it.

    The band holds the noise of the trend in each year on its own, without the error of the
    estimates. The model `log_linear` has no noise, and so no band.
    """
    found = longevity.project(fit, age, years, coverage)
    columns = {"year": found.year, "central": found.central}
    for share, lower, upper in zip(np.ravel(coverage), found.lower, found.upper, strict=False):
        columns |= {f"lower {share * 100:g}%": lower, f"upper {share * 100:g}%": upper}
    return columns


@formula(TOPIC, f"=LV_PV({EXAMPLE_ANNUITY}, 2%, LV_COHORT_TABLE({EXAMPLE_FIT}, 88), 88)")
def LV_COHORT_TABLE(
    fit: Fit,
    age: Annotated[int, Argument(reading.integer, "The cohort's age at the start of year.")],
    year: Annotated[
        int | None,
        Argument(reading.integer, "A calendar year. Left out: the first after the fitted ones."),
    ] = None,
    level: Annotated[
        float,
        Argument(
            reading.number,
            "0.5 (default): the best estimate. 0.995: the path stressed towards longer lives.",
        ),
    ] = 0.5,
) -> Block:
    """The projected life table of one cohort, from its age on, for use as table or table_change.

    It is the table of those born in `year - age`, so use it for these lives alone. If the fit
    reaches age 80, logit q goes on above the fitted ages along the slope of the ten oldest, and
    q is 1 at age 120. Otherwise the table ends with the fit and is not closed.
    """
    return longevity.cohort_table(fit, age, year, level)


@formula(TOPIC, f"=LV_LIFE_EXPECTANCY(LV_PERIOD_TABLE({EXAMPLE_FIT}), 88)")
def LV_PERIOD_TABLE(
    fit: Fit,
    year: Annotated[
        int | None,
        Argument(reading.integer, "A fitted or later calendar year. Left out: the last fitted."),
    ] = None,
) -> Block:
    """The life table of one calendar year, fitted or projected: mortality without further trend.

    It is closed as the table of `LV_COHORT_TABLE` is.
    """
    return longevity.period_table(fit, year)


@formula(TOPIC, f"=LV_MORTALITY_CAPITAL({EXAMPLE_ANNUITY}, 2%, {EXAMPLE_FIT}, 88)")
def LV_MORTALITY_CAPITAL(
    payments: Payments,
    rates: Rates,
    fit: Fit,
    age: Annotated[
        Floats,
        Argument(reading.numbers, "The age at the start of year. Several give a column each."),
    ],
    year: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The calendar year of t = 0. Left out: the first after the fitted ones; for "
            "value_at_risk the second.",
        ),
    ] = None,
    method: Annotated[
        str,
        Argument(
            reading.text,
            "shock (default): every q falls by 20%. path: the trend is stressed in all years. "
            "value_at_risk: one more year is simulated and the model fitted again, in every run.",
        ),
    ] = "shock",
    level: Annotated[
        float, Argument(reading.number, "For path and value_at_risk; 0.995 by default.")
    ] = LEVEL,
    data: Annotated[
        Experience | None, Argument(experience, "For value_at_risk: the data of the fit.")
    ] = None,
    runs: Runs = LEAST_RUNS,
    seed: Seed = 1,
) -> Block:
    """Capital for the mortality trend: by how much the value of the payments rises under the 20%
    shock, on the stressed path, or as a one-year value-at-risk.

    `value_at_risk` fits at least 1,000 times, which takes seconds; one call serves all its ages.
    Its best estimate is the median of the runs. The shock and the path lengthen lives, so their
    capital for death cover is negative. The value-at-risk takes the runs that cost most, whichever
    way mortality moves in them, so it is positive for death cover too.
    """
    found = longevity.trend_capital(
        payments, rates, fit, age, year, method, level, data, runs, seed
    )
    return [
        ["Method", found.method],
        ["Year", found.year],
        ["Age", *found.age],
        ["Best estimate", *found.best_estimate],
        ["Stressed", *found.stressed],
        ["Capital", *found.capital],
        ["Ratio", *ratios(found.ratio)],
        *([["Runs", found.runs], ["Seed", found.seed]] if found.runs else []),
    ]
