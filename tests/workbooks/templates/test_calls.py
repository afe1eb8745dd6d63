"""In Excel a call carries its arguments to Python cell by cell, so no costly one is made twice."""

from collections import Counter

import pytest

from tests.workbook_files import built, named, opened, recalculated
from udfs.cells import NAME, CellError
from udfs.definition import Formula
from workbooks import templates
from workbooks.layout import Book, Column, Live, style
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.calls import rewrite_calls
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import tokens

COSTLY_CELLS = 300
NESTED = "LV_BDT_TREE"
"""A tree's width follows the inputs, so no range can stand for it: each call builds its own."""


def cells_in(package, text):
    meanings = (package.names.get((None, t.body.lower()), t.text) for t in tokens(text))
    ranges = {t for meaning in meanings for t in tokens(meaning) if t.kind == "range"}
    return sum(box.height * box.width for box in (Box.parse(t.body) for t in ranges))


def repeated_calls(book):
    package, cells = Package(book.calculated[0]), Counter()
    for formula in package.formulas():
        calls = set()

        def note(call, arguments, calls=calls):
            if call.our_name not in (None, NESTED):
                calls.add(f"{call.our_name}({','.join(arguments)})")

        if "LV_" in formula.text:
            rewrite_calls(formula.text, note)
        cells.update(calls)
    return [c for c, count in cells.items() if count > 1 and cells_in(package, c) >= COSTLY_CELLS]


@pytest.mark.parametrize("name", templates.template_names())
def test_each_costly_block_is_called_from_one_cell(name):
    assert repeated_calls(built(name)) == []


def test_a_repeated_call_is_noticed():
    book = Book("Twice")
    sheet = book.sheet("S", "Title", "Answer", [20, 20])
    sheet.table([Column("amount", style.MONEY)], [[1]] * COSTLY_CELLS, "amounts")
    for formula in ("=LV_PV(amounts,0.02)", "=2*LV_PV(amounts,0.02)", "=LV_PV(amounts,0.03)"):
        sheet.result("Value", Live(formula), style.MONEY)
    assert repeated_calls(book) == ["LV_PV(amounts,0.02)"]


@pytest.mark.parametrize(
    "name", ["contract", "disability", "inflation", "interest", "longevity", "mortality"]
)
def test_no_text_hides_a_missing_add_in(name, monkeypatch):
    workbook = opened(name)
    monkeypatch.setattr(Formula, "__call__", lambda *_: CellError(NAME))
    values, _ = recalculated(workbook)
    assert "undefined" not in [cell for sheet in values for row in sheet.values for cell in row]
    for line in built(name).sheets[0].headlines:
        assert values[line.sheet][line.cell].data_type == "e", line.label


@pytest.mark.parametrize(
    ("name", "label"), [("contract", "Combined duration"), ("disability", "All")]
)
def test_the_duration_of_a_new_contract_reads_undefined(name, label):
    workbook = opened(name)
    named(workbook, "elapsed").value = 0
    values, problems = recalculated(workbook)
    assert problems == []
    assert {row[0]: row[1] for row in values.worksheets[0].values}[label] == "undefined"
