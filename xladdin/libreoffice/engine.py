"""Recalculates workbooks in LibreOffice, which gets a bound copy without cached values."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lxml import etree

from udfs.cells import Cell, CellError
from workbooks.recalc.engine_values import SPILL
from workbooks.recalc.reasons import general_reason
from workbooks.recalc.results import Result, Results
from workbooks.xlsx.addresses import address
from workbooks.xlsx.calc_calls import SERVICE
from workbooks.xlsx.calls import rewrite_calls
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import bind_for_calc, range_names, takes_one_cell, unlink
from workbooks.xlsx.syntax import Token, calls_ours, tokens
from workbooks.xlsx.worksheet import MAIN, FormulaCell, Worksheet
from xladdin.libreoffice import extension, office
from xladdin.libreoffice.inside.cells import error_code

_LAST_COLUMN = 1024
"""Of the oldest LibreOffice that we support."""
_SIZE = 'IFERROR(ROWS({0}),1)&" "&IFERROR(COLUMNS({0}),1)'


def evaluate(packages: Sequence[Package], seconds: float) -> list[Results]:
    """A result for every formula of each workbook, from one start. The packages stay unchanged."""
    with TemporaryDirectory(prefix="xladdin-", ignore_cleanup_errors=True) as folder:
        books = [_write_copy(p, Path(folder, f"{n}.xlsx")) for n, p in enumerate(packages)]
        task = {"service": SERVICE, "books": books}
        answers = office.run(extension.inside("recalculation"), task, seconds)
    return [
        [
            _result(formula, asked["spills"], **answer)
            for formula, asked, answer in zip(
                package.formulas(), book["formulas"], found, strict=True
            )
        ]
        for package, book, found in zip(packages, books, answers, strict=True)
    ]


def _write_copy(package: Package, path: Path) -> dict[str, Any]:
    """Calc has no spills. A spare cell measures each result that may be an array."""
    copy = Package(package.to_bytes(compress=False), package.name)
    spilling, ranges = unlink(copy), range_names(copy)
    spare = {name: _SpareCells(sheet) for name, sheet in copy.sheets.items()}
    asked = []
    for original, formula in zip(package.formulas(), bind_for_calc(copy), strict=True):
        text, is_ours = formula.text, calls_ours(formula.text)
        if "LV_WHY" in text:
            text = formula.element.text = rewrite_calls(text, spare[formula.sheet].for_why)
        is_plain_call = is_ours and original.kind == "normal" and not takes_one_cell(text, ranges)
        spills = is_plain_call or formula.place in spilling
        is_measured = spills or (is_ours and formula.kind == "array")
        asked.append(
            {
                "sheet": copy.sheet_names.index(formula.sheet),
                "box": formula.box,
                "probe": spare[formula.sheet].add(_SIZE.format(text)) if is_measured else None,
                "spills": spills,
            }
        )
    for sheet in copy.sheets.values():
        etree.strip_elements(copy.edit(sheet.part), f"{MAIN}sheetProtection")
    path.write_bytes(copy.to_bytes(compress=False))
    return {"url": path.as_uri(), "formulas": asked}


class _SpareCells:
    """Below and to the right of all that a sheet holds."""

    def __init__(self, sheet: Worksheet) -> None:
        self.sheet = sheet
        self.row = max([sheet.last_row, *(row for row, _ in sheet.cells)])

    def add(self, formula: str) -> tuple[int, int]:
        self.row += 1
        spot = self.row, _LAST_COLUMN
        self.sheet.set_value(*spot, None)
        cell = self.sheet.cells[spot]
        cell[:] = [etree.Element(f"{MAIN}f", t="array", ref=address(*spot))]
        cell[0].text = formula
        return spot

    def for_why(self, call: Token, texts: list[str]) -> str | None:
        """Calc hands an add-in no error value, only the reference to one."""
        kinds = [token.kind for token in tokens(texts[0].strip())]
        if call.our_name != "LV_WHY" or kinds in (["cell"], ["range"], ["name"]):
            return None
        return f"{call.text}{address(*self.add(texts[0] or '0'))})"


def _result(
    formula: FormulaCell, spills: bool, values: list[list[Any]], needed: list[int], is_blocked: bool
) -> Result:
    grid = [list(map(_cell, row)) for row in values]
    if is_blocked:
        return Result(formula, [[CellError(SPILL, general_reason(SPILL))]], formula.kind == "array")
    is_cut = needed[0] > len(grid) or needed[1] > len(grid[0])
    warning = (
        f"the result has {needed[0]} by {needed[1]} cells, but the fixed array "
        f"{formula.box.text()} cuts it off. Enlarge the array."
    )
    is_array = formula.kind == "array" or len(grid) * len(grid[0]) > 1
    return Result(formula, grid, spills and is_array, warning if is_cut else "")


def _cell(value: Any) -> Cell:
    if isinstance(value, dict):
        return CellError(error_code(value["number"]), value["reason"])
    return value
