"""Assets against liabilities."""

from datetime import date
from typing import Annotated

import numpy as np

from lifemath import alm
from lifemath.alm.gap import KEY_YEARS
from lifemath.alm.holdings import as_cash_flows, as_date
from lifemath.inputs.checks import Floats
from udfs import reading
from udfs.arguments import SpotRates
from udfs.blocks.policy_cells import BasicRates, first_faults
from udfs.cells import CellError, Grid
from udfs.definition import Argument, formula
from udfs.writing import Block, ratio

TOPIC = "Assets and liabilities"

_BONDS = '{"nominal","coupon","maturity";600,0.025,"2030-08-15";400,0.03,"2034-02-15"}'


def _cells(grid: Grid) -> Grid:
    for number, row in enumerate(grid, 1):
        for column, cell in enumerate(row, 1):
            if isinstance(cell, CellError):
                raise reading.ErrorCellError(cell, f"row {number}, column {column} of the range")
    return grid


def _date(grid: Grid) -> date:
    return as_date(reading.single(grid), "")


@formula(
    TOPIC, f'=LV_DURATION_GAP({_BONDS}, {{5,300;10,500;20,400}}, 2.5%, "2026-12-31", {{5;10;20}})'
)
def LV_DURATION_GAP(
    assets: Annotated[
        Grid,
        Argument(
            _cells,
            "Bonds under the headers nominal, coupon, maturity and, if wanted, frequency, id and "
            "name; cash flows under date or t, and amount; or one column of amounts at t = 0, 1, "
            "... German headers work too.",
        ),
    ],
    liabilities: Annotated[
        Grid,
        Argument(
            _cells,
            "The expected outgo less premiums, in any form that assets takes, or as the columns "
            "year and net of the close's cash flows.",
        ),
    ],
    spot_rates: SpotRates,
    valuation_date: Annotated[
        date | None, Argument(_date, "The day from which dates count. Needed only with dates.")
    ] = None,
    key_years: Annotated[
        Floats | None,
        Argument(
            reading.numbers,
            "The terms among which to split the basis-point value; by default "
            f"{', '.join(map(str, KEY_YEARS))}.",
        ),
    ] = None,
    basic_rates: Annotated[
        BasicRates,
        Argument(
            reading.spot_curve,
            "Where spot_rates include a volatility adjustment: the curve without it, for the "
            "assets and the shocks.",
        ),
    ] = None,
    rules: Annotated[
        int | None,
        Argument(
            reading.integer,
            "The Solvency II rule set, 2026 or 2027. Left out: that in force on the valuation "
            "date, or 2026.",
        ),
    ] = None,
    by_year: Annotated[
        bool, Argument(reading.flag, "TRUE: a table of both sides' payments in each year instead.")
    ] = False,
) -> Block:
    """Assets against liabilities as a labelled block: value, duration, convexity, money per basis
    point in all and by key year, the duration gap, and the interest SCR of the net position.

    Changes are money with their sign; a basis point is a rise of the spot rates. The gap is the
    assets' duration less the liabilities' times liabilities over assets. Bonds are valued with
    accrued interest on the risk-free curve, without spread. Read the row `Rules`.
    """
    with first_faults():
        owned = as_cash_flows(assets, "assets", valuation_date)
        owed = as_cash_flows(liabilities, "liabilities", valuation_date)
    if by_year:
        years = max(owned.years, owed.years)
        income, outgo = owned.by_year(years), owed.by_year(years)
        net = income - outgo
        return {"year": np.arange(years + 1), "assets": income, "liabilities": outgo, "net": net}
    found = alm.duration_gap(
        owned,
        owed,
        spot_rates,
        valuation_date=valuation_date,
        key_years=KEY_YEARS if key_years is None else key_years,
        basic_rates=basic_rates,
        rules=rules,
    )
    both = (found.assets, found.liabilities)
    sides = (*both, found.net)
    return [
        ["Side", "assets", "liabilities", "net"],
        ["Rules", found.rules + "; the shocks are an estimate" * found.is_estimate],
        ["Value", *(side.value for side in sides)],
        ["Modified duration", *(ratio(side, "duration") for side in both)],
        ["Convexity", *(ratio(side, "convexity") for side in both)],
        ["Duration gap", None, None, ratio(found, "gap")],
        ["Interest up", *(side.change_up for side in sides)],
        ["Interest down", *(side.change_down for side in sides)],
        ["Interest SCR", None, None, found.interest_scr],
        ["Basis-point value", *(side.basis_point_value for side in sides)],
        *(
            [f"Key year {year:g}", *(side.key_year_values[index] for side in sides)]
            for index, year in enumerate(found.key_years)
        ),
    ]
