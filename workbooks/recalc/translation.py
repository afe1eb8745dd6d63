"""Rewrites a formula for the headless engine, in a copy that is never saved.

Our calls lose their prefixes and get the calling cell's number as a first argument; a skipped
argument becomes empty text, as the engine would pass 0; tables and named formulas are spelled
out. What the engine would get wrong is refused.
"""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import formualizer
from openpyxl.utils import column_index_from_string, get_column_letter, quote_sheetname

from udfs import all_formulas
from udfs.cells import NA, NAME, CellError
from workbooks.recalc.table_references import table_range
from workbooks.xlsx.addresses import position
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import Token, tokens
from workbooks.xlsx.worksheet import FormulaCell

WHY = "LV_WHY"

_MAX_NAME_DEPTH = 32
_FILE_PREFIX = re.compile(r"^(?:_XLFN\.|_XLWS\.)+")
_COORDINATE = re.compile(r"(\$?)([A-Za-z]+|\d+)")
_SPILLING = {"SEQUENCE", "FILTER", "SORT", "SORTBY", "UNIQUE", "HSTACK", "VSTACK", "ANCHORARRAY"}
_AGGREGATES = {"SUM", "AVERAGE", "MIN", "MAX", "COUNT", "COUNTA", "PRODUCT"}
_OTHER_PROGRAM = "Recalculate it in a spreadsheet program, or replace that part."


class UncomputableError(Exception):
    """A formula that a spreadsheet program may be able to compute, but the engine is not."""

    def __init__(self, code: str, reason: str) -> None:
        self.cell = CellError(code, reason)


@dataclass(frozen=True)
class Translation:
    text: str
    calls_ours: bool
    may_spill: bool
    """Whether a plain formula that yields an array is meant to spill."""


def translate(package: Package, formula: FormulaCell, number: int) -> Translation:
    if formula.kind == "dataTable":
        raise UncomputableError(NA, f"data tables are not computed headless. {_OTHER_PROGRAM}")
    parts: list[str] = []
    open_calls: list[str] = []  # the function of each open bracket; "" for a plain one
    called: set[str] = set()
    previous = Token("sign", "", "", "")
    after_space = False
    for token in _expanded(package, formula, formula.text, 0):
        if token.kind == "space":
            after_space = True
            continue
        text, inside = token.text, open_calls[-1] if open_calls else None
        if (text == "," and inside == "") or (after_space and _are_references(previous, token)):
            raise UncomputableError(
                NA, f"a union or intersection of ranges is not computed headless. {_OTHER_PROGRAM}"
            )
        if previous.our_name == WHY:
            parts.append(_origin(package, formula, token))
        is_skipped = text in (",", ")") and (previous.kind == "call" or previous.text == ",")
        if is_skipped and inside in all_formulas():
            parts.append('""')
        if token.kind == "call":
            ours = token.our_name
            function = ours or _FILE_PREFIX.sub("", token.body.upper())
            text = f"{_checked(ours)}({number}," if ours else _other_call(token, function)
            called.add(function)
            open_calls.append(function)
        elif text == "(":
            open_calls.append("")
        elif text == ")":
            del open_calls[-1:]
        elif ":" in token.prefix:
            text = _across_sheets(package, token, inside)
        elif not any(open_calls) and _is_intersected(package, formula, token):
            text = text if previous.text in ("@", ":") else f"@{text}"
        parts.append(f" {text}" if after_space else text)
        previous, after_space = token, False
    calls_ours = not called.isdisjoint(all_formulas())
    return Translation("".join(parts), calls_ours, calls_ours or bool(called & _SPILLING))


def _expanded(package: Package, formula: FormulaCell, text: str, depth: int) -> Iterator[Token]:
    """The tokens, with table references and all names but those of fixed ranges spelled out."""
    for token in tokens(text):
        is_name = token.kind == "name"
        if token.kind not in ("name", "table", "range", "cell"):
            yield token
        elif "[" in token.prefix:
            raise UncomputableError(
                "#REF!",
                f"{token.text} lies in another workbook, and its stored value may be out of date. "
                "Copy the data into this workbook.",
            )
        elif token.kind == "table" or (is_name and token.body.lower() in package.tables):
            yield from tokens(_table_reference(package, formula, token))
        elif not is_name:
            yield _moved(token, formula) if depth else token
        elif (meaning := _meaning(package, formula, token)) is None or _is_fixed_range(meaning):
            yield token
        elif depth > _MAX_NAME_DEPTH:
            raise UncomputableError(NAME, f"the name {token.body} refers to itself. Redefine it.")
        else:
            yield from _expanded(package, formula, f"({meaning})", depth + 1)


