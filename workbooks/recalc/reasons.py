"""Explains errors that none of our formulas raised, and follows them through the workbook."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from udfs.cells import DIV0, NA, NAME, NUM, VALUE
from workbooks.recalc.engine_values import CIRCULAR, SPILL, UNSUPPORTED
from workbooks.xlsx.addresses import Box, position
from workbooks.xlsx.worksheet import FormulaCell

_UNLIMITED = 2**31 - 1
_REASONS = {
    DIV0: "a division by zero or by a blank cell.",
    NA: "a value is not available, as when a lookup finds nothing.",
    NAME: "a name is not defined. Check its spelling.",
    NUM: "a number is out of range.",
    VALUE: "a value is of the wrong kind, such as text in place of a number.",
    "#REF!": "a reference points to no cell.",
    SPILL: "the result has no room to spill. Clear the cells below and to the right.",
    CIRCULAR: "the formula depends on its own result. Break the circle.",
    UNSUPPORTED: "the headless engine lacks a part of this formula. Use a spreadsheet program.",
}


def general_reason(code: str) -> str:
    return _REASONS.get(code, "the formula has no result.")


class Dependencies:
    """Asks the engine which formulas feed which. Formulas are known by their number."""

    def __init__(self, engine: Any, formulas: Sequence[FormulaCell]) -> None:
        self.engine, self.formulas = engine, formulas

    def downstream(self, sources: Iterable[int]) -> dict[int, int]:
        """Each other formula that depends on one of the sources, and that source."""
        origin = {source: source for source in sources}
        queue = list(origin)
        for number in queue:
            report = self.engine.dependents(
                self._address(number), max_results=_UNLIMITED, max_work=_UNLIMITED
            )
            for dependent in report.dependents:
                follower = self._numbers.get(_located(dependent.cell))
                if follower is not None and follower not in origin:
                    origin[follower] = origin[number]
                    queue.append(follower)
        return {number: source for number, source in origin.items() if number != source}

    def reason(self, number: int, code: str) -> str:
        if code != CIRCULAR:
            for precedent in self.engine.precedents(self._address(number)).precedents:
                cell = precedent.reference.address
                if cell and isinstance(self.engine.get_value(*_located(cell)), dict):
                    return f"follows from the error in {cell}."
        return general_reason(code)

    def _address(self, number: int) -> str:
        formula = self.formulas[number]
        return Box.sized(*formula.box[:2], 1, 1).on(formula.sheet)

    @cached_property
    def _numbers(self) -> dict[tuple[str, int, int], int]:
        return {(f.sheet, f.box.top, f.box.left): n for n, f in enumerate(self.formulas)}


def _located(reference: str) -> tuple[str, int, int]:
    sheet, _, cell = reference.rpartition("!")
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return sheet, *position(cell)
