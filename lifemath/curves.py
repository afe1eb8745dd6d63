"""Interest curves, held as one-year forward rates. Year 1 runs from t = 0 to t = 1."""

from dataclasses import dataclass, replace
from numbers import Real
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT, Floats, finite, interest_rate, vector, whole
from lifemath.inputs.columns import Columns, doubtful_unit
from lifemath.inputs.statements import CONTINUOUS, RATES, STEPS, Statement

LEAST_TOP_RATE = 0.001
"""A curve that stays below this has been divided by a unit that it was not in."""

_KINDS = ("spot", "forward", "discount")
OTHER_RATES = {
    "simple": "rates of simple interest",
    "accumulation": "accumulation factors",
    "instantaneous": "instantaneous forward rates",
    "par": "par yields",
}
"""What a header may state that is no curve."""


@dataclass(frozen=True, eq=False)
class Curve:
    """Forward rates by year, or changes of them. Build one with `flat` or a `from_` method."""

    rates: Floats
    first_year: int = 1
    is_flat: bool = False

    @classmethod
    def flat(cls, rate: float) -> Self:
        """The same rate in every year, without end."""
        return cls(np.array([interest_rate(rate, "rates")]), is_flat=True)

    @classmethod
    def from_forward(cls, rates: ArrayLike, first_year: int = 1) -> Self:
        return cls(_plausible(rates, _first_year(first_year, "rates")), first_year)

    @classmethod
    def from_spot(cls, rates: ArrayLike) -> Self:
        """From annually compounded zero rates for the terms 1, 2, …"""
        spot = _plausible(rates, 1)
        growth = np.arange(1, len(spot) + 1) * np.log1p(spot)
        return cls(np.expm1(np.diff(growth, prepend=0.0)))

    @classmethod
    def from_discount(cls, factors: ArrayLike) -> Self:
        """From the discount factors for the terms 1, 2, …"""
        discount = vector(factors, "rates", "year")
        spot = (
            np.where(discount > 0, discount, np.nan) ** (-1 / np.arange(1, len(discount) + 1)) - 1
        )
        if not (is_plausible := np.abs(spot) < RATE_LIMIT).all():
            row = int(is_plausible.argmin())
            raise InputError(
                "rates",
                f"{discount[row]:g} is no discount factor for year {row + 1}. "
                "If the column holds rates, head it spot or forward.",
            )
        return cls.from_spot(spot)

    @classmethod
    def from_columns(cls, columns: Columns, kind: str = "forward") -> Self:
        """From (rate) or (year, rate). A header spot, forward or discount overrides `kind`."""
        said, kind = columns.statement(-1), stated_kind(columns.statement(-1)) or kind
        first_year, rates = yearly(columns, kind).series("rates", "year", "rates")
        first_year = 1 if first_year is None else _first_year(first_year, "rates")
        if said.exponent and 0 < np.nanmax(np.abs(rates)) < LEAST_TOP_RATE:
            raise doubtful_unit(said, "rates")
        if kind == "forward":
            return cls.from_forward(rates, first_year)
        if first_year != 1:
            raise InputError(
                "rates", f"the {kind} curve starts at year {first_year}. Give it from year 1."
            )
        return cls.from_spot(rates) if kind == "spot" else cls.from_discount(rates)

    @property
    def last_year(self) -> int | None:
        """None for a flat curve."""
        return None if self.is_flat else self.first_year + len(self.rates) - 1

    def forward(self, start: int, stop: int, argument: str = "rates") -> Floats:
        """The rates from t = start to t = stop. A curve is never extended silently."""
        if self.is_flat or stop <= start:
            return np.full(max(stop - start, 0), self.rates[0])
        skipped = self.first_year - 1
        if start < skipped:
            raise InputError(
                argument,
                f"starts at year {self.first_year}, but year {start + 1} is needed. "
                "Count the years from the contract's start: year 1 is the first.",
            )
        if stop > skipped + len(self.rates):
            raise InputError(
                argument,
                f"ends at year {self.last_year}, but is needed up to year {stop}. "
                "Extend it, or give one number for all years.",
            )
        return self.rates[start - skipped : stop - skipped]

    def discount(self, years: int, argument: str = "rates") -> Floats:
        """The discount factors for t = 0, 1, …, years."""
        return np.concatenate(([1.0], np.cumprod(1 / (1 + self.forward(0, years, argument)))))

    def spot(self, years: int, argument: str = "rates") -> Floats:
        """The zero rates for the terms 1, …, years."""
        growth = np.cumsum(np.log1p(self.forward(0, years, argument)))
        return np.expm1(growth / np.arange(1, years + 1))

    def extended(self, last_year: int) -> Self:
        """The curve up to `last_year`, its last forward rate continuing where it ends sooner."""
        years = whole(last_year, "years", self.first_year) - self.first_year + 1
        rates = self.rates[np.minimum(np.arange(years), len(self.rates) - 1)]
        return type(self)(rates, self.first_year)

    def starting_at(self, t: int) -> Self:
        """Today's curve for a contract that began t years ago."""
        return replace(self, first_year=self.first_year + whole(t, "t"))


