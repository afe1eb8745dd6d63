"""Biometric risk: changes of a life table, and the unisex study."""

from lifemath import BUILT_IN_TABLES
from lifemath.inputs.text import words
from lifemath.model.products import LIFELONG, PRODUCTS
from workbooks.layout import (
    Between,
    Book,
    Chart,
    Column,
    Live,
    OneOf,
    Sheet,
    Whole,
    style,
    validation,
)
from workbooks.layout.life_inputs import table_input
from workbooks.layout.result_panels import (
    ESTIMATES,
    estimates,
    measures,
    reason,
    risk_block,
)
from workbooks.layout.workings import Block, add_workings, unless_zero
from workbooks.regression.radermacher_appendix import appendix_columns

_WIDTHS = (27, 15, 15, 15, 3, *[11] * 6)
_BENEFITS = "LV_CONTRACT(product,term,benefit)"
_CHANGED = "LV_TABLE(life_table,proportional_change,additive_change,age_shift)"
_CHANGE = f"{_BENEFITS},technical_rate,0,{_CHANGED},life_table,entry_age"
_RISK = risk_block("risk", "The change of the life table", f"LV_RISK({_CHANGE})")

_SEXES = {"Men": '"DAV2004R_M"', "Women": '"DAV2004R_F"'}
_UNISEX = f"LV_UNISEX_TABLE({','.join(_SEXES.values())},male_share)"
_ANNUITY = 'LV_CONTRACT("annuity",unisex_term,pension,{},MAX(deferral,1),deferral)'
_PAID = _ANNUITY.format("unisex_premium")
_TO_MARKET = "market_curve-unisex_rate"


def build() -> Book:
    book = Book("Biometric risk")
    sheet = book.sheet(
        "Mortality",
        "A change of the life table",
        "How does the value of a contract's benefits react when mortality changes by a factor, by "
        "an amount, or by an age shift?",
        _WIDTHS,
    )
    unisex = book.sheet(
        "Unisex",
        "A unisex annuity",
        "What happens to the reserve if the life is a man or a woman, and if a market curve holds? "
        f"This is Example 5.32 of Radermacher (2021). {BUILT_IN_TABLES['DAV2004R_F']}",
        _WIDTHS,
    )
    _table_change(sheet)
    _by_age(book, sheet)
    scenarios = _unisex(unisex)
    _unisex_paths(book, unisex)
    add_workings(book, _RISK, *scenarios)
    return book


def _table_change(sheet: Sheet) -> None:
    sheet.fit_on_one_page()
    sheet.heading("Contract", 4)
    sheet.input("Product", "annuity", style.TEXT, "product", OneOf(PRODUCTS))
    sheet.input("Entry age", 65, style.WHOLE, "entry_age", validation.AGE)
    sheet.input("Term", 35, style.WHOLE, "term", validation.TERM, "empty: lifelong")
    sheet.input("Benefit", 12_000, style.MONEY, "benefit", validation.AMOUNT)
    sheet.input("Technical rate", 0.01, style.PERCENT, "technical_rate", validation.RATE)
    table_input(sheet, "Life table", "DAV2004R_M", "life_table", 4)
    sheet.heading("Change", 4)
    sheet.input("Age shift", 0, style.WHOLE, "age_shift", Whole(-30, 30), "first: years older")
    sheet.input(
        "Proportional",
        -0.2,
        style.PERCENT,
        "proportional_change",
        validation.CHANGE,
        "then: of every q",
    )
    sheet.input(
        "Additive", 0, style.PROBABILITY, "additive_change", Between(-0.1, 0.1), "last: to every q"
    )
    reason(sheet, ["present_value", _RISK.corner], 4)
    sheet.heading("Results", 4)
    for label, table in (("Life expectancy", "life_table"), ("After the change", _CHANGED)):
        closed = f"LV_TABLE({table},0,0,0,MAX(INDEX(LV_TABLE({table}),0,1))+1)"
        years = Live(f"=LV_LIFE_EXPECTANCY({closed},entry_age)")
        sheet.result(label, years, style.YEARS, note="up to the table's last age")
    value = Live(f"=LV_PV({_BENEFITS},technical_rate,life_table,entry_age)")
    sheet.result("Present value", value, style.MONEY, "present_value", headline=True)
    measures(sheet, _RISK, ("Biometric duration", "Biometric convexity"), "Biometric duration")
    sheet.skip()
    estimates(sheet, _RISK, "present_value", ESTIMATES[:2])


