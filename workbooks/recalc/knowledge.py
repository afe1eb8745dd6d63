"""What a translation knows of the workbook. Some of it is learnt from the round before."""

import re
from functools import cached_property

from udfs.cells import Cell
from workbooks.xlsx.addresses import Area, Box
from workbooks.xlsx.package import Package
from workbooks.xlsx.worksheet import FormulaCell

HELPERS = "xladdin [helpers]"
"""A sheet that only the engine has. Excel allows no such name."""

_SUBTOTAL = re.compile(r"\b(SUBTOTAL|AGGREGATE)\(", re.IGNORECASE)


class Knowledge:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.answers: dict[str, Cell] = {}
        """By question, which is a formula for the engine."""
        self.may_guess = True
        """Whether the engine's own OFFSET and INDIRECT may stand in while answers are missing."""
        self.blocks: dict[Area, Box] = {}
        """By their first cell, the spills that are too large for the engine."""
        self.shared: dict[Area, int] = {}
        """The row among the helpers of each range that a call of ours takes."""
        self._last_rows: dict[str, int] = {}
        self._last_columns: dict[str, int] = {}

    def last_row(self, sheet: str) -> int:
        return self._last_rows.setdefault(sheet, self.package.sheets[sheet].last_row)

    def last_column(self, sheet: str) -> int:
        return self._last_columns.setdefault(sheet, self.package.sheets[sheet].last_column)

    def note_spill(self, area: Area) -> bool:
        """Returns whether it passes a last row or column that a translation has relied on."""
        (sheet, box), has_grown = area, False
        for ends, end in ((self._last_rows, box.bottom), (self._last_columns, box.right)):
            if end > ends.get(sheet, end):
                ends[sheet], has_grown = end, True
        return has_grown

    @cached_property
    def formulas(self) -> dict[tuple[str, int, int], FormulaCell]:
        """By each cell that they fill in the file."""
        return {(f.sheet, *spot): f for f in self.package.formulas() for spot in f.box.positions()}

    @cached_property
    def subtotals(self) -> list[FormulaCell]:
        return [formula for formula in self.package.formulas() if _SUBTOTAL.search(formula.text)]
