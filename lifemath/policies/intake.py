"""From entries to policies: what each column means, its default and its checks.

A refused entry is replaced by a harmless one, so that the checks can go on.
"""

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.model.payments import PAYING, Contract, usual_premium_term
from lifemath.model.policy import Lives, Policy
from lifemath.model.products import (
    ANNUITY,
    BOOK_PRODUCTS,
    LIFELONG,
    LIFELONG_PRODUCTS,
    PRODUCTS,
    SURVIVOR_ANNUITY,
)
from lifemath.policies.benefits import with_benefits
from lifemath.policies.column_checks import (
    amounts,
    is_blank,
    meanings,
    rates,
    shares,
    whole_numbers,
    word_codes,
)
from lifemath.policies.life_tables import BatchTables
from lifemath.policies.policies import Integers, Labels, Policies, as_columns, compact, every
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.statuses import checked_statuses
from lifemath.policies.words import FOR_LIFE, SINGLE, choose_a_product

_SAME_DAY = 1e-9
"""Years. A date this near an anniversary is the anniversary, written with float noise."""
_CENT = 0.010001


def read_policies(checks: RowChecks, tables: BatchTables, for_close: bool = False) -> Policies:
    """The close needs a table from the entry age on, to spread the acquisition costs."""
    checks.refuse("id", checks.entries.lacks_id, "Every policy needs an id. Enter one.")
    product, entry_age = _products(checks), whole_numbers(checks, "entry_age")
    term, deferral = _terms(checks, product)
    t, fraction = _elapsed(checks, term)
    contract = Contract(product, term, 0.0, deferral=deferral)
    contract = contract._replace(status=checked_statuses(checks, contract, t))
    contract = _with_costs(checks, with_benefits(checks, _with_premiums(checks, contract), t))
    count = amounts(checks, "count", default=1.0)
    if (compact(count) != 1).any():
        names = ("benefit", "premium", *filter(checks.has, ("bonus", "death_benefit")))
        contract = contract._replace(**{name: getattr(contract, name) * count for name in names})
    lives = Lives(0, entry_age, 0, _second_ages(checks, product))
    policy = as_columns(Policy(contract, lives, rates(checks, "rate"), t, fraction), len(t))
    policy = policy._replace(lives=tables.lives("table", policy, for_close))
    groups = checks.labels.get("group") or Labels(every(len(t), 0), [""])
    return Policies(policy, tables.tables, count, groups)


def _products(checks: RowChecks) -> Integers:
    product = word_codes(checks, "product")
    offered = BOOK_PRODUCTS if checks.has_basis else PRODUCTS
    if product.min() >= 0 and product.max() < len(offered):
        return product
    remedy = "Its second life is read only with a basis. Give --basis, or in a sheet use LV_CLOSE."
    checks.refuse("product", product >= len(offered), remedy)
    remedy = choose_a_product(offered)
    if checks.header("product").casefold() == "tarif":
        remedy += " A tariff's code needs a basis with the sheet tariffs."
    checks.refuse("product", product < 0, remedy)
    return product * ((product >= 0) & (product < len(offered)))


def _terms(checks: RowChecks, product: Integers) -> tuple[Integers, Integers]:
    meanings(checks, "term")
    term = whole_numbers(checks, "term", default=LIFELONG)
    if (is_lifelong := is_blank(checks, "term")).any():
        may_be = np.array([name in LIFELONG_PRODUCTS for name in BOOK_PRODUCTS]).take(product)
        remedy = "Only whole_life and annuities may be lifelong. Enter the term or its end."
        checks.refuse("term", is_lifelong & ~may_be, remedy, ["product"])
    deferral, is_annuity = whole_numbers(checks, "deferral", 0), product == ANNUITY
    if compact(deferral).any():
        remedy = "Only an annuity is deferred. Leave it empty."
        checks.refuse("deferral", (deferral > 0) & ~is_annuity, remedy, ["product"])
        remedy = (
            "The term includes the deferral. Enter fewer years than the term, or leave the term "
            "empty if the annuity is for life."
        )
        checks.refuse("deferral", deferral >= term, remedy, ["term"])
        deferral = deferral * (is_annuity & (deferral < term))
    return term, deferral


