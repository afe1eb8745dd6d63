"""The portfolio report's totals and durations, by generation, product and group."""

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.portfolio.analyses import BookAnalyses
from lifemath.portfolio.valuation import RATIOS
from lifemath.valuation.classical import BASIS_POINT
from workbooks.layout import Chart, Column, style
from workbooks.report.columns import COLUMNS
from workbooks.report.page import Line, first_rows, labels_of, widths
from workbooks.report.paper import MOST_BARS, Paper, largest
from workbooks.report.units import RATE

LONGEST_DURATION = 100
"""In years. Beyond it, the ratio only says that its divisor is near zero."""
NOT_MEANINGFUL = '"n/a";"n/a"'
NEAR_ZERO_NOTE = "n/a stands where the value is so near zero that a ratio to it says nothing."

_GROUPINGS = ("rate", "product", "group")


def value_label(analyses: BookAnalyses) -> str:
    return "Reserve" if analyses.assumptions.curve is None else "Value on the market curve"


def basis_of(analyses: BookAnalyses) -> str:
    has_curve = analyses.assumptions.curve is not None
    return "the value on the market curve" if has_curve else "the reserve on the technical rates"


def changes_of(analyses: BookAnalyses) -> str:
    given = analyses.assumptions
    return (
        f"rates by {given.rate_shift * 10_000:+,g} basis points and mortality by "
        f"{given.mortality_change * 100:+g}%"
    )


def effects(analyses: BookAnalyses, by: str) -> tuple[Floats, Floats]:
    """Of a fall in rates by a basis point, and of the mortality change. Both are of first order.

    A run without a rate shift does not know the former.
    """
    risk, shift = analyses.totals[by].valued()[2].risk, analyses.assumptions.rate_shift
    return -risk.d_rate * (BASIS_POINT / shift if shift else np.nan), risk.d_mortality


def add_totals(paper: Paper, analyses: BookAnalyses) -> Chart:
    """It gives a chart for the front page."""
    page = paper.page("Totals", "Totals by generation, product and group", widths(5, 14))
    page.introduce(
        f"This is {basis_of(analyses)}. The run changes {changes_of(analyses)}. Premiums stay "
        "fixed. Each effect is of first order, and the last column is exact."
    )
    lines, bars = list[Line](), {}
    for by in _GROUPINGS:
        totals = analyses.totals[by].columns()
        amounts = [totals["count"], totals["reserve"], *effects(analyses, by)]
        amounts.append(totals["reserve_shifted"])
        bars[by] = (len(totals[by]) - 1, len(lines) + 1)
        lines += paper.breakdown(by, totals[by], np.array(amounts), 1)
    label, value, after = paper.columns(value_label(analyses), "After both changes")
    basis_point = paper.in_smaller_unit("Effect of a basis point less")
    columns = [
        *(Column(label.header, RATE), COLUMNS["count"], value),
        Column(basis_point, paper.unit.smaller.change),
        Column(COLUMNS["mortality_effect"].header, paper.unit.change),
        after,
    ]
    area = page.lines(columns, lines, is_long=True)
    page.freeze_above(area)
    by = "rate" if bars["rate"][0] <= MOST_BARS else "product"
    area = first_rows(area, *bars[by])
    return paper.chart(
        f"{value.header} {paper.texts(f'by.{by}').lower()}",
        paper.texts(f"axis.{by}"),
        labels_of(area),
        {value.header: area.column(1)},
        x_format=RATE if by == "rate" else style.TEXT,
        kind="bar",
    )


def add_durations(paper: Paper, analyses: BookAnalyses) -> None:
    page = paper.page("Durations", "Durations and convexities", widths(len(RATIOS), 12.5))
    page.introduce(
        f"As in the results, they are shares of {basis_of(analyses)}, and contain the run's change "
        f"of {changes_of(analyses)}. A duration of 7% means that it falls by about 7%. "
        f"{NEAR_ZERO_NOTE} The money on the sheet Totals always reads."
    )
    longest, lines = LONGEST_DURATION * abs(analyses.assumptions.rate_shift), []
    for by in _GROUPINGS:
        totals = analyses.totals[by].columns()
        shown, _ = largest(totals["reserve"][:-1], paper.most_labels)
        lines.append(Line(paper.texts(f"by.{by}")))
        for at in (*shown, -1):
            label = paper.texts("total") if at < 0 else paper.label(by, totals[by][at])
            formats = [NOT_MEANINGFUL] * len(RATIOS) * bool(abs(totals[RATIOS[0]][at]) > longest)
            lines.append(Line(label, [float(totals[x][at]) for x in RATIOS], formats, at < 0))
    columns = [Column(COLUMNS[name].header, style.PERCENT) for name in RATIOS]
    page.freeze_above(page.lines([Column("", RATE), *columns], lines, is_long=True))
