"""The value of profit participation and the cost of the interest guarantee."""

from lifemath.model.products import LIFELONG, PRODUCTS
from workbooks.layout import (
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
from workbooks.layout.result_panels import reason
from workbooks.layout.workings import Block, add_workings
from workbooks.templates._rate_tree import GROWTH, REVERSION, VOLATILITY, add_market, rate_tree

_LIFE = "life_table,entry_age"
_LIVES = "LV_GOMPERTZ_TREE(first_q,growth,mortality_volatility,reversion,years_left)"
_TECHNICAL_RATES = (0.0025, 0.009, 0.0125, 0.0175, 0.0225, 0.0275, 0.0325, 0.035, 0.04)
_CAP_YEARS = 30


def build() -> Book:
    book = Book("Participation and guarantee")
    sheet = book.sheet(
        "Guarantee",
        "Profit participation and the guarantee",
        "What is the policyholder's share of future surplus worth, and what do the years cost in "
        "which the insurer earns less than it has guaranteed? Change the yellow cells.",
        (30, 16, 16, 16, 3, *[11] * 6),
    )
    sheet.fit_on_one_page()
    _inputs(sheet)
    blocks = [_results(sheet), *_by_technical_rate(sheet)]
    _by_year(book, sheet)
    add_market(book)
    _caps(book)
    add_workings(book, *blocks)
    return book


def _premium(rate: str) -> str:
    return f"LV_PREMIUM(LV_CONTRACT(product,term,benefit,1,premium_term,deferral),{rate},{_LIFE})"


def _participation(rate: str = "technical_rate", premium: str = "premium", more: str = "") -> str:
    return (
        f"LV_PARTICIPATION(LV_CONTRACT(product,term,benefit,{premium},premium_term,deferral),"
        f"{rate},{rate_tree('years_left')},share,{_LIVES},{_LIFE},elapsed{more})"
    )


def _inputs(sheet: Sheet) -> None:
    products = OneOf(PRODUCTS)
    whole, percent, term = style.WHOLE, style.PERCENT, validation.TERM
    sheet.heading("Contract", 4)
    for entry in (
        ("Product", "endowment", style.TEXT, "product", products, ""),
        ("Entry age", 35, whole, "entry_age", validation.AGE, ""),
        ("Term", 30, whole, "term", term, "empty: lifelong"),
        ("Benefit", 100_000, style.MONEY, "benefit", validation.AMOUNT, "sum or yearly annuity"),
        ("Premium term", None, whole, "premium_term", term, "empty: the term or deferral"),
        ("Deferral", None, whole, "deferral", validation.TIME, "annuities only"),
        ("Years elapsed", 8, whole, "elapsed", validation.TIME, ""),
        ("Policyholder's share", 0.9, percent, "share", validation.SHARE, "of each year's gain"),
        ("Technical rate", 0.0225, percent, "technical_rate", validation.RATE, "the guarantee"),
    ):
        sheet.input(*entry)
    table_input(sheet, "Life table", "DAV2008T_M", "life_table", 4)
    sheet.heading("Real mortality (synthetic)", 4)
    sheet.input("Level", 0.75, percent, "mortality_level", Between(0, 5), "of the table's q today")
    sheet.input("Growth", 0.09, percent, "growth", GROWTH, "of the force of mortality, a year")
    sheet.input("Volatility", 0.1, percent, "mortality_volatility", VOLATILITY)
    sheet.input("Reversion", 0.5, style.YEARS, "reversion", REVERSION, "speed, a year")
    dying = 'LV_PV(LV_CONTRACT("term",1,1),0,life_table,entry_age+elapsed)'
    sheet.result(
        "The coming year's q", Live(f"=mortality_level*{dying}"), style.PROBABILITY, "first_q"
    )
    sheet.skip()


def _results(sheet: Sheet) -> Block:
    block = Block("participation", "At the technical rate", _participation(), 5, format=style.MONEY)
    sheet.heading("Values today", 4)
    lifelong = f"MIN(COUNT(market_curve),{validation.AGE.most + 1:g}-entry_age-elapsed)"
    left = Live(f'=IF(term="",{lifelong},term-elapsed)')
    sheet.result("Years on the trees", left, style.WHOLE, "years_left")
    sheet.result("Net premium", Live(f"={_premium('technical_rate')}"), style.MONEY, "premium")
    for label, note, is_headline in (
        ("Technical reserve", "", False),
        ("Guaranteed payments", "less premiums, at market value", False),
        ("Value of participation", "paid yearly, in cash", True),
        ("Payments with participation", "the best estimate", False),
        ("Cost of guarantee", "the losses, which the insurer bears", True),
    ):
        formula = Live(f"={block[label]}")
        sheet.result(label, formula, style.MONEY, note=note, headline=is_headline)
    reason(sheet, [block.corner], 4)
    return block


def _by_technical_rate(sheet: Sheet) -> list[Block]:
    sheet.heading("The same contract at other technical rates", 4)
    labels = ("Value of participation", "Cost of guarantee")
    rows, blocks = [], []
    for case, rate in enumerate(_TECHNICAL_RATES, 1):
        given, premium = (f"{sheet.name}!{column}{sheet.row + case}" for column in "AB")
        heading, call = f"At the table's rate number {case}", _participation(given, premium)
        blocks.append(block := Block(f"participation_{case}", heading, call, 5, format=style.MONEY))
        formulas = (_premium(f"A{sheet.row + case}"), *(block[label] for label in labels))
        rows.append([rate, *(Live(f"={formula}") for formula in formulas)])
    amounts = [Column(name, style.MONEY) for name in ("Net premium", "Participation", "Guarantee")]
    area = sheet.table([Column("Technical rate", style.PERCENT, validation.RATE), *amounts], rows)
    series = {labels[0]: area.column(2), labels[1]: area.column(3)}
    chart = Chart(
        "By technical rate",
        "Technical rate",
        "Value today",
        area.column(0),
        series,
        x_format="0.0%",
    )
    sheet.chart(chart, f"F23:K{sheet.row - 1}")
    return blocks


def _by_year(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "By year",
        "What each year contributes",
        "Today's value of each contract year's bonus and loss. The year's interest and mortality "
        "surplus are netted before they are shared.",
        (10, 22, 22),
    )
    columns = [Column("year", style.WHOLE), *[Column("", style.MONEY)] * 2]
    area = sheet.spill(f"={_participation(more=',TRUE')}", columns, LIFELONG, freeze=True)
    series = {"Value of participation": area.column(1), "Cost of guarantee": area.column(2)}
    front.chart(Chart("By year", "Contract year", "Value today", area.column(0), series), "F4:K21")


def _caps(book: Book) -> None:
    sheet = book.sheet(
        "Caps",
        "The tree against Black's formula",
        "The interest bonus is a strip of caplets on the reserve. Here each has a notional of 1, "
        "is priced both ways, and pays the year's rate above the strike.",
        (7, 10, 10, 10, 3, 7, 10, 10, 10, 3, *[11] * 5),
    )
    sheet.fit_on_one_page()
    sheet.input("Strike", 0.0225, style.PERCENT, "strike", Between(0.0001, 0.1999))
    sheet.skip()
    top, years = sheet.row, f"MIN({_CAP_YEARS},COUNT(market_curve))"
    columns = [Column("year", style.WHOLE), *[Column("", style.FINE_PERCENT)] * 3]
    series = {}
    for name, column, formula in (
        ("On the tree", "A", f"=LV_TREE_CAPLETS({rate_tree(years)},strike)"),
        ("Black", "F", f"=LV_CAPLETS(market_curve,caplet_volatilities,strike,{years})"),
    ):
        sheet.move_to(f"{column}{top}")
        sheet.heading(name, 4)
        area = sheet.spill(formula, columns, _CAP_YEARS)
        series[name] = area.column(2)
    chart = Chart("Caplets", "Year", "Price", area.column(0), series, style.PERCENT)
    sheet.chart(chart, f"K{top}:O{top + 17}")
