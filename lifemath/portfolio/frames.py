"""Portfolios in memory: a DataFrame of policies in, a DataFrame of results out."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import Curve, CurveLike, as_curve
from lifemath.errors import naming
from lifemath.inputs.checks import one_of
from lifemath.policies.frames import PolicyFrame
from lifemath.policies.named_tables import Tables
from lifemath.policies.policies import Policies
from lifemath.portfolio.batches import checked
from lifemath.portfolio.exposure import Exposure
from lifemath.portfolio.statutory import Generations, RunOff
from lifemath.portfolio.stresses import SolvencyStresses, Stresses
from lifemath.portfolio.totals import Totals
from lifemath.portfolio.valuation import (
    MORTALITY_CHANGE,
    RATE_SHIFT,
    RISK_ROWS,
    Assumptions,
    valued,
)

if TYPE_CHECKING:
    from pandas import DataFrame

PolicyTable: TypeAlias = Any
"""A pandas or polars DataFrame, or a dict of columns, with the columns of a policy file."""


def value_portfolio(
    policies: PolicyTable,
    spot_rates: CurveLike | None = None,
    rate_shift: float = RATE_SHIFT,
    mortality_change: float = MORTALITY_CHANGE,
    reference_rate: float | None = None,
    *,
    by: str | None = None,
    tables: Tables = None,
    floor: bool = False,
) -> "DataFrame":
    """Premium, reserve, durations, convexities, exact revaluation and ZZR of each policy.

    `spot_rates` are today's market rates; without them each policy is valued at its technical
    rate. `by` gives totals instead: by "product", "rate", "group", or the "total" alone. `floor`
    counts a policy's negative ZZR as zero. Faulty rows are refused together, as a `PolicyError`.
    """
    curve = _curve(spot_rates, "spot_rates")
    assumptions = Assumptions(curve, rate_shift, mortality_change, reference_rate, floor)
    if by is not None:
        totals = Totals(by, assumptions)
        for batch in _batches(policies, tables):
            totals.add(batch, valued(batch, assumptions))
        return _frame(totals.columns())
    frame, done = PolicyFrame(policies), 0
    results = np.empty((len(assumptions.columns), len(frame.id)))
    for batch in checked(frame, tables, "policies"):
        # Fresh memory is slow, so the derivatives are worked out where their ratios will stand.
        out, done = results[:, done : done + len(batch)], done + len(batch)
        valued(batch, assumptions, out[RISK_ROWS]).results(assumptions, out)
    return _frame({"id": frame.id, **dict(zip(assumptions.columns, results, strict=True))})


def portfolio_exposures(
    policies: PolicyTable,
    spot_rates: CurveLike | None = None,
    rate_shift: float = RATE_SHIFT,
    mortality_change: float = MORTALITY_CHANGE,
    *,
    by: str = "year",
    tables: Tables = None,
) -> "DataFrame":
    """The first-order change of the book's reserve in money, by coming "year" or attained "age"."""
    by = one_of(by, ("year", "age"), "by")
    exposure = Exposure(Assumptions(_curve(spot_rates, "spot_rates"), rate_shift, mortality_change))
    for batch in _batches(policies, tables):
        exposure.add(batch)
    return _frame(exposure.columns(by))


def zzr_by_generation(
    policies: PolicyTable,
    reference_rate: float,
    base_rate: float | None = None,
    *,
    tables: Tables = None,
    floor: bool = False,
) -> "DataFrame":
    """By technical rate: reserve, modified duration, and the ZZR as estimated and exact.

    With the `base_rate` (Bezugszins), also the Sicherungsbedarf beyond reserve and ZZR.
    """
    generations = Generations(reference_rate, base_rate, floor)
    for batch in _batches(policies, tables):
        generations.add(batch)
    return _frame(generations.columns())


def zzr_run_off(
    policies: PolicyTable, reference_rates: ArrayLike, *, tables: Tables = None, floor: bool = False
) -> "DataFrame":
    """The expected ZZR for a path of reference rates: today's first, then one for each year."""
    run_off = RunOff(reference_rates, floor)
    for batch in _batches(policies, tables):
        run_off.add(batch)
    return _frame(run_off.columns())


def solvency_stresses(
    policies: PolicyTable,
    spot_rates: CurveLike,
    basic_rates: CurveLike | None = None,
    *,
    tables: Tables = None,
) -> SolvencyStresses:
    """The best estimate and its Solvency II stresses, under the rules in force in 2026.

    Where `spot_rates` include a volatility adjustment, `basic_rates` are those without it.
    """
    with naming("spot_rates"):
        curve = as_curve(spot_rates, "spot")
    stresses = Stresses(curve, _curve(basic_rates, "basic_rates"))
    for batch in _batches(policies, tables):
        stresses.add(batch)
    return stresses.result()


def _batches(policies: PolicyTable, tables: Tables) -> Iterator[Policies]:
    return checked(PolicyFrame(policies), tables, "policies")


def _curve(spot_rates: CurveLike | None, argument: str) -> Curve | None:
    with naming(argument):
        return None if spot_rates is None else as_curve(spot_rates, "spot")


def _frame(columns: dict[str, Any]) -> "DataFrame":
    import pandas as pd

    return pd.DataFrame(columns, copy=False)
