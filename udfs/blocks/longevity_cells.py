"""The arguments that the longevity formulas share, and the readers that only they need."""

import re
from dataclasses import fields
from typing import Annotated

import numpy as np

from lifemath import LifeTable
from lifemath.inputs.checks import Floats
from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.inputs.fields import in_words
from lifemath.inputs.text import fold, words
from lifemath.inputs.units import without_unit
from lifemath.longevity import Fund, Instrument, MortalityFit
from lifemath.longevity.experience import Experience
from udfs import reading
from udfs.blocks.fit_cells import LabelledBlock, read_fit
from udfs.cells import Grid
from udfs.definition import Argument
from udfs.writing import Rows

EXAMPLE_DATA = (
    '{"age","year","deaths","exposure";88,2021,130,900;89,2021,120,700;88,2022,128,900;'
    "89,2022,116,700;88,2023,121,900;89,2023,115,700}"
)
EXAMPLE_ANNUITY = 'LV_CONTRACT("annuity", 20, 1000)'
EXAMPLE_FIT = f"LV_MORTALITY_FIT({EXAMPLE_DATA})"

_SCENARIO = re.compile(r"(q|scenario|szenario)\d*")
_MARKET_WORDS = {"market", "markt", "kapitalmarkt", "return", "rendite", "z"}


def experience(grid: Grid) -> Experience:
    return Experience.from_columns(reading.headed(grid))


def scenario_tables(grid: Grid) -> list[LifeTable]:
    """One table, or ages beside a column of q for each scenario."""
    if reading.is_single(grid) or (found := reading.headed(grid)).width <= 2:
        return [reading.table(grid)]
    if not all(_SCENARIO.fullmatch(fold(without_unit(header))) for header in found.headers[1:]):
        raise reading.refusal(
            "has several columns beside the ages, which would be scenarios. Head them q1, q2, ... "
            "if they are, or else give two columns: age and q."
        )
    return [LifeTable.from_columns(found.taking(0, j)) for j in range(1, found.width)]


def index_scenarios(grid: Grid) -> tuple[Floats, Floats]:
    """Without a second column the index counts as not responding to the table change."""
    found = reading.columns(grid, lone_headers=("index",))
    index = found.values[:, 0]
    is_run_number = len(index) > 1 and (index == np.arange(1, len(index) + 1)).all()
    is_index = "index" in words(found.headers[0]) if found.headers else not is_run_number
    if found.width > 2 or not is_index:
        raise reading.refusal("needs the column index, and may have mortality effect beside it.")
    return index, found.values[:, 1] if found.width == 2 else np.zeros(len(index))


def fund_shocks(grid: Grid) -> tuple[Floats, Floats]:
    has_header = reading.is_label(grid[0][0])
    values = reading.columns(grid).values if has_header else reading.matrix(grid)
    if values.shape[1] != 2 or (has_header and not _MARKET_WORDS & set(words(str(grid[0][0])))):
        raise reading.refusal("needs two columns: the market's shocks, then mortality's.")
    return values[:, 0], values[:, 1]


def fund_terms(grid: Grid) -> dict[str, float]:
    return reading.labelled_numbers(grid, [field.name for field in fields(Fund)])


def hedge_block(hedge: Instrument, break_even: str = "") -> Rows:
    """`break_even` names what `Instrument.break_even` is, where there is one."""
    return [
        ("Value", hedge.value),
        ("Receives", hedge.receives),
        ("Pays", hedge.pays),
        ("Mortality effect", hedge.d_mortality),
        *([(f"Break-even {break_even}", hedge.break_even)] if break_even else []),
    ]


def hedge(grid: Grid) -> Instrument:
    block = LabelledBlock(grid, "Value", "Refer to all that the instrument's formula returns.")
    return Instrument(*map(block.number, ("Receives", "Pays", "Mortality effect")))


_DATA = (
    f"A row per age and year under the headers {in_words(EXPERIENCE_FIELDS)}. The exposure is "
    "central. A blank deaths or exposure cell is missing."
)

Data = Annotated[Experience, Argument(experience, _DATA)]
Fit = Annotated[
    MortalityFit,
    Argument(read_fit, "The whole result of LV_MORTALITY_FIT. Blank rows below it are ignored."),
]
Runs = Annotated[int, Argument(reading.integer, "The number of simulations; 1000 by default.")]
Seed = Annotated[
    int, Argument(reading.integer, "The same seed gives the same result; 1 by default.")
]
