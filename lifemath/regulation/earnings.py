"""What a book must earn, from totals by tariff generation (DAV exam 2013, questions 3 and 4)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError, ZeroValueError
from lifemath.inputs.checks import Floats, finite, interest_rate, vector


class InterestMargin(NamedTuple):
    """Yields on the base, and what is left of them after the mean technical rate."""

    net_yield: float
    current_yield: float
    adjusted_current_yield: float
    underlying_yield: float
    net_margin: float
    """Overstates the margin by the gains that were realised for one-off expenses."""
    margin: float
    long_run_margin: float | None
    interest_expense: float | None


def mean_technical_rate(
    reserves: ArrayLike,
    technical_rates: ArrayLike,
    reference_rate: float | None = None,
    zzr: ArrayLike | None = None,
) -> float:
    """The technical rates, weighted by the reserves without ZZR.

    With the reference rate and each generation's ZZR, it is the mean after ZZR: no rate counts
    for more than the reference rate, and the weights include the ZZR.
    """
    weights, rates = _generations(reserves, technical_rates)
    if (reference_rate is None) != (zzr is None):
        raise InputError(
            "zzr" if zzr is None else "reference_rate",
            "is missing. For the mean after ZZR give both reference_rate and zzr; else neither.",
        )
    if zzr is not None:
        weights = weights + _beside(weights, zzr, "zzr")
        rates = np.minimum(rates, interest_rate(reference_rate, "reference_rate"))
    if not weights.sum():
        raise ZeroValueError("reserves", "add up to zero, so they weight no mean. Check them.")
    return float(rates @ weights / weights.sum())


def zzr_estimate(
    reserves: ArrayLike, technical_rates: ArrayLike, reference_rate: float, durations: ArrayLike
) -> Floats:
    """Per generation: the rate's excess over the reference rate × modified duration × reserve.

    It is no statutory figure: it knows neither convexity nor the limit of 15 years.
    """
    amounts, rates = _generations(reserves, technical_rates)
    excess = np.maximum(rates - interest_rate(reference_rate, "reference_rate"), 0.0)
    return excess * _beside(amounts, durations, "durations") * amounts


def interest_margin(
    base: float,
    mean_rate: float,
    ordinary: float,
    extraordinary: float = 0.0,
    funding_gains: float = 0.0,
    reinvestment_rate: float | None = None,
    fund_payouts: float = 0.0,
    interest_expense: float | None = None,
) -> InterestMargin:
    """Yields and margins from a year's investment result, each part net of its expenses.

    `base` is the mean of the opening and closing reserve with ZZR. `funding_gains` were realised
    to pay for the ZZR and for the share in valuation reserves. `fund_payouts` are the ordinary
    income that funds paid out of extraordinary gains.
    """
    if finite(base, "base") <= 0:
        raise InputError("base", f"is {base:g}. Enter the mean reserve, or 1 for yields as input.")
    mean_rate = interest_rate(mean_rate, "mean_rate")
    current = finite(ordinary, "ordinary") / base
    net = current + finite(extraordinary, "extraordinary") / base
    underlying = net - finite(funding_gains, "funding_gains") / base
    long_run = expense = None
    if reinvestment_rate is not None:
        long_run = interest_rate(reinvestment_rate, "reinvestment_rate") - mean_rate
    if interest_expense is not None:
        expense = finite(interest_expense, "interest_expense") / base
    adjusted = current - finite(fund_payouts, "fund_payouts") / base
    margins = (net - mean_rate, underlying - mean_rate, long_run)
    return InterestMargin(net, current, adjusted, underlying, *margins, expense)


def _generations(reserves: ArrayLike, technical_rates: ArrayLike) -> tuple[Floats, Floats]:
    amounts = vector(reserves, "reserves")
    rates = _beside(amounts, technical_rates, "technical_rates")
    for position, rate in enumerate(rates.tolist(), 1):
        interest_rate(rate, "technical_rates", f"the rate at position {position}")
    return amounts, rates


def _beside(reserves: Floats, values: ArrayLike, argument: str) -> Floats:
    column = vector(values, argument)
    if len(column) != len(reserves):
        raise InputError(
            argument,
            f"has {len(column)} entries, but reserves has {len(reserves)}. "
            "Give one for each generation.",
        )
    return column
