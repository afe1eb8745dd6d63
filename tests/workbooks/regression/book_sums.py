"""The duration gap and the small book of the template `reference-close`, by plain sums.

Nothing here comes from lifemath but the built-in tables' q.
"""

import csv
from math import prod, sqrt

import numpy as np
import openpyxl

from lifemath import LifeTable
from tests.reference_data import CLOSE
from tests.workbooks.regression.textbook_sums import scaled

UP = (70, 70, 64, 59, 55, 52, 49, 47, 44, 42, 39, 37, 35, 34, 33, 31, 30, 29, 27, 26, 20)
DOWN = (75, 65, 56, 50, 46, 42, 39, 36, 33, 31, 30, 29, 28, 28, 27, 28, 28, 28, 29, 29, 20)
"""In per cent, for 1 to 20 and 90 years: Delegated Regulation (EU) 2015/35, Articles 166, 167."""
YEARS = range(1, 151)


def shocked(spot, way):
    factors = np.interp(YEARS, [*range(1, 21), 90], UP if way == "up" else DOWN) / 100
    return spot + np.maximum(spot * factors, 0.01) if way == "up" else spot * (1 - factors)


def derivatives(function, step):
    """The first and second at 0, by central differences of the fourth order."""
    a, b, c, d, e = (function(k * step) for k in (-2, -1, 0, 1, 2))
    return (a - 8 * b + 8 * d - e) / (12 * step), (16 * (b + d) - a - 30 * c - e) / (12 * step**2)


def gap():
    sheet = openpyxl.load_workbook(CLOSE / "basis.xlsx")["curve"]
    spot = np.array([rate for _, rate in sheet.iter_rows(2, values_only=True)])
    with (CLOSE / "expected_cashflows.csv").open(encoding="utf-8") as file:
        owed = [(int(row["year"]), float(row["net"])) for row in csv.DictReader(file)]
    owned = [(5, 8e5), (11.5, 12e5), (20, 9e5)]
    owned += [(t, 16_000) for t in range(1, 6)] + [(t + 0.5, 36_000) for t in range(12)]

    def value(flows, rates):
        logs = [0, *(-np.log1p(rates) * YEARS)]
        return sum(amount * np.exp(np.interp(t, range(151), logs)) for t, amount in flows)

    def measures(flows):
        today, tent = value(flows, spot), np.interp(YEARS, (5, 10, 15), (0, 1, 0))
        first, second = derivatives(lambda h: value(flows, spot + h), 1e-4)
        return {
            "modified duration": -first / today,
            "convexity": second / today,
            "key year 10": derivatives(lambda h: value(flows, spot + h * tent), 1e-4)[0] / 1e4,
            **{f"interest {w}": value(flows, shocked(spot, w)) - today for w in ("up", "down")},
        }

    assets, liabilities = measures(owned), measures(owed)
    yield "assets: value", value(owned, spot)
    for name in assets:
        yield from ((f"assets: {name}", assets[name]), (f"liabilities: {name}", liabilities[name]))
    share = value(owed, spot) / value(owned, spot)
    yield "duration gap", assets["modified duration"] - share * liabilities["modified duration"]
    yield "interest SCR", max(liabilities[n] - assets[n] for n in ("interest up", "interest down"))


class Policy:
    def __init__(self, table, age, term, t, rate, count, death=0, maturity=0, annuity=0):
        self.q, self.t, self.rate = LifeTable.built_in(table).q.tolist()[age : age + term], t, rate
        self.count, self.death, self.premium = count, death, 0
        self.due = [annuity] * term + [maturity]
        self.paying = [1] + [not annuity] * (term - 1) + [0]
        benefits = self.value([rate] * 150, t=0)
        self.premium = 1
        self.premium = benefits / (benefits - self.value([rate] * 150, t=0))

    def value(self, forward, change=lambda q: q, t=None):
        """`forward` and the q that `change` is given start at t."""
        t = self.t if t is None else t
        total, alive, discount = 0, 1, 1
        for k, q in enumerate([*change(self.q[t:]), 0]):
            total += alive * discount * (self.due[t + k] - self.premium * self.paying[t + k])
            discount /= 1 + forward[k]
            total += alive * discount * q * self.death
            alive *= 1 - q
        return total * self.count

    def lowered(self, rate, t=None):
        """What the 15-year rule adds."""
        forward = [min(rate, self.rate)] * 15 + [self.rate] * 135
        return self.value(forward, t=t) - self.value([self.rate] * 150, t=t)


