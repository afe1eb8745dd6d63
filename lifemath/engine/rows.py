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

from lifemath.engine.compilable import Memory, row_at
from lifemath.inputs.checks import MAX_YEARS, Floats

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
_MEMORY = 128 * (MAX_YEARS + 2)
"""For the lists of one row, in numbers of 8 bytes. The first counts those in use."""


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
    # A column that repeats one entry is converted once, and any other block by block.
    columns = each_array(lambda x: _standard(x) if x.strides == (0,) else x, columns)
    shared = each_array(np.ascontiguousarray, shared)

    def arguments(rows: slice) -> tuple[Any, ...]:
        block = each_array(lambda column: _standard(column[rows]), columns)
        sums, memory = tuple(map(np.zeros, sum_shapes)), np.empty(_MEMORY, dtype=np.int64)
        return block, out[:, rows], shared, sums, memory

    loop = _loop(job, count, arguments(slice(1)))

    def run(rows: slice) -> tuple[Floats, ...]:
        loop(*(given := arguments(rows)))
        return given[3]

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


def _loop(job: Job, count: int, example: tuple[Any, ...]) -> Callable[..., None]:
    def loop(columns: Any, out: Floats, shared: Any, sums: Any, memory: Memory) -> None:
        for position in range(out.shape[1]):
            memory[0] = 1
            for figure, value in enumerate(job(row_at(columns, position), shared, sums, memory)):
                out[figure, position] = value

    if _is_worth_compiling(count) and (compiled := _compiler()):
        return compiled(loop, f"{job.__module__}.{job.__name__}", example)
    # A view's entries are plain numbers, with which Python is far quicker than with numpy's.
    return lambda columns, *others: loop(columns, *each_array(memoryview, others))


def _is_worth_compiling(count: int) -> bool:
    global _plain_rows_left
    if count <= FEW_ROWS:
        return False
    _plain_rows_left -= count
    return count > _MANY_ROWS or _plain_rows_left < 0


@cache
def _compiler() -> Callable[..., Callable[..., None]] | None:
    try:
        from lifemath.engine.compiler import compiled
    except (ImportError, OSError) as error:  # as where a desktop blocks unknown libraries
        reason = f"numba cannot be loaded, so large books will be very slow: {error}"
        warnings.warn(reason, RuntimeWarning, stacklevel=1)
        return None
    return compiled


def _standard(column: NDArray[Any]) -> NDArray[Any]:
    """As one of two types, so that one compilation serves all books."""
    kind = np.float64 if column.dtype.kind == "f" else np.int32
    if column.dtype != kind and column.strides == (0,):
        return np.broadcast_to(kind(column[0]), len(column))
    return column.astype(kind, copy=False)


def _arrays(nested: Any) -> Iterator[NDArray[Any]]:
    for part in nested:
        yield from _arrays(part) if isinstance(part, tuple) else (part,)
