"""The backward recursion that values every schedule, with its exact derivatives.

With v = 1 / (1 + i[k]) and p = 1 - q[k], the value just before the payments at k is

    V[k] = due[k] + v W[k],    W[k] = q[k] death[k] + p V[k+1].

Derivatives are those of V(a, b), the value on i + aΔi and q + bΔq, at a = b = 0. Nothing is
divided by p, so q = 1 is safe, and nothing is checked, so q may be any number. Plain floats are
used because they are far quicker than arrays for one contract.
"""

from collections.abc import Sequence
from typing import TypeAlias

Derivatives: TypeAlias = tuple[float, float, float, float, float, float]
"""V, V_a, V_b, V_aa, V_bb, V_ab."""


def values(
    due: Sequence[float], death: Sequence[float], rates: Sequence[float], q: Sequence[float]
) -> list[float]:
    """V at every time. `due` has one entry more than there are years."""
    value = due[-1]
    path = [value]
    for k in reversed(range(len(rates))):
        value = due[k] + (q[k] * death[k] + (1 - q[k]) * value) / (1 + rates[k])
        path.append(value)
    return path[::-1]


def derivatives(
    due: Sequence[float],
    death: Sequence[float],
    rates: Sequence[float],
    q: Sequence[float],
    rate_shift: Sequence[float],
    q_change: Sequence[float],
) -> list[Derivatives]:
    """V and its first and second derivatives at every time, in one pass."""
    value, a, b, aa, bb, ab = due[-1], 0.0, 0.0, 0.0, 0.0, 0.0
    path = [(value, a, b, aa, bb, ab)]
    for k in reversed(range(len(rates))):
        v, p, dq = 1 / (1 + rates[k]), 1 - q[k], q_change[k]
        v_a = -v * v * rate_shift[k]
        v_aa = -2 * v * v_a * rate_shift[k]
        w = q[k] * death[k] + p * value
        w_a = p * a
        w_b = dq * (death[k] - value) + p * b
        aa = v_aa * w + 2 * v_a * w_a + v * p * aa
        bb = v * (p * bb - 2 * dq * b)
        ab = v_a * w_b + v * (p * ab - dq * a)
        a = v_a * w + v * w_a
        b = v * w_b
        value = due[k] + v * w
        path.append((value, a, b, aa, bb, ab))
    return path[::-1]
