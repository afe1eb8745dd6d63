"""Trees and volatilities in cells. A tree has a row per year and a column per number of up-moves.

A tree of rates is a bare triangle. One of death probabilities has a first row that says so and
holds its reversion, on which the probabilities of its branches depend.
"""

from typing import Annotated

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.inputs.text import fold
from lifemath.stochastic import MortalityTree, RateTree
from lifemath.stochastic.limits import MAX_TREE_YEARS
from lifemath.stochastic.volatilities import Volatilities, as_volatilities
from udfs import reading
from udfs.cells import Grid, is_blank
from udfs.definition import Argument
from udfs.writing import Rows, with_blanks

_MORTALITY_LABEL = "q, reversion"
_VOLATILITY_WORDS = ("volatility", "volatilities", "vol", "vols", "vola", "volatilitaet", "sigma")


def triangle(nodes: Floats) -> Rows:
    return [with_blanks(row) for row in nodes]


def mortality_block(tree: MortalityTree) -> Rows:
    return [[_MORTALITY_LABEL, tree.reversion], *triangle(tree.rates)]


def rate_tree(grid: Grid) -> RateTree:
    if _is_mortality(grid):
        raise reading.refusal("is a tree of death probabilities. Give one of short rates.")
    if len(grid[0]) == 3 and all(map(reading.is_label, grid[0])):
        return RateTree(_listed_nodes(reading.columns(grid).values))
    return RateTree(reading.matrix(grid))


def mortality_tree(grid: Grid) -> MortalityTree:
    if not _is_mortality(grid) or len(grid[0]) < 2 or is_blank(grid[0][1]):
        raise reading.refusal(
            f"needs a first row with the text {_MORTALITY_LABEL!r} and the reversion beside it, "
            "as LV_GOMPERTZ_TREE returns it. Include that row."
        )
    numbers = reading.matrix([[None, *grid[0][1:]], *grid[1:]])
    return MortalityTree(numbers[1:], numbers[0, 1])


def any_tree(grid: Grid) -> RateTree | MortalityTree:
    return mortality_tree(grid) if _is_mortality(grid) else rate_tree(grid)


def volatilities(grid: Grid) -> Volatilities:
    if reading.is_single(grid):
        return as_volatilities(reading.number(grid))
    return Volatilities.from_columns(reading.columns(grid, _VOLATILITY_WORDS))


def _is_mortality(grid: Grid) -> bool:
    return isinstance(grid[0][0], str) and fold(grid[0][0]) == fold(_MORTALITY_LABEL)


def _listed_nodes(rows: Floats) -> Floats:
    """From the columns t, up-moves and rate."""
    nodes = np.full((MAX_TREE_YEARS, MAX_TREE_YEARS), np.nan)
    for row, (t, ups, rate) in enumerate(rows, 2):
        if not (0 <= ups <= t < MAX_TREE_YEARS and t.is_integer() and ups.is_integer()):
            raise reading.refusal(
                f"row {row} of the range is no node. Under headers, give three columns: "
                "t from 0, the up-moves from 0 to t, and the rate."
            )
        if not np.isnan(nodes[int(t), int(ups)]):
            raise reading.refusal(f"row {row} of the range repeats a node. Give each once.")
        nodes[int(t), int(ups)] = rate
    return nodes[: int(rows[:, 0].max()) + 1]


RateTreeCells = Annotated[
    RateTree,
    Argument(
        rate_tree,
        "Short rates from today on, as LV_BDT_TREE returns them: a row per year and a column per "
        "number of up-moves. Or three columns under headers: t, up-moves, rate.",
    ),
]
AnyTree = Annotated[
    RateTree | MortalityTree,
    Argument(
        any_tree,
        "A tree of short rates as LV_BDT_TREE returns it, or one of death probabilities as "
        "LV_GOMPERTZ_TREE returns it, with its first row.",
    ),
]
Years = Annotated[
    int | None,
    Argument(
        reading.integer,
        "The number of years. Left out: those of the curve, or with a flat rate those of the "
        "volatilities.",
    ),
]
