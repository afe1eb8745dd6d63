"""Spells out the table references and named formulas in a formula."""

import re
from collections.abc import Iterator
from functools import cache

from openpyxl.utils import column_index_from_string, get_column_letter, quote_sheetname

from udfs.cells import NAME
from workbooks.recalc.refusals import UncomputableError
from workbooks.recalc.table_references import table_range
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import Token, tokens
from workbooks.xlsx.worksheet import FormulaCell

NAMED = "XLADDIN_NAMED"
"""A call round the meaning of a named formula."""

_MAX_NAME_DEPTH = 32
_COORDINATE = re.compile(r"(\$?)([A-Za-z]+|\d+)")


def expanded(package: Package, formula: FormulaCell, text: str) -> Iterator[Token]:
    """The tokens of a text in the formula, with their meanings in place of the workbook's names."""
    return _expanded(package, formula, text, 0)


def _expanded(package: Package, formula: FormulaCell, text: str, depth: int) -> Iterator[Token]:
    for token in tokens(text):
        is_name = token.kind == "name"
        if token.kind not in ("name", "table", "range", "cell"):
            yield token
        elif "[" in token.prefix and token.prefix != "[0]":
            raise UncomputableError(
                "#REF!",
                f"{token.text} lies in another workbook, and its stored value may be out of date. "
                "Copy the data into this workbook.",
            )
        elif token.kind == "table" or (is_name and token.body.lower() in package.tables):
            yield from tokens(_table_reference(package, formula, token))
        elif not is_name:
            yield _moved(token, formula) if depth else token
        elif (meaning := _meaning(package, formula, token)) is None:
            yield token
        elif depth > _MAX_NAME_DEPTH:
            raise UncomputableError(NAME, f"the name {token.body} refers to itself. Redefine it.")
        else:
            spelled_out = meaning if _is_one_token(meaning) else f"{NAMED}({meaning})"
            yield from _expanded(package, formula, spelled_out, depth + 1)


def _meaning(package: Package, formula: FormulaCell, token: Token) -> str | None:
    name = token.body.lower()
    sheet = package.sheet_named(token.prefix or formula.sheet)
    return package.names.get((sheet, name)) or package.names.get((None, name))


@cache
def _is_one_token(meaning: str) -> bool:
    return len(tokens(meaning)) == 1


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
