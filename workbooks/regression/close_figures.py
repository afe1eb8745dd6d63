"""The synthetic book's close: its reserves, cash flows, capital and duration gap."""

import csv
import io
import json
from collections.abc import Iterator
from datetime import date, datetime
from importlib.resources import files
from typing import Any, TypeAlias

from openpyxl import load_workbook

from lifemath.alm.gap import KEY_YEARS
from lifemath.closing.projection import KINDS
from lifemath.closing.results import COLUMNS, GROUPINGS
from lifemath.closing.rows import STATUTORY
from lifemath.inputs.text import parse_number
from lifemath.portfolio.valuation import RATIOS
from workbooks.layout import Column, Sheet, picked, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.data_sheets import (
    Spilled,
    block_sheet,
    data_sheet,
    input_sheet,
    inputs,
    spill,
)
from workbooks.regression.figures import Figure, data_rows, extension_figures
from workbooks.xlsx.addresses import Box

Checks: TypeAlias = Iterator[tuple[str, float | str, str]]
"""Each figure's quantity, expected value and formula."""

_DATA = files("workbooks") / "data" / "close"
_BASIS = "extract,settings,tariffs,lapse,tables,curve"
_TOLERANCE = 1e-4
_YEARS = (1, 2, 5, 10, 15, 20, 30, 50)
_SPELLINGS = {"zzr": "ZZR", "scr": "SCR", "sicherungsbedarf": "Sicherungsbedarf"}
_MODULES = (
    *("mortality", "longevity", "expense"),
    *("lapse_up", "lapse_down", "lapse_mass", "catastrophe"),
)
_BONDS = (
    ("nominal", "coupon", "maturity"),
    (800_000, 0.02, date(2031, 12, 31)),
    (1_200_000, 0.03, date(2038, 6, 30)),
    (900_000, 0.0, date(2046, 12, 31)),
)


def add_close(book: CheckedBook) -> None:
    summary = json.loads((_DATA / "expected_summary.json").read_text("utf-8"))
    results, flows = (data_rows(f"close/expected_{name}.csv") for name in ("results", "cashflows"))
    reserves, policies, cash_flows, capital, gap = (
        book.checked_sheet(name, title, answers)
        for name, title, answers in (
            ("Reserves", "The statutory figures", "The synthetic book's totals, from LV_CLOSE."),
            ("Policies", "Each policy", "The rows of LV_CLOSE, on the same book."),
            ("Cash flows", "The book's cash flows", "From LV_CASHFLOWS, over all tariffs."),
            ("Capital", "The life SCR and its path", "From LV_LIFE_CAPITAL, by the rules of 2026."),
            ("Gap", "The duration gap", "Three synthetic bonds against the book's cash flows."),
        )
    )
    totals, rows = _result_blocks(book, len(results))
    by_year, path = _yearly_blocks(book, len(flows), len(summary["scr_path"]))
    _labelled_blocks(book)
    _inputs(book)
    statutory = (
        (_words(name), summary["totals"][name], totals.at("total", name))
        for name in (*STATUTORY, "best_estimate")
    )
    _checks(book, reserves, "YR", statutory)
    _checks(book, policies, "YP", _policies(results, rows))
    _checks(book, cash_flows, "YF", _cash_flows(flows, by_year, summary))
    _checks(book, capital, "YS", _capital(summary, path))
    gap.heading("The bonds", len(_BONDS[0]))
    inputs(gap, "bonds", _BONDS)
    numbered = [(f"YG{number:02}", formula) for number, formula in enumerate(_gap(), 1)]
    book.checks(gap, extension_figures("close/checks.csv", 1e-8, "match"), numbered)


def _checks(book: CheckedBook, sheet: Sheet, stem: str, checks: Checks) -> None:
    figures, formulas = {}, []
    for number, (quantity, expected, formula) in enumerate(checks, 1):
        id = f"{stem}{number:02}"
        figures[id] = Figure(id, "", quantity, "", float(expected), _TOLERANCE, "match", "")
        formulas.append((id, formula))
    book.checks(sheet, figures, formulas)


def _words(name: str) -> str:
    return " ".join(_SPELLINGS.get(word, word) for word in name.split("_"))


def _policies(results: list[dict[str, str]], block: Spilled) -> Checks:
    for row in results:
        for name in ("statutory_reserve", "best_estimate"):
            label = f"{row['tariff']} no. {int(row['id'])}: {_words(name)}"
            yield label, row[name], block.at(row["id"], name)


def _cash_flows(flows: list[dict[str, str]], block: Spilled, summary: dict[str, Any]) -> Checks:
    for kind in KINDS:
        yield f"{kind}, all years", sum(float(row[kind]) for row in flows), block.total(kind)
        yield f"{kind}, year 1", flows[1][kind], block.at(1, kind)
    for year in (0, *_YEARS):
        yield f"net, year {year}", flows[year]["net"], block.at(year, "net")
    yield "net, discounted", summary["totals"]["best_estimate"], picked("Value", "gap", 3)


