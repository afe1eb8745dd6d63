"""From entries to policies: what each column means, its default and its checks.

A refused entry is replaced by a harmless one, so that the checks can go on.
"""

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, RATE_LIMIT, Floats
from lifemath.model.costs import SHARE_LIMITS
from lifemath.model.payments import Contract, usual_premium_term
from lifemath.model.policy import Lives, Policy
from lifemath.model.products import ANNUITY, LIFELONG, LIFELONG_PRODUCTS, PRODUCTS, product_name
from lifemath.mortality.tables import MAX_AGE
from lifemath.policies.column_checks import amounts, instalments, is_blank, shares, whole_numbers
from lifemath.policies.faults import Review
from lifemath.policies.life_tables import NamedTables, check_ages, life_tables
from lifemath.policies.policies import Integers, Labels, Policies, as_columns, compact, every

_SAME_DAY = 1e-9
"""Years. A date this near an anniversary is the anniversary, written with float noise."""


def read_policies(review: Review, named: NamedTables) -> Policies:
    review.refuse("id", review.entries.lacks_id, "Every policy needs an id. Enter one.")
    product, entry_age = _products(review), whole_numbers(review, "entry_age", 0, MAX_AGE)
    term, deferral, premium_term = _terms(review, product)
    t, fraction = _elapsed(review, term)
    count = amounts(review, "count", default=1.0)
    benefit, premium = amounts(review, "benefit"), amounts(review, "premium", default=np.nan)
    if (compact(count) != 1).any():
        benefit, premium = benefit * count, premium * count
    tables, rate = life_tables(review, named, entry_age), _rates(review)
    groups = review.entries.labels.get("group") or Labels(every(len(t), 0), [""])
    alpha, beta, gamma1, gamma2 = _costs(review, product)
    frequency = instalments(review, "frequency", every(len(t), np.int16(1)))
    contract = Contract(
        product,
        term,
        benefit,
        premium_term,
        premium,
        deferral,
        alpha=alpha,
        beta=beta,
        gamma1=gamma1,
        gamma2=gamma2,
        frequency=frequency,
        annuity_frequency=instalments(review, "annuity_frequency", frequency),
    )
    columns = Policy(contract, Lives(tables.codes, entry_age), rate, t, fraction)
    policies = Policies(as_columns(columns, len(t)), list(tables.names), count, groups)
    check_ages(review, policies)
    return policies


def _products(review: Review) -> Integers:
    codes, names = review.entries.labels["product"]
    product = np.array([_position(name) for name in names], dtype=np.int8).take(codes)
    review.refuse("product", product < 0, f"Choose one of: {', '.join(PRODUCTS)}.")
    return np.maximum(product, 0)


def _position(product: str) -> int:
    try:
        return PRODUCTS.index(product_name(product))
    except InputError:
        return -1


def _terms(review: Review, product: Integers) -> tuple[Integers, Integers, Integers]:
    term = whole_numbers(review, "term", 1, MAX_YEARS, default=LIFELONG)
    if (is_lifelong := is_blank(review, "term")).any():
        may_be = np.array([name in LIFELONG_PRODUCTS for name in PRODUCTS]).take(product)
        remedy = "Only whole_life and annuity may be lifelong. Enter the years."
        review.refuse("term", is_lifelong & ~may_be, remedy, ["product"])
    deferral, is_annuity = whole_numbers(review, "deferral", 0, MAX_YEARS, 0), product == ANNUITY
    if compact(deferral).any():
        remedy = "Only an annuity is deferred. Leave it empty."
        review.refuse("deferral", (deferral > 0) & ~is_annuity, remedy, ["product"])
        remedy = "The term includes the deferral. Enter fewer years than the term."
        review.refuse("deferral", deferral >= term, remedy, ["term"])
        deferral = deferral * (is_annuity & (deferral < term))
    usual = usual_premium_term(product, term, deferral)
    premium_term = whole_numbers(
        review, "premium_term", 1, MAX_YEARS, usual, " A single premium is 1."
    )
    remedy = "Premiums end with the contract. Enter the term at most."
    review.refuse("premium_term", premium_term > term, remedy, ["term"])
    return term, deferral, premium_term


def _elapsed(review: Review, term: Integers) -> tuple[Integers, Floats]:
    elapsed = amounts(review, "elapsed")
    if (is_over := elapsed > term).any():
        remedy = "The contract has ended. Enter the years since its start, or remove the row."
        review.refuse("elapsed", elapsed > term + _SAME_DAY, remedy, ["term"])
        elapsed = np.where(is_over, term, elapsed)
    t = elapsed.astype(np.int16)
    if (t == elapsed).all():
        return t, every(len(t), 0.0)
    t = (elapsed + _SAME_DAY).astype(np.int16)
    fraction = elapsed - t
    return t, fraction * (fraction > _SAME_DAY)


def _rates(review: Review) -> Floats:
    rate = review.entries.numbers["rate"]
    if not -RATE_LIMIT < rate.min() <= rate.max() < RATE_LIMIT:
        is_plausible = np.abs(rate) < RATE_LIMIT
        review.refuse("rate", np.isnan(rate), "Enter the technical rate.")
        remedy = (
            f"A rate of {RATE_LIMIT:.0%} or more is in per cent by mistake. "
            "For 3.25 per cent enter 0.0325 or 3.25%; for 0.25 per cent, 0.0025 or 0.25%."
        )
        review.refuse("rate", ~is_plausible, remedy)
        rate = np.where(is_plausible, rate, 0.0)
    return rate.astype(np.float64, copy=False)


def _costs(review: Review, product: Integers) -> tuple[Floats, Floats, Floats, Floats]:
    alpha, beta = (shares(review, name, SHARE_LIMITS[name]) for name in ("alpha", "beta"))
    gamma = shares(review, "gamma", SHARE_LIMITS["gamma1"])
    gamma1, gamma2 = (
        shares(review, name, SHARE_LIMITS[name], gamma) for name in ("gamma1", "gamma2")
    )
    if compact(alpha).any():
        endless = is_blank(review, "term") & is_blank(review, "premium_term") & (product != ANNUITY)
        remedy = "alpha is a share of the sum of all premiums. Enter their number."
        review.refuse("premium_term", endless & (alpha > 0), remedy, ["term", "product"])
    return alpha, beta, gamma1, gamma2
