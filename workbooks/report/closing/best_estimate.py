"""The best estimate: where it sits, and the cash flows that it is the value of."""

import numpy as np

from lifemath.closing.projection import KINDS
from lifemath.closing.year_end import YearEnd
from lifemath.portfolio.valuation import MORTALITY_CHANGE, RATE_SHIFT
from lifemath.valuation.classical import BASIS_POINT
from workbooks.layout import Column
from workbooks.report.closing.reserve import groupings
from workbooks.report.page import Line, first_rows, labels_of, widths
from workbooks.report.paper import Paper
from workbooks.report.units import RATE

_SINGLE_YEARS = 61


def add_best_estimate(paper: Paper, year_end: YearEnd) -> None:
    texts, unit = paper.texts, paper.unit
    page = paper.page(texts("best_estimate.sheet"), texts("figure.best_estimate"), widths(4, 18))
    page.introduce(texts("best_estimate.basis"))
    lines = []
    for by in groupings(year_end):
        totals = year_end.totals_by[by]
        value = totals["best_estimate"]
        basis_point = value * totals["fwd_duration"] * BASIS_POINT / RATE_SHIFT
        mortality = 0.0 - value * totals["bio_duration"]
        amounts = np.array([totals["statutory_reserve"], value, basis_point, mortality])
        lines += paper.breakdown(by, totals[by], amounts, 0)
    label, *columns = paper.columns(texts("column.statutory_reserve"), texts("best_estimate.sheet"))
    changes = [
        Column(paper.in_smaller_unit(texts("best_estimate.basis_point")), unit.smaller.change),
        Column(texts("best_estimate.mortality", change=MORTALITY_CHANGE), unit.change),
    ]
    area = page.lines([Column(label.header, RATE), *columns, *changes], lines, is_long=True)
    page.freeze_above(area)


def add_cash_flows(paper: Paper, year_end: YearEnd) -> None:
    texts, curve = paper.texts, year_end.extract.basis.curve
    flows = year_end.cash_flow_columns(by_tariff=False)
    columns = {texts(f"flow.{name}"): flows[name] for name in (*KINDS, "net")}
    basis = texts("flows.basis")
    if curve is not None:
        columns[texts("interest.value")] = flows["net"] * curve.discount(len(flows["net"]) - 1)
        basis += " " + texts("flows.present_value")
    page = paper.page(texts("flows.sheet"), texts("flows.title"), widths(len(columns), 11.2))
    page.introduce(basis)
    room, amounts = page.room(16), np.array([*columns.values()]).T
    page.section(texts("years_ahead"))
    single = len(amounts) if len(amounts) <= _SINGLE_YEARS + 1 else _SINGLE_YEARS
    lines = [Line(year, row) for year, row in enumerate(amounts[:single].tolist())]
    if single < len(amounts):
        label = texts("flows.later", first=single, last=len(amounts) - 1)
        lines.append(Line(label, amounts[single:].sum(axis=0).tolist()))
    total = Line(texts("total"), amounts.sum(axis=0).tolist(), is_total=True)
    years = first_rows(page.lines(paper.columns(*columns), [*lines, total], is_long=True), single)
    net = texts("flow.net")
    series = {net: years.column(len(KINDS))}
    page.chart(paper.chart(net, texts("years_ahead"), labels_of(years), series, kind="bar"), room)
