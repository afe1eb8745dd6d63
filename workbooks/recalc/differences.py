"""A net for faults that are not known yet: compares results with the values in the file."""

import math

from udfs.cells import CLASSIC_ERRORS, VALUE, Cell, CellError
from workbooks.recalc.dependencies import downstream
from workbooks.recalc.results import Problem, Results
from workbooks.xlsx.addresses import place
from workbooks.xlsx.package import Package

TOLERANCE = {"rel_tol": 1e-7, "abs_tol": 1e-9}
"""Excel itself finds a rate of return no more exactly."""


def changed_cells(package: Package, results: Results) -> list[Problem]:
    """Of the cells that depend on no formula of ours and on nothing volatile."""
    stored = {
        number: [package.stored_value(result.formula.sheet, *spot) for spot, _ in result.cells()]
        for number, result in enumerate(results)
        if result.is_computed and not result.may_change and result.formula.has_stored_value
    }
    is_all_zero = len(stored) > 1 and all(cell == 0 for cells in stored.values() for cell in cells)
    if is_all_zero and package.setting("calcPr", "fullCalcOnLoad", False):
        return []  # some libraries write 0 in place of every result
    found = {
        (number, spot): (old, new)
        for number, cells in stored.items()
        for (spot, new), old in zip(results[number].cells(), cells, strict=True)
        if results[number].formula.box.holds(*spot) and old is not None and not agree(old, new)
    }
    changing = may_change(results) if found else set()
    return [
        Problem(
            place(results[number].formula.sheet, *spot),
            f"the file held {shown(old)}, and the result is now {shown(new)}.",
        )
        for (number, spot), (old, new) in found.items()
        if number not in changing
    ]


def may_change(results: Results) -> set[int]:
    """The numbers of the results that depend on a formula of ours or on something volatile."""
    return set(downstream((n for n, result in enumerate(results) if result.may_change), results))


def agree(stored: Cell, found: Cell) -> bool:
    if isinstance(stored, CellError) and isinstance(found, CellError):
        return stored.code in (found.code, found.code if found.code in CLASSIC_ERRORS else VALUE)
    if isinstance(stored, float) and isinstance(found, float):
        return math.isclose(stored, found, **TOLERANCE)
    return type(stored) is type(found) and stored == found


def shown(cell: Cell) -> str:
    if isinstance(cell, CellError):
        return cell.code
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return f'"{cell}"' if isinstance(cell, str) else str(cell).upper()
