import numpy as np
import pandas as pd
import pytest
from scipy import stats

from lifemath import InputError
from lifemath.longevity import MODELS, ConvergenceError, fit_mortality, residuals

AGE, YEAR = np.mgrid[60:85, 1985:2015]
Y, T, COHORT = AGE - 72.0, YEAR - 1999.5, YEAR - AGE - (1985 - 84)


def frame(m, exposure=1e5, random=None):
    deaths = exposure * m if random is None else random.poisson(exposure * m)
    columns = {"age": AGE, "year": YEAR, "deaths": deaths, "exposure": exposure + 0 * AGE}
    return pd.DataFrame({name: grid.ravel() for name, grid in columns.items()})


def true_parameters(model):
    """Parameters that meet the model's constraints, and the central rates that they give."""
    random = np.random.default_rng(5)

    def wiggle(size, scale, degree):
        x, values = np.linspace(-1, 1, size), np.cumsum(random.normal(0, scale, size))
        return values - np.polyval(np.polyfit(x, values, degree), x)

    y, t = Y[:, 0], T[0]
    degree = (
        2 if model == "m7" else 0 if model in ("renshaw_haberman", "renshaw_haberman_simple") else 1
    )
    p = {
        "a": -3.3 + 0.09 * y,
        "b": 0.04 - 0.002 * y + wiggle(25, 0.003, 0),
        "b2": 0.04 + wiggle(25, 0.004, 0),
        "k": -0.5 * t + wiggle(30, 0.8, 0),
        "gamma": wiggle(54, 0.02, degree),
        "k1": -3.3 - 0.02 * t + wiggle(30, 0.02, 0),
        "k2": 0.1 + wiggle(30, 0.001, 0),
        "k3": wiggle(30, 0.0001, 0),
        "F": 0.02 - 0.0005 * y,
    }
    p["B"] = p["a"]
    p["k"] /= 25 if model == "apc" else 1
    p["gamma"] *= 25 if model == "renshaw_haberman" else 1
    a, b, b2, gamma = p["a"][:, None], p["b"][:, None], p["b2"][:, None], p["gamma"][COHORT]
    cbd = p["k1"] + p["k2"] * Y
    return p, {
        "log_linear": -np.log1p(-np.exp(a - p["F"][:, None] * (YEAR - 2014))),
        "lee_carter": np.exp(a + b * p["k"]),
        "renshaw_haberman": np.exp(a + b * p["k"] + b2 * gamma),
        "renshaw_haberman_simple": np.exp(a + b * p["k"] + gamma),
        "renshaw_haberman_detrended": np.exp(a + b * p["k"] + gamma),
        "apc": np.exp(a + p["k"] + gamma),
        "cbd": np.log1p(np.exp(cbd)),
        "m6": np.log1p(np.exp(cbd + gamma)),
        "m7": np.log1p(np.exp(cbd + p["k3"] * (Y**2 - 52) + gamma)),
    }[model]


@pytest.mark.parametrize("method", ["poisson", "least_squares"])
@pytest.mark.parametrize("model", MODELS)
def test_known_parameters_are_recovered_with_cells_missing(model, method):
    truth, m = true_parameters(model)
    fit = fit_mortality(frame(m).drop(index=[100, 101, 333]), model, method)
    assert fit.cells == AGE.size - 3
    assert fit.deviance == pytest.approx(0, abs=1e-6)
    for name, values in fit.parameters.items():
        np.testing.assert_allclose(values, truth[name], atol=1e-6, err_msg=name)


@pytest.mark.parametrize("model", MODELS)
def test_the_deviance_of_the_true_model_is_chi_squared(model):
    fit = fit_mortality(
        frame(true_parameters(model)[1], 1e6, np.random.default_rng(1)), model, "poisson"
    )
    assert 0.001 < stats.chi2.cdf(fit.deviance, fit.cells - fit.parameter_count) < 0.999


