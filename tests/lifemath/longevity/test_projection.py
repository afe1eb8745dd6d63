from dataclasses import replace

import numpy as np
import pytest
from scipy.special import logit

from lifemath import GenerationTable, InputError, contract, present_value
from lifemath.longevity import (
    cohort_table,
    fit_mortality,
    future_fits,
    period_table,
    project,
    residuals,
    trend_capital,
    walks,
)

ANNUITY = contract("annuity", 21, 1)
LIFELONG = contract("annuity", None, 1)


def test_lee_carter_follows_the_diagonal_of_its_random_walk(lee_carter):
    a, b, k = (lee_carter.parameters[name] for name in "abk")
    s, steps = np.arange(1, 21), np.diff(k)
    for level, z in ((0.5, 0), (0.995, 2.5758293035489)):
        path = k[-1] + s * steps.mean() - z * steps.std(ddof=1) * np.sqrt(s)
        table = cohort_table(lee_carter, 70, level=level)
        np.testing.assert_allclose(table.q[:20], 1 - np.exp(-np.exp(a[10:] + b[10:] * path)))
    assert (table.first_age, table.last_age, table.q[-1]) == (70, 120, 1)


@pytest.mark.parametrize("model", ["log_linear", "m2", "apc", "m7"])
def test_the_table_of_a_fitted_year_holds_the_fitted_rates(deaths, model):
    fit = fit_mortality(deaths, model, "binomial")
    np.testing.assert_allclose(period_table(fit, 2000).q[:30], residuals(fit, deaths).fitted[:, 9])


def test_the_closing_continues_cbd_exactly(deaths):
    fit = fit_mortality(deaths, "cbd")
    logit = fit.parameter("k1")[2010] + fit.parameter("k2")[2010] * (np.arange(60, 120) - 74.5)
    np.testing.assert_allclose(period_table(fit).q[:-1], 1 / (1 + np.exp(-logit)))


def test_a_fit_that_ends_before_old_age_is_not_extended(deaths):
    table = cohort_table(fit_mortality(deaths, last_age=75), 65)
    with pytest.raises(InputError, match="ends at age 75 with q below 1"):
        present_value(LIFELONG, 0.02, table, 65)


def test_the_log_linear_trend_is_a_generation_table(deaths):
    fit = fit_mortality(deaths, "log_linear", last_age=79)
    generations = GenerationTable(period_table(fit), fit.parameters["F"], 2010)
    np.testing.assert_allclose(cohort_table(fit, 65, 2015).q, generations.cohort(1950).ahead(65))
    assert project(fit, 65).lower.shape == (0, 50)


@pytest.mark.parametrize("model", ["lee_carter", "m7"])
def test_bands_cover_the_simulated_paths(deaths, model):
    fit = fit_mortality(deaths, model, min_cohort_cells=5)
    band = project(fit, 62, 10, 0.8)
    q = np.array([period_table(f, 2020).q[2] for f in future_fits(fit, 10, runs=1000)])
    shares = [(q < end).mean() for end in (band.lower[0, -1], band.central[-1], band.upper[0, -1])]
    assert shares == pytest.approx([0.1, 0.5, 0.9], abs=0.04)
    assert (band.lower[0, :19] == band.upper[0, :19]).sum() >= 17


def test_bands_are_ordered_where_b_is_negative(lee_carter):
    fit = replace(
        lee_carter, parameters={**lee_carter.parameters, "b": -lee_carter.parameters["b"]}
    )
    band = project(fit, 70, 5)
    assert band.lower[0, -1] < band.central[-1] < band.upper[0, -1]
    assert cohort_table(fit, 70, level=0.995).q[0] > cohort_table(fit, 70).q[0]


def test_the_trend_bridges_years_without_weight(deaths):
    fit = fit_mortality(deaths.assign(weight=~deaths.year.isin([2007, 2008])))
    k, walk = fit.parameter("k"), walks(fit)["year"]
    drift = (k[2010] - k[1991]) / 19
    squares = [(k[t + 1] - k[t] - drift) ** 2 for t in (*range(1991, 2006), 2009)]
    variance = (sum(squares) + (k[2009] - k[2006] - 3 * drift) ** 2 / 3) / 16
    assert (walk.drift[0], walk.covariance[0, 0]) == pytest.approx((drift, variance))
    assert np.isnan(k[2007])
    assert (
        period_table(fit, 2009).q[0] < period_table(fit, 2007).q[0] < period_table(fit, 2006).q[0]
    )


