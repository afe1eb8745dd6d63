"""Regression: the natural hedge of Wetzel and Zwiesler (2008)."""

import re
from collections.abc import Iterator, Mapping

from workbooks.layout import Area, Column, Live, Sheet, picked, style, validation
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import Figure, data_rows, extension_figures, published_figures
from workbooks.regression.lattice_parts import (
    COHORT_FORMATS,
    POINT_FORMATS,
    Formulas,
    add_checks,
    data_columns,
    data_table,
)

SOURCE = "wetzel-zwiesler"
_BOOK = "model_points,printed_tree,cohorts"
_GIVEN = f"LV_VARIANCE_SPLIT({_BOOK})"
_FREE = f'LV_HEDGE({_BOOK},"common",FALSE)'
_BOUNDED = f"LV_HEDGE({_BOOK})"
_CALIBRATED = "LV_BDT_TREE(spot_rates,volatilities)"
_LONGER = 7
_PARAMETERS = {"b=": "reversion", "g x": "growth_factor", "sigma x": "volatility_factor"}
_SENSITIVITY_COLUMNS = {
    "forecast risk, re-optimised": 2,
    "forecast risk, base optimum kept": 3,
    "excess risk": 4,
    "optimal RL3": 5,
    "optimal RL2": 6,
}


def build() -> CheckedBook:
    book = CheckedBook(
        "Wetzel and Zwiesler (2008): forecast risk and the natural hedge",
        "C. Wetzel and H.-J. Zwiesler (2008), Das Vorhersagerisiko der Sterblichkeitsentwicklung. "
        "Universität Ulm, preprint 2007-02, doi:10.1007/s11857-008-0039-1.",
    )
    sheet = book.sheet(
        "Inputs",
        "The paper's inputs",
        "The other sheets take these ranges by name. The paper's annuities are paid in arrears.",
        (22, 19, *[10] * 6),
    )
    sheet.fit_on_one_page()
    cohorts, volatilities = _mortality_inputs(sheet), _interest_inputs(sheet)
    _book_inputs(sheet)
    figures = published_figures(SOURCE) | extension_figures(f"{SOURCE}/checks.csv")
    for name, answers, formulas in (
        ("Mortality", "Two annuities, and both mortality trees.", _mortality(figures, cohorts)),
        ("Interest", "The interest tree and its moments.", _interest(figures, volatilities)),
        ("Hedge", "The book's risks before and after the hedge, on the printed tree.", _hedge()),
        ("Sensitivity", "The hedge without bounds under other parameters.", _sensitivity(figures)),
    ):
        add_checks(book, name, answers, figures, formulas)
    book.sum_up()
    return book


def _mortality_inputs(sheet: Sheet) -> Area:
    rows = data_columns(f"{SOURCE}/mortality.csv", "cohort", "h0", "g", "sigma", "b")
    cohorts = [[name, Live(f"=1-EXP(-{force})"), *rest] for name, force, *rest in rows]
    area = data_table(sheet, "Cohorts", "cohorts", COHORT_FORMATS, cohorts)
    sheet.input(
        "Survival at age 31",
        0.998524,
        style.PROBABILITY,
        "survival_31",
        validation.SHARE,
        "for the printed tree; the book uses the rounded force of mortality",
    )
    sheet.skip()
    return area


def _interest_inputs(sheet: Sheet) -> Area:
    sheet.heading("Volatility of the short rate")
    for label, value, name, note in (
        ("Level", 0.1559, "volatility_level", "the paper states 18.77%, but uses this"),
        ("Yearly decay", 0.0074, "volatility_decay", ""),
    ):
        sheet.input(label, value, style.PERCENT, name, validation.SHARE, note)
    sheet.skip()
    sheet.heading("Curve (table 2)")
    curve = data_columns(f"{SOURCE}/curve.csv", "t", "spot_rate", "volatility")
    area = sheet.table(
        [
            Column("year", style.WHOLE),
            Column("spot", style.PERCENT, validation.RATE),
            Column("volatility", "0.0000%"),
            Column("as printed", "0.0000%"),
        ],
        [
            [
                int(t),
                float(spot),
                Live(f"=volatility_level*EXP(-volatility_decay*A{row})"),
                float(printed),
            ]
            for row, (t, spot, printed) in enumerate(curve, sheet.row + 1)
        ],
    )
    sheet.define("spot_rates", area.column(1))
    sheet.define("volatilities", area.column(2))
    sheet.skip()

    nodes = data_rows(f"{SOURCE}/bdt_printed.csv")
    rates = {(int(node["t"]), int(node["ups"])): node["short_rate"] for node in nodes}
    levels = range(max(rates)[0] + 1)
    formats = {f"{ups} up": "0.00000%" for ups in levels}
    rows = [[rates.get((t, ups), "") for ups in levels] for t in levels]
    tree = data_table(sheet, "The printed tree (table 3)", "", formats, rows)
    sheet.define("printed_tree", tree.box.on(tree.sheet))
    return area


def _book_inputs(sheet: Sheet) -> None:
    headers = ("group", "product", "cohort", "term", "sum_insured", "count", "lower", "upper")
    rows = data_columns(f"{SOURCE}/portfolio.csv", *headers)
    bounds = {"lower": style.COUNT, "upper": style.COUNT}
    data_table(sheet, "Model points", "model_points", POINT_FORMATS | bounds, rows)
    longer = [[*row[:3], int(row[3]) + _LONGER, *row[4:6]] for row in rows]
    data_table(sheet, f"Every term {_LONGER} years longer", "longer_points", POINT_FORMATS, longer)