@pytest.mark.parametrize(
    ("model", "parameters", "aic", "bic"),
    [  # Table 2 of the vignette of StMoMo (Villegas, Millossovich and Kaishev)
        ("lee_carter", 119, 29866, 30518),
        ("cbd", 102, 34698, 35257),
        ("apc", 162, 24469, 25357),
        ("renshaw_haberman_simple", 197, 21779, 22859),
        ("m7", 229, 21406, 22661),
    ],
)
def test_published_criteria_for_england_and_wales(outside, model, parameters, aic, bic):
    data = pd.read_csv(outside / "ew_male_deaths_exposures.csv")
    fit = fit_mortality(data, model, "binomial", 55, 89, min_cohort_cells=4)
    assert (fit.cells, fit.parameter_count) == (1773, parameters)
    assert (round(fit.aic), round(fit.bic)) == (aic, bic)


def test_parameters_for_england_and_wales_match_an_independent_fit(outside):
    data = pd.read_csv(outside / "ew_male_deaths_exposures.csv")
    reference = pd.read_csv(outside / "stmomo_refit_parameters.csv")
    for (model, name), rows in reference.groupby(["model", "parameter"]):
        fit = fit_mortality(data, {"LC": "m1"}.get(model, model), "binomial", 55, 89, None, None, 4)
        np.testing.assert_allclose(fit.parameters[name], rows.value, atol=1e-7)


def test_least_squares_for_lee_carter_is_the_singular_value_decomposition(deaths):
    log_m = np.log(deaths.deaths / deaths.exposure).to_numpy().reshape(30, 20)
    u, s, w = np.linalg.svd(log_m - log_m.mean(axis=1, keepdims=True))
    fit = fit_mortality(deaths, method="SVD")
    np.testing.assert_allclose(fit.parameters["b"], u[:, 0] / u[:, 0].sum(), atol=1e-12)
    np.testing.assert_allclose(fit.parameters["k"], s[0] * w[0] * u[:, 0].sum(), atol=1e-10)


