"""The family of models: each is a sum of terms, an age factor times a year or cohort factor.

The numbers M1 to M7 are those that Kaufhold (in Strobel 2015) takes from Cairns et al. (2009).
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np

from lifemath.inputs.checks import Floats, choice
from lifemath.longevity.experience import Span

Parameters: TypeAlias = Mapping[str, Floats]
"""By name, a value for each age, year or cohort; NaN for a year or cohort that is left out."""


class Factor(NamedTuple):
    name: str
    axis: str
    """age, year or cohort."""
    fixed: Callable[[Floats, range], Floats] | None = None
    """For a factor that is not estimated: its values at some points, given the fitted ones."""


class Constraint(NamedTuple):
    """Σ value * point ** power = total. It picks one of the solutions that fit equally well."""

    name: str
    power: int = 0
    total: float = 0.0


@dataclass(frozen=True)
class Model:
    name: str
    scale: str
    """What the predictor stands for: ln m, ln q or logit q."""
    formula: str
    terms: tuple[tuple[Factor, Factor], ...]
    constraints: tuple[Constraint, ...] = ()
    simpler: "Model | None" = None
    """The model whose fit is the start."""

    def estimated(self, axis: str | None = None) -> list[Factor]:
        """The factors that are parameters: all, or those along one axis."""
        factors = (factor for term in self.terms for factor in term if factor.fixed is None)
        return [factor for factor in factors if axis in (None, factor.axis)]

    def fixed_values(self, span: Span) -> dict[str, Floats]:
        return {
            factor.name: factor.fixed(points(span.along(factor.axis)), span.along(factor.axis))
            for term in self.terms
            for factor in term
            if factor.fixed
        }


def points(keys: range) -> Floats:
    return np.arange(keys.start, keys.stop, dtype=np.float64)


def _centred(ages: Floats, fitted: range) -> Floats:
    return ages - (fitted[0] + fitted[-1]) / 2


def _centred_square(ages: Floats, fitted: range) -> Floats:
    return _centred(ages, fitted) ** 2 - points(fitted).var()


_EVERY_AGE = Factor("every age", "age", lambda ages, _: np.ones_like(ages))
_EVERY_YEAR = Factor("every year", "year", lambda years, _: np.ones_like(years))
_YEARS_LEFT = Factor("T - t", "year", lambda years, fitted: fitted[-1] - years)
_K, _GAMMA = Factor("k", "year"), Factor("gamma", "cohort")

_LEVEL = (Factor("a", "age"), _EVERY_YEAR)
_COHORT = (_EVERY_AGE, _GAMMA)
_LEE_CARTER = (_LEVEL, (Factor("b", "age"), _K))
_CBD = (
    (_EVERY_AGE, Factor("k1", "year")),
    (Factor("y", "age", _centred), Factor("k2", "year")),
)
_NO_COHORT_TREND = (Constraint("gamma"), Constraint("gamma", 1))

_M1 = Model(
    "lee_carter", "ln m", "a(x) + b(x) k(t)", _LEE_CARTER, (Constraint("b", 0, 1), Constraint("k"))
)
_SIMPLE_M2 = Model(
    "renshaw_haberman_simple",
    "ln m",
    f"{_M1.formula} + gamma(t - x)",
    (*_LEE_CARTER, _COHORT),
    (*_M1.constraints, Constraint("gamma")),
    _M1,
)
_M2 = Model(
    "renshaw_haberman",
    "ln m",
    f"{_M1.formula} + b2(x) gamma(t - x)",
    (*_LEE_CARTER, (Factor("b2", "age"), _GAMMA)),
    (*_SIMPLE_M2.constraints, Constraint("b2", 0, 1)),
    _SIMPLE_M2,
)
_DETRENDED_M2 = replace(
    _SIMPLE_M2,
    name="renshaw_haberman_detrended",
    constraints=(*_M1.constraints, *_NO_COHORT_TREND),  # unlike the others, this one costs fit
)
APC = Model(
    "apc",
    "ln m",
    "a(x) + k(t) + gamma(t - x)",
    (_LEVEL, (_EVERY_AGE, _K), _COHORT),
    (Constraint("k"), *_NO_COHORT_TREND),
)
_M5 = Model("cbd", "logit q", "k1(t) + k2(t) (x - mean x)", _CBD)
_M6 = Model("m6", "logit q", f"{_M5.formula} + gamma(t - x)", (*_CBD, _COHORT), _NO_COHORT_TREND)
_M7 = Model(
    "m7",
    "logit q",
    f"{_M5.formula} + k3(t) ((x - mean x)^2 - var x) + gamma(t - x)",
    (*_CBD, (Factor("y^2", "age", _centred_square), Factor("k3", "year")), _COHORT),
    (*_NO_COHORT_TREND, Constraint("gamma", 2)),
)
LOG_LINEAR = Model(
    "log_linear",
    "ln q",
    "B(x) - F(x) (t - last year)",
    ((Factor("B", "age"), _EVERY_YEAR), (Factor("F", "age"), _YEARS_LEFT)),
)

MODELS = {
    model.name: model
    for model in (LOG_LINEAR, _M1, _M2, _SIMPLE_M2, _DETRENDED_M2, APC, _M5, _M6, _M7)
}
"""The models that `fit_mortality` takes, by name."""
_OTHER_NAMES = {"m1": _M1, "m2": _M2, "m3": APC, "m5": _M5}


def model_named(name: str) -> Model:
    return choice(name, MODELS | _OTHER_NAMES, "model")
