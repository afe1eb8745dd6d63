"""Refusals: a wrong number is worse than none."""

from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """Input that cannot be valued. `problem` gives the position and the remedy."""

    def __init__(self, argument: str, problem: str) -> None:
        super().__init__(argument, problem)
        self.argument = argument
        self.problem = problem

    def __str__(self) -> str:
        return f"{self.argument}: {self.problem}"


class ZeroValueError(InputError):
    """A ratio, such as a duration, of a value that is zero."""


@contextmanager
def naming(argument: str) -> Iterator[None]:
    """Attribute any refusal inside the block to `argument`."""
    try:
        yield
    except InputError as error:
        error.argument = argument
        raise
