"""A book of policies: reserves, durations, ZZR and Solvency II stresses."""

from lifemath.model.products import LIFELONG, PRODUCTS
from lifemath.portfolio.valuation import Assumptions
from lifemath.regulation.solvency import NOT_COVERED, RULES
from workbooks.layout import Book, Live, Sheet, picked, style, validation
from workbooks.report.columns import COLUMNS, spill_columns
from workbooks.report.risks import exposure_chart
from workbooks.templates._policies import POLICY_ROWS, add_policies

_RESULTS = Assumptions(reference_rate=0.0).columns
_CHANGES = "policies,,rate_shift,mortality_change"
_PORTFOLIO = f"LV_PORTFOLIO({_CHANGES},reference_rate"
_GROUP_ROWS = 40


def build() -> Book:
    book = Book("A portfolio")
    front = book.sheet(
        "Portfolio",
        "A portfolio under stress",
        "What is the book's reserve, and how does it move when interest and mortality change? "
        "Change the yellow cells, here and on the sheet Policies.",
        (30, 16, 30, 3, *[11] * 6),
    )
    front.fit_on_one_page()
    _inputs(front)
    add_policies(book, front)
    _results(front)
    _solvency(front)
    _per_policy(book)
    _totals(book)
    _exposure(book, front)
    return book


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Assumptions", 3)
    for label, value, name, valid, note in (
        ("Rate shift", 0.01, "rate_shift", validation.RATE, "added to every forward rate"),
        ("Mortality change", 0.1, "mortality_change", validation.CHANGE, "of every q"),
        ("Reference rate", 0.0157, "reference_rate", validation.RATE, "for the ZZR"),
        ("Market rate", 0.025, "market_rate", validation.RATE, "flat, for Solvency II"),
    ):
        sheet.input(label, value, style.PERCENT, name, valid, note)


def _results(sheet: Sheet) -> None:
    sheet.heading("At the technical rates", 3)
    for name in ("count", *_RESULTS[1:]):
        formula = Live(f'=HLOOKUP("{name}",{_PORTFOLIO},"total"),2,FALSE)')
        note = "0.07: the reserve falls by 7%" if name == "fwd_duration" else ""
        is_headline = name in ("count", "reserve", "fwd_duration", "zzr")
        column = COLUMNS[name]
        sheet.result(column.header, formula, column.format, f"total_{name}", note, is_headline)
    sheet.skip()


def _solvency(sheet: Sheet) -> None:
    sheet.heading(RULES, 3)
    hurt, liabilities = "rise, on the policies that it hurts", "change of the liabilities"
    for label, note in (
        ("Best estimate", "on the policies' tables as they are"),
        ("Mortality", hurt),
        ("Longevity", hurt),
        ("Catastrophe", hurt),
        ("Life SCR", "these three, aggregated"),
        ("Interest up", liabilities),
        ("Interest down", liabilities),
    ):
        formula = Live(f"={picked(label, 'LV_SOLVENCY(policies,market_rate)')}")
        sheet.result(label, formula, style.ROUND_MONEY, note=note, headline=label == "Life SCR")
    sheet.note(f"Not covered: {NOT_COVERED}.", 3)


def _per_policy(book: Book) -> None:
    sheet = book.sheet(
        "Results",
        "Each policy",
        "One formula values them all. The durations of a zero reserve are left empty.",
        (10, 12, 14, *[14] * 4, 18, 19, 16, 12),
    )
    sheet.spill(f"={_PORTFOLIO})", spill_columns(["id", *_RESULTS]), POLICY_ROWS, freeze=True)


def _totals(book: Book) -> None:
    sheet = book.sheet(
        "Totals",
        "Totals",
        "Where does the reserve sit? Totals are summed as money, then divided.",
        (17, 10, 14, 15, *[14] * 4, 18, 19, 16, 14),
    )
    sheet.fit_on_one_page()
    for by, rows in (("product", len(PRODUCTS) + 1), ("rate", 16), ("group", _GROUP_ROWS)):
        sheet.heading(f"By {'tariff generation' if by == 'rate' else by}")
        sheet.spill(f'={_PORTFOLIO},"{by}")', spill_columns([by, "count", *_RESULTS]), rows)
        sheet.skip()


def _exposure(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Exposure",
        "Where the risk sits",
        "Which years' forward rates and which ages' q move the reserve? Each table splits the "
        "first-order change, in money.",
        (7, 16, 16, 4, 7, 16, 16),
    )
    top = sheet.row
    for by, column, cells in (("year", "A", "E4:J18"), ("age", "E", "E20:J34")):
        sheet.move_to(f"{column}{top}")
        columns = spill_columns([by, "rate_effect", "mortality_effect"])
        area = sheet.spill(f'=LV_PORTFOLIO_EXPOSURES({_CHANGES},"{by}")', columns, LIFELONG)
        front.chart(exposure_chart(area, by), cells)
