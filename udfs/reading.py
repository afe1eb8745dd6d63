"""Turns cells into values: the one place that deals with blanks, text, errors and headers.

A reader raises `InputError` with the position and the remedy; the formula adds the argument.
"""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, takewhile

import numpy as np

from lifemath.curves import LEAST_TOP_RATE, Curve, as_shift
from lifemath.errors import InputError
from lifemath.inputs import checks
from lifemath.inputs.checks import Floats
from lifemath.inputs.columns import Columns, doubtful_unit
from lifemath.inputs.fields import Field, Match, field_names, match_headers
from lifemath.inputs.header_lines import MAX_HEADER_LINES, column_statements
from lifemath.inputs.schedule_fields import schedule_columns
from lifemath.inputs.statements import RATES, stated
from lifemath.inputs.text import fold, parse_number, words
from lifemath.model.schedules import Schedule
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import LifeTable
from udfs.cells import Cell, CellError, Grid, errors_in, is_blank

_FLAGS = {"true": True, "wahr": True, "false": False, "falsch": False}
_LEAST_PER_CENT = 0.1
_RATE_WORDS = ("i", "inflation")
_SHIFT_WORDS = (*_RATE_WORDS, "shift", "change", "delta", "δi", "di", "aenderung")


class ErrorCellError(InputError):
    """An argument holds an error value, which the formula passes on."""

    def __init__(self, cell: CellError, place: str) -> None:
        cause = f" ({cell.reason})" if cell.reason else ""
        super().__init__("", f"{place} holds the error {cell.code}{cause}. Mend that first.")
        self.cell = cell


def refusal(problem: str) -> InputError:
    """An error for the argument that is being read."""
    return InputError("", problem)


def cell_number(cell: Cell, place: str = "the cell") -> float:
    """A number, also one typed as text; NaN for a blank."""
    if type(cell) is float and math.isfinite(cell):
        return cell
    if isinstance(cell, CellError):
        raise ErrorCellError(cell, place)
    if isinstance(cell, bool):
        raise refusal(f"{place} holds {str(cell).upper()}, which is no number. Enter a number.")
    if cell is None or is_blank(cell):
        return math.nan
    if not isinstance(cell, str):
        return checks.finite(cell, "")
    try:
        parsed = parse_number(cell)
    except InputError as error:
        raise refusal(f"in {place}, {error.problem}") from None
    if parsed is None:
        raise refusal(f"{place} holds the text {cell!r}, which is no number. Enter a number.")
    return parsed


def single(grid: Grid) -> Cell:
    if not is_single(grid):
        raise refusal(f"is a range of {len(grid)} by {len(grid[0])} cells. Give one cell.")
    if isinstance(grid[0][0], CellError):
        raise ErrorCellError(grid[0][0], "the cell")
    return grid[0][0]


def is_single(grid: Grid) -> bool:
    return len(grid) == 1 and len(grid[0]) == 1


def is_label(cell: Cell) -> bool:
    """Text that is no number."""
    return isinstance(cell, str) and _is_label(cell)


@lru_cache(maxsize=1024)
def _is_label(text: str) -> bool:
    try:
        return not is_blank(text) and parse_number(text) is None
    except InputError:
        return False


def number(grid: Grid) -> float:
    return cell_number(single(grid))


def integer(grid: Grid) -> int:
    value = number(grid)
    if not value.is_integer():
        raise refusal(f"{value:g} is not a whole number. Enter one.")
    return int(value)


def rate(grid: Grid) -> float:
    return checks.interest_rate(number(grid), "")


def text(grid: Grid) -> str:
    cell = single(grid)
    return f"{cell:g}" if isinstance(cell, float) else str(cell).strip()


def flag(grid: Grid) -> bool:
    cell = single(grid)
    if isinstance(cell, str) and fold(cell) in _FLAGS:
        return _FLAGS[fold(cell)]
    if cell in (0, 1):
        return bool(cell)
    raise refusal(f"{cell!r} is neither TRUE nor FALSE. Enter one of them.")


