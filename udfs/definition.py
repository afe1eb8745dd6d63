"""Defines a formula once. Every host and the reference page are driven by this definition."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any, get_args, get_type_hints

import numpy as np

from lifemath.errors import InputError, ZeroValueError
from udfs.cells import (
    CLASSIC_ERRORS,
    DIV0,
    NUM,
    VALUE,
    CellError,
    Cells,
    Grid,
    as_grid,
    is_blank,
)
from udfs.reading import ErrorCellError, refusal
from udfs.writing import Block, to_cells

MAX_CELLS = 20_000_000
"""In one argument: a policy table that fills a sheet stays below it."""


@dataclass(frozen=True)
class Argument:
    """How a parameter is read and explained. It goes into the parameter's `Annotated` type."""

    read: Callable[[Grid], Any]
    help: str
    may_be_blank: bool = False
    """For a required argument whose blank has a meaning; the function then gets None."""
    name: str = ""
    default: Any = inspect.Parameter.empty

    @property
    def optional(self) -> bool:
        return self.default is not inspect.Parameter.empty

    def value(self, cells: Cells) -> Any:
        grid = as_grid(cells)
        try:
            if grid and len(grid) * len(grid[0]) > MAX_CELLS:
                raise refusal(f"has more than {MAX_CELLS:,} cells. Select the data alone.")
            if not all(map(is_blank, chain.from_iterable(grid))):
                return self.read(grid)
            if sum(map(len, grid)) > 1:
                raise refusal("is an empty range. Fill it in, or point to the data.")
            if not (self.optional or self.may_be_blank):
                raise refusal("is required, but blank or left out. Enter it.")
        except InputError as error:
            error.argument = self.name
            raise
        return self.default if self.optional else None


@dataclass(frozen=True)
class Formula:
    """A worksheet formula: call it with cells, and it answers with cells. It never raises."""

    name: str
    topic: str
    help: str
    """For the function wizard: the docstring's first paragraph."""
    details: str
    """For the reference page: the rest of the docstring."""
    example: str
    arguments: tuple[Argument, ...]
    spills: bool
    """Whether the result is always a `Block`. Others may spill too, given a range of years."""
    function: Callable[..., Any]

    @property
    def signature(self) -> str:
        names = (f"[{a.name}]" if a.optional else a.name for a in self.arguments)
        return f"{self.name}({', '.join(names)})"

    def __call__(self, *cells: Cells) -> Cells:
        if len(cells) > len(self.arguments):
            return self._error(VALUE, f"has {len(cells)} arguments. Write {self.signature}.")
        given = (*cells, *[None] * (len(self.arguments) - len(cells)))
        try:
            values = [a.value(cell) for a, cell in zip(self.arguments, given, strict=True)]
            with np.errstate(all="ignore"):  # what is not finite becomes an error cell
                return to_cells(self.function(*values))
        except ErrorCellError as error:
            code = error.cell.code if error.cell.code in CLASSIC_ERRORS else VALUE
            return CellError(code, error.cell.reason or f"{self.name}: {error}")
        except InputError as error:
            return self._error(DIV0 if isinstance(error, ZeroValueError) else VALUE, str(error))
        except (ArithmeticError, MemoryError):
            return self._error(NUM, "the numbers are too large. Check the size of the inputs.")
        except Exception as error:  # a host would show a traceback as text, or hang
            return self._error(VALUE, f"internal error, please report it: {error!r}")

    def _error(self, code: str, reason: str) -> CellError:
        return CellError(code, f"{self.name}: {reason}")


def formula(topic: str, example: str) -> Callable[[Callable[..., Any]], Formula]:
    """Make a function a formula. Each parameter is `Annotated` with an `Argument`.

    `example` is a whole worksheet formula that refers to no cell.
    """

    def define(function: Callable[..., Any]) -> Formula:
        hints = get_type_hints(function, include_extras=True)
        arguments = tuple(
            replace(_argument(hints[name]), name=name, default=parameter.default)
            for name, parameter in inspect.signature(function).parameters.items()
        )
        summary, _, details = (inspect.getdoc(function) or "").partition("\n\n")
        return Formula(
            function.__name__,
            topic,
            " ".join(summary.split()),
            details,
            example,
            arguments,
            hints["return"] == Block,
            function,
        )

    return define


def _argument(hint: Any) -> Argument:
    """The outermost annotation wins, so a shared type can be given help of its own."""
    return [item for item in get_args(hint) if isinstance(item, Argument)][-1]
