"""A book's variance by cause, and the mix that hedges its mortality risk."""

from lifemath.model.products import PRODUCTS
from lifemath.stochastic.flows import DRIVERS
from lifemath.stochastic.limits import MAX_TREE_YEARS
from lifemath.stochastic.model_points import MODEL_PRODUCTS
from workbooks.layout import (
    Area,
    Between,
    Book,
    Chart,
    Column,
    Live,
    OneOf,
    Sheet,
    style,
    validation,
)
from workbooks.layout.life_inputs import table_input
from workbooks.layout.result_panels import reason, risk_block
from workbooks.layout.workings import Block, add_workings
from workbooks.templates._rate_tree import (
    GROWTH,
    REVERSION,
    TREE_YEARS,
    VOLATILITY,
    add_market,
    rate_tree,
)

_BOOK = f"model_points,{rate_tree('MAX(terms)')},cohorts"
_SETTINGS = 'mortality_driver,keep_bounds="yes"'
_SPLIT = f"LV_VARIANCE_SPLIT({_BOOK},mortality_driver"
_YES_NO = OneOf(("yes", "no"))
_VARIANCE = "0.000E+00"

_POINT_COLUMNS = (
    Column("group", is_input=True),
    Column("product", valid=OneOf(MODEL_PRODUCTS)),
    Column("cohort", is_input=True),
    Column("term", style.WHOLE, TREE_YEARS),
    Column("benefit", style.ROUND_MONEY, validation.AMOUNT),
    Column("count", style.COUNT, validation.AMOUNT),
    Column("premium", style.MONEY, validation.AMOUNT),
    Column("premium term", style.WHOLE, TREE_YEARS),
    Column("deferral", style.WHOLE, validation.TIME),
    Column("free", valid=_YES_NO),
    Column("lower", style.COUNT, validation.AMOUNT),
    Column("upper", style.COUNT, validation.AMOUNT),
)
_FIXED = ("no", None, None)
_POINTS = (
    ("Pensions 65", "annuity", "age 65", 45, 6_000, 20_000, None, None, None, *_FIXED),
    ("Pensions 75", "annuity_in_arrears", "age 75", 35, 6_000, 10_000, None, None, None, *_FIXED),
    ("Deferred 55", "annuity", "age 55", 55, 6_000, 8_000, 3_000, None, 12, *_FIXED),
    ("Endowments 45", "endowment", "age 45", 20, 50_000, 6_000, 1_200, None, None, *_FIXED),
    ("Education", "term_fix", "age 35", 15, 30_000, 5_000, 1_000, None, None, *_FIXED),
    ("Term 35", "term", "age 35", 30, 200_000, 30_000, 400, None, None, "yes", 27_000, 60_000),
    ("Term 45", "term", "age 45", 20, 150_000, 20_000, 500, None, None, "yes", 18_000, 40_000),
    (
        "Whole life 55",
        "whole_life",
        "age 55",
        55,
        50_000,
        15_000,
        900,
        None,
        None,
        "yes",
        0,
        90_000,
    ),
)
_COHORTS = (
    ("age 35", 0.0007, 0.08, 0.10, 0.2),
    ("age 45", 0.0016, 0.085, 0.10, 0.2),
    ("age 55", 0.0040, 0.09, 0.10, 0.2),
    ("age 65", 0.0090, 0.10, 0.10, 0.2),
    ("age 75", 0.0250, 0.11, 0.10, 0.2),
)
_SPARE_POINTS, _SPARE_COHORTS = 17, 15
_INSERTED_POINTS = 75
"""For these the hedge's block has room beyond the table's own rows."""
_GIVEN = Block("given_split", "The given book", f"{_SPLIT})", 12)
_HEDGE = Block(
    "hedge",
    "The hedge",
    f"LV_HEDGE({_BOOK},{_SETTINGS})",
    8 + len(_POINTS) + _SPARE_POINTS + _INSERTED_POINTS,
    ("hedged", "given"),
    own_header=True,
    format=style.MONEY,
    text_lines={6: 6},
)
_CAUSES = ("Interest", "Systematic mortality", "Diversifiable mortality")
_SCENARIOS = {
    "reversion": ("Reversion", (0.05, 0.1, 0.2, 0.35, 0.5), REVERSION),
    "growth_factor": ("Factor on growth", (0.6, 0.8, 1, 1.2, 1.4), Between(0, 5)),
    "volatility_factor": ("Factor on volatility", (0.5, 0.75, 1, 1.5, 2), Between(0, 5)),
}


def build() -> Book:
    book = Book("Natural hedge")
    sheet = book.sheet(
        "Hedge",
        "The natural hedge",
        "How much can the book's value vary, and which mix of contracts leaves the least forecast "
        "risk of mortality? The hedge does not look at interest, so read the total too. The book "
        "is synthetic: change the yellow cells.",
        (27, 18, 15, 14, *[10] * 5, 7, 10, 10, 14),
    )
    _results(sheet)
    sheet.page_break()
    _model_points(sheet)
    _cohorts(book)
    add_market(book)
    _variance(book)
    _sensitivity(book)
    add_workings(book, _GIVEN, *_duration_hedge(book), _HEDGE)
    return book


