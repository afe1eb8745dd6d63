"""With the extension, a template or an Excel user's workbook opens and calculates as it is."""

import io
from pathlib import Path
from urllib.parse import unquote

import openpyxl
import pytest
from openpyxl.styles import Protection
from openpyxl.utils import absolute_coordinate
from openpyxl.workbook.defined_name import DefinedName

from tests.workbook_files import parts, recalculated, write, write_parts
from tests.xladdin.comparison import assert_same
from tests.xladdin.test_relink import ADD_IN, linked_to
from workbooks.layout import style
from workbooks.recalc import recalculate
from workbooks.templates import template_names
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import calls_ours
from xladdin.libreoffice import office

SCRIPT = Path(__file__).with_name("opening_user.py").read_text(encoding="utf-8")
CELLS = {"A1": 0.03, "B1": "=LV_PV({0;103},A1)", "C1": "=B1*2"}
NEW_RATE = [[("S", "A1", "0")]]


def protected(password):
    def prepare(workbook):
        workbook["S"]["A1"].protection = Protection(locked=False)
        workbook["S"].protection.sheet = True
        if password:
            workbook["S"].protection.password = password

    return prepare


def with_names(workbook):
    workbook.defined_names.add(DefinedName("value", attr_text="LV_PV({0;103},S!$A$1)"))
    workbook["S"].defined_names.add(DefinedName("twice", attr_text="2*LV_PV({0;103},S!$A$1)"))


def with_macros(path):
    members = parts(path)
    plain = b"openxmlformats-officedocument.spreadsheetml.sheet.main"
    types = members["[Content_Types].xml"].replace(plain, b"ms-excel.sheet.macroEnabled.main")
    write_parts(path := path.with_suffix(".xlsm"), members | {"[Content_Types].xml": types})
    return path


@pytest.fixture(scope="module")
def users(libreoffice, xladdin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("für alle")

    def book(name, cells=CELLS, prepare=None, **task):
        path = write(folder / f"{name}.xlsx", cells, prepare)
        if name != "neighbour":
            recalculate(path, path)
        url = (with_macros(path) if name == "macros" else path).as_uri()
        return name, {"url": url, "changes": NEW_RATE, **task}

    linked = CELLS | {"B1": "=[1]!LV_PV({0;103},A1)"}
    saved = (folder / "saved.xlsx").as_uri()
    books = [
        book("plain", saved=saved),
        ("saved by Calc", {"url": saved, "changes": [[("S", "A1", "0.03")]]}),
        book("macros"),
        book("linked", linked, linked_to(ADD_IN)),
        book("named", CELLS | {"B1": "=value", "C1": "=twice"}, with_names),
        book("protected", prepare=protected("")),
        book("password", prepare=protected("secret")),
        book("read-only", how={"ReadOnly": True}, changes=[]),
        book("hidden", how={"Hidden": True}),
        book("blank", changes=[[("S", "A1", "")]]),
        book("other", {"A1": 1, "B1": "=A1+1"}),
        book("neighbour", {"B1": "=[1]!LV_PV({0;103},[2]S!A1)"}, linked_to(ADD_IN, "plain.xlsx")),
    ]
    relinked = folder / "relinked.xlsx"
    xladdin("relink", folder / "password.xlsx", "-o", relinked, "--for", "libreoffice")
    books.append(("relinked", {"url": relinked.as_uri(), "changes": NEW_RATE}))
    return office.run(SCRIPT, dict(books), seconds=600) | {"folder": folder}


@pytest.mark.parametrize("name", ["plain", "macros", "linked", "named", "protected", "relinked"])
def test_a_users_workbook_follows_its_input(name, users):
    before, after = (values["S"][0] for values in users[name]["values"])
    assert (before, after) == (pytest.approx([0.03, 100, 200]), [0, 103, 206])
    assert not users[name]["is_modified"] and not users[name]["warns"]
    assert users[name]["is_protected"] == (name in ("protected", "relinked"))


def test_what_calc_saved_opens_again(users):
    assert users["saved by Calc"]["values"][1]["S"][0] == pytest.approx([0.03, 100, 200])
    assert users["saved by Calc"]["formula"] == users["plain"]["formula"]


def test_a_read_only_workbook_is_bound_and_a_hidden_one_is_not(users):
    assert users["read-only"]["formula"] == users["plain"]["formula"]
    assert "ISBLANK" in users["plain"]["formula"]
    assert "ISBLANK" not in users["hidden"]["formula"]


def test_a_blank_input_is_an_error(users):
    assert users["blank"]["values"][1]["S"][0] == ["", None, None]


def test_a_link_still_leads_to_the_workbooks_neighbour(users):
    assert f"/{users['folder'].name}/plain.xlsx" in unquote(users["neighbour"]["formula"])


def test_a_password_gets_a_warning_and_other_workbooks_do_not(users):
    assert users["password"]["warns"] and users["password"]["is_protected"]
    assert not (users["other"]["warns"] or users["other"]["is_modified"])


def numbers(workbook):
    cells = (cell for sheet in workbook for row in sheet for cell in row if cell.data_type == "n")
    return {(cell.parent.title, cell.coordinate, cell.value) for cell in cells}


def place(cell):
    return f"{cell.parent.title}!{absolute_coordinate(cell.coordinate)}"


def calculates(data):
    return any(calls_ours(formula.text) for formula in Package(data).formulas())


def with_a_change(data):
    """A change of an input that moves other numbers without an error, and the values after it."""
    stored = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
    workbook = openpyxl.load_workbook(io.BytesIO(data))
    cells = (cell for sheet in workbook for row in sheet for cell in row)
    named = {meaning.attr_text.replace("'", "") for meaning in workbook.defined_names.values()}
    inputs = [
        cell
        for cell in cells
        if cell.data_type == "n"
        and cell.value
        and (cell.fill == style.INPUT_FILL or place(cell) in named)
    ]
    before = numbers(stored)
    if calculates(data):
        for cell in sorted(inputs, key=lambda cell: cell.value % 1 == 0)[:8]:  # rates come first
            old, cell.value = cell.value, cell.value * 0.9
            values, problems = recalculated(workbook)
            if not problems and len(numbers(values) - before) > 1:
                return [(cell.parent.title, cell.coordinate, repr(cell.value))], values
            cell.value = old
    return [], stored


@pytest.fixture(scope="module")
def changed(libreoffice, templates, tmp_path_factory):
    folder, books, expected = tmp_path_factory.mktemp("templates"), {}, {}
    for name, (data, _) in templates.items():
        (path := folder / f"{name}.xlsx").write_bytes(data)
        changes, expected[name] = with_a_change(data)
        books[name] = {"url": path.as_uri(), "changes": [changes]}
    seen = office.run(SCRIPT, books, seconds=1800)
    return {name: (books[name]["changes"][0], seen[name], expected[name]) for name in books}


@pytest.mark.parametrize("name", template_names())
def test_a_template_opens_and_follows_an_input(name, changed, templates):
    changes, seen, expected = changed[name]
    assert changes or not calculates(templates[name][0])
    assert not seen["is_modified"] and not seen["warns"]
    stored = openpyxl.load_workbook(io.BytesIO(templates[name][0]), data_only=True)
    for values, workbook in zip(seen["values"], (stored, expected), strict=True):
        for sheet in workbook:
            assert_same(values[sheet.title], sheet.values)
