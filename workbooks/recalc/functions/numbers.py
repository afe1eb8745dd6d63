"""Arithmetic near zero, rounding to a step, matrices, and a few dates and distributions."""

import math
from collections.abc import Callable
from datetime import date

import numpy as np

from udfs.cells import DIV0, NA, NUM, VALUE, Cell, Grid
from workbooks.recalc.engine_values import counts_from_1904
from workbooks.recalc.functions.definition import replaces
from workbooks.recalc.functions.values import Range, digits, folded, require

_CANCELLED_BITS = 50
_DAY_ZERO = date(1899, 12, 30).toordinal()
_DAYS_TO_1904 = 1462
_FALSE_LEAP_DAY = 60
"""Excel counts a 29 February 1900."""


@replaces()
def last_addition(left: float, right: float) -> float:
    """If a formula ends by cancelling all but the last bits of a number, Excel makes it 0."""
    result = left + right
    return 0.0 if math.frexp(left)[1] - math.frexp(result)[1] >= _CANCELLED_BITS else result


@replaces()
def comparable(cell: Cell) -> Cell:
    """Excel compares numbers by 15 digits, and text without its case."""
    if isinstance(cell, float):
        return cell if cell.is_integer() and abs(cell) < 1e15 else float(f"{cell:.15g}")
    return folded(cell) if isinstance(cell, str) else cell


def total(numbers: np.ndarray) -> float:
    """Added in Excel's order."""
    before = float(np.cumsum(numbers)[-2]) if len(numbers) > 1 else 0.0
    return last_addition(before, float(numbers[-1])) if len(numbers) else 0.0


@replaces()
def small_sum(found: float, *ranges: Range) -> float:
    """The engine's SUM, unless Excel takes it for 0."""
    return found if total(np.concatenate([cells.numbers_alone() for cells in ranges])) else 0.0


@replaces()
def SUMPRODUCT(first: Range, *others: Range) -> float:
    """Text and logicals count as 0."""
    product = np.ones(len(first.cells))
    for factor in (first, *others):
        factor.check()
    for factor in (first, *others):
        require((factor.height, factor.width) == (first.height, first.width), VALUE)
        product *= factor.numbers
    return float(np.nansum(product))


@replaces()
def SUMXMY2(first: Range, second: Range) -> float:
    return _over_pairs(first, second, lambda x, y: (x - y) ** 2)


@replaces()
def SUMX2MY2(first: Range, second: Range) -> float:
    return _over_pairs(first, second, lambda x, y: x**2 - y**2)


@replaces()
def SUMX2PY2(first: Range, second: Range) -> float:
    return _over_pairs(first, second, lambda x, y: x**2 + y**2)


def _over_pairs(first: Range, second: Range, term: Callable[..., np.ndarray]) -> float:
    """A pair counts only if both are numbers."""
    first.check()
    second.check()
    require(len(first.cells) == len(second.cells), NA)
    return float(np.nansum(term(first.numbers, second.numbers)))


@replaces()
def INT(value: float) -> float:
    return value if value.is_integer() else _stepped(math.floor, value, 1)


@replaces()
def FLOOR(value: float, step: float) -> float:
    require(step or not value, DIV0)
    require(step >= 0 or value <= 0, NUM)
    return _stepped(math.floor, value, step)


@replaces()
def CEILING(value: float, step: float) -> float:
    require(step >= 0 or value <= 0, NUM)
    return _stepped(math.ceil, value, step)


@replaces("FLOOR.MATH", "FLOOR.PRECISE")
def FLOOR_MATH(value: float, step: float = 1, mode: float = 0) -> float:
    return _stepped(math.floor, value, -abs(step) if mode and value < 0 else abs(step))


@replaces("CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING")
def CEILING_MATH(value: float, step: float = 1, mode: float = 0) -> float:
    return _stepped(math.ceil, value, -abs(step) if mode and value < 0 else abs(step))


def _stepped(whole: Callable[[float], int], value: float, step: float) -> float:
    """0.0175 is 7 steps of 0.0025, although the quotient is a little more."""
    return whole(float(digits(value / step))) * step if step else 0.0


@replaces()
def MMULT(left: Range, right: Range) -> Grid:
    factors = left.matrix(), right.matrix()
    require(left.width == right.height, VALUE)
    return (factors[0] @ factors[1]).tolist()


@replaces()
def MINVERSE(cells: Range) -> Grid:
    return np.linalg.inv(_square(cells)).tolist()


@replaces()
def MDETERM(cells: Range) -> float:
    return float(np.linalg.det(_square(cells)))


@replaces()
def MUNIT(size: int) -> list[list[float]]:
    require(size >= 1, VALUE)
    return np.eye(size).tolist()


def _square(cells: Range) -> np.ndarray:
    require(cells.matrix().shape[0] == cells.width, VALUE)
    return cells.matrix()


@replaces("BINOM.INV", "CRITBINOM")
def BINOM_INV(trials: int, chance: float, level: float) -> float:
    from scipy.stats import binom

    require(trials >= 0 and 0 < chance < 1 and 0 < level < 1, NUM)
    return float(binom.ppf(level, trials, chance))


@replaces()
def DATE(year: int, month: float, day: float) -> float:
    require(0 <= year <= 9999, NUM)
    years, months = divmod(math.floor(month) - 1, 12)
    first = date(year + 1900 * (year < 1900) + years, months + 1, 1).toordinal() - _DAY_ZERO
    serial = first - (first <= _FALSE_LEAP_DAY) + math.floor(day) - 1 - _shift()
    calendar_day(serial)
    return serial


@replaces()
def DAYS360(start: float, end: float, is_european: bool = False) -> int:
    (y1, m1, d1), (y2, m2, d2) = calendar_day(start), calendar_day(end)
    if d1 == 31 or (not is_european and calendar_day(start + 1)[1:] == (3, 1)):
        d1 = 30
    if d2 == 31 and (is_european or d1 == 30):
        d2 = 30
    return 360 * (y2 - y1) + 30 * (m2 - m1) + d2 - d1


def calendar_day(serial: float) -> tuple[int, int, int]:
    """Year, month and day. The time is rounded to the second."""
    require(serial >= 0, NUM)
    days = int(serial + 0.5 / 86_400) + _shift()
    if days in (0, _FALSE_LEAP_DAY):
        return (1900, 2, 29) if days else (1900, 1, 0)
    return date.fromordinal(_DAY_ZERO + days + (days < _FALSE_LEAP_DAY)).timetuple()[:3]


def _shift() -> int:
    return _DAYS_TO_1904 * counts_from_1904.get()


@replaces(strict=True)
def no_logical(cell: Cell) -> Cell:
    """For the arguments of the engine's own functions from the former Analysis ToolPak."""
    return cell


@replaces()
def own_if_zero(index: float, own: Cell) -> Cell:
    """In a plain formula, INDEX with 0 for all rows gives the formula's own row."""
    return index if int(index) else own
