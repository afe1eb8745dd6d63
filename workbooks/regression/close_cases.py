"""Single contracts with lapse, strengthening and risk margins: the cases A to F."""

from collections.abc import Iterator, Mapping
from typing import Any

from lifemath import LifeTable
from lifemath.closing.results import COLUMNS
from lifemath.portfolio.valuation import RATIOS
from workbooks.layout import Area, Column, Live, Sheet, picked, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.close_figures import result_formats
from workbooks.regression.data_sheets import block_sheet, data_sheet, input_sheet, inputs
from workbooks.regression.figures import data_rows, extension_figures

_SCHEDULE = {
    "t": style.WHOLE,
    "survival": style.MONEY,
    "premium": style.MONEY,
    "death": style.ROUND_MONEY,
    "lapse": style.FINE_PERCENT,
    "surrender": style.MONEY,
}
_BESIDE = {
    "q": style.PROBABILITY,
    "benefit": style.ROUND_MONEY,
    "fixed costs": style.MONEY,
    "indexed costs": style.MONEY,
    "best estimate": style.MONEY,
}
_SHOCKS = {
    "lapse_up": {"lapse": "IF(F{next}>K{next},MIN(1.5*E{row},1),E{row})"},
    "lapse_down": {"lapse": "IF(F{next}<K{next},MAX(0.5*E{row},E{row}-0.2),E{row})"},
    "expense": {"survival": "H{row}+1.1*(I{row}+J{row}*(1.03/1.02)^A{row})"},
}
"""The columns that each changes, from the rows of the schedule without a shock."""
_LIFE_C = '"DAV2008T_M",30'
_PREMIUM_C = f'LV_PREMIUM(LV_CONTRACT("endowment",37,100000),2.75%,{_LIFE_C},37)'
_CONTRACT_C = 'LV_CONTRACT("endowment",37,100000,c_premium)'
_HEADERS = "id product table entry_age term deferral elapsed benefit rate lapse lump_sum"


def add_cases(book: CheckedBook, sheet: Sheet) -> None:
    """The figures go on `sheet`, and the cases on sheets of their own."""
    formulas = [*_case_a(book), *_case_b(book), *_cases_c_and_d(book), *_risk_margins(book)]
    numbered = [(f"YC{number:02}", formula) for number, formula in enumerate(formulas, 1)]
    book.checks(sheet, extension_figures("regulation/checks.csv", status="match"), numbered)


def _case_a(book: CheckedBook) -> Iterator[str]:
    answers = "A synthetic endowment at 2%, whose indexed costs grow by 2%, and under three shocks."
    value = _best_estimate_case(book, "A", answers, _SHOCKS)
    rises = {name: f"LV_PV(a_{name},2%,a_q)-{value}" for name in _SHOCKS}
    rises["lapse_mass"] = f"0.4*(INDEX(a_schedule,2,6)-{value})"
    rises["mortality"] = f"LV_PV(a_schedule,2%,1.15*a_q)-{value}"
    rises["catastrophe"] = f"LV_PV(a_schedule,2%,a_q+{{0.0015;0;0;0;0;0;0;0}})-{value}"
    yield from (value, *rises.values())
    lapse = ",".join(rise for name, rise in rises.items() if name.startswith("lapse"))
    charges = (rises["mortality"], 0, 0, rises["expense"], 0, f"MAX({lapse})", rises["catastrophe"])
    yield f"LV_SOLVENCY_LIFE_SCR({','.join(map(str, charges))})"


def _case_b(book: CheckedBook) -> Iterator[str]:
    answers = "A term insurance of lifelib's model TradLife_A_EX1 at 1.5%, and with more lapse."
    value = _best_estimate_case(book, "B", answers, {"lapse_up": _SHOCKS["lapse_up"]})
    yield value
    yield f"LV_PV(b_lapse_up,1.5%,b_q)-{value}"
    yield f"0.4*(INDEX(b_schedule,2,6)-{value})"


def _best_estimate_case(
    book: CheckedBook, case: str, answers: str, shocks: Mapping[str, Mapping[str, str]]
) -> str:
    """It gives the formula of today's best estimate."""
    years = [row for row in data_rows("regulation/best_estimate_cases.csv") if row["case"] == case]
    formats, name = _SCHEDULE | _BESIDE, case.lower()
    sheet = data_sheet(book, f"Case {case}", answers, (6, *[13] * (len(formats) - 1)), 0)
    value = f"LV_PV({name}_schedule,{years[0]['i']},{name}_q"
    rows: list[list[Any]] = []
    for row, year in enumerate(years, sheet.row + 1):
        keys = ("P", "D", "w", "R", "q", "S", "expense_fixed", "expense_indexed")
        given = (float(year[key]) if year[key] else None for key in keys)
        survival, reserve = Live(f"=SUM(H{row}:J{row})"), Live(f"={value},,A{row})")
        rows.append([int(year["k"]), survival, *given, reserve])
    rows[-1][-1] = Live(f"=B{sheet.row + len(years)}")
    area = sheet.table([Column(*pair) for pair in formats.items()], rows)
    box, width = area.box, len(_SCHEDULE)
    sheet.mark_inputs(box._replace(left=3, right=box.right - 1), None)
    sheet.define(f"{name}_schedule", Area(area.sheet, box._replace(right=width)).with_header)
    sheet.define(f"{name}_q", Area(area.sheet, box._replace(bottom=box.bottom - 1)).column(width))
    for shock, changes in shocks.items():
        sheet.skip()
        sheet.heading(shock.replace("_", " ").capitalize(), width)
        cells = [
            changes.get(header, letter + "{row}")
            for header, letter in zip(_SCHEDULE, "ABCDEF", strict=True)
        ]
        shocked = [
            [Live("=" + cell.format(row=row, next=row + 1)) for cell in cells]
            for row in range(box.top, box.bottom + 1)
        ]
        sheet.table([Column(*pair) for pair in _SCHEDULE.items()], shocked, f"{name}_{shock}")
    return f"{value})"


