"""The portfolio report's sheets on stresses and on where the risk sits."""

from dataclasses import replace
from itertools import zip_longest

from lifemath.portfolio.analyses import BookAnalyses
from lifemath.regulation import solvency
from workbooks.layout import Area, Chart, Column, style
from workbooks.report.columns import COLUMNS
from workbooks.report.page import Line, Page, first_rows, labels_of, widths, with_labels
from workbooks.report.paper import Paper
from workbooks.report.totals import basis_of, changes_of, value_label

_SHOCK_SIZES = (
    f"Mortality is q {solvency.MORTALITY:+.0%} and longevity q {solvency.LONGEVITY:+.0%}, for "
    f"good; a catastrophe is q + {solvency.CATASTROPHE} for a year. Each counts the policies that "
    "it hurts, and Article 136 aggregates them."
)


def add_stresses(paper: Paper, analyses: BookAnalyses) -> None:
    page = paper.page("Stresses", "Stresses", widths(2, 22))
    _solvency(paper, page, analyses)
    _own_changes(paper, page, analyses)


def _solvency(paper: Paper, page: Page, analyses: BookAnalyses) -> None:
    assert analyses.stresses
    stresses, shocks = analyses.stresses.result(), ["mortality", "longevity", "catastrophe"]
    if analyses.assumptions.curve is None:
        heading, basis = (
            "Life shocks on the technical basis",
            "The sizes are those of Solvency II in 2026, but these are no Solvency II figures: a "
            "best estimate and the interest shocks need a market curve. Run again with --curve.",
        )
    else:
        shocks += ["interest_down", "interest_up"]
        heading, basis = (
            solvency.RULES,
            "The best estimate is the value on the market curve, with the policies' tables as they "
            "are: tables with safety margins overstate it. The interest shocks are those of "
            "Articles 166 and 167, on the curve as given and on the liabilities alone.",
        )
    page.section(heading, f"{basis} {_SHOCK_SIZES} Not covered: {solvency.NOT_COVERED}.")
    before, changes = stresses.best_estimate, {name: getattr(stresses, name) for name in shocks}
    lines = [
        Line("Before the shock", (before, None), is_total=True),
        *(Line(x.replace("_", " ").capitalize(), (before + y, y)) for x, y in changes.items()),
        Line("Life shocks, aggregated", (None, stresses.life_scr), is_total=True),
    ]
    bars = first_rows(page.lines(_columns(paper, analyses), lines), len(shocks), 1)
    titles, series = ("Change by shock", "Shock"), {"Change": bars.column(1)}
    page.plot(paper.chart(*titles, labels_of(bars), series, x_format=style.TEXT, kind="bar"))


def _own_changes(paper: Paper, page: Page, analyses: BookAnalyses) -> None:
    risk = analyses.totals["product"].valued()[2].risk
    basis = f"It changes {changes_of(analyses)}, in {basis_of(analyses)}. Premiums stay fixed."
    page.section("The changes of this run", " ".join((basis, *analyses.warnings)))
    after = {
        "Both, exact: every policy revalued": risk.exact,
        "Both, by duration": risk.duration_estimate,
        "Both, with convexity": risk.convexity_estimate,
        "Both, with the cross term too": risk.full_estimate,
        "Interest alone, first order": risk.value + risk.d_rate,
        "Mortality alone, first order": risk.value + risk.d_mortality,
    }
    lines = [Line(label, (x[-1], x[-1] - risk.value[-1])) for label, x in after.items()]
    page.lines(_columns(paper, analyses), lines)


def _columns(paper: Paper, analyses: BookAnalyses) -> list[Column]:
    return [*paper.columns(value_label(analyses)), Column("Change", paper.unit.change)]


def add_exposure(paper: Paper, analyses: BookAnalyses) -> None:
    assert analyses.exposure
    page = paper.page("Exposure", "Where the risk sits", (16, 19, 19, 12, 19, 19))
    page.introduce(
        f"Which years' forward rates and which ages' q move {basis_of(analyses)}? Each half of the "
        f"table splits the first-order effect of changing {changes_of(analyses)}. Year 1 follows "
        "the valuation date."
    )
    rooms = page.room(22), page.room(22)
    years, ages = (
        [*zip(*analyses.exposure.columns(by).values(), strict=True)] for by in ("year", "age")
    )
    rows = zip_longest(years, ages, fillvalue=(None,) * 3)
    effects = [COLUMNS[name].header for name in ("rate_effect", "mortality_effect")]
    unit, *changes = paper.small_changes(*effects)
    page.section(f"By year and by age ({unit.header})")
    area = page.lines(
        [Column("Year"), *changes, COLUMNS["age"], *changes],
        [Line(year[0], (*year[1:], *age)) for year, age in rows],
        is_long=True,
    )
    by_age = Area(area.sheet, area.box._replace(left=area.box.left + len(effects)))
    halves = {
        "year": first_rows(with_labels(area), len(years)),
        "age": first_rows(by_age, len(ages)),
    }
    for (by, half), room in zip(halves.items(), rooms, strict=True):
        page.chart(replace(exposure_chart(half, by), title=f"The effects by {by}"), room)


def exposure_chart(area: Area, by: str) -> Chart:
    return Chart(
        f"Change of the reserve, by {by}",
        "Years from now" if by == "year" else "Attained age",
        "First-order change",
        area.column(0),
        {"Rate shift": area.column(1), "Mortality change": area.column(2)},
    )
