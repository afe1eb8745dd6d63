"""How Excel reads a cell as a number, as text or in a comparison, and ranges of cells."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import cached_property, lru_cache
from itertools import chain
from typing import Any, TypeAlias
from unicodedata import normalize

import numpy as np

from udfs.cells import NA, VALUE, Cell, CellError, Cells, Grid
from workbooks.recalc.engine_values import counts_from_1904, scratch_value

Key: TypeAlias = tuple[int, Any]
"""Sorts as Excel does: by the kind of a cell, then by its value."""
NUMBER, TEXT, LOGICAL, ERROR, BLANK = range(5)

_NUMBER = re.compile(r"\s*([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,3})?)\s*(%?)\s*")
_MAX_PLAIN_DIGITS = 20


class ResultError(Exception):
    """The function's result is this error value."""

    def __init__(self, error: CellError | str) -> None:
        self.cell = error if isinstance(error, CellError) else CellError(error)


def require(condition: Any, code: str) -> None:
    if not condition:
        raise ResultError(code)


def checked(cell: Cell) -> float | str | bool | None:
    if isinstance(cell, CellError):
        raise ResultError(cell)
    return cell


def number(cell: Cell) -> float:
    value = checked(cell)
    if isinstance(value, str) and (value := number_in(value)) is None:
        raise ResultError(VALUE)
    return float(value or 0)


def number_in(words: str) -> float | None:
    """The number, percentage, date or time that a text spells."""
    if match := _NUMBER.fullmatch(words):
        return float(Decimal(match[1]).scaleb(-2 * len(match[2])))
    is_dated = words == words.lstrip() and re.search(r"\d[-/: ]|[-/ ]\d", words)
    return _date_in(words, counts_from_1904.get()) if is_dated else None


@lru_cache(maxsize=4096)
def _date_in(words: str, _from_1904: bool) -> float | None:
    found = scratch_value("{}+0", words)
    return found if isinstance(found, float) else None


def logical(cell: Cell) -> bool:
    value = checked(cell)
    if isinstance(value, str):
        require(value.upper() in ("TRUE", "FALSE"), VALUE)
        return value.upper() == "TRUE"
    return bool(value)


def text(cell: Cell) -> str:
    """A number has 15 digits at most."""
    value = checked(cell)
    if isinstance(value, bool):
        return str(value).upper()
    if not isinstance(value, float):
        return value or ""
    exact = digits(value).normalize()
    if len(plain := f"{abs(exact):f}") <= _MAX_PLAIN_DIGITS:
        return f"-{plain}" if value < 0 else plain
    mantissa, _, exponent = f"{exact:E}".partition("E")
    return f"{mantissa}E{int(exponent):+03}"


def digits(value: float) -> Decimal:
    """The 15 digits that Excel shows, compares and rounds."""
    return Decimal(f"{value:.15g}")


def folded(words: str) -> str:
    """Without case, and with an umlaut next to its vowel."""
    return normalize("NFD", words.lower())


def key(cell: Cell) -> Key:
    if isinstance(cell, float):
        return NUMBER, cell
    if isinstance(cell, str):
        return TEXT, folded(cell)
    if isinstance(cell, CellError):
        return ERROR, cell.code
    return (BLANK, None) if cell is None else (LOGICAL, cell)


def wildcards(words: str) -> re.Pattern[str] | None:
    """None if the text, which is folded, stands only for itself."""
    if not re.search(r"[*?~]", words):
        return None
    signs = {"*": ".*", "?": ".[\u0300-\u036f]*"}
    parts = re.findall(r"~[*?~]|.", words, re.DOTALL)
    return re.compile("".join(signs.get(part) or re.escape(part[-1]) for part in parts), re.DOTALL)


class Range:
    """A range or an array. One that many formulas share is indexed only once."""

    def __init__(self, rows: Grid) -> None:
        self.rows, self.height, self.width = rows, len(rows), len(rows[0])

    @cached_property
    def cells(self) -> list[Cell]:
        return list(chain.from_iterable(self.rows))

    @cached_property
    def keys(self) -> list[Key]:
        return list(map(key, self.cells))

    @cached_property
    def numbers(self) -> np.ndarray:
        """For each cell; NaN where it holds no number."""
        return np.array([cell if type(cell) is float else np.nan for cell in self.cells])

    @cached_property
    def others(self) -> dict[Key, list[int]]:
        """Where each value stands that is no number."""
        found = defaultdict(list)
        for index in np.flatnonzero(np.isnan(self.numbers)).tolist():
            found[key(self.cells[index])].append(index)
        return dict(found)

    @cached_property
    def errors(self) -> list[int]:
        return sorted(i for (kind, _), found in self.others.items() if kind == ERROR for i in found)

    @cached_property
    def numbers_in_text(self) -> dict[float | None, list[int]]:
        found: dict[float | None, list[int]] = defaultdict(list)
        for (kind, words), places in self.others.items():
            if kind == TEXT:
                found[number_in(words)] += places
        return dict(found)

    @cached_property
    def by_kind(self) -> dict[int, tuple[list[Any], list[int]]]:
        """The values of each kind in their order, and where they stand."""
        found: dict[int, tuple[list[Any], list[int]]] = defaultdict(lambda: ([], []))
        for index, (kind, value) in enumerate(self.keys):
            found[kind][0].append(value)
            found[kind][1].append(index)
        return found

    @cached_property
    def first_places(self) -> dict[Key, int]:
        return {found: index for index, found in reversed(list(enumerate(self.keys)))}

    @cached_property
    def first_column(self) -> "Range":
        return Range([row[:1] for row in self.rows])

    @cached_property
    def first_row(self) -> "Range":
        return Range(self.rows[:1])

    def where(self, places: Sequence[int]) -> np.ndarray:
        mask = np.zeros(len(self.cells), bool)
        mask[places] = True
        return mask

    def check(self, chosen: np.ndarray | None = None) -> None:
        """The first error among all cells or the chosen ones is the function's result."""
        for index in self.errors:
            if chosen is None or chosen[index]:
                checked(self.cells[index])

    def numbers_alone(self, chosen: np.ndarray | None = None) -> np.ndarray:
        """Text, logicals and blanks are skipped, but errors are not."""
        self.check(chosen)
        numbers = self.numbers if chosen is None else self.numbers[chosen]
        return numbers[~np.isnan(numbers)]

    def matrix(self, code: str = VALUE) -> np.ndarray:
        """Every cell must hold a number."""
        require(len(self.numbers_alone()) == len(self.cells), code)
        return self.numbers.reshape(self.height, self.width)


def broadcast(function: Callable[..., Cells], arguments: Sequence[Any]) -> Cells:
    """The function of each element, if some of the arguments are grids."""
    grids = [argument for argument in arguments if isinstance(argument, list)]
    if not grids:
        return function(*arguments)

    def at(row: int, column: int) -> Cell:
        found = function(
            *(element(a, row, column) if isinstance(a, list) else a for a in arguments)
        )
        return found[0][0] if isinstance(found, list) else found

    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    return [[at(row, column) for column in range(width)] for row in range(height)]


def element(grid: Grid, row: int, column: int) -> Cell:
    """Excel's rule for arrays of unequal size: repeat a lone row or column, pad with #N/A."""
    row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else CellError(NA)
