"""The reference rate (Referenzzins) by the corridor method of section 5(3) DeckRV.

All steps are in exact decimals: a float a hair above 2.69% would be rounded up to 2.70%.
"""

import math
from collections.abc import Mapping
from decimal import ROUND_UP, Decimal
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.files.package_data import data_rows
from lifemath.inputs.checks import interest_rate, whole
from lifemath.inputs.columns import Columns

FIRST_CORRIDOR_YEAR = 2018

_LAST_YEAR = 2200
_CORRIDOR = Decimal("0.09")
_BASIS_POINT = Decimal("0.0001")
_FULL_YEAR, _NINE_MONTHS = "12-month mean", "January-to-September mean"

_Means: TypeAlias = dict[tuple[int, str], Decimal]


class CorridorYear(NamedTuple):
    """The steps from last year's reference rate to this year's; NaN where the rate is derived."""

    year: int
    base_rate: float
    """The mean swap rate from January to September."""
    ten_year_mean: float
    gap: float
    """The ten-year mean less last year's rate."""
    limit: float
    """9% of the base rate less last year's rate."""
    reference_rate: float

    @property
    def is_derived(self) -> bool:
        """Whether the rate is a built-in one that no publication has confirmed yet."""
        return math.isnan(self.base_rate)


def reference_rate(year: int, swap_means: ArrayLike | Columns | None = None) -> float:
    """The rate of a calendar year from 2011 on. See `corridor` for 2026 and `swap_means`."""
    stored = _stored_rates()
    year = whole(year, "year", min(stored), _LAST_YEAR)
    if year < FIRST_CORRIDOR_YEAR:
        return float(stored[year])
    return corridor(year, swap_means)[-1].reference_rate


def corridor(year: int, swap_means: ArrayLike | Columns | None = None) -> list[CorridorYear]:
    """Every year's steps, from 2018 to `year`.

    Years after 2026 need `swap_means`: rows of year, 12-month mean and January-to-September mean
    of the 10-year euro swap rate. They never change a published reference rate. That of 2026 is
    derived from the statute, and gives way to a January-to-September mean of yours.
    """
    published = _published_means()
    extended = published | _given_means(swap_means)
    stored = _stored_rates()
    rate = stored[FIRST_CORRIDOR_YEAR - 1]
    steps = []
    for now in range(FIRST_CORRIDOR_YEAR, whole(year, "year", FIRST_CORRIDOR_YEAR, _LAST_YEAR) + 1):
        means = published if now <= last_published_year() else extended
        if now in stored and (now, _NINE_MONTHS) not in means:
            rate = stored[now]
            steps.append(CorridorYear(now, math.nan, math.nan, math.nan, math.nan, float(rate)))
            continue
        *figures, rate = _step(means, now, rate)
        steps.append(CorridorYear(now, *map(float, (*figures, rate))))
    return steps


def later_reference_rates(
    year: int, rate: float, swap_rates: Mapping[int, float], count: int
) -> list[float]:
    """Those of the `count` years after `year`, whose own is `rate`.

    Each swap rate stands for both means of its year, and the last holds on. Up to `year`, a
    published mean takes precedence.
    """
    known = {key: mean for key, mean in _published_means().items() if key[0] <= year}
    last, years = max(swap_rates), range(min(swap_rates), year + count + 1)
    means = _given_means([[y, *[swap_rates[min(y, last)]] * 2] for y in years]) | known
    rates = [Decimal(f"{rate:.12f}")]
    for now in range(year + 1, year + count + 1):
        rates.append(_step(means, now, rates[-1])[-1])
    return [float(later) for later in rates[1:]]


def last_published_year() -> int:
    return int(data_rows("swap_means.csv")[-1]["year"])


def last_built_in_year() -> int:
    """The last year whose rate needs no swap means; after `last_published_year` it is derived."""
    return max(last_published_year(), *_stored_rates())


def _step(means: _Means, year: int, rate: Decimal) -> tuple[Decimal, ...]:
    """From last year's `rate`: the figures of a `CorridorYear`."""
    base = _mean(means, year, _NINE_MONTHS)
    mean = (base + sum(_mean(means, past, _FULL_YEAR) for past in range(year - 9, year))) / 10
    gap, limit = _rounded_up(mean - rate), _rounded_up(_CORRIDOR * (base - rate))
    return base, mean, gap, limit, rate + min(gap, limit, key=abs) * (gap * limit > 0)


def _rounded_up(rate: Decimal) -> Decimal:
    """Away from zero: only this reading of the statute gives the published rates."""
    return rate.quantize(_BASIS_POINT, ROUND_UP)


def _mean(means: _Means, year: int, kind: str) -> Decimal:
    if (year, kind) not in means:
        raise InputError(
            "swap_means",
            f"the {kind} of {year} is needed, and the built-in means end with "
            f"{last_published_year()}. Give a row for every later year: year, {_FULL_YEAR}, "
            f"{_NINE_MONTHS}.",
        )
    return means[year, kind]


def _stored_rates() -> dict[int, Decimal]:
    """Those before the corridor, and those derived without all of the year's swap rates."""
    rows = data_rows("reference_rates.csv")
    return {int(row["year"]): Decimal(row["reference_rate"]) for row in rows}


def _published_means() -> _Means:
    return {
        (int(row["year"]), kind): Decimal(row[column])
        for row in data_rows("swap_means.csv")
        for kind, column in ((_FULL_YEAR, "mean_12m"), (_NINE_MONTHS, "mean_jan_sep"))
        if row[column]
    }


def _given_means(rows: ArrayLike | Columns | None) -> _Means:
    if rows is None:
        return {}
    columns = rows if isinstance(rows, Columns) else Columns.of(rows, "swap_means")
    values = columns.values.T if columns.values.shape == (3, 1) else columns.values
    if values.shape[1] != 3:
        raise InputError(
            "swap_means", f"needs three columns: year, {_FULL_YEAR} and {_NINE_MONTHS}."
        )
    means: _Means = {}
    for first, *rates in values[~np.isnan(values[:, 1:]).all(axis=1)].tolist():
        year = whole(first, "swap_means", 2000, _LAST_YEAR)
        for kind, rate in zip((_FULL_YEAR, _NINE_MONTHS), rates, strict=True):
            if (year, kind) in means:
                raise InputError("swap_means", f"has two rows for {year}. Keep one.")
            if not np.isnan(rate):
                interest_rate(rate, "swap_means", f"the {kind} of {year}")
                # Twelve decimals drop the float noise of a mean that a sheet has worked out.
                means[year, kind] = _rounded_up(Decimal(f"{rate:.12f}"))
    return means
