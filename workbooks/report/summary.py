"""The portfolio report's first page."""

import math

from lifemath.portfolio.analyses import BookAnalyses
from lifemath.regulation import solvency
from workbooks.layout import Column, style
from workbooks.report.page import Line, Page
from workbooks.report.paper import Paper
from workbooks.report.statutory import floor_note
from workbooks.report.totals import basis_of, effects, value_label
from workbooks.report.units import RATE

_NO_BALANCE_SHEET = (
    "These are no balance-sheet figures: negative reserves are netted, unearned premiums are "
    "included, and the tables are those of the file, prudent or not. For the statutory reserve, "
    "and last year's beside it, run xladdin close."
)


def add_key_figures(paper: Paper, page: Page, analyses: BookAnalyses, contracts: float) -> None:
    total = {name: column[-1] for name, column in analyses.totals["product"].columns().items()}
    counted = Line("Contracts", [contracts], [style.COUNT])
    if analyses.generations:
        _technical_basis(paper, page, analyses, counted)
    elif analyses.assumptions.curve is None:
        page.section("On the technical rates", _NO_BALANCE_SHEET)
        reserve = Line("Reserve", [total["reserve"]], is_total=True)
        page.lines(paper.columns(""), [reserve, counted])
    if analyses.assumptions.curve is not None:
        page.section(
            "On the market curve",
            "The tariffs' payments on the tables of the file. This is no reserve, and a best "
            "estimate only if those tables have no safety margins.",
        )
        value = Line(value_label(analyses), [total["reserve"]], is_total=True)
        page.lines(paper.columns(""), [value] if analyses.generations else [value, counted])
    _risks(paper, page, analyses)


def _technical_basis(paper: Paper, page: Page, analyses: BookAnalyses, counted: Line) -> None:
    assert analyses.generations
    total = {
        name: float(column[-1])
        for name, column in analyses.generations.columns().items()
        if name != "rate"
    }
    page.section("On the technical rates", f"{_NO_BALANCE_SHEET} {floor_note(analyses)}")
    lines = [
        Line("Reserve", [total["reserve"]]),
        Line("Zinszusatzreserve (ZZR)", [total["zzr"]]),
        Line("Reserve and ZZR", [total["reserve"] + total["zzr"]], is_total=True),
    ]
    if analyses.base_rate is not None:
        lines.append(Line("Sicherungsbedarf", [max(total["sicherungsbedarf"], 0.0)]))
    lines += [
        Line("Reference rate", [analyses.assumptions.reference_rate], [RATE]),
        Line("Mean technical rate", [total["mean_rate"]], [style.PERCENT]),
        Line("Mean technical rate after the ZZR", [total["mean_rate_after_zzr"]], [style.PERCENT]),
    ]
    page.lines(paper.columns(""), [*lines, counted])


def _risks(paper: Paper, page: Page, analyses: BookAnalyses) -> None:
    """Each in the direction that costs money, whichever the run has chosen."""
    assert analyses.stresses
    basis_point, mortality = (float(column[-1]) for column in effects(analyses, "product"))
    change, lines = analyses.assumptions.mortality_change, []
    if not math.isnan(basis_point):
        label = f"Rates {'fall' if basis_point >= 0 else 'rise'} by a basis point"
        lines.append(Line(label, [abs(basis_point)]))
    if change:
        way = "rises" if mortality * change > 0 else "falls"
        lines.append(Line(f"Mortality {way} by {abs(change) * 100:g}%", [abs(mortality)]))
    if lines:
        basis = f"The first-order rise of {basis_of(analyses)}. Premiums stay fixed."
        page.section("What costs money", basis)
        page.lines(paper.small_changes("Rise"), lines)
    if analyses.assumptions.curve is not None:
        found = analyses.stresses.result()
        page.section(
            solvency.RULES,
            "The change of the value on the market curve. It is no SCR, as lapse, expenses and "
            "the assets are left out.",
        )
        interest = [
            Line("Interest down", [found.interest_down]),
            Line("Interest up", [found.interest_up]),
        ]
        life = Line("Mortality, longevity and catastrophe, aggregated", [found.life_scr])
        order = 1 if found.interest_down >= found.interest_up else -1
        page.lines(
            [*paper.columns(), Column("Change", paper.unit.change)], [*interest[::order], life]
        )
