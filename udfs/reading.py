"""Turns cells into values: the one place that deals with blanks, text, errors and headers.

A reader raises `InputError` with the position and the remedy; the formula adds the argument.
"""

import math
from collections.abc import Collection, Sequence
from functools import lru_cache
from itertools import chain

import numpy as np

from lifemath.curves import Curve, as_shift, stated_kind
from lifemath.errors import InputError
from lifemath.inputs import checks
from lifemath.inputs.checks import Floats
from lifemath.inputs.columns import Columns
from lifemath.inputs.schedule_fields import schedule_columns
from lifemath.inputs.text import fold, parse_number
from lifemath.model.schedules import Schedule
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import LifeTable
from udfs.cells import Cell, CellError, Grid, is_blank

_FLAGS = {"true": True, "wahr": True, "false": False, "falsch": False}
_RATE_WORDS = (
    *("i", "rate", "rates", "interest", "inflation"),
    *("zins", "zinsen", "zinssatz", "rechnungszins"),
)
_SHIFT_WORDS = (*_RATE_WORDS, "shift", "change", "delta", "δi", "di", "aenderung")
_Q_WORDS = ("q", "qx", "qy", "mortality", "sterblichkeit", "sterbewahrscheinlichkeit")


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


def columns(grid: Grid, lone_headers: Collection[str] | None = None) -> Columns:
    """Numbers in columns, from a range either way round, with or without headers.

    Text on top of a lone column may be a mistyped first number, and dropping it would move all
    others by a year. So it must hold a word of `lone_headers`, where these are given.
    """
    sideways = _is_sideways(grid)
    rows: Sequence[Sequence[Cell]] = list(zip(*grid, strict=True)) if sideways else grid
    rows = without_blank_end(rows)
    headers: tuple[str, ...] = ()
    if rows and _is_header(rows[0]):
        headers = tuple(str(cell or "").strip() for cell in rows[0])
    body = rows[1:] if headers else rows
    if not body:
        raise refusal(f"holds no numbers, only the text {' '.join(headers)!r}. Give numbers.")
    values = _numbers(body, 2 if headers else 1, sideways)
    if headers and not all(headers):
        used = [j for j, header in enumerate(headers) if header or not np.isnan(values[:, j]).all()]
        values, headers = values[:, used], tuple(headers[j] for j in used)
    result = Columns(values, headers)
    if len(headers) == 1 and lone_headers is not None:
        known = result.header_words & set(lone_headers) or stated_kind(result)
        if not known:
            raise refusal(
                f"the first cell holds the text {headers[0]!r}, which is neither a number nor a "
                "known header. Enter a number, or leave the header out of the range."
            )
    return result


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
    return Schedule(**schedule_columns(columns(grid), blank=0.0))


def curve(grid: Grid, kind: str = "forward") -> Curve:
    """`kind` is what a range holds unless its header says otherwise."""
    if is_single(grid):
        return Curve.flat(number(grid))
    return Curve.from_columns(columns(grid, _RATE_WORDS), kind)


def spot_curve(grid: Grid) -> Curve:
    return curve(grid, "spot")


def shift(grid: Grid, kind: str = "forward") -> Curve:
    return as_shift(number(grid) if is_single(grid) else columns(grid, _SHIFT_WORDS), kind=kind)


def spot_shift(grid: Grid) -> Curve:
    return shift(grid, "spot")


def table(grid: Grid) -> LifeTable:
    if is_single(grid) and is_label(grid[0][0]):
        return LifeTable.built_in(text(grid))
    return LifeTable.from_columns(columns(grid, _Q_WORDS))


def table_change(grid: Grid) -> float | LifeTable:
    return number(grid) if is_single(grid) and not is_label(grid[0][0]) else table(grid)


def select_table(grid: Grid) -> LifeTable | SelectTable:
    """An ordinary table, or a block headed age, 1, 2, …, ultimate or attained age, 1, 2, …"""
    header = grid[0]
    if len(header) < 3 or not is_label(header[0]) or len(grid) < 3:
        return table(grid)
    by_attained_age = fold(str(header[0])) in ("attainedage", "erreichtesalter")
    has_ultimate = fold(str(header[-1])) in ("ultimate", "ultimo", "schlusstafel")
    years = [cell_number(cell, "the header") for cell in header[1 : len(header) - has_ultimate]]
    if years != list(range(1, len(years) + 1)) or not (has_ultimate or by_attained_age):
        raise refusal(
            "a select table needs the header age, 1, 2, ..., ultimate (rows by age at selection) "
            "or attained age, 1, 2, ... Correct its first row."
        )
    values = _numbers(without_blank_end(grid[1:]), 2, sideways=False)
    first_age, _ = Columns(values[:, [0, 0]]).series("", "age", "ages")
    if by_attained_age:
        return SelectTable.by_attained_age(values[:, 1:], first_age or 0)
    return SelectTable(values[:, 1:-1], values[:, -1], first_age or 0)


def labelled_numbers(grid: Grid, names: Collection[str]) -> dict[str, float]:
    """Numbers beside or below their names. Those that are blank or absent are left out."""
    if is_single(grid):
        single(grid)  # passes an error on
    is_across = len(grid) == 2 and (len(grid[0]) != 2 or _is_header(grid[0]))
    pairs = list(zip(*grid, strict=True)) if is_across else without_blank_end(grid)
    if len(pairs[0]) != 2:
        raise refusal(f"needs two columns: a name and its value. Use {', '.join(names)}.")
    found: dict[str, float] = {}
    for label, cell in pairs:
        if is_blank(label) and is_blank(cell):
            continue
        name = checks.one_of(single([[label]]), names, "")
        if name in found:
            raise refusal(f"names {name} twice. Keep one.")
        found[name] = cell_number(cell, f"the value of {name}")
    return {name: value for name, value in found.items() if not math.isnan(value)}


def without_blank_end(rows: Sequence[Sequence[Cell]]) -> Sequence[Sequence[Cell]]:
    end = len(rows)
    while end and all(map(is_blank, rows[end - 1])):
        end -= 1
    return rows[:end]


def _is_header(row: Sequence[Cell]) -> bool:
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
    if "" in cells:
        cells = [None if cell == "" else cell for cell in cells]
    if set(map(type, cells)) <= {float, int, type(None)}:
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
