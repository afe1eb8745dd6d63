"""The ZZR plan: the coming years under each path of the swap rate."""

from collections.abc import Sequence

import numpy as np
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

from lifemath.closing.year_end import ZzrPlan
from lifemath.inputs.checks import Floats
from workbooks.layout import Column, style
from workbooks.report.page import Line, Page, labels_of, widths
from workbooks.report.paper import Paper, largest
from workbooks.report.units import RATE

_MOST_PATHS, _MOST_GENERATIONS = len(style.SERIES_COLOURS), 10


def add_plan(paper: Paper, plans: Sequence[ZzrPlan]) -> None:
    texts, shown = paper.texts, plans[:_MOST_PATHS]
    page = paper.page(texts("plan.sheet"), texts("plan.title"), widths(5, 17))
    page.introduce(texts("plan.basis"))
    if len(shown) < len(plans):
        page.note(texts("plan.first_paths", shown=len(shown), count=len(plans)))
    room, series = page.room(18), {}
    headers = ("before_zzr", "column.zzr", "column.statutory_reserve")
    label, *columns = paper.columns(*map(texts, headers), texts("plan.release"))
    for plan in shown:
        page.section(texts("plan.path", name=plan.name), rows=len(plan.years) + 2)
        reserve, zzr, release = (x.sum(axis=0) for x in (plan.reserve, plan.zzr, plan.release))
        area = page.lines(
            [label, Column(texts("reference_rate"), RATE), *columns],
            _by_year(plan, np.array([plan.reference_rates, reserve - zzr, zzr, reserve, release])),
        )
        series[ILLEGAL_CHARACTERS_RE.sub(" ", plan.name)] = area.column(2)
    page.chart(paper.chart(texts("plan.chart"), texts("year"), labels_of(area), series), room)
    _add_generations(paper, shown)


def _add_generations(paper: Paper, plans: Sequence[ZzrPlan]) -> None:
    texts, most = paper.texts, min(len(plans[0].generations), _MOST_GENERATIONS)
    page = paper.page(
        texts("plan.generations_sheet"),
        texts("plan.generations_title"),
        widths(most + 1, min(17, 94 / (most + 1))),
    )
    page.introduce(texts("plan.generations_basis"))
    for plan in plans:
        for name, amounts in (
            ("figure.statutory_reserve", plan.reserve),
            ("figure.zzr", plan.zzr),
            ("plan.release", plan.release),
        ):
            heading = texts("plan.figure_of_path", figure=texts(name), name=plan.name)
            page.section(heading, rows=len(plan.years) + 2)
            _generations_table(paper, page, plan, amounts)


def _generations_table(paper: Paper, page: Page, plan: ZzrPlan, amounts: Floats) -> None:
    texts = paper.texts
    shown, others = largest(np.nansum(np.abs(amounts), axis=1), _MOST_GENERATIONS)
    named = [(_rate(paper, plan.generations[at]), amounts[at]) for at in shown]
    if others:
        named.append((texts("others", count=len(others)), amounts[others].sum(axis=0)))
    headers, rows = zip(*named, (texts("total"), amounts.sum(axis=0)), strict=True)
    page.lines(paper.columns(*headers), _by_year(plan, np.array(rows)))


def _rate(paper: Paper, rate: float) -> str:
    return paper.texts.format("{:.2%}" if round(rate, 4) == rate else "{:.4%}", rate)


def _by_year(plan: ZzrPlan, columns: Floats) -> list[Line]:
    return [Line(year, row) for year, row in zip(plan.years, columns.T.tolist(), strict=True)]
