"""Reads the next batches while the last one is worked on."""

from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context
from itertools import islice
from typing import TypeVar

T = TypeVar("T")

_BATCHES_AHEAD = 2


def read_ahead(batches: Iterable[T]) -> Iterator[T]:
    """The same batches, and the same errors in the same order."""
    source, context = iter(batches), copy_context()  # numpy keeps its settings there
    thread = ThreadPoolExecutor(1)

    def fetch() -> list[T]:
        return context.run(lambda: list(islice(source, 1)))

    try:
        coming = deque(thread.submit(fetch) for _ in range(_BATCHES_AHEAD))
        while batch := coming.popleft().result():
            coming.append(thread.submit(fetch))
            yield batch.pop()
    finally:
        thread.shutdown(cancel_futures=True)
