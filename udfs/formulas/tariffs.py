"""Contracts as insurers write them: annuity options, costs, instalments and surrender."""

from typing import Annotated

import lifemath
from lifemath import Curve
from lifemath.valuation.tariffs import METHODS
from udfs import reading
from udfs.arguments import Age, Payments, Rates, Table, Term
from udfs.blocks.tariff_cells import CostTable, Frequency
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Tariffs"

_EXAMPLE = (
    '(LV_CONTRACT("endowment", 4, 100000), 1%, "DAV2008T_M", 45, 4, 100000, '
    '{"alpha",0.025;"beta",0.025;"gamma1",0.0008})'
)
_METHODS = "woolhouse (default), udd (deaths spread evenly) or dav (simple interest in the year)"


Benefits = Annotated[
    Payments, Argument(reading.schedule, "The benefits alone, from LV_CONTRACT or LV_ANNUITY.")
]
PremiumTerm = Annotated[int, Argument(reading.integer, "The years in which premiums are due.")]
Benefit = Annotated[
    float, Argument(reading.number, "The sum insured or yearly annuity that gamma costs refer to.")
]
PremiumMethod = Annotated[
    str,
    Argument(
        reading.text,
        f"How instalments are valued: {_METHODS}; or surcharge (as if paid yearly in advance).",
    ),
]


@formula(TOPIC, "=LV_ANNUITY(4, 12000, 1, 2%, 0, FALSE, 12)")
def LV_ANNUITY(
    term: Term,
    benefit: Annotated[float, Argument(reading.number, "The annuity's total in its first year.")],
    deferral: Annotated[int, Argument(reading.integer, "The years until it starts; 0.")] = 0,
    growth: Annotated[float, Argument(reading.rate, "Its yearly rise once it has started.")] = 0.0,
    guarantee: Annotated[
        int, Argument(reading.integer, "The years paid in any case once it has started.")
    ] = 0,
    arrears: Annotated[
        bool, Argument(reading.flag, "TRUE: paid at the end of each period. FALSE by default.")
    ] = False,
    frequency: Frequency = 1,
    method: Annotated[
        str, Argument(reading.text, f"How instalments are valued: {_METHODS}.")
    ] = "woolhouse",
    rates: Annotated[
        Curve | None, Argument(reading.curve, "The technical rate, for the methods udd and dav.")
    ] = None,
) -> Block:
    """The schedule of a life annuity that is monthly, in arrears, growing or guaranteed, for use
    as payments.

    Instalments become an amount at each end of the year. The column `settled` shows what belongs
    to the year before, which the reserve at t no longer holds.
    """
    return lifemath.annuity(
        term, benefit, deferral, growth, guarantee, arrears, frequency, method, rates
    )


@formula(TOPIC, f"=LV_TARIFF{_EXAMPLE}")
def LV_TARIFF(
    payments: Benefits,
    rates: Rates,
    table: Table,
    age: Age,
    premium_term: PremiumTerm,
    benefit: Benefit,
    costs: CostTable = None,
    frequency: Frequency = 1,
    method: PremiumMethod = "woolhouse",
) -> Block:
    """The schedule of benefits and costs against the gross premium. As payments, it gives the
    gross reserve with its durations and ZZR. Without costs, the premium is the net premium.

    Costs stand in the column `survival`.
    """
    return lifemath.tariff(
        payments, rates, table, age, premium_term, benefit, costs, frequency, method
    ).schedule


@formula(TOPIC, f"=LV_TARIFF_PREMIUMS{_EXAMPLE}")
def LV_TARIFF_PREMIUMS(
    payments: Benefits,
    rates: Rates,
    table: Table,
    age: Age,
    premium_term: PremiumTerm,
    benefit: Benefit,
    costs: CostTable = None,
    frequency: Frequency = 1,
    method: PremiumMethod = "woolhouse",
) -> Block:
    """The yearly net, Zillmer and gross premium and the instalment, as a labelled block."""
    priced = lifemath.tariff(
        payments, rates, table, age, premium_term, benefit, costs, frequency, method
    )
    return [
        ["Net premium", priced.net_premium],
        ["Zillmer premium", priced.zillmer_premium],
        ["Gross premium", priced.gross_premium],
        ["Instalment", priced.instalment],
        ["Method", f"{priced.frequency} a year; {METHODS[priced.method]}"],
    ]


@formula(TOPIC, f"=LV_TARIFF_VALUES{_EXAMPLE}")
def LV_TARIFF_VALUES(
    payments: Benefits,
    rates: Rates,
    table: Table,
    age: Age,
    premium_term: PremiumTerm,
    benefit: Benefit,
    costs: CostTable = None,
    frequency: Frequency = 1,
    method: PremiumMethod = "woolhouse",
) -> Block:
    """For every year: the net, Zillmer and gross reserve, the surrender value and the paid-up
    benefit.

    At t = 0 the Zillmer and gross reserves are those after acquisition costs. Whether a product
    may be surrendered at all is a matter of its terms, and is not checked. Section 169(2) VVG
    limits the cash to the death benefit, and the rest buys paid-up cover: a pure endowment's
    surrender value need not be paid out.
    """
    return lifemath.tariff(
        payments, rates, table, age, premium_term, benefit, costs, frequency, method
    ).values()
