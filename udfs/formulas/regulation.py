"""The reference rate, the ZZR by rule of thumb and the interest margin."""

from typing import Annotated

import numpy as np

from lifemath import regulation
from lifemath.curves import LEAST_TOP_RATE
from lifemath.inputs.checks import Floats
from lifemath.inputs.columns import Columns
from udfs import reading
from udfs.arguments import ReferenceRate
from udfs.cells import Grid
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Regulation"

_GENERATIONS = "{400;600}, {0.0175;0.04}"


def _swap_means(grid: Grid) -> Columns:
    """Always by rows: one or two of them would pass for a range that lies sideways."""
    if not reading.is_label(grid[0][0]):
        return Columns(reading.matrix(grid))
    return Columns(reading.without_doubt(reading.headed(grid), LEAST_TOP_RATE).values)


def _years(grid: Grid) -> int | list[float]:
    return reading.integer(grid) if reading.is_single(grid) else reading.numbers(grid).tolist()


SwapMeans = Annotated[
    Columns | None,
    Argument(
        _swap_means,
        "From 2026 on, three columns: year, 12-month mean and January-to-September mean of the "
        "month-end 10-year zero-coupon euro swap rate. Needed for the years after 2026.",
    ),
]
Reserves = Annotated[
    Floats, Argument(reading.numbers, "The reserve of each tariff generation, without ZZR.")
]
TechnicalRates = Annotated[
    Floats, Argument(reading.numbers, "The technical rate of each tariff generation.")
]


@formula(TOPIC, "=LV_REFERENCE_RATE(2027, {2026,0.0271,0.0271;2027,0.0269,0.0269})")
def LV_REFERENCE_RATE(
    year: Annotated[
        int | list[int],
        Argument(_years, "The calendar year, from 2011. A range of years returns a column."),
    ],
    swap_means: SwapMeans = None,
) -> float | Block:
    """The reference rate (Referenzzins) for the ZZR: as published up to 2025, derived for 2026,
    and for later years by the corridor method of section 5(3) DeckRV from your swap rates.

    Your means are rounded up to two decimals of a per cent, as the law says. They never change a
    published reference rate. That of 2026, 1.57%, follows from any January-to-September mean from
    1.57% to 3.53%; a mean of yours for those months takes its place.
    """
    if isinstance(year, int):
        return regulation.reference_rate(year, swap_means)
    return [regulation.reference_rate(each, swap_means) for each in year]


@formula(TOPIC, "=LV_REFERENCE_RATE_STEPS(2022)")
def LV_REFERENCE_RATE_STEPS(
    year: Annotated[int, Argument(reading.integer, "The last calendar year to show.")],
    swap_means: SwapMeans = None,
) -> Block:
    """The corridor method step by step, for every year from 2018. Its column base_rate is the
    swap mean of January to September, not the Bezugszins.

    `gap` is the ten-year mean less last year's rate, and `limit` is 9% of that swap mean less last
    year's rate, both rounded away from zero. If their signs agree, the rate moves by the smaller.
    Without your means, the row of 2026 reads "derived" in place of its steps.
    """
    steps = (
        (step.year, "derived", None, None, None, step.reference_rate) if step.is_derived else step
        for step in regulation.corridor(year, swap_means)
    )
    return [regulation.CorridorYear._fields, *steps]


@formula(TOPIC, f"=LV_MEAN_RATE({_GENERATIONS}, 3%, {{0;66}})")
def LV_MEAN_RATE(
    reserves: Reserves,
    technical_rates: TechnicalRates,
    reference_rate: Annotated[
        float | None, Argument(reading.rate, "With zzr, for the mean after ZZR.")
    ] = None,
    zzr: Annotated[
        Floats | None, Argument(reading.numbers, "The ZZR of each tariff generation.")
    ] = None,
) -> float:
    """The mean technical rate, weighted by reserves. After ZZR, no rate counts for more than the
    reference rate, and the weights include the ZZR.
    """
    return regulation.mean_technical_rate(reserves, technical_rates, reference_rate, zzr)


@formula(TOPIC, f"=LV_ZZR_ESTIMATE({_GENERATIONS}, 3%, {{16;11}})")
def LV_ZZR_ESTIMATE(
    reserves: Reserves,
    technical_rates: TechnicalRates,
    reference_rate: ReferenceRate,
    durations: Annotated[
        Floats, Argument(reading.numbers, "The modified duration of each generation, in years.")
    ],
) -> float:
    """The ZZR by rule of thumb: the technical rate's excess over the reference rate, times
    modified duration and reserve, summed over the tariff generations.

    With the Bezugszins as `reference_rate` it estimates the Sicherungsbedarf before the ZZR is
    taken off. It is no statutory figure: it knows neither convexity nor the limit of 15 years.
    """
    return float(
        np.sum(regulation.zzr_estimate(reserves, technical_rates, reference_rate, durations))
    )


@formula(TOPIC, "=LV_INTEREST_MARGIN(1000, 3%, 38, 12, 15, 3.1%)")
def LV_INTEREST_MARGIN(
    base: Annotated[
        float,
        Argument(
            reading.number,
            "The mean of the opening and closing reserve with ZZR, or of the investments' book "
            "value. Enter 1 to give the amounts as yields.",
        ),
    ],
    mean_rate: Annotated[float, Argument(reading.rate, "The mean technical rate.")],
    ordinary: Annotated[
        float, Argument(reading.number, "The year's ordinary investment income less expenses.")
    ],
    extraordinary: Annotated[
        float,
        Argument(reading.number, "Realised gains and write-ups, less losses and write-downs."),
    ] = 0.0,
    funding_gains: Annotated[
        float,
        Argument(
            reading.number,
            "The gains realised to pay for the ZZR and for valuation-reserve shares.",
        ),
    ] = 0.0,
    reinvestment_rate: Annotated[
        float | None, Argument(reading.rate, "The yield on new money, for the long-run margin.")
    ] = None,
    fund_payouts: Annotated[
        float,
        Argument(reading.number, "The ordinary income that funds paid out of extraordinary gains."),
    ] = 0.0,
    interest_expense: Annotated[
        float | None,
        Argument(reading.number, "The year's technical interest, with the change of the ZZR."),
    ] = None,
) -> Block:
    """A labelled block: the net, current, adjusted and underlying yield, and the margins that
    they leave over the mean technical rate.

    The underlying yield is the net yield without `funding_gains`, and Margin is what it leaves.
    Net margin starts from the net yield, and overstates it.
    """
    amounts = (ordinary, extraordinary, funding_gains, reinvestment_rate, fund_payouts)
    margin = regulation.interest_margin(base, mean_rate, *amounts, interest_expense)
    return [
        [name.replace("long_", "long-").replace("_", " ").capitalize(), value]
        for name, value in margin._asdict().items()
    ]
