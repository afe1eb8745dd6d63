"""The one routine that fits every model: Fisher scoring on all parameters at once.

Each step solves the normal equations together with the model's constraints, and is damped
(Levenberg-Marquardt) until it lowers the deviance. A parameter touches only the cells of its age,
year or cohort, so the equations are summed up directly, without a design matrix.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.longevity.experience import Positions, Span
from lifemath.longevity.likelihood import Loss
from lifemath.longevity.models import Factor, Model, Parameters

MAX_STEPS = 300
_NEAR, _SETTLED = 1e-3, 1e-9
"""Limits on the largest change of the predictor in the last step."""
_LEAST_DAMPING, _MOST_DAMPING = 1e-13, 1e6
_SINGULAR = 1e-11


class ConvergenceError(InputError):
    """A fit that found no optimum. Its parameters would mislead, so there are none."""


class Estimate(NamedTuple):
    parameters: Parameters
    predictor: Floats
    """By cell."""
    parameter_count: int
    """Less the constraints."""
    steps: int


class Design:
    """A model on the cells in use. All its parameters lie in one vector."""

    def __init__(self, model: Model, span: Span, used: NDArray[np.bool_]) -> None:
        self.model, self.span, self.cells = model, span, span.positions(used)
        self.fixed = model.fixed_values(span)
        self.seen: dict[str, Positions] = {}
        """By parameter name: the positions on its axis that have a cell."""
        self.part: dict[str, slice] = {}
        self.slot: dict[str, Positions] = {}
        """By parameter name: which of its values each cell takes."""
        self.size = 0
        for name, axis, _ in model.estimated():
            has_cells = np.bincount(self.cells[axis]) > 0
            self.seen[name] = np.flatnonzero(has_cells)
            self.slot[name] = has_cells.cumsum()[self.cells[axis]] - 1
            self.part[name] = slice(self.size, self.size + len(self.seen[name]))
            self.size += len(self.seen[name])
        self.constraints = np.zeros((len(model.constraints), self.size))
        for row, (name, power, _) in zip(self.constraints, model.constraints, strict=True):
            row[self.part[name]] = (self.seen[name] - self.seen[name].mean()) ** power
        self.totals = np.array([constraint.total for constraint in model.constraints])

    def packed(self, parameters: Parameters) -> Floats:
        return np.concatenate([parameters[name][seen] for name, seen in self.seen.items()])

    def unpacked(self, vector: Floats) -> Parameters:
        parameters = {}
        for name, axis, _ in self.model.estimated():
            parameters[name] = np.full(len(self.span.along(axis)), np.nan)
            parameters[name][self.seen[name]] = vector[self.part[name]]
            parameters[name].flags.writeable = False
        return parameters

    def by_cell(self, factor: Factor, vector: Floats) -> Floats:
        if factor.fixed:
            return self.fixed[factor.name][self.cells[factor.axis]]
        return vector[self.part[factor.name]][self.slot[factor.name]]

    def predictor(self, vector: Floats) -> Floats:
        terms = (self.by_cell(a, vector) * self.by_cell(b, vector) for a, b in self.model.terms)
        return sum(terms, np.zeros(1))

    def equations(
        self, vector: Floats, score: Floats, curvature: Floats, newton: bool = False
    ) -> "_Equations":
        """`newton` adds the second derivative of products such as b k.

        Near the optimum that ends a zigzag; far from it, it may point uphill.
        """
        products = {(a.name, b.name) for a, b in self.model.terms if newton}
        slopes = {
            factor.name: self.by_cell(other, vector)
            for term in self.model.terms
            for factor, other in (term, term[::-1])
            if not factor.fixed
        }
        gradient, matrix = np.zeros(self.size), np.zeros((self.size, self.size))
        for name, slope in slopes.items():
            gradient[self.part[name]] = np.bincount(self.slot[name], score * slope)
        for one, two in combinations_with_replacement(slopes, 2):
            height, width = len(self.seen[one]), len(self.seen[two])
            pair = self.slot[one] * width + self.slot[two]
            by_cell = curvature * slopes[one] * slopes[two] - ((one, two) in products) * score
            block = np.bincount(pair, by_cell, height * width)
            matrix[self.part[one], self.part[two]] = block.reshape(height, width)
            matrix[self.part[two], self.part[one]] = block.reshape(height, width).T
        return _Equations(matrix, gradient, self.constraints)

    def place(self, cell: int) -> str:
        age, year = self.cells["age"][cell], self.cells["year"][cell]
        return f"age {self.span.ages[age]} in {self.span.years[year]}"


class _Equations:
    """The normal equations, scaled to a unit diagonal and bordered by the constraints."""

    def __init__(self, matrix: Floats, gradient: Floats, constraints: Floats) -> None:
        diagonal = matrix.diagonal()
        self.unit = 1 / np.sqrt(np.where(diagonal > 0, diagonal, 1.0))
        self.matrix, self.gradient = matrix * np.outer(self.unit, self.unit), gradient * self.unit
        self.lengths = np.linalg.norm(constraints * self.unit, axis=1)
        self.border = constraints * self.unit / self.lengths[:, None]

    def step(self, damping: float) -> Floats:
        return self._solve(damping, self.gradient, np.zeros(len(self.border)))

    def correction(self, gaps: Floats) -> Floats:
        """The step that closes these gaps in the constraints and moves the predictor least."""
        return self._solve(_LEAST_DAMPING, np.zeros_like(self.gradient), gaps / self.lengths)

    def is_singular(self) -> bool:
        try:
            root = np.linalg.cholesky(self.matrix + self.border.T @ self.border)
        except np.linalg.LinAlgError:
            return True
        return bool(root.diagonal().min() ** 2 < _SINGULAR)

    def _solve(self, damping: float, gradient: Floats, gaps: Floats) -> Floats:
        size = len(gradient)
        system = np.zeros((size + len(gaps),) * 2)
        system[:size, :size] = self.matrix
        system[range(size), range(size)] += damping
        system[size:, :size], system[:size, size:] = self.border, self.border.T
        try:
            return np.linalg.solve(system, np.concatenate((gradient, gaps)))[:size] * self.unit
        except np.linalg.LinAlgError:
            return np.full(size, np.nan)


@contextmanager
def one_thread() -> Iterator[None]:
    """For equations this small, the threads of a busy machine mostly wait for each other."""
    with _thread_pools().limit(limits=1):
        yield


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@np.errstate(all="ignore")  # a step into overflow is turned down like any other bad step
def estimate(design: Design, loss: Loss, start: Floats) -> Estimate:
    """The parameters with the least deviance, from a start that need not meet the constraints."""
    count = design.size - len(design.totals)
    if count > len(design.cells["age"]):
        raise _undetermined(design)
    vector = _constrained(design, loss, start)
    predictor = design.predictor(vector)
    deviance, damping, moved = loss.deviances(predictor).sum(), _LEAST_DAMPING, np.ones(1)
    for steps in range(1, MAX_STEPS + 1):
        equations = design.equations(vector, *loss.scores(predictor), moved.max() < _NEAR)
        while damping <= _MOST_DAMPING:
            trial = vector + equations.step(damping)
            trial_predictor = design.predictor(trial)
            trial_deviance = loss.deviances(trial_predictor).sum()
            if trial_deviance <= deviance + 1e-10 * (deviance + 100):  # rounding hides tiny gains
                break
            damping *= 10
        else:
            break
        moved = np.abs(trial_predictor - predictor)
        vector, predictor, deviance = trial, trial_predictor, trial_deviance
        if moved.max() < _SETTLED and damping < 1e-9:
            if equations.is_singular():
                raise _undetermined(design)
            return Estimate(design.unpacked(vector), predictor, count, steps)
        damping = max(damping / 5, _LEAST_DAMPING)
    raise ConvergenceError(
        "model",
        f"{design.model.name} did not converge in {steps} steps; the rate of "
        f"{design.place(int(moved.argmax()))} still moves most. Leave out ages with few deaths, "
        "raise min_cohort_cells, or choose a simpler model.",
    )


def first_guess(design: Design, target: Floats, weight: Floats) -> Floats:
    """Fits one term after the other to what is left of `target`, a rough predictor by cell.

    For Lee-Carter on a full grid with equal weights this is the singular value decomposition.
    """
    vector = np.zeros(design.size)
    for term in design.model.terms:
        left = target - design.predictor(vector)
        factor, other = term[::-1] if term[0].fixed else term
        slot = design.slot[factor.name]
        if other.fixed:
            slope = design.by_cell(other, vector)
            size = np.bincount(slot, weight * slope**2)
            fitted = np.bincount(slot, weight * slope * left) / np.where(size > 0, size, 1.0)
            vector[design.part[factor.name]] = fitted
            continue
        precision = np.sqrt(np.bincount(slot, weight) / np.bincount(slot))
        grid = np.zeros((len(precision), len(design.seen[other.name])))
        grid[slot, design.slot[other.name]] = left * precision[slot]
        u, s, w = np.linalg.svd(grid, full_matrices=False)
        by_age = u[:, 0] / precision
        vector[design.part[factor.name]] = by_age / by_age.sum()
        vector[design.part[other.name]] = s[0] * w[0] * by_age.sum()
    return vector


def _constrained(design: Design, loss: Loss, vector: Floats) -> Floats:
    gaps = design.totals - design.constraints @ vector
    if np.abs(gaps).max(initial=0) < 1e-12:
        return vector
    equations = design.equations(vector, *loss.scores(design.predictor(vector)))
    return vector + equations.correction(gaps)


def _undetermined(design: Design) -> InputError:
    return InputError(
        "data",
        f"the {len(design.cells['age'])} cells in use do not determine the parameters of "
        f"{design.model.name}. Fit more ages and years, leave out those with few deaths, or "
        "choose a simpler model.",
    )