def headed(grid: Grid, lone_headers: Collection[str] | None = None) -> Columns:
    """Numbers in columns, from a range either way round, with what any headers state.

    Text on top of a lone column may be a mistyped first number, and dropping it would move all
    others by a year. So it must hold a word of `lone_headers`, where these are given, or state a
    quantity or a unit.
    """
    is_select = _has_select_header(grid)
    sideways = not is_select and _is_sideways(grid)
    rows = without_blank_end(list(zip(*grid, strict=True)) if sideways else grid)
    count = 1 if is_select else _header_lines(rows)
    lines = [["" if is_blank(cell) else text([[cell]]) for cell in row] for row in rows[:count]]
    if not rows[count:]:
        raise refusal(f"holds no numbers, only the text {' '.join(chain(*lines))!r}. Give numbers.")
    values = _numbers(rows[count:], count + 1, sideways)
    if not lines:
        return Columns(values)
    if len(lines) == 1 or len(lines[0]) == 1:
        statements = [stated(*filter(None, header)) for header in zip(*lines, strict=True)]
    else:
        statements = column_statements(lines, count - 1, [0])
    decimals = Columns.headed(values, statements).values
    for j in (j for j, said in enumerate(statements) if said.exponent):
        has_own = [str(row[j]).rstrip().endswith(("%", "‰")) for row in rows[count:]]
        decimals[has_own, j] = values[has_own, j]
        if np.isnan(values[np.logical_not(has_own), j]).all():
            statements[j] = replace(statements[j], unit="decimal")
    used = [j for j, said in enumerate(statements) if said.text or not np.isnan(values[:, j]).all()]
    said = statements[used[0]]
    if len(used) == 1 and lone_headers is not None:
        is_known = _is_unit(said.text) or said.quantity not in ("", "age", "year")
        if not (is_known or set(words(said.text)) & set(lone_headers)):
            raise refusal(
                f"the first cell holds the text {said.text!r}, which is neither a number nor a "
                "known header. Enter a number, or leave the header out of the range."
            )
    found = Columns(decimals, tuple(statements))
    return found if len(used) == found.width else found.taking(*used)


def columns(grid: Grid, lone_headers: Collection[str] | None = None) -> Columns:
    """As `headed`, for yearly numbers of which nothing else checks what the headers state."""
    found = without_doubt(headed(grid, lone_headers), least_top=0.01)
    found.check_yearly("")
    for said in found.statements:
        if said.compounding not in (None, 1) and said.among(*RATES):
            raise refusal(f"the column {said.text!r} is not compounded yearly. Convert its rates.")
    return found


def numbers(grid: Grid) -> Floats:
    """One column or row without gaps or header."""
    found = columns(grid, lone_headers=())
    if found.width != 1:
        raise refusal(f"has {found.width} columns. Give one column or row.")
    return checks.vector(found.values[:, 0], "")


def matrix(grid: Grid) -> Floats:
    """A block of numbers as it stands, NaN for blanks."""
    return _numbers(without_blank_end(grid), 1, sideways=False)


def times(grid: Grid) -> int | list[int]:
    if is_single(grid):
        return integer(grid)
    found = columns(grid, lone_headers=("t", "year", "jahr"))
    if found.width != 1:
        raise refusal(f"has {found.width} columns. Give one year, or one column or row of years.")
    return [checks.whole(t, "") for t in checks.vector(found.values[:, 0], "")]


def schedule(grid: Grid) -> Schedule:
    return Schedule(**schedule_columns(without_doubt(headed(grid), 0.002), blank=0.0))


def curve(grid: Grid, kind: str = "forward") -> Curve:
    """`kind` is what a range holds unless its header says otherwise."""
    if is_single(grid):
        return Curve.flat(number(grid))
    return Curve.from_columns(headed(grid, _RATE_WORDS), kind)


def spot_curve(grid: Grid) -> Curve:
    return curve(grid, "spot")


def shift(grid: Grid, kind: str = "forward") -> Curve:
    return as_shift(number(grid) if is_single(grid) else headed(grid, _SHIFT_WORDS), kind=kind)


def spot_shift(grid: Grid) -> Curve:
    return shift(grid, "spot")


def table(grid: Grid) -> LifeTable:
    if is_single(grid) and is_label(grid[0][0]):
        return LifeTable.built_in(text(grid))
    return LifeTable.from_columns(headed(grid, ()))


def table_change(grid: Grid) -> float | LifeTable:
    return number(grid) if is_single(grid) and not is_label(grid[0][0]) else table(grid)


def select_table(grid: Grid) -> LifeTable | SelectTable:
    """An ordinary table, or a block headed age, 1, 2, …, ultimate or attained age, 1, 2, …"""
    if len(grid[0]) < 3 or not is_label(grid[0][0]) or len(grid) < 3:
        return table(grid)
    return SelectTable.from_columns(headed(grid))


def in_unit(cell: Cell, field: Field, match: Match) -> float:
    """A number, converted from the unit that its field's header states."""
    value, said = cell_number(single([[cell]])), stated(match.headers[field.name])
    if isinstance(cell, str) and cell.rstrip().endswith(("%", "‰")):
        return value
    if said.unit == "percent" and 0 < abs(value) < _LEAST_PER_CENT:
        raise doubtful_unit(said, "")
    return float(match.converted(field.name, np.array([value]))[0])


