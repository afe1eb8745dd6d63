"""Amounts at any times after the valuation date, such as a bond's."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from itertools import count, takewhile

import numpy as np

from lifemath.inputs.checks import Floats

_SAME_TIME = 1e-9


@dataclass(frozen=True, eq=False)
class CashFlows:
    times: Floats
    """In years from the valuation date."""
    amounts: Floats

    @property
    def years(self) -> int:
        """The whole years that hold them all."""
        return int(np.ceil(self.times.max(initial=0)))

    def by_year(self, years: int) -> Floats:
        """The sums for 0, 1, …, years. Year y holds what is due after y - 1 and up to y."""
        sums = np.bincount(np.ceil(self.times).astype(np.intp), self.amounts, years + 1)
        return sums.astype(float)


def years_between(start: date, end: date) -> float:
    """By 30E/360, so that one year-end is a whole year after another."""
    days = min(end.day, 30) - min(start.day, 30)
    return (360 * (end.year - start.year) + 30 * (end.month - start.month) + days) / 360


def coupon_times(years: float, frequency: int) -> list[float]:
    """Back from a maturity in `years`. Today's coupon has been paid."""
    return list(takewhile(lambda t: t > _SAME_TIME, (years - k / frequency for k in count())))


def coupon_dates(maturity: date, frequency: int, today: date) -> Iterator[date]:
    """Back from the maturity, on its day of the month, or the month's last if that is earlier."""
    for months in count(12 * maturity.year + maturity.month - 1, -12 // frequency):
        year, month = months // 12, months % 12 + 1
        day = date(year, month, min(maturity.day, calendar.monthrange(year, month)[1]))
        if day <= today:
            return
        yield day
