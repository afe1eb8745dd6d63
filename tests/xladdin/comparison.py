import datetime
import math

from openpyxl.utils.datetime import to_excel

from udfs.cells import CellError


def assert_same(found, expected):
    """Two grids agree in every cell: numbers to 1e-9, errors in their code."""
    found, expected = _filled(found), _filled(expected)
    pairs = {spot: (found.get(spot), expected.get(spot)) for spot in found | expected}
    differing = {spot: pair for spot, pair in pairs.items() if not _agree(*pair)}
    assert not differing, differing


def _filled(rows):
    return {
        (i, j): _plain(cell)
        for i, row in enumerate(rows, 1)
        for j, cell in enumerate(row, 1)
        if cell not in ("", None)
    }


def _plain(cell):
    if isinstance(cell, datetime.date):
        return to_excel(cell)
    return cell.code if isinstance(cell, CellError) else cell


def _agree(one, other):
    """Calc has no truth values but 1 and 0."""
    if isinstance(one, int | float) and isinstance(other, int | float):
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
    return one == other
