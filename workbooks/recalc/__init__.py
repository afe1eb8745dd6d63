"""Recalculates a workbook without Excel, and caches the values in it."""

import io
from collections.abc import Callable, Sequence
from pathlib import Path

from openpyxl import Workbook

from lifemath.files.output import check_writable, whole_file
from udfs.cells import Grid
from workbooks.recalc import results
from workbooks.recalc.differences import changed_cells
from workbooks.recalc.headless import evaluate
from workbooks.recalc.results import Problem, Results
from workbooks.xlsx.package import Package

__all__ = ["Problem", "evaluate_formulas", "recalculate", "recalculate_package"]

Engine = Callable[[Package], Results]


def recalculate(
    source: Path,
    target: Path,
    values_only: bool = False,
    engine: Engine = evaluate,
    *,
    warn: Callable[[Problem], None] | None = None,
) -> list[Problem]:
    """From file to file. Returns the cells that hold errors.

    `warn` is told of each cell that no longer has the value which the file held, for no reason.
    """
    check_writable(target)
    package = Package.read(source)
    found = engine(package)
    changed = changed_cells(package, found) if warn else []
    results.store(package, found)
    if values_only:
        results.freeze(package)
    with whole_file(target) as draft:
        draft.write_bytes(package.to_bytes())
    if warn:
        for difference in changed:
            warn(difference)
    return results.problems(found)


def recalculate_package(package: Package, engine: Engine = evaluate) -> list[Problem]:
    found = engine(package)
    results.store(package, found)
    return results.problems(found)


def evaluate_formulas(formulas: Sequence[str]) -> list[Grid]:
    """The results of formulas that refer to no cell, such as the documented examples."""
    workbook, buffer = Workbook(), io.BytesIO()
    for formula in formulas:
        workbook.create_sheet()["A1"] = formula
    workbook.save(buffer)
    return [result.values for result in evaluate(Package(buffer.getvalue()))]
