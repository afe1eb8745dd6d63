"""What a cell holds, whichever program it comes from. Every host converts to and from this."""

from dataclasses import dataclass
from typing import TypeAlias

VALUE = "#VALUE!"
DIV0 = "#DIV/0!"
NUM = "#NUM!"
NA = "#N/A"
NAME = "#NAME?"
CLASSIC_ERRORS = ("#NULL!", DIV0, VALUE, "#REF!", NAME, NUM, NA)
"""The error values that every host can return."""


@dataclass(frozen=True)
class CellError:
    """An error value, and the reason for it where one is known."""

    code: str
    reason: str = ""


Cell: TypeAlias = float | str | bool | CellError | None
"""None is a blank cell or an argument that is left out."""

Grid: TypeAlias = list[list[Cell]]
"""A range or an array: rows of equal length."""

Cells: TypeAlias = Cell | Grid


def as_grid(cells: Cells) -> Grid:
    return cells if isinstance(cells, list) else [[cells]]


def is_blank(cell: Cell) -> bool:
    """Empty text counts too: it is how formulas leave a cell empty."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def errors_in(grid: Grid) -> list[CellError]:
    return [cell for row in grid for cell in row if isinstance(cell, CellError)]
