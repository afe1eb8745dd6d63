"""Indexed payments under a change of interest and inflation."""

from workbooks.layout import Book, Chart, Column, Live, picked, style, validation
from workbooks.layout.result_panels import estimates, measures, reason, risk_block
from workbooks.layout.workings import add_workings
from workbooks.regression.radermacher_appendix import appendix_columns

_YEARS = 130
_PAYMENTS = "LV_ANNUITY(last_payment+1,payment)"
_CURVES = {
    "interest": ("Interest", "i"),
    "inflation": ("Inflation", "inflation"),
    "scenario_interest": ("Scenario interest", "i_s2"),
    "scenario_inflation": ("Scenario inflation", "inflation_s2"),
}


def build() -> Book:
    book = Book("Inflation risk")
    sheet = book.sheet(
        "Inflation",
        "Payments that grow with inflation",
        "What are indexed payments worth, and how does that change in another scenario of interest "
        "and inflation? Put your own yearly rates on the sheet Rates.",
        (27, 15, 15, 15, 3, *[11] * 6),
    )
    sheet.fit_on_one_page()
    sheet.heading("Payments", 4)
    sheet.input("Payment", 1000, style.MONEY, "payment", validation.AMOUNT, "in prices of t = 0")
    sheet.input(
        "Last payment at t",
        30,
        style.WHOLE,
        "last_payment",
        validation.TERM,
        "the first is at t = 0",
    )
    sheet.note(
        "The sample rates are no forecast. They replay Germany from 1992, when interest was near "
        "8%, to 2021, when it was -1%. The scenario moves each rate halfway to 4% interest and 2% "
        "inflation.",
        4,
    )
    call = f"LV_INFLATION_RISK({_PAYMENTS},interest,inflation,interest_change,inflation_change)"
    risk = risk_block("risk", "The indexed payments in the scenario", call)
    reason(sheet, ["nominal_value", "indexed_value", risk.corner], 4)
    sheet.heading("Results", 4)
    sheet.result(
        "Value without indexing",
        Live(f"=LV_PV({_PAYMENTS},interest)"),
        style.MONEY,
        "nominal_value",
    )
    indexed = Live(f"={picked('Value', f'LV_INFLATION_RISK({_PAYMENTS},interest,inflation,0,0)')}")
    sheet.result("Value with indexing", indexed, style.MONEY, "indexed_value", headline=True)
    kinds = ("Forward-rate", "Inflation", "Combined")
    labels = [f"{kind} {order}" for kind in kinds for order in ("duration", "convexity")]
    measures(sheet, risk, labels, "Inflation duration")
    sheet.skip()
    sheet.heading("The value in the scenario", 4)
    estimates(sheet, risk, "indexed_value")

    year, *rates = _rates(book)
    for title, base, scenario, cells in (
        ("Interest", rates[0], rates[2], "F4:K15"),
        ("Inflation", rates[1], rates[3], "F17:K28"),
    ):
        series = {"As assumed": base, "Scenario": scenario}
        sheet.chart(Chart(title, "Year", "Rate", year, series, "0%"), cells)
    add_workings(book, risk)
    return book


def _rates(book: Book) -> list[str]:
    sheet = book.sheet(
        "Rates",
        "Interest and inflation by year",
        "Which one-year rates apply? They must reach the last payment. The sample is Germany from "
        "1992 to 2021, and the smoothed scenario of Radermacher (2021), Example 6.2.",
        (7, *[12] * 6),
    )
    history = appendix_columns("a6_inflation")
    years = len(history["year"])
    rows = zip(range(1, years + 1), *(history[key] for _, key in _CURVES.values()), strict=True)
    columns = [
        Column(header, style.FINE_PERCENT, validation.RATE) for header, _ in _CURVES.values()
    ]
    year = Column("Year", style.WHOLE, validation.TERM)
    area = sheet.table([year, *columns], rows, spare=_YEARS - years, freeze=True)
    for index, name in enumerate(_CURVES, 1):
        sheet.define(name, area.column(index))
    sheet.move_to("F4")
    differences = [
        [Live(f'=IF(COUNT({a}{row},{b}{row})=2,{b}{row}-{a}{row},"")') for a, b in ("BD", "CE")]
        for row in range(area.box.top, area.box.bottom + 1)
    ]
    headers = ("Interest change", "Inflation change")
    changes = sheet.table([Column(header, style.FINE_PERCENT) for header in headers], differences)
    sheet.define("interest_change", changes.column(0))
    sheet.define("inflation_change", changes.column(1))
    return [area.column(index) for index in range(len(_CURVES) + 1)]
