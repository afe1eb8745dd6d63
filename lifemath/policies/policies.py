"""Policies that have passed their checks, as arrays."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from lifemath.engine.rows import each_array
from lifemath.inputs.checks import RATE_LIMIT, Floats
from lifemath.model.bases import Experience, Reserving
from lifemath.model.policy import Mortality, Policy
from lifemath.model.products import SURVIVOR_ANNUITY
from lifemath.mortality.tables import LifeTable

Integers: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Texts: TypeAlias = Any
"""From a file a polars Series of String, and from a frame a list of str. A blank is None.

So a range in a sheet needs no polars. `pl.Series(texts, dtype=pl.String)` and `list(texts)` take
both.
"""
Nested = TypeVar("Nested", bound=tuple[Any, ...])

_MAX_DENSE_KEY = 4_000_000
_RATE_STEPS = 100_000


class Labels(NamedTuple):
    """A column with few distinct entries."""

    codes: Integers
    """For each policy, the position in `names`."""
    names: Sequence[Any]

    def where(self, holds: Callable[[Any], object]) -> Mask:
        return np.array([bool(holds(name)) for name in self.names]).take(self.codes)


@dataclass(frozen=True, eq=False)
class Policies:
    """A batch of a book."""

    columns: Policy
    """Amounts are multiplied by `count`. A premium of NaN has yet to be priced."""
    tables: list[LifeTable]
    count: Floats
    groups: Labels

    def __len__(self) -> int:
        return len(self.count)

    @cached_property
    def mortality(self) -> Mortality:
        return Mortality.of(self.tables)

    @cached_property
    def has_second_life(self) -> Mask:
        return self.columns.contract.product == SURVIVOR_ANNUITY

    @cached_property
    def rates(self) -> Labels:
        """The technical rates. They are few and far apart, so rounding mostly spares a sort."""
        rate = self.columns.rate
        steps, codes = distinct(((rate + RATE_LIMIT) * _RATE_STEPS).astype(np.intp))
        rates = np.empty(len(steps))
        rates[codes] = rate
        if (rates.take(codes) != rate).any():
            rates, codes = np.unique(rate, return_inverse=True)
        return Labels(codes, rates.tolist())


@dataclass(frozen=True, eq=False)
class ClosingPolicies:
    """A batch of an extract, with all that the close needs beyond the contracts."""

    policies: Policies
    """Its tables include the reserving and best-estimate ones."""
    reserving: Reserving
    experience: Experience
    lapse_patterns: Floats
    """By `Lapse.pattern` and policy year from 0. The last year holds on."""
    tariffs: Labels
    """A row without a tariff has the name ""."""
    booked_reserve: Floats
    """NaN where none is given."""
    texts: dict[str, Texts]
    """To reconcile by: `id`, `part` (blank without that column), and by header the kept columns."""


def as_columns(fields: Nested, count: int) -> Nested:
    """The same nested named tuples, with each single number repeated for every policy."""
    held: Any = fields
    if isinstance(held, tuple):
        return type(held)(*(as_columns(part, count) for part in held))  # type: ignore[return-value]
    return held if np.ndim(held) else every(count, held)  # type: ignore[return-value]


def every(count: int, value: Any) -> NDArray[Any]:
    """The same value for every policy. A column that a file lacks costs no memory this way."""
    return np.broadcast_to(value, count)


def compact(array: NDArray[Any]) -> NDArray[Any]:
    """An array made by `every` as one entry, so that work on it costs no time either."""
    return array[:1] if array.strides == (0,) else array


def take(columns: Nested, rows: Integers) -> Nested:
    """Some rows, in rising order, of nested named tuples of columns."""

    def some(array: NDArray[Any]) -> NDArray[Any]:
        is_all = len(rows) == len(array) or compact(array) is not array
        return array[: len(rows)] if is_all else array[rows]

    return each_array(some, columns)


def distinct(keys: Integers) -> tuple[Integers, Integers]:
    """As `np.unique` with `return_inverse`, but without sorting where the keys are small."""
    if (largest := int(keys.max())) > _MAX_DENSE_KEY:
        return np.unique(keys, return_inverse=True)
    occurs = np.zeros(largest + 1, dtype=bool)
    occurs[keys] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs, dtype=np.int32) - 1).take(keys)
