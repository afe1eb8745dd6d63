"""Cell addresses and rectangles."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from openpyxl.utils import column_index_from_string, get_column_letter, quote_sheetname

ROWS, COLUMNS = 1_048_576, 16_384

_PLAIN_NAME = re.compile(r"[^\W\d]\w*")


class Box(NamedTuple):
    """A rectangle of cells; rows and columns count from 1."""

    top: int
    left: int
    bottom: int
    right: int

    @classmethod
    @lru_cache(maxsize=4096)
    def parse(cls, text: str) -> "Box":
        """B2, $B$2:$C$5, B:C or 2:5."""
        first, _, last = text.replace("$", "").partition(":")
        if first.isdigit():
            first, last = f"A{first}", f"XFD{last}"
        elif first.isalpha():
            first, last = f"{first}1", f"{last}{ROWS}"
        if not last:
            return cls(*position(first) * 2)
        (top, left), (bottom, right) = position(first), position(last)
        return cls(min(top, bottom), min(left, right), max(top, bottom), max(left, right))

    @classmethod
    def sized(cls, top: int, left: int, height: int, width: int) -> "Box":
        return cls(top, left, top + height - 1, left + width - 1)

    @property
    def height(self) -> int:
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        return self.right - self.left + 1

    @property
    def size(self) -> int:
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    @property
    def fits_sheet(self) -> bool:
        return min(self) >= 1 and self.bottom <= ROWS and self.right <= COLUMNS

    def around(self, other: "Box") -> "Box":
        """The smallest box that holds both."""
        top, left = min(self.top, other.top), min(self.left, other.left)
        return Box(top, left, max(self.bottom, other.bottom), max(self.right, other.right))

    def overlaps(self, other: "Box") -> bool:
        in_rows = self.top <= other.bottom and other.top <= self.bottom
        return in_rows and self.left <= other.right and other.left <= self.right

    def holds(self, row: int, column: int) -> bool:
        return self.top <= row <= self.bottom and self.left <= column <= self.right

    def positions(self) -> Iterator[tuple[int, int]]:
        for row in range(self.top, self.bottom + 1):
            for column in range(self.left, self.right + 1):
                yield row, column

    def text(self, mark: str = "") -> str:
        """B2:C5, or with the mark "$" $B$2:$C$5."""
        top, left, bottom, right = self
        first = address(top, left, mark)
        return (
            first if (top, left) == (bottom, right) else f"{first}:{address(bottom, right, mark)}"
        )

    def on(self, sheet: str) -> str:
        """An absolute reference that holds on every sheet."""
        return f"{quote_sheetname(sheet)}!{self.text('$')}"


class Area(NamedTuple):
    """A rectangle on a sheet."""

    sheet: str
    box: Box

    def text(self) -> str:
        return _reference(self)


@lru_cache(maxsize=4096)
def _reference(area: Area) -> str:
    return f"{quote_sheetname(area.sheet)}!{area.box.text()}"


@lru_cache(maxsize=2**15)
def position(cell: str) -> tuple[int, int]:
    """(2, 3) for C2."""
    letters = cell.rstrip("0123456789")
    return int(cell[len(letters) :]), column_index_from_string(letters)


def address(row: int, column: int, mark: str = "") -> str:
    return f"{mark}{get_column_letter(column)}{mark}{row}"


def place(sheet: str, row: int, column: int) -> str:
    """Sheet!C2, for a person to read."""
    name = sheet if _PLAIN_NAME.fullmatch(sheet) else quote_sheetname(sheet)
    return f"{name}!{address(row, column)}"
