"""Marks the functions that run both as plain Python and compiled."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

Integer: TypeAlias = Any
Real: TypeAlias = Any
"""A number, or an array of them: a column of a book, or the years of one contract."""

Memory: TypeAlias = Any
"""Where compiled code keeps the lists of one row. Plain Python has no use for it."""

Entry = TypeVar("Entry")
Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"error_model": "numpy", "_nrt": False}
"""For numba, without its runtime, whose counting of references would take half of the time."""
COMPILABLE: list[Callable[..., Any]] = []


def compilable(function: Function) -> Function:
    """It may use numbers, tuples, arrays, lists from `filled`, and other such functions."""
    COMPILABLE.append(function)
    return function


def filled(memory: Memory, entry: Entry, count: int) -> list[Entry]:
    """A list of fixed length. Compiled, it is a piece of `memory`, which costs no allocation."""
    return [entry] * count


def row_at(columns: Any, position: int) -> Any:
    """The same nested tuples, with each column's entry at `position` as a plain number."""
    if not isinstance(columns, tuple):
        return columns.item(position)
    return getattr(columns, "_make", tuple)([row_at(part, position) for part in columns])
