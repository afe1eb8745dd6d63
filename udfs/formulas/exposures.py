"""Where the risk sits: by year, by age, and over the life of the contract."""

import numpy as np

import lifemath
from lifemath.valuation.legs import Basis
from udfs.arguments import Age, OptionalTable, Payments, Rates, RateShift, TableChange, Time
from udfs.definition import formula
from udfs.writing import Block, ratios

TOPIC = "Where the risk sits"

_EXAMPLE = '(LV_CONTRACT("endowment", 4, 100000, 20000), 2%, -1%, 10%, "DAV2008T_M", 60)'


@formula(TOPIC, f"=LV_EXPOSURES{_EXAMPLE}")
def LV_EXPOSURES(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table_change: TableChange,
    table: OptionalTable = None,
    age: Age = None,
    t: Time = 0,
) -> Block:
    """What each year's forward rate and each age's q contribute: to the change of the value in
    money, and to the forward-rate and biometric durations, which the last two columns add up to.

    Without a table, enter 0 as `table_change`. Where the value is zero, only the last two columns
    are errors.
    """
    arguments = (payments, rates, rate_shift, table_change, table, age)
    split, total = lifemath.exposures(*arguments, t), lifemath.risk(*arguments, [t])
    return {
        "year": split.year,
        "age": [None] * len(split.year) if age is None else age + split.year - 1,
        "rate_effect": split.d_rate,
        "mortality_effect": split.d_mortality,
        "fwd_duration": ratios(total.relative(-split.d_rate)),
        "bio_duration": ratios(total.relative(-split.d_mortality)),
    }


@formula(TOPIC, f"=LV_RESERVE_PATH{_EXAMPLE}")
def LV_RESERVE_PATH(
    payments: Payments,
    rates: Rates,
    rate_shift: RateShift,
    table_change: TableChange,
    table: OptionalTable = None,
    age: Age = None,
    t: Time = 0,
) -> Block:
    """The reserve in every year from t to the end: as it stands, revalued exactly after the
    change, and estimated by duration, with convexity and with the cross term, with each error.

    Without a table, enter 0 as `table_change`.
    """
    times = np.arange(t, Basis.of(rates, table, age).last_time_alive(payments, t) + 1)
    risk = lifemath.risk(payments, rates, rate_shift, table_change, table, age, times)
    return {
        "t": times,
        "reserve": risk.value,
        "exact": risk.exact,
        "by duration": risk.duration_estimate,
        "with convexity": risk.convexity_estimate,
        "with cross term": risk.full_estimate,
        "error by duration": risk.duration_estimate - risk.exact,
        "error with convexity": risk.convexity_estimate - risk.exact,
        "error with cross term": risk.full_estimate - risk.exact,
    }