def _origin(package: Package, formula: FormulaCell, token: Token) -> str:
    """Where a reference starts, as three arguments: the engine passes on errors without reason."""
    if token.kind == "name":
        token = next(tokens(_meaning(package, formula, token) or "0"))
    corner = token.body.replace("$", "").partition(":")[0]
    if token.kind not in ("cell", "range"):
        return '"",0,0,'
    row, column = position(f"A{corner}" if corner.isdigit() else corner + "1" * corner.isalpha())
    sheet = (token.prefix or formula.sheet).replace('"', '""')
    return f'"{sheet}",{row},{column},'


def _across_sheets(package: Package, token: Token, function: str | None) -> str:
    """Jan:Mar!A1 becomes an argument per sheet."""
    names = list(package.sheets)
    ends = token.prefix.split(":")
    if function not in _AGGREGATES or not set(ends) <= set(names):
        raise UncomputableError(NA, f"{token.text} is not computed headless here. {_OTHER_PROGRAM}")
    first, last = sorted(map(names.index, ends))
    return ",".join(f"{quote_sheetname(name)}!{token.body}" for name in names[first : last + 1])


def _meaning(package: Package, formula: FormulaCell, token: Token) -> str | None:
    name = token.body.lower()
    return package.names.get((token.prefix or formula.sheet, name)) or package.names.get(
        (None, name)
    )


@cache
def _is_fixed_range(meaning: str) -> bool:
    first, *others = tokens(meaning)
    is_reference = first.kind in ("cell", "range") and not set("[:") & set(first.prefix)
    return is_reference and not others and all(mark for mark, _ in _COORDINATE.findall(first.body))


def _moved(token: Token, formula: FormulaCell) -> Token:
    """A relative reference in a name is stored as seen from A1, and wraps round the sheet."""

    def move(match: re.Match[str]) -> str:
        if match[1]:
            return match[0]
        if match[2].isdigit():
            return str((int(match[2]) + formula.box.top - 2) % 1_048_576 + 1)
        column = column_index_from_string(match[2]) + formula.box.left
        return get_column_letter((column - 2) % 16_384 + 1)

    body = _COORDINATE.sub(move, token.body)
    prefix = f"{quote_sheetname(token.prefix)}!" if token.prefix else ""
    return token._replace(text=prefix + body, body=body)


def _table_reference(package: Package, formula: FormulaCell, token: Token) -> str:
    name, _, selector = token.body.partition("[")
    row, column = formula.box[:2]
    around = (
        t for t in package.tables.values() if t.sheet == formula.sheet and t.box.holds(row, column)
    )
    table = package.tables.get(name.lower()) if name else next(around, None)
    box = None if table is None else table_range(table, selector[:-1], row)
    if table is None or box is None:
        raise UncomputableError("#REF!", f"{token.text} is no part of a table. Check its name.")
    return box.on(table.sheet)


def _is_intersected(package: Package, formula: FormulaCell, token: Token) -> bool:
    """Outside any call, a plain formula takes the cell of a range in its own row or column."""
    if formula.kind != "normal":
        return False
    if token.kind == "name":
        return ":" in (_meaning(package, formula, token) or "")
    return token.kind == "range"


def _are_references(*pair: Token) -> bool:
    return all(token.kind in ("range", "cell", "name") for token in pair)


def _checked(name: str) -> str:
    if name not in all_formulas():
        near = difflib.get_close_matches(name, all_formulas(), 1, 0)[0]
        raise UncomputableError(NAME, f"there is no formula {name}. Did you mean {near}?")
    return name


def _other_call(token: Token, function: str) -> str:
    if function == "SINGLE":
        return "@("
    if token.prefix or not (function.startswith("_XLPM.") or _engine_knows(function)):
        # Left to the engine, an IFERROR round it would hide that nothing was computed.
        raise UncomputableError(
            NAME, f"the function {token.text[:-1]} is not known headless. {_OTHER_PROGRAM}"
        )
    return token.text


@cache
def _engine_knows(function: str) -> bool:
    probe = formualizer.Workbook()
    probe.add_sheet("S")
    try:
        probe.set_formula("S", 1, 1, f"={function}()")
        answer = probe.evaluate_cell("S", 1, 1)
    except Exception as error:
        return "#NAME?" not in str(error)
    return not (isinstance(answer, dict) and answer.get("kind") == "Name")
