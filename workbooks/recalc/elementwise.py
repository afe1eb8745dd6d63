"""Excel applies a function to each element of an array where it takes one value.

The engine does not: it fails on EXP(range), and silently answers ISNUMBER(range) with one value.
"""

from itertools import chain

from udfs.cells import Cells, as_grid
from workbooks.recalc.engine_values import SKIPPED, literal, scratch_engine, to_engine, values_in
from workbooks.recalc.functions.values import broadcast
from workbooks.recalc.parameters import ONE_VALUE, letters
from workbooks.xlsx.addresses import Area, Box


def each(function: str, *arguments: Cells) -> Cells:
    """The function of each element, computed by an engine of its own."""
    engine, given = scratch_engine(), list(arguments)
    ranges = {}
    for index, letter in enumerate(letters(function, len(arguments))):
        if letter not in f"{ONE_VALUE}o":
            grid, given[index] = as_grid(arguments[index]), None
            area = Area(f"Range{index}", Box(1, 1, len(grid), len(grid[0])))
            engine.add_sheet(area.sheet)
            engine.set_values_batch(area.sheet, 1, 1, to_engine(grid))
            ranges[index] = area.text()

    def call(*cells: Cells) -> str:
        texts = (ranges.get(i, "" if c == SKIPPED else literal(c)) for i, c in enumerate(cells))
        return f"={function}({','.join(texts)})"

    calls = as_grid(broadcast(call, given))
    distinct = list(dict.fromkeys(chain.from_iterable(calls)))
    engine.set_formulas_batch("S", 1, 1, [[formula] for formula in distinct])
    engine.evaluate_all()
    found = values_in(engine, Area("S", Box(1, 1, len(distinct), 1)))
    results = {formula: cell for formula, [cell] in zip(distinct, found, strict=True)}
    return [[results[formula] for formula in row] for row in calls]
