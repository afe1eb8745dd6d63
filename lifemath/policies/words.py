"""The words that the policy table's columns take, in English and German."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from lifemath.errors import InputError
from lifemath.inputs.checks import whole
from lifemath.inputs.statements import sex_in
from lifemath.inputs.tariff_fields import FREQUENCIES
from lifemath.inputs.text import fold, parse_number
from lifemath.model.payments import DECEASED, IN_PAYMENT, PAID_UP, PAYING
from lifemath.model.products import BOOK_PRODUCTS, product_name

UNKNOWN, BLANK = -1, -2
MALE, FEMALE = 1, 2
AGE_RULES = ("calendar", "nearest", "last")
CALENDAR, NEAREST, LAST = range(3)
SINGLE, FOR_LIFE, PREMIUMS, NOTHING = range(-6, -2)
"""What words mean in a column of numbers."""


class Vocabulary(NamedTuple):
    meanings: Mapping[str, int]
    """By folded word."""
    remedy: str


def choose_a_product(offered: Sequence[str]) -> str:
    return (
        f"Choose one of: {', '.join(offered)}. Other covers, such as disability riders, are not "
        "valued in books yet."
    )


def _words(meanings: Mapping[int, str], remedy: str) -> Vocabulary:
    return Vocabulary({w: code for code, words in meanings.items() for w in words.split()}, remedy)


_SINGLE = "single singlepremium once einmalig einmal einmalbeitrag einmalpraemie einmalzahlung eb"
_FOR_LIFE = "lifelong life forlife lifetime wholelife lebenslang lebenslaenglich unbegrenzt"
_NOTHING = "none no keine kein ohne nein"
_AGE_RULES = {
    CALENDAR: "calendar calendaryear kalender kalenderjahr kalenderjahre kalenderjahrmethode "
    "kalenderjahresmethode kalenderjahrdifferenz",
    NEAREST: "nearest nearestbirthday agenearest agenearestbirthday anb halbjahr halbjahresmethode "
    "halbjahresregel naechstliegend naechstliegendergeburtstag naechstgelegenergeburtstag",
    LAST: "last lastbirthday agelast agelastbirthday alb letzter letztergeburtstag vollendet "
    "vollendetesalter vollendeteslebensjahr buergerlich buergerlichesalter",
}
_STATUSES = {
    PAYING: "paying premiumpaying beitragspflichtig praemienpflichtig beitragszahlend bpfl "
    "beitragspfl",
    PAID_UP: "paidup reducedpaidup beitragsfrei praemienfrei beitragsfreigestellt "
    "praemienfreigestellt bfr",
    IN_PAYMENT: "inpayment annuityinpayment rentenbezug imrentenbezug inrentenbezug laufenderente "
    "rentenphase rentner renteinzahlung",
    DECEASED: "deceased dead verstorben gestorben tot",
}
_SEX = _words({MALE: "maennl", FEMALE: "weibl"}, "The table goes by sex. Enter M, or F or W.")
VOCABULARIES = {
    "product": Vocabulary({}, choose_a_product(BOOK_PRODUCTS)),
    "sex": _SEX,
    "second_sex": _SEX,
    "status": _words(
        _STATUSES,
        "Choose one of: paying (beitragspflichtig), paid_up (beitragsfrei), in_payment "
        "(Rentenbezug), deceased (verstorben). Leave out contracts that have ended.",
    ),
    "age_rule": _words(_AGE_RULES, f"Choose one of: {', '.join(AGE_RULES)}."),
    "frequency": Vocabulary(
        FREQUENCIES | dict.fromkeys(_SINGLE.split(), SINGLE),
        "Enter the payments a year, such as 1 or 12, or monthly; for a single premium, single.",
    ),
    "annuity_frequency": Vocabulary(
        FREQUENCIES, "Enter the payments a year, such as 1 or 12, or monthly."
    ),
    "term": _words(
        {FOR_LIFE: _FOR_LIFE},
        "That is no number. Enter the years, or leave it empty for a lifelong contract.",
    ),
    "premium_term": _words(
        {FOR_LIFE: _FOR_LIFE, SINGLE: _SINGLE},
        "That is no number. Enter the years, 1 for a single premium, or lifelong.",
    ),
    "guarantee": _words({NOTHING: _NOTHING}, "That is no number. Enter the years."),
    "death_benefit": _words(
        {
            PREMIUMS: "premiums premium returnofpremiums returnofpremium refundofpremiums rop "
            "beitraege beitragsrueckgewaehr praemienrueckgewaehr rueckgewaehr brg",
            NOTHING: _NOTHING,
        },
        "Enter an amount, or premiums (Beitragsrückgewähr).",
    ),
}


def meaning(column: str, text: str) -> int:
    """A word's code, or `BLANK` or `UNKNOWN`."""
    if not text:
        return BLANK
    if (code := VOCABULARIES[column].meanings.get(fold(text))) is not None:
        return code
    try:
        if column == "product":
            return BOOK_PRODUCTS.index(product_name(text, BOOK_PRODUCTS))
        if column in ("frequency", "annuity_frequency"):
            return whole(parse_number(text), "", 1, 365)
    except InputError:
        return UNKNOWN
    sex = sex_in(text) if column in ("sex", "second_sex") else None
    return {"male": MALE, "female": FEMALE}.get(sex or "", UNKNOWN)
