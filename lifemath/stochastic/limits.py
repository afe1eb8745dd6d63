"""The limits that the stochastic models put on single numbers."""

from lifemath.errors import InputError
from lifemath.inputs.checks import finite

MAX_TREE_YEARS = 150
VOLATILITY_LIMIT = 3.0


def not_negative(value: float, argument: str, where: str = "the value") -> float:
    if finite(value, argument) < 0:
        raise InputError(argument, f"{where} is {value:g}. Enter 0 or more.")
    return float(value)


def above_zero(value: float, argument: str) -> float:
    if finite(value, argument) <= 0:
        raise InputError(argument, f"the value is {value:g}. Enter a number above 0.")
    return float(value)


def checked_volatility(
    value: float, argument: str = "volatility", where: str = "the value"
) -> float:
    if not_negative(value, argument, where) > VOLATILITY_LIMIT:
        raise InputError(
            argument,
            f"{where} is {value:g}, which means {value:.0%}; the limit is {VOLATILITY_LIMIT:.0%}. "
            f"If it is in per cent, enter {value:g}% or {value / 100:g}.",
        )
    return float(value)