def test_likelihoods_are_those_of_the_distributions(deaths):
    data = deaths.assign(deaths=deaths.deaths // 2 * 2)  # makes the opening lives whole
    poisson, binomial = (fit_mortality(data, "m6", method) for method in ("poisson", "binomial"))
    mean = -np.log1p(-residuals(poisson, data).fitted.ravel()) * data.exposure
    assert poisson.log_likelihood == pytest.approx(stats.poisson.logpmf(data.deaths, mean).sum())
    q, lives = residuals(binomial, data).fitted.ravel(), data.exposure + data.deaths / 2
    assert binomial.log_likelihood == pytest.approx(stats.binom.logpmf(data.deaths, lives, q).sum())
    by_year = (data.deaths - lives * q).groupby(data.year).sum()
    np.testing.assert_allclose(by_year, 0, atol=1e-6)


def test_residuals_have_the_sign_of_the_excess_and_add_up_to_the_deviance(deaths, lee_carter):
    found = residuals(lee_carter, deaths)
    assert (found.deviance**2).sum() == pytest.approx(lee_carter.deviance)
    assert (np.sign(found.deviance) == np.sign(found.observed - found.fitted)).all()


def test_residuals_refuse_other_data(deaths, lee_carter):
    for other in (deaths.assign(deaths=deaths.deaths + 1), deaths[deaths.age < 80]):
        with pytest.raises(InputError, match="not those that the fit was made from"):
            residuals(lee_carter, other)


def test_a_weight_counts_like_so_many_copies_of_the_cell(deaths):
    weight = np.random.default_rng(1).integers(0, 4, len(deaths))
    weighted = fit_mortality(deaths.assign(weight=weight))
    scaled = fit_mortality(
        deaths.assign(deaths=deaths.deaths * weight, exposure=deaths.exposure * weight)
    )
    assert weighted.cells == np.count_nonzero(weight)
    assert weighted.deviance == pytest.approx(scaled.deviance)
    np.testing.assert_allclose(weighted.parameters["k"], scaled.parameters["k"], atol=1e-8)


def test_a_small_population_with_zero_deaths_solves_the_likelihood_equations():
    data = frame(true_parameters("lee_carter")[1], 100.0, np.random.default_rng(3))
    assert (data.deaths == 0).sum() > 40
    fit = fit_mortality(data)
    excess = data.deaths.to_numpy().reshape(AGE.shape) + 100 * np.log1p(
        -residuals(fit, data).fitted
    )
    for equation in (excess.sum(1), excess @ fit.parameters["k"], fit.parameters["b"] @ excess):
        np.testing.assert_allclose(equation, 0, atol=1e-6)
    with pytest.raises(InputError, match=r"age 60 in \d+ has no deaths. Choose poisson"):
        fit_mortality(data, method="least_squares")


def test_thin_and_deathless_cohorts_are_left_out(deaths):
    fit = fit_mortality(deaths, "apc", min_cohort_cells=5)
    assert (fit.cells, fit.parameter_count) == (600 - 20, 96 - 8)
    assert np.isnan(fit.parameter("gamma")[1947]) and not np.isnan(fit.parameter("gamma")[1946])
    corner = deaths.assign(deaths=deaths.deaths.mask(deaths.year - deaths.age == 1950, 0))
    assert (fit_mortality(corner, "m6").cells, fit_mortality(corner, "cbd").cells) == (599, 600)


def test_german_headers_any_order_and_empty_edges(deaths, lee_carter):
    empty = pd.DataFrame({"age": [90, 60], "year": [2000, 2011], "exposure": [0, np.nan]})
    data = pd.concat([deaths, empty]).sample(frac=1, random_state=1).iloc[:, ::-1]
    data.columns = ["Personenjahre", "Sterbefälle", "Kalenderjahr", "Alter"]
    fit = fit_mortality(data)
    assert (fit.span, fit.deviance) == (lee_carter.span, lee_carter.deviance)


def test_a_fit_without_an_optimum_says_so(deaths):
    """With no deaths after the first year, the trend of age 89 runs off to infinity."""
    data = deaths.assign(deaths=deaths.deaths.mask((deaths.age == 89) & (deaths.year > 1991), 0))
    with pytest.raises(ConvergenceError, match=r"log_linear did not converge.*age 89"):
        fit_mortality(data, "log_linear", "poisson")


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda d: d.drop(columns="year"), {}, "no column for year"),
        (lambda d: d.to_numpy(), {}, "no column for age"),
        (lambda d: d.assign(lives=1), {}, "'lives' at the top of column 5 is no known header"),
        (lambda d: d.assign(Jahr=1), {}, "second year column"),
        (lambda d: pd.concat([d, d]), {}, "age 60 in 1991 has several rows"),
        (lambda d: d.assign(age=d.age + 0.5), {}, "the age in row 1 below the headers is 60.5"),
        (lambda d: d.assign(year=d.age, age=d.year), {}, "the age in row 1 .* is 1991"),
        (lambda d: d.assign(deaths=-d.deaths), {}, "age 60 in 1991 has deaths -4070"),
        (lambda d: d.assign(deaths=d.exposure, exposure=d.deaths), {}, "more deaths than years"),
        (lambda d: d.assign(weight=0), {}, "has no cell"),
        (lambda d: d[d.age != 70], {}, "age 70 has no death"),
        (lambda d: d.assign(deaths=d.deaths * (d.year != 2000)), {}, "year 2000 has no death"),
        (lambda d: d, {"first_year": 2009}, "needs 3 years with data, but has 2"),
        (lambda d: d, {"first_age": 89}, "age 89 alone"),
        (lambda d: d, {"first_age": 50}, "first_age: 50 is not allowed.*60 to 89"),
        (lambda d: d, {"first_age": 70, "last_age": 65}, "last_age: 65"),
        (lambda d: d, {"min_cohort_cells": 21}, "no cohort has"),
        (lambda d: d, {"model": "m7", "first_age": 87}, "do not determine"),
        (lambda d: d[(d.year != 2000) | (d.age == 70)], {"model": "cbd"}, "do not determine"),
        (lambda d: d, {"model": "plat"}, "model: 'plat' is unknown"),
    ],
)
def test_refusals(deaths, change, options, message):
    with pytest.raises(InputError, match=message):
        fit_mortality(change(deaths), **options)
