"""Synthetic assumptions to try the close on: the tariffs of a German life insurer since 1994."""

from datetime import date
from typing import Any, NamedTuple

import numpy as np

from lifemath.regulation import smith_wilson_curve
from lifemath.regulation.market_rates import PUBLISHED_YEARS
from lifemath.regulation.reference_rates import later_reference_rates, reference_rate

YEAR = 2026
"""Of the close that the sample is made for."""


class Series(NamedTuple):
    """A tariff, and how it was sold."""

    product: str
    rate: float
    table: str
    first_year: int
    last_year: int
    weight: int
    """Its part in the book."""
    is_immediate: bool = False


_OLD, _NEW = "SYNTHETIC_R94", "SYNTHETIC_R04"
_UNISEX, _UNISEX_DEATH = "SYNTHETIC_R13", "SYNTHETIC_T13"
SERIES = {
    "KLV95": Series("endowment", 0.04, "DAV1994T", 1995, 1999, 9),
    "KLV01": Series("endowment", 0.0325, "DAV1994T", 2001, 2003, 8),
    "KLV04": Series("endowment", 0.0275, "DAV1994T", 2004, 2006, 9),
    "KLV09": Series("endowment", 0.0225, "DAV2008T", 2009, 2011, 4),
    "RLV09": Series("term", 0.0225, "DAV2008T", 2009, 2011, 3),
    "RLV17": Series("term", 0.009, _UNISEX_DEATH, 2017, 2021, 5),
    "RLV25": Series("term", 0.01, _UNISEX_DEATH, 2025, YEAR + 1, 4),
    "STG13": Series("whole_life", 0.0175, _UNISEX_DEATH, 2013, 2014, 4),
    "TFX15": Series("term_fix", 0.0125, _UNISEX_DEATH, 2015, 2016, 4),
    "ERL15": Series("pure_endowment", 0.0125, _UNISEX, 2015, 2016, 3),
    "RV95": Series("annuity", 0.04, _OLD, 1995, 1999, 6),
    "RV01": Series("annuity", 0.0325, _OLD, 2001, 2003, 7),
    "RV05": Series("annuity", 0.0275, _NEW, 2005, 2006, 6),
    "RV07": Series("annuity", 0.0225, _NEW, 2007, 2011, 7),
    "RV17": Series("annuity", 0.009, _UNISEX, 2017, 2021, 5),
    "RV22": Series("annuity", 0.0025, _UNISEX, 2022, 2024, 3),
    "RV25": Series("annuity", 0.01, _UNISEX, 2025, YEAR + 1, 5),
    "SR07": Series("annuity", 0.0225, _NEW, 2007, 2011, 4, is_immediate=True),
    "HRZ01": Series("survivor_annuity", 0.0325, _OLD, 2001, 2003, 3),
}
"""By tariff. The rates are the German maximum technical rates of those years."""

_LAPSE = {
    "prudent": (0.03, 0.028, 0.025, 0.022, 0.02, 0.018, 0.016, 0.014, 0.012, 0.01),
    "savings": (0.06, 0.055, 0.048, 0.042, 0.037, 0.033, 0.029, 0.026, 0.023, 0.02),
    "protection": (0.05, 0.05, 0.045, 0.04, 0.04, 0.035, 0.035, 0.03, 0.03, 0.03),
}
_SWAPS = ((1, 0.022), (2, 0.0228), (5, 0.0255), (10, 0.029), (15, 0.031), (20, 0.0315))
_SCENARIOS = {
    "steady": (0.03, 0.03, 0.03, 0.03, 0.03),
    "rising": (0.03, 0.0325, 0.035, 0.0375, 0.04),
    "falling": (0.03, 0.024, 0.018, 0.012, 0.006),
}
"""Swap rates from `YEAR` on."""
_BONDS = (
    ("Covered", 5, 0.005, date(2028, 9, 15)),
    ("Federal", 5, 0.021, date(2029, 4, 12)),
    ("State", 6, 0.00125, date(2031, 2, 15)),
    ("Covered", 7, 0.03, date(2032, 6, 20)),
    ("Agency", 8, 0.00875, date(2034, 3, 10)),
    ("Federal", 10, 0.028, date(2036, 8, 15)),
    ("State", 10, 0.0125, date(2038, 5, 25)),
    ("Covered", 10, 0.01, date(2040, 10, 1)),
    ("Agency", 11, 0.0325, date(2042, 7, 4)),
    ("Federal", 11, 0.0125, date(2046, 8, 15)),
    ("Zero", 7, 0.0, date(2051, 11, 4)),
    ("State", 10, 0.0175, date(2056, 3, 21)),
)
"""With each one's part of the nominal, in per cent."""
_NOMINAL = 700_000_000
"""So that the bonds are worth a little more than the default extract's best estimate."""
_LAST_AGE = 115