def _mortality(figures: Mapping[str, Figure], cohorts: Area) -> Formulas:
    for id, payments in (("W001", 11), ("W002", 15)):
        yield id, f'LV_PV(LV_CONTRACT("annuity",{payments},12000),2.75%)'
    yield "W003", "-LN(survival_31)"
    starts = {"life31": (0, "1-survival_31"), "annuity70": (1, cohorts.cell(1, 1))}
    for id, (kind, cohort, t, y) in _matching(figures, r"(hazard|survival) (\w+) t=(\d) Y=(-?\d)"):
        row, first_q = starts[cohort]
        parameters = ",".join(cohorts.cell(row, column) for column in (2, 3, 4))
        ups = (int(t) + int(y)) // 2
        survival = f"1-INDEX(LV_GOMPERTZ_TREE({first_q},{parameters},6),{int(t) + 2},{ups + 1})"
        yield id, survival if kind == "survival" else f"-LN({survival})"


def _interest(figures: Mapping[str, Figure], curve: Area) -> Formulas:
    yield "W056", f"{curve.cell(0, 3)}*EXP(volatility_decay)"
    for id, (t,) in _matching(figures, r"volatility t=(\d+)"):
        yield id, f"INDEX(volatilities,{t})"
    for id, (t, ups) in _matching(figures, r"BDT short rate t=(\d) ups=(\d)"):
        yield id, f"INDEX({_CALIBRATED},{int(t) + 1},{int(ups) + 1})"

    def moment(t: str, column: int, other: str = "0") -> str:
        return f"VLOOKUP({t},LV_TREE_MOMENTS(printed_tree,{other}),{column},FALSE)"

    for id, (t,) in _matching(figures, r"E\[D\(t\)\] t=(\d)"):
        yield id, moment(t, 2)
    for id, (t,) in _matching(figures, r"E\[D\(t\)\^2\] t=(\d)"):
        yield id, f"{moment(t, 3)}+{moment(t, 2)}^2"
    for id, (s, t) in _matching(figures, r"E\[D\(s\)D\(t\)\] s=(\d) t=(\d)"):
        yield id, f"{moment(t, 4, s)}+{moment(s, 2)}*{moment(t, 2)}"
    for id, (s, t) in _matching(figures, r"Cov\[D\(s\),D\(t\)\] s=(\d) t=(\d)"):
        yield id, moment(t, 4, s)


def _hedge() -> Formulas:
    def relative(label: str, column: int = 2) -> str:
        return f"({picked(label, _FREE, column)}/{picked('Best estimate', _FREE, column)}^2)"

    forecast, interest = "Forecast risk", "Interest risk"
    for t, id in enumerate(("W088", "W089", "W090"), 1):
        yield id, f'VLOOKUP({t},LV_VARIANCE_SPLIT({_BOOK},"common",,TRUE),2,FALSE)'
    yield from {
        "W115": picked(forecast, _GIVEN),
        "W116": picked(interest, _GIVEN),
        "W117": picked("Count RL3", _FREE),
        "W118": picked("Count RL2", _FREE),
        "W119": picked(forecast, _FREE),
        "W120": picked(interest, _FREE),
        "W121": "-" + picked("Fall of forecast risk", _FREE),
        "W122": f"{picked(interest, _FREE)}/{picked(interest, _GIVEN)}-1",
        "W123": picked("Count RL3", _BOUNDED),
        "W124": picked("Count RL2", _BOUNDED),
        "W125": picked("Relative forecast risk", _GIVEN),
        "W126": relative(forecast),
        "W127": picked("Relative interest risk", _GIVEN),
        "W128": relative(interest),
        "W129": f"{relative(forecast)}/{relative(forecast, 3)}-1",
        "W130": f"{relative(interest)}/{relative(interest, 3)}-1",
        "WC01": picked("Best estimate", _GIVEN),
        "WC02": picked(forecast, _GIVEN),
        "WC03": picked(forecast, _FREE),
        "WC04": picked(forecast, _BOUNDED),
        "WC05": picked(interest, _BOUNDED),
    }.items()
    groups = range(len(data_rows(f"{SOURCE}/portfolio.csv")))
    for group in groups:
        alone = ";".join(str(int(other == group)) for other in groups)
        split = f'LV_VARIANCE_SPLIT({_BOOK},"common",{{{alone}}})'
        yield f"WC{group + 6:02}", picked("Best estimate", split)
    for id, label in (("WC15", "Best estimate"), ("WC16", forecast), ("WC17", interest)):
        yield id, picked(label, f"LV_VARIANCE_SPLIT(longer_points,{_CALIBRATED},cohorts)")


def _sensitivity(figures: Mapping[str, Figure]) -> Formulas:
    for id, (symbol, value, quantity) in _matching(figures, r"(b=|g x|sigma x)([\d.]+): (.*)"):
        table = f'LV_HEDGE_SENSITIVITY({_BOOK},"{_PARAMETERS[symbol]}",{value},"common",FALSE)'
        yield id, f"INDEX({table},2,{_SENSITIVITY_COLUMNS[quantity]})"


def _matching(figures: Mapping[str, Figure], pattern: str) -> Iterator[tuple[str, tuple[str, ...]]]:
    """The ids of the figures whose quantity fits, with the pattern's groups."""
    for id, figure in figures.items():
        if match := re.fullmatch(pattern, figure.quantity):
            yield id, match.groups()
