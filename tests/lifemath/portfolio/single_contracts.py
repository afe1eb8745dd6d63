"""Policies valued one by one with the single-contract functions, and books to test on."""

import math
from dataclasses import astuple, replace

import numpy as np
import pandas as pd
from hypothesis import strategies as st

import lifemath
from lifemath import Costs, Curve, GenerationTable, LifeTable, Risk, SelectTable
from lifemath.model.products import LIFELONG, LIFELONG_PRODUCTS, PRODUCTS

_MAKEHAM = np.minimum(0.0005 + 0.00003 * 1.1 ** np.arange(111), 1)
TABLES = {
    "ends early": LifeTable([*np.full(60, 0.01), 0.5, 0.95, 1, 1, 1]),
    "goes on after 1": LifeTable([*np.full(40, 0.02), 1, *np.full(30, 0.3)]),
    "steep": LifeTable([*np.linspace(0, 0.95, 70), 1], first_age=18),
    "generations": GenerationTable(LifeTable([*_MAKEHAM[:105], 1]), 0.015, 2000),
    "select": SelectTable(np.outer(_MAKEHAM[:106], [0.4, 0.7]), [*_MAKEHAM[:108], 1]),
}
_AGES = {
    "ends early": (0, 64),
    "goes on after 1": (0, 70),
    "steep": (18, 88),
    "generations": (0, 105),
    "select": (0, 105),
    "DAV2004R_F": (0, 121),
    "DAV2008T_M": (0, 119),
    "DAV1994T_M": (0, 99),
}
ENDOWMENT = {
    "id": "A",
    "product": "endowment",
    "table": "DAV2008T_M",
    "entry_age": 35,
    "term": 30,
    "elapsed": 12,
    "benefit": 100_000,
    "rate": 0.0325,
}


def book(*changes):
    return pd.DataFrame([ENDOWMENT | change for change in changes])


@st.composite
def policies(draw, with_costs=False, fractional=False):
    # A tariff has no premiums after a q of 1, so it is no reference for the ages past one.
    names = list(_AGES)[2:] if with_costs else list(_AGES)
    product, table = draw(st.sampled_from(PRODUCTS)), draw(st.sampled_from(names))
    first, last = _AGES[table]
    is_closed = table != "DAV1994T_M"
    age = draw(st.integers(first, last - 1))
    term = draw(st.integers(1, 125 if is_closed else last - age))
    lifelong = is_closed and product in LIFELONG_PRODUCTS and draw(st.booleans())
    elapsed = draw(st.integers(0, min(term, last - age) - fractional))
    policy = ENDOWMENT | {
        "product": product,
        "table": table,
        "entry_age": age,
        "term": None if lifelong else term,
        "elapsed": elapsed + (draw(st.sampled_from([0, 0.25, 0.3, 0.999])) if fractional else 0),
        "benefit": draw(st.floats(1, 1e6)),
        "rate": draw(st.sampled_from([0, 0.0025, 0.04]) | st.floats(-0.19, 0.19)),
        "premium_term": draw(st.none() | st.integers(1, term)),
        "deferral": draw(st.integers(0, term - 1)) if product == "annuity" else None,
        "premium": draw(st.none() | st.just(0.0) | st.floats(1, 1e4)),
        "count": draw(st.sampled_from([None, 1, 2.5])),
        "birth_year": draw(st.integers(1950, 1953)),
    }
    if with_costs:
        policy |= {
            "premium_term": draw(st.integers(1, min(term, 12))),
            "rate": draw(st.floats(-0.02, 0.06)),
            **{name: draw(st.sampled_from([0, 0.002])) for name in ("alpha", "gamma1", "gamma2")},
            "beta": draw(st.sampled_from([0, 0.03])),
            "frequency": draw(st.sampled_from([1, 2, 12])),
            "annuity_frequency": draw(st.sampled_from([None, 1, 4])),
        }
    return policy


def books(**kinds):
    return st.lists(policies(**kinds), min_size=1, max_size=6)


class Single:
    """One policy as a schedule."""

    def __init__(self, policy):
        get = {key: value for key, value in policy.items() if pd.notna(value)}.get
        self.rate, self.age, self.count = get("rate"), get("entry_age"), get("count", 1)
        self.t, self.fraction = int(get("elapsed")), get("elapsed") % 1
        self.table = TABLES.get(get("table")) or LifeTable.built_in(get("table"))
        if isinstance(self.table, GenerationTable):
            self.table = self.table.cohort(get("birth_year"))
        if isinstance(self.table, SelectTable):
            self.table = self.table.for_age(self.age)
        product, term, benefit = get("product"), get("term"), get("benefit") * self.count
        deferral, is_annuity = get("deferral", 0), product == "annuity"
        years = int(get("premium_term", max(deferral, 1) if is_annuity else term or LIFELONG))
        frequency = 1 if years == 1 else get("frequency", 1)
        of_annuity = get("annuity_frequency", get("frequency", 1))
        benefits = lifemath.contract(product, term, benefit, deferral=deferral)
        ahead = [(-benefits.survival * is_annuity, of_annuity)]
        if is_annuity:
            benefits = lifemath.annuity(term, benefit, deferral, frequency=of_annuity)
        costs = Costs(**{name: get(name, 0.0) for name in ("alpha", "beta", "gamma1", "gamma2")})
        life = (self.table, self.age)
        self.premium = get("premium") and get("premium") * self.count
        if get("frequency"):
            priced = lifemath.tariff(benefits, self.rate, *life, years, benefit, costs, frequency)
            if self.premium is not None:
                vars(priced)["gross_premium"] = self.premium
            self.premium, self.schedule = priced.gross_premium, priced.schedule
        else:
            if self.premium is None:
                self.premium = lifemath.net_premium(benefits, self.rate, *life, years)
            self.schedule = lifemath.contract(product, term, benefit, self.premium, years, deferral)
        k = np.arange(benefits.term + 1)
        yearly = benefit * np.where(k < years, costs.gamma1, costs.gamma2)
        yearly += (k == 0) * costs.alpha * years * self.premium
        ahead += [(-yearly, 1), ((k < years) * (1 - costs.beta) * self.premium, frequency)]
        self.carried = sum(
            amounts[self.t] * (math.ceil(self.fraction * m - 1e-9) / m - self.fraction)
            for amounts, m in ahead
        )

    def between(self, at):
        """Linear between the anniversaries."""
        if not self.fraction:
            return np.array(at(self.t))
        return (1 - self.fraction) * np.array(at(self.t)) + self.fraction * np.array(at(self.t + 1))

    def rates(self, curve, t):
        return self.rate if curve is None else curve.starting_at(t)

    def risk(self, curve=None, shift=0.01, change=0.1):
        def at(t):
            changes = (self.rates(curve, t), shift, change)
            return astuple(lifemath.risk(self.schedule, *changes, self.table, self.age, t))

        risk = Risk(*self.between(at))
        return replace(
            risk,
            value=risk.value + self.carried,
            exact=risk.exact + self.carried,
            scale=risk.scale + abs(self.carried),
        )

    def value(self, curve=None, table_at=None):
        def at(t):
            table = table_at(t) if table_at else self.table
            return lifemath.present_value(self.schedule, self.rates(curve, t), table, self.age, t)

        return self.between(at) + self.carried

    def zzr(self, reference_rate, later=0):
        def at(t):
            life = (self.table, self.age, t + later)
            return lifemath.zzr(self.schedule, self.rate, reference_rate, *life)

        return float(self.between(at))


MARKET = Curve.from_spot(np.interp(np.arange(150), [0, 3, 20, 149], [-0.006, 0.001, 0.025, 0.033]))
