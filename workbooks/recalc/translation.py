"""Rewrites a formula for the headless engine, in a copy that is never saved.

Our calls lose their prefixes and get the calling cell's number as a first argument, and a skipped
argument becomes empty text, as the engine would pass 0. What the engine would get wrong is
rewritten, or else refused.
"""

import difflib
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import formualizer
from openpyxl.utils import quote_sheetname

from udfs import all_formulas
from udfs.cells import NAME
from workbooks.recalc import elementwise
from workbooks.recalc.expansion import expanded
from workbooks.recalc.refusals import OTHER_PROGRAM, UncomputableError, unsupported
from workbooks.xlsx.addresses import position
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import Token
from workbooks.xlsx.worksheet import FormulaCell

WHY = "LV_WHY"

_UNREADABLE = "the formula cannot be read. Files hold English names, and commas between arguments."
_FILE_PREFIX = re.compile(r"^(?:_XLFN\.|_XLWS\.)+")
_SPILLING = {"SEQUENCE", "FILTER", "SORT", "SORTBY", "UNIQUE", "HSTACK", "VSTACK", "ANCHORARRAY"}
_AGGREGATES = {"SUM", "AVERAGE", "MIN", "MAX", "COUNT", "COUNTA", "PRODUCT"}
_REDUCERS = _AGGREGATES | {"SUMPRODUCT", "ROWS", "COLUMNS", "AND", "OR", *elementwise.LOOKUPS}
_ARRAY_MAKERS = _SPILLING | {"OFFSET", "INDIRECT"}


@dataclass(frozen=True)
class Translation:
    text: str
    calls_ours: bool
    may_spill: bool
    """Whether a plain formula that yields an array is meant to spill."""


@dataclass(frozen=True)
class _Part:
    """A translated operand, operator or whole argument."""

    text: str
    may_be_array: bool = False
    token: Token | None = None
    """Where the part is a single token."""


def translate(package: Package, formula: FormulaCell, number: int) -> Translation:
    if formula.kind == "dataTable":
        raise unsupported("a data table")
    translator = _Translator(package, formula, number)
    whole, closing = translator.expression("")
    if closing or not _parses(whole.text):
        raise UncomputableError(NAME, _UNREADABLE)
    calls_ours = not translator.called.isdisjoint(all_formulas())
    return Translation(whole.text, calls_ours, calls_ours or bool(translator.called & _SPILLING))


class _Translator:
    def __init__(self, package: Package, formula: FormulaCell, number: int) -> None:
        self.package, self.formula, self.number = package, formula, number
        self.tokens: Iterator[Token] = expanded(package, formula)
        self.called: set[str] = set()

    def expression(self, inside: str) -> tuple[_Part, str]:
        """Up to the comma or bracket that ends it, which is returned too."""
        parts: list[_Part] = []
        for token in self.tokens:
            if token.text in (",", ")"):
                return self._joined(parts, inside), token.text
            if token.text == ";":
                raise UncomputableError(NAME, _UNREADABLE)
            if token.kind == "call" or token.text == "(":
                parts.append(self._call(token, inside))
            elif ":" in token.prefix:
                parts.append(_Part(self._across_sheets(token, inside)))
            else:
                is_array = token.kind in ("range", "array") or token.text.startswith("_xlpm.")
                parts.append(_Part(token.text, is_array, token))
        return self._joined(parts, inside), ""

    def _joined(self, parts: list[_Part], inside: str) -> _Part:
        parts = [part for part in parts if not part.text.isspace()]
        if any(all(map(_is_reference, pair)) for pair in pairwise(parts)):
            raise unsupported("a union or intersection of ranges")
        while colon := next((i for i, part in enumerate(parts[:-1]) if part.text == ":"), 0):
            # The engine fails on A1:INDEX(…) as an operand, but not on INDEX(A1:INDEX(…),0,0).
            span = "".join(part.text for part in parts[colon - 1 : colon + 2])
            parts[colon - 1 : colon + 2] = [_Part(f"INDEX({span},0,0)", True)]
        if not inside and self.formula.kind == "normal":
            # Outside any call, a plain formula takes the cell of a range in its own row or column.
            parts = [
                _Part(f"@{p.text}") if p.may_be_array and _is_reference(p) else p for p in parts
            ]
        if len(parts) == 1:
            return parts[0]
        return _Part("".join(part.text for part in parts), any(p.may_be_array for p in parts))

    def _call(self, token: Token, inside: str) -> _Part:
        function = token.our_name or _FILE_PREFIX.sub("", token.body.upper()).strip("(")
        arguments, closing = [], ","
        while closing == ",":
            argument, closing = self.expression(function or inside)
            arguments.append(argument)
        if not closing:
            raise UncomputableError(NAME, _UNREADABLE)
        self.called.add(function)
        if token.our_name:
            return self._our_call(function, arguments)
        has_array = any(argument.may_be_array for argument in arguments)
        is_array = function in _ARRAY_MAKERS or (has_array and function not in _REDUCERS)
        return _Part(self._other_call(token, function, arguments), is_array)

    def _our_call(self, name: str, arguments: list[_Part]) -> _Part:
        if name not in all_formulas():
            near = difflib.get_close_matches(name, all_formulas(), 1, 0)[0]
            raise UncomputableError(NAME, f"there is no formula {name}. Did you mean {near}?")
        texts = [argument.text or '""' for argument in arguments]
        origin = [self._origin(arguments[0].token)] if name == WHY else []
        is_array = all_formulas()[name].spills or any(a.may_be_array for a in arguments)
        return _Part(f"{name}({','.join([str(self.number), *origin, *texts])})", is_array)

    def _other_call(self, token: Token, function: str, arguments: list[_Part]) -> str:
        texts = [argument.text for argument in arguments]
        if function in ("", "SINGLE"):
            if len(texts) > 1:
                raise unsupported("a union or intersection of ranges")
            return f"{'@' if function else ''}({texts[0]})"
        if token.prefix or not (function.startswith("_XLPM.") or _engine_knows(function)):
            # Left to the engine, an IFERROR round it would hide that nothing was computed.
            raise UncomputableError(
                NAME, f"the function {token.text[:-1]} is not known headless. {OTHER_PROGRAM}"
            )
        arrays = [argument.may_be_array for argument in arguments]
        rewritten = elementwise.rewritten(function, texts, arrays, self.number)
        return rewritten or f"{token.text}{','.join(texts)})"

    def _origin(self, token: Token | None) -> str:
        """Where a reference starts, as three arguments: the engine drops an error's reason."""
        if token is None or token.kind not in ("cell", "range"):
            return '"",0,0'
        corner = token.body.replace("$", "").partition(":")[0]
        row, column = position(
            f"A{corner}" if corner.isdigit() else corner + "1" * corner.isalpha()
        )
        sheet = (token.prefix or self.formula.sheet).replace('"', '""')
        return f'"{sheet}",{row},{column}'

    def _across_sheets(self, token: Token, function: str) -> str:
        """Jan:Mar!A1 becomes an argument per sheet."""
        names, ends = list(self.package.sheets), token.prefix.split(":")
        if function not in _AGGREGATES or not set(ends) <= set(names):
            raise unsupported(f"this use of {token.text}")
        first, last = sorted(map(names.index, ends))
        return ",".join(f"{quote_sheetname(name)}!{token.body}" for name in names[first : last + 1])


def _parses(text: str) -> bool:
    try:
        formualizer.parse(f"={text}")
    except Exception:  # the engine raises several unrelated types
        return False
    return True


def _is_reference(part: _Part) -> bool:
    return part.token is not None and part.token.kind in ("range", "cell", "name")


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
