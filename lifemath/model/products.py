"""The products, and their names in English and German."""

from lifemath.errors import InputError
from lifemath.inputs.text import fold

_SYNONYMS = {
    "endowment": "gemischte gemischteversicherung gemischtelebensversicherung "
    "gemischtekapitalversicherung kapital kapitalleben kapitalversicherung "
    "kapitallebensversicherung klv",
    "term": "terminsurance termlife risiko risikoleben risikoversicherung "
    "risikolebensversicherung rlv",
    "pure_endowment": "erlebensfall erlebensfallversicherung reineerlebensfallversicherung",
    "whole_life": "todesfall todesfallversicherung lebenslangetodesfallversicherung "
    "lebenslaenglichetodesfallversicherung sterbegeld sterbegeldversicherung",
    "annuity": "lifeannuity rente leibrente rentenversicherung altersrente sofortrente "
    "aufgeschobenerente aufgeschobeneleibrente sofortbeginnenderente immediateannuity "
    "deferredannuity",
    "term_fix": "termfixversicherung ausbildungsversicherung",
    "survivor_annuity": "survivorsannuity survivorpension survivorspension reversionaryannuity "
    "hinterbliebenenrente hinterbliebenenrentenversicherung ueberlebensrente witwenrente "
    "witwerrente hrz",
}
BOOK_PRODUCTS = tuple(_SYNONYMS)
"""A `Contract` holds its product as the position here."""
ENDOWMENT, TERM, PURE_ENDOWMENT, WHOLE_LIFE, ANNUITY, TERM_FIX, SURVIVOR_ANNUITY = range(7)
PRODUCTS = BOOK_PRODUCTS[:SURVIVOR_ANNUITY]
"""Those on one life, which a schedule can describe."""
LIFELONG_PRODUCTS = ("whole_life", "annuity", "survivor_annuity")
LIFELONG = 130
"""The years that a contract without a term runs; the life table ends it sooner."""

_PRODUCT_OF = {
    word: name for name, words in _SYNONYMS.items() for word in (fold(name), *words.split())
}


def product_name(product: str, among: tuple[str, ...] = PRODUCTS) -> str:
    """The name in `among` for an English or German one."""
    name = _PRODUCT_OF.get(fold(str(product)))
    if name is None or name not in among:
        cause = "is unknown" if name is None else "has two lives, so only a policy table takes it"
        raise InputError("product", f"{product!r} {cause}. Choose one of: {', '.join(among)}.")
    return name
