"""The process that answers the extension: a question and an answer are a line of JSON each."""

import json
import re
import sys
from dataclasses import asdict
from functools import lru_cache
from pathlib import Path
from typing import Any

from lifemath import InputError
from udfs import all_formulas
from udfs.cells import NAME, VALUE, CellError, Cells, as_grid
from workbooks.xlsx.calc_calls import ERROR_TEXT, FIT, STEPS, bare

_ROWS = 2**20
_MAKE_ROOM = (
    "Format more rows like its last one, save as .xlsx, and run: xladdin relink --for libreoffice"
)


def main() -> None:
    answers, sys.stdout = sys.stdout, sys.stderr  # nothing else may write into the pipe
    for line in sys.stdin:
        print(answer(line), file=answers, flush=True)


def answer(line: str) -> str:
    if line.startswith('["relink"'):
        return json.dumps(_relink(Path(json.loads(line)[1])))
    return _calculated(line)


@lru_cache(maxsize=256)
def _calculated(line: str) -> str:
    """Formulas are pure, and workbooks nest the same call in many cells."""
    name, *values = json.loads(line)
    result = _explain(*values) if name == "explain" else _call(name, values)
    return json.dumps(result, default=asdict)


def _relink(path: Path) -> dict[str, Any]:
    """In place. Tells the sheet and cells of each formula that calls us, and if it is an array.

    The answer is empty if the workbook is as Calc needs it.
    """
    from workbooks.xlsx.package import Package
    from workbooks.xlsx.relink import relink_for_calc
    from workbooks.xlsx.syntax import calls_ours

    def calls() -> tuple[list[Any], list[str]]:
        ours = (formula for formula in package.formulas() if calls_ours(formula.text))
        cells = [(found.sheet, found.box, found.kind == "array", found.text) for found in ours]
        return cells, list(package.names.values())

    try:
        package = Package.read(path)
        before = calls()
        relink_for_calc(package)
    except InputError as error:
        return {"refusal": f"the workbook {error.problem}".rstrip(".")}
    package = Package(data := package.to_bytes(compress=False))
    if (after := calls()) == before:
        return {}
    path.write_bytes(data)
    return {"formulas": [cell[:3] for cell in after[0]]}


def _call(name: str, values: list[Any]) -> Cells:
    if name == FIT:
        return _fit(*values)
    if name == STEPS:
        return [[float(n)] for n in range(1, min(int(values[0]), _ROWS) + 1)]
    if name not in all_formulas():
        return CellError(NAME, f"there is no formula {name}. Run: xladdin doctor")
    return all_formulas()[name](*values)


def _fit(rows: float, columns: float, block: Cells) -> Cells:
    """Calc would cut off a block that is too large, and fill up a smaller one with #N/A."""
    grid = [[CellError(VALUE) if c == ERROR_TEXT else c for c in row] for row in as_grid(block)]
    height, width = int(rows), int(columns)
    if len(grid) > height or len(grid[0]) > width:
        return [[CellError(VALUE)] * width] * height
    return [[*row, *[""] * (width - len(row))] for row in grid + [[]] * (height - len(grid))]


def _explain(formula: str, row: int, column: int) -> str:
    """The reason for the error in one cell of a formula's result; empty if there is none."""
    from workbooks.recalc import evaluate_formulas

    try:
        [grid] = evaluate_formulas([f"={bare(formula)}"])
    except InputError:
        return ""
    size = f"the result has {len(grid)} by {len(grid[0])} cells"
    fit = re.search(rf"{FIT}\((\d+),(\d+),", formula, re.IGNORECASE)
    if fit and (len(grid) > int(fit[1]) or len(grid[0]) > int(fit[2])):
        return f"{size}, more than its array. {_MAKE_ROOM}"
    row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
    if row >= len(grid) or column >= len(grid[0]):
        return f"{size}, fewer than its array."
    cell = grid[row][column]
    return cell.reason if isinstance(cell, CellError) else ""


if __name__ == "__main__":
    main()
