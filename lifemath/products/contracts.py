"""The standard products as payment schedules."""

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import finite, whole
from lifemath.inputs.text import fold
from lifemath.products.schedules import Schedule

LIFELONG = 130
"""The years that a schedule without a term runs; the life table ends it sooner."""

_SYNONYMS = {
    "endowment": "gemischte gemischteversicherung gemischtelebensversicherung "
    "gemischtekapitalversicherung kapital kapitalleben kapitalversicherung "
    "kapitallebensversicherung klv",
    "term": "terminsurance termlife risiko risikoleben risikoversicherung "
    "risikolebensversicherung rlv",
    "pure_endowment": "erlebensfall erlebensfallversicherung reineerlebensfallversicherung",
    "whole_life": "todesfall todesfallversicherung lebenslangetodesfallversicherung "
    "lebenslaenglichetodesfallversicherung sterbegeld sterbegeldversicherung",
    "annuity": "lifeannuity rente leibrente rentenversicherung altersrente",
    "term_fix": "termfixversicherung ausbildungsversicherung",
}
PRODUCTS = tuple(_SYNONYMS)
LIFELONG_PRODUCTS = ("whole_life", "annuity")
_PRODUCT_OF = {
    word: name for name, words in _SYNONYMS.items() for word in (fold(name), *words.split())
}


def product_name(product: str) -> str:
    """The name in `PRODUCTS` for an English or German one."""
    name = _PRODUCT_OF.get(fold(str(product)))
    if name is None:
        raise InputError(
            "product", f"{product!r} is unknown. Choose one of: {', '.join(PRODUCTS)}."
        )
    return name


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
    product = product_name(product)
    if term is None and product not in LIFELONG_PRODUCTS:
        raise InputError(
            "term",
            f"is empty, which means lifelong, but the product {product} ends on a date. "
            "Enter the years, or choose whole_life or annuity.",
        )
    years = LIFELONG if term is None else whole(term, "term", least=1)
    benefit = finite(benefit, "benefit")
    deferral = whole(deferral, "deferral", most=years - 1)
    if deferral and product != "annuity":
        raise InputError("deferral", f"applies to annuities, not to {product}. Leave it out.")
    if premium_term is None:
        premium_term = max(deferral, 1) if product == "annuity" else years

    survival, death, premiums, certain = np.zeros((4, years + 1))
    premiums[: whole(premium_term, "premium_term", 1, years)] = finite(premium, "premium")
    if product == "annuity":
        survival[deferral:years] = benefit
    if product in ("endowment", "pure_endowment"):
        survival[years] = benefit
    if product in ("endowment", "term", "whole_life"):
        death[:years] = benefit
    if product == "term_fix":
        certain[years] = benefit
    return Schedule(survival, death, premiums, certain)
