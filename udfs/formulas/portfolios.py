"""Whole portfolios: one formula on a policy table."""

from typing import Annotated

from lifemath import Curve
from lifemath.inputs.checks import Floats
from lifemath.regulation.solvency import NOT_COVERED, RULES
from udfs import reading
from udfs.arguments import ReferenceRate, SpotRates
from udfs.blocks.named_tables import Tables
from udfs.blocks.policy_cells import BasicRates, Floor, Policies, first_faults, spilled
from udfs.definition import Argument, formula
from udfs.writing import Block

TOPIC = "Portfolios"

_BOOK = (
    '{"id","product","table","entry_age","term","elapsed","benefit","rate";'
    '"A","endowment","DAV2008T_M",35,30,22,100000,0.0325;'
    '"B","annuity","DAV2004R_F",65,40,10,12000,0.0175}'
)

MarketRates = Annotated[
    Curve | None,
    Argument(
        reading.spot_curve,
        "Today's market curve: a flat rate or spot rates, year 1 following the valuation date. "
        "Left out: each policy's technical rate.",
    ),
]
Shift = Annotated[
    float, Argument(reading.number, "Added to every forward rate; 0.01 by default. 1 gives years.")
]
Change = Annotated[
    float, Argument(reading.number, "0.1, the default, multiplies every q by 1.1, capped at 1.")
]


@formula(TOPIC, f'=LV_PORTFOLIO({_BOOK}, 2.5%, 1%, 10%, 1.57%, "product")')
def LV_PORTFOLIO(
    policies: Policies,
    spot_rates: MarketRates = None,
    rate_shift: Shift = 0.01,
    table_change: Change = 0.1,
    reference_rate: Annotated[
        float | None, Argument(reading.rate, "The reference rate. Left out: no zzr column.")
    ] = None,
    by: Annotated[
        str | None,
        Argument(
            reading.text,
            "Left out: a row for each policy. product, rate or group: totals for each, and "
            "their total. total: that alone.",
        ),
    ] = None,
    tables: Tables = None,
    floor: Floor = False,
) -> Block:
    """Premium, reserve, durations, convexities, exact revaluation and ZZR for a whole policy
    table, per policy or as totals.

    Totals are summed as money, then divided. The durations of a zero reserve are left empty. A
    market curve changes the valuation, but neither the premium nor the ZZR. Faulty rows are named
    by their row of the range.
    """
    from lifemath.portfolio import value_portfolio

    changes = (spot_rates, rate_shift, table_change, reference_rate)
    with first_faults():
        return spilled(value_portfolio(policies, *changes, by=by, tables=tables, floor=floor))


@formula(TOPIC, f'=LV_PORTFOLIO_EXPOSURES({_BOOK}, 2.5%, 1%, 10%, "age")')
def LV_PORTFOLIO_EXPOSURES(
    policies: Policies,
    spot_rates: MarketRates = None,
    rate_shift: Shift = 0.01,
    table_change: Change = 0.1,
    by: Annotated[
        str, Argument(reading.text, "year (default), counted from the valuation date, or age.")
    ] = "year",
    tables: Tables = None,
) -> Block:
    """Where a portfolio's risk sits: what the forward rate and the q of each coming year, or of
    each attained age, add to the first-order change of the reserve, in money.
    """
    from lifemath.portfolio import portfolio_exposures

    changes = (spot_rates, rate_shift, table_change)
    with first_faults():
        return spilled(portfolio_exposures(policies, *changes, by=by, tables=tables))


@formula(TOPIC, f"=LV_ZZR_GENERATIONS({_BOOK}, 1.57%, 1%)")
def LV_ZZR_GENERATIONS(
    policies: Policies,
    reference_rate: ReferenceRate,
    base_rate: Annotated[
        float | None,
        Argument(reading.rate, "The Bezugszins. Left out: no sicherungsbedarf column."),
    ] = None,
    tables: Tables = None,
    floor: Floor = False,
) -> Block:
    """By technical rate and in total: the reserve, its modified duration, the ZZR as estimated by
    that duration and exact, the mean rate before and after ZZR, and the Sicherungsbedarf.

    The Sicherungsbedarf is the reserve by the 15-year rule at `base_rate`, less reserve and ZZR,
    for the policies whose technical rate is above `base_rate`.
    """
    from lifemath.portfolio import zzr_by_generation

    with first_faults():
        return spilled(
            zzr_by_generation(policies, reference_rate, base_rate, tables=tables, floor=floor)
        )


@formula(TOPIC, f"=LV_ZZR_RUN_OFF({_BOOK}, {{0.0157;0.0157;0.0168;0.0178}})")
def LV_ZZR_RUN_OFF(
    policies: Policies,
    reference_rates: Annotated[
        Floats, Argument(reading.numbers, "Today's reference rate, then one for each coming year.")
    ],
    tables: Tables = None,
    floor: Floor = False,
) -> Block:
    """The ZZR of a portfolio today and in each coming year, with its change, for a path of
    reference rates.

    Policies end by expiry and by the deaths of their tables. There is no lapse or new business.
    """
    from lifemath.portfolio import zzr_run_off

    with first_faults():
        return spilled(zzr_run_off(policies, reference_rates, tables=tables, floor=floor))


@formula(TOPIC, f"=LV_SOLVENCY({_BOOK}, 2.5%)")
def LV_SOLVENCY(
    policies: Policies,
    spot_rates: SpotRates,
    basic_rates: BasicRates = None,
    tables: Tables = None,
) -> Block:
    """Solvency II, rules of 2026: a portfolio's best estimate, its rise under the mortality,
    longevity, catastrophe and interest shocks, and the first three aggregated.

    Year 1 of `spot_rates` follows the valuation date. The three life shocks count only the policies
    that they hurt. The interest shocks show the liabilities alone. Use best-estimate tables and
    actual premiums. Disability, expense, revision and lapse risk, assets, surplus participation
    and options are not covered.
    """
    from lifemath.portfolio import solvency_stresses

    with first_faults():
        stresses = solvency_stresses(policies, spot_rates, basic_rates, tables=tables)
    return [
        ["Rules", RULES],
        *([name.replace("_", " ").capitalize(), x] for name, x in stresses._asdict().items()),
        ["Life SCR", stresses.life_scr],
        ["Not covered", NOT_COVERED],
    ]
