"""A slow, plain valuation to test against: forward sums in exact fractions, no recursion."""

from fractions import Fraction

STEP = Fraction(1, 10**20)
"""So small that central differences of exact fractions are the derivatives to 1e-30."""


def exact(numbers):
    return [Fraction(float(number)) for number in numbers]


def moved(base, change, size):
    return [x + size * dx for x, dx in zip(exact(base), exact(change), strict=True)]


def forward_sum(net_survival, death, rates, q, t=0):
    total, weight = Fraction(0), Fraction(1)
    for k in range(t, len(net_survival)):
        total += weight * Fraction(float(net_survival[k]))
        if k < len(rates):
            total += weight * q[k] * Fraction(float(death[k])) / (1 + rates[k])
            weight *= (1 - q[k]) / (1 + rates[k])
    return total


def differences(value):
    """V, V_a, V_b, V_aa, V_bb, V_ab and V(1, 1) of a function value(a, b)."""
    h = STEP
    centre, right, left, up, down = (
        value(a, b) for a, b in [(0, 0), (h, 0), (-h, 0), (0, h), (0, -h)]
    )
    found = [
        centre,
        (right - left) / (2 * h),
        (up - down) / (2 * h),
        (right - 2 * centre + left) / h**2,
        (up - 2 * centre + down) / h**2,
        (value(h, h) - right - up + centre) / h**2,
        value(1, 1),
    ]
    return [float(number) for number in found]
