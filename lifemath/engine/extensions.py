"""Teaches numba the compilable functions, and the two that it cannot take from their source."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, register_jitable

from lifemath.engine.compilable import COMPILABLE, OPTIONS, filled, row_at

_INLINED = OPTIONS | {"forceinline": True}
_registered: set[Callable[..., Any]] = set()


def register_compilable() -> None:
    for function in set(COMPILABLE) - _registered:
        register_jitable(**_INLINED)(function)
        _registered.add(function)


def _row_type(columns: Any) -> Any:
    if isinstance(columns, types.Array):
        return types.float64 if columns.dtype == types.float64 else types.int64
    kind = getattr(columns, "instance_class", tuple)
    return types.BaseTuple.from_types([_row_type(part) for part in columns], kind)


@overload(row_at, jit_options=_INLINED, strict=False)  # type: ignore[untyped-decorator]
def _row_at(columns: Any, position: Any) -> Callable[..., Any]:
    return lambda columns, position: _row(columns, position)


@intrinsic  # type: ignore[untyped-decorator]
def _row(typing_context: Any, columns: Any, position: Any) -> Any:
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


@overload(filled, jit_options=_INLINED, strict=False)  # type: ignore[untyped-decorator]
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
    """`memory` from `position` on, as `count` things of the type of `entry`."""
    kind = types.MemoryView(entry, 1, "C")

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        from numba.np.arrayobj import populate_array  # slow to load, and only needed to compile

        array = context.make_array(memory)(context, builder, arguments[0])
        first = builder.gep(array.data, arguments[1:2])
        stored = context.get_data_type(entry)
        size = context.get_constant(types.intp, context.get_abi_sizeof(stored))
        view = context.make_array(kind)(context, builder)
        data = builder.bitcast(first, stored.as_pointer())
        populate_array(view, data, arguments[3:], [size], size, meminfo=None)
        return view._getvalue()

    return kind(memory, types.intp, entry, types.intp), generate
