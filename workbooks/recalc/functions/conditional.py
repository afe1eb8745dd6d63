"""Conditional sums. The engine skips errors in them, and misreads criteria such as ">2%"."""

import operator
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from udfs.cells import CLASSIC_ERRORS, VALUE, Cell, CellError, Grid
from workbooks.recalc.functions.definition import replaces
from workbooks.recalc.functions.numbers import total
from workbooks.recalc.functions.values import (
    BLANK,
    NUMBER,
    TEXT,
    Range,
    key,
    number_in,
    require,
    wildcards,
)
from workbooks.recalc.refusals import by_language

_CRITERION = re.compile(r"(<>|<=|>=|<|>|=|)(.*)", re.DOTALL)
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_LOCAL_NUMBER = re.compile(r"[+-]?[\d.]*\d,\d[\d,.]*\s*%?|\d+\.\d+\.[\d.]+|[$€][\d,.]+|[\d,.]+ ?€")
_WORDS: dict[str, Cell] = {
    **{"TRUE": True, "FALSE": False},
    **{code: CellError(code) for code in CLASSIC_ERRORS},
}


@replaces("COUNTIF", "COUNTIFS")
def COUNTIFS(*conditions: Range | Cell) -> float:
    return float(np.count_nonzero(_chosen(conditions)))


@replaces()
def SUMIFS(values: Range, *conditions: Range | Cell) -> float:
    return total(_numbers(values, conditions))


@replaces()
def AVERAGEIFS(values: Range, *conditions: Range | Cell) -> float:
    numbers = _numbers(values, conditions)
    return total(numbers) / len(numbers)


@replaces()
def MAXIFS(values: Range, *conditions: Range | Cell) -> float:
    return float(max(_numbers(values, conditions), default=0))


@replaces()
def MINIFS(values: Range, *conditions: Range | Cell) -> float:
    return float(min(_numbers(values, conditions), default=0))


@replaces()
def count_with_tail(tail: float, *conditions: Range | Cell) -> float:
    """Whole columns come without their blank tail, which is `tail` cells long."""
    blanks = [Range([[None]]) if isinstance(item, Range) else item for item in conditions]
    return COUNTIFS(*conditions) + tail * COUNTIFS(*blanks)


def _numbers(values: Range, conditions: Sequence[Any]) -> np.ndarray:
    require(conditions and _shape(values) == _shape(conditions[0]), VALUE)
    return values.numbers_alone(_chosen(conditions))


def _chosen(conditions: Sequence[Any]) -> np.ndarray:
    require(len(conditions) % 2 == 0 and len(set(map(_shape, conditions[::2]))) == 1, VALUE)
    return np.logical_and.reduce(list(map(_meeting, conditions[::2], conditions[1::2])))


def _shape(cells: Range) -> tuple[int, int]:
    return cells.height, cells.width


def _meeting(cells: Range, criterion: Cell) -> np.ndarray:
    wanted: Cell = 0.0 if criterion is None else criterion
    sign = ""
    if isinstance(criterion, str):
        sign, words = _CRITERION.findall(criterion)[0]
        is_local = _LOCAL_NUMBER.fullmatch(words) and key(words) not in cells.others
        if is_local and not np.isnan(cells.numbers).all():
            raise by_language(f'the criterion "{criterion}"', 'Join the number on, as in ">"&A1.')
        wanted = _WORDS.get(words.upper(), words) if (n := number_in(words)) is None else n
    kind, value = key(wanted)
    if sign in _ORDERS:
        if kind == NUMBER:
            return _ORDERS[sign](cells.numbers, value)
        found = (k for k in cells.others if k[0] == kind and _ORDERS[sign](k[1], value))
        return cells.where([i for k in found for i in cells.others[k]] if wanted != "" else [])
    if kind == NUMBER:
        if sign == "<>":
            return cells.numbers != value
        return (cells.numbers == value) | cells.where(cells.numbers_in_text.get(value, []))
    keys = [(kind, value)]
    if wanted == "":
        keys = [(BLANK, None)] + ([] if sign else keys)
    elif kind == TEXT and (pattern := wildcards(value)):
        keys = [k for k in cells.others if k[0] == TEXT and pattern.fullmatch(k[1])]
    return cells.where([i for k in keys for i in cells.others.get(k, ())]) ^ (sign == "<>")


@replaces()
def without(cells: Range, skipped: str, skips_errors: bool) -> Grid:
    """For SUBTOTAL. `skipped` lists rows and cells, counted from 0, as in "2 5:0"."""
    rows = [[*row, None] for row in cells.rows]  # so that even one cell counts as a range
    for row, _, column in (entry.partition(":") for entry in skipped.split()):
        for at in [int(column)] if column else range(cells.width):
            rows[int(row)][at] = None
    for index in cells.errors if skips_errors else ():
        rows[index // cells.width][index % cells.width] = None
    return rows
