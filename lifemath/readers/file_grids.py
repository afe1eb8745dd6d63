"""A small file or sheet as rows of cells, whatever its encoding, delimiter or container."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Self

from lifemath.errors import InputError
from lifemath.inputs.text import parse_number
from lifemath.readers.delimited import find_delimiter, split
from lifemath.readers.files import File
from lifemath.readers.notation import Cell, Notation, shown

MAX_CELLS = 2_000_000
MAX_BYTES = 2**26
"""For a curve, table or data set as text or XML. Files of records have no such limits."""

_MISSING = ("", ".", "-", "–", "...", "…", "NA")
_KEY = re.compile(
    r"(\d{1,4})(?:[.,]0+)?\s*(?:\+|y|j\.?|jahre?|years?)?(?: und (?:älter|mehr)| and over)?",
    re.IGNORECASE,
)
_EXPONENT = re.compile(r"[\d.,]+e[+-]?\d+", re.IGNORECASE)


@dataclass(frozen=True)
class FileGrid:
    file: File
    rows: list[list[Cell]]
    sheet: str = ""
    delimiter: str = ""
    is_turned: bool = False
    notation: Notation = field(default_factory=Notation)

    @classmethod
    def of_text(cls, file: File) -> Self:
        check_size(file)
        delimiter = find_delimiter(file)
        with file.open_text() as stream:
            lines = (line.removeprefix("# ") for line in stream)  # numpy's mark for a header
            return cls(file, _limited(file, split(file, lines, delimiter)), "", delimiter)

    @classmethod
    def of_sheet(cls, file: File, sheet: str, rows: Iterable[list[Cell]]) -> Self:
        return cls(file, _limited(file, rows), sheet)

    def with_notation(self, rows: Iterable[int], decimal: str | None) -> Self:
        """With the decimal mark that the data in `rows` prove, unless the option gives it."""
        cells = (cell for row in rows for cell in self.rows[row])
        return replace(self, notation=Notation.of(cells, decimal))

    def turned(self) -> Self:
        """Rows for columns; empty if that would be beyond the limit."""
        width = max(map(len, self.rows), default=0)
        columns = range(width if width * len(self.rows) <= MAX_CELLS else 0)
        rows = [[self.cell(i, j) for i in range(len(self.rows))] for j in columns]
        return replace(self, rows=rows, is_turned=not self.is_turned)

    def cell(self, row: int, column: int) -> Cell:
        return self.rows[row][column] if column < len(self.rows[row]) else ""

    def text(self, row: int, column: int) -> str:
        return shown(self.cell(row, column))

    def texts(self, row: int) -> list[str]:
        return [shown(cell) for cell in self.rows[row]]

    def filled_rows(self) -> Iterator[int]:
        return (i for i, row in enumerate(self.rows) if any(cell != "" for cell in row))

    def key(self, row: int, column: int) -> int | None:
        return whole_key(self.text(row, column))

    def number(self, row: int, column: int) -> float:
        """NaN for a blank, and for the signs that statistics print for a missing value."""
        cell = self.cell(row, column)
        try:
            return math.nan if cell in _MISSING else self.notation.number(cell)
        except InputError as error:
            raise self.refusal(row, column, error.problem) from None

    def refusal(self, row: int, column: int, remedy: str) -> InputError:
        text = self.text(row, column)
        row, column = (column, row) if self.is_turned else (row, column)
        place = f"sheet {self.sheet}, " * bool(self.sheet) + f"row {row + 1}, column {column + 1}"
        return self.file.refusal(f"{place}: {repr(text[:60]) if text else 'blank'}. {remedy}")


def whole_key(text: str) -> int | None:
    """A whole age or year, also as "65 Jahre", "110+", "10Y" or "6.5e1"."""
    if match := _KEY.fullmatch(text):
        return int(match[1])
    number = parse_number(text.replace(",", "."), ".") if _EXPONENT.fullmatch(text) else None
    return int(number) if number is not None and number.is_integer() and number < 1e4 else None


def check_size(file: File) -> None:
    if file.size > MAX_BYTES:
        raise file.refusal(
            f"has {file.size >> 20:,} MB; the limit for a curve, table or data set is "
            f"{MAX_BYTES >> 20} MB. Check that it is the right file, or split it."
        )


def _limited(file: File, rows: Iterable[Iterable[Cell]]) -> list[list[Cell]]:
    kept, cells = [], 0
    for row in rows:
        kept.append(list(row))
        cells += max(len(kept[-1]), 1)
        if cells > MAX_CELLS:
            raise file.refusal(
                f"has more than {MAX_CELLS:,} cells, the limit for a curve, table or data set. "
                "Copy the data alone into a new file."
            )
    return kept
