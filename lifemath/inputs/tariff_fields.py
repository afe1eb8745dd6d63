"""The words for a tariff's costs and instalments, in a policy file and in a formula alike."""

from lifemath.inputs.fields import Field, Unit

FREQUENCIES = {
    word: frequency
    for frequency, words in {
        1: "yearly annual annually jaehrlich",
        2: "halfyearly semiannual semiannually halbjaehrlich",
        4: "quarterly vierteljaehrlich quartalsweise",
        12: "monthly monatlich",
    }.items()
    for word in words.split()
}
"""Payments a year, by folded word."""


def _cost(
    name: str, synonyms: str, help: str, unit: Unit = "share", default: float | str = 0.0
) -> Field:
    return Field(name, synonyms.split(", "), required=False, unit=unit, default=default, help=help)


POLICY_COST_FIELDS = (
    _cost(
        "alpha",
        "Abschlusskosten, Zillmersatz, acquisition costs",
        "Acquisition, once, as a share of the sum of all gross premiums.",
    ),
    _cost(
        "beta",
        "Inkassokosten, beta1, collection costs",
        "Collection, as a share of each gross premium.",
    ),
    _cost(
        "gamma",
        "Verwaltungskosten, administration costs",
        "Administration, yearly, as a share of the benefit.",
    ),
    _cost(
        "gamma1",
        "Verwaltungskosten beitragspflichtig",
        "The same while premiums are due.",
        default="gamma",
    ),
    _cost(
        "gamma2",
        "Verwaltungskosten beitragsfrei",
        "The same after the last premium.",
        default="gamma",
    ),
)
COST_FIELDS = (
    *POLICY_COST_FIELDS,
    _cost(
        "gamma3",
        "Verwaltungskosten nach Beitragsfreistellung",
        "The same once the contract is made paid-up.",
        default="gamma2",
    ),
    _cost("policy_fee", "Policengebühr", "A yearly amount on top of the premium.", "amount"),
    _cost("surcharge", "Ratenzuschlag", "For paying in instalments, as a share of each."),
    _cost(
        "spread_years",
        "Verteilungsdauer",
        "The years over which surrender values spread alpha.",
        "years",
        5.0,
    ),
    _cost("surrender_charge", "Stornoabzug", "A share of the benefit less the gross reserve."),
    _cost("min_charge", "Mindestabzug", "The least surrender charge.", "amount"),
    _cost("max_charge", "Höchstabzug", "The greatest surrender charge.", "amount", "no limit"),
    _cost(
        "flexible_years", "flexible Phase", "The last years, in which there is no charge.", "years"
    ),
    _cost("flexible_age", "flexibles Alter", "The age from which those years count.", "years"),
)
