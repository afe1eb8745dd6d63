"""Reads one numeric column of a batch, with its default and its limits."""

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, whole
from lifemath.inputs.text import fold, parse_number
from lifemath.policies.faults import Review
from lifemath.policies.policies import Integers, Mask, every

_MAX_AMOUNT = 1e15
_FREQUENCIES = {
    word: frequency
    for frequency, words in {
        1: "yearly annual annually jaehrlich",
        2: "halfyearly semiannual semiannually halbjaehrlich",
        4: "quarterly vierteljaehrlich quartalsweise",
        12: "monthly monatlich",
    }.items()
    for word in words.split()
}


def is_blank(review: Review, column: str) -> Mask:
    given = review.entries.numbers.get(column)
    return np.array([True]) if given is None else np.isnan(given)


def whole_numbers(
    review: Review,
    column: str,
    least: int,
    most: int,
    default: Integers | int | None = None,
    hint: str = "",
) -> Integers:
    """As 16-bit integers. Without a default, a blank is refused."""
    given = review.entries.numbers.get(column)
    instead = np.asarray(least if default is None else default, dtype=np.int16)
    if given is None:
        return every(len(review.entries.row), instead)
    with np.errstate(invalid="ignore"):
        numbers = given.astype(np.int16)
    is_wrong = (numbers != given) | (numbers < least) | (numbers > most)
    if not is_wrong.any():
        return numbers
    refused = is_wrong if default is None else is_wrong & ~np.isnan(given)
    review.refuse(column, refused, f"Enter a whole number from {least} to {most}.{hint}")
    return np.where(is_wrong, instead, numbers)


def amounts(review: Review, column: str, default: Floats | float | None = None) -> Floats:
    """Numbers from 0 on. Without a default, a blank is refused."""
    given = review.entries.numbers.get(column)
    if given is None:
        return every(len(review.entries.row), default)
    if not 0 <= given.min() <= given.max() <= _MAX_AMOUNT:
        review.refuse(column, given > _MAX_AMOUNT, f"Enter a number up to {_MAX_AMOUNT:g}.")
        refused = ~(given >= 0) if default is None else given < 0
        review.refuse(column, refused, "Enter a number, 0 or more.")
        is_fine = (given >= 0) & (given <= _MAX_AMOUNT)
        given = np.where(is_fine, given, 0.0 if default is None else default)
    return given.astype(np.float64, copy=False)


def shares(review: Review, column: str, limit: float, default: Floats | float = 0.0) -> Floats:
    given = amounts(review, column, default)
    if column not in review.entries.numbers:
        return given
    remedy = f"It must stay below {limit:.0%}. Enter a decimal: 25 per mille is 0.025."
    review.refuse(column, given >= limit, remedy)
    return given * (given < limit)


def instalments(review: Review, column: str, default: Integers) -> Integers:
    """Payments a year, as a number or a word such as monthly."""
    if column not in review.entries.labels:
        return default
    codes, names = review.entries.labels[column]
    given = np.array([_frequency(name) if name else 0 for name in names], np.int16).take(codes)
    review.refuse(column, given < 0, "Enter the payments a year, such as 1 or 12, or monthly.")
    return np.where(given > 0, given, default)


def _frequency(text: str) -> int:
    try:
        return _FREQUENCIES.get(fold(text)) or whole(parse_number(text), "", 1, 365)
    except InputError:
        return -1
