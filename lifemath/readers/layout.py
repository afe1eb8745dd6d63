"""Finds the header and the data in a user's own sheet, and tells what each column means."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import Self, TypeAlias

from lifemath.errors import InputError
from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold, words
from lifemath.inputs.units import stated_unit
from lifemath.readers.file_grids import FileGrid, whole_key
from lifemath.readers.notation import MAX_TITLE_ROWS, Cell, is_numeric

_Search: TypeAlias = Callable[[FileGrid, list[int]], tuple[int, int, int] | None]
"""Finds, among the given rows, the header's, the data's first, and the column of ages or years."""

_ROLES = {  # the first that fits a header's words, which are joined by spaces
    "trend": r"(?<!mit )(?<!ohne )(?<!with )(?<!without )\b\w*trend|\bimprovement\b|^f ?[xy]\b",
    "other": r"^[pdetamcn] ?[xy]\b|lebenserwartung|expectancy|ueberlebenswahr|survival|durchleb"
    r"|geburts|birth|initial|discount|diskont|abzins|\bsterberate|\b(central|death) rate",
    "q": r"(^|\b\d*)q[xy]?\b|sterbewahr|sterblichkeit|mortality|probability of d|death prob",
    "survivors": r"^l ?[xy]?\b|lebende|survivors|\balive\b",
    "deaths": r"\b(deaths|tote|todesfaelle|sterbefaelle|gestorbene)\b",
    "exposure": r"\b(exposures?|exponierte|bestand|personenjahre)\b",
    "rate": r"\b(spot|zero|kassa|nullkupon|forward|fwd|termin|rate|interest|yield)|zins|^i$",
    "ultimate": r"^(ultimate|ultimo|schlusstafel)\b",
    "sex": r"^(sex|gender|geschlecht)$",
    "age": r"\b(ages?|\w*alter)\b|^(x|y|x y)$",
    "year": r"\b(years?|\w*jahre?|\w*laufzeit|maturity|term|tenor|periode?|zeitraum)\b|^[tn]$",
}
_KEYS = ("age", "year")
_YEARS = ("jahre", "injahren", "years", "inyears")
_UNIT_IN_TITLE = re.compile(
    r"‰|\b(pro|per)[ -]?mille|\bin\s+(%|pro.?zent|per.?cent)", re.IGNORECASE
)


def role(header: str) -> str:
    """One of `_ROLES`, or "" for a header that says nothing known."""
    if whole_key(header) is not None or not (text := " ".join(words(header))):
        return ""
    return next((name for name, pattern in _ROLES.items() if re.search(pattern, text)), "")


@dataclass(frozen=True)
class Layout:
    grid: FileGrid
    headers: list[str]
    """Each with the words of a line above or below that adds a sex or a unit."""
    roles: list[str]
    key: int
    """The column of ages or years."""
    body: list[int]
    title_unit: str | None

    @classmethod
    def find(cls, grid: FileGrid, decimal: str | None) -> Self | None:
        """By a header for ages or years, in columns or in rows; else by the first numbers."""
        for search, candidate in _searches(grid):
            rows = list(islice(candidate.filled_rows(), MAX_TITLE_ROWS + 3))
            if found := search(candidate, rows):
                return cls._at(candidate, rows, *found, decimal)
        return None

    @classmethod
    def _at(
        cls, grid: FileGrid, rows: list[int], top: int, first: int, key: int, decimal: str | None
    ) -> Self:
        """`rows[top:first]` are the header's lines, and the data begin at `rows[first]`."""
        body = [row for row in grid.filled_rows() if row >= rows[first]]
        width = max(len(grid.rows[row]) for row in [*rows[top:first], *body])
        if grid.delimiter == "," and top < first and not grid.is_turned:
            _check_width(grid, body, max(len(grid.rows[row]) for row in rows[top:first]))
        lines = [[grid.text(row, j) for j in range(width)] for row in rows[top:first]]
        own = [" ".join(filter(None, (line[j] for line in lines))) for j in range(width)]
        sexes = _sexes_above(grid, rows[top - 1], key, width) if top else [""] * width
        headers = [
            header if sex_in(header) else f"{header} {sex}".strip()
            for header, sex in zip(own, sexes, strict=True)
        ]
        above = (text for row in rows[:top] for text in grid.texts(row))
        titles = " ".join(text for text in above if not text.startswith(("Source:", "Quelle:")))
        unit = stated_unit(said[0]) if (said := _UNIT_IN_TITLE.search(titles)) else None
        roles = [role(header) for header in own]
        return cls(grid.with_notation(body, decimal), headers, roles, key, body, unit)

    def having(self, *roles: str) -> list[int]:
        """The columns of these roles. One of no known role must hold numbers."""
        return [
            column
            for column, found in enumerate(self.roles)
            if found in roles and (found or self._holds_values(column))
        ]

    def key_of(self, column: int) -> int:
        """Tables that stand side by side each have their own ages."""
        if not self.roles[self.key]:
            return self.key
        return max((j for j in self.having(self.roles[self.key]) if j < column), default=self.key)

    def refusal(self, problem: str) -> InputError:
        if sheet := self.grid.sheet:
            problem = f"sheet {sheet} {problem} To read another sheet alone, give --sheet."
        return self.grid.file.refusal(problem)

    def _holds_values(self, column: int) -> bool:
        is_row_number = column < self.key and not self.headers[column]
        if column == self.key or is_row_number:
            return False
        return any(is_numeric(self.grid.cell(row, column)) for row in self.body)


