"""A tariff with costs: gross premium, reserves and surrender values."""

from lifemath.model.products import LIFELONG, PRODUCTS
from lifemath.valuation.tariffs import METHODS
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
from workbooks.layout.result_panels import reason
from workbooks.layout.workings import Block, add_workings

_TARIFF = (
    "LV_CONTRACT(product,term,benefit,,,deferral),technical_rate,life_table,entry_age,"
    "premium_term,benefit,costs,frequency,method"
)
_PREMIUMS = Block(
    "premiums", "The premiums", f"LV_TARIFF_PREMIUMS({_TARIFF})", 5, format=style.MONEY
)
_SHARE = Between(0, 0.1999)
_COSTS = (
    ("alpha", 0.025, style.FINE_PERCENT, _SHARE, "once, of the sum of premiums"),
    ("beta", 0.03, style.FINE_PERCENT, _SHARE, "of each premium"),
    ("gamma1", 0.001, style.FINE_PERCENT, _SHARE, "of the benefit, while paying"),
    ("gamma2", 0.0015, style.FINE_PERCENT, _SHARE, "of the benefit, afterwards"),
    ("gamma3", 0.002, style.FINE_PERCENT, _SHARE, "of the benefit, if paid-up"),
    ("policy_fee", 30, style.MONEY, validation.AMOUNT, "a year"),
    ("surcharge", 0.04, style.FINE_PERCENT, _SHARE, "for instalments"),
    ("surrender_charge", 0.005, style.FINE_PERCENT, _SHARE, "of benefit less reserve"),
)


def build() -> Book:
    book = Book("A tariff with costs")
    sheet = book.sheet(
        "Tariff",
        "A tariff with costs",
        "What does the policyholder pay, and what does the contract hold for them in each year? "
        "The sample costs are synthetic.",
        (27, 15, 15, 15, 3, *[11] * 6),
    )
    sheet.fit_on_one_page()
    _inputs(sheet)
    sheet.heading("Results", 4)
    for label in ("Net premium", "Zillmer premium", "Gross premium", "Instalment"):
        formula = Live(f"={_PREMIUMS[label]}")
        note = "each time" if label == "Instalment" else "a year"
        name = label.lower().replace(" ", "_")
        sheet.result(label, formula, style.MONEY, name, note, headline=label == "Gross premium")
    _values(book, sheet)
    add_workings(book, _PREMIUMS)
    return book


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Contract", 4)
    sheet.input("Product", "endowment", style.TEXT, "product", OneOf(PRODUCTS))
    sheet.input("Entry age", 40, style.WHOLE, "entry_age", validation.AGE)
    sheet.input("Term", 27, style.WHOLE, "term", validation.TERM, "empty: lifelong")
    sheet.input("Benefit", 100_000, style.MONEY, "benefit", validation.AMOUNT)
    sheet.input("Premium term", 20, style.WHOLE, "premium_term", validation.TERM)
    sheet.input("Deferral", None, style.WHOLE, "deferral", validation.TIME, "annuities only")
    sheet.input("Instalments a year", 12, style.WHOLE, "frequency", Whole(1, 12))
    sheet.input(
        "Their method",
        "surcharge",
        style.TEXT,
        "method",
        OneOf(list(METHODS)),
        "surcharge: as if paid yearly",
    )
    sheet.input("Technical rate", 0.01, style.PERCENT, "technical_rate", validation.RATE)
    table_input(sheet, "Life table", "DAV2008T_M", "life_table", 4)
    sheet.heading("Costs", 4)
    top = sheet.row
    for name, value, shown, valid, note in _COSTS:
        sheet.input(name.replace("_", " ").capitalize(), value, shown, "", valid, note)
    sheet.define("costs", f"{sheet.name}!$A${top}:$B${sheet.row - 1}")
    reason(sheet, [_PREMIUMS.corner], 4)


def _values(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Values",
        "Reserves and guaranteed values",
        "What is held, and what is owed on surrender or insured without further premiums? The cash "
        "on surrender is limited to the death benefit (section 169(2) VVG).",
        (6, *[15] * 5, 2, 11, 11),
    )
    columns = [Column("t", style.WHOLE), *[Column("", style.MONEY)] * 5]
    area = sheet.spill(f"=LV_TARIFF_VALUES({_TARIFF})", columns, LIFELONG + 1, freeze=True)
    sheet.move_to(f"H{area.box.top - 1}")
    differences = sheet.table(
        [Column(f"{name} less net", style.MONEY) for name in ("zillmer", "gross")],
        [
            [Live(f'=IF(ISNUMBER(B{row}),{column}{row}-B{row},"")') for column in "CD"]
            for row in range(area.box.top, area.box.bottom + 1)
        ],
    )
    values = {"Surrender value": area.column(4), "Paid-up benefit": area.column(5)}
    costs = {"Zillmer reserve": differences.column(0), "Gross reserve": differences.column(1)}
    for title, axis, series, cells in (
        ("Guaranteed values", "Amount", values, "F4:K18"),
        ("What costs do to the reserve", "Less the net reserve", costs, "F20:K33"),
    ):
        front.chart(Chart(title, "Years since the start", axis, area.column(0), series), cells)
