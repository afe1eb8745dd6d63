"""Lookups. The engine takes a blank for 0 in some of them, and breaks ties its own way."""

from bisect import bisect_left
from typing import Any

from udfs.cells import NA, VALUE, Cell, CellError, Cells
from workbooks.recalc.engine_values import SKIPPED, UNSUPPORTED
from workbooks.recalc.functions.definition import replaces
from workbooks.recalc.functions.values import (
    ERROR,
    TEXT,
    Range,
    ResultError,
    checked,
    key,
    require,
    wildcards,
)

_REF = "#REF!"
_WILDCARDS = 2
_LEFT_OUT = -(2**31)
_NOT_FOUND = CellError(NA)


@replaces()
def MATCH(wanted: Cell, cells: Range, order: float = 1) -> int:
    _check(wanted, cells)
    require(min(cells.height, cells.width) == 1 and wanted is not None, NA)
    place = _nearest(wanted, cells, order < 0) if order else _exact(wanted, cells)
    if place is None:
        raise ResultError(NA)
    return place + 1


@replaces()
def place_in_table(wanted: Cell, keys: Range, is_sorted: bool = True) -> int:
    return MATCH(wanted, keys, is_sorted)


@replaces()
def VLOOKUP(wanted: Cell, table: Range, column: int, is_sorted: bool = True) -> Cell:
    _check(wanted, table)
    require(column >= 1, VALUE)
    row = MATCH(wanted, table.first_column, is_sorted)
    require(column <= table.width, _REF)
    return table.rows[row - 1][column - 1]


@replaces()
def HLOOKUP(wanted: Cell, table: Range, row: int, is_sorted: bool = True) -> Cell:
    _check(wanted, table)
    require(row >= 1, VALUE)
    column = MATCH(wanted, table.first_row, is_sorted)
    require(row <= table.height, _REF)
    return table.rows[row - 1][column - 1]


@replaces()
def LOOKUP(wanted: Cell, cells: Range, results: Range | None = None) -> Cell:
    is_wide = cells.width > cells.height
    if results is None:
        return (
            HLOOKUP(wanted, cells, cells.height) if is_wide else VLOOKUP(wanted, cells, cells.width)
        )
    place = MATCH(wanted, cells.first_row if is_wide else cells.first_column)
    require(place <= len(results.cells) and min(results.height, results.width) == 1, NA)
    return results.cells[place - 1]


@replaces()
def XMATCH(wanted: Cell, cells: Range, match: int = 0, search: int = 1) -> int:
    """`match` is 0, -1 or 1 for the value itself, or else the next smaller or larger one."""
    _check(wanted, cells)
    require(min(cells.height, cells.width) == 1 and match in (-1, 0, 1, _WILDCARDS), VALUE)
    require(abs(search) == 1 or (abs(search) == 2 and match != _WILDCARDS), VALUE)
    if search == 1 and match in (0, _WILDCARDS):
        place = _exact(wanted, cells) if match else cells.first_places.get(key(wanted))
    elif abs(search) == 2:
        place = _bisected(wanted, cells, match, search < 0)
    else:
        place = _scanned(wanted, cells, match, search)
    if place is None:
        raise ResultError(NA)
    return place + 1


@replaces()
def XLOOKUP(
    wanted: Cell,
    cells: Range,
    results: Range,
    otherwise: Cell = _NOT_FOUND,
    match: int = 0,
    search: int = 1,
) -> Cells:
    _check(wanted, cells, results)
    is_row = cells.width > 1 or cells.height != results.height
    require(len(cells.cells) == (results.width if is_row else results.height), VALUE)
    try:
        place = XMATCH(wanted, cells, match, search) - 1
    except ResultError as failure:
        return otherwise if failure.cell == _NOT_FOUND else failure.cell
    return [[row[place]] for row in results.rows] if is_row else [results.rows[place]]


@replaces()
def indexed(table: Range, row: int, column: int = _LEFT_OUT) -> Cells:
    """INDEX in an array, or with arrays of rows or columns."""
    _check(None, table)
    if column == _LEFT_OUT:
        row, column = (0, row) if table.height == 1 else (row, 0)
    require(min(row, column) >= 0, VALUE)
    require(row <= table.height and column <= table.width, _REF)
    rows = table.rows[row - 1 : row] if row else table.rows
    return [cells[column - 1 : column] for cells in rows] if column else rows


@replaces()
def ROWS(table: Range) -> int:
    _check(None, table)
    return table.height


@replaces()
def COLUMNS(table: Range) -> int:
    _check(None, table)
    return table.width


@replaces()
def or_else(found: Cell, otherwise: Cell) -> Cell:
    """For the fourth argument of XLOOKUP."""
    return otherwise if found == SKIPPED + SKIPPED else found


@replaces()
def first(table: Range) -> Cell:
    return table.rows[0][0]


@replaces()
def only(table: Range) -> Cell:
    return table.rows[0][0] if table.height == table.width == 1 else CellError(UNSUPPORTED)


def _check(wanted: Cell, *tables: Range) -> None:
    """A block that failed is one error value, which the lookup passes on."""
    checked(wanted)
    for table in tables:
        if table.height == table.width == 1:
            checked(table.rows[0][0])


def _exact(wanted: Cell, cells: Range) -> int | None:
    kind, value = key(wanted)
    if kind == TEXT and (pattern := wildcards(value)):
        texts, places = cells.by_kind[TEXT]
        return next((i for t, i in zip(texts, places, strict=True) if pattern.fullmatch(t)), None)
    return cells.first_places.get((kind, value))


def _nearest(wanted: Cell, cells: Range, descends: bool) -> int | None:
    """The last value that does not pass the wanted one. Only cells of its kind count."""
    kind, value = key(wanted)
    values, places = cells.by_kind[kind]
    low, high = 0, len(values) - 1
    while low <= high:
        middle = (low + high) // 2
        if values[middle] == value:
            while middle < high and values[middle + 1] == value:
                middle += 1
            return places[middle]
        if (values[middle] < value) != descends:
            low = middle + 1
        else:
            high = middle - 1
    return places[high] if high >= 0 else None


def _scanned(wanted: Cell, cells: Range, match: int, step: int) -> int | None:
    goal = key(wanted)
    pattern = wildcards(goal[1]) if match == _WILDCARDS and goal[0] == TEXT else None
    best: tuple[Any, int | None] = None, None
    for place, found in list(enumerate(cells.keys))[::step]:
        if (found[0] == TEXT and pattern.fullmatch(found[1])) if pattern else found == goal:
            return place
        is_near = abs(match) == 1 and found[0] < ERROR and (found > goal) == (match > 0)
        if is_near and (best[0] is None or (found < best[0] if match > 0 else found > best[0])):
            best = found, place
    return best[1]


def _bisected(wanted: Cell, cells: Range, match: int, descends: bool) -> int | None:
    keys, goal = cells.keys, key(wanted)
    step = -1 if descends else 1
    order = range(len(keys))[::step]
    at = bisect_left(order, goal, key=keys.__getitem__)
    if not (at < len(keys) and keys[order[at]] == goal):
        at = {-1: at - 1, 0: -1, 1: at}[match]
    return order[at] if 0 <= at < len(keys) and (keys[order[at]][0] < ERROR or not match) else None
