"""Recalculates workbooks in LibreOffice, which gets a bound copy without cached values."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lxml import etree

from udfs.cells import NAME, Cell, CellError
from workbooks.recalc.engine_values import SPILL
from workbooks.recalc.reasons import cut_off, general_reason
from workbooks.recalc.references import COMPUTED
from workbooks.recalc.results import Result, Results, storable
from workbooks.xlsx.addresses import address
from workbooks.xlsx.calc_calls import SERVICE
from workbooks.xlsx.calls import rewrite_calls
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import bind_for_calc, range_names, takes_one_cell, unlink
from workbooks.xlsx.syntax import Token, calls_ours, tokens
from workbooks.xlsx.worksheet import MAIN, FormulaCell, Worksheet
from xladdin.libreoffice import extension, office
from xladdin.libreoffice.doubts import Doubts
from xladdin.libreoffice.inside.cells import error_code

_LAST_COLUMN = 1024
"""Of the oldest LibreOffice that we support."""
_SIZE = 'IFERROR(ROWS({0}),1)&" "&IFERROR(COLUMNS({0}),1)'


def evaluate(packages: Sequence[Package], seconds: float) -> list[Results]:
    """A result for every formula of each workbook. The packages stay unchanged."""
    books = [Doubts(package) for package in packages]
    results: dict[Doubts, Results] = {}
    unsettled = books
    while unsettled:
        calculated, unsettled = zip(unsettled, _calculated(unsettled, seconds), strict=True), []
        for book, (found, unknown) in calculated:
            results[book] = found
            unsettled += [book] if book.review(found, unknown) else []
    return [book.finished(results[book]) for book in books]


def _calculated(books: Sequence[Doubts], seconds: float) -> Iterator[tuple[Results, set[str]]]:
    """From one start: each workbook's results, and the functions in it that Calc does not know."""
    with TemporaryDirectory(prefix="xladdin-", ignore_cleanup_errors=True) as folder:
        copies = [_write_copy(book, Path(folder, f"{n}.xlsx")) for n, book in enumerate(books)]
        task = {"service": SERVICE, "books": copies}
        answers = office.run(extension.inside("recalculation"), task, seconds)
    for book, copy, found in zip(books, copies, answers, strict=True):
        withheld, replies = book.withheld(), zip(copy["formulas"], found, strict=True)
        results = [
            withheld.get(number) or _result(formula, *next(replies))
            for number, formula in enumerate(book.formulas)
        ]
        tried = zip(
            book.functions, (_cell(reply["values"][0][0]) for _, reply in replies), strict=True
        )
        yield results, {name for name, cell in tried if getattr(cell, "code", "") == NAME}


def _write_copy(book: Doubts, path: Path) -> dict[str, Any]:
    """Calc has no spills. A spare cell measures each result that may be an array."""
    copy, withheld = (
        Package(book.package.to_bytes(compress=False), book.package.name),
        book.withheld(),
    )
    _put_constants(copy, withheld)
    originals = [formula for number, formula in enumerate(book.formulas) if number not in withheld]
    spilling, ranges = unlink(copy), range_names(copy)
    spare = {name: _SpareCells(sheet) for name, sheet in copy.sheets.items()}
    asked = []
    for original, formula in zip(originals, bind_for_calc(copy), strict=True):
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
    for name in book.functions:
        sheet_name = book.formulas[0].sheet
        spot = spare[sheet_name].add(f"{name}()")
        index = copy.sheet_names.index(sheet_name)
        asked.append({"sheet": index, "box": spot * 2, "probe": None, "spills": False})
    for sheet in copy.sheets.values():
        etree.strip_elements(copy.edit(sheet.part), f"{MAIN}sheetProtection")
    path.write_bytes(copy.to_bytes(compress=False))
    computes_references = any(name.upper() in COMPUTED for name in book.functions)
    return {"url": path.as_uri(), "formulas": asked, "computes_references": computes_references}


def _put_constants(copy: Package, results: dict[int, Result]) -> None:
    formulas = copy.formulas()
    for number in results:
        copy.sheets[formulas[number].sheet].clear_results(formulas[number])
    for formula in formulas if results else ():  # one that goes may be shared by others
        if formula.kind == "normal":
            copy.sheets[formula.sheet].set_formula(formula, formula.text)
    for result in results.values():
        for spot, value in result.cells():
            copy.sheets[result.formula.sheet].set_constant(*spot, storable(value))
    copy.read_formulas_again()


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


def _result(formula: FormulaCell, asked: dict[str, Any], reply: dict[str, Any]) -> Result:
    grid, needed = [list(map(_cell, row)) for row in reply["values"]], reply["needed"]
    if reply["is_blocked"]:
        return Result(formula, [[CellError(SPILL, general_reason(SPILL))]], formula.kind == "array")
    is_cut = needed[0] > len(grid) or needed[1] > len(grid[0])
    is_array = formula.kind == "array" or len(grid) * len(grid[0]) > 1
    return Result(
        formula, grid, asked["spills"] and is_array, cut_off(formula, *needed) if is_cut else ""
    )


def _cell(value: Any) -> Cell:
    if isinstance(value, dict):
        return CellError(error_code(value["number"]), value["reason"])
    return value
