from datetime import date, datetime

import pandas as pd
import pytest
from openpyxl import load_workbook

from lifemath import Curve, InputError, LifeTable
from lifemath.closing.basis import ClosingBasis, read_basis
from lifemath.closing.extract import Extract
from lifemath.regulation import reference_rate
from tests.lifemath.readers.forms import workbook

SETTINGS = [["name", "value"], ["valuation_date", datetime(2026, 12, 31)]]
TARIFFS = [["tariff", "product", "table", "rate"], ["K", "endowment", "OWN", 0.0275]]
CURVE = [["year", "spot"], [1, 0.02], [2, 0.025], [3, 0.03]]
POLICY = {"id": 1, "tariff": "K", "entry_age": 40, "term": 2, "elapsed": 1, "benefit": 1000}


def table(*q):
    headers = ["q"] if len(q) == 1 else ["Männer", "Frauen"]
    return [["age", *headers], *([age, *q] for age in range(39, 45))]


@pytest.fixture
def basis(tmp_path):
    def read(options=None, **sheets):
        sheets = sheets if "Einstellungen" in sheets else {"settings": SETTINGS} | sheets
        return read_basis(workbook(tmp_path / "basis.xlsx", **sheets), **options or {})

    return read


def q_of(basis, sex, name="OWN"):
    [batch] = Extract([POLICY | {"sex": sex, "table": name}], basis)
    return batch.policies.tables[batch.policies.columns.lives.table[0]].ahead(40)[0]


@pytest.mark.parametrize(
    ("day", "rate", "origin", "rules"),
    [("31.12.2026", 0.0157, "derived", 2026), ("2019-12-31", 0.0192, "published", 2026)],
)
def test_the_date_gives_the_reference_rate_and_the_rules(day, rate, origin, rules):
    found = ClosingBasis.of({"valuation_date": day}).settings
    assert (found.reference_rate, found.reference_rate_origin) == (rate, origin)
    assert (found.solvency_rules, found.base_rate, found.ufr) == (rules, None, 0.033)


def test_settings_are_the_same_in_every_layout():
    given = {
        "Stichtag": "31.12.2027",
        "Referenzzins in %": 1.68,
        "Bezugszins": "2,5 %",
        "Firma": "X",
    }
    rows = [list(pair) for pair in given.items()]
    forms = (
        rows,
        [["Annahmen", None, None], [None, "Wert", "Name"], *([None, v, n] for n, v in rows)],
        [["name", "value", "help"], ["Solvency II", None, None], *([*r, "text"] for r in rows)],
        pd.DataFrame(rows, columns=["name", "value"]),
        pd.DataFrame([given]),
        pd.Series(given),
    )
    expected = ClosingBasis.of(given).settings
    assert all(ClosingBasis.of(form).settings == expected for form in forms)
    assert (expected.valuation_date, expected.solvency_rules) == (date(2027, 12, 31), 2027)
    assert (expected.reference_rate, expected.base_rate, expected.company) == (0.0168, 0.025, "X")


