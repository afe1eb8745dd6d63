"""Reads the next batch while the last one is worked on."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import islice
from typing import TypeVar

T = TypeVar("T")


def read_ahead(batches: Iterable[T]) -> Iterator[T]:
    """The same batches, and the same errors in the same order."""
    source, context = iter(batches), copy_context()  # numpy keeps its settings there
    with ThreadPoolExecutor(1) as thread:
        ahead = list(islice(source, 1))
        while ahead:
            coming = thread.submit(context.run, lambda: list(islice(source, 1)))
            yield ahead.pop()
            ahead = coming.result()
