"""The steps of a trace are equations, such as "V(k+1)/(1+rate)".

One text gives both the cell's formula and the equation that is printed beside it, so the two cannot
differ. A word in lower case is a defined name, V(k+1) is a cell of the series V, and k and y are
the row's policy year and its year of projection.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from openpyxl.utils import quote_sheetname

from workbooks.layout import Live, style
from workbooks.texts import Texts
from workbooks.xlsx.addresses import address

AMOUNT = '#,##0.00;-#,##0.00;"–"'
SHARE = '0.000%;-0.000%;"–"'

_WORD = re.compile(
    r"(?<![\w.])(?:(?P<symbol>\w+)\((?P<base>[kty0])(?P<shift>[+-]1)?\)|(?P<name>[a-z]\w*))"
)
_FUNCTION = re.compile(r"\b[A-Z]{2,}\d*(?=\((?![kty0]([+-]1)?\)))|\bTRUE\b")
_OPERATOR = re.compile(r"(?P<kept>\([kt][+-]1\)|\dE-)|(?<=[\w)])(?:>=|[-+*/<>=])")


class Series(NamedTuple):
    """A column with a row for each k."""

    symbol: str
    label: str
    equation: str = ""
    format: str = AMOUNT
    first: str | None = None
    last: str | None = None
    """The equations of the first and the last row, where they differ. "" leaves the cell empty."""
    rule: str = ""
    """The key of its statute or convention."""
    values: Sequence[float] | None = None
    """Inputs in place of an equation, from `since` on."""
    since: int = 0
    by: str = "k"
    """What it is counted by; "" for k and y themselves."""


class Step(NamedTuple):
    """A single value, which other steps refer to by `name`."""

    name: str
    equation: str
    format: str = style.MONEY
    rule: str = ""
    label: str = ""
    """By default the catalogue's for its name."""
    is_result: bool = False


class Place(NamedTuple):
    """Of a series."""

    sheet: str
    column: int
    top: int
    first: int
    """The k of the top row."""


def formula(
    equation: str, places: Mapping[str, Place], suffix: str, sheet: str, times: Mapping[str, int]
) -> Live:
    """For a cell on `sheet`. `times` gives t, and in a table its row's k and y."""

    def cell(symbol: str, base: str, shift: int = 0) -> str:
        place = places[symbol]
        ahead = times["y"] if base == "y" else (0 if base == "0" else times[base]) - place.first
        prefix = "" if place.sheet == sheet else f"{quote_sheetname(place.sheet)}!"
        return prefix + address(place.top + ahead + shift, place.column)

    def replacement(word: re.Match[str]) -> str:
        if word["symbol"]:
            return cell(word["symbol"], word["base"], int(word["shift"] or 0))
        return cell(word[0], "k") if word[0] in ("k", "y") else word[0] + suffix

    return Live("=" + _WORD.sub(replacement, equation))


def printed(equation: str, texts: Texts) -> str:
    """With the language's names of functions, and spaces at which a line may break."""
    text = _FUNCTION.sub(lambda function: texts(f"function.{function[0]}"), equation)
    text = _OPERATOR.sub(lambda found: found["kept"] or f" {found[0]} ", text)
    return text.replace(",", f"{texts('separator')} ").replace("*", "·").replace("-", "−")


def total(*terms: str) -> str:
    """The sum of those that are not empty. A term may begin with a minus sign."""
    return "+".join(filter(None, terms)).replace("+-", "-")


def product(*factors: str) -> str:
    """Of those that are not empty."""
    given = [factor for factor in factors if factor]
    return "*".join(map(bracketed, given) if len(given) > 1 else given)


def when(is_needed: object, text: str) -> str:
    return text if is_needed else ""


def bracketed(factor: str) -> str:
    """If it is a sum."""
    outside = factor
    while (shorter := re.sub(r"\([^()]*\)", "", outside)) != outside:
        outside = shorter
    return f"({factor})" if re.search("[-+]", outside) else factor