def _elapsed(checks: RowChecks, term: Integers) -> tuple[Integers, Floats]:
    elapsed = amounts(checks, "elapsed")
    if (is_over := elapsed > term).any():
        remedy = "The contract has ended. Enter the years since its start, or remove the row."
        checks.refuse("elapsed", elapsed > term + _SAME_DAY, remedy, ["term"])
        elapsed = np.where(is_over, term, elapsed)
    t = elapsed.astype(np.int16)
    if (t == elapsed).all():
        return t, every(len(t), 0.0)
    t = (elapsed + _SAME_DAY).astype(np.int16)
    fraction = elapsed - t
    return t, fraction * (fraction > _SAME_DAY)


def _with_premiums(checks: RowChecks, contract: Contract) -> Contract:
    frequency = meanings(checks, "frequency", 1)
    premium_term = _premium_terms(checks, contract, frequency)
    if checks.has("frequency"):
        frequency = frequency.clip(1)
    premium = amounts(checks, "premium", default=np.nan)
    if checks.has("instalment"):
        total = amounts(checks, "instalment", default=np.nan) * frequency
        differs = (np.abs(total - premium) > _CENT * frequency) & (contract.status == PAYING)
        remedy = (
            "Times the frequency, it is not the premium. Enter it without fee or surcharge, or "
            "keep one of the two."
        )
        checks.refuse("instalment", differs, remedy, ["premium", "frequency"])
        premium = np.where(np.isnan(premium), total, premium)
    if checks.has("status"):
        premium = np.where(contract.status == PAYING, premium, 0.0)
    return contract._replace(
        premium=premium,
        premium_term=premium_term,
        frequency=frequency,
        annuity_frequency=meanings(checks, "annuity_frequency", frequency),
    )


def _premium_terms(checks: RowChecks, contract: Contract, frequency: Integers) -> Integers:
    term = contract.term
    usual = usual_premium_term(contract.product, term, contract.deferral)
    if "premium_term" in checks.labels:
        word = meanings(checks, "premium_term")
        usual = np.where(word == SINGLE, 1, np.where(word == FOR_LIFE, term, usual))
    if checks.has("status") and "premium_term" in checks.numbers:
        given = checks.numbers["premium_term"]  # systems write 0 where no premium is due
        is_void = (given == 0) & (contract.status != PAYING)
        checks.numbers["premium_term"] = np.where(is_void, np.nan, given)
    is_single = compact(frequency) == SINGLE
    premium_term = whole_numbers(
        checks, "premium_term", np.where(is_single, 1, usual) if is_single.any() else usual
    )
    if is_single.any():
        remedy = "The frequency says that there is a single premium. Enter 1, or correct that."
        checks.refuse("premium_term", is_single & (premium_term > 1), remedy)
    remedy = "Premiums end with the contract. Enter the term at most."
    checks.refuse("premium_term", premium_term > term, remedy, ["term"])
    return premium_term


def _with_costs(checks: RowChecks, contract: Contract) -> Contract:
    alpha, beta, gamma = (shares(checks, name) for name in ("alpha", "beta", "gamma"))
    gamma1, gamma2 = (shares(checks, name, gamma) for name in ("gamma1", "gamma2"))
    if compact(alpha).any():
        endless = is_blank(checks, "term") & is_blank(checks, "premium_term")
        endless = endless & (contract.premium_term == LIFELONG) & (contract.status == PAYING)
        remedy = "alpha is a share of the sum of all premiums. Enter their number, or their end."
        checks.refuse("premium_term", endless & (alpha > 0), remedy, ["term", "product"])
    return contract._replace(alpha=alpha, beta=beta, gamma1=gamma1, gamma2=gamma2)


def _second_ages(checks: RowChecks, product: Integers) -> Integers:
    if not checks.has_basis:
        return every(checks.count, np.int16(0))
    has_second = product == SURVIVOR_ANNUITY
    remedy = "A survivor_annuity needs its second life. Enter second_birth_date or second_age."
    checks.refuse("second_age", has_second & is_blank(checks, "second_age"), remedy, ["product"])
    remedy = (
        "Only a survivor_annuity has a second life. Leave it empty, or give it a row of its own."
    )
    checks.refuse("second_age", ~has_second & (checks.given("second_age") > 0), remedy, ["product"])
    return whole_numbers(checks, "second_age", 0) * has_second
