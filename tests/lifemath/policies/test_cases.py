"""Synthetic policy files in the shapes of real ones, which 0.1.0 misread or refused."""

from pathlib import Path

import pandas as pd
import pytest

import udfs
from lifemath import InputError, LifeTable, annuity, present_value
from lifemath.policies.files import PolicyFile
from lifemath.policies.headers import HeaderRules
from lifemath.policies.named_tables import NamedTables
from lifemath.portfolio import value_portfolio
from lifemath.portfolio.books import BookReader
from lifemath.portfolio.valuation import Assumptions, valued
from tests.lifemath.portfolio.single_contracts import ENDOWMENT, book
from tests.lifemath.readers.forms import workbook
from tests.workbook_files import cached
from workbooks.recalc import recalculate

CASES = Path(__file__).with_name("cases")
PENSION = {"product": "annuity", "table": "DAV2004R_F", "entry_age": 65, "term": None}


def read(path, tables=None):
    """The first policy's premium and reserve, and the warnings."""
    reader = BookReader(PolicyFile(path), HeaderRules(), NamedTables(tables))
    [(policies, _)] = reader.policies()
    found = valued(policies, Assumptions())
    return found.premium[0], found.risk.value[0], reader.warnings


@pytest.fixture
def everywhere(tmp_path):
    """Premium and reserve of one row, which must be the same from a file, a frame and a range."""

    def value(row):
        pd.DataFrame([row]).to_csv(tmp_path / "book.csv", index=False)
        cells = [list(row), [float(x) if type(x) is int else x for x in row.values()]]
        expected = read(tmp_path / "book.csv")[:2]
        assert read(workbook(tmp_path / "book.xlsx", S=cells))[:2] == expected
        assert tuple(value_portfolio(pd.DataFrame([row])).iloc[0, 1:3]) == expected
        assert tuple(udfs.LV_PORTFOLIO(cells)[1][1:3]) == expected
        return expected

    return value


@pytest.fixture
def warnings_of(tmp_path):
    def found(*changes, tables=None):
        rows = book(*({"id": number} | change for number, change in enumerate(changes)))
        rows.to_csv(tmp_path / "book.csv", index=False)
        return [(w.kind, w.rows) for w in read(tmp_path / "book.csv", tables)[2]]

    return found


@pytest.mark.parametrize(
    ("case", "reserve", "kinds"),
    [
        ("a7_instalment", 51715.55, ["low_premium"]),
        ("a7_annuity_while_paying", 248693.42, ["low_premium", "annuity_while_paying"]),
        ("a7_same_id_twice", 1895.84, ["repeated_row"]),
        ("c6_produkt_and_tarif", 24019.02, ["columns_need_basis"]),
        ("c6_einmalig", 54553.32, []),
        ("c6_units_row", 24019.02, []),
    ],
)
def test_a_case_gives_its_reserve_and_its_warnings(case, reserve, kinds):
    _, found, warnings = read(CASES / f"{case}.csv")
    assert (round(found, 2), [warning.kind for warning in warnings]) == (reserve, kinds)


@pytest.mark.parametrize("case", ["c6_lebenslang", "c6_jahresrente"])
def test_a_pension_in_german_words_is_lifelong(case):
    expected = present_value(annuity(None, 12000), 0.0175, "DAV2004R_F", 65, 10)
    assert read(CASES / f"{case}.csv")[1:] == (pytest.approx(expected), [])


def test_dates_point_to_the_basis_and_are_read_with_one(xladdin, tmp_path):
    with pytest.raises(InputError, match="--basis"):
        read(CASES / "c6_dates.csv")
    basis = workbook(tmp_path / "basis.xlsx", Einstellungen=[["Stichtag", "31.12.2024"]])
    assert "24,019.02" in xladdin("value", CASES / "c6_dates.csv", "--basis", basis).stdout


def test_a_gross_premium_in_a_sheet_is_the_premium(tmp_path):
    assert recalculate(CASES / "a7_bruttobeitrag.xlsx", tmp_path / "out.xlsx") == []
    assert round(cached(tmp_path / "out.xlsx", "Tabelle1")["B12"].value, 2) == 18458.17


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ({"gamma in Promille": 0.15}, {"gamma": 0.00015}),
        ({"Abschlusskosten (‰)": 25}, {"alpha": 0.025}),
        ({"Rechnungszins in %": 0.25}, {"rate": 0.0025}),
        ({"Rechnungszins in %": "1,75%"}, {"rate": 0.0175}),
        ({"Laufzeit in Monaten": 240}, {"term": 20}),
        ({"Versicherungssumme in TEUR": 50}, {"benefit": 50_000}),
        ({"Beitrag p.a.": 2000}, {"premium": 2000}),
        ({"Bruttoprämie": 2000}, {"premium": 2000}),
        ({"Bruttobeitrag": 9, "Beitrag": 2000}, {"premium": 2000}),
        ({"Nr": 1, "Vertrag": "B"}, {"id": "B"}),
        ({"Tafel": "DAV2008T_W"}, {"table": "DAV2008T_F"}),
        ({"Zahlweise": "Einmalbeitrag"}, {"premium_term": 1}),
        ({"Beitragsdauer": "einmalig"}, {"premium_term": 1}),
        ({"Beitragsdauer": "lebenslang"}, {"premium_term": 30}),
        ({"Status": "beitragsfrei", "premium": 2000}, {"premium": 0}),
        ({"Status": "Paid-up", "alpha": 0.04, "gamma2": 0.002}, {"premium": 0, "gamma": 0.002}),
    ],
)
def test_a_header_or_a_word_means_the_same_everywhere(everywhere, written, meant):
    others = {name: cell for name, cell in ENDOWMENT.items() if name not in meant}
    assert everywhere(others | written) == pytest.approx(everywhere(ENDOWMENT | meant), 1e-13)


