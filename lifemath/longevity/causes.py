"""What a table becomes when causes of death are cured or delayed. Causes are independent."""

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, vector, whole
from lifemath.inputs.columns import Columns
from lifemath.mortality.tables import LifeTable, TableLike, as_table


def eliminate_causes(table: TableLike, shares: ArrayLike, eliminated: ArrayLike = 1.0) -> LifeTable:
    """The table without the fraction `eliminated` of each cause. A q of 1 stays 1.

    `shares` of all deaths have a column per cause, and a row per age of the table or one for all.
    For a cure that helps only some, the fraction is their share times its effect.
    """
    base = as_table(table)
    by_cause, fractions = _shares(base, shares), vector(eliminated, "eliminated", "cause")
    if len(fractions) not in (1, by_cause.shape[1]) or ((fractions < 0) | (fractions > 1)).any():
        raise InputError(
            "eliminated",
            f"needs a fraction from 0 to 1 for each of the {by_cause.shape[1]} causes, or one for "
            "all. For 30% enter 0.3.",
        )
    left = np.maximum(1 - (by_cause * fractions).sum(axis=1), 0)
    return _table(base, _force(base) * left)


def delay_causes(table: TableLike, shares: ArrayLike, years: int) -> LifeTable:
    """The table in which the causes strike with the force that they had `years` of age earlier.

    `shares` are as for `eliminate_causes`. Nobody dies of a cause before birth; a table that
    starts after age 0 lacks the earlier forces, so its result starts `years` later.
    """
    base = as_table(table)
    years = whole(years, "years", most=len(base.q) - 1)
    first_age, force = base.first_age_for("table"), _force(base)
    cause = force * np.minimum(_shares(base, shares).sum(axis=1), 1)
    delayed = _table(base, force - cause + np.concatenate((np.zeros(years), cause))[: len(cause)])
    return LifeTable(delayed.q[years:], first_age + years) if first_age else delayed


def _shares(table: LifeTable, shares: ArrayLike) -> Floats:
    values = Columns.of(shares, "shares").values
    if len(values) not in (1, len(table.q)):
        raise InputError(
            "shares",
            f"has {len(values)} rows, but the table has {len(table.q)} ages. Give a row for "
            "each, or one row for all.",
        )
    valid = (values >= 0).all(axis=1) & (values.sum(axis=1) <= 1 + 1e-9)
    if not valid.all():
        raise InputError(
            "shares",
            f"row {valid.argmin() + 1} is blank, negative or adds up to more than 1. "
            "For 25% of deaths enter 0.25.",
        )
    return values


def _force(table: LifeTable) -> Floats:
    return -np.log1p(-np.where(table.q == 1, 0, table.q))


def _table(base: LifeTable, force: Floats) -> LifeTable:
    return base.with_rates(-np.expm1(-force))
