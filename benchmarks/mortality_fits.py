"""The Poisson CBD fit against statsmodels' GLM, and the time for 1,000 Lee-Carter refits.

    python benchmarks/mortality_fits.py [DATA.csv]

The file has the columns age, year, deaths and exposure; ages 55 to 89 are fitted. Without it the
data are synthetic, on the 35 ages and 51 years of StMoMo's example.
"""

import sys
import time
import warnings

import click
import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.special import expit
from statsmodels.tools.sm_exceptions import DomainWarning
from threadpoolctl import threadpool_limits
from timing import median_seconds

from lifemath import contract, longevity


class LogitOfQ(sm.families.links.Link):
    """logit q as a function of m, where q = 1 - exp(-m)."""

    def __call__(self, m):
        return np.log(np.expm1(m))

    def inverse(self, predictor):
        return np.log1p(np.exp(predictor))

    def deriv(self, m):
        return -1 / np.expm1(-m)

    def inverse_deriv(self, predictor):
        return expit(predictor)


def synthetic_data():
    random = np.random.default_rng(1)
    age, year = (grid.ravel() for grid in np.mgrid[55:90, 1961:2012])
    k = np.cumsum(random.normal(-0.017, 0.02, 51))[year - 1961]
    exposure = 300_000 * np.exp(-(((age - 55) / 22) ** 2))
    m = np.exp(-4.2 + 0.095 * (age - 55) + k * (1.4 - (age - 55) / 40))
    deaths = random.poisson(exposure * m)
    return pd.DataFrame({"age": age, "year": year, "deaths": deaths, "exposure": exposure})


def compare_cbd(data):
    by_year = pd.get_dummies(data.year, dtype=float).to_numpy()
    design = np.hstack((by_year, by_year * (data.age - data.age.mean()).to_numpy()[:, None]))
    rate, exposure = (data.deaths / data.exposure).to_numpy(), data.exposure.to_numpy()

    def ours():
        return longevity.fit_mortality(data, "cbd")

    def theirs():  # its design matrix is built outside the timing; our reading of the frame is not
        family = sm.families.Poisson(LogitOfQ(), check_link=False)
        return sm.GLM(rate, design, family=family, var_weights=exposure).fit()

    fit, peer = ours(), theirs()
    np.testing.assert_allclose(fit.deviance, peer.deviance, rtol=1e-9)
    np.testing.assert_allclose(np.concatenate([*fit.parameters.values()]), peer.params, rtol=1e-7)
    our_time, their_time = median_seconds((ours, theirs), rounds=15)
    print(
        f"Poisson CBD on {fit.cells:,} cells: {our_time * 1000:.1f} ms, statsmodels' GLM "
        f"{their_time * 1000:.0f} ms: {their_time / our_time:.0f} times as fast"
    )


def time_refits(data, runs=1000):
    fit, annuity = longevity.fit_mortality(data), contract("annuity", None, 1)
    start = time.perf_counter()
    with click.progressbar(length=runs, label="Refitting", file=sys.stderr) as bar:
        found = longevity.trend_capital(
            annuity, 0.02, fit, 65, method="var", data=data, runs=runs, progress=bar.update
        )
    print(
        f"{runs:,} Lee-Carter refits, each with its projection and annuity: "
        f"{time.perf_counter() - start:.1f} s (value-at-risk {found.ratio[0]:.2%})"
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", DomainWarning)  # statsmodels does not know the link
    frame = pd.read_csv(sys.argv[1]) if sys.argv[1:] else synthetic_data()
    frame = frame.rename(columns={"central_exposure": "exposure"}).query("55 <= age <= 89")
    with threadpool_limits(1):  # as our fits do; the peer is quicker so, too
        compare_cbd(frame)
    time_refits(frame)