def _capital(summary: dict[str, Any], path: Spilled) -> Checks:
    for name in (*_MODULES, "life_scr", "risk_margin"):
        yield _words(name), summary["totals"][name], picked(_words(name), "life_capital")
    for year in _YEARS:
        yield f"life SCR, year {year}", summary["scr_path"][year], path.at(year, "life_scr")
    yield "life SCR, sum of all years", sum(summary["scr_path"]), path.total("life_scr")


def _gap() -> Iterator[str]:
    yield picked("Value", "gap")
    for label in ("Modified duration", "Convexity", "Key year 10", "Interest up", "Interest down"):
        yield from (picked(label, "gap", side) for side in (2, 3))
    yield from (picked(label, "gap", 4) for label in ("Duration gap", "Interest SCR"))


def result_formats(*headers: str) -> dict[str, str]:
    """For the columns of LV_CLOSE."""
    formats = dict.fromkeys(("portfolio", "id", "part", *GROUPINGS), style.TEXT)
    formats |= dict.fromkeys(RATIOS, style.RATIO) | {"count": style.COUNT}
    formats |= dict.fromkeys(("rate", "reference_rate"), style.PERCENT)
    return {header: formats.get(header, style.MONEY) for header in headers}


def _result_blocks(book: CheckedBook, rows: int) -> tuple[Spilled, Spilled]:
    totals = result_formats("portfolio", "count", "premium", *STATUTORY, "best_estimate", *RATIOS)
    call, by_row = f"LV_CLOSE({_BASIS}", result_formats(*COLUMNS)
    answers = "What LV_CLOSE gives for the whole book."
    return (
        block_sheet(book, "Close totals", answers, f'{call},"total")', totals, 1),
        block_sheet(book, "Close rows", "The same for each policy.", f"{call})", by_row, rows),
    )


def _yearly_blocks(book: CheckedBook, flows: int, scrs: int) -> tuple[Spilled, Spilled]:
    def by_year(title: str, call: str, headers: tuple[str, ...], rows: int) -> Spilled:
        formats = {"year": style.WHOLE} | dict.fromkeys(headers, style.MONEY)
        answers = f"What {call.partition('(')[0]} gives for each year."
        return block_sheet(book, title, answers, call, formats, rows)

    return (
        by_year("Flows", f'LV_CASHFLOWS({_BASIS},"total")', (*KINDS, "net"), flows),
        by_year("SCR path", f'LV_LIFE_CAPITAL({_BASIS},,"year")', (*_MODULES, "life_scr"), scrs),
    )


def _labelled_blocks(book: CheckedBook) -> None:
    answers = "What LV_LIFE_CAPITAL and LV_DURATION_GAP give for the valuation date."
    sheet = data_sheet(book, "Today", answers, (22, 26, 18, 18), 0)
    columns, rows = [Column("Capital"), Column("Value", style.MONEY)], len(_MODULES) + 5
    area = sheet.spill(f"=LV_LIFE_CAPITAL({_BASIS})", columns, rows, False, name="life_capital")
    for row in (area.box.top, area.box.bottom):
        sheet.wrap(row, 2, 3)
    sheet.skip()
    rules = sheet.row + 1
    call = "LV_DURATION_GAP(bonds,flows,curve,valuation_date)"
    spill(sheet, "gap", call, (style.TEXT, *[style.MONEY] * 3), 9 + len(KEY_YEARS))
    sheet.wrap(rules, 2, 3)


def _inputs(book: CheckedBook) -> None:
    basis = load_workbook(io.BytesIO((_DATA / "basis.xlsx").read_bytes()))
    sheets = {sheet.title: [[*map(_day, row)] for row in sheet.values] for sheet in basis}
    lines = (_DATA / "extract.csv").read_text("cp1252").splitlines()
    header, *rows = csv.reader(lines, delimiter=";")
    extract = [header, *([id, *map(_entry, cells)] for id, *cells in rows)]
    input_sheet(book, "Extract", "A synthetic extract, as a German system writes it.", extract)
    area = input_sheet(book, "Settings", "Those of its close.", sheets.pop("settings"))
    settings = book.sheets[-1]
    settings.define("valuation_date", area.cell(0, 1))
    for row, column in Box(area.box.top + 1, 2, area.box.bottom, 2).positions():
        cell = settings.worksheet.cell(row, column)
        cell.number_format = style.PERCENT if isinstance(cell.value, float) else style.WHOLE
    for name, answers in (
        ("tariffs", "Synthetic defaults for the extract's rows."),
        ("lapse", "Synthetic rates by policy year."),
        ("curve", "Synthetic risk-free spot rates."),
    ):
        input_sheet(book, name.capitalize(), answers, sheets.pop(name))
    tables: list[list[Any]] = [[row[0]] for row in next(iter(sheets.values()))]
    for name, table in sheets.items():
        table[0][1] = name
        for joined, (_, *cells) in zip(tables, table, strict=True):
            joined += cells
    input_sheet(
        book, "Tables", "Stand-ins on the base table of DAV 2004 R, with invented trends.", tables
    )


def _day(cell: Any) -> Any:
    return cell.date() if isinstance(cell, datetime) else cell


def _entry(text: str) -> Any:
    """A German system's text as a cell."""
    if text.count(".") == 2:
        return date(*map(int, reversed(text.split("."))))
    number = parse_number(text, ",")
    return (text or None) if number is None else number
