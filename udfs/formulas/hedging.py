"""The variance of a book by cause, and the mix of contracts that hedges its mortality risk."""

import math
from typing import Annotated

import numpy as np

from lifemath import LifeTable, Schedule, ZeroValueError, stochastic
from lifemath.inputs.checks import Floats
from lifemath.stochastic import Cohort, ModelPoint, VarianceSplit
from udfs import reading
from udfs.arguments import Age, Payments, Rates, Table, TableChange, Time
from udfs.blocks import model_point_cells
from udfs.blocks.tree_cells import RateTreeCells
from udfs.cells import DIV0, CellError
from udfs.definition import Argument, formula
from udfs.writing import Block, ratio

TOPIC = "Variance and natural hedging"

_BOOK = (
    '{"product","cohort","term","benefit","count","free";"annuity",70,9,3000,1000,0;'
    '"term",30,9,100000,500,1}, LV_BDT_TREE(3%, 15%, 9), '
    '{"cohort","q","growth","volatility","reversion";70,0.01,0.1,0.2,0.5;30,0.001,0.04,0.1,0.5}'
)
_RISKS = {
    "Interest risk": "interest",
    "Systematic mortality risk": "systematic",
    "Diversifiable mortality risk": "diversifiable",
    "Forecast risk": "forecast",
}
_NO_RISK_LEFT = CellError(DIV0, "the hedge leaves no risk, so a ratio to it is undefined.")

ModelPoints = Annotated[
    list[ModelPoint],
    Argument(
        model_point_cells.model_points,
        "A row per group under the headers product, cohort, term, benefit, count; optional: group, "
        "premium, premium_term, deferral, free, lower, upper. Products as in LV_CONTRACT (annuity "
        "is in advance), or annuity_in_arrears.",
    ),
]
Cohorts = Annotated[
    dict[str, Cohort],
    Argument(
        model_point_cells.cohorts,
        "A row per cohort under the headers cohort, first_q, growth, volatility, reversion: the "
        "arguments of LV_GOMPERTZ_TREE.",
    ),
]
Driver = Annotated[
    str,
    Argument(
        reading.text,
        "common (default): all cohorts follow one path of mortality, which ignores basis risk. "
        "independent: each has its own.",
    ),
]
Bounded = Annotated[
    bool, Argument(reading.flag, "TRUE (default): keep the bounds. FALSE: ignore them.")
]


@formula(TOPIC, f"=LV_VARIANCE_SPLIT({_BOOK})")
def LV_VARIANCE_SPLIT(
    model_points: ModelPoints,
    rate_tree: RateTreeCells,
    cohorts: Cohorts,
    driver: Driver = "common",
    counts: Annotated[
        Floats | None,
        Argument(
            model_point_cells.counts,
            "A count for each model point, to value another mix. Left out: the column count.",
        ),
    ] = None,
    by_year: Annotated[
        bool,
        Argument(reading.flag, "TRUE: a table of what each year's payment contributes instead."),
    ] = False,
) -> Block:
    """A labelled block: a book's best estimate and its variance, split into interest, systematic
    mortality and diversifiable mortality risk.

    Risks are variances, in money squared; relative ones are divided by the squared best estimate.
    The forecast risk is no fourth part: it is the systematic risk in the form that `LV_HEDGE`
    minimises, that of a book so large that deaths equal their expectation.
    """
    split = stochastic.variance_split(model_points, rate_tree, cohorts, driver, counts)
    if by_year:
        return {
            "t": np.arange(len(split.payments.mean)),
            "payment": split.payments.mean,
            "best estimate": split.by_year.best_estimate,
        } | {label.lower(): getattr(split.by_year, name) for label, name in _RISKS.items()}
    return _labelled(split)


