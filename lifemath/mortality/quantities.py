"""Death probabilities from whatever a header says that its column holds."""

import re
from collections.abc import Sequence

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT, Floats
from lifemath.inputs.statements import Statement, sex_in
from lifemath.inputs.text import fold

TRENDS = ("trend", "target trend")
CONVERTED = {
    "survivors": "q from survivors",
    "p": "q = 1 - p",
    "central rate": "q = 1 - exp(-m) from central death rates m",
}
"""What is read beside q, and how."""

_GIVE_Q = "Give q, p, survivors or central rates, headed q, px, lx or mx."
REFUSED = {
    **dict.fromkeys(TRENDS, "is a trend. Give it with its base table, or head it q if it holds q."),
    "death rate": "may hold probabilities or central rates. Head it q or mx.",
    "m": "may hold the men's q or central rates. Head it q male or mx.",
    "force": "holds the force of mortality, which gives q only under an assumption. Head it mx "
    "if it is constant over each year of age, or give q.",
    "deaths": f"holds deaths, so it is no life table. {_GIVE_Q}",
    "other": f"holds no one-year probabilities, so it is no life table. {_GIVE_Q}",
    "curve": f"holds interest rates, so it is no life table. {_GIVE_Q}",
}

_OLD_AGE, _LEAST_OLD_AGE_Q = 80, 0.011
_LAST_AGES = 110
_CAPITAL_LETTER = re.compile(r"[LP]([ _-](?![xyXY]\b)\w+)*$")


def quantity_of(said: Statement, values: Floats, beside: Sequence[Statement] = ()) -> str:
    """q, one of `CONVERTED` or `REFUSED`, or "" under a mere name.

    A table may be called L, P or TREND_M: no survivors rise, and no trend rises to 20%.
    """
    values = values[~np.isnan(values)]
    rises_as_q = len(values) > 1 and 0 <= values[0] < min(values[-1], 0.5) and values.max() <= 1
    if said.text == "m" and not any(sex_in(other.text) == "female" for other in beside):
        return "m"
    if fold(said.text) in ("spot", "forward", "discount"):
        return "curve"
    if rises_as_q and _CAPITAL_LETTER.match(said.text):
        return ""
    is_a_name = rises_as_q and values.max() >= RATE_LIMIT
    known = ("q", "mortality", *CONVERTED, *(r for r in REFUSED if not (is_a_name and r in TRENDS)))
    return said.among(*known).replace("mortality", "q")


def death_probabilities(
    quantity: str, values: Floats, first_age: int | None, header: str
) -> Floats:
    """`values` are decimals without gaps. Survivors give no q for their last age."""
    if quantity in REFUSED:
        raise InputError("table", f"the column {header!r} {REFUSED[quantity]}")
    if quantity == "survivors":
        return from_survivors(values, first_age or 0)
    if quantity == "central rate":
        return -np.expm1(-values)
    is_young = first_age is not None and first_age < 100
    if not quantity and header and is_young and 1 >= values[0] > max(0.5, values[-1]):
        raise InputError(
            "table",
            f"the column {header!r} falls from {values[0]:g} at age {first_age}, as no q does. "
            "Head it px, lx or q, to say what it holds.",
        )
    if quantity != "p":
        return values
    if values.max() > 1 or (values[0] < 0.5 and (first_age or 0) < 100):
        raise InputError(
            "table",
            f"the column {header!r} is headed as survival probabilities, but runs from "
            f"{values[0]:g} to {values[-1]:g}. Head it q if it holds q, or state its unit.",
        )
    return np.round(1 - values, 15)  # 1 - 0.989 is then the number 0.011


def from_survivors(alive: Floats, first_age: int) -> Floats:
    if (rising := np.diff(alive) > 0).any():
        raise InputError(
            "table",
            f"the survivors rise from age {first_age + rising.argmax()} to the next. Correct them "
            "or their decimal mark, or head the column q if it holds q.",
        )
    if not (lived := alive[:-1] > 0).any():
        raise InputError("table", "needs the survivors of two ages at least. Extend it.")
    return (alive[:-1] - alive[1:])[lived] / alive[:-1][lived]


def ends_in_filler(q: Floats, first_age: int | None) -> bool:
    """Whether a last 0 stands for the end of the table, as at age 121 in DAV 2004 R Bestand."""
    return (first_age or 0) + len(q) > _LAST_AGES and len(q) > 1 and q[-1] == 0 and q[-2] > 0.3


def is_rounding_error(top: float) -> bool:
    """Whether a highest q above 1 is a spoilt 1, and no sign of another unit."""
    return 1 < top < 1.001


def is_too_low(q: Floats, first_age: int | None, unit: str | None) -> bool:
    """Whether q has been divided by a unit that it was not in: no lives die so seldom."""
    if unit in (None, "decimal") or not q.any():
        return False
    ages = (first_age or 0) + np.arange(len(q))
    if ages[-1] >= _OLD_AGE and q.max() < _LEAST_OLD_AGE_Q:
        return True
    least = np.maximum(0.002 * np.exp(0.1 * (ages - _OLD_AGE)), 2e-5 if first_age else 7e-5)
    return unit == "percent" and bool((q < least).all())
