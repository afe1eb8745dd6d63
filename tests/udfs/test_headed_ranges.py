"""Ranges under titles, units and German words."""

import math

import pytest
from pytest import approx

import udfs
from udfs import LV_CONTRACT, LV_PORTFOLIO, LV_PV, LV_TARIFF_PREMIUMS, reading
from udfs.blocks.model_point_cells import cohorts, model_points
from udfs.blocks.named_tables import named_tables

PAY = [[0.0], [0.0], [100.0]]
POLICY = ["id", "product", "table", "entry_age", "term", "elapsed", "benefit", "rate", "premium"]


@pytest.mark.parametrize(
    "cells",
    [
        [["Alter", "qx"], ["Jahre", "‰"], [60, 10], [61, 20]],
        [["Sterbetafel in Promille", None], ["Alter", "Männer"], [60, 10], [61, 20]],
        [[None, "Erlebenswahrscheinlichkeit"], ["Alter", "Männer"], [60, 0.99], [61, 0.98]],
        [["Alter", "q in %"], [60, "1 %"], [61, 2]],
        [["Alter", 60, 61], ["q in ‰", 10, 20]],
    ],
)
def test_a_title_or_a_line_of_units(cells):
    table = reading.table(cells)
    assert (table.first_age, table.q.tolist()) == (60, [0.01, 0.02])


@pytest.mark.parametrize(
    "rates",
    [
        [["Zins in %"], [0.15], [0.15]],
        [["Zins"], ["%"], [0.15], [0.15]],
        [["Zins in %"], ["0,15 %"], ["0,15 %"]],
        [["year", "spot"], [0, 0], [1, 0.0015], [2, 0.0015]],
        [["t", "discount"], [0, 1], [1, 1 / 1.0015], [2, 1 / 1.0015**2]],
        [["Monate", "spot"], [3, 0.1], [12, 0.0015], [18, 0.1], [24, 0.0015]],
    ],
)
def test_curves(rates):
    assert LV_PV(PAY, rates) == approx(100 / 1.0015**2)


@pytest.mark.parametrize(
    ("cells", "reason"),
    [
        ((PAY, [["Zins in %"], [0.03], [0.03]]), "formatted as per cent"),
        ((PAY, [["3,o%"], [3], [3]]), "neither a number nor a known header"),
        ((PAY, [["forward"], ["n/a"], [0.03], [0.03]]), "holds the text 'n/a'"),
        ((PAY, [["age", "q"], [1, 0.01], [2, 0.01]]), "holds death probabilities"),
        (([["t", "amount"], [0.5, 1], [1, 1]], 0.03), "t counts whole years"),
        (([["t in Monaten", "amount"], [0, 1], [1, 1]], 0.03), "t counts whole years"),
        (
            (PAY, 0.03, [["age", "q", "trend"], [60, 0.1, 0.02], [61, 0.1, 0.02]], 60),
            "LV_GENERATION_TABLE",
        ),
    ],
)
def test_refusals(cells, reason):
    assert reason in LV_PV(*cells).reason


def test_amounts_in_thousands():
    assert LV_PV([["Jahr", "Rente in TEUR"], [0, 1.5], [1, 2]], 0.0) == 3500


def test_a_tariff_takes_the_words_of_the_policy_file():
    terms = (LV_CONTRACT("endowment", 9, 1000), 0.01, "DAV2008T_M", 45, 4, 1000)
    english = [["alpha", 0.025], ["gamma1", 0.002], ["gamma2", 0.001]]
    german = [
        ["Abschlusskosten in ‰", 25],
        ["gamma", 0.002],
        ["Verwaltungskosten beitragsfrei", 0.001],
    ]
    expected = LV_TARIFF_PREMIUMS(*terms, english, 12)
    assert LV_TARIFF_PREMIUMS(*terms, german, "monatlich") == expected
    assert expected != LV_TARIFF_PREMIUMS(*terms, english[:2], 12)
    assert "premium_term of 1" in LV_TARIFF_PREMIUMS(*terms, None, "einmalig").reason


