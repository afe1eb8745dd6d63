"""What each policy pays: its benefit, bonus and death benefit, and an annuity's options."""

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.model.payments import PAID_UP, PAYING, Contract
from lifemath.model.products import (
    ANNUITY,
    ENDOWMENT,
    PURE_ENDOWMENT,
    SURVIVOR_ANNUITY,
    TERM,
    TERM_FIX,
    WHOLE_LIFE,
)
from lifemath.policies.column_checks import amounts, meanings, rates, whole_numbers
from lifemath.policies.policies import Integers
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.words import PREMIUMS


def with_benefits(checks: RowChecks, contract: Contract, t: Integers) -> Contract:
    contract = contract._replace(benefit=_benefits(checks, contract.product))
    if checks.has("bonus"):
        contract = contract._replace(bonus=amounts(checks, "bonus", 0.0))
    if checks.has("death_benefit"):
        contract = _with_death_benefits(checks, contract, t)
    if checks.has("guarantee"):
        contract = contract._replace(guarantee=_guarantees(checks, contract))
    if checks.has("growth"):
        growth, is_annuity = rates(checks, "growth", 0.0), contract.product == ANNUITY
        remedy = "Only an annuity grows; future increases are new business. Leave it empty."
        checks.refuse("growth", (growth != 0) & ~is_annuity, remedy, ["product"])
        quoted_year = np.maximum(contract.deferral, t)
        contract = contract._replace(growth=growth * is_annuity, quoted_year=quoted_year)
    return contract


def _benefits(checks: RowChecks, product: Integers) -> Floats:
    if checks.has("annuity"):
        annuity, benefit = amounts(checks, "annuity", np.nan), checks.given("benefit")
        is_other = (product != ANNUITY) & (product != SURVIVOR_ANNUITY)
        remedy = (
            "This product pays no annuity. Leave it empty: riders such as disability are not "
            "valued in books yet."
        )
        checks.refuse("annuity", (annuity > 0) & is_other, remedy, ["product"])
        remedy = f"The row has another amount in {checks.header('benefit')}. Keep one of the two."
        checks.refuse("annuity", (annuity > 0) & (benefit > 0) & (annuity != benefit), remedy)
        stands_in = (np.isnan(benefit) | (benefit == 0)) & ~np.isnan(annuity)
        checks.fill("benefit", stands_in & ((annuity > 0) | ~is_other), annuity, "annuity")
    return amounts(checks, "benefit")


def _with_death_benefits(checks: RowChecks, contract: Contract, t: Integers) -> Contract:
    product, amount = contract.product, amounts(checks, "death_benefit", 0.0)
    refunds = meanings(checks, "death_benefit") == PREMIUMS
    has_one = (product == ANNUITY) | (product == PURE_ENDOWMENT)
    is_the_benefit = np.isin(product, (ENDOWMENT, TERM, WHOLE_LIFE, TERM_FIX)) & (
        (amount == contract.benefit) | (np.abs(amount - contract.benefit - contract.bonus) < 0.01)
    )
    remedy = (
        "Only an annuity or a pure endowment has a death benefit of its own. Leave it empty, and "
        "give any extra cover a row of the product term."
    )
    is_misplaced = (refunds | ((amount > 0) & ~is_the_benefit)) & ~has_one
    checks.refuse("death_benefit", is_misplaced, remedy, ["product", "benefit", "bonus"])
    is_covered = t < np.where(product == ANNUITY, contract.deferral, contract.term)
    remedy = "A paid-up row does not tell what premiums were paid. Enter their sum as an amount."
    is_unknown = refunds & is_covered & (contract.status == PAID_UP)
    checks.refuse("death_benefit", is_unknown, remedy, ["product", "elapsed", "deferral"])
    return contract._replace(
        death_benefit=amount * has_one,
        refunds_premiums=(refunds & has_one & (contract.status == PAYING)).astype(np.int8),
    )


def _guarantees(checks: RowChecks, contract: Contract) -> Integers:
    meanings(checks, "guarantee")
    guarantee, is_annuity = whole_numbers(checks, "guarantee", 0), contract.product == ANNUITY
    remedy = "Only an annuity has a guaranteed period. Leave it empty."
    checks.refuse("guarantee", (guarantee > 0) & ~is_annuity, remedy, ["product"])
    is_too_long = guarantee > contract.term - contract.deferral
    remedy = "The annuity ends sooner. Enter its years at most."
    checks.refuse("guarantee", is_too_long, remedy, ["product", "term", "deferral"])
    return guarantee * (is_annuity & ~is_too_long)
