"""Contracts, values, durations, convexities and the ZZR of one contract."""

from typing import Annotated

import lifemath
from lifemath.inputs.checks import Floats
from lifemath.model.interest_rule import ZZR_YEARS
from udfs import reading
from udfs.arguments import (
    TABLE_HELP,
    Age,
    OptionalTable,
    Payments,
    Rates,
    RateShift,
    ReferenceRate,
    Table,
    TableChange,
    Term,
    Times,
)
from udfs.blocks.risk_cells import change_in_words, risk_block, shift_in_words
from udfs.definition import Argument, formula
from udfs.writing import Block, ratios

TOPIC = "Core"

_ANNUITY = 'LV_CONTRACT("annuity", 56, 12000)'
_LIFE = '"DAV2004R_F", 65'


@formula(TOPIC, '=LV_CONTRACT("endowment", 3, 100000, 32000)')
def LV_CONTRACT(
    product: Annotated[
        str,
        Argument(
            reading.text,
            "endowment, term, pure_endowment, whole_life, annuity or term_fix, or a German name "
            "such as Kapitallebensversicherung, Risiko or Rente.",
        ),
    ],
    term: Term,
    benefit: Annotated[float, Argument(reading.number, "The sum insured, or the yearly annuity.")],
    premium: Annotated[
        float, Argument(reading.number, "The yearly premium, in advance. Left out: benefits alone.")
    ] = 0.0,
    premium_term: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The number of premiums. Left out: the term; for an annuity the deferral, at least 1.",
        ),
    ] = None,
    deferral: Annotated[
        int, Argument(reading.integer, "The years until an annuity's first payment; 0 by default.")
    ] = 0,
) -> Block:
    """The yearly schedule of a standard product, with headers, for use as payments.

    An annuity is paid in advance, from `deferral` to term - 1. A lifelong schedule runs 130 years,
    and the life table ends it; only `whole_life` and `annuity` may have one. A `whole_life` with a
    term covers those years only. A `term_fix` pays at the end, alive or not.
    """
    return lifemath.contract(product, term, benefit, premium, premium_term, deferral)


@formula(TOPIC, '=LV_PREMIUM(LV_CONTRACT("term", 40, 100000), 2%, "DAV2004R_F", 29, 40)')
def LV_PREMIUM(
    payments: Payments,
    rates: Rates,
    table: Table,
    age: Age = None,
    premium_term: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The number of premiums; 1 for a single premium. Left out: the years in which "
            "payments has a premium.",
        ),
    ] = None,
) -> float:
    """The level yearly net premium, due in advance, that makes the reserve zero at the start."""
    return lifemath.net_premium(payments, rates, table, age, premium_term)


@formula(TOPIC, f"=LV_PV({_ANNUITY}, 3.25%, {_LIFE})")
def LV_PV(
    payments: Payments, rates: Rates, table: OptionalTable = None, age: Age = None, t: Times = 0
) -> float | Floats:
    """The present value of benefits less premiums, just before the payments at t and given
    survival to t. With premiums it is the prospective reserve.
    """
    return lifemath.present_value(payments, rates, table, age, t)


@formula(TOPIC, "=LV_FWD_DURATION({0;5;5;105}, {0.02;0.025;0.03}, 1)")
def LV_FWD_DURATION(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table: OptionalTable = None,
    age: Age = None,
    t: Times = 0,
) -> float | Block:
    """The forward-rate duration: the share by which the value falls, to first order, when the
    forward rates change by rate_shift. 0.07 means a fall of about 7%.
    """
    return ratios(lifemath.risk(payments, rates, rate_shift, None, table, age, t).fwd_duration)


@formula(TOPIC, f"=LV_FWD_CONVEXITY({_ANNUITY}, 3.25%, -1%, {_LIFE})")
def LV_FWD_CONVEXITY(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table: OptionalTable = None,
    age: Age = None,
    t: Times = 0,
) -> float | Block:
    """The forward-rate convexity: the second derivative along rate_shift, over the value. The
    changed value is about value * (1 - duration + convexity / 2).
    """
    return ratios(lifemath.risk(payments, rates, rate_shift, None, table, age, t).fwd_convexity)


