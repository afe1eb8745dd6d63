"""A book of policies: reserves, durations, ZZR and Solvency II stresses."""

from dataclasses import replace

from lifemath.model.products import LIFELONG, PRODUCTS
from lifemath.portfolio.valuation import Assumptions
from lifemath.regulation.solvency import NOT_COVERED, RULES
from workbooks.layout import Book, Live, Sheet, picked, style, validation
from workbooks.layout.result_panels import duration_in_words, reason
from workbooks.layout.workings import Block, add_workings
from workbooks.report.columns import COLUMNS
from workbooks.report.risks import exposure_chart
from workbooks.templates._policies import POLICY_ROWS, add_policies

_RESULTS = Assumptions(reference_rate=0.0).columns
_CHANGES = "policies,,rate_shift,mortality_change"
_PORTFOLIO = f"LV_PORTFOLIO({_CHANGES},reference_rate"
_TOTALS = ["count", *_RESULTS]
_GROUP_ROWS = 40
_SOLVENCY = Block(
    "solvency",
    "Solvency II",
    "LV_SOLVENCY(policies,market_rate,,own_tables)",
    9,
    format=style.ROUND_MONEY,
    text_lines={8: 3},
)


def build() -> Book:
    book = Book("A portfolio")
    front = book.sheet(
        "Portfolio",
        "A portfolio under stress",
        "What is the book's reserve, and how does it move when interest and mortality change? "
        "Change the yellow cells, here and on the sheets Policies and Tables.",
        (30, 16, 30, 3, *[11] * 6),
    )
    front.fit_on_one_page()
    _inputs(front)
    add_policies(book, front)
    reason(front, ["by_product_formula", _SOLVENCY.corner], 3, lines=3)
    _results(front)
    _solvency(front)
    _per_policy(book)
    _totals(book)
    _exposure(book, front)
    add_workings(book, _SOLVENCY)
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
        formula = Live(f"={picked('total', 'by_product', _TOTALS.index(name) + 2)}")
        note = (
            duration_in_words("total_fwd_duration", "total_reserve")
            if name == "fwd_duration"
            else ""
        )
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
        formula = Live(f"={_SOLVENCY[label]}")
        sheet.result(label, formula, style.ROUND_MONEY, note=note, headline=label == "Life SCR")
    sheet.note(f"Not covered: {NOT_COVERED}.", 3)


def _per_policy(book: Book) -> None:
    sheet = book.sheet(
        "Results",
        "Each policy",
        "One formula values them all. The durations of a zero reserve are left empty.",
        (10, 12, 14, *[14] * 4, 18, 19, 16, 12),
    )
    columns = [COLUMNS[name] for name in ("id", *_RESULTS)]
    sheet.spill(f"={_PORTFOLIO},,own_tables)", columns, POLICY_ROWS, freeze=True)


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
        columns = [COLUMNS[name] for name in (by, *_TOTALS)]
        area = sheet.spill(f'={_PORTFOLIO},"{by}",own_tables)', columns, rows, name=f"by_{by}")
        sheet.define(f"by_{by}_formula", area.cell(-1, 0))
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
    for by, column, cells in (("year", "A", "E4:J19"), ("age", "E", "E21:J36")):
        sheet.move_to(f"{column}{top}")
        columns = [COLUMNS[name] for name in (by, "rate_effect", "mortality_effect")]
        area = sheet.spill(
            f'=LV_PORTFOLIO_EXPOSURES({_CHANGES},"{by}",own_tables)', columns, LIFELONG, freeze=True
        )
        front.chart(replace(exposure_chart(area, by), y_format=style.THOUSANDS), cells)
