"""A trace's formulas give the figures of the close, and follow their inputs."""

import io
import re
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from lifemath import InputError, LifeTable
from lifemath.closing.basis import ClosingBasis, read_basis
from lifemath.closing.extract import Extract
from tests.workbook_files import named, recalculated
from workbooks.trace import contract_trace
from workbooks.trace.result import FIGURES

REFERENCE = Path(__file__).parents[3] / "workbooks/data/close"
EDGES = pd.read_csv(Path(__file__).with_name("edges.csv"))
"""Synthetic contracts, short so that they are quick."""
SETTINGS = {"valuation_date": "2026-12-31", "reference_rate": 0.0157}
MORE_SETTINGS = {"base_rate": 0.012, "expense_inflation": 0.02}
STEEP = [0.2, 0.1, 0.06, 0.04]
SPOT = [0.02 + year / 2000 for year in range(30)]
FUNCTIONS = {
    *("IF", "AND", "MIN", "MAX", "ABS", "INT", "ROUND", "ROUNDUP", "COUNTIF", "SUMIF"),
    *("DATE", "DAY", "MONTH", "YEAR", "DAYS360"),
}


def basis(settings=MORE_SETTINGS, lapse=STEEP, curve=SPOT, tables=None):
    return ClosingBasis.of(SETTINGS | settings, None, {"steep": lapse}, tables, curve)


def traced(id, rows=EDGES, language="en", **assumptions):
    return contract_trace(Extract(rows, basis(**assumptions)), id, language)


def shown(workbook):
    """The first table's figures, by name."""
    rows = [row for row in workbook.worksheets[0].values if row[1] in FIGURES]
    return {row[1]: row[2] for row in reversed(rows)}


def column_of(sheet, symbol):
    """The cells of a series, by k."""
    header = next(row for row in sheet.iter_rows() if row[0].value == "k")
    position = [cell.value for cell in header].index(symbol)
    return {row[0].value: row[position] for row in sheet.iter_rows() if row[0].data_type == "n"}