def labelled_numbers(grid: Grid, names: Iterable[str | Field]) -> dict[str, float]:
    """Numbers beside or below their names. Those that are blank or absent are left out."""
    fields = [Field(n, required=False) if isinstance(n, str) else n for n in names]
    known = ", ".join(field.name for field in fields)
    if is_single(grid):
        single(grid)  # passes an error on
    is_across = len(grid) == 2 and (len(grid[0]) != 2 or _is_header(grid[0]))
    pairs = list(zip(*grid, strict=True)) if is_across else without_blank_end(grid)
    if len(pairs[0]) != 2:
        raise refusal(f"needs two columns: a name and its value. Use {known}.")
    pairs = [pair for pair in pairs if not all(map(is_blank, pair))]
    labels = [text([[label]]) if not is_blank(label) else "" for label, _ in pairs]
    meant = field_names(labels, fields)
    for label, name in zip(labels, meant, strict=True):
        if not name:
            raise refusal(f"{label!r} is unknown. Choose one of: {known}.")
        if meant.count(name) > 1:
            raise refusal(f"names {name} twice. Keep one.")
    match, found = match_headers(labels, fields, ""), {}
    for field in (field for field in fields if field.name in match):
        cell = pairs[match[field.name]][1]
        if not math.isnan(cell_number(cell, f"the value of {field.name}")):
            found[field.name] = in_unit(cell, field, match)
    return found


def without_blank_end(rows: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
    end = len(rows)
    while end and all(map(is_blank, rows[end - 1])):
        end -= 1
    return rows[:end]


def without_doubt(found: Columns, least_top: float) -> Columns:
    """A formula cannot see that a cell is formatted as per cent, and so a decimal already."""
    for j, said in enumerate(found.statements):
        least = LEAST_TOP_RATE if said.quantity in RATES else least_top
        if said.unit == "percent" and 0 < np.abs(np.nan_to_num(found.values[:, j])).max() <= least:
            raise doubtful_unit(said, "")
    return found


def _has_select_header(grid: Grid) -> bool:
    """Durations are numbers, and yet a header where they stand beside and above ages."""
    first, *others = grid[0]
    if len(others) < 2 or len(grid) < 2 or not is_label(first) or is_label(grid[1][0]):
        return False
    return others[0] in (0, 1, "0", "1") and not any(errors_in(grid[:1]))


def _header_lines(rows: Sequence[Sequence[Cell]]) -> int:
    """Below the header of a lone column, only a unit is no mistyped number."""
    count = len(list(takewhile(_is_header, rows[:MAX_HEADER_LINES])))
    if count > 1 and len(rows[0]) == 1:
        return 2 if _is_unit(str(rows[1][0])) else 1
    return count


def _is_unit(text: str) -> bool:
    """Such as "in %", but not a mistyped "3,o%"."""
    return bool(stated(text).unit) and not re.search(r"\d", re.sub(r"10*[., ]?000", "", text))


def _is_header(row: Sequence[Cell]) -> bool:
    if type(row[0]) is float:
        return False
    filled = [cell for cell in row if not is_blank(cell)]
    return bool(filled) and all(map(is_label, filled))


def _is_sideways(grid: Grid) -> bool:
    """Whether the data run along the rows."""
    height, width = len(grid), len(grid[0])
    if height == 1 or width == 1:
        return width > 1
    if _is_header(grid[0]):
        return False
    if is_label(grid[0][0]) and _is_header([row[0] for row in grid]):
        return True
    if width > 2:
        return len(without_blank_end(grid)) <= 2
    return height == 2 and _counts_up(*grid[0]) and not _counts_up(grid[0][0], grid[1][0])


def _counts_up(first: Cell, second: Cell) -> bool:
    return isinstance(first, float | int) and second == first + 1


def _numbers(rows: Sequence[Sequence[Cell]], first_row: int, sideways: bool) -> Floats:
    cells = list(chain.from_iterable(rows))
    if not cells:
        raise refusal("holds no numbers. Include the rows with the data.")
    kinds = set(map(type, cells))
    if str in kinds:
        cells = [None if cell == "" else cell for cell in cells]
        kinds = set(map(type, cells))
    if kinds <= {float, int, type(None)}:
        return np.array(cells, dtype=np.float64).reshape(len(rows), -1)
    place = "row {1}, column {0} of the range" if sideways else "row {0}, column {1} of the range"
    return np.array(
        [
            [
                cell if type(cell) is float else cell_number(cell, place.format(i, j))
                for j, cell in enumerate(row, 1)
            ]
            for i, row in enumerate(rows, first_row)
        ]
    )
