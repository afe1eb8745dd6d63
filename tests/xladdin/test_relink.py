"""Workbooks from another machine or program."""

import openpyxl
import pytest
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink
from openpyxl.worksheet.formula import ArrayFormula

from tests.workbook_files import cached, parts, write
from workbooks.templates import template_names
from workbooks.xlsx.calc_calls import bare, for_calc
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import relink_for_calc, relink_for_excel

ADD_IN = "file:///C:/Users/J%C3%B6rg/AppData/Roaming/Microsoft/Excel/XLSTART/xladdin.xlam"


def linked_to(*targets):
    def prepare(workbook):
        workbook.defined_names["value"] = DefinedName("value", attr_text="[1]!LV_PV({1;2},0)")
        for target in targets:
            link = ExternalLink(externalBook=ExternalBook(id="rId1"))
            link.file_link = Relationship(
                type="externalLinkPath", Target=target, TargetMode="External"
            )
            workbook._external_links.append(link)

    return prepare


def formulas(path):
    return [formula.text for formula in Package.read(path).formulas()]


@pytest.mark.parametrize(
    "prefix", ["[1]!", "_xludf.", "_xll.", r"'C:\Jörg O''Neil\xladdin.xlam'!", "xladdin.xlam!"]
)
def test_every_prefix_goes(prefix, xladdin, tmp_path):
    path = write(tmp_path / "a.xlsx", {"A1": f'={prefix}LV_PV({{0;103}},3%)&" [1]!LV_PV("'})
    assert "call the add-in: 1." in xladdin("relink", path, "-o", path).output
    assert formulas(path) == ['LV_PV({0;103},3%)&" [1]!LV_PV("']
    assert openpyxl.load_workbook(path).calculation.fullCalcOnLoad


def test_the_link_goes_and_the_workbook_calculates(xladdin, tmp_path):
    path = write(tmp_path / "a.xlsx", {"A1": "=[1]!LV_PV({0;103},3%)+value"}, linked_to(ADD_IN))
    xladdin("relink", path, "-o", path)
    assert not any(b"xternal" in data or b"[1]" in data for data in parts(path).values())
    assert xladdin("recalc", path, "-o", path).exit_code == 0
    assert cached(path)["A1"].value == pytest.approx(103)


def test_a_values_only_copy_needs_no_link_to_the_add_in(xladdin, tmp_path):
    path = write(tmp_path / "a.xlsx", {"A1": "=[1]!LV_PV({0;103},3%)"}, linked_to(ADD_IN))
    assert xladdin("recalc", path, "-o", path, "--values-only").exit_code == 0
    assert not any(b"xternal" in data for data in parts(path).values())


def test_other_links_stay_and_are_renumbered(xladdin, tmp_path):
    cells = {"A1": "=[1]!LV_PV([2]Data!A1:A3,'[2]My data'!B1)", "A2": '=[2]!rate&"[2]"'}
    path = write(tmp_path / "a.xlsx", cells, linked_to(ADD_IN, "data.xlsx"))
    xladdin("relink", path, "-o", path)
    assert formulas(path) == ["LV_PV([1]Data!A1:A3,'[1]My data'!B1)", '[1]!rate&"[2]"']
    links = openpyxl.load_workbook(path)._external_links
    assert [link.file_link.Target for link in links] == ["data.xlsx"]


def test_a_link_that_is_still_used_stays(xladdin, tmp_path):
    path = write(tmp_path / "a.xlsx", {"A1": "=[1]!OTHER(1)"}, linked_to("mine.xlam"))
    xladdin("relink", path, "-o", path)
    assert formulas(path) == ["[1]!OTHER(1)"]
    assert len(openpyxl.load_workbook(path)._external_links) == 1


def test_a_fixed_array_stays_fixed(xladdin, tmp_path):
    cells = {"A1": ArrayFormula("A1:D3", '=_xludf.LV_CONTRACT("term",2,1)')}
    path = write(tmp_path / "a.xlsx", cells)
    for program in ("libreoffice", "excel"):
        xladdin("relink", path, "-o", path, "--for", program)
    [formula] = Package.read(path).formulas()
    assert (formula.box.text(), formula.is_dynamic) == ("A1:D3", False)


@pytest.mark.parametrize(
    "formula",
    ["LV_PV(A1:A3,B1,,name,C1)", "LV_PV(INDEX(A:B,0,1),T[@rate])", "SUM(LV_CONTRACT(A1,,(1)))"],
)
def test_binding_for_calc_can_be_undone(formula):
    bound = for_calc(formula, {"name": "S!$A$1"}, as_array=True)
    assert "ISBLANK" in bound
    assert bare(bound) == formula


@pytest.mark.parametrize("name", template_names())
def test_a_template_goes_to_calc_twice_and_comes_back(name, templates):
    original, package = Package(templates[name][0]), Package(templates[name][0])
    for relink in (relink_for_calc, relink_for_calc, relink_for_excel):
        relink(package)
        package = Package(package.to_bytes(compress=False))
    for before, after in zip(original.formulas(), package.formulas(), strict=True):
        assert after.text.replace(" ", "") == before.text.replace(" ", "")
        assert after.is_dynamic >= before.is_dynamic


def test_refusals(xladdin, tmp_path):
    (tmp_path / "a.xlsx").write_text("no workbook", encoding="utf-8")
    for output, message in (("b.xlsx", "is not a workbook"), ("b.ods", "End its name in .xlsx")):
        result = xladdin("relink", tmp_path / "a.xlsx", "-o", tmp_path / output)
        assert (result.exit_code, (tmp_path / output).exists()) == (2, False)
        assert message in result.output
