"""Fits a model to deaths and exposures, and measures how well it fits."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, choice, whole
from lifemath.longevity.estimation import (
    ConvergenceError,
    Design,
    Estimate,
    estimate,
    first_guess,
    one_thread,
)
from lifemath.longevity.experience import DataLike, Experience, Span, as_experience
from lifemath.longevity.likelihood import (
    SCALES,
    Binomial,
    Loss,
    Poisson,
    Squares,
    dispersed,
    likeliest_dispersion,
)
from lifemath.longevity.models import LOG_LINEAR, Model, Parameters, model_named

METHODS = ("poisson", "binomial", "least_squares", "negative_binomial")
_METHOD_OF = {method: method for method in METHODS} | {"svd": "least_squares"}
_MAX_ROUNDS, _SETTLED = 100, 1e-8


@dataclass(frozen=True, eq=False)
class MortalityFit:
    """A model with its parameters. It does not hold the data."""

    model: Model = field(repr=False)
    method: str
    span: Span
    parameters: Parameters = field(repr=False)
    min_cohort_cells: int
    cells: int
    """Those with weight."""
    parameter_count: int
    """Less the constraints."""
    deviance: float
    log_likelihood: float
    """The method's own, as is the deviance; for least squares, Poisson's."""
    dispersion: float = field(default=0.0, kw_only=True)
    """Of negative_binomial: deaths with the mean μ have the variance μ + dispersion * μ²."""

    @property
    def scale(self) -> str:
        """What the predictor stands for: ln m, ln q or logit q."""
        return _scale(self.model, self.method)

    @property
    def aic(self) -> float:
        return 2 * self.parameter_count - 2 * self.log_likelihood

    @property
    def bic(self) -> float:
        return self.parameter_count * math.log(self.cells) - 2 * self.log_likelihood

    def parameter(self, name: str) -> dict[int, float]:
        """Its values by age, year or cohort: `fit.parameter("k")[2010]`."""
        factor = choice(name, {factor.name: factor for factor in self.model.estimated()}, "name")
        values = self.parameters[factor.name].tolist()
        return dict(zip(self.span.along(factor.axis), values, strict=True))


class Residuals(NamedTuple):
    """Grids of the fit's ages by its years; NaN where there is nothing to show."""

    observed: Floats
    fitted: Floats
    """Both are q."""
    deviance: Floats
    """Positive where more died than fitted. Their squares add up to the deviance."""


def fit_mortality(
    data: DataLike,
    model: str = "lee_carter",
    method: str | None = None,
    first_age: int | None = None,
    last_age: int | None = None,
    first_year: int | None = None,
    last_year: int | None = None,
    min_cohort_cells: int = 1,
) -> MortalityFit:
    """Fit one of `MODELS` to columns age, year, deaths, (central) exposure and perhaps weight.

    `method` is one of `METHODS`: by default least_squares for log_linear, and else poisson.
    Cohorts with fewer cells than `min_cohort_cells` are left out, whatever the model.
    Raises `ConvergenceError` rather than return a fit that has not settled.
    """
    chosen = model_named(model)
    default = "least_squares" if chosen is LOG_LINEAR else "poisson"
    return fitted_to(
        as_experience(data).between(first_age, last_age, first_year, last_year),
        chosen,
        method_named(default if method is None else method),
        whole(min_cohort_cells, "min_cohort_cells"),
    )


def method_named(name: str) -> str:
    return choice(name, _METHOD_OF, "method")


@one_thread()
def fitted_to(
    experience: Experience,
    model: Model,
    method: str,
    min_cohort_cells: int,
    start: Parameters | None = None,
) -> MortalityFit:
    design, counts = _cells_in_use(experience, model, method, min_cohort_cells)
    _check_coverage(design, counts)
    loss = _squares(design, counts) if method == "least_squares" else counts
    if start is None and model.simpler:
        in_use = _in_use(experience, model, min_cohort_cells)
        start = _widened(fitted_to(in_use, model.simpler, method, 0))
    vector = _first_guess(design, counts, loss) if start is None else design.packed(start)
    found, dispersion = estimate(design, loss, vector), 0.0
    if method == "negative_binomial":
        found, dispersion = _with_dispersion(design, counts, found)
        counts = dispersed(counts, dispersion)
    deviance = float(counts.deviances(found.predictor).sum())
    return MortalityFit(
        model,
        method,
        experience.span,
        found.parameters,
        min_cohort_cells,
        len(found.predictor),
        found.parameter_count,
        deviance,
        counts.saturated() - deviance / 2,
        dispersion=dispersion,
    )


def residuals(fit: MortalityFit, data: DataLike) -> Residuals:
    """Observed beside fitted. `data` must be those of the fit."""
    experience = fitted_data(fit, data)
    design, counts = _cells_of(fit, experience)
    predictor = design.predictor(design.packed(fit.parameters))
    size = np.sqrt(np.maximum(counts.deviances(predictor), 0))
    fitted, deviance = np.full((2, *experience.deaths.shape), np.nan)
    cells = design.cells["age"], design.cells["year"]
    fitted[cells] = counts.scale.q(predictor)
    deviance[cells] = np.sign(counts.scores(predictor)[0]) * size
    return Residuals(experience.q, fitted, deviance)


