"""What takes more than one pass of the engine, and what must not hide."""

import datetime
import os
import signal
import time

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula, DataTableFormula
from pytest import approx

from tests.workbook_files import cached, replace_in_sheet, write
from udfs.definition import Formula
from workbooks.recalc import recalculate


@pytest.fixture
def run(tmp_path):
    """Returns the values by cell, and the reasons by cell. A second run must change nothing."""

    def run(cells, prepare=None):
        once, twice, changed = tmp_path / "once.xlsx", tmp_path / "twice.xlsx", []
        problems = recalculate(write(tmp_path / "in.xlsx", cells, prepare), once)
        assert recalculate(once, twice, warn=changed.append) == problems
        assert (once.read_bytes() == twice.read_bytes(), changed) == (True, [])
        values = {cell.coordinate: cell.value for row in cached(once) for cell in row}
        return values, {problem.place.removeprefix("S!"): problem.reason for problem in problems}

    return run


@pytest.mark.parametrize(
    "reader",
    [
        "OFFSET(A1,0,A1)",
        'INDIRECT("B"&A1)',
        'INDIRECT("R1C2",FALSE)',
        "SUM(A1:INDEX(C1:C2,1))",
        'SUMIF(A1:B1,"<>0",A1)',
        "COUNT(1:1)",
        "SUBTOTAL(2,B1:B2)",
        "SUM(S:Last!B1)",
        "ROWS(_xlfn.ANCHORARRAY(B1))",
    ],
)
@pytest.mark.parametrize("source", ["=MyMacro(1)", "=B1+1", '=TEXT(1,"0,0")'])
def test_nothing_hides_a_cell_that_was_not_computed(run, source, reader):
    cells = {"A1": 1, "B1": source, "A5": f"=IFERROR({reader},0)", "A6": "=ISERROR(A5)"}
    values, problems = run(cells | {"A7": "=OFFSET(B1,0,-1)+ROW(B1)", "Last!A1": 1})
    assert (set(problems), values["A7"]) == ({"B1", "A5", "A6"}, 2)


def test_nor_the_other_cells_of_its_array(run):
    _, problems = run({"A1": ArrayFormula("A1:A3", "=MyMacro()"), "B1": "=COUNT(A3)"})
    assert "depends on S!A1" in problems["B1"]


def test_computed_references_reach_into_spills_and_along_chains(run):
    cells = {"A1": '=SUM(INDIRECT("H2:H"&3))', "A2": "=SUM(OFFSET(G1,0,1,9))", "G1": "=G2", "G2": 4}
    chain = {f"C{row}": f"=OFFSET(C{row},-1,0)+1" for row in range(2, 300)}
    links = {f"D{row}": f"=OFFSET($C$1,D{row - 1},0)" for row in range(2, 20)}
    values, problems = run(cells | chain | links | {"C1": 1, "D1": 1, "H1": "=_xlfn.SEQUENCE(G1)"})
    assert [values[cell] for cell in ("A1", "A2", "C299", "D19")] == [5, 10, 299, 19]
    assert not problems


@pytest.mark.parametrize(
    "formula",
    [
        "ROW(B{row})",
        "ROWS(B$1:B{row})+COLUMN(B:B)-2",
        "OFFSET(B{row},-1,0)+1",
        "INDEX(B:B,ROW()-1)+1",
        "MAX(B$1:INDEX(B:B,ROW()-1))+1",
        "MAX(B$1:OFFSET(B{row},-1,0))+1",
        'INDIRECT("R[-1]C",FALSE)+1',
        "VLOOKUP(A{row}-1,A:B,2,FALSE)+1",
        "IF(A{row}>0,A{row},B{row})",
    ],
)
def test_a_reference_round_its_own_cell_need_not_be_a_circle(run, formula):
    cells = {f"B{row}": "=" + formula.format(row=row) for row in range(2, 13)}
    values, problems = run({f"A{row}": row for row in range(1, 13)} | {"B1": 1} | cells)
    assert (values["B12"], problems) == (12, {})


