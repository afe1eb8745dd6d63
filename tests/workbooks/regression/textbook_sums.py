"""The figures of the template `textbook`, by commutation numbers and plain sums.

Nothing here comes from lifemath but the built-in tables' q.
"""

from math import exp, log, prod, sqrt

from lifemath import LifeTable

DEATH, MEN, WOMEN = (
    LifeTable.built_in(name).q.tolist() for name in ("DAV2008T_M", "DAV2004R_M", "DAV2004R_F")
)


def alive(q, age, years):
    return prod(1 - rate for rate in q[age : age + years])


def annuity(q, age, years, rate=0.02):
    return sum(alive(q, age, k) / (1 + rate) ** k for k in range(years))


def cover(q, age, years, rate=0.02):
    return sum(alive(q, age, k) * q[age + k] / (1 + rate) ** (k + 1) for k in range(years))


def scaled(q, change):
    return [rate if rate == 1 else min(rate * (1 + change), 1) for rate in q]


def slope(function):
    """At 0, by central differences of the fourth order."""
    return (8 * (function(0.01) - function(-0.01)) - function(0.02) + function(-0.02)) / 0.12


def tariff():
    x, n, m, total = 40, 25, 20, 100_000
    alpha, beta, gamma1, gamma2, gamma3 = 0.025, 0.03, 0.001, 0.0015, 0.002
    D = [alive(DEATH, 0, age) / 1.01**age for age in range(x + n + 1)]
    N = [sum(D[age:]) for age in range(x + n + 1)]
    M = [sum(D[k] * DEATH[k] / 1.01 for k in range(age, x + n)) for age in range(x + n + 1)]

    def a(t, until, frequency=1):
        until = max(t, until)
        deduction = (frequency - 1) / (2 * frequency) * (D[x + t] - D[x + until])
        return (N[x + t] - N[x + until] - deduction) / D[x + t]

    def A(t):
        return (M[x + t] + D[x + n]) / D[x + t]

    def outgo(t):
        return total * (A(t) + gamma1 * a(t, m) + gamma2 * (a(t, n) - a(t, m)))

    gross, monthly = (outgo(0) / ((1 - beta) * a(0, m, k) - alpha * m) for k in (1, 12))
    net = total * A(0) / a(0, m)
    zillmer = net + alpha * m * gross / a(0, m)
    yield from (net, zillmer, gross, 1.02 * (monthly + 24) / 12)
    for t in (3, 10, 22):
        reserve = outgo(t) - (1 - beta) * gross * a(t, m)
        minimum = reserve + alpha * m * gross * a(t, 5) / a(0, 5)
        yield from (total * A(t) - premium * a(t, m) for premium in (net, zillmer))
        yield from (reserve, minimum - min(max(0.01 * (total - reserve), 150), 800))
        if t < m:
            yield minimum / (A(t) + gamma3 * a(t, n))
    yield outgo(10) - (1 - beta) * monthly * a(10, m, 12)


def tables():
    yield 0.5 + sum(alive(MEN, 65, k) for k in range(1, 60))
    pairs = [(alive(MEN, 65, k), alive(WOMEN, 62, k), 1.02**-k) for k in range(61)]
    yield sum(p * r * v for p, r, v in pairs)
    yield sum((p + r - p * r) * v for p, r, v in pairs)
    yield MEN[70] * exp(-0.02 * (1965 + 70 - 1999))
    yield annuity([*MEN[:65], 0.67 * MEN[65], 0.88 * MEN[66], *MEN[67:]], 65, 20)


def sensitivities():
    values = (5 / 1.02, 5 / 1.025**2, 105 / 1.03**3)
    yield 3 * values[2] / 1.03 / sum(values)
    yield 1.04**3 / 1.035**2 - 1.03**3 / 1.025**2

    def changed_at_67(change):
        return annuity([*MEN[:67], MEN[67] * (1 + change), *MEN[68:]], 65, 20)

    from_year_3 = annuity(MEN, 65, 20) - annuity(MEN, 65, 3)
    yield 1000 * from_year_3 * 0.01 / 1.02
    yield 1000 * slope(lambda e: changed_at_67(-0.2 * e))
    yield 1000 * annuity(scaled(MEN, -0.2), 70, 15, 0.01)
    pension = slope(lambda e: 1000 * annuity(scaled(MEN, -0.1 * e), 65, 20))
    yield -pension / slope(lambda e: 100_000 * cover(scaled(DEATH, -0.1 * e), 40, 25))
    # Two steps from 0, of which the second goes on outwards with the probability 1/2 - 0.3/2.
    yield 0.5 * 0.35


def longevity():
    def bond(change):
        return annuity(scaled(MEN, change), 65, 26) - 1

    pensions = 1000 * annuity(MEN, 65, 20)
    yield 1000 * annuity(scaled(MEN, -0.1), 65, 20) - 1.03 * pensions
    yield (0.02 - MEN[74]) / 1.02**10
    yield (alive(MEN, 65, 10) - 0.8) / 1.02**10
    yield bond(0)
    yield 5e6 * 0.03 / slope(lambda e: bond(-0.1 * e))
    yield (0 + 1 + 4 + 10) / 4 / 1.02**10

    def q(age, year):
        first, last = (exp(m * 0.98 ** (year - 2021)) - 1 for m in (0.1, 0.11))
        odds = first * (last / first) ** (age - 88)
        return 1 if age == 120 else odds / (1 + odds)

    yield q(95, 2023)
    yield q(89, 2026)
    cohort = [q(88 + k, 2024 + k) for k in range(33)]
    yield 1200 * alive(cohort, 0, 5) * (annuity(cohort, 5, 28) - 11 / 24)
    # The trend's least-squares line through the logarithms of three years' q.
    logs = [log(1 - exp(-deaths / 1000)) for deaths in (100, 110, 96)]
    expected = -1000 * log(1 - exp(sum(logs) / 3))
    yield sqrt(2 * (110 * log(110 / expected) - 110 + expected))


def figures():
    sheets = {"TT": tariff, "TM": tables, "TS": sensitivities, "TL": longevity}
    return {f"{s}{n:02}": x for s, sums in sheets.items() for n, x in enumerate(sums(), 1)}
