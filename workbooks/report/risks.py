"""The report's sheets on stresses and on where the risk sits."""

from lifemath.portfolio.analyses import BookAnalyses
from lifemath.regulation import solvency
from workbooks.layout import Area, Book, Chart, Column, Sheet, style
from workbooks.report.columns import results_table

_SHOCKS = {
    "mortality": f"q {solvency.MORTALITY:+.0%} for good, on the policies that it hurts",
    "longevity": f"q {solvency.LONGEVITY:+.0%} for good, on the policies that it hurts",
    "catastrophe": f"q + {solvency.CATASTROPHE} for a year, on the policies that it hurts",
    "interest_up": "Article 166 on the curve as given; liabilities only",
    "interest_down": "Article 167 on the curve as given; liabilities only",
}


def add_stresses(book: Book, analyses: BookAnalyses) -> None:
    sheet = book.sheet(
        "Stresses",
        "Stresses",
        "How much does the reserve rise when interest or mortality change? Premiums stay fixed.",
        (24, 17, 17, 47),
    )
    sheet.fit_on_one_page()
    _own_changes(sheet, analyses)
    _solvency(sheet, analyses)


def _own_changes(sheet: Sheet, analyses: BookAnalyses) -> None:
    risk, settings = analyses.totals["product"].valued()[2].risk, dict(analyses.settings())
    sheet.heading("The changes of this run")
    rows = [
        ("Interest, first order", risk.value + risk.d_rate, f"Rate shift {settings['Rate shift']}"),
        (
            "Mortality, first order",
            risk.value + risk.d_mortality,
            f"Mortality change {settings['Mortality change']}",
        ),
        ("Both, by duration", risk.duration_estimate, None),
        ("Both, with convexity", risk.convexity_estimate, None),
        ("Both, with cross term", risk.full_estimate, None),
        ("Both, exact", risk.exact, "Every policy revalued"),
    ]
    amounts = [Column(header, style.ROUND_MONEY) for header in ("Reserve", "Change")]
    sheet.table(
        [Column("Method"), *amounts, Column("Remark")],
        [[label, after[-1], after[-1] - risk.value[-1], remark] for label, after, remark in rows],
    )
    sheet.skip()


def _solvency(sheet: Sheet, analyses: BookAnalyses) -> None:
    assert analyses.stresses
    stresses, has_curve = analyses.stresses.result(), analyses.assumptions.curve is not None
    sheet.heading(solvency.RULES if has_curve else "Life shocks on the technical basis")
    sheet.note(
        "The best estimate is the reserve on the market curve, with the policies' tables as they "
        "are: tables with safety margins overstate it."
        if has_curve
        else "The sizes are those of Solvency II in 2026, but these are no Solvency II figures: a "
        "best estimate and the interest shocks need a market curve. Run again with --curve."
    )
    before = stresses.best_estimate
    sheet.result("Best estimate" if has_curve else "Reserve", before, style.ROUND_MONEY)
    sheet.result(
        "Life shocks, aggregated", stresses.life_scr, style.ROUND_MONEY, note="Article 136"
    )
    sheet.skip()
    changes = {name: getattr(stresses, name) for name in list(_SHOCKS)[: 5 if has_curve else 3]}
    amounts = [Column(header, style.ROUND_MONEY) for header in ("After the shock", "Change")]
    area = sheet.table(
        [Column("Shock"), *amounts, Column("Remark")],
        [
            [name.replace("_", " ").capitalize(), before + change, change, _SHOCKS[name]]
            for name, change in changes.items()
        ],
    )
    sheet.note(f"Not covered: {solvency.NOT_COVERED}.")
    series = {"Change": area.column(2)}
    sheet.chart(
        Chart(
            "Change by shock",
            "Shock",
            "Change",
            area.column(0),
            series,
            x_format=style.TEXT,
            kind="bar",
        ),
        f"A{sheet.row + 1}:D{sheet.row + 18}",
    )


def add_exposure(book: Book, analyses: BookAnalyses) -> None:
    assert analyses.exposure
    sheet = book.sheet(
        "Exposure",
        "Where the risk sits",
        "Which years' forward rates and which ages' q move the reserve? Each table splits the "
        "first-order change, in money. Year 1 follows the valuation date.",
        (7, *[18] * 2, 4, 7, *[18] * 2),
    )
    top = sheet.row
    for index, (by, column) in enumerate((("year", "A"), ("age", "E"))):
        sheet.move_to(f"{column}{top + 44}")
        area = results_table(sheet, analyses.exposure.columns(by))
        first = top + index * 22
        sheet.chart(exposure_chart(area, by), f"A{first}:G{first + 20}")
    sheet.move_to(f"A{top + 44}")
    sheet.page_break()


def exposure_chart(area: Area, by: str) -> Chart:
    return Chart(
        f"Change of the reserve, by {by}",
        "Years from now" if by == "year" else "Attained age",
        "First-order change",
        area.column(0),
        {"Rate shift": area.column(1), "Mortality change": area.column(2)},
    )
