"""Compiles a loop over rows with numba, or loads it from numba's cache."""

import hashlib
import logging
import threading
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

import numba
import numpy as np
from numba import types
from numba.core.runtime import rtsys

from lifemath.engine.compilable import OPTIONS

Loop: TypeAlias = Callable[..., None]

_lock = threading.Lock()
_loops: dict[tuple[str, Any], Loop] = {}


def compiled(loop: Loop, name: str, arguments: tuple[Any, ...]) -> Loop:
    """For arguments of these very kinds: it would misread any others.

    They are the columns, the output and what all rows share, and then further arrays to write to.
    Only the first two may be strided.
    """
    key = (name, _kinds(arguments))
    with _lock:
        if key not in _loops:
            columns, out, shared, *written = arguments
            signature = (
                _type(columns, "A", readonly=True),
                _type(out, "A", readonly=False),
                _type(shared, "C", readonly=True),
                *(_type(argument, "C", readonly=False) for argument in written),
            )
            # numba names its cache after the function, and notices changes to that file alone.
            digest = hashlib.sha256(_sources_digest() + repr(key).encode()).hexdigest()
            loop.__qualname__ = f"{name.rpartition('.')[2]}_{digest[:16]}"
            _loops[key] = _cached(loop, signature)
        return _loops[key]


def _cached(loop: Loop, signature: tuple[Any, ...]) -> Loop:
    try:
        dispatcher = numba.njit(loop, nogil=True, cache=True, **OPTIONS)
        # Asked by `compile`, the cache would first load all of the compiler, for half a second.
        rtsys.initialize(dispatcher.targetctx)
        found = dispatcher._cache._load_overload(signature, dispatcher.targetctx)
        return found.entry_point if found else _compile(dispatcher, signature)
    except numba.NumbaError:
        raise
    except Exception:  # a cache that cannot be written or read, in any of many ways
        return _compile(numba.njit(loop, nogil=True, **OPTIONS), signature)


def _compile(dispatcher: Any, signature: tuple[Any, ...]) -> Loop:
    from lifemath.engine.extensions import register_compilable

    logging.getLogger(__name__).info(
        "Compiling a part of the calculation. Later runs will not need to."
    )
    register_compilable()
    return dispatcher.compile(signature)


@cache
def _sources_digest() -> bytes:
    """Of the whole package, as compiled code also holds the constants that it uses."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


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