def _results(sheet: Sheet) -> None:
    sheet.heading("Settings", 4)
    sheet.input("Mortality driver", "common", style.TEXT, "mortality_driver", OneOf(list(DRIVERS)))
    sheet.input("Keep the bounds", "yes", style.TEXT, "keep_bounds", _YES_NO)
    reason(sheet, [_GIVEN.corner, _HEDGE.corner], 4)
    sheet.heading("Results", 4)
    hedged = f"SQRT({_variances()['Total'][1]})"
    for label, formula, note in (
        ("Best estimate", _GIVEN["Best estimate"], "given book"),
        ("Standard deviation", _GIVEN["Standard deviation"], "given book, all causes"),
        ("Hedged standard deviation", hedged, "hedged book, all causes"),
    ):
        sheet.result(label, Live(f"={formula}"), style.ROUND_MONEY, note=note, headline=True)
    fall = Live(f"={_HEDGE['Fall of forecast risk']}")
    sheet.result("Fall of forecast risk", fall, style.PERCENT, note="of that variance alone")
    sheet.note(Live(f"={_HEDGE['Note']}"), 4, lines=2)
    sheet.skip()
    sheet.heading("Standard deviation by cause", 4)
    area = sheet.table(
        [Column("Cause"), *(Column(h, style.ROUND_MONEY) for h in ("Given", "Hedged", "Change"))],
        [
            [cause, *(Live(f"=SQRT({variance})") for variance in pair), Live(f"=C{row}-B{row}")]
            for row, (cause, pair) in enumerate(_variances().items(), sheet.row + 1)
        ],
    )
    sheet.note(
        "The squares of the three causes add up to that of the total. The forecast risk, which "
        "the hedge minimises, is the systematic risk of an infinitely large book.",
        4,
    )
    causes = Area(area.sheet, area.box._replace(bottom=area.box.bottom - 1))
    chart = Chart(
        "What the hedge changes",
        "Cause",
        "Change of the standard deviation",
        causes.column(0),
        {"Change": causes.column(3)},
        style.MILLIONS,
        style.TEXT,
        "bar",
    )
    sheet.chart(chart, f"F4:M{sheet.row - 1}")
    sheet.skip()


def _variances() -> dict[str, list[str]]:
    """By cause, formula text for the given book and for the hedged one."""
    books = ("given", "hedged")
    parts = {cause: [_HEDGE.entry(f"{cause} risk", book) for book in books] for cause in _CAUSES}
    return parts | {
        "Total": ["+".join(column) for column in zip(*parts.values(), strict=True)],
        "Forecast risk": [_HEDGE.entry("Forecast risk", book) for book in books],
    }


def _model_points(sheet: Sheet) -> None:
    sheet.heading("Model points")
    sheet.note(
        "Terms count from today. An annuity is paid in advance, an annuity_in_arrears at each "
        "year's end. The hedge changes the counts of the free groups only."
    )
    top = sheet.row
    area = sheet.table(_POINT_COLUMNS, _POINTS, "model_points", _SPARE_POINTS)
    sheet.define("terms", area.column(3))
    sheet.move_to(f"M{top}")
    labels = (
        (row, f'"Count "&IF(A{row}="","row {row - top + 1}",TRIM(A{row}))')
        for row in range(area.box.top, area.box.bottom + 1)
    )
    counts = sheet.table(
        [Column("hedged count", style.COUNT)],
        [
            [Live(f'=IF(B{row}="","",VLOOKUP({label},{_HEDGE.name},2,FALSE))')]
            for row, label in labels
        ],
    )
    sheet.define("hedged_counts", counts.column(0))


def _cohorts(book: Book) -> None:
    sheet = book.sheet(
        "Cohorts",
        "Mortality by cohort",
        "The force of mortality starts from first q, grows yearly, and moves up or down by the "
        "volatility on a path that reverts to its mean. A common driver needs one reversion for "
        "all. The parameters are synthetic.",
        (20, *[15] * 4),
    )
    columns = (
        Column("cohort", is_input=True),
        Column("first q", style.PROBABILITY, validation.SHARE),
        Column("growth", style.PERCENT, GROWTH),
        Column("volatility", style.PERCENT, VOLATILITY),
        Column("reversion", style.YEARS, REVERSION),
    )
    sheet.table(columns, _COHORTS, "cohorts", _SPARE_COHORTS)


