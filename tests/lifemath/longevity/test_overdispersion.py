import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import nbinom

import udfs
from lifemath.longevity import fit_mortality, future_fits, period_table, residuals

DISPERSION = 0.004


@pytest.fixture(scope="module")
def scattered(deaths, lee_carter):
    """Negative binomial deaths around the Lee-Carter fit."""
    q = residuals(lee_carter, deaths).fitted[
        deaths.age.astype(int) - 60, deaths.year.astype(int) - 1991
    ]
    mean = -deaths.exposure * np.log1p(-q)
    drawn = np.random.default_rng(3).negative_binomial(1 / DISPERSION, 1 / (1 + DISPERSION * mean))
    return deaths.assign(deaths=drawn.astype(float))


def log_likelihoods(data, rate, dispersion):
    return nbinom.logpmf(data.deaths, 1 / dispersion, 1 / (1 + dispersion * data.exposure * rate))


@pytest.mark.parametrize("weights", [1, 1 + np.arange(90) % 3])
def test_the_fit_is_the_maximum_that_a_general_optimiser_finds(scattered, weights):
    data = scattered.query("year < 1994").assign(weight=weights)
    year, y = (data.year - 1991).astype(int), (data.age - 74.5) / 10

    def loss(x):
        rate = np.log1p(np.exp(x[:3][year] + x[3:6][year] * y))
        return -data.weight @ log_likelihoods(data, rate, np.exp(x[6]))

    best = minimize(loss, [-3, -3, -3, 1, 1, 1, -5], jac="3-point")
    fit = fit_mortality(data, "cbd", "negative_binomial")
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-7)
    assert fit.dispersion == pytest.approx(np.exp(best.x[6]), rel=1e-4)
    assert fit.parameters["k1"] == pytest.approx(best.x[:3], abs=1e-6)
    assert fit.parameter_count == 7


def test_lee_carter_recovers_the_dispersion_and_beats_poisson(scattered):
    fit = fit_mortality(scattered, method="negative_binomial")
    # Maximum likelihood does not allow for the 78 parameters that it spends on the 600 cells.
    assert fit.dispersion == pytest.approx(DISPERSION * (1 - 78 / 600), rel=0.2)
    assert fit.bic < fit_mortality(scattered).bic
    found = residuals(fit, scattered)
    assert (found.deviance**2).sum() == pytest.approx(fit.deviance)
    observed = scattered.deaths / scattered.exposure
    perfect = log_likelihoods(scattered, observed, fit.dispersion).sum()
    assert fit.deviance == pytest.approx(2 * (perfect - fit.log_likelihood))


def test_without_extra_scatter_the_rates_are_poissons(deaths):
    smooth = deaths.assign(deaths=(deaths.exposure * 0.98 ** (deaths.year - 1800)).round())
    fit, poisson = (fit_mortality(smooth, "cbd", m) for m in ("negative_binomial", "poisson"))
    assert (fit.dispersion, fit.aic) == (0, pytest.approx(poisson.aic + 2))
    np.testing.assert_allclose(period_table(fit).q, period_table(poisson).q)


@pytest.mark.parametrize("model", ["log_linear", "apc", "m7", "lee_carter"])
def test_cells_without_deaths_and_every_kind_of_model(scattered, model):
    thinned = np.random.default_rng(1).binomial(scattered.deaths.astype(int), 0.0005)
    data = scattered.assign(
        deaths=thinned * (1 + 3 * (np.arange(600) % 7 % 2)), exposure=scattered.exposure / 500
    )
    fit = fit_mortality(data, model, "negative_binomial", min_cohort_cells=8)
    assert not data.deaths.all()
    assert (
        fit.log_likelihood
        > fit_mortality(data, model, "poisson", min_cohort_cells=8).log_likelihood
    )


def test_simulated_years_scatter_as_the_fitted_ones_did(scattered):
    fit = fit_mortality(scattered, method="negative_binomial")
    later = next(future_fits(fit, 40, scattered))
    assert later.dispersion == pytest.approx(fit.dispersion, rel=0.2)


def test_the_block_carries_the_dispersion(scattered):
    data = [list(scattered), *scattered.to_numpy().tolist()]
    block = udfs.LV_MORTALITY_FIT(data, None, "negative binomial")
    fit = fit_mortality(scattered, method="negative_binomial")
    assert dict(block)["Dispersion"] == fit.dispersion
    shown = [row[1:] for row in udfs.LV_MORTALITY_RESIDUALS(block, data)[1:]]
    np.testing.assert_allclose(shown, residuals(fit, scattered).deviance)
    edited = [[label, 0.01 if label == "Dispersion" else value] for label, value in block]
    assert (
        "not those that the fit was made from" in udfs.LV_MORTALITY_RESIDUALS(edited, data).reason
    )
