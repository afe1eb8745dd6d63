"""Volatilities by year, and the years that a model of interest runs."""

from dataclasses import dataclass
from numbers import Real
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import Curve, CurveLike, as_curve
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, vector, whole
from lifemath.inputs.columns import Columns
from lifemath.stochastic.limits import MAX_TREE_YEARS, checked_volatility


@dataclass(frozen=True, eq=False)
class Volatilities:
    """Lognormal volatilities for the years 1, 2, …, or one for all years."""

    values: Floats
    is_flat: bool = False

    @classmethod
    def from_columns(cls, columns: Columns, argument: str = "volatilities") -> Self:
        """From (volatility), or from (year, volatility), interpolated linearly between years."""
        if columns.width > 2:
            raise InputError(
                argument, f"has {columns.width} columns. Give one, or two: year and volatility."
            )
        filled = np.flatnonzero(~np.isnan(columns.values[:, -1]))
        rows = columns.values[: filled[-1] + 1 if filled.size else 0]
        values = vector(rows[:, -1], argument, "row")
        years = np.arange(1, len(values) + 1) if columns.width == 1 else _years(rows, argument)
        for year, value in zip(years, values, strict=True):
            checked_volatility(value, argument, f"the volatility of year {year:g}")
        return cls(np.interp(np.arange(1, years[-1] + 1), years, values))

    def first(self, years: int, argument: str = "volatilities") -> Floats:
        if self.is_flat:
            return np.full(years, self.values[0])
        if years > len(self.values):
            raise InputError(
                argument,
                f"ends at year {len(self.values)}, but is needed up to year {years}. "
                "Extend it, or ask for fewer years.",
            )
        return self.values[:years]


VolatilitiesLike: TypeAlias = Volatilities | ArrayLike


def as_volatilities(given: VolatilitiesLike, argument: str = "volatilities") -> Volatilities:
    if isinstance(given, Volatilities):
        return given
    if isinstance(given, float | Real):
        return Volatilities(np.array([checked_volatility(float(given), argument)]), is_flat=True)
    return Volatilities.from_columns(Columns.of(given, argument), argument)


def strip_volatilities(cap_volatilities: VolatilitiesLike) -> Floats:
    """Caplet volatilities whose variances add up to those of the flat cap volatilities.

    This is a rule of thumb: it does not reprice the caps.
    """
    flat = as_volatilities(cap_volatilities, "cap_volatilities").values
    variances = np.diff(np.arange(1, len(flat) + 1) * flat**2, prepend=0.0)
    if (variances < 0).any():
        year = int((variances < 0).argmax()) + 1
        raise InputError(
            "cap_volatilities",
            f"the fall from {flat[year - 2]:.2%} to {flat[year - 1]:.2%} leaves year {year} a "
            "negative variance. Smooth the quotes, or use them unstripped.",
        )
    return np.sqrt(variances)


def market(
    spot_rates: CurveLike, volatilities: VolatilitiesLike, years: int | None
) -> tuple[Curve, Volatilities, int]:
    """The inputs of a model of interest. It runs as long as the curve, or else the volatilities."""
    with naming("spot_rates"):
        curve = as_curve(spot_rates, "spot")
    given = as_volatilities(volatilities)
    if years is None:
        if curve.is_flat and given.is_flat:
            raise InputError("years", "is missing, and a flat rate has no end. Enter the years.")
        years = curve.last_year or len(given.values)
    return curve, given, whole(years, "years", 1, MAX_TREE_YEARS)


def positive(forwards: Floats, argument: str = "spot_rates") -> Floats:
    if (forwards <= 0).any():
        year = int((forwards <= 0).argmax()) + 1
        raise InputError(
            argument,
            f"the forward rate of year {year} is {forwards[year - 1]:.4%}, but a lognormal model "
            "needs rates above zero. Use a curve with positive forward rates.",
        )
    return forwards


def _years(rows: Floats, argument: str) -> Floats:
    years = vector(rows[:, 0], argument, "the year in row")
    if years[0] != 1 or (np.diff(years) <= 0).any() or (years % 1).any():
        raise InputError(argument, "the first column needs whole, rising years that start at 1.")
    whole(years[-1], argument)
    return years
