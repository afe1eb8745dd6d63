"""A small workbook for each kind of fault that an engine has shown, with the right values."""

import csv
from pathlib import Path

import pytest
from pytest import approx

from tests.workbook_files import cached
from workbooks.recalc import recalculate

CASES = Path(__file__).with_name("cases")
with (CASES / "expected.csv").open() as stream:
    EXPECTED = list(csv.DictReader(stream))


def assert_right(case, sheet, problems):
    found, right = sheet[case["cell"]], case["right"]
    is_listed = f"S!{case['cell']}" in {problem.place for problem in problems}
    assert (found.data_type == "e", is_listed) == (right == "error",) * 2
    if isinstance(found.value, int | float) and not isinstance(found.value, bool):
        assert found.value == approx(float(right), rel=1e-10)
    elif right != "error":
        assert str(found.value) == right


@pytest.mark.parametrize("case", EXPECTED, ids=lambda case: f"{case['file']}-{case['cell']}")
def test_headless(case, tmp_path):
    once, twice = tmp_path / "once.xlsx", tmp_path / "twice.xlsx"
    problems = recalculate(CASES / case["file"], once)
    assert_right(case, cached(once), problems)
    assert recalculate(once, twice) == problems
    assert once.read_bytes() == twice.read_bytes()


@pytest.mark.parametrize("name", ["COUNTIF", "IRR", "ROW_COLUM", "tables", "TEXT", "XLOOKUP"])
def test_no_number_differs_from_one_that_excel_has_saved(name, outside, tmp_path):
    changed = []
    path = outside / "excel" / f"{name}.xlsx"
    problems = recalculate(path, tmp_path / "out.xlsx", warn=changed.append)
    assert {cell.place for cell in changed} <= {problem.place for problem in problems}
