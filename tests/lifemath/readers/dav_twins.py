"""The layouts of the DAV's workbooks, with synthetic figures."""

import math

from tests.lifemath.readers.forms import workbook

AGES = range(122)
SEXES = ["Männer", "Frauen"]


def q(column, age):
    """Different in every column. The Bestand tables end in 0, all others in 1."""
    if age == 121:
        return float(column not in range(6, 10))
    return round(min(0.0001 * math.exp(0.08 * age), 0.6) * (1 + column / 100), 6)


def trend(column, age):
    return round((0.03 - column / 1000) * (1 - age / 250), 8) * (age < 121)


BASE_TABLES = [
    ["", *(["Selektionstafel"] * 2 + ["Aggregattafel"] * 2) * 3],
    ["", *["qx(1999)"] * 12],
    ["", *["2. Ordnung"] * 4, *["Bestand"] * 4, *["1. Ordnung"] * 4],
    ["Alter", *SEXES * 6],
    *([age, *(q(column, age) for column in range(2, 14))] for age in AGES),
]
TRENDS = [
    ["", *["F_1(x)", "F_1(y)", "F_2(x)", "F_2(y)"] * 2, "F(x)", "F(y)"],
    ["", *["Starttrend", "", "Zieltrend", ""] * 2, "Trend", ""],
    ["", *[" 2. Ordnung", ""] * 2, *["Bestand", ""] * 2, "1. Ordnung", ""],
    ["Alter", *SEXES * 5],
    *([age, *(trend(column, age) for column in range(2, 12))] for age in AGES),
]
_SMOKERS = ["Raucheranteil", "Raucher- übersterblichkeit", "Nichtraucher- faktor"]
_LOADED = ["Aggregat (Zuschlag 34%)", "Nichtraucher (Zuschlag 45%)", "Raucher (Zuschlag 45%)"]
DEATH_TABLES = [
    ["DAV 2008T R/NR Männer", *[""] * 9, "DAV 2008T R/NR Frauen"],
    [],
    [],
    ["Alter", *_SMOKERS, "Sterblichkeit 2. Ordnung", "", "", "Sterblichkeit 1. Ordnung", "", ""]
    * 2,
    ["", "", "", "", "Aggregat", " Nichtraucher", "Raucher", *_LOADED] * 2,
    *(
        [
            cell
            for first in (25, 35)
            for cell in (age, "20%", "150%", 0.9, *(q(first + j, age) for j in range(6)))
        ]
        for age in AGES
    ),
]


def annuity_workbook(path):
    factors = [["Faktoren für Selektionstafel"], ["", *SEXES], [1, 0.6, 0.7], [2, 0.9, 0.8]]
    return workbook(path, Basistafeln=BASE_TABLES, Trends=TRENDS, Selektion=factors)


def as_csv(rows):
    return "\n".join(";".join(str(cell) for cell in row) for row in rows)
