"""Seeded synthetic books with every product and feature, and with the edges far too often."""

import random

import pandas as pd

from lifemath import Curve, LifeTable
from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import Extract
from lifemath.closing.results import plain_columns
from lifemath.closing.year_end import close_extract

PRODUCTS = "endowment term pure_endowment whole_life annuity annuity term_fix survivor_annuity"
LAST_AGE = 70
TABLES = {
    "tariff": [min(0.002 * 1.13 ** max(age - 25, 0), 0.9) for age in range(LAST_AGE)] + [1],
    "longer": [min(0.0012 * 1.12 ** max(age - 25, 0), 0.8) for age in range(LAST_AGE + 6)] + [1],
    "steep": [min(0.001 * 1.16 ** max(age - 25, 0), 0.95) for age in range(LAST_AGE + 2)] + [1],
}
PATTERNS = {"early": [0.12, 0.08, 0.05, 0.03], "heavy": [0.7, 0.45, 0.5, 0.02]}
SETTINGS = {
    "valuation_date": "2026-12-31",
    "reference_rate": 0.0157,
    "base_rate": 0.004,
    "expense_inflation": 0.02,
}
CURVE = [-0.006 + 0.035 * year / (year + 6) for year in range(150)]


def random_book(seed, count=16):
    draw, products = random.Random(seed), PRODUCTS.split()
    return [random_row(draw, f"R{n}", products[n % len(products)]) for n in range(count)]


def random_row(draw, id, product):
    def maybe(*entries):
        return draw.choice([None, *entries])

    age = draw.randint(35, LAST_AGE - 2)
    term = draw.choice([1, 2, draw.randint(3, 30), draw.randint(16, 30)])
    if product in ("whole_life", "annuity", "survivor_annuity"):
        term = maybe(term)
    years = term or LAST_AGE - age
    deferral = draw.choice([0, draw.randrange(min(years, LAST_AGE - age))]) * (product == "annuity")
    latest = min(years, LAST_AGE - age)
    t = draw.choice([0, latest, *(draw.randint(0, latest) for _ in range(4))])
    row = {
        "id": id,
        "product": product,
        "table": "tariff",
        "entry_age": age,
        "term": term,
        "deferral": deferral or None,
        "elapsed": t + draw.choice([0, 1 / 12, 0.5, 0.83]) * (t != term),
        "premium_term": draw.choice(
            [1, *[draw.randint(1, max(min(deferral or latest, latest), 1))] * 4]
        ),
        "benefit": 1000 * draw.randint(5, 90),
        "rate": draw.choice([-0.005, 0, 0.009, 0.0157, 0.0275, 0.04]),
        "premium": maybe(None, None, draw.randint(500, 9000)),
        "bonus": maybe(2500),
        "frequency": maybe(2, 4, 12),
        "alpha": maybe(0.025, 0.04),
        "beta": maybe(0.03),
        "gamma1": maybe(0.002),
        "gamma2": maybe(0.003),
        "status": maybe("paying", "paying", "paid_up"),
        "reserving_table": maybe("longer", "steep"),
        "reference_rate": maybe(None, 0.021),
        "lapse": maybe(0.02, *PATTERNS),
        "surrender_share": maybe(0.0, 0.9),
        "best_estimate_table": maybe("longer"),
        "best_estimate_mortality": maybe(0.6, 1.3),
        "best_estimate_lapse": maybe(0.0, 0.06, *PATTERNS),
        "expense": maybe(45),
        "commission": maybe(0.02),
    }
    if product == "survivor_annuity":
        row["second_age"] = draw.randint(30, LAST_AGE - t)
    if product == "annuity":
        row |= {
            "guarantee": maybe(draw.randint(1, min(years - deferral, 12))),
            "growth": maybe(0.02),
            "annuity_frequency": maybe(1, 12),
            "lump_sum": maybe(0.3),
            "best_estimate_lump_sum": maybe(0.7),
        }
        if t >= deferral and draw.random() < 0.6:
            row["status"] = draw.choice(["in_payment", "deceased" if row["guarantee"] else None])
    if product == "term_fix" and draw.random() < 0.3:
        row["status"] = "deceased"
    if product == "pure_endowment" or deferral:
        is_paying = row["status"] in (None, "paying")
        row["death_benefit"] = maybe(4000, "premiums" if is_paying else 0)
        if row["death_benefit"] == "premiums" and (
            row["rate"] < 0.02 or age + (deferral or years) > 60
        ):
            row["premium"] = 3000  # where nearly all get their premiums back, none would suffice
    return row


def closed(rows, previous=None, settings=None, **parts):
    """The results as a frame, and the `YearEnd`."""
    lapse = {"year": [1, 2, 3, 4], **PATTERNS}
    tables = {name: LifeTable(q) for name, q in TABLES.items()}
    curve, frames = Curve.from_forward(CURVE), []
    basis = ClosingBasis.of(SETTINGS | (settings or {}), None, lapse, tables, curve, **parts)
    year_end = close_extract(
        Extract(pd.DataFrame(rows), basis),
        lambda results: frames.append(pd.DataFrame(plain_columns(results))),
        previous,
    )
    return pd.concat(frames, ignore_index=True), year_end
