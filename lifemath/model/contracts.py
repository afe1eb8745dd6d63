"""The standard products as payment schedules."""

import numpy as np

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import finite, interest_rate, whole
from lifemath.model import payments
from lifemath.model.instalments import split_instalments
from lifemath.model.payments import Contract
from lifemath.model.products import (
    ANNUITY,
    LIFELONG,
    LIFELONG_PRODUCTS,
    PRODUCTS,
    TERM_FIX,
    product_name,
)
from lifemath.model.schedules import Schedule


def contract(
    product: str,
    term: int | None,
    benefit: float,
    premium: float = 0.0,
    premium_term: int | None = None,
    deferral: int = 0,
) -> Schedule:
    """The schedule of a standard product. A term of None means lifelong.

    An annuity is paid in advance, from `deferral` to term - 1. Premiums are due in advance for
    `premium_term` years: by default the term, or an annuity's deferral and at least once.
    """
    terms = _checked(product, term, benefit, deferral)
    if premium_term is None:
        premium_term = payments.usual_premium_term(terms.product, terms.term, terms.deferral)
    terms = terms._replace(
        premium_term=whole(premium_term, "premium_term", 1, terms.term),
        premium=finite(premium, "premium"),
    )
    k = np.arange(terms.term + 1)
    due = payments.annuity(terms, k) + payments.maturity(terms, k)
    death, premiums = payments.death(terms, k), payments.premium(terms, k)
    if terms.product == TERM_FIX:
        return Schedule(None, death, premiums, certain=due)
    return Schedule(due, death, premiums)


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
    terms = _checked("annuity", term, benefit, deferral)
    first = terms.deferral
    terms = terms._replace(
        growth=interest_rate(growth, "growth"),
        quoted_year=first,
        guarantee=whole(guarantee, "guarantee", most=terms.term - first),
    )
    k = np.arange(terms.term + 1)
    certain = payments.guaranteed_annuity(terms, k)
    life, assured = (
        split_instalments(amounts, frequency, method, rates, arrears)
        for amounts in (payments.annuity(terms, k) - certain, certain)
    )
    survival, guaranteed = life[0] + life[1], assured[0] + assured[1]
    if guarantee and not guaranteed[first]:
        # Yearly in arrears: two amounts that cancel make the guarantee begin with the annuity.
        guaranteed[first], survival[first] = benefit, -benefit
    return Schedule(survival, guaranteed=guaranteed, settled=life[1] + assured[1])


def _checked(product: str, term: int | None, benefit: float, deferral: int) -> Contract:
    name = product_name(product)
    if term is None and name not in LIFELONG_PRODUCTS:
        raise InputError(
            "term",
            f"is empty, which means lifelong, but the product {name} ends on a date. "
            "Enter the years, or choose whole_life or annuity.",
        )
    years = LIFELONG if term is None else whole(term, "term", least=1)
    terms = Contract(
        PRODUCTS.index(name),
        years,
        finite(benefit, "benefit"),
        deferral=whole(deferral, "deferral", most=years - 1),
    )
    if terms.deferral and terms.product != ANNUITY:
        raise InputError("deferral", f"applies to annuities, not to {name}. Leave it out.")
    return terms
