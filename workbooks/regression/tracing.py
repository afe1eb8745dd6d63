"""Finds the worksheet formulas of ours that a cell's value comes from."""

import re
from collections.abc import Iterator
from typing import Any

from openpyxl import Workbook
from openpyxl.formula.tokenizer import Token, Tokenizer
from openpyxl.utils import range_to_tuple
from openpyxl.worksheet.formula import ArrayFormula

from workbooks.xlsx.addresses import Box

_CALL = re.compile(r"\b(LV_\w+)\(")
_ADDRESS = re.compile(r"(.+!)?\$?[A-Z]+\$?\d+(:\$?[A-Z]+\$?\d+)?")


def formulas_behind(workbook: Workbook, sheet: str, formula: str) -> set[str]:
    """Those that it calls; if none, those behind the cells and names that it refers to."""
    if called := set(_CALL.findall(formula)):
        return called
    for token in Tokenizer(formula).items:
        if token.subtype == Token.RANGE:
            for source in _formulas_in(workbook, sheet, token.value):
                called |= formulas_behind(workbook, *source)
    return called


def _formulas_in(workbook: Workbook, sheet: str, reference: str) -> Iterator[tuple[str, str]]:
    if reference in workbook.defined_names:
        reference = workbook.defined_names[reference].attr_text
    if not _ADDRESS.fullmatch(reference):
        return
    if "!" in reference:
        sheet = range_to_tuple(reference)[0]
    wanted = Box.parse(reference.rpartition("!")[2])
    cells: list[Any] = [cell for row in workbook[sheet] for cell in row if cell.value is not None]
    sources = [cell for cell in cells if wanted.holds(cell.row, cell.column)]
    if not sources:  # empty as yet: the nearest array above spills into them
        before = (c for c in cells if c.row <= wanted.top and c.column <= wanted.left)
        sources = [cell for cell in before if isinstance(cell.value, ArrayFormula)][-1:]
    for cell in sources:
        if cell.data_type == "f":
            yield sheet, getattr(cell.value, "text", cell.value)
