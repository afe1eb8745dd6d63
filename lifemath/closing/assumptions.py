"""Reads the assumptions on which the close values each policy, beside those of its tariff."""

import numpy as np

from lifemath.closing.basis import ClosingBasis
from lifemath.inputs.checks import Floats
from lifemath.model.bases import Experience, Reserving
from lifemath.model.lapse import Lapse
from lifemath.model.policy import Policy
from lifemath.model.products import SURVIVOR_ANNUITY, TERM
from lifemath.policies.column_checks import amounts, rates, shares
from lifemath.policies.life_tables import BatchTables
from lifemath.policies.policies import as_columns
from lifemath.policies.row_checks import RowChecks


def read_reserving(
    checks: RowChecks, policy: Policy, tables: BatchTables, basis: ClosingBasis
) -> Reserving:
    lapse = Lapse(
        shares(checks, "lapse"), basis.lapse.positions(checks, "lapse"), shares(checks, "lump_sum")
    )
    reserving = Reserving(
        tables.lives("reserving_table", policy),
        checks.is_filled("reserving_table").astype(np.int8),
        rates(checks, "reference_rate", basis.settings.reference_rate),
        lapse,
        checks.is_filled("reference_rate").astype(np.int8),
    )
    return as_columns(reserving, checks.count)


def read_experience(
    checks: RowChecks,
    policy: Policy,
    reserving: Reserving,
    tables: BatchTables,
    basis: ClosingBasis,
) -> Experience:
    """`expense` is not yet multiplied by `count`."""
    prudent, column = reserving.lapse, "best_estimate_lapse"
    is_own, product = checks.is_filled(column), policy.contract.product
    lapse = Lapse(
        np.where(is_own, shares(checks, column), prudent.rate),
        np.where(is_own, basis.lapse.positions(checks, column), prudent.pattern),
        shares(checks, "best_estimate_lump_sum", prudent.lump_sum),
        shares(
            checks, "surrender_share", 1.0 - ((product == TERM) | (product == SURVIVOR_ANNUITY))
        ),
    )
    has_costs = checks.is_filled("expense") | checks.is_filled("commission")
    if basis.curve is not None:
        checks.warn("tariff_costs", ~has_costs)
    experience = Experience(
        tables.lives("best_estimate_table", policy._replace(lives=reserving.lives)),
        shares(checks, "best_estimate_mortality", 1.0),
        lapse,
        has_costs.astype(np.int8),
        amounts(checks, "expense", 0.0),
        shares(checks, "commission"),
    )
    return as_columns(experience, checks.count)


def read_booked_reserves(checks: RowChecks) -> Floats:
    booked = checks.given("booked_reserve").astype(np.float64, copy=False)
    checks.refuse("booked_reserve", np.isinf(booked), "That is no finite number. Enter one.")
    return booked
