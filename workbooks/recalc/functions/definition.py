"""Calls a replacement as Excel calls a function. Its annotations say how arguments are read."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from udfs.cells import DIV0, NA, NUM, VALUE, Cell, CellError, Cells, as_grid
from workbooks.recalc.engine_values import SKIPPED, from_engine
from workbooks.recalc.functions.values import Range, ResultError, broadcast, logical, number, text

Function = TypeVar("Function", bound=Callable[..., Any])

_READERS: dict[Any, Callable[[Cell], Any]] = {
    float: number,
    int: lambda cell: int(number(cell)),
    bool: logical,
    str: text,
}


class Replacement:
    """Where it takes one value and is given an array, it is applied to each element."""

    def __init__(self, function: Callable[..., Any], is_strict: bool) -> None:
        self.function, self.is_strict = function, is_strict
        self.parameters = list(inspect.signature(function).parameters.values())
        self.repeats = self.parameters[-1].kind is inspect.Parameter.VAR_POSITIONAL
        self.required = sum(p.default is p.empty for p in self.parameters) - self.repeats

    def accepts(self, count: int) -> bool:
        return self.required <= count and (self.repeats or count <= len(self.parameters))

    def takes_range(self, index: int) -> bool:
        annotation = self._parameter(index).annotation
        if annotation == Range | Cell:  # they take turns
            return (index - len(self.parameters)) % 2 == 1
        return annotation in (Range, Range | None)

    def __call__(self, *given: Cells | Range) -> Cells:
        arguments = [
            Range(as_grid(argument))
            if self.takes_range(index) and not isinstance(argument, Range)
            else argument
            for index, argument in enumerate(given)
        ]
        return broadcast(self._once, arguments)

    def _once(self, *arguments: Any) -> Cells:
        try:
            return from_engine(self.function(*map(self._read, range(len(arguments)), arguments)))
        except ResultError as failure:
            return failure.cell
        except ZeroDivisionError:
            return CellError(DIV0)
        except (ArithmeticError, ValueError):
            return CellError(NUM)

    def _read(self, index: int, argument: Any) -> Any:
        parameter = self._parameter(index)
        if argument == SKIPPED:
            if parameter.default is not parameter.empty:
                return parameter.default
            argument = CellError(NA) if self.is_strict else None
        if self.is_strict and isinstance(argument, bool):
            raise ResultError(VALUE)
        reader = _READERS.get(parameter.annotation)
        return reader(argument) if reader else argument

    def _parameter(self, index: int) -> inspect.Parameter:
        return self.parameters[min(index, len(self.parameters) - 1)]


REPLACEMENTS: dict[str, Replacement] = {}


def replaces(*names: str, strict: bool = False) -> Callable[[Function], Function]:
    """`strict` is for the former Analysis ToolPak, which takes no TRUE or FALSE as a number."""

    def register(function: Function) -> Function:
        REPLACEMENTS.update(
            dict.fromkeys(names or [function.__name__], Replacement(function, strict))
        )
        return function

    return register
