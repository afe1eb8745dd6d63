"""Makes a workbook's calls bind to the add-in on this machine, in Excel or in LibreOffice Calc."""

import re

from lxml import etree

from workbooks.xlsx.addresses import Box
from workbooks.xlsx.array_needs import needs_array
from workbooks.xlsx.calc_calls import FIT, STEPS, bare, fitted, for_calc
from workbooks.xlsx.calls import formula_elements, rewrite_formulas
from workbooks.xlsx.package import OFFICE, Package
from workbooks.xlsx.spills import arrays_lost_their_marks, dynamic_mark, make_dynamic
from workbooks.xlsx.syntax import calls_ours, tokens
from workbooks.xlsx.worksheet import MAIN, FormulaCell, Worksheet

_LINK = re.compile(r"^('?)\[(\d+)\]")
_AFTER_CALCULATION = (
    "oleSize customWorkbookViews pivotCaches smartTagPr smartTagTypes webPublishing "
    "fileRecoveryPr webPublishObjects extLst"
)


def relink_for_excel(package: Package) -> None:
    """Bare calls, no link to another machine's add-in, and arrays that spill again."""
    spilling = unlink(package)
    for formula in package.formulas():
        if formula.place in spilling:
            make_dynamic(package, formula, formula.box, dynamic_mark(package))
            package.edit(package.sheets[formula.sheet].part)
    _calculate_on_opening(package)


def relink_for_calc(package: Package) -> None:
    """Bound and guarded calls, and each spill as a fixed array over the rows kept free for it."""
    spilling = unlink(package)
    formulas = bind_for_calc(package)
    taken = {(formula.sheet, spot) for formula in formulas for spot in formula.box.positions()}
    for formula in formulas:
        if formula.place in spilling and calls_ours(formula.text):
            sheet = package.sheets[formula.sheet]
            room = _room(sheet, formula.box, taken)
            if room.height * room.width > 1:
                sheet.set_formula(formula, fitted(formula.text, room), room)
                taken.update((formula.sheet, spot) for spot in room.positions())


def unlink(package: Package) -> set[str]:
    """Make all our calls bare. Returns the place of each array that is to spill."""
    all_spill = arrays_lost_their_marks(package)
    spilling = {
        formula.place
        for formula in package.formulas()
        if formula.kind == "array"
        and (all_spill or formula.is_dynamic or FIT in formula.text.upper())
    }
    linked = _links_in_use(package)
    rewrite_formulas(package, bare)
    for number in sorted(linked - _links_in_use(package), reverse=True):
        _remove_link(package, number)
    return spilling


def bind_for_calc(package: Package) -> list[FormulaCell]:
    """Rewrite bare calls, and drop the cached values, which Calc would trust."""
    names = {name: meaning for (_, name), meaning in package.names.items()}
    ranges = range_names(package)
    drop_values(package)
    formulas = package.formulas()
    rewrite_formulas(package, lambda text: for_calc(text, names))
    for formula in formulas:
        sheet = package.sheets[formula.sheet]
        if calls_ours(formula.text):
            as_array = for_calc(formula.text, names, as_array=True)
            needs_one = STEPS in as_array or needs_array(formula.text, ranges)
            if formula.kind == "array":
                formula.element.text = as_array
            elif needs_one and not takes_one_cell(formula.text, ranges):
                sheet.set_formula(formula, as_array, formula.box)
            else:
                sheet.set_formula(formula, for_calc(formula.text, names))
    return package.formulas()


def drop_values(package: Package) -> None:
    for formula in package.formulas():
        package.sheets[formula.sheet].clear_results(formula)
        package.edit(package.sheets[formula.sheet].part)


def range_names(package: Package) -> set[str]:
    return {name for (_, name), meaning in package.names.items() if ":" in meaning}


def takes_one_cell(formula: str, ranges: set[str]) -> bool:
    """Whether a plain formula has a range outside any call, of which it rightly takes one cell."""
    in_calls: list[bool] = []
    for token in tokens(formula):
        if token.kind == "call" or token.text == "(":
            in_calls.append(token.kind == "call")
        elif token.text == ")":
            del in_calls[-1:]
        elif not any(in_calls) and (token.kind == "range" or token.text.lower() in ranges):
            return True
    return False


def _room(sheet: Worksheet, box: Box, taken: set[tuple[str, tuple[int, int]]]) -> Box:
    """Down over the free cells that are formatted like the array's last row."""

    def is_spare(row: int, column: int) -> bool:
        cell, last = sheet.cells.get((row, column)), sheet.cells.get((box.bottom, column))
        if cell is None or last is None or (sheet.name, (row, column)) in taken:
            return False
        return not len(cell) and cell.get("s") == last.get("s")

    bottom = box.bottom
    while all(is_spare(bottom + 1, column) for column in range(box.left, box.right + 1)):
        bottom += 1
    return box._replace(bottom=bottom)


def _links_in_use(package: Package) -> set[int]:
    """Formulas refer to another file by its number, as in [1]!LV_PV( or [2]Sheet!A1."""
    return {
        int(link[2])
        for _, element in formula_elements(package)
        if "[" in (element.text or "")
        for token in tokens(element.text or "")
        if token.prefix and (link := _LINK.match(token.text))
    }


def _remove_link(package: Package, number: int) -> None:
    links = package.edit(package.main).find(f"{MAIN}externalReferences")
    if links is None or not 0 < number <= len(links):
        return
    link = links[number - 1]
    package.remove_part(
        package.related(package.main, "externalLink")[link.get(f"{{{OFFICE}}}id", "")]
    )
    links.remove(link)
    if not len(links):
        package.edit(package.main).remove(links)

    def renumber(match: re.Match[str]) -> str:
        return f"{match[1]}[{int(match[2]) - (int(match[2]) > number)}]"

    rewrite_formulas(
        package,
        lambda text: "".join(
            _LINK.sub(renumber, token.text) if token.prefix else token.text
            for token in tokens(text)
        ),
    )


def _calculate_on_opening(package: Package) -> None:
    """The cached values may be the errors of calls that did not bind."""
    root = package.edit(package.main)
    settings = root.find(f"{MAIN}calcPr")
    if settings is None:
        settings = etree.Element(f"{MAIN}calcPr")
        later = {f"{MAIN}{tag}" for tag in _AFTER_CALCULATION.split()}
        root.insert(sum(child.tag not in later for child in root), settings)
    settings.set("fullCalcOnLoad", "1")