def test_trends_that_offset_each_other_are_not_projected(deaths):
    fit = fit_mortality(deaths, "renshaw_haberman_detrended")
    k, gamma = fit.parameters["k"], fit.parameters["gamma"]
    tilted = {"k": k - 3.0 * np.arange(len(k)), "gamma": gamma + 0.1 * np.arange(len(gamma))}
    fit = replace(fit, parameters={**fit.parameters, **tilted})
    assert period_table(fit).is_closed
    with pytest.raises(InputError, match=r"offset by a cohort trend of \+10.0%"):
        cohort_table(fit, 65)


def test_the_shock_grows_with_age_and_the_path_stress_shrinks(lee_carter):
    ages = range(60, 91, 5)
    shock, path = (
        trend_capital(LIFELONG, 0.02, lee_carter, ages, method=m) for m in ("shock", "path")
    )
    assert (np.diff(shock.ratio) > 0).all()
    assert path.ratio[0] > path.ratio[-1] > 0


def test_a_stress_keeps_the_central_slope_above_the_fitted_ages():
    data = {"age": [88, 89] * 3, "year": [2021, 2021, 2022, 2022, 2023, 2023]}
    fit = fit_mortality(
        data | {"deaths": [130, 120, 128, 116, 121, 115], "exposure": [900, 700] * 3}
    )
    assert trend_capital(contract("annuity", 20, 1000), 0.02, fit, 88, method="path").capital[0] > 0
    assert (cohort_table(fit, 88, level=0.995).q[:-1] < cohort_table(fit, 88).q[:-1]).all()
    last, older = (project(fit, age, 10) for age in (89, 105))
    for end in ("lower", "upper"):
        moves = [logit(getattr(band, end)[0]) - logit(band.central) for band in (last, older)]
        np.testing.assert_allclose(*moves, atol=1e-12)


def test_death_cover_gains_from_shock_and_path_but_has_a_value_at_risk(deaths, lee_carter):
    shock, path, at_risk = (
        trend_capital(contract("term", 15, 1), 0.02, lee_carter, 70, method=m, data=deaths).capital
        for m in ("shock", "path", "value_at_risk")
    )
    assert max(shock, path) < 0 < at_risk


def test_one_year_value_at_risk(deaths, lee_carter, expected):
    ticks = []
    found = trend_capital(
        ANNUITY, 0.02, lee_carter, 70, method="value_at_risk", data=deaths, progress=ticks.append
    )
    assert found.ratio[0] == expected("FC19")
    assert (found.year, found.runs, found.seed, sum(ticks)) == (2012, 1000, 1, 1000)


@pytest.mark.parametrize("model", ["lee_carter", "apc", "m7"])
def test_a_refit_is_seeded_and_meets_the_constraints(deaths, model):
    fit = fit_mortality(deaths, model, min_cohort_cells=5)
    first, again, other = (next(future_fits(fit, 2, deaths, seed=seed)) for seed in (7, 7, 8))
    assert first.deviance == again.deviance != other.deviance
    assert (first.span.years[-1], first.cells) == (2012, fit.cells + 60)
    for name, power, total in first.model.constraints:
        values = first.parameters[name]
        assert np.nansum(values * np.arange(len(values)) ** power) == pytest.approx(total, abs=1e-7)


def test_refusals(deaths, lee_carter):
    trend = fit_mortality(deaths, "log_linear")
    for call, message in (
        (lambda: cohort_table(lee_carter, 59), "age: 59 is outside the fit. Enter 60 to 120"),
        (lambda: cohort_table(lee_carter, 65, 1955), "year: 1955"),
        (lambda: cohort_table(lee_carter, 65, level=99.5), "For 99.5% enter 0.995"),
        (lambda: cohort_table(trend, 65, level=0.995), "needs a trend with noise"),
        (lambda: trend_capital(ANNUITY, 0.02, trend, 65, method="path"), "method: needs a trend"),
        (lambda: trend_capital(ANNUITY, 0.02, lee_carter, 65, method="var"), "data: is missing"),
        (
            lambda: trend_capital(ANNUITY, 0, lee_carter, 65, None, "var", data=deaths, runs=99),
            "runs: 99",
        ),
    ):
        with pytest.raises(InputError, match=message):
            call()
