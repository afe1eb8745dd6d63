"""The risk-free curves of Solvency II and the parts of its standard formula."""

from typing import Annotated

import numpy as np

from lifemath import Curve, regulation
from lifemath.inputs.checks import Floats
from lifemath.inputs.columns import Columns
from lifemath.regulation.extrapolation import EURO_CONVERGENCE, EURO_FIRST_SMOOTHING_POINT
from lifemath.regulation.market_rates import EURO_UFR
from udfs import reading
from udfs.arguments import SpotRates
from udfs.blocks.policy_cells import BasicRates
from udfs.cells import Grid
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Solvency II"

_SWAPS = '{1,0.0218;5,0.0257;10,0.0293;15,0.0314;20,0.0323}, "swap", 3.3%, 0.1%'
_MARKET_RATES = "Two columns: each liquid maturity in whole years, and its swap or spot rate."


def _market_rates(grid: Grid) -> Columns:
    return reading.columns(grid, lone_headers=("swap",))


Kind = Annotated[
    str | None,
    Argument(
        reading.text,
        "swap (par rates, with yearly payments) or spot. Not needed where a header says it.",
    ),
]
Ufr = Annotated[
    float, Argument(reading.rate, "The ultimate forward rate; by default 3.3%, the euro's in 2026.")
]
CreditAdjustment = Annotated[
    float,
    Argument(
        reading.number,
        "The credit risk adjustment, which is taken off the rates; 0 by default. EIOPA took 0.1% "
        "off euro swaps in March 2025.",
    ),
]
VolatilityAdjustment = Annotated[
    float, Argument(reading.number, "The volatility adjustment, such as 0.22%; 0 by default.")
]
Direction = Annotated[
    str | None,
    Argument(reading.text, "up or down, for the curve after that shock. Left out: no shock."),
]
Rules = Annotated[
    int,
    Argument(
        reading.integer,
        "The Solvency II rule set: 2026 (the default), or 2027 for that from 30 January 2027.",
    ),
]
Charge = Annotated[float, Argument(reading.number, "The capital for this risk; 0 by default.")]


@formula(TOPIC, f"=LV_SMITH_WILSON({_SWAPS})")
def LV_SMITH_WILSON(
    market_rates: Annotated[
        Columns, Argument(_market_rates, f"{_MARKET_RATES} The last is the last liquid point.")
    ],
    kind: Kind = None,
    ufr: Ufr = EURO_UFR,
    credit_adjustment: CreditAdjustment = 0.0,
    volatility_adjustment: VolatilityAdjustment = 0.0,
    direction: Direction = None,
    convergence: Annotated[
        float | None,
        Argument(
            reading.number, "The speed of convergence, alpha. Left out: fitted as EIOPA does."
        ),
    ] = None,
    convergence_point: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The year in which the forward rate is to be within a basis point of the UFR. Left "
            "out: 40 years after the last liquid point, and at least 60.",
        ),
    ] = None,
) -> Block:
    """Solvency II, rules of 2026: the risk-free curve by Smith and Wilson's method, as spot rates
    for 150 years, rounded to five decimals as EIOPA's are.
    """
    curve = regulation.smith_wilson_curve(
        market_rates,
        kind,
        ufr=ufr,
        credit_adjustment=credit_adjustment,
        volatility_adjustment=volatility_adjustment,
        direction=direction,
        convergence=convergence,
        convergence_point=convergence_point,
    )
    return _spot_rates(curve)


@formula(TOPIC, f"=LV_EXTRAPOLATED_CURVE({_SWAPS})")
def LV_EXTRAPOLATED_CURVE(
    market_rates: Annotated[
        Columns,
        Argument(
            _market_rates,
            f"{_MARKET_RATES} A third gives the weights in the last liquid forward rate; without "
            "it, the first smoothing point has them all.",
        ),
    ],
    kind: Kind = None,
    ufr: Ufr = EURO_UFR,
    credit_adjustment: CreditAdjustment = 0.0,
    volatility_adjustment: VolatilityAdjustment = 0.0,
    direction: Direction = None,
    convergence: Annotated[
        float, Argument(reading.number, "The speed of convergence; by default 0.11, the euro's.")
    ] = EURO_CONVERGENCE,
    first_smoothing_point: Annotated[
        int,
        Argument(reading.integer, "The last year that keeps its market rate; 20 by default."),
    ] = EURO_FIRST_SMOOTHING_POINT,
) -> Block:
    """Solvency II, rules of 2027: the risk-free curve, extrapolated beyond the first smoothing
    point, as spot rates for 150 years, rounded to five decimals as EIOPA's are.

    Rates beyond the first smoothing point count only through their weights. The shock factors are
    second-hand: the Official Journal's own tables have not been compared.
    """
    curve = regulation.extrapolated_curve(
        market_rates,
        kind,
        ufr=ufr,
        credit_adjustment=credit_adjustment,
        volatility_adjustment=volatility_adjustment,
        direction=direction,
        convergence=convergence,
        first_smoothing_point=first_smoothing_point,
    )
    return _spot_rates(curve)


@formula(TOPIC, '=LV_SOLVENCY_CURVE({0.021;0.022;0.024}, "down")')
def LV_SOLVENCY_CURVE(
    spot_rates: SpotRates,
    direction: Annotated[str, Argument(reading.text, "up or down.")],
    basic_rates: BasicRates = None,
    rules: Rules = 2026,
) -> Block:
    """Solvency II: a published curve after the interest shock, as spot rates. Under the rules of
    2027, the rates beyond 20 years are an estimate.

    A flat rate gives 150 years. Under the rules of 2026, rates rise by at least one point, and
    negative rates do not fall. Those of 2027 extrapolate afresh beyond 20 years, here with a UFR of
    3.3% and a convergence of 0.11. `LV_EXTRAPOLATED_CURVE` gives them exactly, from market rates.
    """
    return _spot_rates(regulation.shocked_curve(spot_rates, direction, basic_rates, rules=rules))


@formula(TOPIC, "=LV_SOLVENCY_LIFE_SCR(40, 120, 0, 30, 0, 90, 10)")
def LV_SOLVENCY_LIFE_SCR(
    mortality: Charge = 0.0,
    longevity: Charge = 0.0,
    disability: Charge = 0.0,
    expense: Charge = 0.0,
    revision: Charge = 0.0,
    lapse: Charge = 0.0,
    catastrophe: Charge = 0.0,
) -> float:
    """Solvency II, alike under the rules of 2026 and 2027: the capital for life underwriting
    risk, from its seven sub-modules and their correlations.
    """
    risks = (mortality, longevity, disability, expense, revision, lapse, catastrophe)
    return regulation.life_scr(*risks)


@formula(TOPIC, "=LV_SOLVENCY_RISK_MARGIN({100;70;40;10}, 2.5%)")
def LV_SOLVENCY_RISK_MARGIN(
    scr: Annotated[Floats, Argument(reading.numbers, "The SCR at t = 0, 1, 2, ...")],
    spot_rates: SpotRates,
    rules: Rules = 2026,
) -> float:
    """Solvency II: the risk margin, the cost of each year's SCR, discounted from the year's end.
    Give the curve without volatility adjustment.

    The cost is 6% under the rules of 2026, and 4.75% × max(0.96^t, 0.5) under those of 2027.
    """
    return regulation.risk_margin(scr, spot_rates, rules=rules)


def _spot_rates(curve: Curve) -> Block:
    years = len(curve.rates)
    return {"year": np.arange(1, years + 1), "spot": curve.spot(years)}
