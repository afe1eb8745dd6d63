"""What tables of records share, in a file, a range or a frame: their header, and their faults."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from lifemath.inputs.fields import Field, Match, field_names
from lifemath.inputs.text import words

MAX_TITLE_ROWS = 100
"""Above a header."""

LOOKS_LIKE_A_DECIMAL = (
    "The header says per cent, but this looks like a decimal. "
    "Write % after the number, or take it out of the header."
)
SMALLEST_PER_CENT = 0.1
"""Under a header in per cent, a smaller number is rather a decimal."""

_LETTER = re.compile(r"[^\W\d]")
_UNIT_SIGNS = "%‰€$£"
_UNIT_WORDS = {
    *("jahr", "jahre", "jahren", "year", "years", "monate", "monaten", "months"),
    *("eur", "euro", "chf", "usd", "gbp", "teur", "keur", "tsd", "mio"),
    *("prozent", "percent", "promille", "permille", "bp", "stueck", "datum", "date"),
}
_FILLERS = {"in", "p", "a", "text", "tt", "dd", "mm", "jjjj", "yyyy", "ttmmjjjj", "yyyymmdd"}


class Fault(NamedTuple):
    row: int
    column: str
    """The header as it is written, or "" for the whole row."""
    value: str
    remedy: str

    def __str__(self) -> str:
        place = f"row {self.row}, column {self.column}" if self.column else f"row {self.row}"
        value = repr(self.value[:60]) if self.value else "blank"
        return f"{place}: {value}. {self.remedy}"


class Header(NamedTuple):
    cells: Sequence[str]
    units: Sequence[str] = ()
    """The line below it, if that holds nothing but units and dashes."""
    last_row: int = 0
    """The data begin after so many rows."""
    known: int = 0
    """How many fields it names."""

    def with_units(self, match: Match, fields: Sequence[Field]) -> Match:
        """The same columns, with each number's unit in its header."""
        headers, numeric = list(self.cells), {field.name for field in fields if field.numeric}
        for name, position in match.items():
            unit = "".join(self.units[position : position + 1]).strip("()[]-")
            if name in numeric and unit:
                headers[position] += f" ({unit})"
        return Match(headers, fields, dict(match))


def blanks_as_none(rows: Iterable[Iterable[Any]]) -> list[list[Any]]:
    """Empty text is a blank, and so is whatever a frame has for a missing value."""
    return [[None if _is_blank(cell) else cell for cell in row] for row in rows]


def _is_blank(cell: Any) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return str(cell) in ("None", "nan", "NaT", "<NA>")


def find_header(rows: Iterable[Sequence[str]], fields: Sequence[Field]) -> Header:
    """The row that names the most fields."""
    best = Header([])
    for number, (cells, below) in enumerate(pairwise([*islice(rows, MAX_TITLE_ROWS + 2), []]), 1):
        if sum(map(bool, map(_LETTER.search, cells))) <= best.known and any(best.cells):
            continue  # it has too few words, as rows of data mostly do
        known = len(set(field_names(cells, fields)) - {""})
        if known > best.known or not any(best.cells):
            units = below if is_line_of_units(below) else ()
            best = Header(cells, units, number + bool(units), known)
    return best


def is_line_of_units(cells: Sequence[str]) -> bool:
    said = {word for cell in cells for word in words(cell)}
    has_sign = any(sign in cell for cell in cells for sign in (*_UNIT_SIGNS, "-"))
    return said <= _UNIT_WORDS | _FILLERS and (has_sign or bool(said & _UNIT_WORDS))
