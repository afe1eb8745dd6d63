"""Trees of interest and mortality, their moments, and the options valued on them."""

from typing import Annotated

import numpy as np

from lifemath import stochastic
from lifemath.inputs.checks import choice, whole
from lifemath.stochastic import Caplets, MortalityTree
from lifemath.stochastic.volatilities import Volatilities
from udfs import reading
from udfs.arguments import Age, Payments, Rates, SpotRates, Table, Time
from udfs.blocks import tree_cells
from udfs.blocks.tree_cells import AnyTree, RateTreeCells, Years
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Lattices and options"

_RATES = "LV_BDT_TREE({0.0228;0.0253;0.0276}, 15%)"
_LIVES = "LV_GOMPERTZ_TREE(0.01, 10%, 20%, 0.5, 3)"
_SHAPES = "One number, a column, or two columns (year, volatility), interpolated between the years."


@formula(TOPIC, f"={_RATES}")
def LV_BDT_TREE(
    spot_rates: SpotRates,
    volatilities: Annotated[
        Volatilities,
        Argument(
            tree_cells.volatilities, f"Of the short rates that are set at t = 1, 2, ... {_SHAPES}"
        ),
    ],
    years: Years = None,
) -> Block:
    """The Black-Derman-Toy tree of one-year rates that reprices the curve: a row per year and a
    column per number of up-moves, without headers.

    Up and down are equally likely, and neighbouring rates differ by the factor exp(2 volatility).
    The first rate is known, so n years use n - 1 volatilities. Every forward rate must be above 0.
    """
    return tree_cells.triangle(stochastic.bdt_tree(spot_rates, volatilities, years).rates)


@formula(TOPIC, '=LV_OU_TREE(3, 0.5, 1, 0, 0, 1, "probability")')
def LV_OU_TREE(
    steps: Annotated[int, Argument(reading.integer, "The number of moves; each adds a row.")],
    reversion: Annotated[
        float, Argument(reading.number, "The speed of mean reversion a year; 0 for none.")
    ],
    volatility: Annotated[
        float, Argument(reading.number, "A year, in the units of the value; 1 by default.")
    ] = 1.0,
    start: Annotated[float, Argument(reading.number, "Today's value; 0 by default.")] = 0.0,
    mean: Annotated[
        float, Argument(reading.number, "The value that it reverts to; 0 by default.")
    ] = 0.0,
    step_length: Annotated[float, Argument(reading.number, "In years; 1 by default.")] = 1.0,
    show: Annotated[
        str,
        Argument(
            reading.text,
            "value (default), up (the probability of an up-move) or probability (of the node).",
        ),
    ] = "value",
) -> Block:
    """The Ornstein-Uhlenbeck lattice: a row for today and for each step, and a column per number
    of up-moves. Nodes that no path reaches are blank.

    With the defaults it is the path Y that drives `LV_GOMPERTZ_TREE`.
    """
    process = stochastic.ornstein_uhlenbeck(steps, reversion, volatility, start, mean, step_length)
    return tree_cells.triangle(choice(show, process._asdict(), "show"))


@formula(TOPIC, f"={_LIVES}")
def LV_GOMPERTZ_TREE(
    first_q: Annotated[float, Argument(reading.number, "The coming year's death probability.")],
    growth: Annotated[
        float, Argument(reading.number, "The yearly growth of the log force of mortality.")
    ],
    volatility: Annotated[
        float, Argument(reading.number, "The change of the log force of mortality in one move.")
    ],
    reversion: Annotated[
        float, Argument(reading.number, "The speed of mean reversion a year; 0 for none.")
    ],
    years: Annotated[int, Argument(reading.integer, "The number of years.")],
) -> Block:
    """The mean-reverting Brownian Gompertz tree of death probabilities: a first row with the
    reversion, then a row per year and a column per number of up-moves.

    The force of mortality from t on is -ln(1 - first_q) exp(growth t + volatility Y), with Y from
    `LV_OU_TREE`. Nodes that no path reaches are blank. Other formulas need the first row too.
    """
    cohort = stochastic.Cohort(first_q, growth, volatility, reversion)
    return tree_cells.mortality_block(cohort.tree(years))


@formula(TOPIC, f"=LV_TREE_MOMENTS({_RATES}, 2)")
def LV_TREE_MOMENTS(
    tree: AnyTree,
    t: Annotated[
        int | None,
        Argument(reading.integer, "Adds a column: the covariance with the factor at this time."),
    ] = None,
) -> Block:
    """For t = 0, 1, ...: the mean and the variance of the discount factor on a tree of rates, or
    of the t-year survival probability on a tree of mortality.
    """
    columns = {
        "t": np.arange(tree.years + 1),
        "survival" if isinstance(tree, MortalityTree) else "discount": tree.mean,
        "variance": np.diag(tree.covariance),
    }
    if t is not None:
        columns["covariance"] = tree.covariance[whole(t, "t", most=tree.years)]
    return columns


