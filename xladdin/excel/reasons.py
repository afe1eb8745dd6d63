"""Keeps the reasons for errors while Excel runs: its error values carry none."""

import re
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

from udfs.cells import Cell, CellError, Cells, Grid, as_grid, errors_in

_PLACE = re.compile(r"(.*?)!\$([A-Z]+)\$(\d+)\t(.*)", re.DOTALL)
_FOLLOWS = "follows from"


class Place(NamedTuple):
    sheet: str
    """With its workbook."""
    row: int
    column: int
    label: str
    formula: str
    """Empty in a spill's other cells, and where it is not known."""

    @classmethod
    def parse(cls, text: str | None) -> "Place | None":
        """[Book]Sheet!$A$1, a tab, and the formula."""
        if not (found := _PLACE.fullmatch(text or "")):
            return None
        sheet, letters, row, formula = found.groups()
        column = reduce(lambda number, letter: number * 26 + ord(letter) - ord("@"), letters, 0)
        label = re.sub(r"\[.*\]", "", f"{sheet}!{letters}{row}")
        return cls(sheet, int(row), column, label, formula)


@dataclass(frozen=True)
class _Failure:
    caller: Place
    name: str
    height: int
    width: int
    reasons: dict[str, str]
    """By error code."""

    def shows_in(self, place: Place) -> bool:
        down, across = place.row - self.caller.row, place.column - self.caller.column
        is_inside = 0 <= down < self.height and 0 <= across < self.width
        is_same = place.sheet == self.caller.sheet and place.formula in ("", self.caller.formula)
        return is_inside and is_same


class Reasons:
    """A reason holds only while its cell has the same formula and shows the same error."""

    def __init__(self) -> None:
        self._failures: dict[tuple[str, int, int], _Failure] = {}

    def remember(self, caller: Place | None, name: str, result: Grid) -> None:
        if caller is None:
            return
        known = self._failures.get(caller[:3])
        if reasons := {error.code: error.reason for error in errors_in(result)}:
            failure = _Failure(caller, name, len(result), len(result[0]), reasons)
            self._failures[caller[:3]] = failure
        elif known and (known.name == name or known.caller != caller):
            del self._failures[caller[:3]]

    def explained(
        self, cells: Cells, origin: Place | None, caller: Place | None, name: str
    ) -> Cells:
        """An argument of the formula `name`, its errors with their reasons."""
        grid = as_grid(cells)
        if not errors_in(grid):
            return cells

        def explain(cell: Cell, down: int, across: int) -> Cell:
            if not isinstance(cell, CellError):
                return cell
            if origin is None:
                return replace(cell, reason=self._of_inner_call(caller, name, cell.code))
            formula = "" if down or across else origin.formula
            place = Place(origin.sheet, origin.row + down, origin.column + across, "", formula)
            return replace(cell, reason=self._of_cell(place, name, cell.code))

        return [[explain(cell, i, j) for j, cell in enumerate(row)] for i, row in enumerate(grid)]

    def _of_inner_call(self, caller: Place | None, name: str, code: str) -> str:
        """A failure of `name` itself would be from an earlier calculation."""
        known = self._failures.get(caller[:3]) if caller else None
        if known and known.caller == caller and known.name != name:
            return known.reasons.get(code, "")
        return ""

    def _of_cell(self, place: Place, name: str, code: str) -> str:
        own = self._failures.get(place[:3])
        for failure in [own] if own else self._failures.values():
            if failure.shows_in(place) and (reason := failure.reasons.get(code)):
                is_told = name == "LV_WHY" or reason.startswith(_FOLLOWS)
                return reason if is_told else f"{_FOLLOWS} {failure.caller.label}: {reason}"
        return ""
