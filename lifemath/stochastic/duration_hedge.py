"""The simple natural hedge: the mix of two contracts whose biometric duration is zero."""

from dataclasses import replace
from numbers import Real

from lifemath.curves import CurveLike, as_curve
from lifemath.engine.measures import ZERO_SHARE
from lifemath.errors import InputError, ZeroValueError, naming
from lifemath.inputs.checks import whole
from lifemath.model.schedules import ScheduleLike
from lifemath.mortality.tables import TableLike, as_table
from lifemath.valuation.legs import TableChangeLike
from lifemath.valuation.values import risk

_HEDGE_ARGUMENTS = {
    "payments": "hedge",
    "table_change": "hedge_change",
    "table": "hedge_table",
    "age": "hedge_age",
}


def hedge_ratio(
    payments: ScheduleLike,
    hedge: ScheduleLike,
    rates: CurveLike,
    table_change: TableChangeLike,
    table: TableLike,
    age: int | None = None,
    t: int = 0,
    hedge_change: TableChangeLike | None = None,
    hedge_table: TableLike | None = None,
    hedge_age: int | None = None,
) -> float:
    """How many `hedge` contracts, written at t, bring the biometric duration of both to zero.

    By default the hedge has the same table and change, and a life of the age reached at t.
    A negative ratio means that both contracts move the same way.
    """
    t, curve = whole(t, "t"), as_curve(rates)
    exposed = risk(payments, curve, None, table_change, table, age, t)
    if hedge_table is None and age is None and t:
        raise InputError(
            "hedge_table", "is missing, and one column of q fits the first contract only. Give it."
        )
    if hedge_table is not None and hedge_change is None and not isinstance(table_change, Real):
        raise InputError(
            "hedge_change", "is missing, and table_change is a table for the other life. Give it."
        )
    with naming("hedge_table"):
        hedge_table = as_table(table if hedge_table is None else hedge_table)
    if hedge_age is None and age is not None and hedge_table.first_age is not None:
        hedge_age = age + t
    try:
        offset = risk(
            hedge,
            replace(curve, first_year=curve.first_year - t),
            None,
            table_change if hedge_change is None else hedge_change,
            hedge_table,
            hedge_age,
        )
    except InputError as error:
        raise InputError(
            _HEDGE_ARGUMENTS.get(error.argument, error.argument),
            f"for the hedge, whose years count from t: {error.problem}",
        ) from None
    if abs(offset.d_mortality) <= ZERO_SHARE * offset.scale:
        raise ZeroValueError(
            "hedge", "does not respond to the change of mortality. Choose another hedge or change."
        )
    return -exposed.d_mortality / offset.d_mortality + 0.0
