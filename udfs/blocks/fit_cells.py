"""The labelled block that carries a mortality fit from one formula to the next.

It holds every parameter, so a sheet fits once however many cells use the fit.
"""

import math

import numpy as np

from lifemath.inputs.checks import whole
from lifemath.longevity import MortalityFit, walks
from lifemath.longevity.experience import FIRST_YEAR, LAST_YEAR, Span
from lifemath.longevity.fitting import method_named
from lifemath.longevity.models import LOG_LINEAR, model_named
from lifemath.mortality.tables import MAX_AGE
from udfs import reading
from udfs.cells import Cell, Grid, is_blank
from udfs.definition import MAX_CELLS

LEFT_OUT = "left out"
"""Stands for the index of a year or cohort without weight."""

_REMEDY = "Refer to all that LV_MORTALITY_FIT returns, unchanged; enlarge a fixed array."


def fit_block(fit: MortalityFit) -> list[tuple[str, float | str]]:
    ages, years = fit.span.ages, fit.span.years
    rows: list[tuple[str, float | str]] = [
        ("Model", fit.model.name),
        ("Method", fit.method),
        ("Predictor", f"{fit.scale} = {fit.model.formula}"),
        ("First age", ages[0]),
        ("Last age", ages[-1]),
        ("First year", years[0]),
        ("Last year", years[-1]),
        ("Min cohort cells", fit.min_cohort_cells),
        ("Cells", fit.cells),
        ("Parameters", fit.parameter_count),
        ("Deviance", fit.deviance),
        ("Log-likelihood", fit.log_likelihood),
        ("AIC", fit.aic),
        ("BIC", fit.bic),
    ]
    if fit.method == "negative_binomial":
        rows.append(("Dispersion", fit.dispersion))
    for walk in walks(fit).values():
        for name, drift, volatility in zip(walk.names, walk.drift, walk.volatility, strict=True):
            rows += [(f"Drift {name}", drift), (f"Volatility {name}", volatility)]
    for factor in fit.model.estimated():
        rows += [
            (f"{factor.name}({key})", LEFT_OUT if math.isnan(value) else value)
            for key, value in fit.parameter(factor.name).items()
        ]
    if fit.model is LOG_LINEAR:
        rows += [(f"Improvement({x})", -math.expm1(-f)) for x, f in fit.parameter("F").items()]
    return rows


def read_fit(grid: Grid) -> MortalityFit:
    """A block that is cut off, or whose rows no longer agree with each other, is refused."""
    block = LabelledBlock(grid, "Model", _REMEDY)
    fit = _fit(block)
    for label, value in fit_block(fit):
        if isinstance(value, str):
            agrees = block.cell(label) == value
        else:
            agrees = math.isclose(block.number(label), value, rel_tol=1e-7, abs_tol=1e-10)
        if not agrees:
            raise reading.refusal(f"the row {label} does not follow from the others. {_REMEDY}")
    return fit


class LabelledBlock:
    """The result of another formula, read by its labels. What follows it is ignored."""

    def __init__(self, grid: Grid, first_label: str, remedy: str) -> None:
        if reading.single([grid[0][:1]]) != first_label:
            raise reading.refusal(f"does not start with the label {first_label}. {remedy}")
        self._cells = {row[0]: row[1] for row in reversed(grid) if len(row) > 1}
        self._remedy = remedy

    def cell(self, label: str) -> Cell:
        if is_blank(self._cells.get(label)):
            raise reading.refusal(f"is cut off: it has no value for {label}. {self._remedy}")
        return reading.single([[self._cells[label]]])

    def number(self, label: str) -> float:
        return reading.cell_number(self.cell(label), f"the row {label}")


def _fit(block: LabelledBlock) -> MortalityFit:
    model = model_named(str(block.cell("Model")))
    span = Span(_range(block, "age", 0, MAX_AGE), _range(block, "year", FIRST_YEAR, LAST_YEAR))
    parameters = {}
    for name, axis, _ in model.estimated():
        labels = (f"{name}({key})" for key in span.along(axis))
        values = [
            math.nan if axis != "age" and block.cell(label) == LEFT_OUT else block.number(label)
            for label in labels
        ]
        parameters[name] = np.array(values)
    method = method_named(str(block.cell("Method")))
    dispersion = block.number("Dispersion") if method == "negative_binomial" else 0.0
    if dispersion < 0:
        raise reading.refusal(f"the row Dispersion is negative. {_REMEDY}")
    return MortalityFit(
        model,
        method,
        span,
        parameters,
        whole(block.number("Min cohort cells"), ""),
        whole(block.number("Cells"), "", 1, MAX_CELLS),
        int(block.number("Parameters")),
        block.number("Deviance"),
        block.number("Log-likelihood"),
        dispersion=dispersion,
    )


def _range(block: LabelledBlock, axis: str, least: int, most: int) -> range:
    first = whole(block.number(f"First {axis}"), "", least, most)
    return range(first, whole(block.number(f"Last {axis}"), "", first, most) + 1)