def test_cells_shown_in_per_cent_stay_decimals_under_such_a_header():
    shown = book({}).rename(columns={"rate": "Rechnungszins in %"})
    pd.testing.assert_frame_equal(value_portfolio(shown), value_portfolio(book({})))
    with pytest.raises(InputError, match="looks like a decimal"):
        value_portfolio(book({"gamma in %": 0.05}))


def test_a_range_may_have_a_title_and_a_line_of_units():
    row = ENDOWMENT | {"rate": 3.25, "term": 360.0}
    units = [None, None, None, "Jahre", "Monate", "Jahre", "EUR", "%"]
    cells = [["Bestand", *[None] * 7], list(row), units, list(row.values())]
    assert udfs.LV_PORTFOLIO(cells)[1][2] == value_portfolio(book({}))["reserve"][0]


def test_guarantee_and_growth_are_those_of_the_single_contract(everywhere):
    row = ENDOWMENT | PENSION | {"elapsed": 3, "Rentengarantiezeit": 10, "Rentensteigerung": 0.01}
    schedule = annuity(None, 100_000 / 1.01**3, 0, 0.01, 10)
    expected = present_value(schedule, 0.0325, "DAV2004R_F", 65, 3)
    assert everywhere(row)[1] == pytest.approx(expected)


@pytest.mark.parametrize(
    "passed_over",
    [
        {"Status": "aktiv"},
        {"Status": "verstorben"},
        {"Status": "Rentenbezug"},
        {"Status": "beitragsfrei", "Vertragsstatus": "gekündigt"},
        {"Rentengarantiezeit": "ja"},
        {"Rentengarantiezeit": 10},
        {"Rentensteigerung": 2},
        {"Rentensteigerung": "1,5"},
        {"Bonus": 5000, "Geschlecht": "?", "Beginn": "gestern"},
    ],
)
def test_what_was_accepted_is_not_refused_but_warned_of(everywhere, warnings_of, passed_over):
    assert everywhere(ENDOWMENT | passed_over) == everywhere(ENDOWMENT)
    [(kind, _)] = warnings_of(passed_over)
    assert kind in ("entry_passed_over", "columns_need_basis")


@pytest.mark.parametrize(
    ("doubtful", "fine", "kind"),
    [
        ({"premium": 1000}, {"premium": 2400}, "low_premium"),
        ({"premium": 0, "status": "paying"}, {"premium": 0}, "low_premium"),
        ({"premium": 24_000}, {"premium": 24_000, "premium_term": 2}, "high_premium"),
        (PENSION | {"premium_term": 20}, PENSION, "annuity_while_paying"),
        (PENSION | {"table": "DAV2008T_F"}, PENSION, "survival_on_death_table"),
        ({"product": "term", "table": "dav 2004 r m"}, {}, "death_on_annuity_table"),
        (PENSION | {"birth_year": 1950}, {"birth_year": 1950}, "table_without_trend"),
        ({"Monatsbeitrag": 180}, {"premium": 2160}, "unused_premium_column"),
        ({"BUZ-Rente": 12_000}, {"BUZ-Rente": 0}, "other_cover"),
        ({"Unfallzusatz": "ja"}, {"Unfallzusatz": "nein"}, "other_cover"),
    ],
)
def test_a_warning_names_only_the_doubtful_rows(warnings_of, doubtful, fine, kind):
    assert warnings_of(fine, doubtful, fine) == [(kind, (3,))]


def test_premiums_that_are_derived_on_a_replaced_table_are_counted(warnings_of):
    heavier = {"DAV2008T_M": LifeTable.built_in("DAV2008T_M").scaled(0.2)}
    rows = ({}, {"premium": 2200}, {"table": "DAV2008T_F"}, {})
    assert warnings_of(*rows, tables=heavier) == [("premium_on_replaced_table", (2, 5))]


def test_rows_of_one_id_may_differ(warnings_of):
    rows = ({"id": 1}, {"id": 1, "benefit": 5000}, {"id": 1, "product": "term"}, {"id": 1})
    assert warnings_of(*rows) == [("repeated_row", (5,))]
