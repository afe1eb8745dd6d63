"""Curves, the classical interest measures, inflation and the constant mix."""

from typing import Annotated

import numpy as np

import lifemath
from lifemath import Curve, InputError, stochastic
from lifemath.inputs.checks import one_of
from udfs import reading
from udfs.arguments import Age, OptionalTable, Payments, Rates, RateShift, SpotRates, Time
from udfs.blocks.risk_cells import risk_block, shift_in_words
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Interest and inflation"

_BOND = "{0;5;5;105}, {0.02;0.025;0.03}"
_SPOT_SHIFT = "The change of the spot rates: a number for all terms, or a range shaped like them."
_ONE_POINT = Curve.flat(0.01)


@formula(TOPIC, '=LV_CURVE({"spot";0.02;0.025;0.03})')
def LV_CURVE(
    rates: Rates,
    kind: Annotated[
        str, Argument(reading.text, "What to return: forward (default), spot or discount.")
    ] = "forward",
    t: Annotated[
        int,
        Argument(
            reading.integer,
            "Places today's curve at year t of a contract: its first year becomes year t + 1.",
        ),
    ] = 0,
    years: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The number of years to return. A shorter curve continues with its last forward "
            "rate. Left out: the whole curve.",
        ),
    ] = None,
) -> Block:
    """A curve as forward rates, spot rates or discount factors, with a header, for use as rates.

    To value a contract at t on today's market curve, pass `LV_CURVE(curve, "forward", t)`.
    """
    kind = one_of(kind, ("forward", "spot", "discount"), "kind")
    curve = rates if years is None else rates.extended(rates.first_year - 1 + years)
    if kind == "forward":
        return curve.starting_at(t)
    if t:
        raise InputError("t", "only forward rates can start at a later year. Use kind forward.")
    if curve.last_year is None:
        raise InputError("years", "is missing, and a flat curve has no end. Enter the years.")
    values = curve.spot(curve.last_year) if kind == "spot" else curve.discount(curve.last_year)[1:]
    return {"year": np.arange(1, curve.last_year + 1), kind: values}


@formula(TOPIC, f"=LV_SPOT_RISK({_BOND})")
def LV_SPOT_RISK(
    payments: Payments,
    spot_rates: SpotRates,
    spot_shift: Annotated[
        Curve, Argument(reading.spot_shift, f"{_SPOT_SHIFT} Left out: 0.01.")
    ] = _ONE_POINT,
    table: OptionalTable = None,
    age: Age = None,
) -> Block:
    """The classical measures as a labelled block: Macaulay and modified duration, convexity,
    basis-point value, and the key-rate totals, estimates and exact value for spot_shift.

    On a curve that is not flat, the Macaulay duration is Fisher and Weil's mean term, and the
    modified duration and the convexity are the effective ones. The basis-point value is the
    first-order change when all spot rates rise by 0.0001, with its sign.
    """
    found = lifemath.spot_risk(payments, spot_rates, spot_shift, table, age)
    return [
        ["Change", shift_in_words(spot_shift, "spot rates")],
        ["Value", found.value],
        ["Macaulay duration", found.macaulay],
        ["Modified duration", found.modified],
        ["Convexity", found.convexity],
        ["Basis-point value", found.basis_point_value],
        ["Total key-rate duration", found.shifted.fwd_duration],
        ["Total key-rate convexity", found.shifted.fwd_convexity],
        ["Estimate by duration", found.shifted.duration_estimate],
        ["Estimate with convexity", found.shifted.convexity_estimate],
        ["Exact revaluation", found.shifted.exact],
    ]


@formula(TOPIC, f"=LV_KEY_RATE_DURATIONS({_BOND})")
def LV_KEY_RATE_DURATIONS(
    payments: Payments, spot_rates: SpotRates, table: OptionalTable = None, age: Age = None
) -> Block:
    """The key-rate durations of the years 1, 2, ... as one column. They add up to the modified
    (effective) duration.
    """
    return lifemath.spot_risk(payments, spot_rates, 0.0, table, age).key_rates


@formula(TOPIC, '=LV_FWD_SHIFT({0.02;0.025;0.03}, {0;0.01;0.01}, "duration")')
def LV_FWD_SHIFT(
    spot_rates: SpotRates,
    spot_shift: Annotated[Curve, Argument(reading.spot_shift, _SPOT_SHIFT)],
    method: Annotated[
        str,
        Argument(
            reading.text,
            "What is to be the same: the changed curve (exact, the default), the duration or "
            "the convexity.",
        ),
    ] = "exact",
) -> Block:
    """The change of the forward rates that stands for a change of the spot rates, for use as
    rate_shift.

    The methods `duration` and `convexity` are the dissertation's equations 4.14 and 4.15. The
    second has no real solution for some changes; the error then names the year.
    """
    return lifemath.fwd_shift(spot_rates, spot_shift, method)


@formula(TOPIC, "=LV_INFLATION_RISK({1000;1000;1000;1000}, 3%, 2%, 0.5%, 1%)")
def LV_INFLATION_RISK(
    payments: Payments,
    rates: Rates,
    inflation: Annotated[
        Curve, Argument(reading.curve, "Yearly inflation: a number, or a range shaped like rates.")
    ],
    rate_shift: RateShift,
    inflation_shift: Annotated[
        Curve, Argument(reading.shift, "The change of inflation: a number, or a range by year.")
    ],
    table: OptionalTable = None,
    age: Age = None,
    t: Time = 0,
) -> Block:
    """The block of LV_RISK for payments that grow with inflation, under a change of interest and
    of inflation. More inflation raises the value, so its duration is negative.

    All payments, premiums too, are given in prices of time t and grow from then on.
    """
    risk = lifemath.inflation_risk(
        payments, rates, inflation, rate_shift, inflation_shift, table, age, t
    )
    change = f"{shift_in_words(rate_shift)}; {shift_in_words(inflation_shift, 'inflation')}"
    return risk_block([risk], change, "Inflation")


@formula(TOPIC, "=LV_CONSTANT_MIX(10%, 6%, 20%, 2%, 1.75%)")
def LV_CONSTANT_MIX(
    equity_share: Annotated[float, Argument(reading.number, "The share held in equities.")],
    equity_drift: Annotated[float, Argument(reading.rate, "Their drift, compounded continuously.")],
    equity_volatility: Annotated[float, Argument(reading.number, "Their yearly volatility.")],
    riskfree_force: Annotated[
        float, Argument(reading.rate, "The risk-free rate, compounded continuously.")
    ],
    guarantee_rate: Annotated[float, Argument(reading.rate, "The effective yearly guarantee.")],
    years: Annotated[float, Argument(reading.number, "The horizon; 1 by default.")] = 1.0,
) -> Block:
    """The probability that a continuously rebalanced mix of equities and cash has earned the
    guarantee at the horizon, in a labelled block with the moments of 1 invested.
    """
    mix = stochastic.constant_mix(
        equity_share, equity_drift, equity_volatility, riskfree_force, guarantee_rate, years
    )
    return [
        ["Probability", mix.probability],
        ["Drift", mix.drift],
        ["Volatility", mix.volatility],
        ["Mean", mix.mean],
        ["Variance", mix.variance],
        ["Threshold", mix.threshold],
    ]