def test_odd_sheet_names_and_formulas(run):
    cells = {"O'Neil ä!A1": "=_xlfn.SEQUENCE(2)", "A1": "=SUM('o''neil Ä'!A1#)", "A2": "=Gone!A1"}
    values, problems = run(cells | {"A3": "={1,2;3}", "A4": "=" + "+".join(["1"] * 200)})
    assert (values["A1"], values["A4"], set(problems)) == (3, 200, {"A2", "A3"})


class TestLargeSpills:
    def test_they_are_read_like_small_ones(self, run):
        readers = [
            "SUM(A:A)",
            "ROWS(_xlfn.ANCHORARRAY(A1))",
            "OFFSET(A1,10499,0)",
            "MATCH(1E9,A:A)",
        ]
        cells = {f"D{row}": f"={reader}" for row, reader in enumerate(readers, 1)}
        values, _ = run(cells | {"A1": "=_xlfn.SEQUENCE(10500)", "B1": "=_xlfn.ANCHORARRAY(A1)*2"})
        assert [values[cell] for cell in cells] == [10500 * 10501 / 2, 10500, 10500, 10500]
        assert values["B10500"] == 21000

    def test_a_cell_in_the_way_blocks_them(self, run):
        values, problems = run({"A1": "=_xlfn.SEQUENCE(101,101)", "C50": "mine"})
        assert (values["C50"], values["A2"], problems["A1"][:7]) == ("mine", None, "#SPILL!")

    def test_a_fixed_array_may_be_as_large(self, run):
        values, _ = run({"A1": ArrayFormula("A1:B5001", "=ROW(A1:A5001)*{1,2}"), "D1": "=B5001"})
        assert values["D1"] == 10002


class TestDataTables:
    MODEL = {"A1": "=1+1", "A2": 3, "A3": "=A1*10+A2"}  # noqa: RUF012

    def test_by_row_and_in_two_dimensions(self, run):
        across = {"D1": 5, "E1": 6, "C2": "=A3", "D2": DataTableFormula("D2:E2", dtr="1", r1="A2")}
        both = {"C5": "=A3", "D5": 1, "E5": 2, "C6": 7, "C7": 9, "A9": "=SUM(D6:E7)"}
        table = DataTableFormula("D6:E7", dt2D="1", dtr="1", r1="A1", r2="A2")
        values, _ = run(self.MODEL | across | both | {"D6": table})
        found = [values[cell] for cell in ("D2", "E2", "D6", "E6", "D7", "E7", "A9", "A3")]
        assert found == [25, 26, 17, 27, 19, 29, 92, 23]

    def test_through_our_formulas_spills_and_computed_references(self, run):
        model = {"A1": 1, "H1": "=_xlfn.SEQUENCE(A1)*100", "D1": "=LV_PV(OFFSET(H1,0,0,A1),0)"}
        values, _ = run(model | {"C2": 3, "C3": 2, "D2": DataTableFormula("D2:D3", r1="A1")})
        assert [values[f"D{row}"] for row in (1, 2, 3)] == approx([100, 600, 300])

    def test_one_that_meets_a_cell_without_a_result_is_listed(self, run):
        model = {"A1": 0, "H1": 1, "H2": "=MyMacro()", "D1": "=IFERROR(OFFSET(H1,A1,0),0)"}
        values, problems = run(model | {"C2": 1, "D2": DataTableFormula("D2:D2", r1="A1")})
        assert (values["D1"], set(problems)) == (1, {"H2", "D2"})