def _cases_c_and_d(book: CheckedBook) -> Iterator[str]:
    rows: list[list[Any]] = [[*_HEADERS.split(), "reserving_table"]]
    for id, lapse in (("C", 0), ("C 2%", 0.02), ("C 1.5%", 0.015)):
        rows.append([id, "endowment", "DAV2008T_M", 30, 37, None, 20, 1e5, 0.0275, lapse, 0, None])
    for id, elapsed, lump_sum, table in (
        ("D", 22, 0, None),
        ("D at 65", 30, 0, None),
        ("D new", 22, 0, "DAV2004R_M"),
        ("D 40%", 22, 0.4, None),
        ("D new 40%", 22, 0.4, "DAV2004R_M"),
    ):
        rows.append([id, "annuity", "OLD", 35, None, 30, elapsed, 12e3, 0.0275, 0, lump_sum, table])
    answers = "Case C is an endowment, and D a deferred annuity whose table is strengthened."
    input_sheet(book, "Case contracts", answers, rows)
    old = enumerate(LifeTable.built_in("DAV2004R_M").scaled(0.3).q.tolist())
    input_sheet(book, "Case table", "That of case D: 1.3 × DAV2004R_M.", [("age", "OLD"), *old])
    call = 'LV_CLOSE(case_contracts,{"valuation_date","2026-12-31"},,,case_table)'
    absent = ("sicherungsbedarf", "best_estimate", *RATIOS)
    formats = result_formats(*(name for name in COLUMNS if name not in absent))
    answers = "What LV_CLOSE gives for them, at the reference rate of 1.57%."
    block = block_sheet(book, "Case results", answers, call, formats, len(rows) - 1)
    yield from (block.at("C", name) for name in ("premium", "tariff_reserve"))
    yield from (block.at(id, "zzr") for id in ("C", "C 2%", "C 1.5%"))
    _with_charge(book)
    lapsing, plain = (f"LV_PV({name},2.75%,{_LIFE_C},20)" for name in ("c_schedule", _CONTRACT_C))
    yield f"LV_ZZR(c_schedule,2.75%,1.57%,{_LIFE_C},20)+{lapsing}-{plain}"
    yield from (block.at("D", name) for name in ("premium", "tariff_reserve"))
    yield block.at("D at 65", "tariff_reserve")
    for share in ("", " 40%"):
        yield block.at(f"D{share}", "zzr")
        yield from (block.at(f"D new{share}", name) for name in ("strengthening", "zzr"))


def _with_charge(book: CheckedBook) -> None:
    answers = "The same endowment with a lapse of 2%, where leavers get 98% of the reserve."
    sheet = data_sheet(book, "Case C", answers, (10, *[13] * 5), 0)
    sheet.result("Premium", Live(f"={_PREMIUM_C}"), style.MONEY, "c_premium")
    sheet.skip()
    rows: list[list[Any]] = []
    for row, t in enumerate(range(37), sheet.row + 1):
        surrender = Live(f"=0.98*LV_PV({_CONTRACT_C},2.75%,{_LIFE_C},A{row})")
        rows.append([t, None, Live("=c_premium"), 1e5, 0.02 * (t < 36), surrender])
    rows.append([37, 1e5, *[None] * 4])
    sheet.table([Column(*pair) for pair in _SCHEDULE.items()], rows, "c_schedule")


def _risk_margins(book: CheckedBook) -> Iterator[str]:
    answers = "At 2%. In case F, the SCR runs off as the best estimate of the level outgo does."
    sheet = data_sheet(book, "Cases E and F", answers, (6, 12, 3, 14, 14), 0)
    top = sheet.row
    inputs(sheet, "f_outgo", [("t", "amount"), *((t, int(t > 0)) for t in range(31))])
    sheet.move_to(f"D{top}")
    share = "(LV_PV(f_outgo,2%,,,A{0})-B{0})/LV_PV(f_outgo,2%)"
    rows = [[100, Live(f"=100*{share.format(row)}")] for row in range(top + 1, top + 31)]
    paths = sheet.table([Column(f"SCR, case {case}", style.MONEY) for case in "EF"], rows)
    for column, name in enumerate(("e_scr", "f_scr")):
        sheet.define(name, paths.column(column))
        yield from (f"LV_SOLVENCY_RISK_MARGIN({name},2%,{rules})" for rules in (2026, 2027))
    yield f"6%*100*{picked('Modified duration', 'LV_DURATION_GAP(f_outgo,f_outgo,2%)', 3)}/1.02"
