"""What the basis template writes reads back whole."""

import subprocess
from datetime import date

import numpy as np
import pytest
from pytest import approx

from lifemath.closing.basis import SHEETS, ClosingBasis, read_basis
from lifemath.closing.extract import Extract
from lifemath.closing.sample_basis import sample_basis
from lifemath.closing.sample_extract import sample_extract
from lifemath.closing.settings import SETTING_FIELDS
from lifemath.closing.year_end import close_extract
from lifemath.policies.columns import EXTRACT_FIELDS
from tests.workbook_files import built, opened
from tests.xladdin.conftest import libreoffice  # noqa: F401
from workbooks.xlsx.package import Package
from xladdin.libreoffice import office

EXTRACT = sample_extract()


def figures(basis, extract=EXTRACT):
    """Something of every sheet."""
    closed = close_extract(Extract(extract, basis))
    assert (closed.warnings, closed.extract.unused_columns) == ([], [])
    assets = closed.capital.by_rules[2027].interest.assets.value
    return closed.totals | {"assets": assets} | {plan.name: plan.zzr.sum() for plan in closed.plans}


def saved(workbook, folder):
    workbook.save(folder / "basis.xlsx")
    return read_basis(folder / "basis.xlsx")


def assert_whole(found):
    expected = ClosingBasis.of(**sample_basis())
    assert found.settings == expected.settings
    assert found.tables.names == expected.tables.names
    assert found.basic_curve is None
    assert figures(found) == approx(figures(expected), rel=1e-12)


def test_it_reads_back_whole_and_needs_no_add_in(xladdin, tmp_path):
    assert xladdin("template", "basis", "-o", tmp_path / "basis.xlsx").exit_code == 0
    assert_whole(read_basis(tmp_path / "basis.xlsx"))
    package = Package((tmp_path / "basis.xlsx").read_bytes())
    assert not [formula.text for formula in package.formulas() if "LV_" in formula.text]
    assert {sheet.name for sheet in SHEETS} < set(opened("basis").sheetnames)


def test_it_reads_back_whole_after_libreoffice_has_saved_it(libreoffice, tmp_path):  # noqa: F811
    built("basis").save(tmp_path / "basis.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = ["--headless", "--convert-to", "xlsx", "--outdir", "saved", "basis.xlsx"]
    command = [libreoffice, profile, *words]
    subprocess.run(command, cwd=tmp_path, env=office.environment(), check=True, timeout=300)
    assert_whole(read_basis(tmp_path / "saved" / "basis.xlsx"))


def test_a_new_tariff_lapse_pattern_and_rate_are_read(tmp_path):
    workbook, parts = opened("basis"), sample_basis()
    new = {"tariff": "NEW", "product": "term", "rate": 0.01, "table": "DAV2008T", "expense": 9}
    new |= {"lapse": "flat"}
    header, first, *rows = workbook["tariffs"].iter_rows(4)
    for title, cell in zip(header, next(row for row in rows if not row[0].value), strict=True):
        cell.value = new.get(title.value)
        parts["tariffs"][title.value].append(cell.value)
    first[2].value = parts["tariffs"]["rate"][0] = 0.035
    workbook["lapse"]["E4"], workbook["lapse"]["E5"] = "flat", 0.04
    parts["lapse"]["flat"] = [0.04] * 10
    workbook["settings"]["B6"] = parts["settings"]["reference_rate"] = 0.02
    extract = EXTRACT.with_columns(EXTRACT["tariff"].replace("RLV17", "NEW"))
    found = figures(saved(workbook, tmp_path), extract)
    assert found == approx(figures(ClosingBasis.of(**parts), extract), rel=1e-12)
    assert found["zzr"] < 0.9 * figures(ClosingBasis.of(**sample_basis()))["zzr"]


def test_the_spare_cells_take_a_payment_and_a_basic_curve(tmp_path):
    workbook = opened("basis")
    workbook["assets"]["F20"], workbook["assets"]["G20"] = 1234.5, date(2030, 6, 30)
    for row, cells in enumerate(workbook["basic_curve"].iter_rows(5, 154), 1):
        cells[0].value, cells[1].value = row, 0.02
    basis = saved(workbook, tmp_path)
    assert 1234.5 in basis.assets.amounts
    assert basis.basic_curve.spot(150) == approx(np.full(150, 0.02))


@pytest.mark.parametrize("name", ["tariffs", "lapse", "curve", "assets", "scenarios"])
def test_a_sheet_that_is_emptied_is_left_out(name, tmp_path):
    workbook = opened("basis")
    for row in workbook[name].iter_rows(5):
        for cell in row:
            cell.value = None
    if name == "lapse":
        del workbook["tariffs"]  # they name the patterns
    found = getattr(saved(workbook, tmp_path), name)
    assert not (found.names if name == "lapse" else found)


def test_every_column_and_setting_has_its_help():
    workbook = opened("basis")
    shown = {
        cell for name in ("guide", "settings") for row in workbook[name].values for cell in row
    }
    assert {field.help for field in (*EXTRACT_FIELDS, *SETTING_FIELDS)} <= shown
    rules = workbook["tariffs"].data_validations.dataValidation
    hinted = {str(rule.sqref) for rule in rules if rule.prompt}
    assert hinted == {cell.coordinate for cell in workbook["tariffs"][4]}
    assert any("survivor_annuity" in rule.formula1 for rule in rules if rule.type == "list")


def test_its_figures_do_not_pass_for_another_companys(tmp_path):
    workbook = opened("basis")
    [company] = (row for row in workbook["settings"] if row[0].value == "company")
    company[1].value = "Another"
    [warning] = saved(workbook, tmp_path).warnings
    assert "synthetic figures: lapse, curve, assets." in str(warning)
    del workbook["assets"]
    workbook["curve"].cell(workbook["curve"].max_row // 2, 2).value = 0.031
    [warning] = saved(workbook, tmp_path).warnings
    assert "synthetic figures: lapse." in str(warning)