@formula(TOPIC, f"=LV_BIO_DURATION({_ANNUITY}, 3.25%, -20%, {_LIFE})")
def LV_BIO_DURATION(
    payments: Payments,
    rates: Rates,
    table_change: TableChange,
    table: Table,
    age: Age = None,
    t: Times = 0,
) -> float | Block:
    """The biometric duration: the share by which the value falls, to first order, when
    mortality changes by table_change. Premiums stay fixed.
    """
    return ratios(lifemath.risk(payments, rates, None, table_change, table, age, t).bio_duration)


@formula(TOPIC, f'=LV_BIO_CONVEXITY({_ANNUITY}, 3.25%, "DAV2004R_M", {_LIFE})')
def LV_BIO_CONVEXITY(
    payments: Payments,
    rates: Rates,
    table_change: TableChange,
    table: Table,
    age: Age = None,
    t: Times = 0,
) -> float | Block:
    """The biometric convexity: the second derivative along table_change, over the value."""
    return ratios(lifemath.risk(payments, rates, None, table_change, table, age, t).bio_convexity)


@formula(TOPIC, f"=LV_COMBINED_DURATION({_ANNUITY}, 3.25%, -1%, -20%, {_LIFE}, {{0;10;20}})")
def LV_COMBINED_DURATION(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table_change: TableChange,
    table: Table,
    age: Age = None,
    t: Times = 0,
) -> float | Block:
    """The combined duration: forward-rate plus biometric duration, for both changes at once."""
    risk = lifemath.risk(payments, rates, rate_shift, table_change, table, age, t)
    return ratios(risk.combined_duration)


@formula(TOPIC, f"=LV_COMBINED_CONVEXITY({_ANNUITY}, 3.25%, -1%, -20%, {_LIFE}, 0, TRUE)")
def LV_COMBINED_CONVEXITY(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table_change: TableChange,
    table: Table,
    age: Age = None,
    t: Times = 0,
    cross: Annotated[
        bool,
        Argument(
            reading.flag,
            "FALSE (default): the two convexities alone, as in the dissertation. TRUE: plus "
            "twice the interest-mortality cross term, which completes the second order.",
        ),
    ] = False,
) -> float | Block:
    """The combined convexity: forward-rate plus biometric convexity, for both changes at once."""
    risk = lifemath.risk(payments, rates, rate_shift, table_change, table, age, t)
    return ratios(risk.full_convexity if cross else risk.combined_convexity)


@formula(TOPIC, f"=LV_RISK({_ANNUITY}, 3.25%, -1%, -20%, {_LIFE})")
def LV_RISK(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table_change: TableChange,
    table: Annotated[
        OptionalTable,
        Argument(reading.table, f"{TABLE_HELP} Empty: no mortality.", may_be_blank=True),
    ],
    age: Age = None,
    t: Times = 0,
) -> Block:
    """A labelled block: the change, the value, every duration and convexity, each estimate of
    the changed value, the exact revaluation and each estimate's error.

    A range of years gives a column for each. Where the value is zero, only the ratios are errors.
    For payments without mortality, enter 0 as `table_change` and leave `table` empty.
    """
    years = t if isinstance(t, list) else [t]
    risks = [lifemath.risk(payments, rates, rate_shift, table_change, table, age, k) for k in years]
    return risk_block(risks, f"{shift_in_words(rate_shift)}; {change_in_words(table_change)}")


@formula(TOPIC, f"=LV_ZZR({_ANNUITY}, 3.25%, 2.54%, {_LIFE}, 20)")
def LV_ZZR(
    payments: Payments,
    rates: Rates,
    reference_rate: ReferenceRate,
    table: Table,
    age: Age,
    t: Times,
    method: Annotated[
        str,
        Argument(reading.text, "exact (default), or the estimate by duration or by convexity."),
    ] = "exact",
    years: Annotated[
        int, Argument(reading.integer, "The years for which the rate is lowered; 15 by default.")
    ] = ZZR_YEARS,
) -> float | Floats:
    """The Zinszusatzreserve at t: the rise of the reserve when the next 15 years are discounted
    at the lower of the technical rate and the reference rate.

    `rates` are the technical rates. Premiums stay fixed, and the result is not floored at zero.
    """
    return lifemath.zzr(payments, rates, reference_rate, table, age, t, method, years)