def sample_basis(year: int = YEAR) -> dict[str, Any]:
    """The arguments of `ClosingBasis.of`, by column. Only the settings follow `year`."""
    tariffs = [_tariff(name, series) for name, series in SERIES.items()]
    spot = smith_wilson_curve(_SWAPS, "swap").spot(PUBLISHED_YEARS).round(5).tolist()
    return {
        "settings": {
            "valuation_date": date(year, 12, 31),
            "reference_rate": _reference_rate(year),
            "base_rate": 0.029,
            "expense_inflation": 0.02,
            "company": "Synthetic Life",
            "currency": "EUR",
        },
        "tariffs": {column: [tariff[column] for tariff in tariffs] for column in tariffs[0]},
        "lapse": _by_year(1, _LAPSE),
        "curve": _by_year(1, {"spot": spot}),
        "assets": {
            "name": [f"{kind} {maturity.year}" for kind, _, _, maturity in _BONDS],
            "nominal": [_NOMINAL * part // 100 for _, part, _, _ in _BONDS],
            "coupon": [bond[2] for bond in _BONDS],
            "maturity": [bond[3] for bond in _BONDS],
        },
        "scenarios": _by_year(YEAR, _SCENARIOS),
        "tables": {
            f"{_OLD}_M": _table(0.0125, 0.011),
            f"{_OLD}_F": _table(0.0065, 0.011),
            f"{_NEW}_M": _table(0.011, 0.017),
            f"{_NEW}_F": _table(0.006, 0.016),
            _UNISEX: _table(0.0075, 0.016),
            _UNISEX_DEATH: _table(0.0155),
        },
    }


def _reference_rate(year: int) -> float | None:
    """None while it is built in, and later that of the steady scenario."""
    if year <= YEAR:
        return None
    swap_rates = dict(enumerate(_SCENARIOS["steady"], YEAR))
    return later_reference_rates(YEAR, reference_rate(YEAR), swap_rates, year - YEAR)[-1]


def _tariff(name: str, series: Series) -> dict[str, Any]:
    is_annuity = series.product in ("annuity", "survivor_annuity")
    is_deferred = series.product == "annuity" and not series.is_immediate
    for_survival = is_annuity or series.product == "pure_endowment"
    is_protection = series.product in ("term", "survivor_annuity")
    gamma = 0.015 if is_annuity else 0.0004 if is_protection else 0.002
    real_lapse = "protection" if is_protection else "savings"
    return {
        "tariff": name,
        "product": series.product,
        "rate": series.rate,
        "table": series.table,
        "age_rule": "nearest" if series.first_year < 2005 else "calendar",
        "alpha": 0.04 if series.first_year < 2015 and not series.is_immediate else 0.025,
        "beta": 0.035,
        "gamma1": gamma,
        "gamma2": gamma,
        "death_benefit": "premiums" if is_deferred or series.product == "pure_endowment" else None,
        "annuity_frequency": 12 if series.product == "annuity" else None,
        "reserving_table": _NEW if series.table == _OLD else None,
        "reference_rate": None,
        "lapse": None if series.is_immediate else "prudent",
        "lump_sum": 0.25 if is_deferred else None,
        "best_estimate_table": _NEW if for_survival else "DAV2008T",
        "best_estimate_mortality": 1.15 if for_survival else 0.65,
        "best_estimate_lapse": None if series.is_immediate else real_lapse,
        "best_estimate_lump_sum": 0.5 if is_deferred else None,
        "surrender_share": None,
        "expense": 30 if is_protection else 55,
        "commission": 0.015,
    }


def _by_year(first: int, columns: dict[str, Any]) -> dict[str, list[Any]]:
    years = range(first, first + max(map(len, columns.values())))
    return {"year": list(years)} | {name: list(rates) for name, rates in columns.items()}


def _table(q_at_65: float, trend: float | None = None) -> dict[str, list[Any]]:
    """Makeham's law. A trend fades out between the ages of 70 and 110."""
    ages = np.arange(_LAST_AGE + 1)
    q = -np.expm1(-q_at_65 * (0.03 + 0.97 * 1.11 ** (ages - 65.0)))
    columns = {"age": ages.tolist(), "q": [*q[:-1].round(6).tolist(), 1.0]}
    if trend:
        columns["trend base year 2000"] = np.interp(ages, (70, 110), (trend, 0)).round(6).tolist()
    return columns
