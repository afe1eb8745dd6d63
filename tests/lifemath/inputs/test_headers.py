import numpy as np
import pytest

from lifemath import InputError
from lifemath.inputs.fields import Field, field_names, in_words, match_headers
from lifemath.inputs.statements import CONTINUOUS, stated

FIELDS = [
    Field("product", ["Produkt"], numeric=False, fallbacks=["Tarif", "Sparte"]),
    Field("term", ["Laufzeit"], required=False, unit="years"),
    Field("benefit", ["Summe"], required=False, unit="amount"),
    Field("gamma", required=False, unit="share"),
]


@pytest.mark.parametrize(
    ("quantity", "headers"),
    [
        ("q", "q; qx in ‰; 1000qx; q_m; 1-px; Sterbe-\nwahr-\nschein-lichkeit; qx ohne Trend"),
        ("p", "p; px; p(x); 1-qx; 1 − q(x); Erlebenswahrscheinlichkeit; survival probability"),
        ("survivors", "l; lx; Über-lebende; Absterbeordnung; number of lives; S(x)"),
        ("central rate", "mx; m(x); central_rate; central death rate; zentrale Sterberate"),
        ("death rate", "Sterberate; death rates"),
        ("force", "mu; μx; force of mortality; hazard rate; Sterbeintensität"),
        ("trend", "trend; F(x); F_1(y); Starttrend; mortality improvement; Sterblichkeitstrend"),
        ("target trend", "F2(x); F_2(y); Zieltrend; target_trend; long-term trend"),
        ("discount", "discount; Diskontfaktor; Abzinsungsfaktor; DF; v; zero bond price"),
        ("rate", "discount rate; Diskontzins; i; Rechnungszins"),
        ("", "DAV 2008 T; Männer; M; Erlebensfall; Loaded; Basis M; Raucher"),
    ],
)
def test_quantities(quantity, headers):
    assert {h: stated(h).quantity for h in headers.split("; ")} == dict.fromkeys(
        headers.split("; "), quantity
    )


@pytest.mark.parametrize(
    ("exponent", "headers"),
    [
        (-2, "Zins in %; q [%]; spot (per cent); Zins v. H.; q je 100"),
        (-3, "qx in ‰; q per mille; 1000 qx; q x 1000; q je 1.000; q in %o; q pro Tausend"),
        (-4, "spot in bp; shift (bps); Zins in Basispunkten"),
        (-5, "q per 100,000; qx je 100 000"),
        (0, "q 80%; Aggregat (Zuschlag 34%); DAV 80 Prozent; Tafel BP; q (decimal)"),
    ],
)
def test_units(exponent, headers):
    assert {stated(header).exponent for header in headers.split("; ")} == {exponent}


@pytest.mark.parametrize(
    ("header", "compounding", "step"),
    [
        ("spot (continuous)", CONTINUOUS, None),
        ("Kassazins, stetig", CONTINUOUS, None),
        ("spot, compounded semi-annually", 2, None),
        ("Zins bei monatlicher Verzinsung", 12, None),
        ("spot, annual compounding", 1, None),
        ("Laufzeit in Monaten", None, "months"),
        ("monthly forward", None, "months"),
        ("6 months Euribor forward", None, None),
        ("spot at month end", None, None),
    ],
)
def test_compounding_and_time_steps(header, compounding, step):
    assert (stated(header).compounding, stated(header).step) == (compounding, step)


def test_a_title_speaks_where_the_header_is_silent():
    title = "Spot rates in per cent, continuous, by maturity in months"
    rates, times = stated("rate").under(title), stated("maturity").under(title)
    assert (rates.quantity, rates.unit, rates.compounding) == ("spot", "percent", CONTINUOUS)
    assert (rates.step, times.step, times.unit) == (None, "months", None)
    assert stated("forward in bp").under(title).quantity == "forward"
    assert stated("forward in bp").under(title).exponent == -4


@pytest.mark.parametrize(
    ("headers", "position", "unused"),
    [
        (["Tarif", "Produkt"], 1, ["Tarif"]),
        (["Sparte", "TARIF", "Notiz"], 1, ["Sparte", "Notiz"]),
        (["", "Sparte"], 1, []),
    ],
)
def test_a_fallback_yields_and_is_reported(headers, position, unused):
    found = match_headers(headers, FIELDS, "book")
    assert (dict(found), found.unused) == ({"product": position}, unused)


def test_a_header_in_another_unit_yields_to_a_plain_one():
    headers = ["product", "Laufzeit in Monaten", "Laufzeit (Jahre)", "Summe pro Monat"]
    assert field_names(headers, FIELDS) == ["product", "", "term", ""]


@pytest.mark.parametrize(
    ("header", "name", "number"),
    [
        ("Laufzeit in Monaten", "term", 1.5),
        ("Summe in TEUR", "benefit", 18000),
        ("Summe (Mio. €)", "benefit", 18e6),
        ("Summe in EUR", "benefit", 18),
        ("gamma in Promille", "gamma", 0.018),
        ("gamma (bp)", "gamma", 0.0018),
    ],
)
def test_numbers_are_converted_from_the_unit_of_their_header(header, name, number):
    found = match_headers(["product", header], FIELDS, "book")
    assert found.converted(name, np.array([18.0])).tolist() == [number]


@pytest.mark.parametrize(
    ("headers", "problem"),
    [
        (["product", "Produkt"], "'Produkt' at the top of column 2 is a second product column"),
        (["term"], r"no column for product \(or Produkt\)"),
        (["product", "Sume"], "'Sume' at the top of column 2 is no known header"),
        (["product", "Tarif"], "'Tarif' at the top of column 2 is a second product column"),
    ],
)
def test_refusals(headers, problem):
    with pytest.raises(InputError, match=problem):
        match_headers(headers, FIELDS, "book", strict=True)


def test_help_lists_the_names():
    assert in_words(FIELDS) == "product; optional: term, benefit, gamma"
