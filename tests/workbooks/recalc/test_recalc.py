import datetime

import openpyxl
import pandas as pd
import pytest
from openpyxl.chart import LineChart, Reference
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.formula import ArrayFormula, DataTableFormula
from openpyxl.worksheet.table import Table
from pytest import approx

from tests.workbook_files import cached, parts, replace_in_sheet, write, write_parts
from workbooks.recalc import recalculate

PAYMENTS = {"A1": 0, "A2": 100, "A3": 200}
VALUE = 100 / 1.03 + 200 / 1.03**2
SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture
def run(tmp_path):
    """Recalculates cells. Returns the first sheet's cached values, and the reasons by place."""

    def run(cells, prepare=None):
        path = write(tmp_path / "in.xlsx", PAYMENTS | cells, prepare)
        problems = recalculate(path, tmp_path / "out.xlsx")
        return cached(tmp_path / "out.xlsx"), {p.place: p.reason for p in problems}

    return run


def names(**meanings):
    def prepare(workbook):
        for name, meaning in meanings.items():
            workbook.defined_names[name] = DefinedName(name, attr_text=meaning)

    return prepare


@pytest.mark.parametrize(
    "formula",
    [
        "=LV_PV(A1:A3,3%)",
        "=lv_pv( A1:A3 , 0.03 , , , )",
        "=[1]!LV_PV(A1:A3,0.03)",
        "=_xll.LV_PV(A1:A3,0.03)",
        "=_xludf.LV_PV(A1:A3,0.03)",
        "='C:\\Users\\Müller (IT)\\xladdin.xlam'!LV_PV(A1:A3,0.03)",
        "=xladdin.xlam!LV_PV(A:A,0.03)",
        "=_xlfn.SINGLE(LV_PV(A1:A9,0.03,Z1,Z2,Z3))",
        '=LV_PV({0;100;200},IF("a,)"="LV_PV(,",1,0.03))',
        "=LV_PV(A1:INDEX(A1:A9,3)*2,0.03)/2",
        "=SUM(LV_PV(A1:A3,0.03,,,{0;2}),-200)",
        '=LV_PV(LV_CONTRACT("annuity",3,100,,,1),0.03)+100/1.03^2',
        "=_xlfn.LET(_xlpm.r,0.03,LV_PV(A1:A3,_xlpm.r))",
    ],
)
def test_calls_as_excel_and_people_write_them(run, formula, tmp_path):
    sheet, problems = run({"C1": formula})
    assert (sheet["C1"].value, problems) == (approx(VALUE), {})
    assert openpyxl.load_workbook(tmp_path / "out.xlsx")["S"]["C1"].value == formula


def test_a_skipped_or_blank_required_argument_is_not_zero(run):
    _, problems = run({"C1": "=LV_PV(A1:A3,)", "C2": "=LV_PV(A1:A3,Z9)"})
    assert problems == dict.fromkeys(
        ["S!C1", "S!C2"], "#VALUE! LV_PV: rates: is required, but blank or left out. Enter it."
    )


def test_names_for_ranges_constants_calls_and_relative_cells(run):
    prepare = names(pay="S!$A$1:$A$3", i="0.03", worth="LV_PV(pay,i)", left="S!XFD1", loop="loop+1")
    sheet, problems = run({"C1": "=worth", "B3": "=left*2", "C4": "=loop"}, prepare)
    assert (sheet["C1"].value, sheet["B3"].value) == (approx(VALUE), 400)
    assert "refers to itself" in problems["S!C4"]


def test_table_references(run):
    cells = {"E1": "t", "F1": "survival benefit", "E2": 1, "F2": 100, "E3": 2, "F3": 200}
    formulas = {
        "H1": "=LV_PV(Pay[#All],0.03)",
        "H2": "=LV_PV(Pay,0.03)",
        "H3": "=LV_PV(Pay[[#Headers],[#Data],[t]:[survival benefit]],0.03)",
        "H4": "=LV_PV(Pay[survival benefit],0.03)/1.03",
        "G3": "=Pay[[#This Row],[survival benefit]]",
        "H5": "=SUM(Pay[nothing])",
    }
    sheet, problems = run(
        cells | formulas, lambda w: w["S"].add_table(Table(displayName="Pay", ref="E1:F3"))
    )
    assert [sheet[f"H{row}"].value for row in range(1, 5)] == approx([VALUE] * 4)
    assert (sheet["G3"].value, list(problems)) == (200, ["S!H5"])


