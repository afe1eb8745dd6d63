"""The close of one row by enumerating its payments forward. It imports nothing of the product.

A row has the policy file's columns in years. Tables are lists of q by age from 0, and lapse
patterns lists by policy year. The curve is a list of one-year forward rates.
"""

import math
from collections import defaultdict
from functools import cache

KINDS = ("premiums", "death", "maturity", "annuity", "surrender", "expenses")
SHOCKS = (
    *("mortality", "longevity", "expense"),
    *("lapse_up", "lapse_down", "lapse_mass", "catastrophe"),
)


def scaled(q, factor):
    return 1.0 if q == 1 else min(q * factor, 1.0)


def present_value(flows, rates):
    discount = [1.0]
    for y in range(max((y for _, y in flows), default=0)):
        discount.append(discount[-1] / (1 + rates(y)))
    return sum((-x if kind == "premiums" else x) * discount[y] for (kind, y), x in flows.items())


class SlowClose:
    def __init__(self, row, tables, patterns, settings, curve):
        self.row = row = defaultdict(lambda: None, {k: v for k, v in row.items() if v is not None})
        self.tables, self.patterns, self.settings, self.curve = tables, patterns, settings, curve
        self.product, self.n, self.d = row["product"], row["term"] or 130, row["deferral"] or 0
        self.t, self.f = int(row["elapsed"]), row["elapsed"] % 1
        self.dead = row["status"] == "deceased"
        self.m = row["premium_term"] or (max(self.d, 1) if self.product == "annuity" else self.n)
        self.frequency = 1 if self.m == 1 else row["frequency"] or 1
        self.annuity_frequency = row["annuity_frequency"] or row["frequency"] or 1
        if row["status"] not in (None, "paying"):
            self.m = 0
        self.bonus, self.premium = row["bonus"] or 0, row["premium"] if self.m else 0
        self.minimum = cache(self._minimum)
        if self.premium is None:
            self.bonus, values = 0, []
            for self.premium in (0, 1e4):
                values.append(self.reserve(0))
            self.bonus, self.premium = row["bonus"] or 0, 1e4 * values[0] / (values[0] - values[1])

    def number(self, name):
        return self.row[name] or 0

    def first(self, *names):
        return next((self.row[name] for name in names if self.row[name] is not None), None)

    def lives(self, table):
        def q(k):
            ages = self.row["entry_age"], self.row["second_age"]
            rates = self.tables[table]
            found = [0 if x is None else rates[x + k] if x + k < len(rates) else 1 for x in ages]
            return found if not self.dead else [0, 0]

        return q

    def pension(self, k):
        stop = min(self.d + self.number("guarantee"), self.n) if self.dead else self.n
        if self.product != "annuity" or not self.d <= k < stop:
            return 0
        growth = (1 + self.number("growth")) ** (k - max(self.d, self.t))
        return (self.row["benefit"] + self.bonus) * growth

    def gamma(self, k):
        rate = self.number("gamma1" if k < self.m else "gamma2")
        return (self.row["benefit"] * rate + self.bonus * self.number("gamma2")) * (not self.dead)

    def tariff_costs(self, k):
        alpha = self.number("alpha") * self.m * self.premium
        return self.gamma(k) + alpha * (k == 0), self.number("beta")

    def flows(self, start, q, costs, leaving=lambda k: (0, 0), alive=1.0):
        """By kind and years from `start`."""
        flows, amount, n = defaultdict(float), self.row["benefit"] + self.bonus, self.n
        late, late_pension = (1 - 1 / self.frequency) / 2, (1 - 1 / self.annuity_frequency) / 2
        for k in range(start, n):
            y, (q1, q2), (fixed, share) = k - start, q(k), costs(k)
            dying, surviving = alive * q1, alive * (1 - q1) * (1 - q2)
            for when, paid in ((y, alive * (1 - late)), (y + 1, surviving * late)):
                flows["premiums", when] += paid * self.premium * (k < self.m)
                flows["expenses", when] += paid * self.premium * (k < self.m) * share
            flows["expenses", y] += alive * fixed
            flows["annuity", y] += alive * self.pension(k) * (1 - late_pension)
            flows["annuity", y + 1] += surviving * self.pension(k) * late_pension
            if self.product in ("endowment", "term", "whole_life"):
                flows["death", y + 1] += dying * amount
            elif self.product == "pure_endowment" or k < self.d:
                refund = min(k + 1, self.m) * self.premium
                given = self.number("death_benefit")
                flows["death", y + 1] += dying * (refund if given == "premiums" else given)
            elif self.product == "term_fix":
                flows["maturity", n - start] += dying * amount
            elif self.product == "survivor_annuity":
                for time in range(k + 1, n):
                    if not (dying := dying * (1 - q(time - 1)[1])):
                        break
                    flows["annuity", time - start] += dying * amount
            else:
                for j in range(k, min(self.d + self.number("guarantee"), n)):
                    due = dying * self.pension(j)
                    flows["annuity", j - start] += due * (1 - late_pension) * (j > k)
                    flows["annuity", j + 1 - start] += due * late_pension
            lapse, surrender = leaving(k)
            flows["surrender", y + 1] += surviving * lapse * surrender
            if not (alive := surviving * (1 - lapse)):
                break
        if self.product in ("endowment", "pure_endowment", "term_fix"):
            flows["maturity", n - start] += alive * amount
        return defaultdict(float, {key: x for key, x in flows.items() if x})

    def reserve(self, k):
        flows = self.flows(k, self.lives(self.row["table"]), self.tariff_costs)
        return present_value(flows, lambda y: self.row["rate"])

    def unspread(self, k):
        def annuity_due(start):
            total, weight = 0, 1
            for year in range(start, min(5, self.m)):
                q1, q2 = self.lives(self.row["table"])(year)
                total, weight = (
                    total + weight,
                    weight * (1 - q1) * (1 - q2) / (1 + self.row["rate"]),
                )
            return total

        if self.m <= 1:
            return 0
        return self.number("alpha") * self.m * self.premium * annuity_due(k) / annuity_due(0)

    def _minimum(self, k):
        return max(self.reserve(k) + self.unspread(k), 0)

    def leavers(self, lapse, lump_sum, share=1):
        def leaving(k):
            if self.dead or k >= self.n - 1 or (self.product == "annuity" and k >= self.d):
                return 0, 0
            if k == self.d - 1:
                return lump_sum or 0, self.minimum(k + 1)
            rates = self.patterns[lapse] if isinstance(lapse, str) else [lapse or 0]
            return rates[min(k, len(rates) - 1)], share * self.minimum(k + 1)

        return leaving

    def from_anniversary(self, start, q, costs, leaving, unshocked=None):
        lapse, surrender = (unshocked or leaving)(self.t) if start > self.t else (0, 0)
        flows = self.flows(start, q, costs, leaving, 1 - lapse)
        flows["surrender", 0] += lapse * surrender
        return flows

    def starts(self):
        return [(self.t, 1 - self.f), *([(self.t + 1, self.f)] if self.f else [])]

    def prepaid(self, costs):
        def ahead(frequency):
            return math.ceil(round(self.f * frequency, 9)) / frequency - self.f

        fixed, share = costs(self.t)
        premium = self.premium * (self.t < self.m) * ahead(self.frequency)
        return {
            ("premiums", 0): premium,
            ("annuity", 0): self.pension(self.t) * ahead(self.annuity_frequency),
            ("expenses", 0): fixed * ahead(1) + share * premium,
        }

    def todays_flows(self, q, costs_from, leaving):
        flows = defaultdict(float)
        for start, weight in self.starts():
            for key, x in self.from_anniversary(start, q, costs_from(start), leaving).items():
                flows[key] += weight * x
        for key, x in self.prepaid(costs_from(self.t)).items():
            flows[key] -= x
        return flows

    def statutory(self):
        row, rate = self.row, self.row["rate"]
        paid = self.prepaid(self.tariff_costs)["premiums", 0]
        unearned = (1 - self.number("beta")) * paid * (self.m > 1)

        def today(table, leaving, lowered=math.inf):
            flows = self.todays_flows(self.lives(table), lambda _: self.tariff_costs, leaving)
            return present_value(flows, lambda y: min(rate, lowered) if y < 15 else rate) - unearned

        nobody, some = self.leavers(0, 0), self.leavers(row["lapse"], row["lump_sum"])
        v, table = today(row["table"], nobody), self.first("reserving_table", "table")
        added = sum(weight * self.unspread(start) for start, weight in self.starts())
        m = max(v + added * (row["elapsed"] > 0), 0)
        found = {"premium": self.premium, "unearned_premium": unearned, "tariff_reserve": v}
        reference = self.first("reference_rate") or self.settings["reference_rate"]
        for suffix, leaving in (("", some), ("_without_lapse", nobody)):
            v1 = max(today(table, leaving) if row["reserving_table"] else v, m)
            v2 = max(today(table, leaving, reference), v1) if rate > reference else v1
            found |= {f"strengthening{suffix}": v1 - m, f"zzr{suffix}": v2 - v1}
        total, base = m + found["strengthening"] + found["zzr"], self.settings["base_rate"]
        need = max(today(table, some, base) - total, 0) if rate > base else 0
        return found | {"top_up": m - v, "statutory_reserve": total, "sicherungsbedarf": need}

    def real_q(self, k):
        table = self.first("best_estimate_table", "reserving_table", "table")
        return [scaled(q, self.row["best_estimate_mortality"] or 1) for q in self.lives(table)(k)]

    def surrender_share(self):
        given = self.row["surrender_share"]
        return int(self.product not in ("term", "survivor_annuity")) if given is None else given

    def real_leavers(self):
        lapse = self.first("best_estimate_lapse", "lapse")
        return self.leavers(
            lapse, self.first("best_estimate_lump_sum", "lump_sum"), self.surrender_share()
        )

    def real_costs(self, start, shocked_from=math.inf):
        def costs(k):
            if self.first("expense", "commission") is None:
                fixed, share = self.gamma(k), self.number("beta")
            else:
                fixed, share = self.number("expense") * (not self.dead), self.number("commission")
            inflation = 1 + self.settings["expense_inflation"]
            fixed *= inflation ** (k - start) * (k < self.n)
            if k < shocked_from:
                return fixed, share
            return 1.1 * fixed * ((inflation + 0.01) / inflation) ** (k - shocked_from), 1.1 * share

        return costs

    def cash_flows(self, change=0.0):
        """q moves by `change` times what 10% more mortality adds."""

        def q(k):
            return [x + change * (scaled(x, 1.1) - x) for x in self.real_q(k)]

        return self.todays_flows(q, self.real_costs, self.real_leavers())

    def best_estimate(self, shift=0.0, change=0.0):
        return present_value(self.cash_flows(change), lambda y: self.curve[y] + shift)

    def losses(self, years):
        """For each shock, the positive part of its loss if it starts in year 0, 1, …"""
        mixed = {name: [0.0] * years for name in SHOCKS}
        for start, weight in self.starts():
            for y, found in enumerate(self._losses_from(start, years)):
                for name in SHOCKS:
                    mixed[name][y] += weight * found[name]
        mixed["expense"][0] -= 0.1 * self.prepaid(self.real_costs(self.t))["expenses", 0]
        figures = self.statutory()
        owed = self.surrender_share() * (figures["tariff_reserve"] + figures["top_up"])
        strain = owed + figures["unearned_premium"] - self.best_estimate()
        mixed["lapse_mass"][0] = 0.4 * strain * self._may_leave(self.t)
        return {name: [max(x, 0) for x in losses] for name, losses in mixed.items()}

    def _may_leave(self, k):
        return not self.dead and k < (self.d if self.product == "annuity" else self.n)

    def _losses_from(self, start, years):
        usual, costs = self.real_leavers(), self.real_costs(start)

        def value(q=self.real_q, costs=costs, leaving=usual):
            flows = self.from_anniversary(start, q, costs, leaving, usual)
            return present_value(flows, self.curve.__getitem__)

        @cache
        def in_force_at(k):
            flows = self.flows(k, self.real_q, costs, usual)
            return present_value(flows, lambda y: self.curve[k - start + y])

        def changed_q(change, first, last=math.inf):
            count = 1 + (self.product == "survivor_annuity") - self.dead
            return lambda k: [
                change(q) if first <= k <= last and life < count else q
                for life, q in enumerate(self.real_q(k))
            ]

        def changed_lapse(change, sign, first):
            def leaving(k):
                lapse, surrender = usual(k)
                is_hit = k >= first and lapse and sign * (surrender - in_force_at(k + 1)) > 0
                return change(lapse) if is_hit else lapse, surrender

            return leaving

        base, discount, alive = value(), 1.0, 1 - usual(self.t)[0] * (start > self.t)
        for k in range(start, min(start + years, self.n)):
            shocked = {
                "mortality": value(changed_q(lambda q: scaled(q, 1.15), k)),
                "longevity": value(changed_q(lambda q: scaled(q, 0.8), k)),
                "catastrophe": value(changed_q(lambda q: min(q + 0.0015, 1), k, k)),
                "expense": value(costs=self.real_costs(start, k)),
                "lapse_up": value(leaving=changed_lapse(lambda w: min(1.5 * w, 1), 1, k)),
                "lapse_down": value(leaving=changed_lapse(lambda w: max(w / 2, w - 0.2), -1, k)),
            }
            strain = self.surrender_share() * self.minimum(k) - in_force_at(k)
            mass = 0.4 * alive * strain * self._may_leave(k)
            yield {name: (x - base) / discount for name, x in shocked.items()} | {
                "lapse_mass": mass
            }
            alive *= math.prod(1 - q for q in self.real_q(k)) * (1 - usual(k)[0])
            discount /= 1 + self.curve[k - start]