def test_a_german_workbook_with_titles_and_units(basis, tmp_path):
    basis(
        Einstellungen=[["Abschluss 2026"], [], ["Name", "Wert"], ["Stichtag", "31.12.2026"]],
        Tarife=[
            ["Unsere Tarife"],
            [
                "Tarif",
                "Produkt",
                "Tafel",
                "Rechnungszins in %",
                "Abschlusskosten",
                "Storno",
                "Text",
            ],
            ["", "", "", "", "‰"],
            ["K", "KLV", "DAV2008T", 2.75, 25, "Vorsichtig", "Kapital"],
            [815, "Risiko", "DAV2008T", 0.25, "", "1,5%"],
        ],
        Storno=[["Stornoquoten"], ["Jahr", "vorsichtig in %", "kurz"], [1, 3, 0.1], [2, 2.5]],
        Zinskurve=[["Laufzeit", "Zins in %"], [1, 2], [2, 2.5], [3, 3]],
        Kapitalanlagen=[["Nennwert", "Kupon", "Fälligkeit"], [100, 0, "31-Dec-2028"]],
        Szenarien=[["Jahr", "Basis"]],
    )
    book = load_workbook(tmp_path / "basis.xlsx")
    book["Tarife"]["D5"] = 0.0025
    book["Tarife"]["D5"].number_format = "0.00%"
    book.save(tmp_path / "basis.xlsx")
    found = read_basis(tmp_path / "basis.xlsx")
    extract = Extract([POLICY | {"sex": "w"}, POLICY | {"id": 2, "sex": "m", "tariff": 815}], found)
    [batch] = extract
    policy, lapse = batch.policies.columns, batch.reserving.lapse
    assert (policy.rate.tolist(), policy.contract.alpha.tolist()) == ([0.0275, 0.0025], [0.025, 0])
    assert (lapse.pattern.tolist(), lapse.rate.tolist()) == ([1, 0], [0, 0.015])
    assert found.lapse.rates.tolist() == [[0, 0], [0.03, 0.025], [0.1, 0.1]]
    assert found.curve.spot(3) == pytest.approx([0.02, 0.025, 0.03])
    assert (found.assets.times.tolist(), found.scenarios) == ([2], ())
    assert "sheet tariffs are not used: Text" in str(extract.warnings[-1])


def test_tariffs_and_lapse_are_the_same_in_every_layout():
    frame = pd.DataFrame(TARIFFS[1:], columns=TARIFFS[0])
    by_code = frame.set_index("tariff")
    for form in (TARIFFS, frame, by_code, by_code.to_dict("index"), frame.to_dict("records")):
        tariffs = ClosingBasis.of(SETTINGS, form).tariffs
        assert tariffs.as_written("K") == dict(zip(*TARIFFS, strict=True))
    columns = {"year": [1, 2], "a": [0.1, 0.2]}
    for form in (columns, {"a": [0.1, 0.2]}, pd.DataFrame(columns).set_index("year")):
        assert ClosingBasis.of(SETTINGS, None, form).lapse.rates[1].tolist() == [0.1, 0.2]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        ({"settings": [*SETTINGS, ["referencerat", 0.01]]}, "settings, cell A3: .* no setting"),
        ({"settings": [*SETTINGS, ["base_rate", 1.21]]}, "settings, cell B3: '1.21'. .* per cent"),
        ({"settings": [*SETTINGS, ["Stichtag", "31.12.2025"]]}, "cell A3: .* set twice"),
        ({"settings": [*SETTINGS, ["solvency_rules", 2025]]}, "cell B3: .* no rule set"),
        ({"settings": [["valuation_date", 2026]]}, "cell B1: '2026'. That is no date"),
        ({"settings": [["company", "X"]]}, "has no valuation_date"),
        ({"settings": [["valuation_date", "31.12.2030"]]}, "that of 2030 is not built in"),
        ({"Einstellungen": SETTINGS, "settings": SETTINGS}, "both mean settings"),
        ({"tariffs": [*TARIFFS, ["R", "annuity", "OWN", 2.75]]}, "tariffs, cell D3: .* per cent"),
        ({"tariffs": [*TARIFFS, ["k", "term"], ["", "term"]]}, r"(?s)2 faults.*A3.*twice.*A4"),
        ({"tariffs": [*TARIFFS, ["B", "BUZ"]]}, "cell B3: 'BUZ'. .* disability riders"),
        ({"tariffs": [["tariff", "lapse"], ["K", "real"]]}, "cell B2: 'real'. .* a sheet lapse"),
        ({"tariffs": [["tariff", "alpha"], ["K", "#N/A"]]}, "cell B2: '#N/A'. That is no number"),
        ({"tariffs": [["tariff", "comission"], ["K", 0.01]]}, "looks like commission"),
        ({"tariffs": [["product", "rate"], ["term", 0.01]]}, "no column for tariff"),
        ({"lapse": [["year", "a"], [0, 0.1], [1, 0.1]]}, "lapse, cell A2: '0'. .* from 1"),
        ({"lapse": [["year", "a"], [1, 0.1], [3, 0.1]]}, "cell A3: '3'. Give one row"),
        ({"lapse": [["year", "a"], [1], [2, 0.1]]}, "cell B2: blank"),
        ({"lapse": [["year", "a"], [1, 3]]}, "cell B2: '3'. .* 0.03 or 3%"),
        ({"lapse": [["year", "a", "A"], [1, 0.1, 0.1]]}, "cell C1: 'A'. .* of its own"),
        ({"lapse": [["a"], [0.1]]}, "sheet lapse: has no column year"),
        ({"scenarios": [["year", "up"], [2028, 0.03]]}, "every year from 2026 on"),
        ({"scenarios": [["year", "up"], [1, 0.03]]}, "cell A2: .* calendar years"),
        ({"basic_curve": CURVE}, "needs the curve"),
        ({"curve": [*CURVE, [4, "x"]]}, "sheet curve, row 5, column 2"),
        ({"assets": [["nominal", "maturity"], [100, "31.12.2030"]]}, "sheet assets: row 2"),
    ],
)
def test_a_fault_names_its_sheet_and_cell(basis, sheets, message):
    with pytest.raises(InputError, match=message):
        basis(**sheets)