def test_ordinary_formulas_keep_their_types(run):
    sheet, _ = run(
        {
            "B1": datetime.datetime(2026, 1, 31),
            "C1": "=B1+1",
            "C2": '=" a<b "&A2',
            "C3": "=A2>A1",
            "C4": "=Z9",
            "C5": "=SUM('Q 1:Q 2'!A1)",
            "Q 1!A1": 1,
            "Q 2!A1": 2,
        }
    )
    assert [cell.value for cell in sheet["C"]] == [46054, " a<b 100", True, 0, 3]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("SUMPRODUCT(A1:A3*EXP(-LN(1.03)*(ROW(A1:A3)-1)))", VALUE),
        ("SUMPRODUCT(--ISNUMBER(A1:A9))", 3),
        ("SUMPRODUCT(--ISBLANK(A1:A9))", 6),
        ("SUM(IF(ISERROR(1/A1:A3),7,0))", 7),
        ("SUM(_xlfn.NORM.S.DIST(A1:A3,TRUE))", 2.5),
        ("SUM(POWER(A2:A3/100,{1,2}))", 8),
        ('SUM(LEN(A1:A3&"a""b"))', 16),
        ("SUM(COLUMN(B1:D1))", 9),
        ("VLOOKUP(INDEX(A1:A3,MATCH(MAX(A1:A3),A1:A3,0)),A1:A3,1,FALSE)", 200),
    ],
)
def test_functions_apply_to_each_element_of_an_array(run, formula, expected):
    sheet, _ = run({"F1": ArrayFormula("F1", f"={formula}")})
    assert sheet["F1"].value == approx(expected)


def test_shared_formulas_and_cells_without_addresses(tmp_path):
    path = write(tmp_path / "in.xlsx", PAYMENTS | {"B2": "=1", "B3": "=2"})
    replace_in_sheet(path, b"<f>1</f>", b'<f t="shared" si="0" ref="B2:B3">LV_PV($A$1:A2,0)</f>')
    replace_in_sheet(path, b'<c r="B3"><f>2</f>', b'<c><f t="shared" si="0"/>')
    recalculate(path, path)
    assert [cell.value for cell in cached(path)["B"]] == [None, 100, 300]


def test_a_plain_formula_takes_its_own_row_of_a_range_as_in_excel(run):
    sheet, problems = run(
        {"B2": "=A1:A3*2", "B3": "=pay+1", "D2": "=ROUND(pay,0)"}, names(pay="S!$A$1:$A$3")
    )
    assert (sheet["B2"].value, sheet["B3"].value, sheet["D3"].value) == (200, 201, None)
    assert (sheet["D2"].value, problems) == (100, {})


class TestSpills:
    def test_they_grow_and_shrink_and_feed_other_cells(self, tmp_path):
        cells = {"A1": 777, "C1": '=LV_CONTRACT("term",MOD(A1,10),5)', "H1": "=SUM(E1:E20)"}
        path = write(tmp_path / "in.xlsx", cells | {"H2": "=ROWS(_xlfn.ANCHORARRAY(C1))"})
        for old, term in ((777, 773), (773, 779), (779, 772)):
            replace_in_sheet(path, b">%d<" % old, b">%d<" % term)
            assert recalculate(path, path) == []
            sheet, years = cached(path), term % 10
            assert [c.value for c in sheet["C"] if c.value is not None] == ["t", *range(years + 1)]
            assert (sheet["H1"].value, sheet["H2"].value) == (5 * years, years + 2)
            assert b'cm="1"' in parts(path)[SHEET]
            assert b'ref="C1:F%d"' % (years + 2) in parts(path)[SHEET]

    def test_a_blocked_one_is_an_error_and_overwrites_nothing(self, run):
        sheet, problems = run({"C1": '=LV_CONTRACT("term",3,5)', "D3": "mine"})
        assert (sheet["C1"].value, sheet["C2"].value, sheet["D3"].value) == (
            "#VALUE!",
            None,
            "mine",
        )
        assert problems["S!C1"].startswith("#SPILL! the result has no room")

    def test_a_failed_one_leaves_no_old_values(self, tmp_path):
        path = write(tmp_path / "in.xlsx", {"A1": 3, "C1": '=LV_CONTRACT("term",A1,5)'})
        recalculate(path, path)
        replace_in_sheet(path, b'<c r="A1" t="n"><v>3<', b'<c r="A1" t="n"><v>-3<')
        recalculate(path, path)
        values = [cell for row in cached(path).values for cell in row if cell is not None]
        assert values == [-3, "#VALUE!"]

    def test_fixed_arrays_repeat_pad_and_report_a_cut(self, run):
        times = "LV_PV(A1:A3,0,,,{0;1;2})"
        arrays = {"C1:C4": times, "D1:D2": times, "E1:E2": "LV_PV(A1:A3,0)", "F1": "SUM(A1:A3*2)"}
        sheet, problems = run(
            {box[:2]: ArrayFormula(box, f"={text}") for box, text in arrays.items()}
        )
        assert [cell.value for cell in sheet["C"]] == [300, 300, 200, "#N/A"]
        assert (sheet["D3"].value, sheet["E2"].value, sheet["F1"].value) == (None, 300, 600)
        assert set(problems) == {"S!C4", "S!D1"}
        assert "cuts it off" in problems["S!D1"]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ("=IFERROR(MyMacro(A2),0)", "MyMacro is not known"),
        ("=LV_PVV(A1:A3,0)", "Did you mean LV_PV?"),
        ("=[1]Curve!A1", "another workbook"),
        ("=SUMPRODUCT(N(OFFSET(A1,{0;1},0)))", "an array in place of one value"),
        ("=1+", "cannot be read"),
        ("=SUM((A1,A2))", "union or intersection"),
        ("=SUM(A1;A2", "cannot be read"),
        (DataTableFormula("C1:C1", r1="A1"), "the data table has lost its input cell"),
    ],
)
def test_what_cannot_be_computed_spoils_all_that_depends_on_it(run, formula, reason):
    sheet, problems = run(
        {"C1": formula, "C2": "=IFERROR(C1,0)", "C3": "=COUNT(C2:C2)", "C4": "=A2"}
    )
    assert reason in problems["S!C1"]
    assert "depends on S!C1" in problems["S!C3"]
    assert [cell.data_type for cell in sheet["C"]] == ["e", "e", "e", "n"]


