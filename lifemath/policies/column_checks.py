"""Reads one column of a batch, with its default and its limits.

Without a default, a blank is refused. A refused entry is replaced by a harmless one.
"""

import numpy as np

from lifemath.inputs.checks import MAX_YEARS, RATE_LIMIT, Floats
from lifemath.model.costs import SHARE_LIMITS
from lifemath.mortality.generations import FIRST_YEAR, LAST_YEAR
from lifemath.mortality.tables import MAX_AGE
from lifemath.policies.policies import Integers, Mask, every
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.words import BLANK, UNKNOWN, VOCABULARIES, meaning

_MAX_AMOUNT = 1e15
_WHOLE_NUMBERS = {
    "entry_age": (0, MAX_AGE),
    "second_age": (0, MAX_AGE),
    "birth_year": (FIRST_YEAR, LAST_YEAR),
    "second_birth_year": (FIRST_YEAR, LAST_YEAR),
    "term": (1, MAX_YEARS),
    "premium_term": (1, MAX_YEARS),
    "deferral": (0, MAX_YEARS),
    "guarantee": (0, MAX_AGE),
}
_COST_LIMITS = {
    **{name: SHARE_LIMITS[name] for name in ("alpha", "beta", "gamma1", "gamma2")},
    "gamma": SHARE_LIMITS["gamma1"],
    "commission": 1.0,
}
_SHARE_LIMITS = {
    **dict.fromkeys(("lapse", "lump_sum", "best_estimate_lapse", "best_estimate_lump_sum"), 1.0),
    "surrender_share": 1.0,
    "best_estimate_mortality": 20.0,
}
_RATES = ("rate", "reference_rate", "growth")


def check_each_cell(checks: RowChecks) -> None:
    """What can be said of an entry without its row, as of a tariff's. Blanks are fine."""
    for column in checks.labels.keys() & VOCABULARIES.keys():
        meanings(checks, column)
    for column in checks.numbers.keys() - {"booked_reserve"}:
        if column in _WHOLE_NUMBERS:
            whole_numbers(checks, column, 0)
        elif column in _RATES:
            rates(checks, column, 0.0)
        elif column in _COST_LIMITS or column in _SHARE_LIMITS:
            shares(checks, column)
        else:
            amounts(checks, column, 0.0)


def is_blank(checks: RowChecks, column: str) -> Mask:
    given = checks.numbers.get(column)
    return np.array([True]) if given is None else np.isnan(given)


def whole_numbers(
    checks: RowChecks, column: str, default: Integers | int | None = None
) -> Integers:
    """As 16-bit integers."""
    given, (least, most) = checks.numbers.get(column), _WHOLE_NUMBERS[column]
    instead = np.asarray(least if default is None else default, dtype=np.int16)
    if given is None:
        return every(checks.count, instead)
    with np.errstate(invalid="ignore"):
        numbers = given.astype(np.int16)
    is_wrong = (numbers != given) | (numbers < least) | (numbers > most)
    if not is_wrong.any():
        return numbers
    refused = is_wrong if default is None else is_wrong & ~np.isnan(given)
    hint = " A single premium is 1." * (column == "premium_term")
    checks.refuse(column, refused, f"Enter a whole number from {least} to {most}.{hint}")
    return np.where(is_wrong, instead, numbers)


def amounts(checks: RowChecks, column: str, default: Floats | float | None = None) -> Floats:
    """Numbers from 0 on."""
    given = checks.numbers.get(column)
    if given is None:
        return every(checks.count, default)
    if not 0 <= given.min() <= given.max() <= _MAX_AMOUNT:
        checks.refuse(column, given > _MAX_AMOUNT, f"Enter a number up to {_MAX_AMOUNT:g}.")
        refused = ~(given >= 0) if default is None else given < 0
        checks.refuse(column, refused, "Enter a number, 0 or more.")
        is_fine = (given >= 0) & (given <= _MAX_AMOUNT)
        given = np.where(is_fine, given, 0.0 if default is None else default)
    return given.astype(np.float64, copy=False)


def shares(checks: RowChecks, column: str, default: Floats | float = 0.0) -> Floats:
    given = amounts(checks, column, default)
    if column not in checks.numbers:
        return given
    if limit := _COST_LIMITS.get(column):
        is_over = given >= limit
        remedy = f"It must stay below {limit:.0%}. Enter a decimal: 25 per mille is 0.025."
    else:
        is_over = given > _SHARE_LIMITS[column]
        remedy = "It is in per cent by mistake. For 60 per cent enter 0.6 or 60%."
    checks.refuse(column, is_over, remedy)
    return given * ~is_over


def rates(checks: RowChecks, column: str, default: float | None = None) -> Floats:
    rate = checks.numbers.get(column)
    if rate is None:
        return every(checks.count, default)
    if not -RATE_LIMIT < rate.min() <= rate.max() < RATE_LIMIT:
        if default is None:
            checks.refuse(column, np.isnan(rate), "Enter the technical rate.")
        remedy = (
            f"A rate of {RATE_LIMIT:.0%} or more is in per cent by mistake. "
            "For 3.25 per cent enter 0.0325 or 3.25%; for 0.25 per cent, 0.0025 or 0.25%."
        )
        checks.refuse(column, np.abs(rate) >= RATE_LIMIT, remedy)
        rate = np.where(np.abs(rate) < RATE_LIMIT, rate, default or 0.0)
    return rate.astype(np.float64, copy=False)


def meanings(checks: RowChecks, column: str, default: Integers | int = BLANK) -> Integers:
    """The code of each row's word. Here a blank is never refused."""
    if column not in checks.labels:
        return every(checks.count, np.asarray(default, dtype=np.int16))
    codes = word_codes(checks, column)
    checks.refuse(column, codes == UNKNOWN, VOCABULARIES[column].remedy)
    return np.where((codes == BLANK) | (codes == UNKNOWN), default, codes)


def word_codes(checks: RowChecks, column: str) -> Integers:
    """The same with `BLANK` and `UNKNOWN`, and nothing refused."""
    if column not in checks.labels:
        return every(checks.count, np.int16(BLANK))
    codes, names = checks.labels[column]
    return np.array([meaning(column, name) for name in names], dtype=np.int16).take(codes)
