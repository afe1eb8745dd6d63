"""The year-end close in a sheet: an extract and the basis's sheets as ranges."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

from lifemath import Curve, InputError
from lifemath.inputs.checks import choice
from udfs import reading
from udfs.blocks.named_tables import Tables
from udfs.blocks.policy_cells import BasicRates, first_faults, plain_rows, policy_frame, spilled
from udfs.definition import Argument, formula
from udfs.writing import Block

if TYPE_CHECKING:
    from lifemath.closing.year_end import YearEnd

TOPIC = "The year-end close"

_BOOK = (
    '{"id","tariff","birth_date","start_date","end_date","benefit";'
    '"A","K04","1970-05-12","2004-07-01","2029-07-01",100000}, '
    '{"valuation_date","2026-12-31"}, '
    '{"tariff","product","table","rate","lapse";"K04","endowment","DAV2008T_M",0.0275,0.02}'
)
_WARNINGS = {"warnings": "warnings", "warnungen": "warnings"}
_TARIFF = {"tariff": "tariff", "tarif": "tariff"}

Extract = Annotated[
    Any,
    Argument(
        policy_frame,
        "The extract with its header row, as xladdin close reads it: with dates or years, and "
        "with a tariff or its own product, table and rate. German headers work too.",
    ),
]
Settings = Annotated[
    Any,
    Argument(
        plain_rows,
        "Names beside values: valuation_date, and if wanted reference_rate, base_rate, "
        "expense_inflation and solvency_rules.",
    ),
]
Tariffs = Annotated[
    Any,
    Argument(plain_rows, "A column tariff, and any columns of the extract as its defaults."),
]
Lapse = Annotated[
    Any,
    Argument(plain_rows, "A column year, from 1, and a column of lapse rates for each name."),
]
RiskFree = Annotated[
    Curve | None,
    Argument(
        reading.spot_curve,
        "Today's risk-free spot rates, or one flat rate. Without them there is no best estimate.",
    ),
]


@formula(TOPIC, f'=LV_CLOSE({_BOOK}, , , 2.5%, "total")')
def LV_CLOSE(
    policies: Extract,
    settings: Settings,
    tariffs: Tariffs = None,
    lapse: Lapse = None,
    tables: Tables = None,
    spot_rates: RiskFree = None,
    by: Annotated[
        str | None,
        Argument(
            reading.text,
            "Left out: a row for each policy. tariff, product, rate or group: totals for each, "
            "and their total. total: that alone. warnings: the close's warnings.",
        ),
    ] = None,
) -> Block:
    """The statutory reserve with its floor, strengthening and ZZR, and on a curve the best
    estimate with its durations: the columns of results.csv from xladdin close.

    The ranges are laid out as the sheets of the basis workbook. Look once at the warnings: they
    name the rows that are probably entered wrongly, and the columns that are not used.
    """
    from lifemath.closing.results import plain_columns
    from lifemath.portfolio.sums import TOTAL, grouping

    parts: list[dict[str, Any]] = []
    chosen = by and grouping(by, _TARIFF | _WARNINGS)
    take = None if chosen else lambda results: parts.append(plain_columns(results))
    year_end = _closed(policies, settings, tariffs, lapse, tables, spot_rates, take=take)
    if not chosen:
        return spilled({name: [x for part in parts for x in part[name]] for name in parts[0]})
    if chosen == "warnings":
        unused = ", ".join(year_end.extract.unused_columns)
        lines = [*map(str, year_end.warnings), *([f"Columns not used: {unused}"] * bool(unused))]
        return {"warning": lines or ["There are none."]}
    if chosen != TOTAL:
        return spilled(year_end.totals_by[chosen])
    total = {name: column[-1:] for name, column in year_end.totals_by["product"].items()}
    return spilled({"portfolio": total.pop("product")} | total)


@formula(TOPIC, f'=LV_CASHFLOWS({_BOOK}, , , , "total")')
def LV_CASHFLOWS(
    policies: Extract,
    settings: Settings,
    tariffs: Tariffs = None,
    lapse: Lapse = None,
    tables: Tables = None,
    spot_rates: Annotated[
        RiskFree, Argument(reading.spot_curve, "As for LV_CLOSE. The flows do not depend on it.")
    ] = None,
    by: Annotated[
        str,
        Argument(reading.text, "tariff (default): a row for each year and tariff. total: by year."),
    ] = "tariff",
) -> Block:
    """A book's expected cash flows: premiums, each kind of benefit, expenses, and net, the outgo
    less premiums. Discounted on the curve, net adds up to the best estimate.

    The row of year y holds what is due at one point in time, y years after the valuation date. It
    is not the sum over a calendar year.
    """
    by_tariff = choice(by, {"tariff": True, "total": False, "tarif": True, "gesamt": False}, "by")
    return _closed(policies, settings, tariffs, lapse, tables, None).cash_flow_columns(by_tariff)


@formula(TOPIC, f"=LV_LIFE_CAPITAL({_BOOK}, , , 2.5%)")
def LV_LIFE_CAPITAL(
    policies: Extract,
    settings: Settings,
    tariffs: Tariffs = None,
    lapse: Lapse = None,
    tables: Tables = None,
    spot_rates: Annotated[
        RiskFree, Argument(reading.spot_curve, "Today's risk-free spot rates. They must be given.")
    ] = None,
    basic_rates: BasicRates = None,
    by: Annotated[
        str,
        Argument(
            reading.text,
            "total (default): today's figures. year: each shock and the SCR for every future year.",
        ),
    ] = "total",
) -> Block:
    """Solvency II: a book's best estimate, its loss under the seven life shocks, the life SCR and
    the risk margin, under the rule set of the settings.

    It is the life module alone, before future bonuses absorb any loss.
    """
    from lifemath.closing.capital import SCOPE
    from lifemath.regulation.rule_sets import RULE_SETS

    by_year = choice(by, {"total": False, "year": True, "gesamt": False, "jahr": True}, "by")
    year_end = _closed(policies, settings, tariffs, lapse, tables, spot_rates, basic_rates)
    if (capital := year_end.capital) is None:
        raise InputError(
            "spot_rates", "is missing, and capital needs it. Give the risk-free curve."
        )
    if by_year:
        return {
            "year": range(len(capital.scr_path)),
            **capital.losses,
            "life_scr": capital.scr_path,
        }
    figures = {"best_estimate": year_end.totals["best_estimate"]} | capital.totals
    return [
        ["Rules", RULE_SETS[capital.rules].name],
        *([n.replace("_", " ").capitalize().replace("scr", "SCR"), x] for n, x in figures.items()),
        ["Scope", SCOPE],
    ]


def _closed(
    policies: Any,
    settings: Any,
    tariffs: Any,
    lapse: Any,
    tables: Any,
    curve: Curve | None,
    basic_curve: Curve | None = None,
    take: Callable[[dict[str, Any]], object] | None = None,
) -> "YearEnd":
    from lifemath.closing import extract
    from lifemath.closing.basis import ClosingBasis
    from lifemath.closing.year_end import close_extract

    with first_faults():
        basis = ClosingBasis.of(settings, tariffs, lapse, tables, curve, basic_curve=basic_curve)
        return close_extract(extract.Extract(policies, basis), take)
