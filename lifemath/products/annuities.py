"""Life annuities as insurers write them: monthly, in arrears, growing or guaranteed."""

import numpy as np

from lifemath.curves import CurveLike
from lifemath.inputs.checks import interest_rate, whole
from lifemath.products.contracts import contract
from lifemath.products.instalments import split_instalments
from lifemath.products.schedules import Schedule


def annuity(
    term: int | None,
    benefit: float,
    deferral: int = 0,
    growth: float = 0.0,
    guarantee: int = 0,
    arrears: bool = False,
    frequency: int = 1,
    method: str = "woolhouse",
    rates: CurveLike | None = None,
) -> Schedule:
    """The benefits for the years from `deferral` to `term`; a term of None means lifelong.

    `benefit` is the first year's total, and grows by `growth` a year. The first `guarantee` years
    are paid in any case once the life has reached `deferral`. `method` values `frequency`
    instalments a year: "woolhouse", or "udd" or "dav" at `rates`.
    """
    yearly = contract("annuity", term, benefit, deferral=deferral).survival
    years_paid = np.arange(len(yearly)) - deferral
    yearly = yearly * (1 + interest_rate(growth, "growth")) ** years_paid
    is_guaranteed = years_paid < whole(guarantee, "guarantee", most=int(years_paid[-1]))
    life, assured = (
        split_instalments(amounts, frequency, method, rates, arrears)
        for amounts in (yearly * ~is_guaranteed, yearly * is_guaranteed)
    )
    survival, guaranteed = life[0] + life[1], assured[0] + assured[1]
    if guarantee and not guaranteed[int(deferral)]:
        # Yearly in arrears: two amounts that cancel make the guarantee begin with the annuity.
        guaranteed[int(deferral)], survival[int(deferral)] = benefit, -benefit
    return Schedule(survival, guaranteed=guaranteed, settled=life[1] + assured[1])
