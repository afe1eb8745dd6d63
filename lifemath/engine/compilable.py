"""Marks the functions that run both as plain Python and compiled."""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar

Integer: TypeAlias = Any
Real: TypeAlias = Any
"""A number, or an array of them: a column of a book, or the years of one contract."""

Function = TypeVar("Function", bound=Callable[..., Any])

COMPILABLE: list[Callable[..., Any]] = []


def compilable(function: Function) -> Function:
    """It must keep to what numba compiles: numbers, tuples, lists and other such functions."""
    COMPILABLE.append(function)
    return function
