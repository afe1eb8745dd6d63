"""What users wrote or stored with any release gives the same in this one."""

import json

import openpyxl
import pandas as pd
import pytest
from pytest import approx

from tests.compatibility.release import FOLDER, VALUE_OPTIONS, surface
from udfs import all_formulas
from workbooks.recalc import recalculate

RELEASES = sorted(path.parent for path in FOLDER.glob("*/surface.json"))
every_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_every_formula_is_stored_with_some_release():
    books = (openpyxl.load_workbook(release / "formulas.xlsx") for release in RELEASES)
    assert {name for book in books for name in book.sheetnames} == set(all_formulas())


@every_release
def test_names_and_parameters_stay_and_new_parameters_are_optional(release):
    now = surface()
    for name, then in json.loads((release / "surface.json").read_text(encoding="utf-8")).items():
        assert name in now
        kept, added = now[name][: len(then)], now[name][len(then) :]
        assert all(new in (old, f"{old}?") for old, new in zip(then, kept, strict=True)), name
        assert all(parameter.endswith("?") for parameter in added), name


@every_release
def test_the_workbook_gives_its_stored_values(release, tmp_path):
    assert recalculate(release / "formulas.xlsx", tmp_path / "now.xlsx") == []
    then, now = (
        openpyxl.load_workbook(path, data_only=True)
        for path in (release / "formulas.xlsx", tmp_path / "now.xlsx")
    )
    for sheet in then:
        assert sheet["A1"].value is not None
        for cell in (cell for row in sheet for cell in row):
            found = now[sheet.title][cell.coordinate].value
            is_number = cell.data_type == "n" and cell.value is not None
            stored = approx(cell.value, rel=1e-7, abs=1e-9) if is_number else cell.value
            assert found == stored, (sheet.title, cell.coordinate)


@every_release
def test_the_policy_file_gives_its_stored_results(release, xladdin, tmp_path):
    done = xladdin("value", release / "policies.csv", "-o", tmp_path / "now.csv", *VALUE_OPTIONS)
    assert done.exit_code == 0
    then, now = (
        pd.read_csv(p, dtype={"id": str}) for p in (release / "results.csv", tmp_path / "now.csv")
    )
    pd.testing.assert_frame_equal(now[then.columns], then, rtol=1e-9, atol=1e-9)
