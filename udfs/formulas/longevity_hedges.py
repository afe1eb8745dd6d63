"""Longevity swaps, forwards, bonds and index layers, and how much of them a book needs."""

from typing import Annotated

from lifemath import LifeTable, longevity
from lifemath.inputs.checks import Floats, choice
from lifemath.longevity.experience import Experience
from udfs import reading
from udfs.arguments import Age, Payments, Rates, TableChange
from udfs.blocks import longevity_cells
from udfs.blocks.longevity_cells import EXAMPLE_ANNUITY, EXAMPLE_FIT, Fit, Runs, Seed, hedge_block
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Longevity hedges"

_COHORT = '2%, -10%, "DAV2004R_M", 65'
_BOND = f"LV_LONGEVITY_BOND(25, {_COHORT})"
_FORWARDS = {"q": longevity.q_forward, "s": longevity.s_forward}

Scenarios = Annotated[
    list[LifeTable],
    Argument(
        longevity_cells.scenario_tables,
        "The reference cohort's table, as the core formulas take it; or ages beside a column of "
        "q for each of several equally likely scenarios.",
    ),
]
Maturity = Annotated[int, Argument(reading.integer, "The years until maturity.")]


@formula(TOPIC, f'=LV_LONGEVITY_SWAP(LV_CONTRACT("annuity", 56, 12000), {_COHORT}, 3%)')
def LV_LONGEVITY_SWAP(
    payments: Payments,
    rates: Rates,
    table_change: TableChange,
    table: Scenarios,
    age: Age = None,
    fee: Annotated[
        float, Argument(reading.number, "A share of the expected pensions; 0 by default.")
    ] = 0.0,
    fixed_table: Annotated[
        LifeTable | None,
        Argument(reading.table, "The table agreed at the outset. Left out: the same as table."),
    ] = None,
) -> Block:
    """A longevity swap for the party that receives the actual pensions and pays the expected ones
    plus a fee: its value, both legs, mortality effect and break-even fee.

    Here and in the other instruments, the mortality effect is the first-order change of the value
    along `table_change`, in money. No value holds a premium for risk or default.
    """
    swap = longevity.longevity_swap(payments, rates, table_change, table, age, fee, fixed_table)
    return hedge_block(swap, "fee")


@formula(TOPIC, f'=LV_LONGEVITY_FORWARD("q", 10, 0.02, {_COHORT})')
def LV_LONGEVITY_FORWARD(
    kind: Annotated[
        str,
        Argument(
            reading.text,
            "q: receives the strike and pays the q of the last year. s: receives the share of "
            "the cohort that survives and pays the strike.",
        ),
    ],
    term: Maturity,
    strike: Annotated[
        float | None,
        Argument(reading.number, "The fixed rate. Empty: the break-even one.", may_be_blank=True),
    ],
    rates: Rates,
    table_change: TableChange,
    table: Scenarios,
    age: Age = None,
) -> Block:
    """A q-forward or s-forward on a notional of 1, for the party that sheds longevity risk: its
    value, both legs, mortality effect and break-even strike.

    A q-forward refers to the age `age + term - 1`.
    """
    forward = choice(kind, _FORWARDS, "kind")
    return hedge_block(forward(term, strike, rates, table_change, table, age), "strike")


@formula(TOPIC, f"={_BOND}")
def LV_LONGEVITY_BOND(
    term: Maturity, rates: Rates, table_change: TableChange, table: Scenarios, age: Age = None
) -> Block:
    """A longevity bond on a notional of 1, whose yearly coupon in arrears is the share of the
    cohort still alive: its value and mortality effect.
    """
    return hedge_block(longevity.longevity_bond(term, rates, table_change, table, age))


@formula(TOPIC, f"=LV_LONGEVITY_INDEX({EXAMPLE_ANNUITY}, 2%, -10%, {EXAMPLE_FIT}, 88, 5, 1, , 4)")
def LV_LONGEVITY_INDEX(
    payments: Payments,
    rates: Rates,
    table_change: TableChange,
    fit: Fit,
    age: Annotated[int, Argument(reading.integer, "The age in the first year after the fit.")],
    term: Maturity,
    mortality_ratio: Annotated[
        float, Argument(reading.number, "The book's q over the population's; 1 by default.")
    ] = 1.0,
    data: Annotated[
        Experience | None,
        Argument(
            longevity_cells.experience,
            "The data of the fit, to fit again in every run. Left out: only the drift is "
            "estimated anew, which is much quicker.",
        ),
    ] = None,
    runs: Runs = 1000,
    seed: Seed = 1,
) -> Block:
    """Simulates a synthetic book's value at maturity, on the projection that is then up to date.
    A row per run, for use as scenarios in LV_LONGEVITY_LAYER.

    The index is the share of the cohort still alive, times the value of the payments from
    `term` on. Its percentiles suggest an attachment and a limit.
    """
    found = longevity.simulate_index(
        payments, rates, table_change, fit, age, term, mortality_ratio, data, runs, seed
    )
    return {"index": found.value, "mortality effect": found.d_mortality}


@formula(TOPIC, "=LV_LONGEVITY_LAYER({96,3;101,3.1;104,3.2;112,3.4}, 100, 10, 10, 2%)")
def LV_LONGEVITY_LAYER(
    scenarios: Annotated[
        tuple[Floats, Floats],
        Argument(
            longevity_cells.index_scenarios,
            "The index at maturity in equally likely scenarios, with its mortality effect beside "
            "it, as LV_LONGEVITY_INDEX returns them.",
        ),
    ],
    attachment: Annotated[float, Argument(reading.number, "The index above which the layer pays.")],
    limit: Annotated[float, Argument(reading.number, "The most that it pays.")],
    term: Maturity,
    rates: Rates,
) -> Block:
    """An index layer, which pays at maturity what the index exceeds the attachment by, up to the
    limit: its value and mortality effect.
    """
    return hedge_block(longevity.index_layer(scenarios, attachment, limit, term, rates))


@formula(TOPIC, f"=LV_LONGEVITY_NOTIONAL({_BOND}, 5000000, -0.03)")
def LV_LONGEVITY_NOTIONAL(
    hedge: Annotated[
        longevity.Instrument,
        Argument(longevity_cells.hedge, "The whole result of a swap, forward, bond or layer."),
    ],
    book_value: Annotated[float, Argument(reading.number, "The value of the book's liability.")],
    bio_duration: Annotated[
        float,
        Argument(reading.number, "Its biometric duration, for the hedge's table_change."),
    ],
) -> float:
    """The notional that neutralises a book's biometric duration: so many units of the hedge gain
    what the liability does, to first order. Basis risk remains.
    """
    return longevity.hedge_notional(hedge, book_value, bio_duration)
