"""Checks on single numbers and vectors, with the refusals that all modules share."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lifemath.errors import InputError
from lifemath.inputs.text import fold

Floats = NDArray[np.float64]
T = TypeVar("T")

MAX_YEARS = 1000
RATE_LIMIT = 0.2


def finite(value: object, argument: str) -> float:
    if (type(value) is float or type(value) is int) and math.isfinite(value):  # the usual, quickly
        return float(value)
    if isinstance(value, bool) or not isinstance(value, float | Real) or not math.isfinite(value):
        raise InputError(argument, f"{value!r} is not a finite number. Enter a number.")
    return float(value)


def whole(value: object, argument: str, least: int = 0, most: int = MAX_YEARS) -> int:
    number = finite(value, argument)
    if not number.is_integer() or not least <= number <= most:
        raise InputError(
            argument, f"{number:g} is not allowed. Enter a whole number from {least} to {most}."
        )
    return int(number)


def interest_rate(value: object, argument: str, where: str = "the rate") -> float:
    """Refuse 20% or more either way: 3.25 and 0.25 are rates typed in per cent."""
    rate = finite(value, argument)
    if abs(rate) >= RATE_LIMIT:
        raise InputError(
            argument,
            f"{where} is {rate:g}, which means {rate * 100:g}%; rates must stay below "
            f"{RATE_LIMIT:.0%}. If it is in per cent, enter {rate:g}% or {rate / 100:g}.",
        )
    return rate


def vector(values: ArrayLike, argument: str, unit: str = "position", first: int = 1) -> Floats:
    """A read-only copy without gaps. `unit` and `first` name its positions in a refusal."""
    try:
        array = np.array(values, dtype=np.float64, ndmin=1)
    except (TypeError, ValueError):
        raise InputError(argument, "holds something that is no number. Give numbers.") from None
    if array.ndim != 1 or not array.size:
        raise InputError(argument, "needs one column or row with at least one number.")
    known = np.isfinite(array)
    if np.count_nonzero(known) < len(known):
        position = first + int(known.argmin())
        raise InputError(argument, f"there is no number for {unit} {position}. Fill the gap.")
    array.flags.writeable = False
    return array


def choice(word: object, options: Mapping[str, T], argument: str) -> T:
    """The option that `word` names, whatever its letter case, spaces and punctuation."""
    if isinstance(word, str):
        if word in options:
            return options[word]
        for name, option in options.items():
            if fold(name) == fold(word):
                return option
    raise InputError(argument, f"{word!r} is unknown. Choose one of: {', '.join(options)}.")


def one_of(word: object, names: Iterable[str], argument: str) -> str:
    """The name as it is spelled in `names`."""
    return choice(word, {name: name for name in names}, argument)


def between(value: float, argument: str, least: float, most: float) -> float:
    if not least <= finite(value, argument) <= most:
        raise InputError(argument, f"{value:g} is not allowed. Enter {least} to {most}.")
    return value


def shifted_rates(rates: Floats, argument: str) -> Floats:
    """Rates after the shift `argument`, which must leave something to discount with."""
    if (rates <= -1).any():
        raise InputError(argument, "takes a rate to -100% or below. Enter a decimal.")
    return rates