def _by_age(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "By age",
        "Where the biometric risk sits",
        "Which ages carry the risk? On the left each age's effect on the value, then the table "
        "before and after the change.",
        (7, 19, 3, 7, 11, 3, 7, 11, 12),
    )
    exposures, effect = f"LV_EXPOSURES({_CHANGE})", []
    for cell, index, column in (
        ("A4", 2, Column("age", style.WHOLE)),
        ("B4", 4, Column("effect on the value", style.MONEY)),
    ):
        sheet.move_to(cell)
        area = sheet.spill(f"=INDEX({exposures},0,{index})", [column], LIFELONG, freeze=True)
        effect.append(area.column(0))
    tables = []
    for cell, table, q in (("D4", "LV_TABLE(life_table)", "q before"), ("G4", _CHANGED, "q after")):
        sheet.move_to(cell)
        columns = [Column("age", style.WHOLE), Column(q, style.PROBABILITY)]
        tables.append(sheet.spill(f"={table}", columns, 152))
    before, after = tables
    series = {"Before": before.column(1), "After": after.column(1)}
    axes = ("Age", "q, on a logarithmic scale", after.column(0))
    front.chart(Chart("Death probabilities", *axes, series, "0.0##%", kind="logarithmic"), "F4:K17")
    title = "Effect of each age's change"
    front.chart(Chart(title, "Age", "Change of value", effect[0], {"Effect": effect[1]}), "F19:K30")


def _unisex(sheet: Sheet) -> list[Block]:
    """Returns the blocks that it looks into."""
    sheet.fit_on_one_page()
    sheet.heading("Contract", 4)
    sheet.input("Entry age", 32, style.WHOLE, "unisex_age", validation.AGE)
    sheet.input("Term", 65, style.WHOLE, "unisex_term", validation.TERM, "empty: lifelong")
    sheet.input("Deferral", 35, style.WHOLE, "deferral", validation.TIME, "with premiums")
    sheet.input("Yearly annuity", 1000, style.MONEY, "pension", validation.AMOUNT)
    sheet.input("Technical rate", 0.009, style.PERCENT, "unisex_rate", validation.RATE)
    sheet.input("Share of boys at birth", 0.5, style.PERCENT, "male_share", validation.SHARE)
    sheet.input("Years elapsed", 35, style.WHOLE, "elapsed", validation.TIME)
    sheet.skip()
    sheet.heading("Results", 4)
    life = f"{_UNISEX},unisex_age"
    premium = Live(f"=LV_PREMIUM({_ANNUITY.format(1)},unisex_rate,{life})")
    sheet.result("Unisex premium", premium, style.MONEY, "unisex_premium", headline=True)
    reserve = Live(f"=LV_PV({_PAID},unisex_rate,{life},elapsed)")
    sheet.result("Reserve", reserve, style.MONEY, "unisex_reserve")
    sheet.skip()
    scenarios = {sex: f"0,{table}" for sex, table in _SEXES.items()}
    scenarios["Market curve"] = f"{_TO_MARKET},0"
    scenarios |= {f"{sex}, market curve": f"{_TO_MARKET},{table}" for sex, table in _SEXES.items()}
    labels = ("Exact revaluation", "Estimate by duration", "Estimate with cross term")
    blocks = [
        risk_block(
            "_".join(words(f"unisex {name}")),
            name,
            unless_zero(
                "unisex_reserve",
                "pension",
                f"LV_RISK({_PAID},unisex_rate,{change},{life},elapsed)",
                is_block=True,
            ),
        )
        for name, change in scenarios.items()
    ]
    rows = [[block.heading, *(Live(f"={block[label]}") for label in labels)] for block in blocks]
    columns = [Column(header, style.MONEY) for header in ("Exact", "By duration", "Second order")]
    sheet.table([Column("The reserve for"), *columns], rows)
    return blocks


def _unisex_paths(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Unisex paths",
        "The unisex annuity over time",
        "How does the reserve develop on each basis, with the unisex premium fixed? On the right "
        "is the market curve: one-year forward rates from the contract's start (table A.3, "
        "its last rate continued).",
        (6, *[16] * 5, 3, 7, 11),
    )
    times = f"INDEX(LV_RESERVE_PATH({_PAID},unisex_rate,0,0,{_UNISEX},unisex_age),0,1)"
    t = sheet.spill(f"={times}", [Column("t", style.WHOLE)], LIFELONG + 1, freeze=True).column(0)
    bases = {"Unisex": f"unisex_rate,{_UNISEX}"}
    bases |= {sex: f"unisex_rate,{table}" for sex, table in _SEXES.items()}
    bases |= {f"{sex}, market": f"market_curve,{table}" for sex, table in _SEXES.items()}
    paths = {}
    for column, (name, basis) in enumerate(bases.items(), 2):
        sheet.row, sheet.column = 4, column
        formula = f"=LV_PV({_PAID},{basis},unisex_age,{times})"
        paths[name] = sheet.spill(formula, [Column(name, style.MONEY)], LIFELONG + 1, False).column(
            0
        )
    rates = appendix_columns("a3_forward_curve")["i"]
    rates += rates[-1:] * (LIFELONG - len(rates))
    sheet.move_to("H4")
    columns = [Column("year", style.WHOLE), Column("forward", style.PERCENT, validation.RATE)]
    sheet.define("market_curve", sheet.table(columns, enumerate(rates, 1)).column(1))
    names = list(paths)
    for title, shown, cells in (
        ("Reserve by sex", names[:3], "F4:K16"),
        ("Reserve by sex, on the market curve", [names[0], *names[3:]], "F18:K31"),
    ):
        series = {name: paths[name] for name in shown}
        front.chart(Chart(title, "Years since the start", "Reserve", t, series), cells)
