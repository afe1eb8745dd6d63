"""Columns of numbers under optional headers: the form in which all ranges and frames arrive."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Self

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.fields import Field, match_headers
from lifemath.inputs.statements import Statement, stated
from lifemath.inputs.units import all_scaled

_match = lru_cache(maxsize=64)(match_headers)


@dataclass(frozen=True, eq=False)
class Columns:
    values: Floats
    """Rows by columns, as decimals whatever unit their headers state; NaN is a blank."""
    statements: tuple[Statement, ...] = ()
    """One for each column, or none."""

    @classmethod
    def headed(cls, written: Floats, statements: Sequence[Statement]) -> Self:
        """From numbers in the units that their headers state."""
        if any(said.exponent for said in statements):
            pairs = zip(written.T, statements, strict=True)
            written = np.column_stack([all_scaled(x, said.exponent) for x, said in pairs])
        return cls(written, tuple(statements))

    @classmethod
    def of(cls, data: Any, argument: str) -> Self:
        """From a sequence, an array, a pandas Series or DataFrame, or a dict of columns."""
        if isinstance(data, cls):
            return data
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
        lines = [label if isinstance(label, tuple) else (label,) for label in labels]
        is_headed = any(isinstance(line, str) for header in lines for line in header)
        statements = [stated(*filter(None, map(str, header))) for header in lines]
        return cls.headed(values.reshape(len(values), -1), statements if is_headed else ())

    @property
    def width(self) -> int:
        return int(self.values.shape[1])

    @property
    def headers(self) -> tuple[str, ...]:
        return tuple(said.text for said in self.statements)

    def statement(self, column: int) -> Statement:
        return self.statements[column] if self.statements else stated()

    def taking(self, *columns: int) -> Self:
        statements = [self.statements[column] for column in columns if self.statements]
        return type(self)(self.values[:, columns], tuple(statements))

    def named(self, fields: Sequence[Field], argument: str) -> dict[str, Floats]:
        """By field. A header that is none of theirs is refused."""
        found = _match(self.headers, tuple(fields), argument, strict=True)
        return {
            name: self.values[:, j]
            if self.statements[j].unit
            else found.converted(name, self.values[:, j])
            for name, j in found.items()
        }

    def check_yearly(self, argument: str) -> None:
        for said in self.statements:
            if said.step:
                raise InputError(
                    argument,
                    f"the column {said.text!r} goes by {said.step}. Give yearly values, one row "
                    "for each year.",
                )

    def series(self, argument: str, key: str, value: str) -> tuple[int | None, Floats]:
        """One column as (None, values), or two as (first key, values).

        Keys must count up by one. Rows at either end that have a key alone are left out.
        """
        self.check_yearly(argument)
        if self.width == 1:
            return None, self.values[:, 0]
        if self.width != 2:
            listed = f" ({', '.join(self.headers[:8])})" if self.headers else ""
            raise InputError(
                argument,
                f"has {self.width} columns{listed}. Give one column of {value}, or two: {key} and "
                f"{value}.",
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


def doubtful_unit(said: Statement, argument: str) -> InputError:
    """For numbers that are far too small for their unit. A cell that shows 2% holds 0.02."""
    return InputError(
        argument,
        f"the column {said.text!r} is said to be in {said.unit}, but its numbers are so small "
        "that they look like decimals, as in cells formatted as per cent. If they are, take the "
        "unit out of the header. If not, write them as decimals first.",
    )


def _shown(key: float) -> str:
    return "a blank" if np.isnan(key) else f"{key:g}"
