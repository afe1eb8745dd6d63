"""Assets against liabilities: the duration gap, key years and the interest SCR."""

import math
from datetime import date

from lifemath.alm.gap import KEY_YEARS
from lifemath.regulation import smith_wilson_curve
from lifemath.regulation.market_rates import PUBLISHED_YEARS
from lifemath.regulation.rule_sets import RULE_SETS
from workbooks.layout import (
    Area,
    Between,
    Book,
    Chart,
    Column,
    Live,
    Sheet,
    Whole,
    style,
    validation,
)
from workbooks.layout.result_panels import all_read, reason
from workbooks.layout.workings import Block, add_workings

_SIDES = ("assets", "liabilities", "net")
_GAP = "LV_DURATION_GAP(bonds,liabilities,spot_rates,valuation_date"
_BLOCKS = {
    rules: Block(
        f"gap_{rules}",
        f"Under the rules of {rules}",
        f"{_GAP},key_years,,{rules})",
        10 + len(KEY_YEARS),
        _SIDES,
        own_header=True,
        format=style.MONEY,
        text_lines={0: 4},
    )
    for rules in RULE_SETS
}
_MEASURES = _BLOCKS[2026]
"""Only the shocks differ between the two."""

_BOND_ROWS, _FLOW_ROWS = 300, 131
_SIGNED_AMOUNT = Between(-1e12, 1e12)
_BONDS = (
    ("Covered 2027", 45, 0.005, date(2027, 9, 15)),
    ("Federal 2029", 70, 0.021, date(2029, 4, 12)),
    ("State 2031", 85, 0.00125, date(2031, 2, 15)),
    ("Covered 2033", 90, 0.03, date(2033, 6, 20)),
    ("Federal 2036", 120, 0.028, date(2036, 8, 15)),
    ("State 2039", 110, 0.0125, date(2039, 5, 25)),
    ("Agency 2042", 100, 0.0325, date(2042, 7, 4)),
    ("Federal 2046", 95, 0.025, date(2046, 8, 15)),
    ("Zero 2051", 70, 0.0, date(2051, 11, 4)),
    ("State 2056", 55, 0.034, date(2056, 3, 21)),
)
"""Nominals are in millions."""
_BANDS = (5, 10, 15, 20, 25, 30, 40, 50, PUBLISHED_YEARS)
_SWAPS = ((1, 0.022), (2, 0.0228), (5, 0.0255), (10, 0.029), (15, 0.031), (20, 0.0315))


def build() -> Book:
    book = Book("Assets and liabilities")
    front = book.sheet(
        "Gap",
        "Assets against liabilities",
        "Which side reacts more to interest, at which terms, and what capital does the difference "
        "need? Bonds, liabilities and curve are synthetic: paste yours on their sheets.",
        (27, 16, 16, 16, 3, *[11] * 7),
    )
    front.fit_on_one_page()
    front.heading("Valuation", 4)
    front.input("Valuation date", date(2026, 12, 31), style.DATE, "valuation_date", validation.DATE)
    all_read(front, _bonds(book), _liabilities(book))
    reason(front, [block.corner for block in _BLOCKS.values()], 4)
    _measures(front)
    _key_years(front)
    _capital(front)
    _curve(book)
    _by_year(book, front)
    add_workings(book, *_BLOCKS.values())
    return book


def _measures(sheet: Sheet) -> None:
    sheet.heading("Value and duration", 4)
    formats = {
        "Value": style.ROUND_MONEY,
        "Basis-point value": style.ROUND_MONEY,
        "Modified duration": style.YEARS,
        "Convexity": style.YEARS,
    }
    rows = [[label, *(Live(f"={_MEASURES.entry(label, s)}") for s in _SIDES)] for label in formats]
    area = sheet.table([Column("Measure"), *_side_columns()], rows)
    for row, column in area.box._replace(left=2).positions():
        sheet.worksheet.cell(row, column).number_format = [*formats.values()][row - area.box.top]
    gap = Live(f"={_MEASURES.entry('Duration gap', 'net')}")
    note = Live('="years: a "&IF(duration_gap<0,"fall","rise")&" in rates is a loss"')
    sheet.result("Duration gap", gap, style.YEARS, "duration_gap", note, headline=True)
    sheet.skip()


def _key_years(sheet: Sheet) -> None:
    sheet.heading("Change of value if a key year's rate rises by a basis point", 4)
    rows = [
        [
            year,
            *(Live(f'=VLOOKUP("Key year "&A{row},{_MEASURES.name},{k},FALSE)') for k in (2, 3, 4)),
        ]
        for row, year in enumerate(KEY_YEARS, sheet.row + 1)
    ]
    years = Column("Key year", style.WHOLE, Whole(1, PUBLISHED_YEARS))
    area = sheet.table([years, *_side_columns()], rows)
    sheet.define("key_years", area.column(0))
    sheet.skip()
    series = {side.capitalize(): area.column(index) for index, side in enumerate(_SIDES, 1)}
    axes = ("Key year", "Change of value", area.column(0))
    chart = Chart("Money per basis point", *axes, series, style.THOUSANDS, kind="bar")
    sheet.chart(chart, "F4:L18")


