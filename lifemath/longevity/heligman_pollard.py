"""The law of Heligman and Pollard, in the form that Strobel (2015) gives: for q, not its odds."""

from collections.abc import Mapping
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, choice, finite
from lifemath.longevity.estimation import ConvergenceError
from lifemath.longevity.models import points
from lifemath.mortality.tables import LifeTable, TableLike, as_table

_LEAST = np.array([1e-12, 1e-12, 1e-12, 1e-12, 1e-3, 15, 1e-12, 1e-3])
_MOST = np.array([1, 1, 1, 1, 1e4, 100, 1, 10])
"""Of A to H."""
_OLDEST_CHILD, _YOUNGEST_ELDER = 1, 60
_TRENDS = {"linear": (1, False), "quadratic": (2, False), "exponential": (1, True)}


class HeligmanPollard(NamedTuple):
    """q(x) = A^((x + B)^C) + D exp(-E (ln x - ln F)²) + G H^x / (1 + K G H^x).

    The terms stand for childhood, the accident hump and old age.
    """

    A: float
    B: float
    C: float
    D: float
    E: float
    F: float
    G: float
    H: float
    K: float = 1.0

    def q(self, ages: ArrayLike) -> Floats:
        x = np.asarray(ages, dtype=np.float64)
        distance = np.log(np.where(x > 0, x, 1) / self.F)
        hump = np.where(x > 0, self.D * np.exp(-self.E * distance**2), 0)
        old = self.G * self.H**x
        return self.A ** ((x + self.B) ** self.C) + hump + old / (1 + self.K * old)

    def table(self, last_age: int = 120) -> LifeTable:
        """From age 0. It is not closed, and a q outside 0 to 1 is refused."""
        return LifeTable(self.q(np.arange(last_age + 1)), 0, "Heligman-Pollard")


def fit_heligman_pollard(table: TableLike, K: float = 1.0) -> HeligmanPollard:
    """Minimises Σ (fitted / observed - 1)² from several starts. A q of 0 or 1 is left out."""
    from scipy.optimize import least_squares

    observed, K = as_table(table), finite(K, "K")
    used = (observed.q > 0) & (observed.q < 1)
    ages, q = (
        points(range(observed.first_age_for("table"), observed.last_age + 1))[used],
        observed.q[used],
    )
    if len(q) < 2 * len(_LEAST) or ages[0] > _OLDEST_CHILD or ages[-1] < _YOUNGEST_ELDER:
        raise InputError(
            "table",
            f"does not determine all three terms. Give q from age {_OLDEST_CHILD} or less to age "
            f"{_YOUNGEST_ELDER} or more.",
        )

    def law(logarithms: Floats) -> HeligmanPollard:
        return HeligmanPollard._make([*np.exp(logarithms).tolist(), K])

    bounds = np.log([_LEAST, _MOST])
    with np.errstate(all="ignore"):
        fits = [
            least_squares(lambda x: law(x).q(ages) / q - 1, np.log(start), bounds=bounds)
            for start in _starts(ages, q)
        ]
    if not (settled := [fit for fit in fits if fit.success]):
        raise ConvergenceError("table", "the law did not converge. Smooth the rates, or check K.")
    best = law(min(settled, key=lambda fit: fit.cost).x)
    best.table(int(ages[-1]))
    return best


def project_heligman_pollard(
    laws: Mapping[int, HeligmanPollard], year: int, trend: str = "linear"
) -> HeligmanPollard:
    """The law in `year`: each parameter follows a linear, quadratic or exponential trend.

    `laws` are by calendar year. A parameter that leaves its bounds is refused.
    """
    degree, in_logarithms = choice(trend, _TRENDS, "trend")
    if len(laws) <= degree or len({law.K for law in laws.values()}) > 1:
        raise InputError("laws", f"a {trend} trend needs {degree + 1} or more years with one K.")
    history = np.array(list(laws.values()))
    values = np.log(history[:, :-1]) if in_logarithms else history[:, :-1]
    found = np.polyfit(np.array(list(laws)) - finite(year, "year"), values, degree)[-1]
    found = np.exp(found) if in_logarithms else found
    if (outside := (found < _LEAST * (1 - 1e-9)) | (found > _MOST * (1 + 1e-9))).any():
        j = outside.argmax()
        raise InputError(
            "year",
            f"by {year} the {trend} trend takes {HeligmanPollard._fields[j]} to {found[j]:.4g}, "
            "outside its bounds. Choose an earlier year or another trend.",
        )
    return HeligmanPollard._make([*found.tolist(), float(history[0, -1])])


def _starts(ages: Floats, q: Floats) -> list[Floats]:
    """Old age from a line through the older half's logits; several shapes for the rest."""
    older = np.s_[len(q) // 2 :]
    H, G = np.exp(np.polyfit(ages[older], np.log(q[older] / (1 - q[older])), 1))
    child, young = np.interp((1, 22), ages, q)
    return [
        np.clip([child, B, 0.1, young / 2, E, F, G, H], _LEAST * 1.01, _MOST * 0.99)
        for B, (E, F) in product((0.01, 0.2), ((10, 20), (2, 25), (1, 50)))
    ]
