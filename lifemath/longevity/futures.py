"""Simulates the years after a fit, and the fit that will be known at their end."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeAlias

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, whole
from lifemath.longevity.experience import DataLike, Experience, Span
from lifemath.longevity.fitting import MortalityFit, fitted_data, fitted_to
from lifemath.longevity.models import points
from lifemath.longevity.projection import (
    MAX_HORIZON,
    Walk,
    index_values,
    require_noise,
    surface,
    walks,
)

Progress: TypeAlias = Callable[[int], object]
"""Called with 1 after each run, as the `update` of click's and tqdm's bars expects."""

MAX_RUNS = 100_000


def generator(seed: int) -> np.random.Generator:
    return np.random.default_rng(whole(seed, "seed", most=2**53))


def future_fits(
    fit: MortalityFit,
    years: int,
    data: DataLike | None = None,
    runs: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
) -> Iterator[MortalityFit]:
    """For each run, the fit after `years` more years in which the indices took their random walk.

    With the fit's `data`, these years' deaths are drawn on the last year's exposure (Poisson, or
    negative binomial for such a fit) and the model is fitted again. Without, the indices count as
    observed, so that only their drift and covariance are estimated anew, and the measures of fit
    stay those of `fit`.
    """
    require_noise(fit, "fit")
    span = fit.span
    more = whole(years, "years", 1, MAX_HORIZON)
    longer = Span(span.ages, range(span.years[0], span.years.stop + more))
    experience = None if data is None else fitted_data(fit, data)
    random, moving = generator(seed), walks(fit)
    for run in range(1, whole(runs, "runs", 1, MAX_RUNS) + 1):
        parameters = dict(fit.parameters)
        for axis, walk in moving.items():
            parameters |= _walked(fit, walk, axis, longer.along(axis), random)
        future = replace(fit, span=longer, parameters=parameters)
        if experience is not None:
            future = _refitted(future, experience, random, run)
        yield future
        if progress:
            progress(1)


def _walked(
    fit: MortalityFit, walk: Walk, axis: str, keys: range, random: np.random.Generator
) -> dict[str, Floats]:
    """The indices up to the last of `keys`. Years and cohorts that were left out stay so."""
    # The symmetric root is unique, so a seed gives the same run on every machine.
    sizes, axes = np.linalg.eigh(walk.covariance)
    root = axes * np.sqrt(np.maximum(sizes, 0)) @ axes.T
    steps = walk.drift + random.standard_normal((keys[-1] - walk.last, len(walk.names))) @ root
    paths = {}
    for name, moves in zip(walk.names, steps.cumsum(axis=0).T, strict=True):
        past = fit.parameters[name][: walk.last - keys[0] + 1]
        paths[name] = np.concatenate((past, past[-1] + moves))
    return paths


def _refitted(
    future: MortalityFit, past: Experience, random: np.random.Generator, run: int
) -> MortalityFit:
    span, new = future.span, range(past.span.years.stop, future.span.years.stop)
    exposure = np.repeat(past.exposure[:, -1:], len(new), axis=1)
    weight = np.repeat(past.weight[:, -1:], len(new), axis=1)
    expected = -exposure * np.log1p(-surface(future, new)[: len(span.ages)])
    if future.dispersion:
        expected *= random.gamma(1 / future.dispersion, future.dispersion, expected.shape)
    deaths = random.poisson(expected)
    experience = Experience(
        span,
        np.hstack((past.deaths, deaths)),
        np.hstack((past.exposure, exposure)),
        np.hstack((past.weight, weight)),
    )
    start = {
        name: index_values(future, name, axis, points(span.along(axis)))
        for name, axis, _ in future.model.estimated()
    }
    try:
        return fitted_to(experience, future.model, future.method, future.min_cohort_cells, start)
    except InputError as error:  # leaving the run out would bias the quantile
        raise type(error)("fit", f"in run {run}, {error.problem}") from None
