"""What a data table of Excel's what-if analysis asks for."""

from collections.abc import Iterator
from typing import NamedTuple

from workbooks.recalc.refusals import UncomputableError
from workbooks.xlsx.addresses import Area, Box
from workbooks.xlsx.worksheet import YES, FormulaCell


class Scenario(NamedTuple):
    inputs: dict[Area, Area]
    """Each input cell, and the cell in the table's margin that holds its value."""
    outputs: dict[tuple[int, int], Area]
    """By row and column in the table, from 0, the cell whose value goes there."""


def margins(table: FormulaCell) -> list[Area]:
    """The row above the table, with the corner, and the column to its left."""
    top, left, bottom, right = table.box
    boxes = Box(top - 1, left - 1, top - 1, right), Box(top, left - 1, bottom, left - 1)
    return [Area(table.sheet, box) for box in boxes]


def scenarios(table: FormulaCell) -> Iterator[Scenario]:
    def cell(row: int, column: int) -> Area:
        """-1 is the margin."""
        return Area(table.sheet, Box.sized(table.box.top + row, table.box.left + column, 1, 1))

    first, rows, columns = _input(table, 1), range(table.box.height), range(table.box.width)
    if table.element.get("dt2D") in YES:
        for i in rows:
            for j in columns:
                inputs = {first: cell(-1, j), _input(table, 2): cell(i, -1)}
                yield Scenario(inputs, {(i, j): cell(-1, -1)})
    elif table.element.get("dtr") in YES:
        for j in columns:
            yield Scenario({first: cell(-1, j)}, {(i, j): cell(i, -1) for i in rows})
    else:
        for i in rows:
            yield Scenario({first: cell(i, -1)}, {(i, j): cell(-1, j) for j in columns})


def _input(table: FormulaCell, number: int) -> Area:
    reference = table.element.get(f"r{number}")
    if not reference or table.element.get(f"del{number}") in YES or min(table.box) < 2:
        raise UncomputableError("#REF!", "the data table has lost its input cell. Enter it again.")
    return Area(table.sheet, Box.parse(reference))