@formula(
    TOPIC,
    f'=LV_PARTICIPATION(LV_CONTRACT("endowment", 3, 100000, 32000), 2.5%, {_RATES}, 90%, {_LIVES}, '
    '"DAV2008T_M", 60)',
)
def LV_PARTICIPATION(
    payments: Payments,
    rates: Rates,
    rate_tree: RateTreeCells,
    share: Annotated[
        float, Argument(reading.number, "The policyholder's share of each year's gain, 0 to 1.")
    ],
    mortality_tree: Annotated[
        MortalityTree,
        Argument(
            tree_cells.mortality_tree,
            "Death probabilities from today on, as LV_GOMPERTZ_TREE returns them, with the first "
            "row.",
        ),
    ],
    table: Table,
    age: Age = None,
    t: Time = 0,
    by_year: Annotated[
        bool, Argument(reading.flag, "TRUE: a table of what each year contributes instead.")
    ] = False,
) -> Block:
    """A labelled block: the value of the profit participation and the cost of the guarantee, on
    the joint lattice of interest and mortality. rates and table are the technical basis.

    Each year's interest and mortality surplus are netted. The share of a gain is paid in cash at
    the year's end, and the insurer bears a loss alone. Both trees start at t, which is today.
    Payments that go on after a death, as in a term-fix contract, keep their interest surplus.
    """
    found = stochastic.participation(
        payments, rates, rate_tree, share, mortality_tree, table, age, t
    )
    if by_year:
        return {
            "year": found.year,
            "participation": found.bonus_by_year,
            "guarantee": found.guarantee_by_year,
        }
    return [
        ["Value of participation", found.bonus],
        ["Cost of guarantee", found.guarantee],
        ["Technical reserve", found.reserve],
        ["Guaranteed payments", found.best_estimate],
        ["Payments with participation", found.best_estimate + found.bonus],
    ]


@formula(TOPIC, "=LV_CAPLETS({0.0228;0.0253;0.0276}, 30%, 2.5%)")
def LV_CAPLETS(
    spot_rates: SpotRates,
    volatilities: Annotated[
        Volatilities,
        Argument(tree_cells.volatilities, f"Of the caplets of the years 1, 2, ... {_SHAPES}"),
    ],
    strike: Annotated[float, Argument(reading.rate, "The rate above which a caplet pays.")],
    years: Years = None,
    expiry: Annotated[
        str,
        Argument(
            reading.text,
            "fixing (default): a caplet expires at its year's start, as in the market. payment: "
            "at its year's end, as in Omerovic (2013).",
        ),
    ] = "fixing",
) -> Block:
    """Black's price of each year's caplet on a notional of 1, and of the cap up to that year.

    The cap includes the first year, whose rate is known; market quotes leave it out.
    """
    return _by_year(stochastic.black_caplets(spot_rates, volatilities, strike, years, expiry))


@formula(TOPIC, "=LV_CAPLET_VOLATILITIES({0.293;0.425;0.534})")
def LV_CAPLET_VOLATILITIES(
    cap_volatilities: Annotated[
        Volatilities,
        Argument(tree_cells.volatilities, f"Flat, of the caps over 1, 2, ... years. {_SHAPES}"),
    ],
) -> Block:
    """Caplet volatilities, stripped from flat cap volatilities so that the variances add up.

    This is a rule of thumb: it does not reprice the caps.
    """
    stripped = stochastic.strip_volatilities(cap_volatilities)
    return {"year": np.arange(1, len(stripped) + 1), "volatility": stripped}


@formula(TOPIC, f"=LV_TREE_CAPLETS({_RATES}, 2.5%)")
def LV_TREE_CAPLETS(
    tree: AnyTree,
    strike: Annotated[
        float,
        Argument(
            reading.number, "The rate, or the one-year survival probability, above which it pays."
        ),
    ],
) -> Block:
    """Each year's caplet on a notional of 1, and the cap up to that year, valued on a tree.

    On a tree of mortality a caplet pays the excess of the year's survival probability over the
    strike, to the survivors and without interest.
    """
    return _by_year(stochastic.tree_caplets(tree, strike))


def _by_year(caplets: Caplets) -> Block:
    return {
        "year": np.arange(1, len(caplets.caplet) + 1),
        "forward": caplets.forward,
        "caplet": caplets.caplet,
        "cap": caplets.cap,
    }
