import io
import json
import re

import openpyxl
import pytest
from openpyxl.utils import FORMULAE
from pytest import approx

import lifemath
from lifemath.valuation.legs import Leg
from tests.workbook_files import built, named, opened, recalculated
from workbooks import templates
from workbooks.layout import Book, Column, style
from workbooks.layout.book import shown
from workbooks.regression.figures import published_figures
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import tokens


def with_inputs(template, **inputs):
    """The template's values after a user has changed named cells."""
    workbook = opened(template)
    for name, value in inputs.items():
        cells = named(workbook, name)
        if isinstance(cells, tuple):
            for row, values in zip(cells, value, strict=False):
                for cell, entry in zip(row, values, strict=True):
                    cell.value = entry
        else:
            cells.value = value
    return recalculated(workbook)


@pytest.mark.parametrize("name", templates.template_names())
def test_a_template_holds_no_error_and_says_what_each_sheet_answers(name):
    book = built(name)
    assert book.calculated[1] == []
    assert book.headlines()
    for sheet in book.values():
        assert sheet["A1"].value and sheet["A2"].value, sheet.title


def flaws(values):
    """What a reader would dislike: ####, raw decimals, and text that its neighbour cuts off."""
    for sheet in values:
        widths = {
            column: size.width
            for size in sheet.column_dimensions.values()
            for column in range(size.min, size.max + 1)
        }
        merged = {span.start_cell.coordinate for span in sheet.merged_cells.ranges}
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.value is not None):
            room, place = widths.get(cell.column, 8.4), f"{sheet.title}!{cell.coordinate}"
            if isinstance(cell.value, str):
                is_free = sheet.cell(cell.row, cell.column + 1).value in (None, "")
                flows = cell.alignment.wrap_text or cell.coordinate in merged
                flows |= is_free and cell.alignment.horizontal != "right"
                if not flows and len(cell.value) > 1.25 * room:
                    yield f"{place} is cut off: {cell.value}"
            elif cell.number_format == "General":
                if cell.value != round(cell.value):
                    yield f"{place} has no number format"
            elif len(shown(cell.value, cell.number_format)) > 1.1 * room:
                yield f"{place} shows ####"


@pytest.mark.parametrize("name", templates.template_names())
def test_every_cell_of_a_template_can_be_read(name):
    assert list(flaws(built(name).values())) == []


@pytest.mark.parametrize("name", templates.template_names())
def test_a_template_keeps_within_what_excel_opens_without_repair(name):
    package = Package(built(name).calculated[0])
    cell_like = re.compile(r"[a-z]{1,3}\d+|r\d*|c\d*|r\d*c\d*")
    assert not [defined for _, defined in package.names if cell_like.fullmatch(defined)]
    for sheet in package.sheets.values():
        assert len(sheet.name) <= 31
        assert all(len(rule.text) <= 255 for rule in sheet.root.iter("{*}formula1"))
        for formula in sheet.formulas:
            assert len(formula.text) <= 8192
            for token in tokens(formula.text):
                assert token.kind != "text" or len(token.text) <= 257
                if token.kind == "call" and not token.our_name:
                    assert token.body in FORMULAE or token.body.startswith("_xlfn.")


def test_unreadable_cells_are_noticed():
    book = Book("Narrow")
    columns = [Column("a"), Column("b", style.MONEY), Column("c")]
    book.sheet("S", "Title", "Answer", [8] * 3).table(columns, [["far too long a label", 1e9, 0.1]])
    assert len(list(flaws(book.values()))) == 3


def test_text_that_looks_like_a_formula_stays_text():
    book = Book("Text")
    book.sheet("S", "Title", "Answer", [20]).table([Column("id")], [["=1+1"], ["@x"], ["#N/A"]])
    cells = openpyxl.load_workbook(io.BytesIO(book.calculated[0]))["S"]["A"][4:]
    assert [(cell.value, cell.data_type) for cell in cells] == [
        ("=1+1", "s"),
        ("@x", "s"),
        ("#N/A", "s"),
    ]


class TestRegression:
    def test_check_passes_every_testable_figure_of_every_source(self, xladdin):
        result = xladdin("check", "--json")
        outcomes = {outcome["id"]: outcome for outcome in json.loads(result.stdout)}
        assert result.exit_code == 0
        assert len(outcomes) == len(json.loads(result.stdout))
        assert all(outcome["ok"] for outcome in outcomes.values())
        assert len(published_figures("radermacher")) == 186
        assert {*published_figures("radermacher"), *published_figures("dav-exam")} <= set(outcomes)
        assert outcomes["R135"] == {
            "id": "R135",
            "printed": 2919.06,
            "expected": 2942.3872892,
            "value": approx(2942.3872892),
            "ok": True,
            "kind": "formula",
        }

    @pytest.mark.parametrize(
        ("inputs", "failing"),
        [
            ({"reference_5_9": 0.0255}, "R135"),
            ({"curve_F3": [[0.042]]}, "R038"),
            ({"age_5_8": "x"}, "R118"),
        ],
    )
    def test_a_changed_input_turns_it_red(self, inputs, failing):
        values, _ = with_inputs("dissertation", **inputs)
        failed = {o.id for o in built("dissertation").outcomes(values) if not o.ok}
        assert failing in failed
        assert named(values, "verdict").value == "FAIL"
        assert named(values, "passed").value == 186 - len(failed)

    def test_broken_mathematics_turns_it_red(self, xladdin, monkeypatch):
        sound = Leg.figures

        def without_cross_term(*arguments):
            return [(*row[:5], 0.0, *row[6:]) for row in sound(*arguments)]

        monkeypatch.setattr(Leg, "figures", without_cross_term)
        monkeypatch.setattr(templates, "template_names", lambda: ["dissertation"])
        result = xladdin("check")
        assert result.exit_code == 1
        assert "R157: 0.0, expected 0.0068" in result.output


