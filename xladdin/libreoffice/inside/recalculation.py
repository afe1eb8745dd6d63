"""A script for `job`: calculates workbooks, gives each spill its size, and reads all results."""

from __future__ import annotations

from typing import Any

import uno

_MAX_ROUNDS = 50
_CONTENTS = 1 | 2 | 4 | 16
"""Numbers, dates, text and formulas."""
_LOGICAL = 1024


def run(context: Any, desktop: Any, task: Any) -> Any:
    add_in = context.ServiceManager.createInstanceWithContext(task["service"], context)
    if add_in is None:
        raise RuntimeError("the extension did not load")
    answers = []
    for book in task["books"]:
        document = _opened(desktop, book["url"])
        formulas = [_Formula(document, **formula) for formula in book["formulas"]]
        for _ in range(_MAX_ROUNDS):  # one spill may feed the next
            if not any([formula.resize() for formula in formulas]):  # noqa: C419
                break
            if book["computes_references"]:  # Calc does not see what OFFSET reads
                document.calculateAll()
        else:
            raise RuntimeError("the sizes of the arrays do not settle")
        answers.append([formula.result(add_in) for formula in formulas])
        document.close(True)
    return answers


def _opened(desktop: Any, url: str) -> Any:
    """No macro runs, and no link is followed."""
    settings = {"Hidden": True, "MacroExecutionMode": 0, "UpdateDocMode": 0}
    options = [
        uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0)
        for name, value in settings.items()
    ]
    document = desktop.loadComponentFromURL(url, "_blank", 0, tuple(options))
    if document is None:
        raise RuntimeError("it does not open the workbook")
    document.enableAutomaticCalculation(True)
    document.calculateAll()
    return document


class _Formula:
    """Rows and columns count from 1. `probe` is the cell that measures the formula's result."""

    def __init__(
        self, document: Any, sheet: int, box: list[int], probe: list[int] | None, spills: bool
    ) -> None:
        self.document, self.sheet = document, document.Sheets.getByIndex(sheet)
        self.top, self.left = box[:2]
        self.size: tuple[int, ...] = (box[2] - box[0] + 1, box[3] - box[1] + 1)
        self.probe = self.sheet.getCellByPosition(probe[1] - 1, probe[0] - 1) if probe else None
        self.spills, self.is_blocked = spills, False

    def needed(self) -> tuple[int, ...]:
        text = "" if self.probe is None or self.probe.getError() else self.probe.getString()
        return tuple(map(int, text.split())) or self.size

    def resize(self) -> bool:
        if not self.spills or self.is_blocked or self.needed() == self.size:
            return False
        size, tokens = self.needed(), self._cells((1, 1)).getCellByPosition(0, 0).getTokens()
        self._cells(self.size).clearContents(_CONTENTS)
        self.is_blocked = not self._is_free(size)
        self.size = (1, 1) if self.is_blocked else size
        if self.is_blocked:
            self._cells(self.size).setArrayFormula("=#VALUE!")
        else:
            self._cells(self.size).setArrayTokens(tokens)
        return True

    def result(self, add_in: Any) -> Any:
        cells = self._cells(self.size)
        values = [list(row) for row in cells.getDataArray()]
        reasons: dict[int, str] = {}
        for i, row in enumerate(values):
            for j, value in enumerate(row):
                if value is None:
                    cell = cells.getCellByPosition(j, i)
                    if cell.getError() not in reasons:
                        reasons[cell.getError()] = add_in.LV_WHY(self.document, cell)
                    row[j] = {"number": cell.getError(), "reason": reasons[cell.getError()]}
                elif value in (0, 1) and self._is_logical(cells.getCellByPosition(j, i)):
                    row[j] = bool(value)
        return {"values": values, "needed": self.needed(), "is_blocked": self.is_blocked}

    def _is_logical(self, cell: Any) -> bool:
        """Calc has no TRUE and FALSE, only numbers shown so."""
        return bool(self.document.NumberFormats.getByKey(cell.NumberFormat).Type & _LOGICAL)

    def _is_free(self, size: tuple[int, ...]) -> bool:
        fits = self.top + size[0] - 1 <= self.sheet.Rows.Count
        fits = fits and self.left + size[1] - 1 <= self.sheet.Columns.Count
        return bool(fits and not self._cells(size).queryContentCells(_CONTENTS).Count)

    def _cells(self, size: tuple[int, ...]) -> Any:
        top, left = self.top - 1, self.left - 1
        return self.sheet.getCellRangeByPosition(left, top, left + size[1] - 1, top + size[0] - 1)
