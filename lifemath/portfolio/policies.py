"""Policies that have passed their checks, as arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lifemath.inputs.checks import Floats
from lifemath.mortality.tables import LifeTable

Integers: TypeAlias = NDArray[np.integer[Any]]
Mask: TypeAlias = NDArray[np.bool_]
Rows: TypeAlias = slice | Integers

_MAX_DENSE_KEY = 4_000_000


class Labels(NamedTuple):
    """A column with few distinct entries."""

    codes: Integers
    """For each policy, the position in `names`."""
    names: Sequence[Any]


@dataclass(frozen=True, eq=False)
class Policies:
    """Each array has an entry per policy. Amounts are multiplied by `count`."""

    tables: Sequence[LifeTable]
    rates: Sequence[float]
    groups: Sequence[str]
    table: Integers
    """The position in `tables`; `rate` and `group` are positions likewise."""
    rate: Integers
    group: Integers
    product: Integers
    """The position in `PRODUCTS`."""
    entry_age: Integers
    term: Integers
    premium_term: Integers
    deferral: Integers
    t: Integers
    """The last anniversary."""
    fraction: Floats
    """The part of a year since then."""
    benefit: Floats
    premium: Floats
    count: Floats
    alpha: Floats
    beta: Floats
    gamma1: Floats
    gamma2: Floats
    premium_frequency: Integers
    benefit_frequency: Integers

    def __len__(self) -> int:
        return len(self.t)

    def take(self, rows: Rows) -> Self:
        arrays: dict[str, Any] = {
            name: take(held, rows) for name, held in vars(self).items() if type(held) is np.ndarray
        }
        return replace(self, **arrays)

    def q(self, table: Integers, age: Integers) -> Floats:
        """Outside a table, 1."""
        by_age = np.ones((len(self.tables), max(t.last_age for t in self.tables) + 2))
        for row, held in zip(by_age, self.tables, strict=True):
            row[held.first_age : held.last_age + 1] = held.q
        return by_age[table, np.minimum(age, by_age.shape[1] - 1)]


def every(count: int, value: Any) -> NDArray[Any]:
    """The same value for every policy. A column that a file lacks costs no memory this way."""
    return np.broadcast_to(value, count)


def compact(array: NDArray[Any]) -> NDArray[Any]:
    """An array made by `every` as one entry, so that work on it costs no time either."""
    return array[:1] if array.strides == (0,) else array


def take(array: NDArray[Any], rows: Rows) -> NDArray[Any]:
    if isinstance(rows, slice) or compact(array) is array:
        return array[rows]
    return every(len(rows), array[0])


def distinct(keys: Integers) -> tuple[Integers, Integers]:
    """As `np.unique` with `return_inverse`, but without sorting where the keys are small."""
    if (largest := int(keys.max())) > _MAX_DENSE_KEY:
        return np.unique(keys, return_inverse=True)
    occurs = np.zeros(largest + 1, dtype=bool)
    occurs[keys] = True
    return np.flatnonzero(occurs), (np.cumsum(occurs, dtype=np.int32) - 1).take(keys)
