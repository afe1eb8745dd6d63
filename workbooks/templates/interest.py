"""Interest risk: classical, key-rate and forward-rate durations."""

from workbooks.layout import Area, Book, Chart, Column, Live, Sheet, picked, style, validation
from workbooks.layout.result_panels import ESTIMATES, estimates, measures, reason, risk_block
from workbooks.layout.workings import Block, add_workings
from workbooks.regression.radermacher_appendix import appendix_columns

_YEARS = 130
_RATE = Column("", style.PERCENT)
_TWIST = "payments,spot_rates,forward_changes"
_CLASSICAL = Block(
    "classical",
    "A parallel shift of the spot rates",
    "LV_SPOT_RISK(payments,spot_rates,spot_shift)",
    11,
)
_FORWARD = risk_block("forward_risk", "The changes of the forward rates", f"LV_RISK({_TWIST},0,)")


def build() -> Book:
    book = Book("Interest risk")
    sheet = book.sheet(
        "Interest",
        "Interest risk of a payment stream",
        "How does the present value react to a parallel shift of the spot rates, and to any change "
        "of the forward rates? Payments, curve and changes are on the sheet Inputs.",
        (27, 15, 15, 15, 3, *[11] * 6),
    )
    sheet.fit_on_one_page()
    _results(sheet)
    _inputs(book)
    _charts(book, sheet)
    add_workings(book, _CLASSICAL, _FORWARD)
    return book


def _results(sheet: Sheet) -> None:
    sheet.heading("Classical measures", 4)
    value = Live("=LV_PV(payments,spot_rates)")
    sheet.result("Present value", value, style.MONEY, "present_value", headline=True)
    for label, shown, note in (
        ("Macaulay duration", style.YEARS, "mean term in years"),
        ("Modified duration", style.YEARS, "sum of the key-rate durations"),
        ("Convexity", style.YEARS, ""),
        ("Basis-point value", style.MONEY, "change for +0.01 points"),
    ):
        formula = Live(f"={_CLASSICAL[label]}")
        sheet.result(label, formula, shown, note=note, headline=label == "Modified duration")
    reason(sheet, ["present_value", _CLASSICAL.corner, _FORWARD.corner], 4)
    sheet.heading("A parallel shift of the spot rates", 4)
    sheet.input("Shift", 0.01, style.PERCENT, "spot_shift", validation.RATE)
    measures(sheet, _CLASSICAL, ("Total key-rate duration", "Total key-rate convexity"))
    estimates(sheet, _CLASSICAL, "present_value", ESTIMATES[:2])
    sheet.heading("The changes of the forward rates", 4)
    measures(sheet, _FORWARD, ("Forward-rate duration", "Forward-rate convexity"))
    estimates(sheet, _FORWARD, "present_value", ESTIMATES[:2])


def _inputs(book: Book) -> None:
    sheet = book.sheet(
        "Inputs",
        "Payments, curve and changes",
        "What is valued? Curve and changes must reach the last payment. The sample is the spot "
        "curve S1 and the change dF4 of Radermacher (2021).",
        (8, 14, 4, 8, 14, 4, 8, 14),
    )
    spot = appendix_columns("a1_spot_curves")["S1"]
    changes = appendix_columns("a2_forward_curves")["dF4"][: len(spot)]
    for cell, key, column, values, name in (
        ("A4", "t", Column("amount", style.MONEY, is_input=True), [1000] * len(spot), "payments"),
        ("D4", "year", Column("spot", style.PERCENT, validation.RATE), spot, "spot_rates"),
        (
            "G4",
            "year",
            Column("change", style.PERCENT, validation.RATE),
            changes,
            "forward_changes",
        ),
    ):
        sheet.move_to(cell)
        columns = [Column(key, style.WHOLE, validation.TIME), column]
        sheet.table(columns, enumerate(values, 1), name, _YEARS - len(values), freeze=True)


def _charts(book: Book, front: Sheet) -> None:
    shifts = _value_by_shift(book)
    front.chart(
        Chart(
            "Present value under a parallel shift",
            "Shift of the spot rates",
            "Present value",
            shifts.column(0),
            {
                "Exact": shifts.column(1),
                "By duration": shifts.column(2),
                "With convexity": shifts.column(3),
            },
            x_format="0%",
        ),
        "F4:K17",
    )
    sheet = book.sheet(
        "By year",
        "Where the interest risk sits",
        "Which years carry the risk? The key-rate durations add up to the modified duration, and "
        "the years' shares to the forward-rate duration.",
        (7, 11, 12, 12, 14, 14, 3, *[11] * 6),
    )
    years = f"COUNT(E5:E{4 + _YEARS})"
    found = []
    for cell, columns, formula, own_header in (
        ("A4", [Column("", style.WHOLE), _RATE], f'LV_CURVE(spot_rates,"spot",0,{years})', True),
        ("C4", [_RATE], f'INDEX(LV_CURVE(spot_rates,"forward",0,{years}),0,2)', True),
        (
            "D4",
            [Column("key rate", style.RATIO)],
            "LV_KEY_RATE_DURATIONS(payments,spot_rates)",
            False,
        ),
        ("E4", [Column("effect", style.MONEY)], f"INDEX(LV_EXPOSURES({_TWIST},0),0,3)", True),
    ):
        sheet.move_to(cell)
        area = sheet.spill(f"={formula}", columns, _YEARS, own_header, freeze=True)
        found += [area.column(index) for index in range(len(columns))]
    year, spot, forward, key_rate, effect = found
    sheet.move_to("F4")
    shares = (f'=IF(ISNUMBER(E{row}),-E{row}/present_value,"")' for row in range(5, 5 + _YEARS))
    sheet.table([Column("duration", style.PROBABILITY)], [[Live(share)] for share in shares])
    curves = {"Spot rate": spot, "Forward rate": forward}
    front.chart(Chart("The curve", "Year", "Rate", year, curves, "0.0%"), "F19:K32")
    durations = {"Key-rate duration": key_rate}
    sheet.chart(Chart("Key-rate durations", "Term", "Duration", year, durations, "0.0"), "H5:M18")
    title = "Effect of each year's forward change"
    sheet.chart(Chart(title, "Year", "Change of value", year, {"Effect": effect}), "H20:M33")


def _value_by_shift(book: Book) -> Area:
    sheet = book.sheet(
        "By shift",
        "The value as a function of the shift",
        "How far can the spot rates move before the estimates fail?",
        (10, 18, 22, 24),
    )
    labels = ("Exact revaluation", *ESTIMATES[:2])
    duration, convexity = _CLASSICAL["Modified duration"], _CLASSICAL["Convexity"]
    rows = [
        [
            step / 200,
            Live(f"={picked(labels[0], f'LV_SPOT_RISK(payments,spot_rates,A{row})')}"),
            Live(f"=present_value*(1-{duration}*A{row})"),
            Live(f"=C{row}+present_value*{convexity}*A{row}^2/2"),
        ]
        for row, step in enumerate(range(-6, 7), sheet.row + 1)
    ]
    columns = [Column(label, style.MONEY) for label in labels]
    return sheet.table([Column("Shift", style.PERCENT, validation.RATE), *columns], rows)
