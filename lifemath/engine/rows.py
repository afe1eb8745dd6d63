"""Runs a job for each row of a book: as plain Python for a few rows, else compiled on all cores.

Both ways give the same bits, and so does any number of cores: the blocks have a fixed size, and
their sums are added in order.
"""

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from lifemath.engine.compilable import Memory
from lifemath.inputs.checks import Floats

Job: TypeAlias = Callable[[Any, Any, Any, Memory], tuple[float, ...]]
"""A compilable function of one row, what all rows share, arrays that it may add to, and memory."""

T = TypeVar("T")

FEW_ROWS = 100
"""So few never load the compiler."""
_MANY_ROWS = 500
"""More load it at once."""
_plain_rows_left = 2000
"""Books in between run plainly until that has taken about as long as loading it would."""
_BLOCK_ROWS = 2**15


class Outcome(NamedTuple):
    figures: Floats
    """A row for each number that the job returns, and a column for each row of the book."""
    sums: list[Floats]


def for_each_row(
    job: Job,
    columns: tuple[Any, ...],
    shared: tuple[Any, ...],
    figures: int | Floats,
    sum_shapes: Sequence[tuple[int, ...]] = (),
) -> Outcome:
    """`columns` are nested named tuples of arrays, and the job gets the same tuples of numbers.

    `figures` is how many numbers the job returns, or the memory for them.
    """
    count = len(next(_arrays(columns)))
    out = np.empty((figures, count)) if isinstance(figures, int) else figures
    loop = _loop_for(count)

    def run(rows: slice) -> tuple[Floats, ...]:
        sums = tuple(map(np.zeros, sum_shapes))
        loop(job, each_array(lambda column: column[rows], columns), shared, out[:, rows], sums)
        return sums

    totals = [np.zeros(shape) for shape in sum_shapes]
    for sums in in_blocks(run, count):
        for total, part in zip(totals, sums, strict=True):
            total += part
    return Outcome(out, totals)


def in_blocks(work: Callable[[slice], T], count: int) -> Iterator[T]:
    """The outcome for each block of rows, in order. Threads share the work."""
    blocks = [slice(first, first + _BLOCK_ROWS) for first in range(0, count, _BLOCK_ROWS)]
    if len(blocks) <= 1:
        yield from map(work, blocks)
        return
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with ThreadPoolExecutor(cores) as threads:
        yield from threads.map(work, blocks)


def each_array(change: Callable[..., Any], nested: T) -> T:
    """The same nested tuples, with each array changed."""
    held: Any = nested
    if isinstance(held, tuple):
        make = getattr(held, "_make", tuple)
        held = make([each_array(change, part) for part in held])
    elif isinstance(held, np.ndarray):
        held = change(held)
    return held


def _loop_for(count: int) -> Callable[..., None]:
    global _plain_rows_left
    if count <= FEW_ROWS:
        return _plain_loop
    _plain_rows_left -= count
    return _plain_loop if count <= _MANY_ROWS and _plain_rows_left >= 0 else _compiled_loop()


@cache
def _compiled_loop() -> Callable[..., None]:
    try:
        from lifemath.engine.compiler import compiled_loop
    except (ImportError, OSError) as error:  # as where a desktop blocks unknown libraries
        reason = f"numba cannot be loaded, so large books will be very slow: {error}"
        warnings.warn(reason, RuntimeWarning, stacklevel=1)
        return _plain_loop
    return compiled_loop


def _arrays(nested: Any) -> Iterator[NDArray[Any]]:
    for part in nested:
        yield from _arrays(part) if isinstance(part, tuple) else (part,)


def _plain_loop(job: Job, columns: Any, shared: Any, out: Floats, sums: Any) -> None:
    shared, sums = each_array(memoryview, (shared, sums))  # they index to plain numbers, quickly
    for position, row in enumerate(_plain_rows(columns)):
        out[:, position] = job(row, shared, sums, None)


def _plain_rows(columns: Any) -> list[Any]:
    if isinstance(columns, np.ndarray):
        return columns.tolist()
    make = getattr(columns, "_make", tuple)
    return [make(row) for row in zip(*map(_plain_rows, columns), strict=True)]
