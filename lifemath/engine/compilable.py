"""Marks the functions that run both as plain Python and compiled."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

Integer: TypeAlias = Any
Real: TypeAlias = Any
"""A number, or an array of them: a column of a book, or the years of one contract."""

Memory: TypeAlias = Any
"""Where compiled code keeps the lists of one row. Plain Python needs none, and gets None."""

Entry = TypeVar("Entry")
Function = TypeVar("Function", bound=Callable[..., Any])

COMPILABLE: list[Callable[..., Any]] = []


def compilable(function: Function) -> Function:
    """It may use numbers, tuples, arrays, lists from `filled`, and other such functions."""
    COMPILABLE.append(function)
    return function


def filled(memory: Memory, entry: Entry, count: int) -> list[Entry]:
    """A list of fixed length. Compiled, it is a piece of `memory`, which costs no allocation."""
    return [entry] * count
