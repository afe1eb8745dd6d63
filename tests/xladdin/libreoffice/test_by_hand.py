"""A user in Calc: reads the help, types formulas, and changes a relinked template."""

from pathlib import Path

import openpyxl
import pytest
from openpyxl.workbook.defined_name import DefinedName

from tests.workbook_files import named, write
from tests.xladdin.comparison import assert_same
from udfs import all_formulas
from workbooks.recalc import recalculate
from workbooks.xlsx.package import Package
from xladdin.libreoffice import office

TYPED = {
    "value": ("A1", "=LV_PV({0;103};3%)"),
    "error": ("A2", "=LV_PV({0;103};0.9)"),
    "reason": ("A3", "=LV_WHY(A2)"),
    "no reason": ("A4", "=LV_WHY(A1)"),
    "caught": ("A5", '=IFERROR(LV_PV({0;103};0.9);"caught")'),
    "zero": ("A6", "=LV_PV({0;103};0)"),
    "blank t": ("A7", "=LV_PV({0;103};3%;;;C1)"),
    "blank age": ("A8", "=LV_PV({0;103};3%;\"DAV2008T_M\";$'Meine Daten'.C1)"),
    "blank rate": ("A9", "=LV_PV({0;103};C1)"),
    "reason for the blank": ("A10", "=LV_WHY(A9)"),
    "zero meanwhile": ("A11", "=LV_PV({0;104};0)"),
    "reason for the zero": ("A12", "=LV_WHY(A11)"),
    "guarded": ("A13", '=LV_PV({0;103};3%;IF(ISBLANK(C1);"";C1))'),
    "filling in": ("C1", "0"),
    "filled in": ("A14", "=A9"),
}
TERM = DefinedName("term", attr_text="S!$A$1")
BLOCKS = {
    "A1": 3,
    "B1": '=LV_RISK({0;0},2%,1%,10%,"DAV2008T_M",40)',
    "D1": "=LV_WHY(C3)",
    "E1": '=LV_CONTRACT("term",term,1)',
    "I1": "=LV_WHY(E1)",
}
CHANGES = {
    "contract": [{}, {"term": "45"}, {"entry_age": ""}, {"entry_age": "35", "term": "20"}],
    "blocks": [{"term": "2"}, {"term": "9"}],
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("calc")


@pytest.fixture(scope="module")
def seen(libreoffice, xladdin, folder):
    xladdin("template", "contract", "-o", folder / "contract.xlsx")
    write(folder / "blocks.xlsx", BLOCKS, lambda book: book.defined_names.add(TERM))
    recalculate(folder / "blocks.xlsx", folder / "blocks.xlsx")
    task = {"typed": list(TYPED.values()), "books": {}}
    for name, changes in CHANGES.items():
        bound, saved = folder / f"{name}-calc.xlsx", folder / f"{name}-saved.xlsx"
        xladdin("relink", folder / f"{name}.xlsx", "-o", bound, "--for", "libreoffice")
        task["books"][name] = {"url": bound.as_uri(), "saved": saved.as_uri(), "changes": changes}
    script = Path(__file__).with_name("calc_user.py").read_text(encoding="utf-8")
    answer = office.run(script, task, seconds=300)
    return answer | {"typed": dict(zip(TYPED, answer["typed"], strict=True))}


def test_the_wizard_has_every_formula_with_its_help(seen):
    for name, formula in all_formulas().items():
        assert seen["helps"][name] == [formula.help, [[a.name, a.help] for a in formula.arguments]]


def test_typed_formulas_give_values_errors_and_reasons(seen):
    typed = seen["typed"]
    assert (typed["value"], typed["error"], typed["caught"]) == ("100", "#VALUE!", "caught")
    assert typed["reason"].startswith("LV_PV: rates: the rate is 0.9")
    assert typed["no reason"] == "No error."


def test_a_blank_cell_is_not_valued_as_zero(seen):
    typed = seen["typed"]
    assert (typed["blank age"], typed["blank rate"]) == ("#VALUE!", "#VALUE!")
    assert "rates: in Sheet1.A9 it is the blank cell C1" in typed["reason for the blank"]
    assert typed["zero meanwhile"] == "#VALUE!"
    assert "it is the blank cell" in typed["reason for the zero"]
    assert (typed["zero"], typed["filled in"]) == ("103", "103")
    assert (typed["blank t"], typed["guarded"]) == ("100", "100")


def headless(folder, term):
    workbook = openpyxl.load_workbook(folder / "contract.xlsx")
    named(workbook, "term").value = term
    workbook.save(path := folder / f"term-{term}.xlsx")
    recalculate(path, path)
    return openpyxl.load_workbook(path, data_only=True)


@pytest.mark.parametrize(("step", "term"), [(0, 30), (1, 45), (3, 20)])
def test_a_relinked_template_follows_its_inputs(step, term, seen, folder):
    for sheet in headless(folder, term):
        rows = seen["contract"][step][sheet.title]
        assert not any(None in row for row in rows)  # Calc's sign for an error
        assert_same(rows, sheet.values)


def test_a_blank_input_of_a_template_is_an_error(seen):
    [premium] = (row[1] for row in seen["contract"][2]["Contract"] if row[0] == "Net premium")
    assert premium is None


def test_a_relinked_block_holds_errors_and_is_never_cut_off(seen):
    smaller, larger = (step["S"] for step in seen["blocks"])
    assert [row[2] for row in smaller[1:3]] == [0, None]
    assert "the value is zero" in smaller[0][3]
    assert [row[4] for row in smaller[:5]] == ["t", 0, 1, 2, ""]
    assert [row[4] for row in larger[:5]] == [None] * 5
    assert "11 by 4 cells, more than its array" in larger[0][8]


def test_what_calc_saved_goes_back_to_excel(seen, folder, xladdin):
    assert (
        xladdin("relink", folder / "contract-saved.xlsx", "-o", folder / "back.xlsx").exit_code == 0
    )
    back, original = (
        {f.place: f for f in Package.read(folder / name).formulas() if "LV_" in f.text}
        for name in ("back.xlsx", "contract.xlsx")
    )
    assert back.keys() == original.keys()
    for place, formula in original.items():
        assert back[place].text.replace("FALSE()", "FALSE") == formula.text
        assert back[place].is_dynamic >= formula.is_dynamic
    assert recalculate(folder / "back.xlsx", folder / "back.xlsx") == []
