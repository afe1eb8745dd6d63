"""Finds the header and the data in a user's own sheet, and tells what each column means."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Self, TypeAlias

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.header_lines import MAX_HEADER_LINES, column_statements
from lifemath.inputs.records import MAX_TITLE_ROWS
from lifemath.inputs.statements import RATES, Statement, sex_in, stated
from lifemath.inputs.text import fold, parse_number
from lifemath.mortality.quantities import TRENDS
from lifemath.mortality.tables import MAX_AGE
from lifemath.readers.file_grids import FileGrid, whole_key
from lifemath.readers.notation import Cell, has_unit, is_numeric

_Search: TypeAlias = Callable[[FileGrid, list[int]], tuple[int, int, int] | None]
"""Finds, among the given rows, the header's, the data's first, and the column of ages or years."""

_KEYS = ("age", "year")
_TIME_UNITS = ("jahre", "injahren", "years", "inyears")
_SAMPLE_ROWS = 400


@dataclass(frozen=True, eq=False)
class Layout:
    grid: FileGrid
    statements: list[Statement]
    keys: list[int]
    """The columns of ages or years: tables that stand side by side each have their own."""
    body: list[int]

    @classmethod
    def find(cls, grid: FileGrid, decimal: str | None) -> Self | None:
        """By a header for ages or years, in columns or in rows; else by the first numbers."""
        for search, candidate in _searches(grid):
            rows = list(islice(candidate.filled_rows(), MAX_TITLE_ROWS + MAX_HEADER_LINES))
            if found := search(candidate, rows):
                return cls._at(candidate, rows, *found, decimal)
        return None

    @classmethod
    def _at(
        cls, grid: FileGrid, rows: list[int], top: int, first: int, key: int, decimal: str | None
    ) -> Self:
        """The header begins at `rows[top]` at the latest, and the data at `rows[first]`."""
        body = [row for row in grid.filled_rows() if row >= rows[first]]
        width = max(len(grid.rows[row]) for row in [*rows[top:first], *body])
        if grid.delimiter == "," and top < first and not grid.is_turned:
            _check_width(grid, body, max(len(grid.rows[row]) for row in rows[top:first]))
        lines = [[grid.text(row, j) for j in range(width)] for row in rows[:first]]
        lines += [[""] * width] * (top == first)
        kind = _role(lines[top][key])
        keys = [
            j
            for j in range(key, width)
            if j == key
            or (kind in _KEYS and _role(lines[top][j]) == kind and _counts(grid, body, j))
        ]
        statements = column_statements(lines, top, keys, grid.sheet)
        if kind in _KEYS:
            for j in keys:
                statements[j] = replace(statements[j], quantities=(kind,))
        return cls(grid.with_notation(body, decimal), statements, keys, body)

    @property
    def key(self) -> int:
        return self.keys[0]

    @cached_property
    def value_columns(self) -> list[int]:
        """Those with numbers, less row numbers, ages, years and sexes."""
        return [
            column
            for column, said in enumerate(self.statements)
            if column not in self.keys
            and (column > self.key or said.text)
            and (len(self.sample(column)) or self.own_quantity(column) in ("q", *RATES, *TRENDS))
            and not (
                said.quantity in (*_KEYS, "birth", "sex") and _counts(self.grid, self.body, column)
            )
        ]

    def having(self, quantity: str) -> list[int]:
        """The columns of ages, years or sexes."""
        return [
            column
            for column, said in enumerate(self.statements)
            if said.quantity == quantity and column not in self.value_columns
        ]

    def sample(self, column: int) -> Floats:
        """Some of a column's numbers in decimals, to tell what it can be. Nothing is refused."""
        numbers = []
        for row in self.body[:_SAMPLE_ROWS]:
            if is_numeric(cell := self.grid.cell(row, column)):
                marks = (self.grid.notation.mark or ".", ",", ".")
                read = (parse_number(cell, m) if isinstance(cell, str) else cell for m in marks)
                exponent = 0 if has_unit(cell) else self.statements[column].exponent
                numbers.append(next(x for x in read if x is not None) * 10.0**exponent)
        return np.array(numbers)

    def own_quantity(self, column: int) -> str:
        """What the header's last line states, unlike a title that is over other columns too."""
        return stated(*self.statements[column].lines[-1:]).quantity

    def header(self, column: int) -> str:
        return self.statements[column].text or str(column + 1)

    def key_of(self, column: int) -> int:
        return max((j for j in self.keys if j < column), default=self.key)

    def sex_of(self, column: int) -> str | None:
        """Side by side, German notation has x for men and y for women."""
        said = self.statements[column]
        letters = {peer.letter for peer in self.statements if peer.quantity == said.quantity}
        if not said.sex and said.letter and letters >= {"x", "y"}:
            return "male" if said.letter == "x" else "female"
        return said.sex or sex_in(self.grid.sheet)

    def refusal(self, problem: str) -> InputError:
        sheet = self.grid.sheet
        return self.grid.file.refusal(f"sheet {sheet} {problem}" if sheet else problem)