def test_subtotals_skip_hidden_rows_and_each_other(run):
    def hide(workbook):
        workbook["S"].row_dimensions[2].hidden = True

    cells = {"A1": 1, "A2": 2, "A3": 4, "A4": "=SUBTOTAL(9,A1:A3)", "B9": 109}
    totals = ["SUBTOTAL(9,A1:A4)", "SUBTOTAL(B9,A:A)", "SUBTOTAL(103,A1:A9)", "SUBTOTAL(101,A2)"]
    totals += ["_xlfn.AGGREGATE(9,5,A1:A4)", "_xlfn.AGGREGATE(15,1,A1:A4,2)"]
    values, _ = run(cells | {f"C{n}": f"={text}" for n, text in enumerate(totals, 11)}, hide)
    assert [values[f"C{row}"] for row in range(11, 17)] == [7, 5, 2, "#DIV/0!", 12, 4]


def test_the_blanks_of_a_whole_column_count_where_they_are_asked_for(run):
    assert run({"A2": 1, "B1": '=SUMPRODUCT(--(A:A=""))'})[0]["B1"] == 1_048_575


def test_dates_from_1904(run):
    formulas = ["DAYS360(A1,DATE(2025,3,1))", 'TEXT(A1,"yyyy")', 'COUNTIF(A1,">2024-12-30")']
    formulas += ["DAY(EOMONTH(A1,2))", "WEEKDAY(A1)", "SUMPRODUCT(YEAR(A1+{0,1}))"]
    cells = {f"B{row}": f"={text}" for row, text in enumerate(formulas, 1)}
    values, _ = run(
        cells | {"A1": datetime.date(2024, 12, 31)},
        lambda workbook: setattr(workbook, "epoch", CALENDAR_MAC_1904),
    )
    assert [values[cell] for cell in cells] == [61, "2024", 1, 28, 3, 4049]


def test_precision_as_displayed(run):
    formats = ["0.0%", "#,##0,", "0.00E+00", "General", "0.00;(0.0)"]

    def prepare(workbook):
        workbook.calculation.fullPrecision = False
        for row, code in enumerate(formats, 1):
            workbook["S"].cell(row, 1).number_format = code

    cells = {"A1": "=1/3", "A2": "=12345", "A3": "=12345", "A4": "=1/8", "A5": "=-1/8"}
    values, _ = run(cells | {"B1": "=A1*3"}, prepare)
    assert [values[cell] for cell in (*cells, "B1")] == [0.333, 12000, 12300, 0.125, -0.1, 0.999]


def test_a_plain_formula_that_spills_is_computed_as_the_array_formula_it_becomes(run):
    values, _ = run({"A1": 1, "A2": 2, "C1": "=_xlfn.SEQUENCE(2)*A1:A2"})
    assert (values["C1"], values["C2"]) == (1, 4)


@pytest.mark.skipif(os.name != "posix", reason="sends a signal")
def test_ctrl_c_inside_a_formula_is_no_value(xladdin, tmp_path, monkeypatch):
    def interrupted(*_):
        os.kill(os.getpid(), signal.SIGINT)
        time.sleep(0.3)

    monkeypatch.setattr(Formula, "__call__", interrupted)
    path = write(tmp_path / "in.xlsx", {"A1": "=IFERROR(LV_PV(1,0),0)"})
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    result = xladdin("recalc", path, "-o", tmp_path / "out.xlsx")
    signal.signal(signal.SIGINT, before)
    assert (result.exit_code, list(tmp_path.iterdir())) == (130, [path])


def test_values_that_differ_from_those_in_the_file_are_a_warning(xladdin, tmp_path):
    formulas = ["1+1", "2+2", "A1*3", "LV_PV(1,0)", 'INDIRECT("A4")', "TODAY()", "A6+1", "5"]
    path = write(tmp_path / "in.xlsx", {f"A{n}": f"={f}" for n, f in enumerate(formulas, 1)})
    for formula in formulas[:-1]:
        old = f"<f>{formula}</f>".encode()
        replace_in_sheet(path, old + b"<v></v>", old + b"<v>4</v>")
    result = xladdin("recalc", path, "-o", tmp_path / "out.xlsx")
    assert result.exit_code == 0
    assert result.stderr.splitlines()[1:] == [
        "Warning: S!A1: the file held 4, and the result is now 2.",
        "Warning: S!A3: the file held 4, and the result is now 6.",
    ]
