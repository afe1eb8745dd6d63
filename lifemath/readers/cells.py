"""Cells as files hold them, and the rule by which their text becomes numbers."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import Self, TypeAlias

from lifemath.errors import InputError
from lifemath.inputs.checks import choice
from lifemath.inputs.text import decimal_mark, is_number, parse_number, words

Cell: TypeAlias = str | float
"""Stripped text, "" for a blank, or a number that a workbook stores as one."""

MAX_TITLE_ROWS = 100
"""Above a header."""

DECIMAL_MARKS = {"comma": ",", "point": "."}
UNITS = {"decimal": 0, "percent": -2, "permille": -3}
"""Powers of ten."""

_UNIT_WORDS = {
    "percent": re.compile(r"%|\b(pro ?zent|per ?cent|pct|v h)\b"),
    "permille": re.compile(
        r"‰|\b(pro ?mille?|per ?mill?e?|v t|(per|je|pro|x) 1 ?000|1 ?000 ?q[xy]?)\b"
    ),
}


_SHARE = re.compile(r"(?<![\w.,])\d{1,3}([.,]\d+)? ?[%‰]")
"""In a header such as "q 80%", which names no unit."""


class Percentage(float):
    """A workbook's number that is shown in per cent, so that no header's unit applies to it."""


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or is_number(cell)


def has_unit(cell: Cell) -> bool:
    return cell.endswith(("%", "‰")) if isinstance(cell, str) else isinstance(cell, Percentage)


def stated_unit(header: str) -> str | None:
    """The one of `UNITS` that a header names."""
    header = _SHARE.sub("", header.replace("%o", "‰"))
    text = " ".join((*words(header), *re.findall("[%‰]", header)))
    return next((unit for unit, said in _UNIT_WORDS.items() if said.search(text)), None)


def scaled(number: float, exponent: int) -> float:
    """Moves the decimal mark, so that 3.25 per cent is exactly the number 0.0325."""
    return float(Decimal(repr(number)).scaleb(exponent)) if exponent else number


@dataclass(frozen=True)
class Notation:
    """One decimal mark for a whole file, or None if nothing in the file tells which."""

    mark: str | None = None
    reason: str = ""

    @classmethod
    def of(cls, cells: Iterable[Cell], decimal: str | None) -> Self:
        """As the option `decimal` says, or else as the first number proves that can."""
        if decimal is not None:
            known = decimal in DECIMAL_MARKS.values()
            return cls(
                decimal if known else choice(decimal, DECIMAL_MARKS, "decimal"), "--decimal says"
            )
        for cell in cells:
            if isinstance(cell, str) and (mark := decimal_mark(cell)):
                return cls(mark, f"{cell!r} shows")
        return cls()

    def number(self, cell: Cell) -> float:
        """A refusal's problem is the remedy alone: the caller knows the place."""
        if not isinstance(cell, str):
            return float(cell)
        try:
            number = parse_number(cell, self.mark)
        except InputError:
            either = " or ".join(f"{parse_number(cell, mark):g}" for mark in ",.")
            raise InputError(
                "", f"It may mean {either}. Say which with --decimal comma or --decimal point."
            ) from None
        if number is not None:
            return number
        if not is_number(cell):
            raise InputError("", "That is no number. Enter one.")
        name = "comma" if self.mark == "," else "point"
        raise InputError(
            "", f"The file has a decimal {name}, as {self.reason}. Write all its numbers that way."
        )
