"""Real LibreOffice against the headless engine. One start calculates all the workbooks."""

import contextlib
import io
import os
import tempfile
import time
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from pytest import approx

from tests.workbook_files import cached, parts, write
from tests.xladdin.comparison import assert_same
from udfs import all_formulas
from udfs.cells import CellError
from workbooks import templates as template_list
from workbooks.recalc import headless, recalculate_package
from workbooks.xlsx.package import Package
from xladdin.libreoffice import engine

TABLE = '"DAV2008T_M"'
RISK = f"LV_RISK({{0;100}},2%,1%,10%,{TABLE},40)"
ZERO_RISK = f"LV_RISK({{0;0}},2%,1%,10%,{TABLE},40)"
DATA = {
    **{f"Data!A{row}": amount for row, amount in enumerate((0, 100, 200, 300), 1)},
    **{"Data!B1": 0.02, "Data!B3": 0.02, "Data!C1": 0.02, "Data!C2": "=NA()", "Data!C3": 0.02},
    **{"Data!D1": 1, "Data!D2": "text", "Data!E1": 0},
}
PAY, BLANK = "Data!A1:A4", "Data!F1"
BAD = {
    "text that is no number": "LV_PV(Data!D1:D2,2%)",
    "an error cell": f"LV_PV({PAY},Data!C2)",
    "an error in a range": f"LV_PV({PAY},Data!C1:C3)",
    "an error for an optional argument": f"LV_PV({PAY},2%,,,Data!C2)",
    "a gap in a curve": f"LV_PV({PAY},Data!B1:B3)",
    "a gap in a table": f"LV_PV({PAY},2%,Data!B1:B3)",
    "a short curve": f"LV_PV({PAY},{{0.02;0.02}})",
    "a short table": f"LV_PV({PAY},2%,{{0.1;0.1}})",
    "a blank rate": f"LV_PV({PAY},{BLANK})",
    "a blank age": f"LV_PV({PAY},2%,{TABLE},{BLANK})",
    "a blank term": f'LV_CONTRACT("endowment",{BLANK},1)',
    "a blank by name": f"LV_PV({PAY},blank)",
    "a blank by INDEX": f"LV_PV({PAY},INDEX(Data!B1:B3,2))",
    "a blank by VLOOKUP": f"LV_PV({PAY},VLOOKUP(100,Data!A1:B4,2,FALSE))",
    "a skipped rate": f"LV_PV({PAY},)",
    "a q above 1": f"LV_PV({PAY},2%,{{0.1;1.1;0.1}})",
    "the duration of zero": "LV_FWD_DURATION({0;0},2%,1)",
    "a rate in per cent": f"LV_PV({PAY},0.9)",
    "an inner error": 'LV_PV(LV_CONTRACT("lottery",3,1),2%)',
    "a sum over an error": f"SUM(1,LV_PV({PAY},0.9))",
    "an unknown formula": "LV_PVV(1)",
}
GOOD = {
    "a true zero": f"LV_PV({PAY},Data!E1)",
    "blank optional arguments": f"LV_PV({PAY},2%,{BLANK},{BLANK},{BLANK})",
    "skipped arguments": f"LV_PV({PAY},2%,,,1)",
    "blank rows at the end": "LV_PV(Data!A1:A9,2%)",
    "a row": "LV_PV({0,100,200},2%)",
    "a range by INDEX": "LV_PV(INDEX(Data!A1:B4,0,1),2%)",
    "arithmetic on a range": f"LV_PV({PAY}*2,2%)",
    "a range of years": f"LV_PV({PAY},2%,,,{{0;1;2}})",
    "a prefix": f"[1]!LV_PV({PAY},2%)+_xludf.LV_PV({PAY},2%)",
    "IFERROR": f'IFERROR(LV_PV({PAY},0.9),"caught")',
    "a truth value": f"LV_PV({PAY},2%)>0",
    "a label looked up": f'VLOOKUP("Value",{RISK},2,FALSE)',
    "a label compared": f'SUMPRODUCT(--({RISK}="Value"))',
    "errors beside numbers": ZERO_RISK,
    "no reason": f"LV_WHY({PAY})",
}
SPILLS = {
    "A1": ArrayFormula("A1:B3", f"={RISK}"),
    "D1": f"={ZERO_RISK}",
    "G1": '=SUMIF(D1:D20,"Error*",E1:E20)+COUNTIF(D1:D20,"Value")',
    "G2": "=LV_WHY(E3)",
    "H1": f"=LV_PV({PAY},2%,,,{{0;1;2}})",
    "I1": '=LV_CONTRACT("term",COUNT(H1:H9),1)',
    "N1": f"={RISK}",
    "O9": "in the way",
}


