"""Columns of numbers under optional headers: the form in which all ranges and frames arrive."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.text import words


@dataclass(frozen=True, eq=False)
class Columns:
    values: Floats
    """Rows by columns; NaN is a blank."""
    headers: tuple[str, ...] = ()

    @classmethod
    def of(cls, data: Any, argument: str) -> Self:
        """From a sequence, an array, a pandas Series or DataFrame, or a dict of columns."""
        labels = list(data) if isinstance(data, dict) else list(getattr(data, "columns", ()))
        if getattr(data, "ndim", None) == 1:
            labels = [getattr(data, "name", None)]
        try:
            if isinstance(data, dict):
                data = np.column_stack(list(data.values()))
            values = np.array(data, dtype=np.float64, ndmin=1)
        except (TypeError, ValueError):
            raise InputError(argument, "needs columns of numbers, all of one length.") from None
        if values.ndim > 2 or not values.size:
            raise InputError(argument, "needs one or more columns of numbers.")
        named = all(isinstance(label, str) for label in labels)
        return cls(values.reshape(len(values), -1), tuple(labels) if named else ())

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def header_words(self) -> set[str]:
        return {word for header in self.headers for word in words(header)}

    def series(self, argument: str, key: str, value: str) -> tuple[int | None, Floats]:
        """One column as (None, values), or two as (first key, values).

        Keys must count up by one. Rows at either end that have a key alone are left out.
        """
        if self.width == 1:
            return None, self.values[:, 0]
        if self.width != 2:
            raise InputError(
                argument,
                f"has {self.width} columns. Give one column of {value}, or two: {key} and {value}.",
            )
        filled = np.flatnonzero(~np.isnan(self.values[:, 1]))
        if not filled.size:
            raise InputError(argument, f"the column of {value} is empty. Fill it in.")
        keys, values = self.values[filled[0] : filled[-1] + 1].T
        first = float(keys[0])
        if not first.is_integer():
            raise InputError(
                argument,
                f"the first column starts with {_shown(first)}, which is no whole {key}. "
                f"Give {key} first, then {value}.",
            )
        out_of_step = keys != first + np.arange(len(keys))
        if out_of_step.any():
            row = int(out_of_step.argmax())
            raise InputError(
                argument,
                f"{key} {keys[row - 1]:g} is followed by {_shown(keys[row])}. "
                f"Give one row for every {key}, in order.",
            )
        return int(first), values


def _shown(key: float) -> str:
    return "a blank" if np.isnan(key) else f"{key:g}"