def test_errors_are_real_and_each_has_a_reason(run):
    cells = {"C1": "=LV_PV(A1:A3,3.25)", "C2": "=IFERROR(C1,-1)", "C3": "=C1*2", "C4": "=C4+1"}
    sheet, problems = run(cells | {"My sheet!A1": "=1/0"})
    assert (sheet["C1"].data_type, sheet["C2"].value) == ("e", -1)
    assert "enter 3.25% or 0.0325" in problems["S!C1"]
    assert problems["S!C3"] == "#VALUE! follows from the error in S!C1."
    assert "its own result" in problems["S!C4"]
    assert problems["'My sheet'!A1"].startswith("#DIV/0!")


def test_a_lookup_in_a_failed_block_keeps_the_reason(run):
    _, problems = run({"C1": '=VLOOKUP("Value",LV_RISK(A1:A3,3.25,0,0,),2,FALSE)'})
    assert "enter 3.25% or 0.0325" in problems["S!C1"]


def test_all_else_survives_and_a_second_run_changes_nothing(tmp_path):
    def decorate(workbook):
        chart = LineChart()
        chart.add_data(Reference(workbook["S"], 1, 1, 1, 3))
        workbook["S"].add_chart(chart, "K1")
        workbook["S"]["B1"].number_format = "#,##0.00"
        names(pay="S!$A$1:$A$3")(workbook)

    cells = PAYMENTS | {"B1": "=LV_PV(pay,3%)", "D1": '=LV_CONTRACT("term",2,5)'}
    source, once, twice = (tmp_path / f"{name}.xlsm" for name in ("in", "once", "twice"))
    write_parts(source, parts(write(source, cells, decorate)) | {"xl/vbaProject.bin": b"macros"})
    recalculate(source, once)
    recalculate(once, twice)
    assert once.read_bytes() == twice.read_bytes()
    changed = {name for name, data in parts(once).items() if parts(source).get(name) != data}
    assert changed == {
        SHEET,
        "xl/metadata.xml",
        "[Content_Types].xml",
        "xl/_rels/workbook.xml.rels",
    }
    assert cached(once)["B1"].number_format == "#,##0.00"
    assert pd.read_excel(once, header=None).iloc[0, 1] == approx(VALUE)


class TestCommand:
    def test_it_lists_errors_and_exits_with_1(self, xladdin, tmp_path):
        path = write(tmp_path / "in.xlsx", PAYMENTS | {"C1": '=LV_PV(A1:A3,"x")'})
        result = xladdin("recalc", path, "-o", tmp_path / "out.xlsx")
        assert result.exit_code == 1
        assert "S!C1: #VALUE! LV_PV: rates: the cell holds the text 'x'" in result.output

    def test_values_only_leaves_no_formula_and_text_stays_text(self, xladdin, tmp_path):
        cells = PAYMENTS | {"C1": '=LV_CONTRACT("term",1,5)', "B1": '="=1+1"'}
        out = tmp_path / "out.xlsx"
        assert (
            xladdin(
                "recalc", write(tmp_path / "in.xlsx", cells), "-o", out, "--values-only"
            ).exit_code
            == 0
        )
        sheet = openpyxl.load_workbook(out)["S"]
        assert (sheet["B1"].value, sheet["B1"].data_type, sheet["E2"].value) == ("=1+1", "s", 5)
        assert b"<f" not in parts(out)[SHEET]

    @pytest.mark.parametrize(
        ("damage", "output", "reason"),
        [
            (lambda data: data[:900], "out.xlsx", "truncated"),
            (lambda data: b"a;b", "out.xlsx", "not a workbook"),
            (lambda data: data, "missing/out.xlsx", "does not exist"),
            (lambda data: data, "out.csv", "End its name in .xlsx"),
        ],
    )
    def test_a_refusal_writes_nothing(self, xladdin, tmp_path, damage, output, reason):
        path = write(tmp_path / "in.xlsx", PAYMENTS)
        path.write_bytes(damage(path.read_bytes()))
        result = xladdin("recalc", path, "-o", tmp_path / output)
        assert (result.exit_code, list(tmp_path.iterdir())) == (2, [path])
        assert reason in result.stderr
