"""Disability cover: premium, reserve and five risks, on synthetic tables."""

import math

from workbooks.layout import (
    Area,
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
from workbooks.layout.workings import Block, add_workings, unless_zero

_AGES, _SPARE_AGES = range(15, 76), 46
_SELECT_YEARS = 6
_TABLES = "life_table,incidence,disabled_mortality,recovery,entry_age"
_CHANGES = {
    "active_mortality": -0.2,
    "incidence": 0.25,
    "disabled_mortality": -0.2,
    "recovery": -0.2,
}
_RISK = Block(
    "risk",
    "The active's reserve under each change",
    unless_zero(
        "reserve",
        "benefit",
        "LV_DISABILITY_RISK(term,benefit,premium,technical_rate,rate_shift,changes,"
        f"{_TABLES},elapsed,,,convention)",
        is_block=True,
    ),
    8,
    ("value", "duration", "convexity", "estimate", "exact"),
    own_header=True,
)


def build() -> Book:
    book = Book("Disability risk")
    sheet = book.sheet(
        "Disability",
        "Disability cover",
        "What does the cover cost, and which of five risks moves its reserve most? Incidence, "
        "recovery and the mortality of the disabled are synthetic: put yours on the sheet Tables.",
        (27, *[13] * 5, 3, *[11] * 6),
    )
    sheet.fit_on_one_page()
    _inputs(sheet)
    _results(sheet)
    _path(book, sheet)
    _tables(book)
    add_workings(book, _RISK)
    return book


def _value(benefit: object, premium: object, t: str = "0", onset_age: str = "") -> str:
    contract = f"term,{benefit},{premium},technical_rate"
    return f"LV_DISABILITY_PV({contract},{_TABLES},{t},{onset_age},,convention)"


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Contract", 6)
    sheet.input("Entry age", 30, style.WHOLE, "entry_age", validation.AGE)
    sheet.input("Term", 37, style.WHOLE, "term", validation.TERM, "of cover, premiums and annuity")
    sheet.input("Yearly annuity", 18_000, style.MONEY, "benefit", validation.AMOUNT)
    sheet.input("Technical rate", 0.01, style.PERCENT, "technical_rate", validation.RATE)
    sheet.input("Years elapsed", 10, style.WHOLE, "elapsed", validation.TIME)
    conventions = OneOf(("multiplicative", "additive"))
    sheet.input(
        "Convention",
        "multiplicative",
        style.TEXT,
        "convention",
        conventions,
        "additive: the DAV exam's",
    )
    table_input(sheet, "Mortality of actives", "DAV2008T_M", "life_table", 6)
    sheet.heading("Changes", 6)
    sheet.input("Rate shift", -0.01, style.PERCENT, "rate_shift", validation.RATE)
    top = sheet.row
    for name, change in _CHANGES.items():
        label = name.replace("_", " ").capitalize()
        sheet.input(
            label, change, style.PERCENT, f"{name}_change", validation.CHANGE, "of every rate"
        )
    sheet.define("changes", f"{sheet.name}!$A${top}:$B${sheet.row - 1}")
    reason(sheet, ["premium", "reserve", _RISK.corner], 6)


def _results(sheet: Sheet) -> None:
    sheet.heading("Results", 6)
    premium = Live(f"={_value('benefit', 0)}/{_value(0, -1)}")
    sheet.result("Net premium", premium, style.MONEY, "premium", headline=True)
    reserve = Live(f"={_value('benefit', 'premium', 'elapsed')}")
    sheet.result("Reserve if active", reserve, style.MONEY, "reserve", headline=True)
    claim = Live(f"={_value('benefit', 0, 'elapsed', 'entry_age+elapsed')}")
    sheet.result("Reserve if just disabled", claim, style.MONEY)
    stressed = Live(f"={_RISK.entry('Solvency II stress (2026)', 'exact')}")
    sheet.result("Active, Solvency II stress", stressed, style.MONEY, note="rules in force in 2026")
    sheet.skip()
    risks = ("Interest", *(name.replace("_", " ").capitalize() for name in _CHANGES), "All")
    rows = [
        [
            risk,
            *(Live(f"={_RISK.entry(risk, header)}") for header in _RISK.values[1:]),
            Live(f"=E{row}-reserve"),
        ]
        for row, risk in enumerate(risks, sheet.row + 1)
    ]
    ratios = [Column(header, style.RATIO) for header in ("Duration", "Convexity")]
    amounts = [Column(header, style.MONEY) for header in ("Estimate", "Exact", "Loss")]
    area = sheet.table([Column("Change"), *ratios, *amounts], rows)
    single = Area(area.sheet, area.box._replace(bottom=area.box.bottom - 1))
    chart = Chart(
        "Loss under each change",
        "Change",
        "Rise of the active's reserve",
        single.column(0),
        {"Loss": single.column(5)},
        x_format=style.TEXT,
        kind="bar",
    )
    sheet.chart(chart, f"H20:M{sheet.row - 1}")


def _path(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Reserve path",
        "The active's reserve over time",
        "How does the reserve develop as the claim's value and the premiums still due run off?",
        (6, 18, 18, 18),
    )
    times = 'INDEX(LV_CONTRACT("term",term,1),0,1)'
    t = sheet.spill(f"={times}", [Column("t", style.WHOLE)], 131, freeze=True).column(0)
    series = {}
    for column, (name, benefit, premium) in enumerate(
        (("Claim", "benefit", 0), ("Premiums", 0, "-premium"), ("Reserve", "benefit", "premium")), 2
    ):
        sheet.row, sheet.column = 4, column
        formula = f"={_value(benefit, premium, times)}"
        series[name] = sheet.spill(formula, [Column(name, style.MONEY)], 131, False).column(0)
    front.chart(
        Chart("Values of an active life", "Years since the start", "Value", t, series), "H4:M18"
    )


def _tables(book: Book) -> None:
    sheet = book.sheet(
        "Tables",
        "Synthetic disability tables",
        "Which rates apply? From the left: incidence, mortality of the disabled, and recovery; the "
        "last two by attained age and year of disability. They are not fit for pricing.",
        (6, 10, 2, 9, *[9] * _SELECT_YEARS, 2, 9, *[9] * _SELECT_YEARS),
    )
    rate = Column("incidence", style.PROBABILITY, validation.SHARE)
    rows = [[age, round(0.0008 + 0.00003 * math.exp(0.105 * age), 6)] for age in _AGES]
    sheet.table([Column("age", style.WHOLE, validation.AGE), rate], rows, "incidence", _SPARE_AGES)
    years = range(1, _SELECT_YEARS + 1)
    columns = [Column(str(year), style.PROBABILITY, validation.SHARE) for year in years]
    for cell, name, level, slope in (
        ("D4", "disabled_mortality", 0.007, 0.035),
        ("L4", "recovery", 0.3, -0.045),
    ):
        sheet.move_to(cell)
        rows = [
            [age, *(round(level * math.exp(slope * age - 0.2 * (year - 1)), 6) for year in years)]
            for age in _AGES
        ]
        age = Column("attained age", style.WHOLE, validation.AGE)
        sheet.table([age, *columns], rows, name, _SPARE_AGES, freeze=True)
