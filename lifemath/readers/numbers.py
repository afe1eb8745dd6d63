"""Turns a column of cells into numbers: the usual spellings at once, any other one by one."""

import math
import re

import polars as pl

from lifemath.errors import InputError
from lifemath.inputs.records import LOOKS_LIKE_A_DECIMAL, SMALLEST_PER_CENT
from lifemath.inputs.units import UNITS, scaled
from lifemath.readers.notation import Cell, Notation, has_unit

_SPACES = " \u00a0\u202f"
_ROUND_THOUSANDS = r"^[1-9][0-9]{0,2}\.[0-9]{2}0\b"


def read_numbers(
    cells: pl.Series, notation: Notation, unit: str | None, doubts_points: bool
) -> tuple[pl.Series, dict[Cell, str]]:
    """The numbers, NaN where there is none, and the remedy for each such cell.

    With `doubts_points`, 100.000 stays ambiguous although other cells have a decimal point.
    """
    exponent, numbers = UNITS[unit or "decimal"], _usual_numbers(cells, notation.mark)
    if not exponent and cells.dtype == pl.Float64 and cells.is_finite().all():
        return numbers, {}
    is_left = cells.is_not_null()
    if not exponent:
        is_read = numbers.is_finite()
        if doubts_points and cells.dtype == pl.String:
            is_read &= ~cells.str.contains(_ROUND_THOUSANDS)
        is_left &= ~is_read.fill_null(False)
    if not is_left.any():
        return numbers, {}
    left, read, remedies = cells.filter(is_left), {}, {}
    for cell in left.unique():
        is_doubted = doubts_points and isinstance(cell, str) and re.match(_ROUND_THOUSANDS, cell)
        try:
            number = (Notation() if is_doubted else notation).number(cell)
            read[cell] = _in_unit(number, 0 if has_unit(cell) else exponent)
        except InputError as error:
            read[cell], remedies[cell] = math.nan, error.problem
    found = left.replace_strict(read, return_dtype=pl.Float64)
    return numbers.scatter(is_left.arg_true(), found), remedies


def _in_unit(number: float, exponent: int) -> float:
    if not math.isfinite(number):
        raise InputError("", "That is no finite number. Enter one.")
    if exponent == UNITS["percent"] and 0 < abs(number) < SMALLEST_PER_CENT:
        raise InputError("", LOOKS_LIKE_A_DECIMAL)
    return scaled(number, exponent)


def _usual_numbers(cells: pl.Series, mark: str | None) -> pl.Series:
    """The usual spellings, all at once: 1234,5 and 1.234,50 €. Any other is left null."""
    if cells.dtype != pl.String:
        return cells.clone()
    numbers = cells.cast(pl.Float64, strict=False)
    if mark != "." and (has_point := cells.str.contains(".", literal=True)).any():
        numbers = numbers.set(has_point.fill_null(False), None)
    if mark is None or numbers.null_count() == cells.null_count():
        return numbers
    thousands = "." if mark == "," else ","
    left = (numbers.is_null() & cells.is_not_null()).arg_true()
    digits = cells.gather(left).str.strip_suffix("€").str.strip_chars_end(_SPACES)
    usual = rf"^-?([0-9]+|[1-9][0-9]{{0,2}}(\{thousands}[0-9]{{3}})+)(\{mark}[0-9]+)?$"
    plain = digits.str.replace_all(thousands, "", literal=True).str.replace(",", ".", literal=True)
    is_usual = digits.str.contains(usual)
    return numbers.scatter(left.filter(is_usual), plain.filter(is_usual).cast(pl.Float64))