def _capital(sheet: Sheet) -> None:
    sheet.heading("Solvency II: the interest risk of the net position", 4)
    labels = {"Interest up": "Change if rates rise", "Interest down": "Change if rates fall"}
    area = sheet.table(
        [Column("Shock"), *(Column(f"Rules of {rules}", style.ROUND_MONEY) for rules in _BLOCKS)],
        [
            [shown, *(Live(f"={block.entry(label, 'net')}") for block in _BLOCKS.values())]
            for label, shown in (labels | {"Interest SCR": "Interest SCR"}).items()
        ],
    )
    for column, rules in enumerate(_BLOCKS, 1):
        sheet.headline(f"Interest SCR, rules of {rules}", area.box.bottom, 1 + column)
        sheet.define(f"interest_scr_{rules}", area.cell(2, column))
    sheet.note(
        "The rules of 2027 apply from 30 January 2027. Their shock factors are second-hand, and "
        "their rates beyond 20 years are an estimate. Bonds are valued on the risk-free curve, "
        "without spread, and no future bonus absorbs a loss.",
        4,
    )


def _side_columns() -> list[Column]:
    return [Column(side.capitalize(), style.ROUND_MONEY) for side in _SIDES]


def _bonds(book: Book) -> Area:
    sheet = book.sheet(
        "Bonds",
        "The bonds",
        f"Synthetic: paste yours over them. For more than {_BOND_ROWS} rows, first insert rows "
        "inside the table. frequency counts a year's coupons, and is 1 if empty.",
        (30, 16, 10, 13, 11),
    )
    columns = (
        Column("name", is_input=True),
        Column("nominal", style.ROUND_MONEY, _SIGNED_AMOUNT),
        Column("coupon", style.FINE_PERCENT, validation.RATE),
        Column("maturity", style.DATE, validation.DATE),
        Column("frequency", style.WHOLE, Whole(1, 12)),
    )
    rows = [[name, nominal * 1_000_000, *rest, None] for name, nominal, *rest in _BONDS]
    return sheet.table(columns, rows, "bonds", _BOND_ROWS - len(rows), freeze=True)


def _liabilities(book: Book) -> Area:
    sheet = book.sheet(
        "Liabilities",
        "The liabilities' cash flows",
        "Expected outgo less premiums, t years after the valuation date. Synthetic: paste yours "
        "over them. Rows of the same t add up. For more rows, first insert some inside the table.",
        (8, 16, 50),
    )
    flows = [[t, round(6.9e6 * (t + 2) * math.exp(-((t / 14) ** 1.25)), -4)] for t in range(71)]
    columns = (
        Column("t", style.WHOLE, Between(0, PUBLISHED_YEARS)),
        Column("amount", style.ROUND_MONEY, _SIGNED_AMOUNT),
    )
    return sheet.table(columns, flows, "liabilities", _FLOW_ROWS - len(flows), freeze=True)


def _curve(book: Book) -> None:
    sheet = book.sheet(
        "Curve",
        "The risk-free curve and its shocks",
        "Synthetic spot rates without volatility adjustment: paste EIOPA's over them. "
        "LV_SMITH_WILSON and LV_EXTRAPOLATED_CURVE build such a curve from swap rates. The "
        "shocked rates of 2027 are an estimate beyond 20 years.",
        (7, 10, 2, *[11] * 4, 2, *[11] * 6),
    )
    top = sheet.row
    spot = smith_wilson_curve(_SWAPS, "swap").spot(PUBLISHED_YEARS).round(5).tolist()
    columns = [Column("year", style.WHOLE), Column("spot", style.FINE_PERCENT, validation.RATE)]
    area = sheet.table(columns, enumerate(spot, 1), "spot_rates", freeze=True)
    series = {"Today": area.column(1)}
    shocks = [(rules, way) for rules in RULE_SETS for way in ("up", "down")]
    for column, (rules, way) in zip("DEFG", shocks, strict=True):
        sheet.move_to(f"{column}{top}")
        name = f"{way.capitalize()}, {rules}"
        formula = f'=INDEX(LV_SOLVENCY_CURVE(spot_rates,"{way}",,{rules}),0,2)'
        shocked = sheet.spill(formula, [Column(name, style.FINE_PERCENT)], PUBLISHED_YEARS)
        series[name] = shocked.column(0)
    chart = Chart(
        "The shocks of both rule sets", "Term", "Spot rate", area.column(0), series, "0.0%"
    )
    sheet.chart(chart, f"I{top + 1}:N{top + 22}")


def _by_year(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "By year",
        "The payments of each year",
        "Does each year's income cover its outgo? Year 1 holds what is due in the twelve months "
        "after the valuation date.",
        (7, *[14] * 3, 3, 11, 14, 14),
    )
    top = sheet.row
    columns = [Column("Year", style.WHOLE), *_side_columns()]
    area = sheet.spill(f"={_GAP},,,,TRUE)", columns, PUBLISHED_YEARS + 1, freeze=True)
    sheet.move_to(f"F{top}")
    rows = []
    for before, last in zip((-1, *_BANDS), _BANDS, strict=False):
        within = f'{area.column(0)},">{before}",{area.column(0)},"<={last}"'
        sums = (Live(f"=SUMIFS({area.column(side)},{within})") for side in (1, 2))
        rows.append([f"{before + 1}–{last}" if last < PUBLISHED_YEARS else "later", *sums])
    bands = sheet.table([Column("Years"), *_side_columns()[:2]], rows)
    series = {"Assets": bands.column(1), "Liabilities": bands.column(2)}
    axes = ("Years after the valuation date", "Payments", bands.column(0))
    chart = Chart("Cash flows", *axes, series, style.MILLIONS, style.TEXT, "bar")
    front.chart(chart, f"F20:L{front.row - 1}")