def test_a_table_comes_from_the_option_then_the_basis_then_the_built_in_ones(basis):
    sheets = {"OWN_M": table(0.01), "OWN_W": table(0.02), "DAV2008T_M": table(0.03)}
    sheets |= {"BOTH": table(0.04, 0.05), "UNISEX": table(0.06), "UNISEX_M": table(0.07)}
    found = basis({"tables": {"own_m": LifeTable([0.5] * 50)}}, tariffs=TARIFFS, **sheets)
    assert [q_of(found, sex) for sex in "MF"] == [0.5, 0.02]
    built_in = LifeTable.built_in("DAV2008T_F").q[40]
    assert [q_of(found, sex, "DAV2008T") for sex in "MF"] == [0.03, built_in]
    assert [q_of(found, sex, "BOTH") for sex in "MF"] == [0.04, 0.05]
    assert [q_of(found, sex, "UNISEX") for sex in ("M", "divers", None)] == [0.06] * 3


def test_a_sheet_is_read_only_if_a_policy_needs_it(basis):
    found = basis(tariffs=TARIFFS, OWN_M=table(0.01), OWN_F=table("x"), Notes=[["Draft"]])
    assert q_of(found, "M") == 0.01
    with pytest.raises(InputError, match="sheet OWN_F"):
        q_of(found, "F")


def test_a_missing_table_names_the_cell_of_its_tariff(basis):
    with pytest.raises(InputError, match=r"tariff K \(sheet tariffs, cell C2\)"):
        list(Extract([POLICY], basis(tariffs=TARIFFS)))


def test_a_given_curve_wins_and_its_file_is_a_source(basis, tmp_path):
    options = {"curve": Curve.flat(0.01), "sources": [tmp_path / "curve.csv"]}
    found = basis(options, curve=CURVE, basic_curve=CURVE)
    assert (found.curve.spot(1), found.basic_curve.spot(1)) == pytest.approx((0.01, 0.02))
    assert [path.name for path in found.sources] == ["basis.xlsx", "curve.csv"]
    assert [warning.kind for warning in found.warnings] == ["basic_curve_kept"]


def test_a_scenario_follows_the_corridor_from_the_settings_rate():
    paths = {"year": [2026, 2027, 2028], "up": [0.029, 0.035, 0.04], "flat": [0.029, None, None]}
    up, flat = ClosingBasis.of(SETTINGS, scenarios=paths).scenarios
    for scenario, swaps in ((up, [0.029, 0.035, *[0.04] * 18]), (flat, [0.029] * 20)):
        means = [[year, swap, swap] for year, swap in enumerate(swaps, 2026)]
        expected = [reference_rate(year, means) for year in range(2026, 2046)]
        assert list(scenario.reference_rates) == expected
    assert up.reference_rates[-1] > flat.reference_rates[-1] > 0.0157
    [lower, _] = ClosingBasis.of([*SETTINGS, ["reference_rate", 0.01]], scenarios=paths).scenarios
    assert lower.reference_rates[:2] == (0.01, 0.0123)  # 9% of 3.5% less 1%, rounded up
