"""The unit in which a report shows money. Only the format scales: each cell holds its amount."""

import re
from functools import cache
from typing import NamedTuple

RATE = "0.00##%"

_NAMES = ("ones", "thousands", "millions")
_NOISE = 1e-9
_DIGITS = re.compile(r"#,##0\.?(0*)(,*)(?=;)")


class Unit(NamedTuple):
    name: str
    decimals: int

    @classmethod
    def of(cls, size: float) -> "Unit":
        """One that shows an amount of that size with five or six digits, and more if huge."""
        for least, unit in (
            (1e11, cls("millions", 0)),
            (1e9, cls("millions", 1)),
            (1e7, cls("thousands", 0)),
            (1e5, cls("thousands", 1)),
        ):
            if abs(size) >= least:
                return unit
        return cls("ones", 0)

    @property
    def amount(self) -> str:
        return self._format()

    @property
    def change(self) -> str:
        return self._format(plus="+")

    @property
    def smaller(self) -> "Unit":
        """For the effect of a basis point. Three more decimals would read as thousands."""
        return Unit(_NAMES[at - 1], 0) if (at := _NAMES.index(self.name)) else Unit("ones", 2)

    def _format(self, plus: str = "") -> str:
        scale = "," * _NAMES.index(self.name)
        digits = f"#,##0{'.' * bool(self.decimals)}{'0' * self.decimals}{scale}"
        return f'{plus}{digits};-{digits};"–"'


def estimated(format: str) -> str:
    return ";".join(f'"≈ "{part}' for part in format.split(";"))


def without_minus_zero(format: str, amount: float) -> str:
    """The format, or for an amount that it rounds to zero one without a sign."""
    least, unsigned = _resolution(format)
    if not 0 < abs(amount) < least / 2:
        return format
    return unsigned if abs(amount) > _NOISE else '"–";"–"'


@cache
def _resolution(format: str) -> tuple[float, str]:
    if not (digits := _DIGITS.search(format)):
        return 0.0, format
    return 10.0 ** (3 * len(digits[2]) - len(digits[1])), f"{digits[0]};{digits[0]}"