def test_model_points_and_cohorts_in_units():
    header = ["Produkt", "Kohorte", "Laufzeit in Monaten", "Summe in TEUR", "Anzahl"]
    (point,) = model_points([header, ["term", "A", 24.0, 1.5, 3.0]])
    assert (point.term, point.benefit) == (2, 1500)
    found = cohorts([["name", "q in ‰", "g", "sigma in %", "b"], ["A", 5.0, 0.1, 2.0, 0.5]])["A"]
    assert (found.first_q, found.volatility) == (0.005, 0.02)


def test_a_book_takes_generation_tables_from_its_range():
    tables = [
        [
            "age",
            "OLD_M (in ‰)",
            "TREND_M",
            "trend base year 1999",
            "TWO",
            "F1(x) Basisjahr 1999",
            "F2(x)",
        ],
        *([age, 10, 0.01, 0.02, 0.01, 0.02, 0.0] for age in (65, 66)),
    ]
    rows = [
        [name, "pure_endowment", name, 65, 1, 0, 1, 0, 0, 1965]
        for name in ("OLD_M", "TREND_M", "TWO")
    ]
    header, *results = LV_PORTFOLIO([[*POLICY, "birth_year"], *rows], *_only_tables(tables))
    q = [1 - row[header.index("reserve")] for row in results]
    assert q == approx([0.01, 0.01 * math.exp(-0.02 * 31), 0.01 * math.exp(-0.02 * 8)])


def _only_tables(tables):
    return [tables if a.name == "tables" else None for a in udfs.LV_PORTFOLIO.arguments[1:]]


def test_tables_may_be_called_anything():
    found = named_tables([["x", "L", "P", "m", "Trend"], [99, *[0.3] * 4], [100, *[0.4] * 4]])
    assert {name: table.q.tolist() for name, table in found.items()} == {
        name: [0.3, 0.4] for name in ("L", "P", "m", "Trend")
    }


def test_a_trend_in_the_tables_needs_its_base_year():
    book = [POLICY, [1, "term", "A", 65, 1, 0, 1, 0, 0]]
    tables = [["age", "A", "trend"], [65, 0.01, 0.02], [66, 0.01, 0.02]]
    assert "trend base year 1999" in LV_PORTFOLIO(book, *_only_tables(tables)).reason


def test_the_figures_in_the_help_on_last_survivors():
    def joint(change=0.0, t=0):
        men, women = (udfs.LV_TABLE(f"DAV2004R_{sex}", change) for sex in "MF")
        return udfs.LV_JOINT_TABLE(men, 65 + t, women, 62 + t, "last_survivor")

    annuity = LV_CONTRACT("annuity", None, 12000)
    value = LV_PV(annuity, 0.02, joint(), 65)
    figures = [
        f"{LV_PV(annuity, 0.02, joint(-0.2), 65) - value:,.2f}",
        f"{LV_PV(annuity, 0.02, udfs.LV_TABLE(joint(), -0.2), 65) - value:,.2f}",
        f"{LV_PV(annuity, 0.02, joint(), 65, 20):,.0f}",
        f"{LV_PV(annuity, 0.02, joint(t=20), 85):,.0f}",
    ]
    assert figures == ["13,419.14", "9,874.83", "113,486", "126,885"]
    assert all(figure in udfs.LV_JOINT_TABLE.details for figure in figures)


def test_swap_means_are_read_in_the_unit_of_their_header():
    def rate(headers, *means):
        rows = [[2026.0, means[0], means[0]], [2027.0, means[1], means[1]]]
        return udfs.LV_REFERENCE_RATE(2027.0, [["Jahr", *headers], *rows])

    in_per_cent = ("Mittel in %", "Januar bis September in %")
    assert rate(in_per_cent, 2.9, 3.4) == rate(("12 months", "9 months"), 0.029, 0.034) > 0.0157
    assert "look like decimals" in rate(in_per_cent, 0.05, 0.08).reason
