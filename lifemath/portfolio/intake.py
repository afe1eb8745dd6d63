"""From entries to policies: what each column means, its default and its checks.

A refused entry is replaced by a harmless one, so that the checks can go on.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, RATE_LIMIT, Floats
from lifemath.mortality.tables import MAX_AGE
from lifemath.portfolio import kernel
from lifemath.portfolio.column_checks import amounts, instalments, is_blank, shares, whole_numbers
from lifemath.portfolio.entries import Entries
from lifemath.portfolio.faults import Faults, Review
from lifemath.portfolio.life_tables import NamedTables, Tables, check_ages, life_tables
from lifemath.portfolio.policies import Integers, Labels, Policies, compact, distinct, every
from lifemath.portfolio.streams import outgo, outlook, unit_income
from lifemath.portfolio.weights import plain
from lifemath.products.contracts import LIFELONG, LIFELONG_PRODUCTS, PRODUCTS, product_name
from lifemath.products.costs import SHARE_LIMITS

_ANNUITY = PRODUCTS.index("annuity")
_SAME_DAY = 1e-9
"""Years. A date this near an anniversary is the anniversary, written with float noise."""
_RATE_STEPS = 100_000


def checked(batches: Iterable[Entries], tables: Tables, source: str) -> Iterator[Policies]:
    """The policies of each batch. After a fault the rest is only checked, then all is refused."""
    faults, named, rows = Faults(), NamedTables(tables or {}), 0
    for entries in batches:
        review = Review(entries, faults)
        if not len(entries.row):
            continue
        rows += len(entries.row)
        policies = _priced(review, _policies(review, named))
        if not faults:
            yield policies
    if faults:
        raise faults.error(source)
    if not rows:
        raise InputError(source, "has headers but no policies. Add a row for each policy.")


def _policies(review: Review, named: NamedTables) -> Policies:
    review.refuse("id", review.entries.lacks_id, "Every policy needs an id. Enter one.")
    product, entry_age = _products(review), whole_numbers(review, "entry_age", 0, MAX_AGE)
    term, deferral, premium_term = _terms(review, product)
    t, fraction = _elapsed(review, term)
    count = amounts(review, "count", default=1.0)
    benefit, premium = amounts(review, "benefit"), amounts(review, "premium", default=np.nan)
    if (compact(count) != 1).any():
        benefit, premium = benefit * count, premium * count
    tables, rates = life_tables(review, named, entry_age), _rates(review)
    groups = review.entries.labels.get("group") or Labels(every(len(t), 0), [""])
    alpha, beta, gamma1, gamma2 = _costs(review, product)
    premium_frequency, benefit_frequency = _frequencies(review, product, premium_term)
    policies = Policies(
        tables=tables.names,
        table=tables.codes,
        rates=rates.names,
        rate=rates.codes,
        groups=groups.names,
        group=groups.codes,
        product=product,
        entry_age=entry_age,
        term=term,
        premium_term=premium_term,
        deferral=deferral,
        t=t,
        fraction=fraction,
        benefit=benefit,
        premium=premium,
        count=count,
        alpha=alpha,
        beta=beta,
        gamma1=gamma1,
        gamma2=gamma2,
        premium_frequency=premium_frequency,
        benefit_frequency=benefit_frequency,
    )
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
    deferral, is_annuity = whole_numbers(review, "deferral", 0, MAX_YEARS, 0), product == _ANNUITY
    if compact(deferral).any():
        remedy = "Only an annuity is deferred. Leave it empty."
        review.refuse("deferral", (deferral > 0) & ~is_annuity, remedy, ["product"])
        remedy = "The term includes the deferral. Enter fewer years than the term."
        review.refuse("deferral", deferral >= term, remedy, ["term"])
        deferral = deferral * (is_annuity & (deferral < term))
    usual = term + is_annuity * (np.maximum(deferral, 1) - term)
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


def _rates(review: Review) -> Labels:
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
    # Technical rates are few and far apart, so rounding tells them apart without a sort.
    steps, codes = distinct(((rate + RATE_LIMIT) * _RATE_STEPS).astype(np.intp))
    rates = np.empty(len(steps))
    rates[codes] = rate
    if (rates.take(codes) != rate).any():
        rates, codes = np.unique(rate, return_inverse=True)
    return Labels(codes, rates.tolist())


def _costs(review: Review, product: Integers) -> tuple[Floats, Floats, Floats, Floats]:
    alpha, beta = (shares(review, name, SHARE_LIMITS[name]) for name in ("alpha", "beta"))
    gamma = shares(review, "gamma", SHARE_LIMITS["gamma1"])
    gamma1, gamma2 = (
        shares(review, name, SHARE_LIMITS[name], gamma) for name in ("gamma1", "gamma2")
    )
    if compact(alpha).any():
        endless = (
            is_blank(review, "term") & is_blank(review, "premium_term") & (product != _ANNUITY)
        )
        remedy = "alpha is a share of the sum of all premiums. Enter their number."
        review.refuse("premium_term", endless & (alpha > 0), remedy, ["term", "product"])
    return alpha, beta, gamma1, gamma2


def _frequencies(
    review: Review, product: Integers, premium_term: Integers
) -> tuple[Integers, Integers]:
    """Of premiums and of benefits. An annuity's single premium is paid at once."""
    frequency = instalments(review, "frequency", every(len(product), np.int16(1)))
    of_annuity = instalments(review, "annuity_frequency", frequency)
    if (compact(frequency) == 1).all() and (compact(of_annuity) == 1).all():
        return frequency, of_annuity
    is_annuity = product == _ANNUITY
    at_once = is_annuity & (premium_term == 1)
    return np.where(at_once, 1, frequency), np.where(is_annuity, of_annuity, 1)


def _priced(review: Review, policies: Policies) -> Policies:
    """A missing premium is the one that makes the reserve zero at the start."""
    rows = np.flatnonzero(np.isnan(policies.premium))
    if not rows.size:
        return policies
    new = policies if len(rows) == len(policies) else policies.take(rows)
    spent, earned = (
        kernel.values(outlook(new, np.zeros_like(new.t), streams), plain).figures[0]
        for streams in (outgo(new), unit_income(new))
    )
    premium, is_used_up = policies.premium.copy(), np.zeros(len(policies), dtype=bool)
    premium[rows], is_used_up[rows] = spent / -np.where(earned < 0, earned, -1.0), earned >= 0
    remedy = "alpha and beta use up every premium. Lower them or the premium_term."
    review.refuse("alpha", is_used_up, remedy, ["table", "entry_age", "term", "premium_term"])
    return replace(policies, premium=premium)
