"""Reads the formulas of an open document, for what Calc does not tell an add-in: which arguments
are blank cells, and where an error comes from.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

_TOKEN = re.compile(
    r'"(?:[^"]|"")*"|\{(?:"[^"]*"|[^"}])*\}'
    r"|(?P<word>(?:'(?:[^']|'')*'|[\w$.:])+)(?P<call>\()?|.",
    re.DOTALL,
)
_SEPARATORS = re.compile(r'("[^"]*")|[;|]')
_FORMULA_CELLS = 16


def formula_text(formula: str) -> str:
    """Without the equals sign and an array formula's braces."""
    return formula[2:-1] if formula.startswith("{=") else formula[1:]


def place(cells: Any) -> str:
    return str(cells.AbsoluteName).replace("$", "")


def referred(document: Any, sheet: Any, word: str) -> Any:
    """The cells that a reference or a name stands for; None for anything else."""
    if not re.fullmatch(r"[^\d(\"][^(\"]*|\d+:\d+", word):
        return None
    for names in (sheet.NamedRanges, document.NamedRanges):
        if names.hasByName(word):
            return names.getByName(word).getReferredCells()
    try:
        if "." in word:
            return document.Sheets.getCellRangesByName(word)[0]
        return sheet.getCellRangeByName(word)
    except Exception:  # UNO has no narrower type for "not a reference"
        return None


def calls(formula: str) -> Iterator[tuple[str, list[str]]]:
    """The name and the argument texts of each call."""
    opened: list[tuple[str, list[str]]] = []
    for token in _TOKEN.finditer(formula):
        if token[0] == ")" and opened:
            yield opened.pop()
        if opened and token[0] == ";":
            opened[-1][1].append("")
        elif opened:
            opened[-1][1][-1] += token[0].strip()
        if token["call"] or token[0] == "(":
            opened.append(((token["word"] or "").rpartition(".")[2].upper(), [""]))


def formulas(document: Any) -> Iterator[tuple[Any, int, int, str]]:
    """Sheet, column, row and text of each formula that may call the add-in."""
    for sheet in document.Sheets:
        for cells in sheet.queryContentCells(_FORMULA_CELLS):
            corner, seen = cells.RangeAddress, set()
            for row, texts in enumerate(cells.getFormulaArray(), corner.StartRow):
                for column, text in enumerate(texts, corner.StartColumn):
                    if "LV_" in text.upper() and text not in seen:
                        seen.add(text)
                        yield sheet, column, row, formula_text(text)


def precedents(document: Any, sheet: Any, formula: str) -> Iterator[Any]:
    for token in _TOKEN.finditer(formula):
        cells = referred(document, sheet, token[0]) if token["word"] else None
        if cells is not None:
            yield cells


def with_values(document: Any, sheet: Any, formula: str) -> str:
    """The formula as Excel writes it, with constants in place of its references."""
    parts = []
    for token in _TOKEN.finditer(formula):
        cells = referred(document, sheet, token[0]) if token["word"] else None
        if cells is None:
            parts.append(_SEPARATORS.sub(lambda m: m[1] or {";": ",", "|": ";"}[m[0]], token[0]))
            continue
        rows = cells.getDataArray()
        around = formula[: token.start()].rstrip()[-1:] + formula[token.end() :].lstrip()[:1]
        if len(rows) * len(rows[0]) > 1:
            parts.append("{" + ";".join(",".join(map(_constant, row)) for row in rows) + "}")
        elif rows[0][0] == "" and set(around) - set("(;)"):
            parts.append("0")  # a blank in a sum
        else:
            parts.append(_constant(rows[0][0]))
    return "".join(parts)


def _constant(value: float | str) -> str:
    return '"' + value.replace('"', '""') + '"' if isinstance(value, str) else repr(value)