def _searches(grid: FileGrid) -> Iterator[tuple[_Search, FileGrid]]:
    yield _by_header, grid
    yield _by_header, grid.turned()
    yield _by_numbers, grid
    yield _by_header, _with_years(grid)


def _by_header(grid: FileGrid, rows: list[int]) -> tuple[int, int, int] | None:
    """The first header of ages or years that has such below it, perhaps after a line of units."""
    roles = [[role(text) for text in grid.texts(row)] for row in rows]
    for top, row in enumerate(rows):
        for key in (roles[top].index(name) for name in _KEYS if name in roles[top]):
            below = range(top + 1, min(top + 3, len(rows)))
            first = next((i for i in below if _holds_data(grid, rows[i], key)), None)
            if first is None or (_counts_across(grid, row, key) and "ultimate" not in roles[top]):
                continue
            later = (grid.text(r, key) for r in rows[top + 1 : first + 2])
            is_title = any(role(text) in _KEYS and fold(text) not in _YEARS for text in later)
            if not is_title and sum(grid.key(r, key) is not None for r in rows[first:][:3]) > 1:
                return top, first, key
    return None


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
    heads = [i for i, j in cells if role(grid.text(i, j)) == "rate"]
    if len(columns := {j for _, j in cells}) != 1 or not heads:
        return replace(grid, rows=[])
    top, (column,) = max(heads), columns
    rows: list[list[Cell]] = [
        [grid.cell(i, column), "" if i < top else str(i - top or "year")]
        for i in range(max(cells)[0] + 1)
    ]
    return replace(grid, rows=rows)


def _sexes_above(grid: FileGrid, row: int, key: int, width: int) -> list[str]:
    """A line such as "Männer … Frauen …" above the header: each word reaches to the next."""
    sexes, current = [], ""
    for column in range(width):
        if text := grid.text(row, column):
            current = text if len(words(text)) == 1 and sex_in(text) else ""
        sexes.append(current)
    return sexes if len(set(sexes) - {""}) > 1 or not sexes[key] else [""] * width


def _check_width(grid: FileGrid, body: list[int], width: int) -> None:
    for row in body:
        if any(map(is_numeric, grid.rows[row][width:])):
            raise grid.refusal(
                row,
                width,
                "The row has more cells than the header. If commas are its decimal marks, "
                "separate the columns by semicolons.",
            )
