"""A tariff's costs and instalments, in the words of the policy file."""

from typing import Annotated, Any

from lifemath import Costs, InputError
from lifemath.inputs.fields import in_words
from lifemath.inputs.tariff_fields import COST_FIELDS, FREQUENCIES
from lifemath.inputs.text import fold
from udfs import reading
from udfs.cells import Grid
from udfs.definition import Argument


def costs(grid: Grid) -> Costs:
    given: dict[str, Any] = reading.labelled_numbers(grid, COST_FIELDS)
    if (gamma := given.pop("gamma", None)) is not None:
        given = {"gamma1": gamma, "gamma2": gamma} | given
    try:
        return Costs(**given)
    except InputError as error:
        raise reading.refusal(str(error)) from None


def frequency(grid: Grid) -> int:
    if not reading.is_label(reading.single(grid)):
        return reading.integer(grid)
    if (word := fold(reading.text(grid))) not in FREQUENCIES:
        raise reading.refusal(
            f"{reading.text(grid)!r} is unknown. Enter the payments a year, such as 12, or "
            "monthly. A single premium has a premium_term of 1."
        )
    return FREQUENCIES[word]


CostTable = Annotated[
    Costs | None,
    Argument(
        costs, f"Names beside values, any of: {in_words(COST_FIELDS)}. German names work too."
    ),
]
Frequency = Annotated[
    int, Argument(frequency, "Instalments a year, or a word such as monthly; 1 by default.")
]
