"""Cells as files hold them, and the rule by which their text becomes numbers."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self, TypeAlias

from lifemath.errors import InputError
from lifemath.inputs.checks import choice
from lifemath.inputs.text import decimal_mark, is_number, parse_number

Cell: TypeAlias = str | float
"""Stripped text, "" for a blank, or a number that a workbook stores as one."""

DECIMAL_MARKS = {"comma": ",", "point": "."}


class Percentage(float):
    """A workbook's number that is shown in per cent, so that no header's unit applies to it."""


def shown(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_numeric(cell: Cell) -> bool:
    return not isinstance(cell, str) or is_number(cell)


def has_unit(cell: Cell) -> bool:
    return cell.endswith(("%", "‰")) if isinstance(cell, str) else isinstance(cell, Percentage)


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
