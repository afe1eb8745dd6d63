"""Loans, rates of return and bonds. The engine errs on payments in advance and on blank cells."""

import calendar
import math
from collections.abc import Callable
from datetime import date

import numpy as np

from udfs.cells import DIV0, NUM, VALUE
from workbooks.recalc.functions.definition import replaces
from workbooks.recalc.functions.numbers import DATE, DAYS360, calendar_day
from workbooks.recalc.functions.values import BLANK, Range, ResultError, require

_MAX_STEPS = 200


@replaces()
def PMT(rate: float, periods: float, loan: float, rest: float = 0, in_advance: float = 0) -> float:
    require(rate > -1 and periods, NUM)
    if not rate:
        return -(loan + rest) / periods
    gain = math.expm1(periods * math.log1p(rate))
    return -(loan + (loan + rest) / gain) * rate / (1 + rate * bool(in_advance))


@replaces()
def IPMT(
    rate: float, period: float, periods: float, loan: float, rest: float = 0, in_advance: float = 0
) -> float:
    return PMT(rate, periods, loan, rest, in_advance) - PPMT(
        rate, period, periods, loan, rest, in_advance
    )


@replaces()
def PPMT(
    rate: float, period: float, periods: float, loan: float, rest: float = 0, in_advance: float = 0
) -> float:
    """The repayments grow by the interest from one period to the next."""
    require(1 <= period < periods + 1, NUM)
    payment = PMT(rate, periods, loan, rest, in_advance)
    if not rate or (in_advance and period == 1):
        return payment
    first = -(loan + rest) * rate / math.expm1(periods * math.log1p(rate))
    return first * (1 + rate) ** (period - 1 - bool(in_advance))


@replaces(strict=True)
def CUMPRINC(
    rate: float, periods: float, loan: float, first: float, last: float, in_advance: float
) -> float:
    require(min(rate, periods, loan) > 0 and 1 <= first <= last <= periods, NUM)
    require(in_advance in (0, 1), NUM)
    chosen = range(math.ceil(first), int(last) + 1)
    return sum(PPMT(rate, period, periods, loan, 0, in_advance) for period in chosen)


@replaces(strict=True)
def CUMIPMT(
    rate: float, periods: float, loan: float, first: float, last: float, in_advance: float
) -> float:
    repaid = CUMPRINC(rate, periods, loan, first, last, in_advance)
    return PMT(rate, periods, loan, 0, in_advance) * (int(last) - math.ceil(first) + 1) - repaid


@replaces()
def NPV(rate: float, *payments: Range) -> float:
    amounts = np.concatenate([cells.numbers_alone() for cells in payments])
    return _value(amounts, 1 / (1 + rate), np.arange(1, len(amounts) + 1))


@replaces()
def IRR(payments: Range, guess: float = 0.1) -> float:
    amounts = payments.numbers_alone()
    return _rate_of_return(amounts, np.arange(len(amounts)), guess)


@replaces()
def MIRR(payments: Range, finance_rate: float, reinvestment_rate: float) -> float:
    amounts = payments.numbers_alone()
    years = np.arange(len(amounts))
    costs = _value(amounts[amounts < 0], 1 + finance_rate, -years[amounts < 0])
    require(math.isfinite(costs), DIV0)
    returns = _value(amounts.clip(min=0), 1 + reinvestment_rate, years[::-1])
    return math.pow(-returns / costs, 1 / (len(amounts) - 1)) - 1


@replaces(strict=True)
def XNPV(rate: float, payments: Range, dates: Range) -> float:
    amounts = payments.matrix(NUM).ravel()
    require(rate > 0, NUM)
    return _value(amounts, 1 / (1 + rate), _years(dates.matrix(NUM).ravel(), len(amounts)))


@replaces(strict=True)
def XIRR(payments: Range, dates: Range, guess: float = 0.1) -> float:
    """A blank counts as 0."""
    for cells in (payments, dates):
        cells.check()
        require(all(kind == BLANK for kind, _ in cells.others), VALUE)
    amounts, days = np.nan_to_num(payments.numbers), np.nan_to_num(dates.numbers)
    paid = amounts != 0 if len(amounts) == len(days) else None
    require(paid is not None and paid[0], NUM)
    return _rate_of_return(amounts[paid], _years(days[paid], len(days[paid])), guess)