def small_book():
    book = [
        Policy("DAV2008T_M", 35, 40, 12, 0.0325, 2, death=1e5, maturity=1e5),
        Policy("DAV2004R_F", 65, 35, 10, 0.0225, 1, annuity=12_000),
        Policy("DAV2008T_F", 40, 25, 5, 0.0125, 3, death=2e5),
    ]
    flat, third = np.full(150, 0.025), np.arange(150) == 2

    def total(forward=flat, change=lambda q: q):
        return sum(policy.value(forward, change) for policy in book)

    def technical(shift=0):
        return [policy.value([policy.rate + shift] * 150) for policy in book]

    def loss(change):
        return sum(max(policy.value(flat, change) - policy.value(flat), 0) for policy in book)

    yield "premium", sum(policy.premium * policy.count for policy in book)
    yield "reserve", (reserve := total())
    for name, moved in (
        ("forward-rate", lambda h: total(flat + 0.01 * h)),
        ("biometric", lambda h: total(flat, lambda q: scaled(q, 0.1 * h))),
    ):
        first, second = derivatives(moved, 0.05)
        yield from ((f"{name} duration", -first / reserve), (f"{name} convexity", second / reserve))
    yield "reserve after both changes", total(flat + 0.01, lambda q: scaled(q, 0.1))
    yield "ZZR", sum(policy.lowered(0.0157) for policy in book)
    yield "policy C: reserve at its own rate", technical()[2]
    yield "year 3: rate effect", derivatives(lambda h: total(flat + 0.01 * h * third), 0.05)[0]
    once = total(flat, lambda q: q * (1 + 0.1 * third[: len(q)]))
    yield "year 3: mortality effect", once - reserve
    yield "reserve at the technical rates", (tariff := sum(technical()))
    yield "its modified duration", -derivatives(lambda h: sum(technical(h)), 1e-4)[0] / tariff
    weighted = sum(policy.rate * x for policy, x in zip(book, technical(), strict=True))
    yield "mean technical rate", weighted / tariff
    yield "Sicherungsbedarf at 1%", sum(p.lowered(0.01) - p.lowered(0.0157) for p in book)
    later = (prod(1 - q for q in p.q[p.t : p.t + 2]) * p.lowered(0.0168, p.t + 2) for p in book)
    yield "ZZR in two years, at 1.68%", sum(later)
    yield "mortality shock", (a := loss(lambda q: scaled(q, 0.15)))
    yield "longevity shock", (b := loss(lambda q: scaled(q, -0.2)))
    yield "catastrophe shock", (c := loss(lambda q: [q[0] + 0.0015, *q[1:]]))
    for way in ("up", "down"):
        growth = np.array([1, *(1 + shocked(flat, way)) ** YEARS])
        yield f"interest {way}", total(growth[1:] / growth[:-1] - 1) - reserve
    yield "life SCR", sqrt(a * a + b * b + c * c - 0.5 * a * b + 0.5 * a * c)
    for way in ("up", "down"):
        yield f"4.5% for 30 years, shocked {way}", shocked(np.full(150, 0.045), way)[29]


def figures():
    """By id: the quantity and its value."""
    sheets = {"YG": gap, "YB": small_book}
    return {f"{s}{n:02}": x for s, sums in sheets.items() for n, x in enumerate(sums(), 1)}
