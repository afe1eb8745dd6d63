"""The portfolio report's sheets on the Zinszusatzreserve."""

from typing import Any

import numpy as np

from lifemath.portfolio.analyses import BookAnalyses
from workbooks.layout import Area, Chart, Column, style
from workbooks.report.columns import COLUMNS
from workbooks.report.page import WIDTH, Line, Page, first_rows, labels_of, widths, with_labels
from workbooks.report.paper import MOST_BARS, Paper, largest
from workbooks.report.totals import LONGEST_DURATION, NEAR_ZERO_NOTE, NOT_MEANINGFUL
from workbooks.report.units import RATE

ESTIMATE_NOTE = (
    "The estimate is the rate's excess over the reference rate, times modified duration and "
    "reserve. It knows neither convexity nor the limit of 15 years."
)
RUN_OFF_NOTE = (
    "Policies end by expiry and by the deaths of their tables: no lapse, no new business."
)


def floor_note(analyses: BookAnalyses) -> str:
    if analyses.assumptions.floor:
        return "A policy's negative ZZR or Sicherungsbedarf counts as zero."
    return "A policy's negative ZZR or Sicherungsbedarf is netted, unless you give --floor."


def add_zzr(paper: Paper, analyses: BookAnalyses) -> None:
    if not (analyses.generations and analyses.run_off):
        page = paper.page("ZZR", "Zinszusatzreserve", (WIDTH,))
        page.introduce("No reference rate was given. For the ZZR, run again with --reference-rate.")
        return
    page, found = (
        paper.page("ZZR", "Zinszusatzreserve", widths(5, 14)),
        analyses.generations.columns(),
    )
    _generations(paper, page, analyses, found)
    _rule_of_thumb(paper, page, found)
    lines = []
    for by in ("product", "group"):
        totals = analyses.totals[by].columns()
        lines += paper.breakdown(by, totals[by], totals["zzr"][None], 0)
    page.section("The exact ZZR by product and group", "On the technical rates.", len(lines))
    page.lines(paper.columns("ZZR"), lines, is_long=True)

    page = paper.page("Run-off", "The run-off of the ZZR", widths(3, 22))
    page.introduce(f"On the technical rates. Year 0 is the valuation date. {RUN_OFF_NOTE}")
    room, (_, *columns) = page.room(18), analyses.run_off.columns().values()
    page.section("Years from now")
    label, zzr = paper.columns("ZZR")
    area = page.lines(
        [label, Column("Reference rate", RATE), zzr, Column("Change", paper.unit.change)],
        [Line(year, row) for year, row in enumerate(np.array(columns).T.tolist())],
        is_long=True,
    )
    page.chart(run_off_chart(with_labels(area)), room)


def _generations(paper: Paper, page: Page, analyses: BookAnalyses, found: dict[str, Any]) -> None:
    given = dict(analyses.settings())
    basis = (
        "What section 5(4) DeckRV adds to the reserve on the technical rates, at a reference rate "
        f"of {given['Reference rate'].partition(';')[0]}. {floor_note(analyses)}"
    )
    amounts = {name: found[name.lower()] for name in ("Reserve", "ZZR")}
    amounts["Reserve and ZZR"] = found["reserve"] + found["zzr"]
    if analyses.base_rate is not None:
        amounts["Shortfall at the base rate"] = found["sicherungsbedarf"]
        basis += (
            f" The shortfall at the base rate of {given['Base rate']} is the Sicherungsbedarf. If "
            "it is negative, there is none."
        )
    page.section("The exact ZZR", basis)
    rows = np.array([found["count"], *amounts.values()])
    label, *columns = paper.columns(*amounts)
    lines = paper.breakdown("rate", found["rate"], rows, 1)
    area = page.lines([Column(label.header, RATE), COLUMNS["count"], *columns], lines)
    if (count := len(found["rate"]) - 1) <= MOST_BARS:
        bars = first_rows(area, count, 1)
        titles, series = ("ZZR by tariff generation", "Technical rate"), {"ZZR": bars.column(2)}
        page.plot(paper.chart(*titles, labels_of(bars), series, x_format=RATE, kind="bar"))


def _rule_of_thumb(paper: Paper, page: Page, found: dict[str, Any]) -> None:
    shown, _ = largest(found["reserve"][:-1], paper.most_labels)
    page.section("The rule of thumb", f"{ESTIMATE_NOTE} {NEAR_ZERO_NOTE}", len(shown) + 3)
    label, *amounts = paper.columns("Exact ZZR", "Estimate")
    columns = [
        *amounts,
        Column("Modified duration, in years", style.YEARS),
        *(COLUMNS[name] for name in ("mean_rate", "mean_rate_after_zzr")),
    ]
    names, lines = (
        ("zzr", "zzr_estimate", "modified_duration", "mean_rate", "mean_rate_after_zzr"),
        [],
    )
    for at in (*shown, -1):
        formats = [column.format for column in columns]
        if abs(found["modified_duration"][at]) > LONGEST_DURATION:
            formats[names.index("modified_duration")] = NOT_MEANINGFUL
        values = [float(found[name][at]) for name in names]
        lines.append(Line("Total" if at < 0 else found["rate"][at], values, formats, at < 0))
    page.lines([Column(label.header, RATE), *columns], lines)


def run_off_chart(run_off: Area) -> Chart:
    series = {"ZZR": run_off.column(2)}
    return Chart(
        "Run-off of the ZZR", "Years from now", "ZZR", run_off.column(0), series, kind="bar"
    )
