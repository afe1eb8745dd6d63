"""Explains errors that none of our formulas raised, and keeps them from hiding."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from udfs.cells import DIV0, NA, NAME, NUM, VALUE, CellError, errors_in
from workbooks.recalc.dependencies import Readers, downstream
from workbooks.recalc.engine_values import CIRCULAR, SPILL, UNSUPPORTED
from workbooks.recalc.results import Result, Results
from workbooks.xlsx.addresses import Area, Box, place
from workbooks.xlsx.worksheet import FormulaCell

_REASONS = {
    DIV0: "a division by zero or by a blank cell.",
    NA: "a value is not available, as when a lookup finds nothing.",
    NAME: "a name is not defined. Check its spelling.",
    NUM: "a number is out of range.",
    VALUE: "a value is of the wrong kind, such as text in place of a number.",
    "#REF!": "a reference points to no cell.",
    SPILL: "the result has no room to spill. Clear the cells below and to the right.",
    CIRCULAR: "the formula depends on its own result. Break the circle.",
    UNSUPPORTED: "the headless engine lacks a part of this formula. Use a spreadsheet program.",
}


def general_reason(code: str) -> str:
    return _REASONS.get(code, "the formula has no result.")


def cut_off(formula: FormulaCell, height: int, width: int) -> str:
    return (
        f"the result has {height} by {width} cells, but the fixed array {formula.box.text()} "
        "cuts it off. Enlarge the array, or enter the formula in one cell to spill."
    )


def spoiled(results: Results, refusals: Mapping[int, CellError]) -> Results:
    """An error for each formula that was not computed, and for all that depend on it.

    An IFERROR further on must not turn "not computed" into a plausible number.
    """
    if not refusals:
        return results
    results = list(results)
    for number, source in downstream(refusals, results).items():
        error, result = refusals[source], results[number]
        if number != source:
            reason = f"depends on {results[source].formula.place}, which could not be computed."
            error = replace(error, reason=reason)
        results[number] = replace(
            Result.failed(result.formula, error),
            spills=result.spills and result.formula.kind == "array",
            reads=result.reads,
            may_change=result.may_change,
        )
    return results


def explained(results: Results) -> Results:
    """Each error gets a reason: the cell that it follows from, or else what its code means."""
    places: dict[str, list[Area]] = defaultdict(list)
    unexplained: dict[str, set[int]] = defaultdict(set)
    for number, result in enumerate(results):
        for spot, cell in result.cells() if errors_in(result.values) else ():
            if isinstance(cell, CellError):
                places[cell.code].append(Area(result.formula.sheet, Box(*spot, *spot)))
                if not cell.reason:
                    unexplained[cell.code].add(number)
    results = list(results)
    for code, numbers in unexplained.items():
        readers, sources = Readers((n, results[n].reads) for n in numbers), dict[int, Area]()
        for area in places[code]:
            for number in readers.take(area):
                sources.setdefault(number, area)
        for number in numbers:
            reason = general_reason(code)
            if source := sources.get(number):
                reason = f"follows from the error in {place(source.sheet, *source.box[:2])}."
            bare, error = CellError(code), CellError(code, reason)
            values = [[error if c == bare else c for c in row] for row in results[number].values]
            results[number] = replace(results[number], values=values)
    return results
