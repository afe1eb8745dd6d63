"""The report's summary, and its totals by product, generation and group."""

import numpy as np

from lifemath.portfolio.analyses import BookAnalyses
from workbooks.layout import Area, Book, Chart, Sheet, style
from workbooks.report.columns import results_table

_MAX_GROUPS = 1000
_ROWS_ON_A_PAGE = 55
_HEADINGS = {"product": "By product", "rate": "By tariff generation", "group": "By group"}


def add_summary(book: Book, analyses: BookAnalyses, source: str) -> None:
    settings = dict(analyses.settings())
    changes = (
        f"Rate shift {settings['Rate shift']}, mortality change {settings['Mortality change']}."
    )
    front = book.sheet(
        "Summary",
        "Portfolio report",
        f"{source}, valued on {settings['Valued on']}. {changes}",
        (40, 18, 3, *[13] * 7),
    )
    front.fit_on_one_page()
    _key_figures(front, analyses)
    sheet = book.sheet(
        "Totals",
        "Totals by product, generation and group",
        f"Where does the reserve sit, and how does it move? {changes} A duration of 0.07 means "
        "that the reserve falls by about 7%.",
        (18, 12, 18, *[14] * 6, 18, 16),
    )
    products, rates, _ = (_totals(sheet, analyses, by) for by in _HEADINGS)
    if sheet.row < _ROWS_ON_A_PAGE:
        sheet.fit_on_one_page()
    for title, axis, area, x_format, cells in (
        ("Reserve by product", "Product", products, style.TEXT, "D4:J19"),
        ("Reserve by tariff generation", "Technical rate", rates, style.PERCENT, "D21:J36"),
    ):
        series = {"Reserve": area.column(2)}
        front.chart(
            Chart(title, axis, "Reserve", area.column(0), series, x_format=x_format, kind="bar"),
            cells,
        )


def _key_figures(sheet: Sheet, analyses: BookAnalyses) -> None:
    total = {name: column[-1] for name, column in analyses.totals["product"].columns().items()}
    sections = {
        "The book": [
            ("Policies", total["count"], style.COUNT),
            ("Reserve", total["reserve"], style.ROUND_MONEY),
            ("Reserve after both changes", total["reserve_shifted"], style.ROUND_MONEY),
            ("Forward-rate duration", total["fwd_duration"], style.RATIO),
            ("Biometric duration", total["bio_duration"], style.RATIO),
            ("Combined duration", total["combined_duration"], style.RATIO),
        ]
    }
    if analyses.generations:
        total = {name: column[-1] for name, column in analyses.generations.columns().items()}
        sections["Statutory reserving"] = [
            ("Reference rate", analyses.assumptions.reference_rate, style.PERCENT),
            ("Reserve at the technical rates", total["reserve"], style.ROUND_MONEY),
            ("Zinszusatzreserve (ZZR)", total["zzr"], style.ROUND_MONEY),
            ("Mean technical rate", total["mean_rate"], style.FINE_PERCENT),
            ("Mean technical rate after ZZR", total["mean_rate_after_zzr"], style.FINE_PERCENT),
        ]
        if analyses.base_rate is not None:
            need = (
                "Sicherungsbedarf (negative: none)",
                total["sicherungsbedarf"],
                style.ROUND_MONEY,
            )
            sections["Statutory reserving"].append(need)
    if analyses.stresses and analyses.assumptions.curve:
        stresses = analyses.stresses.result()
        sections["Solvency II, rules of 2026"] = [
            ("Best estimate", stresses.best_estimate, style.ROUND_MONEY),
            ("Mortality, longevity and catastrophe SCR", stresses.life_scr, style.ROUND_MONEY),
            ("Change of the best estimate, interest up", stresses.interest_up, style.ROUND_MONEY),
            (
                "Change of the best estimate, interest down",
                stresses.interest_down,
                style.ROUND_MONEY,
            ),
        ]
    for heading, figures in sections.items():
        sheet.heading(heading, 2)
        for label, value, number_format in figures:
            sheet.result(label, float(value), number_format)
        sheet.skip()


def _totals(sheet: Sheet, analyses: BookAnalyses, by: str) -> Area:
    results = analyses.totals[by].columns()
    del results["premium"]  # a sum of running, paid-up and single premiums says nothing
    sheet.heading(_HEADINGS[by])
    if (groups := len(results[by]) - 1) > _MAX_GROUPS:
        sheet.note(f"The {_MAX_GROUPS:,} largest of {groups:,}. The total covers all.")
        largest = np.sort(np.argsort(-np.abs(results["reserve"][:-1]))[:_MAX_GROUPS])
        results = {name: [column[i] for i in (*largest, -1)] for name, column in results.items()}
    return results_table(sheet, results, has_total=True)
