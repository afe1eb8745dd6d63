"""Goecke's self-financing annuity fund."""

from typing import Annotated

import numpy as np

from lifemath import longevity
from lifemath.inputs.checks import Floats
from lifemath.longevity import Fund
from udfs import reading
from udfs.blocks import longevity_cells
from udfs.blocks.longevity_cells import Runs, Seed
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Self-financing annuity fund"

_CONTROLS = '{"target",0.1;"speed",0.2;"equity_share",0.2}'
_TERMS = Argument(
    longevity_cells.fund_terms,
    "Names beside values: target, speed, equity_share (each 0 by default), and any term that "
    "differs from Goecke's, such as loading, entrants, technical_force or mortality_volatility.",
)

Terms = Annotated[dict[str, float], _TERMS]
OptionalTerms = Annotated[dict[str, float] | None, _TERMS]
Population = Annotated[str, Argument(reading.text, "male, female or mixed (default).")]
AgeAtT = Annotated[int, Argument(reading.integer, "The age in year t.")]
FundYear = Annotated[int, Argument(reading.integer, "The years since 2005.")]


@formula(TOPIC, '=LV_FUND_ANNUITY(65, 0, 0, "male")')
def LV_FUND_ANNUITY(
    age: AgeAtT,
    t: FundYear,
    shock: Annotated[
        float,
        Argument(reading.number, "The mortality shocks so far, W(t); 0 by default, the trend."),
    ] = 0.0,
    population: Population = "mixed",
    fund: OptionalTerms = None,
) -> float:
    """The annuity-due of 1 with which the fund reserves: on Goecke's mortality trend, at the
    technical force, and with no further mortality shock.
    """
    return Fund.of(population, **fund or {}).annuity(age, t, shock)


@formula(TOPIC, '=LV_FUND_LIFE_EXPECTANCY(65, 60, {0.01;0.5;0.99}, "male", , 10000)')
def LV_FUND_LIFE_EXPECTANCY(
    age: AgeAtT,
    t: FundYear,
    level: Annotated[
        Floats | float, Argument(reading.numbers, "One or more quantiles; 0.5 by default.")
    ] = 0.5,
    population: Population = "mixed",
    fund: OptionalTerms = None,
    runs: Annotated[
        Runs, Argument(reading.integer, "The number of simulations; 100000 by default.")
    ] = 100_000,
    seed: Seed = 1,
) -> float | Block:
    """Quantiles of a cohort's life expectancy under the fund's random mortality, as seen from
    t = 0: the longevity risk that the fund shares out.
    """
    found = Fund.of(population, **fund or {}).life_expectancy(age, t, level, runs, seed)
    return found if len(found) > 1 else float(found[0])


@formula(TOPIC, f"=LV_FUND_ADJUSTMENT(0.05, 0.096, 0.085, {_CONTROLS})")
def LV_FUND_ADJUSTMENT(
    reserve_ratio: Annotated[float, Argument(reading.number, "ln(assets / reserve) today.")],
    payout: Annotated[float, Argument(reading.number, "This year's pensions over the reserve.")],
    intake: Annotated[
        float, Argument(reading.number, "The entrants' share of next year's expected reserve.")
    ],
    fund: Terms,
) -> float:
    """The yearly pension adjustment, as a force: next year's pension is this year's times EXP of
    it. If the year runs to plan, the reserve ratio closes the share speed of its gap to target.
    """
    return Fund.of("mixed", **fund).adjustment(reserve_ratio, payout, intake)


@formula(TOPIC, f"=LV_FUND_PATH({{0.5,-1;-2,-0.5;0,1.5}}, {_CONTROLS})")
def LV_FUND_PATH(
    shocks: Annotated[
        tuple[Floats, Floats],
        Argument(
            longevity_cells.fund_shocks,
            "A row a year and two columns, in standard deviations: the shock to the assets' "
            "return, then that to mortality. Zeros give the plan.",
        ),
    ],
    fund: Terms,
    population: Population = "mixed",
) -> Block:
    """The fund year by year along given shocks: lives, pension, assets, reserve and the adjustment
    that is declared. It starts stationary, on target and with a pension of 1.
    """
    path = vars(longevity.fund_path(Fund.of(population, **fund), *shocks))
    columns = {name.replace("_", " "): values[:, 0] for name, values in path.items()}
    return {"t": np.arange(len(columns["lives"]))} | columns
