"""What a payment in each coming year is worth: survival and discount, with their derivatives.

Years run along the first axis, lives or interest curves along the second. Nothing is divided by a
probability, so q = 1 is safe.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lifemath.inputs.checks import Floats
from lifemath.mortality.tables import LifeTable


class Lives(NamedTuple):
    alive: Floats
    """At k = 0, 1, …, years."""
    dying: Floats
    """Between k and k + 1."""


class Weights(NamedTuple):
    """One way to value payments, such as a reserve, a derivative of it or a stress."""

    lives: Lives
    discount: Floats


Weighting: TypeAlias = Callable[[Floats, Floats], Sequence[Weights]]
"""From q and the forward rates to the weights of all the figures that are wanted."""


def plain(q: Floats, forward: Floats) -> list[Weights]:
    return [Weights(lives(q), discount(forward))]


def lives(q: Floats) -> Lives:
    alive = _from(1.0, np.cumprod(1 - q, axis=0))
    return Lives(alive, alive[:-1] * q)


def discount(forward: Floats) -> Floats:
    """NaN once a rate is -100% or below."""
    return _from(1.0, np.cumprod(1 / np.where(forward > -1, 1 + forward, np.nan), axis=0))


def scaled(q: Floats, change: float) -> Floats:
    return LifeTable(q.ravel()).scaled(change, "mortality_change").q.reshape(q.shape)


def lives_derivatives(q: Floats, change: Floats) -> tuple[Lives, Lives, Lives]:
    """The lives on q + b × change, and their first and second derivatives at b = 0."""
    base = lives(q)
    first, second = np.zeros((2, *base.alive.shape))
    for k, p in enumerate(1 - q):
        first[k + 1] = p * first[k] - change[k] * base.alive[k]
        second[k + 1] = p * second[k] - 2 * change[k] * first[k]
    return (
        base,
        Lives(first, q * first[:-1] + change * base.alive[:-1]),
        Lives(second, q * second[:-1] + 2 * change * first[:-1]),
    )


def discount_derivatives(forward: Floats, shift: float) -> tuple[Floats, Floats, Floats]:
    """The discount on forward + a × shift, and its first and second derivatives at a = 0."""
    base, step = discount(forward), shift / (1 + forward)
    steps, squares = (_from(0.0, np.cumsum(step**power, axis=0)) for power in (1, 2))
    return base, -base * steps, base * (steps**2 + squares)


def _from(first: float, later: NDArray[np.floating]) -> Floats:
    return np.concatenate((np.full((1, later.shape[1]), first), later))