@pytest.mark.parametrize("id", EDGES["id"].unique())
def test_the_edges_agree_with_the_engine_in_ordinary_formulas(id):
    trace = traced(id, language=("de", "en")[len(id) % 2])
    assert trace.book.calculated[1] == []
    assert shown(trace.book.values()) == pytest.approx(trace.figures, abs=1e-7)
    assert trace.agrees
    cells = [cell for sheet in trace.book.workbook for row in sheet.rows for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert all(isinstance(formula, str) and len(formula) < 170 for formula in formulas)
    assert set(re.findall(r"(\w+)\(", " ".join(formulas))) <= FUNCTIONS


def test_without_curve_and_base_rate_their_figures_and_sheets_are_left_out():
    trace = traced("lump sum", settings={}, curve=None)
    assert trace.agrees
    assert set(shown(trace.book.values())) == set(FIGURES) - {"sicherungsbedarf", "best_estimate"}
    assert trace.book.workbook.sheetnames[-2:] == ["Statutory", "Without lapse"]


def test_a_curve_must_reach_the_last_payment_and_no_further():
    assert traced("oldest", curve=SPOT[:3]).agrees
    with pytest.raises(InputError, match="curve: ends at year 5, but is needed up to year 6"):
        traced("new", curve=SPOT[:5])


@pytest.mark.parametrize(
    "id, changes",
    [
        ("lump sum", {"benefit": 7000, "bonus": 100, "growth": 0.01, "lump_sum": 0.7}),
        ("lump sum", {"rate": 0.02, "alpha": 0.01, "beta": 0.05, "best_estimate_mortality": 2}),
        ("refund", {"rate": 0.04, "lapse": 0.2, "expense": 90, "commission": 0.03}),
        ("negative", {"instalment": 20, "surrender_share": 1}),
        ("single", {"count": 7, "rate": 0.01}),
        ("new given", {"premium": 11000}),
        ("paid up", {"death_benefit": 100, "reference_rate": 0.01}),
    ],
)
def test_a_changed_entry_gives_what_the_engine_gives_for_it(id, changes):
    trace = traced(id)
    for name, value in changes.items():
        named(trace.book.workbook, name).value = value
    values, problems = recalculated(trace.book.workbook)
    expected = traced(id, EDGES.assign(**changes)).figures
    assert shown(values) == pytest.approx(expected, abs=1e-7)
    assert expected != pytest.approx(trace.figures, abs=1)
    assert (named(values, "verdict").value, problems) == ("FAIL", [])


def test_a_changed_q_lapse_or_spot_rate_gives_what_the_engine_gives_for_it():
    workbook = traced("new").book.workbook
    column_of(workbook["Decrements"], "q(k)")[2].value = 0.3
    column_of(workbook["Decrements"], "u(k)")[1].value = 0.5
    column_of(workbook["Projection t"], "r(y)")[6].value = 0.05
    q = LifeTable.built_in("DAV2008T_M").q.copy()
    q[42] = 0.3
    lapse, spot = [0.2, 0.5, 0.06, 0.04], [*SPOT[:5], 0.05]
    expected = traced("new", tables={"DAV2008T_M": LifeTable(q)}, lapse=lapse, curve=spot)
    assert shown(recalculated(workbook)[0]) == pytest.approx(expected.figures, abs=1e-7)


def test_a_changed_date_fails_its_check_although_no_figure_moves():
    trace = traced("refund")
    named(trace.book.workbook, "birth_date").value = pd.Timestamp("1960-01-01")
    values, _ = recalculated(trace.book.workbook)
    assert (named(values, "entry_age").value, named(values, "verdict").value) == (63, "FAIL")


def test_the_parts_are_added_up():
    rows = EDGES[EDGES["id"] == "parts"]
    alone = [traced("parts", rows.iloc[[at]]).figures for at in range(3)]
    values = traced("parts").book.values()
    assert shown(values) == pytest.approx(dict(pd.DataFrame(alone).sum()), abs=1e-7)
    assert named(values, "top_up_2").value == pytest.approx(alone[1]["top_up"])
    assert values["Input (2)"]["A1"].value == "Input: contract parts, part increase"


def test_only_what_the_contract_needs_is_shown():
    def symbols(id):
        rows = (row for sheet in traced(id).book.workbook for row in sheet.values)
        return {cell for row in rows if row[0] == "k" for cell in row}

    others = {"x2(k)", "q2(k)", "G(k)", "F(k)", "V1(k)", "V2b(k)"}
    assert others <= symbols("widow") and not others & symbols("new")
    assert not {"q(k)", "w(k)", "P(k)", "K(k)"} & symbols("dead saver")


def test_each_entry_names_its_origin_and_the_row_stands_as_written():
    extract = Extract(REFERENCE / "extract.csv", read_basis(REFERENCE / "basis.xlsx"))
    sheet = contract_trace(extract, "00000019", "en").book.workbook["Input"]
    lines = {row[0]: row[1:4] for row in sheet.values}
    assert lines["Sum insured or yearly annuity"] == (
        "benefit",
        7300,
        "Extract, column Jahresrente",
    )
    assert lines["Technical rate"] == ("rate", 0.0325, "Tariff RV2001")
    assert lines["Reference rate"][2] == "Settings of the basis"
    assert lines["Age rule"][1:] == ("Calendar years", "Not given: the default")
    assert lines["Reserving table"][1:] == ("TREND_M", "Tariff RV2001; for the year of birth 1964")
    assert (lines["Beginn"][0], lines["death_benefit"][0]) == ("01.03.2004", "premiums")


def test_a_users_text_stays_text():
    rows = EDGES.head(1).assign(id="=1+1", remark="=SUM(A1)", group="{0}")
    saved = openpyxl.load_workbook(io.BytesIO(traced("=1+1", rows).book.calculated[0]))
    cells = {row[0].value: row[1] for row in saved["Input"].rows}
    found = [(cells[name].value, cells[name].data_type) for name in ("id", "remark", "group")]
    assert found == [("=1+1", "s"), ("=SUM(A1)", "s"), ("{0}", "s")]


def test_too_many_parts_are_refused():
    with pytest.raises(InputError, match="has 101 rows with the id 'new'"):
        traced("new", pd.concat([EDGES.head(1).assign(premium=9000)] * 101, ignore_index=True))
