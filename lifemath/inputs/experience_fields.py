"""The columns of deaths and exposures."""

from lifemath.inputs.fields import Field

EXPERIENCE_FIELDS = (
    Field(
        "age", ("Alter", "x", "ages", "Altersjahr", "Lebensalter"), help="The age, in single years."
    ),
    Field(
        "year",
        (
            *("Jahr", "Kalenderjahr", "t", "years", "period", "calendar year"),
            *("Beobachtungsjahr", "Periode"),
        ),
        help="The calendar year.",
    ),
    Field(
        "deaths",
        (
            *("Tote", "Todesfälle", "Sterbefälle", "Gestorbene", "Verstorbene"),
            *("death", "d", "dx", "dxt", "death count"),
        ),
        fallbacks=("Anzahl Tote", "number of deaths"),
        unit="amount",
        help="Their number. A blank is missing.",
    ),
    Field(
        "exposure",
        (
            *("Exposition", "Personenjahre", "Risikojahre", "Verweildauer", "mittlerer Bestand"),
            *("Durchschnittsbestand", "Durchschnittsbevölkerung", "mittlere Bevölkerung"),
            *("exposures", "central exposure", "exposure to risk", "Ec", "Ext", "person years"),
        ),
        fallbacks=("Bestand", "Exponierte"),
        unit="amount",
        help="The central exposure: the years lived. A blank is missing.",
    ),
    Field(
        "weight",
        ("Gewicht", "weights", "w", "Gewichte", "Gewichtung"),
        required=False,
        default=1.0,
        help="The weight of the row in a fit.",
    ),
)
