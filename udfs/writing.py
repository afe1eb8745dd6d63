"""Turns results into cells. What is not a finite number becomes an error, never NaN or 0."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias, overload

import numpy as np

from lifemath.curves import Curve
from lifemath.engine.measures import ZERO_VALUE
from lifemath.errors import ZeroValueError
from lifemath.inputs.checks import Floats
from lifemath.model.schedules import Schedule
from lifemath.mortality.tables import LifeTable
from udfs.cells import DIV0, NUM, Cell, CellError, Cells

Rows: TypeAlias = Sequence[Sequence[Any]]
Block: TypeAlias = Sequence[Any] | Floats | Mapping[str, Any] | Curve | LifeTable | Schedule
"""A result that spills: rows, a column, columns by header, or a curve, table or schedule."""

_ROW = (tuple, list, np.ndarray)
_NOT_FINITE = CellError(NUM, "the result is not a finite number. Check the size of the inputs.")


def to_cells(result: Any) -> Cells:
    """Vectors become columns; curves, tables and schedules get the headers that readers know."""
    if isinstance(result, Curve | LifeTable | Schedule):
        result = _columns(result)
    if isinstance(result, Mapping):
        result = [list(result), *zip(*map(_plain, result.values()), strict=True)]
    elif isinstance(result, np.ndarray):
        result = result.tolist()
    if not isinstance(result, list | tuple):
        return _cell(result)
    rows = [row if isinstance(row, _ROW) else (row,) for row in result]
    width = max(map(len, rows))
    return [[*map(_cell, row), *[""] * (width - len(row))] for row in rows]


def ratio(result: object, name: str) -> float | CellError:
    """An attribute that is a ratio. Where it is undefined, its own cell is the only error."""
    try:
        return getattr(result, name)
    except ZeroValueError as error:
        return CellError(DIV0, str(error))


@overload
def ratios(values: float) -> float: ...
@overload
def ratios(values: Floats) -> list[float | CellError]: ...
def ratios(values: float | Floats) -> float | list[float | CellError]:
    """Marks the NaN that stands for a ratio to a zero value."""
    if not isinstance(values, np.ndarray):
        return values
    undefined = CellError(DIV0, f"payments: {ZERO_VALUE}")
    return [undefined if math.isnan(value) else value for value in values.tolist()]


def with_blanks(column: Any) -> list[Any]:
    """An array or Series in which NaN means that there is nothing to show."""
    return [None if isinstance(x, float) and math.isnan(x) else x for x in _plain(column)]


def _columns(result: Curve | LifeTable | Schedule) -> Any:
    if isinstance(result, Schedule):
        return result.columns()
    if isinstance(result, Curve):
        if result.is_flat:
            return result.rates[0]
        return {"year": result.first_year + np.arange(len(result.rates)), "forward": result.rates}
    if result.first_age is None:
        return {"q": result.q}
    return {"age": result.first_age + np.arange(len(result.q)), "q": result.q}


def _plain(column: Any) -> Any:
    return column.tolist() if isinstance(column, np.ndarray) else column


def _cell(value: Any) -> Cell:
    if type(value) is not float:
        if isinstance(value, str):
            return str(value)
        if value is None:
            return ""
        if isinstance(value, CellError):
            return value
        if isinstance(value, bool | np.bool_):
            return bool(value)
    return float(value) if math.isfinite(value) else _NOT_FINITE
