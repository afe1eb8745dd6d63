"""Each policy's status, and whether its contract can be in it."""

import numpy as np

from lifemath.model.payments import DECEASED, IN_PAYMENT, PAYING, Contract
from lifemath.model.products import ANNUITY, SURVIVOR_ANNUITY, TERM_FIX
from lifemath.policies.column_checks import meanings
from lifemath.policies.policies import Integers
from lifemath.policies.row_checks import RowChecks

_GIVEN = ("product", "deferral", "elapsed", "term")


def checked_statuses(checks: RowChecks, contract: Contract, t: Integers) -> Integers:
    status = meanings(checks, "status", PAYING)
    if not checks.has("status"):
        return status
    product, is_paid, is_dead = contract.product, status == IN_PAYMENT, status == DECEASED
    has_started = (t >= contract.deferral) | (checks.given("days_to_annuity") <= 0)
    is_annuity = product == ANNUITY
    for where, remedy in (
        (
            is_dead & (not checks.has_basis),
            "It is read only with a basis. Give --basis, or in a sheet use LV_CLOSE.",
        ),
        (
            (is_paid | is_dead) & (product == SURVIVOR_ANNUITY),
            "A survivor's pension in payment is an annuity. Enter it as one, on that life.",
        ),
        (is_paid & ~is_annuity, "Only an annuity is in payment. Check the product."),
        (
            (is_paid | is_dead) & is_annuity & ~has_started,
            "The annuity has not started by the valuation date. Check its start or deferral.",
        ),
        (
            is_dead & is_annuity & ~(checks.given("guarantee") > 0),
            "After a death, only a guaranteed annuity goes on. Enter the guarantee, or leave the "
            "row out.",
        ),
        (
            is_dead & ~is_annuity & (product != TERM_FIX),
            "After a death, only guaranteed or term-fix payments are left. Leave the row out.",
        ),
    ):
        checks.refuse("status", where, remedy, _GIVEN)
    return np.where(checks.is_faulty("status"), PAYING, status).astype(np.int16)