@pytest.mark.parametrize(
    "inputs",
    [
        {},
        {"term": 60, "entry_age": 20, "product": "term", "premium_term": 10},
        {
            "product": "annuity",
            "term": None,
            "deferral": 20,
            "life_table": "DAV2004R_F",
            "elapsed": 25,
        },
        {"product": "whole_life", "term": None, "entry_age": 0, "mortality_change": -0.2},
        {
            "product": "term_fix",
            "term": 18,
            "life_table": "ADST2014_16_F",
            "technical_rate": -0.005,
        },
        {"product": "pure_endowment", "elapsed": 0},
    ],
)
def test_the_contracts_audit_trail_agrees_for_other_inputs(inputs):
    values, problems = with_inputs("contract", **inputs)
    assert (problems, list(flaws(values))) == ([], [])
    assert [cell.value for cell in values["Audit"]["E"] if cell.value not in (None, "Check")] == [
        "pass"
    ] * 9
    path = [
        row
        for row in values["Reserve path"].iter_rows(min_row=5, values_only=True)
        if row[0] is not None
    ]
    last_age = 121 if "DAV2004R_F" in inputs.values() else 119
    assert path[-1][0] == (
        named(values, "term").value or last_age - named(values, "entry_age").value
    )
    assert path[named(values, "elapsed").value][1] == approx(
        named(values, "reserve").value, abs=1e-6
    )


@pytest.mark.parametrize(
    ("inputs", "reason"),
    [({"elapsed": 31}, "t: 31 is after the last payment"), ({"term": None}, "term: is empty")],
)
def test_the_contract_sheet_says_why_it_fails(inputs, reason):
    values, _ = with_inputs("contract", **inputs)
    assert any(reason in str(cell.value) for cell in values["Contract"]["A"])


def test_the_contract_sheet_warns_of_the_table_without_trend():
    values, _ = with_inputs("contract", life_table="DAV2004R_M")
    assert lifemath.BUILT_IN_TABLES["DAV2004R_M"] in [
        cell.value for cell in values["Contract"]["A"]
    ]


def years(header, value, count=60):
    return [header, *([year, value] for year in range(1, count + 1))]


@pytest.mark.parametrize(
    ("template", "inputs", "sheet", "last"),
    [
        (
            "mortality",
            {"product": "term", "term": 60, "entry_age": 30, "age_shift": -3},
            "By age",
            89,
        ),
        (
            "mortality",
            {"term": None, "unisex_term": None, "life_table": "DAV2008T_F"},
            "Unisex paths",
            89,
        ),
        ("mortality", {"term": 20, "life_table": "DAV1994T_M", "age_shift": 2}, "By age", 83),
        ("tariff", {"product": "whole_life", "term": None, "method": "udd"}, "Values", 79),
        (
            "disability",
            {"entry_age": 18, "term": 49, "elapsed": 0, "convention": "additive"},
            "Reserve path",
            49,
        ),
        ("inflation", {"last_payment": 12}, "Rates", 30),
        (
            "interest",
            {
                "payments": years(["t", "amount"], 5),
                "spot_rates": years(["year", "forward"], 0.02),
                "forward_changes": years(["year", "change"], 0.01),
            },
            "By year",
            60,
        ),
    ],
)
def test_templates_follow_other_ordinary_inputs(template, inputs, sheet, last):
    values, problems = with_inputs(template, **inputs)
    assert (problems, list(flaws(values))) == ([], [])
    assert [cell.value for cell in values[sheet]["A"] if cell.value is not None][-1] == last


@pytest.mark.parametrize(("cell", "verdict"), [("A1", "pass"), ("A1005", "FAIL"), ("S4", "FAIL")])
def test_policies_pasted_beyond_their_table_turn_the_front_sheet_red(cell, verdict):
    workbook = opened("zzr")
    workbook["Policies"][cell] = "pasted"
    assert named(recalculated(workbook)[0], "all_read").value == verdict


def test_template_lists_writes_and_refuses(xladdin, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "dissertation" in xladdin("template").output
    assert [xladdin("template", "inflation").exit_code for _ in range(2)] == [0, 2]
    assert "Choose one of: alm" in xladdin("template", "nothing").stderr
