"""LV_WHY in the headless engine, which itself drops an error's reason between cells."""

import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.workbook_files import cached, write
from workbooks.recalc import recalculate

CELLS = {
    "Other sheet!A1": "=LV_PV({0;100},0.9)",
    "Other sheet!A2": "=1/0",
    "C1": '=LV_RISK({0;0},2%,1%,10%,"DAV2008T_M",40)',
}


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("'Other sheet'!A1", "LV_PV: rates: the rate is 0.9"),
        ("failed", "LV_PV: rates: the rate is 0.9"),
        ("'Other sheet'!$A$2", "a division by zero"),
        ("D3", "the value is zero"),
        ("C1:D9", "the value is zero"),
        ("D2", "No error."),
        ("Z9", "No error."),
        ("", "No error."),
    ],
)
def test_why(asked, answer, tmp_path):
    name = DefinedName("failed", attr_text="'Other sheet'!$A$1")
    cells = CELLS | {"A1": f"=LV_WHY({asked})", "A2": "=A1"}
    path = write(tmp_path / "a.xlsx", cells, lambda book: book.defined_names.add(name))
    recalculate(path, path)
    assert answer in cached(path)["A2"].value
