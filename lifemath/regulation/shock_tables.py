"""The tables of Articles 166 and 167, applied to spot rates for the terms 1, 2, …"""

import numpy as np

from lifemath.files.package_data import data_rows
from lifemath.inputs.checks import Floats, choice

_DIRECTIONS = {"up": "up", "down": "down", "anstieg": "up", "rueckgang": "down"}
_LEAST_RISE_2026 = 0.01
_FLOORS_2027 = {7: -0.0125, 20: -0.00893}


def direction_of(word: str) -> str:
    return choice(word, _DIRECTIONS, "direction")


def shocked_2026(spot: Floats, basic: Floats, direction: str) -> Floats:
    """`spot` moved by the shock of `basic`, the rates without volatility adjustment."""
    factor = _by_term(2026, direction, len(spot))
    if direction == "up":
        return spot + np.maximum(factor * np.abs(basic), _LEAST_RISE_2026)
    return spot - factor * np.maximum(basic, 0.0)


def shocked_2027(market: Floats, direction: str) -> Floats:
    """The market's rates, before they are extrapolated and floored."""
    factor = _by_term(2027, direction, len(market))
    change = factor * market + _by_term(2027, f"{direction}_addition", len(market))
    return market + change if direction == "up" else market - change


def floored_2027(spot: Floats) -> Floats:
    terms = np.arange(1, len(spot) + 1)
    return np.maximum(spot, np.interp(terms, list(_FLOORS_2027), list(_FLOORS_2027.values())))


def _by_term(rules: int, column: str, years: int) -> Floats:
    """Linear between the maturities that the table gives, and level after the last."""
    rows = [row for row in data_rows(f"solvency_interest_shocks_{rules}.csv") if row[column]]
    maturities, values = ([float(row[key]) for row in rows] for key in ("maturity", column))
    return np.interp(np.arange(1, years + 1), maturities, values)