def fitted_data(fit: MortalityFit, data: DataLike) -> Experience:
    """The fit's ages and years of `data`. Data that give another deviance are refused."""
    held, span = as_experience(data), fit.span
    if held.span.covers(span):
        experience = held.within(span)
        with naming("data"):
            design, counts = _cells_of(fit, experience)
        deviance = counts.deviances(design.predictor(design.packed(fit.parameters))).sum()
        if math.isclose(deviance, fit.deviance, rel_tol=1e-8, abs_tol=1e-6):
            return experience
    raise InputError("data", "are not those that the fit was made from. Give these, or fit again.")


def _scale(model: Model, method: str) -> str:
    return "logit q" if method == "binomial" and model.scale == "ln m" else model.scale


def _in_use(experience: Experience, model: Model, min_cohort_cells: int) -> Experience:
    """A cohort without a death would drive its own parameter to minus infinity."""
    return experience.without_cohorts(min_cohort_cells, deathless=bool(model.estimated("cohort")))


def _cells_in_use(
    experience: Experience, model: Model, method: str, min_cohort_cells: int
) -> tuple[Design, Poisson]:
    weight = _in_use(experience, model, min_cohort_cells).weight
    used = weight > 0
    if not used.any():
        raise InputError(
            "min_cohort_cells",
            f"no cohort has deaths and {min_cohort_cells} cells. Lower it, or fit more data.",
        )
    family = Binomial if method == "binomial" else Poisson
    scale = SCALES[_scale(model, method)]
    counts = family(scale, experience.deaths[used], experience.exposure[used], weight[used])
    return Design(model, experience.span, used), counts


def _cells_of(fit: MortalityFit, experience: Experience) -> tuple[Design, Poisson]:
    design, counts = _cells_in_use(experience, fit.model, fit.method, fit.min_cohort_cells)
    return design, dispersed(counts, fit.dispersion) if fit.dispersion else counts


def _with_dispersion(design: Design, counts: Poisson, found: Estimate) -> tuple[Estimate, float]:
    """Estimates dispersion and rates in turn. They are orthogonal, so a few rounds suffice."""
    for _ in range(_MAX_ROUNDS):
        dispersion, before = likeliest_dispersion(counts, found.predictor), found.predictor
        found = estimate(design, dispersed(counts, dispersion), design.packed(found.parameters))
        if np.abs(found.predictor - before).max() < _SETTLED:
            return found._replace(parameter_count=found.parameter_count + 1), dispersion
    raise ConvergenceError(
        "method", f"the dispersion did not settle in {_MAX_ROUNDS} rounds. Choose poisson."
    )


def _check_coverage(design: Design, counts: Poisson) -> None:
    model, span = design.model, design.span
    if counts.deaths.sum() > counts.exposure.sum():
        raise InputError(
            "data", "holds more deaths than years lived. Check the headers and the units."
        )
    if len(span.ages) < 2:
        raise InputError("data", f"has age {span.ages[0]} alone. Fit two ages or more.")
    years, needed = len(np.unique(design.cells["year"])), 3 if model.estimated("year") else 2
    if years < needed:
        raise InputError(
            "data", f"{model.name} needs {needed} years with data, but has {years}. Fit more years."
        )
    gaps = sorted(np.diff(np.unique(design.cells["age"])).tolist())
    if model.estimated("age") and len(gaps) > 1 and (width := gaps[(len(gaps) - 1) // 2]) > 1:
        raise InputError(
            "data", f"has its ages in groups of {width}. Give deaths and exposures by single ages."
        )
    for axis in ("age", "year"):
        deaths = np.bincount(design.cells[axis], counts.deaths, len(span.along(axis)))
        if axis == "year":  # the trend bridges a year without data, but nothing bridges an age
            deaths[np.bincount(design.cells[axis], minlength=len(deaths)) == 0] = np.inf
        if model.estimated(axis) and not deaths.all():
            raise InputError(
                "data",
                f"{axis} {span.along(axis)[deaths.argmin()]} has no death in any cell in use, so "
                f"its level cannot be estimated. Leave it out with first_{axis} or last_{axis}.",
            )


def _squares(design: Design, counts: Poisson) -> Squares:
    if not counts.deaths.all():
        raise InputError(
            "method",
            f"least squares takes logarithms, but {design.place(int(counts.deaths.argmin()))} "
            "has no deaths. Choose poisson, or leave that age out.",
        )
    return Squares(counts.scale.predictor(counts.deaths / counts.exposure), counts.weight)


def _first_guess(design: Design, counts: Poisson, loss: Loss) -> Floats:
    if isinstance(loss, Squares):
        return first_guess(design, loss.target, loss.weight)
    age = design.cells["age"]
    usual = (np.bincount(age, counts.deaths)[age] + 0.5) / np.bincount(age, counts.exposure)[age]
    # One death's worth of the age's usual rate keeps thin cells from leading the start astray.
    rate = (counts.deaths + 1) / (counts.exposure + 1 / usual)
    weight = counts.weight * counts.exposure * usual
    return first_guess(design, counts.scale.predictor(rate), weight)


def _widened(simpler: MortalityFit) -> Parameters:
    """The same rates as parameters of a Renshaw-Haberman model."""
    ages, cohorts = len(simpler.span.ages), len(simpler.span.cohorts)
    if "gamma" not in simpler.parameters:
        return {**simpler.parameters, "gamma": np.zeros(cohorts)}
    gamma = simpler.parameters["gamma"] * ages
    return {**simpler.parameters, "b2": np.full(ages, 1 / ages), "gamma": gamma}