def _years(dates: np.ndarray, count: int) -> np.ndarray:
    days = np.trunc(dates)
    require(len(days) == count and 0 <= days[0] <= days.min(), NUM)
    return (days - days[0]) / 365


def _value(amounts: np.ndarray, discount: float, times: np.ndarray) -> float:
    return float(amounts @ np.float64(discount) ** times)


def _rate_of_return(amounts: np.ndarray, times: np.ndarray, guess: float) -> float:
    require(guess > -1 and amounts.min() < 0 < amounts.max(), NUM)
    return 1 / _discount_root(lambda discount: _value(amounts, discount, times), guess) - 1


def _discount_root(value: Callable[[float], float], guess: float) -> float:
    """By secants from the guess, which picks Excel's root where there are several."""
    from scipy.optimize import brentq

    old = start = 1 / (1 + guess)
    new = old + 0.001
    for _ in range(_MAX_STEPS):
        if not (new > 0 and (slope := value(new) - value(old)) and math.isfinite(slope)):
            break
        old, new = new, new - value(new) * (new - old) / slope
        if abs(new - old) < 1e-7 and abs(value(new)) <= 1e-7 * abs(value(start)):
            return new
    for factor in 1.1 ** np.arange(1, _MAX_STEPS):
        for end in (start * factor, start / factor):
            if -math.inf < value(start) * value(end) <= 0:
                return float(brentq(value, start, end, xtol=1e-15))
    raise ResultError(NUM)


@replaces(strict=True)
def PRICE(
    settled: int, due: int, coupon: float, rate: float, repaid: float, yearly: int, basis: int = 0
) -> float:
    require(rate >= 0, NUM)
    return _Bond(settled, due, coupon, repaid, yearly, basis).price(rate)


@replaces(strict=True)
def YIELD(
    settled: int, due: int, coupon: float, price: float, repaid: float, yearly: int, basis: int = 0
) -> float:
    bond = _Bond(settled, due, coupon, repaid, yearly, basis)
    require(price > 0, NUM)
    discount = _discount_root(lambda found: bond.price((1 / found - 1) * yearly) - price, 0.03)
    return (1 / discount - 1) * yearly


@replaces(strict=True)
def DURATION(
    settled: int, due: int, coupon: float, rate: float, yearly: int, basis: int = 0
) -> float:
    bond = _Bond(settled, due, coupon, 100, yearly, basis)
    require(rate >= 0, NUM)
    values = bond.amounts / (1 + rate / yearly) ** bond.times
    return float(values @ bond.times / values.sum() / yearly)


@replaces(strict=True)
def MDURATION(
    settled: int, due: int, coupon: float, rate: float, yearly: int, basis: int = 0
) -> float:
    return DURATION(settled, due, coupon, rate, yearly, basis) / (1 + rate / yearly)


class _Bond:
    """The payments for a nominal of 100. Times count coupon periods."""

    def __init__(
        self, settled: int, due: int, coupon: float, repaid: float, yearly: int, basis: int
    ) -> None:
        require(settled < due and coupon >= 0 and repaid > 0, NUM)
        require(yearly in (1, 2, 4) and 0 <= basis <= 4, NUM)
        count = 1
        while (last := _months_before(due, count * 12 // yearly)) > settled:
            count += 1
        following = _months_before(due, (count - 1) * 12 // yearly)
        days = {1: following - last, 3: 365 / yearly}.get(basis, 360 / yearly)
        elapsed = DAYS360(last, settled, basis == 4) if basis in (0, 4) else settled - last
        share = elapsed / days if last < settled else 0
        self.yearly, self.accrued = yearly, 100 * coupon / yearly * share
        self.times = np.arange(1, count + 1) - share
        self.amounts = np.full(count, 100 * coupon / yearly)
        self.amounts[-1] += repaid

    def price(self, rate: float) -> float:
        if len(self.times) == 1:  # the last period earns simple interest
            return float(self.amounts[0] / (1 + self.times[0] * rate / self.yearly) - self.accrued)
        return _value(self.amounts, 1 / (1 + rate / self.yearly), self.times) - self.accrued


def _months_before(serial: int, months: int) -> float:
    """The end of a month stays one."""
    year, month, day = calendar_day(serial)
    then = date(year + (month - 1 - months) // 12, (month - 1 - months) % 12 + 1, 1)
    length = calendar.monthrange(then.year, then.month)[1]
    is_end = day == calendar.monthrange(year, month)[1]
    return DATE(then.year, then.month, length if is_end else min(day, length))
