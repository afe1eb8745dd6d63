"""What EIOPA's curves are built from, and the form in which they are published."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifemath.curves import Curve
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, interest_rate, one_of
from lifemath.inputs.columns import Columns
from lifemath.inputs.statements import Statement
from lifemath.inputs.text import fold

PUBLISHED_YEARS = 150
EURO_UFR = 0.033
"""The ultimate forward rate of 2026."""

_PUBLISHED_DECIMALS = 5
_LARGEST_ADJUSTMENT = 0.02
_FORWARD_RANGE = (-1.0, 1.0)


@dataclass(frozen=True, eq=False)
class MarketRates:
    """Rates at the liquid maturities, after the credit risk adjustment."""

    maturities: NDArray[np.int64]
    rates: Floats
    are_swaps: bool = False
    """Par rates of swaps with yearly payments, or else spot rates."""
    weights: Floats | None = None
    """Each maturity's share in the last liquid forward rate."""

    @classmethod
    def of(cls, given: ArrayLike | Columns, kind: str | None, credit_adjustment: float) -> Self:
        """From (rate), (year, rate) or (year, rate, weight). Years without a rate are left out."""
        columns = given if isinstance(given, Columns) else Columns.of(given, "market_rates")
        if columns.width > 3:
            raise InputError(
                "market_rates", f"has {columns.width} columns. Give two: year and rate."
            )
        rows, said = columns.values, list(columns.statements)
        if columns.width == 1:
            rows, said = np.column_stack([np.arange(1, len(rows) + 1), rows]), [Statement(), *said]
        said += [Statement()] * (rows.shape[1] - len(said))
        are_swaps = _kind(said[0], said[1], kind) == "swap"
        years, rates, *rest = rows[~np.isnan(rows[:, 1:]).all(axis=1)].T
        _check(years, rates)
        rates = rates - adjustment(credit_adjustment, "credit_adjustment")
        weights = np.nan_to_num(rest[0]) if rest else None
        return cls(years.astype(np.int64), rates, are_swaps, weights)

    def spot(self) -> Floats:
        """The spot rates of all years up to the last liquid one, with one constant forward rate
        between neighbouring maturities.
        """
        growth = np.zeros(1)
        for maturity, rate in zip(self.maturities.tolist(), self.rates.tolist(), strict=True):
            steps = np.arange(1, maturity - len(growth) + 2)
            if self.are_swaps:
                forward = _forward_at_par(rate, growth, steps)
            else:
                forward = (maturity * np.log1p(rate) - growth[-1]) / len(steps)
            growth = np.append(growth, growth[-1] + forward * steps)
        return spot_of(growth)


def adjustment(value: float, argument: str) -> float:
    """A credit risk or volatility adjustment, which people quote in basis points or per cent."""
    if _LARGEST_ADJUSTMENT < abs(value) < np.inf:
        raise InputError(
            argument,
            f"{value:g} means {value * 10_000:,g} basis points. Enter a decimal: 10 basis points "
            "are 0.001.",
        )
    return interest_rate(value, argument)


def growth_of(spot: Floats) -> Floats:
    """The logarithm of what 1 grows to by t = 0, 1, …"""
    return np.append(0.0, np.arange(1, len(spot) + 1) * np.log1p(spot))


def spot_of(growth: Floats) -> Floats:
    return np.expm1(growth[1:] / np.arange(1, len(growth)))


def published(spot: Floats) -> Floats:
    return np.round(spot, _PUBLISHED_DECIMALS)


def curve_of(spot: Floats) -> Curve:
    """Not `Curve.from_spot`: a shock may take a plausible rate past the limit for typed ones."""
    return Curve(np.expm1(np.diff(growth_of(spot))))


def _kind(maturities: Statement, rates: Statement, given: str | None) -> str:
    other = rates.among("discount", "accumulation", "forward")
    if other or rates.compounding not in (None, 1) or rates.step or maturities.step:
        header = maturities.text if maturities.step else rates.text
        raise InputError(
            "market_rates",
            f"is headed {header!r}. Give years, and swap or spot rates with yearly compounding.",
        )
    is_swap = rates.among("par") or "swap" in fold(rates.text)
    headed = rates.among("spot") or ("swap" if is_swap else None)
    kind = headed if given is None else one_of(given, ("swap", "spot"), "kind")
    if kind is None:
        raise InputError(
            "kind", "is missing, and no header says what the rates are. Enter swap or spot."
        )
    if headed not in (None, kind):
        raise InputError("kind", f"is {kind}, but the rates are headed {headed}. Correct one.")
    return kind


def _check(years: Floats, rates: Floats) -> None:
    if not len(years):
        raise InputError("market_rates", "the column of rates is empty. Fill it in.")
    for before, year, rate in zip([0.0, *years], years.tolist(), rates.tolist(), strict=False):
        if not (year.is_integer() and before < year <= PUBLISHED_YEARS):
            shown = "a blank" if np.isnan(year) else f"{year:g}"
            where = f"year {before:g} is followed by" if before else "the years start with"
            raise InputError(
                "market_rates",
                f"{where} {shown}. Give whole years from 1 to {PUBLISHED_YEARS} in rising order, "
                "then the rates.",
            )
        if np.isnan(rate):
            raise InputError("market_rates", f"year {year:g} has a weight but no rate. Enter it.")
        interest_rate(rate, "market_rates", f"the rate of year {year:g}")


def _forward_at_par(swap_rate: float, growth: Floats, steps: NDArray[np.int64]) -> float:
    from scipy.optimize import brentq

    earlier = np.exp(-growth[1:]).sum()

    def above_par(forward: float) -> float:
        discount = np.exp(-growth[-1] - forward * steps)
        return swap_rate * (earlier + discount.sum()) + discount[-1] - 1

    try:
        return brentq(above_par, *_FORWARD_RANGE, xtol=1e-15)
    except ValueError:
        raise InputError(
            "market_rates",
            f"no curve prices the swap of year {len(growth) - 1 + len(steps)} at par. Check its "
            "rate against those before it.",
        ) from None
