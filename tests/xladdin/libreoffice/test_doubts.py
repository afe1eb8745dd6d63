"""`--engine libreoffice` where Calc differs from Excel. One start calculates all the workbooks."""

import io

import openpyxl
import pytest

from tests.workbook_files import write
from tests.workbooks.recalc.test_cases import CASES, EXPECTED, assert_right
from workbooks.recalc import recalculate_package
from workbooks.xlsx.package import Package
from xladdin.libreoffice import engine

CELLS = {"A1": 2, "A2": "=A1>1", "A3": 4, "B1": "=MyMacro(2)", "B2": "=B2+1", "B3": "=[1]Other!A1"}
ERROR = "error"
TWINS = {
    "=SUM(A1:A3)": 6,
    "=COUNT(A1:A3)*10+MIN(A1:A3)": 22,
    "=A2=1": False,
    "=A2*3": 3,
    "=D1*2": 12,
    '=SUM(A1:A3)+LEN(INFO("system"))': ERROR,
    '=LEN(INFO("system"))>0': True,
    "=IFERROR(MyMacro(1),0)": ERROR,
    "=COUNT(B1:B1)": ERROR,
    "=IFERROR(B2,0)": ERROR,
    "=IFERROR(B3,0)": ERROR,
    '=IFERROR(INDIRECT("B"&A1-1),0)': ERROR,
    '=INDIRECT("A"&A1+1)': 4,
    "=IFERROR(_xlfn.XLOOKUP(4,A1:A3,A1:A3),0)": 4,
    "=SUM(F1:F9)": 10,
    "=IFERROR(1/0,7)": 7,
}


@pytest.fixture(scope="module")
def calculated(libreoffice, tmp_path_factory):
    """By file: the first sheet's values, and the problems."""
    twins = {f"D{row}": formula for row, formula in enumerate(TWINS, 1)}
    twins["F1"] = "=_xlfn.SEQUENCE(A3)"
    path = write(tmp_path_factory.mktemp("doubts") / "twins.xlsx", CELLS | twins)
    packages = {path.name: Package.read(path) for path in (path, *CASES.glob("*.xlsx"))}
    found = {}
    for name, results in zip(packages, engine.evaluate([*packages.values()], 900), strict=True):
        problems = recalculate_package(packages[name], lambda _, results=results: results)
        book = openpyxl.load_workbook(io.BytesIO(packages[name].to_bytes()), data_only=True)
        found[name] = book["S"], problems
    return found


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['file']}-{case['cell']}")
def test_case(case, calculated):
    assert_right(case, *calculated[case["file"]])


@pytest.mark.parametrize(("row", "formula"), list(enumerate(TWINS, 1)))
def test_twin(row, formula, calculated):
    assert_right({"cell": f"D{row}", "right": str(TWINS[formula])}, *calculated["twins.xlsx"])
