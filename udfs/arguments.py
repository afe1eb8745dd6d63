"""The arguments that many formulas share, each with its reader and its help text."""

from typing import Annotated

from lifemath import Curve, LifeTable, Schedule
from lifemath.inputs.fields import in_words
from lifemath.inputs.schedule_fields import SCHEDULE_FIELDS
from udfs import reading
from udfs.definition import Argument

TABLE_HELP = (
    "Two columns (age, q), one column of q from the contract's start, or a name: DAV2008T_M, "
    "DAV1994T_M, ADST2014_16_M, DAV2004R_M (1999 base table, no trend: understates annuities); "
    "_F for women."
)
_AGE = "The age at the contract's start. Leave it out with a table of one column."
_T = "The valuation year, counted from the contract's start. A range of years returns a column."

Payments = Annotated[
    Schedule,
    Argument(
        reading.schedule,
        "Amounts at t = 0, 1, ... paid if alive; two columns (t, amount); or, as LV_CONTRACT "
        f"returns them, columns headed with any of: {in_words(SCHEDULE_FIELDS)}.",
    ),
]
Rates = Annotated[
    Curve,
    Argument(
        reading.curve,
        "A flat rate, a column of rates from the contract's start, or two columns (year, rate) "
        "from year 1. Without a header they are one-year forward rates, unlike spot_rates "
        "elsewhere. A header 'spot' or 'discount' says otherwise.",
    ),
]
SpotRates = Annotated[
    Curve,
    Argument(
        reading.spot_curve,
        "A flat rate, a column of rates for the terms 1, 2, ..., or two columns (year, rate). "
        "Without a header they are spot rates, unlike rates in LV_PV. A header 'forward' or "
        "'discount' says otherwise.",
    ),
]
RateShift = Annotated[
    Curve,
    Argument(
        reading.shift,
        "The change of the forward rates: a number for all years (1 gives the duration in "
        "years), or a range shaped like rates.",
    ),
]
Table = Annotated[LifeTable, Argument(reading.table, TABLE_HELP)]
OptionalTable = Annotated[
    LifeTable | None, Argument(reading.table, f"{TABLE_HELP} Left out: no mortality.")
]
TableChange = Annotated[
    float | LifeTable,
    Argument(
        reading.table_change,
        "A number (0.1 multiplies every q by 1.1, capped at 1), or the table to move to. For two "
        "lives, give the joint table of their changed tables.",
    ),
]
Age = Annotated[int | None, Argument(reading.integer, _AGE, may_be_blank=True)]
Times = Annotated[int | list[int], Argument(reading.times, _T)]
Time = Annotated[
    int,
    Argument(
        reading.integer, "The valuation year, counted from the contract's start; 0 by default."
    ),
]
Term = Annotated[
    int | None,
    Argument(
        reading.integer,
        "The years from the start to the end, any deferral included. Empty: lifelong.",
        may_be_blank=True,
    ),
]
ReferenceRate = Annotated[float, Argument(reading.rate, "The reference rate (Referenzzins).")]
