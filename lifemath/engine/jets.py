"""Numbers that carry their first two derivatives through a calculation.

For models with more than the two changes that `derivatives` follows, jets go through
`recursion.back` in place of floats. Their parts are arrays whose last axis is the direction.
"""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Jet:
    value: Any
    first: Any
    second: Any

    __array_ufunc__ = None  # so that an array times a jet is a jet

    @classmethod
    def line(cls, value: Any, change: Any) -> "Jet":
        """value + a * change, at a = 0."""
        return cls(value + 0 * change, change, 0 * change)

    def __len__(self) -> int:
        return len(self.value)

    def __getitem__(self, index: Any) -> "Jet":
        return Jet(self.value[index], self.first[index], self.second[index])

    def __add__(self, other: Any) -> "Jet":
        other = _as_jet(other)
        return Jet(self.value + other.value, self.first + other.first, self.second + other.second)

    def __mul__(self, other: Any) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value * other, self.first * other, self.second * other)
        return Jet(
            self.value * other.value,
            self.first * other.value + self.value * other.first,
            self.second * other.value + 2 * self.first * other.first + self.value * other.second,
        )

    def __pow__(self, power: float) -> "Jet":
        slope = power * self.value ** (power - 1)
        bend = (power - 1) * slope / self.value
        return Jet(
            self.value**power, slope * self.first, slope * self.second + bend * self.first**2
        )

    def __sub__(self, other: Any) -> "Jet":
        return self + other * -1

    def __rsub__(self, other: Any) -> "Jet":
        return self * -1 + other

    def __truediv__(self, other: Any) -> "Jet":
        return self * other**-1.0

    def __rtruediv__(self, other: Any) -> "Jet":
        return self**-1.0 * other

    __radd__ = __add__
    __rmul__ = __mul__


def _as_jet(number: Any) -> Jet:
    return number if isinstance(number, Jet) else Jet(number, 0 * number, 0 * number)