def _variance(book: Book) -> None:
    sheet = book.sheet(
        "Variance",
        "The variance by cause and year",
        "Risks are variances, in money squared. Interest, systematic and diversifiable risk add up "
        "to the total; the forecast risk is the systematic risk of an infinitely large book.",
        (22, *[13] * 6),
    )
    sheet.table(
        [Column("Risk"), Column("Given", _VARIANCE), Column("Hedged", _VARIANCE)],
        [[label, *(Live(f"={entry}") for entry in pair)] for label, pair in _variances().items()],
    )
    chart_cells = f"A{sheet.row + 1}:G{sheet.row + 16}"
    sheet.skip(18)
    sheet.page_break()
    sheet.heading("What each year's payment contributes, in the given book")
    money, variances = [Column("", style.ROUND_MONEY)] * 2, [Column("", _VARIANCE)] * 4
    columns = [Column("t", style.WHOLE), *money, *variances]
    sheet.worksheet.row_dimensions[sheet.row].height = 27
    area = sheet.spill(f"={_SPLIT},,TRUE)", columns, MAX_TREE_YEARS + 1)
    series = {"Expected": area.column(1), "Discounted": area.column(2)}
    axes = ("Years from today", "Payment", area.column(0))
    sheet.chart(Chart("Benefits less premiums", *axes, series, style.MILLIONS), chart_cells)


def _sensitivity(book: Book) -> None:
    sheet = book.sheet(
        "Sensitivity",
        "What if the parameters are wrong?",
        "If a parameter is different in all cohorts: the least forecast risk, the risk of keeping "
        "the mix of the first sheet, its excess over the least, and the counts that are best then.",
        [*[13] * 4, *[19] * 6],
    )
    sheet.fit_on_one_page()
    risks = [Column("", _VARIANCE)] * 2
    results = [Column("", style.YEARS), *risks, Column("", style.PERCENT)]
    charts = []
    for parameter, (label, values, valid) in _SCENARIOS.items():
        sheet.heading(label)
        columns = [Column(f"Case {case + 1}", style.YEARS, valid) for case in range(len(values))]
        cases = sheet.table(columns, [values]).box.on(sheet.name)
        sheet.worksheet.row_dimensions[sheet.row].height = 27
        area = sheet.spill(
            f'=LV_HEDGE_SENSITIVITY({_BOOK},"{parameter}",{cases},{_SETTINGS})',
            [*results, *[Column("", style.COUNT)] * 6],
            len(values),
        )
        series = {"Excess": area.column(3)}
        title = "Cost of keeping the mix"
        charts.append(Chart(title, label, "Excess risk", area.column(0), series, "0.0%", "0.0"))
        sheet.skip()
    for chart, (left, right) in zip(charts, (("A", "D"), ("E", "G"), ("H", "J")), strict=True):
        sheet.chart(chart, f"{left}{sheet.row}:{right}{sheet.row + 14}")


def _duration_hedge(book: Book) -> list[Block]:
    """Returns the blocks that it looks into."""
    sheet = book.sheet(
        "Duration hedge",
        "The simple hedge: a biometric duration of zero",
        "How many of the second contract offset one of the first, to first order, when every q "
        "changes by the same share? This needs life tables and the market curve only.",
        (34, 16, 16, 16),
    )
    sheet.input("Mortality change", -0.1, style.PERCENT, "mortality_change", validation.CHANGE)
    sheet.skip()
    first = _contract(sheet, "The contract", "first", "annuity", 65, None, 6_000, "DAV2004R_F")
    second = _contract(sheet, "Its hedge", "second", "term", 45, 20, 150_000, "DAV2008T_F")
    ratio = (
        f"=LV_HEDGE_RATIO({first},{second},market_curve,mortality_change,first_table,first_age,0,"
        "mortality_change,second_table,second_age)"
    )
    sheet.heading("Result")
    sheet.result("Hedging contracts for each contract", Live(ratio), style.RATIO, "hedge_ratio")
    blocks = []
    for label, payments, name, count in (
        ("Exact change, contract alone", first, "first", ""),
        ("Exact change, its hedge", second, "second", "hedge_ratio*"),
    ):
        call = f"LV_RISK({payments},market_curve,0,mortality_change,{name}_table,{name}_age)"
        blocks.append(block := risk_block(f"{name}_risk", f"The {name} simple contract", call))
        exact, value = block["Exact revaluation"], block["Value"]
        sheet.result(label, Live(f"={count}({exact}-{value})"), style.MONEY, f"{name}_change")
    sheet.result("Exact change, both", Live("=first_change+second_change"), style.MONEY)
    sheet.note("It ignores basis risk: the two groups of lives need not change alike.")
    return blocks


def _contract(
    sheet: Sheet,
    heading: str,
    name: str,
    product: str,
    age: int,
    term: int | None,
    benefit: float,
    table: str,
) -> str:
    """Writes the inputs of a contract without premiums, and returns the call for its payments."""
    sheet.heading(heading)
    sheet.input("Product", product, style.TEXT, f"{name}_product", OneOf(PRODUCTS))
    sheet.input("Age", age, style.WHOLE, f"{name}_age", validation.AGE)
    sheet.input("Term", term, style.WHOLE, f"{name}_term", validation.TERM, "empty: lifelong")
    sheet.input("Benefit", benefit, style.MONEY, f"{name}_benefit", validation.AMOUNT)
    table_input(sheet, "Life table", table, f"{name}_table")
    return f"LV_CONTRACT({name}_product,{name}_term,{name}_benefit)"