def _role(header: str) -> str:
    return "" if whole_key(header) is not None or is_numeric(header) else stated(header).quantity


def _counts(grid: FileGrid, body: list[int], column: int) -> bool:
    """Whether its numbers are mostly whole, unlike those of a table that is named by a year."""
    rows = [row for row in body[:_SAMPLE_ROWS] if is_numeric(grid.cell(row, column))]
    return 2 * sum(grid.key(row, column) is not None for row in rows) >= len(rows)


def _searches(grid: FileGrid) -> Iterator[tuple[_Search, FileGrid]]:
    yield _by_header, grid
    yield _by_header, grid.turned()
    yield _by_numbers, grid
    yield _by_header, _with_years(grid)


def _by_header(grid: FileGrid, rows: list[int]) -> tuple[int, int, int] | None:
    """The first header of ages or years that has such below it, perhaps after further lines."""
    for top, row in enumerate(rows):
        roles = [_role(text) for text in grid.texts(row)]
        for key in (roles.index(name) for name in _KEYS if name in roles):
            below = range(top + 1, min(top + MAX_HEADER_LINES, len(rows)))
            first = next((i for i in below if _holds_data(grid, rows[i], key)), None)
            if first is None:
                continue
            keys = [k for r in rows[first:][:3] if (k := grid.key(r, key)) is not None]
            are_durations = roles[key] == "age" and grid.key(row, key + 1) in (0, 1)
            is_select = "ultimate" in roles or (are_durations and max(keys, default=0) <= MAX_AGE)
            later = (grid.text(r, key) for r in rows[top + 1 : first + 2])
            is_title = any(_role(text) in _KEYS and not _is_time_unit(text) for text in later)
            if not is_title and len(keys) > 1 and (is_select or not _counts_across(grid, row, key)):
                return top, first, key
    return None


def _is_time_unit(text: str) -> bool:
    return fold(text) in _TIME_UNITS or (bool(stated(text).step) and len(text.split()) < 3)


def _holds_data(grid: FileGrid, row: int, key: int) -> bool:
    return grid.key(row, key) is not None or any(map(is_numeric, grid.rows[row]))


def _counts_across(grid: FileGrid, row: int, key: int) -> bool:
    """Whether the ages or years stand beside their header, not below it."""
    return grid.key(row, key + 1) in range(200) and grid.key(row, key + 2) is not None


def _by_numbers(grid: FileGrid, rows: list[int]) -> tuple[int, int, int] | None:
    """The first row of two numbers or more, and the line above it if that heads the second."""
    for first, row in enumerate(rows):
        numbers = [column for column, cell in enumerate(grid.rows[row]) if is_numeric(cell)]
        if len(numbers) > 1:
            if grid.key(row, numbers[0]) is None:
                return None
            above = grid.rows[rows[first - 1]] if first else []
            if any(map(is_numeric, above)):
                return None
            return first - any(above[numbers[0] + 1 :]), first, numbers[0]
    return None


def _with_years(grid: FileGrid) -> FileGrid:
    """A lone column of rates under its header, with the years 1, 2, … put beside it."""
    cells = {(i, j) for i, row in enumerate(grid.rows) for j, cell in enumerate(row) if cell != ""}
    if len(columns := {j for _, j in cells}) != 1:
        return replace(grid, rows=[])
    heads = [i for i, j in cells if _role(grid.text(i, j)) in (*RATES, "discount")]
    if not heads:
        return replace(grid, rows=[])
    top, (column,) = max(heads), columns
    rows: list[list[Cell]] = [
        [grid.cell(i, column), "" if i < top else str(i - top or "year")]
        for i in range(max(cells)[0] + 1)
    ]
    return replace(grid, rows=rows)


def _check_width(grid: FileGrid, body: list[int], width: int) -> None:
    for row in body:
        if any(map(is_numeric, grid.rows[row][width:])):
            raise grid.refusal(
                row,
                width,
                "The row has more cells than the header. If commas are its decimal marks, "
                "separate the columns by semicolons.",
            )
