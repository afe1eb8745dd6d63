"""Compiles a job's loop over rows with numba. No other module imports it."""

import hashlib
import inspect
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable
from numba.np.arrayobj import populate_array
from numpy.typing import NDArray

from lifemath.engine.compilable import COMPILABLE, filled
from lifemath.engine.rows import Job, each_array
from lifemath.inputs.checks import MAX_YEARS, Floats

_OPTIONS = {"error_model": "numpy", "_nrt": False}
"""Without numba's runtime, whose counting of references would take half of the time."""
_MEMORY = 128 * (MAX_YEARS + 2)
"""In numbers of 8 bytes. The first counts those in use."""

_lock = threading.Lock()
_registered: set[Callable[..., Any]] = set()
_loops: dict[Job, tuple[Any, Callable[..., None]]] = {}


def compiled_loop(job: Job, columns: Any, shared: Any, out: Floats, sums: Any) -> None:
    """A job is compiled once, so it must always get the same kinds of arguments."""
    columns, shared = each_array(_standard, columns), each_array(np.ascontiguousarray, shared)
    kinds = _kinds((columns, shared, sums))
    memory = np.empty(_MEMORY, dtype=np.int64)
    with _lock:
        if job not in _loops:
            argument_types = (
                _type(columns, "A", readonly=True),
                _type(shared, "C", readonly=True),
                _type(out, "A", readonly=False),
                _type(sums, "C", readonly=False),
                _type(memory, "C", readonly=False),
            )
            _loops[job] = kinds, _compile(job, argument_types)
    compiled_for, loop = _loops[job]
    if kinds != compiled_for:  # compiled code would misread the memory
        raise TypeError(f"{job.__name__} was compiled for {compiled_for}")
    loop(columns, shared, out, sums, memory)


def _compile(job: Job, argument_types: tuple[Any, ...]) -> Callable[..., None]:
    for function in set(COMPILABLE) - _registered:
        register_jitable(forceinline=True, **_OPTIONS)(function)
        _registered.add(function)

    def loop(columns: Any, shared: Any, out: Floats, sums: Any, memory: Any) -> None:
        for position in range(out.shape[1]):
            memory[0] = 1
            for figure, value in enumerate(job(_row(columns, position), shared, sums, memory)):
                out[figure, position] = value

    # numba names its cache after the function, and would notice changes to this file alone.
    loop.__qualname__ = f"{job.__name__}_{_source_digest()}"
    try:
        return numba.njit(loop, nogil=True, cache=True, **_OPTIONS).compile(argument_types)
    except numba.NumbaError:
        raise
    except Exception:  # a cache that cannot be written or read, in any of many ways
        return numba.njit(loop, nogil=True, **_OPTIONS).compile(argument_types)


def _source_digest() -> str:
    """Of the whole package, as compiled code also holds the constants that it uses."""
    digest = hashlib.sha256()
    for path in sorted(Path(inspect.getfile(each_array)).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()[:16]


def _standard(column: NDArray[Any]) -> NDArray[Any]:
    """As one of two types. A column that repeats one entry stays one."""
    kind = np.float64 if column.dtype.kind == "f" else np.int32
    if column.dtype != kind and column.strides == (0,):
        return np.broadcast_to(kind(column[0]), len(column))
    return column.astype(kind, copy=False)


def _kinds(value: Any) -> Any:
    if isinstance(value, tuple):
        return tuple(map(_kinds, value))
    return (value.dtype, value.ndim) if isinstance(value, np.ndarray) else type(value)


def _type(value: Any, layout: str, readonly: bool) -> Any:
    if isinstance(value, np.ndarray):
        return types.Array(numba.from_dtype(value.dtype), value.ndim, layout, readonly=readonly)
    if isinstance(value, tuple):
        parts = [_type(part, layout, readonly) for part in value]
        return types.BaseTuple.from_types(parts, type(value))
    return numba.typeof(value)


def _row_type(columns: Any) -> Any:
    if isinstance(columns, types.Array):
        return types.float64 if columns.dtype == types.float64 else types.int64
    kind = getattr(columns, "instance_class", tuple)
    return types.BaseTuple.from_types([_row_type(part) for part in columns], kind)


@intrinsic  # type: ignore[untyped-decorator]
def _row(typing_context: Any, columns: Any, position: Any) -> Any:
    """In compiled code: the same nested tuples, with each column's entry at `position`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        def entry(kind: Any, value: Any) -> Any:
            if isinstance(kind, types.Array):
                array = context.make_array(kind)(context, builder, value)
                place = cgutils.get_item_pointer(context, builder, kind, array, arguments[1:])
                return context.cast(builder, builder.load(place), kind.dtype, _row_type(kind))
            parts = [entry(part, builder.extract_value(value, n)) for n, part in enumerate(kind)]
            return context.make_tuple(builder, _row_type(kind), parts)

        return entry(columns, arguments[0])

    return _row_type(columns)(columns, position), generate


@overload(filled, jit_options=_OPTIONS | {"forceinline": True}, strict=False)  # type: ignore[untyped-decorator]
def _filled(memory: Any, entry: Any, count: Any) -> Callable[..., Any]:
    def fill(memory: Any, entry: Any, count: Any) -> Any:
        entries = _view(memory, memory[0], entry, count)
        memory[0] += (count * entries.itemsize + 7) // 8
        if memory[0] > len(memory):
            raise MemoryError
        for position in range(count):
            entries[position] = entry
        return entries

    return fill


@intrinsic  # type: ignore[untyped-decorator]
def _view(typing_context: Any, memory: Any, position: Any, entry: Any, count: Any) -> Any:
    """In compiled code: `memory` from `position` on, as `count` things of the type of `entry`."""
    kind = types.MemoryView(entry, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        array = context.make_array(memory)(context, builder, arguments[0])
        first = builder.gep(array.data, arguments[1:2])
        stored = context.get_data_type(entry)
        size = context.get_constant(types.intp, context.get_abi_sizeof(stored))
        view = context.make_array(kind)(context, builder)
        data = builder.bitcast(first, stored.as_pointer())
        populate_array(view, data, arguments[3:], [size], size, meminfo=None)
        return view._getvalue()

    return kind(memory, types.intp, entry, types.intp), generate