@formula(TOPIC, f"=LV_HEDGE({_BOOK})")
def LV_HEDGE(
    model_points: ModelPoints,
    rate_tree: RateTreeCells,
    cohorts: Cohorts,
    driver: Driver = "common",
    bounded: Bounded = True,
) -> Block:
    """The natural hedge: the counts of the free groups that leave the least forecast risk. A
    labelled block with the hedged book in the second column and the given one in the third.

    A group is free if its column `free` says yes or, where that is blank, if it has a bound.
    One without forecast risk keeps its count. Counts are not rounded. Read the row `Note`.
    """
    hedge = stochastic.natural_hedge(model_points, rate_tree, cohorts, driver, bounded)
    books = (hedge.hedged, hedge.given)
    return [
        ["Book", "hedged", "given"],
        ["Best estimate", *(book.best_estimate for book in books)],
        *([label, *(getattr(book, name) for book in books)] for label, name in _RISKS.items()),
        ["Fall of forecast risk", ratio(hedge, "reduction")],
        ["Note", hedge.caveat],
        *(
            [f"Count {point.group}", count, point.count]
            for point, count in zip(model_points, hedge.counts, strict=True)
        ),
    ]


@formula(TOPIC, f'=LV_HEDGE_SENSITIVITY({_BOOK}, "reversion", {{0.25;0.75}})')
def LV_HEDGE_SENSITIVITY(
    model_points: ModelPoints,
    rate_tree: RateTreeCells,
    cohorts: Cohorts,
    parameter: Annotated[
        str,
        Argument(
            reading.text,
            "What changes in all cohorts: reversion is set to each value; growth_factor and "
            "volatility_factor multiply growth or volatility by it.",
        ),
    ],
    values: Annotated[Floats, Argument(reading.numbers, "One value, or a column or row of them.")],
    driver: Driver = "common",
    bounded: Bounded = True,
) -> Block:
    """What if a parameter is wrong? For each value: the least forecast risk, the risk of keeping
    the mix from LV_HEDGE, its excess over the least, and the new best count of each free group.
    """
    found = stochastic.hedge_sensitivity(
        model_points, rate_tree, cohorts, parameter, values, driver, bounded
    )
    return {
        "value": values,
        "least risk": found.least_risk,
        "kept risk": found.kept_risk,
        "excess": [_NO_RISK_LEFT if math.isnan(excess) else excess for excess in found.excess],
    } | {
        f"count {point.group}": counts
        for point, counts in zip(model_points, found.counts.T, strict=True)
        if point.free
    }


@formula(
    TOPIC,
    '=LV_HEDGE_RATIO(LV_CONTRACT("annuity", 56, 12000), LV_CONTRACT("term", 25, 100000), 2%, -10%, '
    '"DAV2004R_F", 65, 0, -10%, "DAV2008T_F", 40)',
)
def LV_HEDGE_RATIO(
    payments: Payments,
    hedge: Annotated[
        Schedule,
        Argument(reading.schedule, "The payments of one hedging contract, which starts at t."),
    ],
    rates: Rates,
    table_change: TableChange,
    table: Table,
    age: Age = None,
    t: Time = 0,
    hedge_change: Annotated[
        float | LifeTable | None,
        Argument(reading.table_change, "The change of the hedge's table. Left out: table_change."),
    ] = None,
    hedge_table: Annotated[
        LifeTable | None, Argument(reading.table, "The hedge's life table. Left out: table.")
    ] = None,
    hedge_age: Annotated[
        int | None,
        Argument(reading.integer, "The age at t of the hedge's life. Left out: age + t."),
    ] = None,
) -> float:
    """The number of hedging contracts for each contract that brings their joint biometric
    duration to zero. It is negative where both move the same way.

    It protects against this one change of mortality, to first order.
    """
    return stochastic.hedge_ratio(
        payments, hedge, rates, table_change, table, age, t, hedge_change, hedge_table, hedge_age
    )


def _labelled(split: VarianceSplit) -> Block:
    risks = {"Variance": split.variance} | {
        label: getattr(split, name) for label, name in _RISKS.items()
    }
    return [
        ["Best estimate", split.best_estimate],
        ["Standard deviation", split.standard_deviation],
        *risks.items(),
        *([f"Relative {label.lower()}", _relative(split, r)] for label, r in risks.items()),
    ]


def _relative(split: VarianceSplit, variance: float) -> float | CellError:
    try:
        return split.relative(variance)
    except ZeroValueError as error:
        return CellError(DIV0, str(error))
