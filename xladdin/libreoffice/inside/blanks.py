"""Keeps a blank cell from being valued as 0.

Calc passes both alike, and does not say which cell is calling. So a 0 is refused as long as any
formula of the document gives that argument of that function a blank cell.
"""

from __future__ import annotations

import time
from collections.abc import Iterator
from typing import Any

from . import reading

_PAUSE = 0.2
"""Seconds. Calls that follow each other more closely belong to one recalculation."""


class Blanks:
    def __init__(self, functions: dict[str, Any]) -> None:
        self.functions = functions
        self._found: dict[str, dict[tuple[str, int], str]] = {}
        self._last_call = 0.0

    def __enter__(self) -> Blanks:
        """Round each call."""
        if time.monotonic() - self._last_call > _PAUSE:
            self._found.clear()
        return self

    def __exit__(self, *_: object) -> None:
        self._last_call = time.monotonic()

    def may_be_among(self, document: Any, name: str, values: tuple[Any, ...]) -> bool:
        zeros = [i for i, value in enumerate(values) if value == 0 and self._matters(name, i)]
        return any((name, index) in self.in_document(document) for index in zeros)

    def in_document(self, document: Any) -> dict[tuple[str, int], str]:
        """A reason by function and position of the argument."""
        if not hasattr(document, "Sheets"):  # called from a macro
            return {}
        if document.RuntimeUID not in self._found:
            self._found[document.RuntimeUID] = dict(
                item
                for formula in reading.formulas(document)
                for item in self.of(document, *formula)
            )
        return self._found[document.RuntimeUID]

    def of(
        self, document: Any, sheet: Any, column: int, row: int, formula: str
    ) -> Iterator[tuple[tuple[str, int], str]]:
        for name, texts in reading.calls(formula):
            for index, text in enumerate(texts):
                if self._matters(name, index) and _is_blank_cell(document, sheet, text):
                    argument = self.functions[name]["arguments"][index]["name"]
                    caller = reading.place(sheet.getCellByPosition(column, row))
                    reason = (
                        f"{name}: {argument}: in {caller} it is the blank cell {text}, which "
                        f'LibreOffice passes as 0. Fill it in, or write IF(ISBLANK({text});"";'
                        f"{text}). Then recalculate (Ctrl+Shift+F9)."
                    )
                    yield (name, index), reason

    def _matters(self, name: str, index: int) -> bool:
        arguments = self.functions.get(name, {}).get("arguments", [])
        return index < len(arguments) and arguments[index]["refuses_blank"]


def _is_blank_cell(document: Any, sheet: Any, text: str) -> bool:
    """B1:B1 is a range to Calc, and a blank in a range arrives as empty text."""
    cells = None if ":" in text else reading.referred(document, sheet, text)
    if cells is None or ":" in reading.place(cells):
        return False
    return bool(cells.getCellByPosition(0, 0).getType().value == "EMPTY")