def package(path, cells):
    def define(workbook):
        workbook.defined_names["blank"] = openpyxl.workbook.defined_name.DefinedName(
            "blank", attr_text="Data!$F$1"
        )

    return Package.read(write(path, DATA | cells, define))


def one_a_sheet(formulas):
    return {f"Case{number}!A1": f"={text.lstrip('=')}" for number, text in enumerate(formulas)}


@pytest.fixture(scope="module")
def both(libreoffice, templates, tmp_path_factory):
    """By workbook: the package and LibreOffice's results."""
    path = tmp_path_factory.mktemp("engine") / "book.xlsx"
    packages = {("template", name): Package(data) for name, (data, _) in templates.items()} | {
        "examples": package(path, one_a_sheet(f.example for f in all_formulas().values())),
        "bad": package(path, one_a_sheet(BAD.values())),
        "good": package(path, one_a_sheet(GOOD.values())),
        "spills": package(path, SPILLS),
    }
    results = engine.evaluate(list(packages.values()), seconds=900)
    return dict(zip(packages, zip(packages.values(), results, strict=True), strict=True))


def case(results, cases, name):
    [result] = (r for r in results if r.formula.sheet == f"Case{list(cases).index(name)}")
    return result


@pytest.mark.parametrize("name", template_list.template_names())
def test_template_agrees_in_every_cell(name, both, templates):
    book, results = both["template", name]
    assert recalculate_package(book, engine=lambda _: results) == []
    found, expected = (
        openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        for data in (book.to_bytes(), templates[name][0])
    )
    for sheet in expected:
        assert_same(found[sheet.title].values, sheet.values)


@pytest.mark.parametrize("name", all_formulas())
def test_example_agrees(name, both, examples):
    assert_same(case(both["examples"][1], all_formulas(), name).values, examples[name])


@pytest.mark.parametrize("name", BAD)
def test_bad_input_is_an_error_with_its_reason(name, both):
    [[error]] = case(both["bad"][1], BAD, name).values
    assert isinstance(error, CellError)
    assert (
        "follows from Data.C2" in error.reason if "C" in BAD[name][-6:] else "LV_" in error.reason
    )


@pytest.mark.parametrize("name", GOOD)
def test_good_input_agrees(name, both):
    book, results = both["good"]
    assert_same(case(results, GOOD, name).values, case(headless.evaluate(book), GOOD, name).values)


def test_spills_grow_feed_each_other_and_are_blocked_as_headless(both):
    book, results = both["spills"]
    for found, expected in zip(results, headless.evaluate(book), strict=True):
        assert_same(found.values, expected.values)
        assert (found.spills, bool(found.warning)) == (expected.spills, bool(expected.warning))
    assert {(r.formula.place, r.box.text()) for r in results} >= {("S!I1", "I1:L5"), ("S!N1", "N1")}


def processes_in(folder):
    """Those with a profile in the folder. Only Linux has /proc."""
    found = []
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            if os.fsencode(folder.as_uri()) in (process / "cmdline").read_bytes():
                found.append(process.name)
    return found


@pytest.fixture
def leaves_nothing(libreoffice, tmp_path, monkeypatch):
    folder = tmp_path / "Temp für Jörg"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    yield
    assert not list(folder.iterdir())
    time.sleep(0.2)
    assert not processes_in(folder)


def test_recalc_keeps_the_workbook_and_takes_values_from_calc(leaves_nothing, xladdin, tmp_path):
    cells = {"A1": "=LV_PV({0;103},3%)", "A2": '=INFO("system")', "A3": "=LV_PV({1;2},0.9)"}
    source, target = write(tmp_path / "in.xlsx", cells), tmp_path / "out.xlsx"
    result = xladdin("recalc", source, "-o", target, "--engine", "libreoffice")
    assert result.exit_code == 1
    assert "S!A3: #VALUE! LV_PV: rates: the rate is 0.9" in result.output
    assert cached(target)["A1"].value == approx(100)
    assert cached(target)["A2"].value in ("LINUX", "WNT", "MACOSX")  # only Calc says so
    assert openpyxl.load_workbook(target)["S"]["A1"].value == cells["A1"]
    changed = {name for name, data in parts(target).items() if data != parts(source)[name]}
    assert changed == {"xl/worksheets/sheet1.xml"}


def test_the_time_limit_ends_calc(leaves_nothing, xladdin, tmp_path):
    endless = {f"A{n}": f"=SUMPRODUCT(SIN(ROW(B1:B999999)*{n}))" for n in range(1, 3000)}
    source, target = write(tmp_path / "in.xlsx", endless), tmp_path / "out.xlsx"
    result = xladdin("recalc", source, "-o", target, "--engine", "libreoffice", "--timeout", 4)
    assert (result.exit_code, target.exists()) == (2, False)
    assert "did not finish within 4 seconds" in result.output
