"""What an input cell accepts. Excel and LibreOffice refuse other entries with the message."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

from openpyxl.worksheet.datavalidation import DataValidation


@dataclass(frozen=True)
class Between:
    least: float
    most: float

    def rule(self) -> DataValidation:
        return _rule("decimal", f"Enter a number from {self.least:g} to {self.most:g}.", self)


@dataclass(frozen=True)
class Whole(Between):
    def rule(self) -> DataValidation:
        return _rule("whole", f"Enter a whole number from {self.least:g} to {self.most:g}.", self)


@dataclass(frozen=True)
class Dates(Between):
    """The limits are a spreadsheet's numbers for days."""

    def rule(self) -> DataValidation:
        return _rule("date", "Enter a date.", self)


@dataclass(frozen=True)
class OneOf:
    """A drop-down."""

    options: Sequence[str]
    takes_others: bool = False

    def rule(self) -> DataValidation:
        listed = ",".join(self.options)
        return DataValidation(
            "list",
            f'"{listed}"',
            allow_blank=True,
            showErrorMessage=not self.takes_others,
            error="Pick from the list.",
        )


Valid: TypeAlias = Between | OneOf

RATE = Between(-0.1999, 0.1999)
CHANGE = Between(-1, 10)
SHARE = Between(0, 1)
AMOUNT = Between(0, 1e12)
AGE = Whole(0, 121)
TERM = Whole(1, 130)
TIME = Whole(0, 130)
DATE = Dates(18_264, 146_098)  # 1950 to 2299


def _rule(
    kind: Literal["decimal", "whole", "date"], message: str, limits: Between
) -> DataValidation:
    return DataValidation(
        kind,
        repr(limits.least),
        repr(limits.most),
        operator="between",
        allow_blank=True,
        showErrorMessage=True,
        error=message,
    )