CurveLike: TypeAlias = Curve | ArrayLike


def as_curve(rates: CurveLike, kind: str = "forward") -> Curve:
    """A number is a flat curve; columns are read by `Curve.from_columns`."""
    if isinstance(rates, Curve):
        return rates
    if isinstance(rates, float | Real):
        return Curve.flat(finite(rates, "rates"))
    return Curve.from_columns(Columns.of(rates, "rates"), kind)


def as_shift(
    shift: CurveLike | Columns, argument: str = "rate_shift", kind: str = "forward"
) -> Curve:
    """Changes of the rates of one kind. Unlike rates they have no limit: 1 gives years."""
    if isinstance(shift, Curve):
        return shift
    if isinstance(shift, float | Real):
        return Curve(np.array([finite(shift, argument)]), is_flat=True)
    columns = Columns.of(shift, argument)
    said = columns.statement(-1)
    if said.compounding not in (None, 1):
        raise InputError(
            argument, f"is headed {said.text!r}. Give the changes of yearly compounded rates."
        )
    if said.unit == "percent" and 0 < np.nanmax(np.abs(columns.values[:, -1])) < LEAST_TOP_RATE:
        raise doubtful_unit(said, argument)
    if (stated := stated_kind(said)) not in (None, kind):
        raise InputError(
            argument, f"is headed {stated}, but it changes {kind} rates. Give the {kind} changes."
        )
    first_year, changes = columns.series(argument, "year", "changes")
    first_year = 1 if first_year is None else _first_year(first_year, argument)
    return Curve(vector(changes, argument, "year", first_year), first_year)


def stated_kind(said: Statement) -> str | None:
    """Which kind of curve the header over the rates says, if any."""
    if said.among("spot") and said.among("forward"):
        raise InputError("rates", "the header says spot and forward. Keep one of the words.")
    return said.among(*_KINDS) or None


def yearly(columns: Columns, kind: str) -> Columns:
    """The rows of the whole years from 1 on, compounded yearly, whatever the headers state."""
    if columns.width > 2:
        return columns
    said, values = columns.statement(-1), columns.values.copy()
    is_table = said.quantity == "q" and not said.among(*RATES)
    if other := OTHER_RATES.get(said.quantity, "death probabilities" * is_table):
        raise InputError(
            "rates",
            f"the column {said.text!r} holds {other}. Give spot rates, "
            "one-year forward rates or discount factors.",
        )
    if said.step:
        raise InputError(
            "rates",
            f"the column {said.text!r} speaks of {said.step}. Give rates for a whole year, and "
            "say in the header if they are not compounded yearly: spot, compounded monthly.",
        )
    if (times := said.compounding) not in (None, 1) and kind != "discount":
        rates = values[:, -1]
        _plausible(np.nan_to_num(rates), 1)
        values[:, -1] = np.expm1(rates if times == CONTINUOUS else times * np.log1p(rates / times))
    if columns.width == 1:
        return Columns(values)
    if step := columns.statement(0).step:
        values[:, 0] /= STEPS[step]
        values = values[~(values[:, 0] % 1 > 0)]
        if kind == "forward" or step in ("weeks", "days") or not values[:, 0].any():
            raise InputError(
                "rates",
                f"the terms are in {step}. Give one row for each year, or spot rates or discount "
                "factors by months, headed so.",
            )
    is_today = (values[:, 0] == 0) & (values[:, 1] == (kind == "discount")) & (kind != "forward")
    return Columns(values[~is_today])


def look_like_factors(values: Floats) -> bool:
    return len(values) > 1 and 0.85 < values[0] < 1.02 and 0 < values[-1] < values[0]


def _first_year(year: int, argument: str) -> int:
    if year == 0:
        raise InputError(
            argument,
            "has a value for year 0, but the first year, from t = 0 to t = 1, is year 1. Count "
            "from 1 if that value is the first year's. If the row of year 1 holds that, delete "
            "the row of year 0.",
        )
    if year < 0:
        raise InputError(
            argument, f"the years start at {year}. Count from 1: year 1 runs from t = 0 to t = 1."
        )
    return year


def _plausible(values: ArrayLike, first_year: int) -> Floats:
    rates = vector(values, "rates", "year", first_year)
    if look_like_factors(rates):
        raise InputError(
            "rates",
            f"starts at {rates[0]:g} and falls, as discount factors do. If it holds those, head "
            "it discount; if it holds rates in per cent, say 'in %' in its header.",
        )
    first_too_large = int((np.abs(rates) >= RATE_LIMIT).argmax())
    interest_rate(
        rates[first_too_large], "rates", f"the rate of year {first_year + first_too_large}"
    )
    return rates
