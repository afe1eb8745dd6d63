"""No formula of a template gets an '@' from Excel that would cut an array to one cell.

Independent of the code that writes them: it reads the saved XML with openpyxl's tokenizer, and
goes by the sizes that the calls really returned.
"""

import io
import zipfile

import openpyxl
import pytest
from lxml import etree
from openpyxl.formula import Tokenizer

from workbooks.templates import template_names

EVERY = range(255)
TAKES_ARRAY = {
    **dict.fromkeys(("SUM", "SUMPRODUCT", "PRODUCT", "AVERAGE", "MIN", "MAX"), EVERY),
    **dict.fromkeys(("COUNT", "COUNTA"), EVERY),
    **dict.fromkeys(("INDEX", "ROWS", "COLUMNS", "COUNTIF"), (0,)),
    **dict.fromkeys(("VLOOKUP", "HLOOKUP", "MATCH"), (1,)),
    "SUMIF": (0, 2),
}
"""The positions at which Excel's functions take a range or an array."""


def cut_parts(formula, is_array):
    """The operands and calls that `is_array`, but stand where Excel takes one value."""
    tokens = [t for t in Tokenizer(formula).items if t.type != "WHITE-SPACE"]
    opened, cut = [], []
    for index, token in enumerate(tokens):
        start, name = index, token.value
        if token.subtype == "OPEN":
            opened.append([index, token.value.removesuffix("("), 0])
            continue
        if token.type == "SEP":
            opened[-1][2] += 1
        elif token.subtype == "CLOSE":
            start, name, _ = opened.pop()
        if token.subtype in ("RANGE", "CLOSE") and (name == "{" or is_array(name)):
            _, outer, position = opened[-1] if opened else (0, "", 0)
            outer = outer.removeprefix(":")  # as in INDEX(...):INDEX(...)
            takes = outer.startswith("LV_") or position in TAKES_ARRAY.get(outer, ())
            neighbours = {tokens[start - 1].type, tokens[index + 1].type} if takes else {"none"}
            if not neighbours <= {"FUNC", "SEP"}:
                cut.append(name)
    return cut


@pytest.mark.parametrize(
    ("formula", "cut"),
    [
        ("=LV_X(A1:A2,1)", ["LV_X"]),
        ("=INDEX(LV_X(A1:A2,{1,2}),2,1)", []),
        ("=SUM(A1:A2*2)", ["A1:A2"]),
        ("=INDEX(A1:A2,B1:B2)", ["B1:B2"]),
        ("=LV_Y(-A1:A2,ABS(B1:B2))", ["A1:A2", "B1:B2"]),
    ],
)
def test_the_lint_itself(formula, cut):
    assert cut_parts(formula, lambda name: ":" in name or name == "LV_X") == cut


@pytest.mark.parametrize("name", template_names())
def test_no_plain_formula_is_cut(name, templates):
    data, returned_arrays = templates[name]
    workbook = openpyxl.load_workbook(io.BytesIO(data))
    ranges = {key for key, item in workbook.defined_names.items() if ":" in item.attr_text}
    cut = {}
    for sheet in workbook:
        for cell in (cell for row in sheet.iter_rows() for cell in row):

            def is_array(part, cell=cell):
                returned = (cell.parent.title, cell.row, cell.column, part) in returned_arrays
                return returned or ":" in part or part in ranges

            is_plain = cell.data_type == "f" and isinstance(cell.value, str)
            if is_plain and (parts := cut_parts(cell.value, is_array)):
                cut[sheet.title, cell.coordinate] = parts
    assert not cut


@pytest.mark.parametrize("name", template_names())
def test_every_array_is_marked_to_spill_and_no_call_has_a_prefix(name, templates):
    with zipfile.ZipFile(io.BytesIO(templates[name][0])) as archive:
        sheets = [p for p in archive.namelist() if p.startswith("xl/worksheets/sheet")]
        formulas = [f for p in sheets for f in etree.fromstring(archive.read(p)).iter("{*}f")]
        marks = {f.getparent().get("cm") for f in formulas if f.get("t") == "array"}
        if marks:
            metadata = etree.fromstring(archive.read("xl/metadata.xml"))
            assert marks == {"1"}
            assert metadata.find("{*}metadataTypes/{*}metadataType").get("name") == "XLDAPR"
            assert metadata.find(".//{*}dynamicArrayProperties").get("fDynamic") == "1"
    assert formulas
    assert not [f.text for f in formulas if "_xl" in f.text or "!LV_" in f.text]
