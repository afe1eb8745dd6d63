"""A large sheet keeps its values as bytes. Here every sheet counts as large."""

import re

import openpyxl
import pytest

from tests.workbook_files import cached, parts, write, write_parts
from workbooks.recalc import recalculate
from workbooks.xlsx import folds, package

SHEET = "xl/worksheets/sheet1.xml"
CELLS = {
    **{f"{column}{row}": row for row in range(1, 60) if row % 7 for column in "ABCDG"},
    **{"B3": "text", "C3": True, "E1": "=_xlfn.SEQUENCE(70)", "H2": "=SUM(A:D)+SUM(E:E)"},
    **{"F30": "=A30*2", "H4": "=SUBTOTAL(109,A1:A99)", "H5": "=COUNTIF(9:9,9)"},
}
DIALECTS = {
    "plain": lambda xml: xml,
    "prefixed": lambda xml: re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x="),
    "few addresses": lambda xml: re.sub(rb' r="(?:[A-D]\d+|[1-6])"', b"", xml),
}


def prepare(workbook):
    workbook["S"].row_dimensions[50].hidden = True
    for row in range(80, 120):
        workbook["S"].cell(row, 7).number_format = "0.00"


@pytest.mark.parametrize("dialect", DIALECTS)
def test_folding_changes_no_result(tmp_path, monkeypatch, dialect):
    source, whole, folded = (tmp_path / f"{name}.xlsx" for name in ("in", "whole", "folded"))
    assert recalculate(write(source, CELLS, prepare), whole) == []
    write_parts(source, parts(source) | {SHEET: DIALECTS[dialect](parts(source)[SHEET])})
    monkeypatch.setattr(folds, "LARGE", 0)
    monkeypatch.setattr(folds, "_BLOCK", 500)
    assert len(package.Package.read(source).sheets["S"].cells) < 100
    assert recalculate(source, folded) == []
    assert list(cached(folded).values) == list(cached(whole).values)
    streamed = openpyxl.load_workbook(folded, read_only=True, data_only=True)["S"]
    assert [row[4] for row in streamed.values][:70] == list(range(1, 71))
    assert cached(folded)["G119"].number_format == "0.00"


@pytest.mark.parametrize("limit", ["MAX_VALUES", "MAX_FORMULAS"])
def test_a_workbook_beyond_a_limit_is_refused(xladdin, tmp_path, monkeypatch, limit):
    monkeypatch.setattr(package, limit, 4)
    result = xladdin("recalc", write(tmp_path / "in.xlsx", CELLS), "-o", tmp_path / "out.xlsx")
    assert result.exit_code == 2
    assert "and 5 with formulas; the limits are" in result.stderr
