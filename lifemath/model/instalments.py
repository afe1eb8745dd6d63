"""Payments made m times a year, as an amount at each end of the year."""

import math

import numpy as np

from lifemath.curves import CurveLike, as_curve
from lifemath.engine.compilable import compilable
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, one_of, whole

METHODS = {
    "woolhouse": "Woolhouse, two terms",
    "udd": "deaths spread evenly over the year",
    "dav": "simple interest within the year",
}
_SAME_DAY = 5e-10


@compilable
def late_share(frequency: int) -> float:
    """Woolhouse's two terms: this share of a year's instalments counts as paid at its end."""
    return 0.0 if frequency == 1 else (frequency - 1) / (2 * frequency)


@compilable
def paid_ahead(frequency: int, fraction: float) -> float:
    """The share of a year's total that has been paid for the time after `fraction` of it."""
    ahead = math.ceil(fraction * frequency - _SAME_DAY) / frequency - fraction
    return ahead if ahead > _SAME_DAY else 0.0


def split_instalments(
    yearly: Floats,
    frequency: int,
    method: str = "woolhouse",
    rates: CurveLike | None = None,
    arrears: bool = False,
) -> tuple[Floats, Floats]:
    """For each time, the amount for the year that starts and for the year that has just ended.

    Together, paid if alive, they are worth what `yearly` is worth in equal instalments. The last
    entry of `yearly` must be zero. Woolhouse's shares depend on neither interest nor mortality;
    those of the other methods are fixed at `rates`, and stay so under a change.
    """
    frequency = whole(frequency, "frequency", 1, 365)
    method = one_of(method, METHODS, "method")
    paid = yearly.nonzero()[0]
    first, stop = (int(paid[0]), int(paid[-1]) + 1) if len(paid) else (0, 0)
    start_share, end_share = _shares(frequency, method, rates, first, stop)
    moved = 1 / frequency if arrears else 0.0
    opening, closing = np.zeros((2, len(yearly)))
    opening[first:stop] = yearly[first:stop] * (start_share - moved)
    closing[first + 1 : stop + 1] = yearly[first:stop] * (end_share + moved)
    return opening, closing


def _shares(
    frequency: int, method: str, rates: CurveLike | None, first: int, stop: int
) -> tuple[float | Floats, float | Floats]:
    if method == "woolhouse" or frequency == 1:
        return 1 - late_share(frequency), late_share(frequency)
    if rates is None:
        raise InputError("rates", f"is missing, and the method {method} needs it. Enter the rate.")
    rate = as_curve(rates).forward(first, stop)[:, None]
    dates = np.arange(frequency) / frequency
    if method == "dav":
        deduction = ((1 + rate) * dates / (1 + rate * dates)).mean(axis=1)
        return 1 - deduction, deduction
    discount = (1 + rate) ** -dates
    return ((1 - dates) * discount).mean(axis=1), ((1 + rate) * dates * discount).mean(axis=1)
