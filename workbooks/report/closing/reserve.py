"""The statutory reserve: where it sits, and how it has moved."""

import math

import numpy as np

from lifemath.closing.movement import STEPS, Movement
from lifemath.closing.year_end import YearEnd
from workbooks.layout import Area, Chart, Column, style
from workbooks.report.page import WIDTH, Line, first_rows, labels_of, widths
from workbooks.report.paper import MOST_BARS, Paper
from workbooks.report.units import RATE

_PARTS = ("tariff_reserve", "top_up", "strengthening", "zzr")
FIGURES = (*_PARTS, "statutory_reserve", "unearned_premium", "sicherungsbedarf")
_WIDTHS = (10, 11, 9.6, 12.4, 9, 11, 9.6, 10.6)
"""Of the count and of each figure."""


def groupings(year_end: YearEnd) -> list[str]:
    """Those that the book has: without tariffs, that by tariff repeats the one by product."""
    totals, found = year_end.totals_by, ["rate", "product"]
    if totals["tariff"]["tariff"] != totals["product"]["product"]:
        found.append("tariff")
    return found + ["group"] * (len(totals["group"]["group"]) > 2)


def add_reserve(paper: Paper, year_end: YearEnd) -> Chart:
    """It gives the chart of the reserve's parts, for the front page."""
    texts, settings = paper.texts, year_end.extract.basis.settings
    names = [name for name in FIGURES if name in year_end.totals]
    numbers = _WIDTHS[: len(names) + 1]
    page = paper.page(
        texts("reserve.sheet"), texts("reserve.title"), (WIDTH - sum(numbers), *numbers)
    )
    basis = [texts("reserve.basis", rate=settings.reference_rate)]
    if settings.base_rate is not None:
        basis.append(texts("reserve.base_rate", rate=settings.base_rate))
    count, contracts = year_end.totals_by["product"]["count"][-1], year_end.extract.contracts
    if has_parts := not math.isclose(count, contracts):
        basis.append(texts("reserve.parts", contracts=contracts, parts=count))
    page.introduce(" ".join(basis))
    lines, starts = list[Line](), {}
    for by in groupings(year_end):
        totals, starts[by] = year_end.totals_by[by], len(lines) + 1
        amounts = np.array([totals[name] for name in ("count", *names)])
        lines += paper.breakdown(by, totals[by], amounts, len(_PARTS) + 1)
    unlapsed = [year_end.totals.get(f"{name}_without_lapse") for name in ("count", *names)]
    lines += [Line(texts("reserve.without_lapse")), Line(texts("reserve.whole_book"), unlapsed)]
    label, *columns = paper.columns(*(texts(f"column.{name}") for name in names))
    counted = Column(texts("column.parts" if has_parts else "contracts"), style.COUNT)
    area = page.lines([Column(label.header, RATE), counted, *columns], lines, is_long=True)
    page.freeze_above(area)
    sizes = {by: len(year_end.totals_by[by][by]) - 1 for by in starts}
    by = "rate" if sizes["rate"] <= MOST_BARS else "product"
    bars = first_rows(area, sizes[by], starts[by])
    return _parts_chart(paper, by, labels_of(bars), bars)


def _parts_chart(paper: Paper, by: str, labels: str, bars: Area) -> Chart:
    """The ZZR comes second, as it does in the chart of the movement."""
    texts, parts = paper.texts, [*enumerate(_PARTS, 1)]
    return paper.chart(
        texts(f"reserve.chart.{by}"),
        texts(f"axis.{by}"),
        labels,
        {texts(f"figure.{name}"): bars.column(at) for at, name in (parts[0], *parts[:0:-1])},
        x_format=RATE if by == "rate" else style.TEXT,
        kind="stacked",
    )


def add_movement(paper: Paper, year_end: YearEnd, movement: Movement) -> None:
    texts, settings = paper.texts, year_end.extract.basis.settings
    page = paper.page(texts("movement.sheet"), texts("movement.title"), widths(4, 18))
    rates = {"before": movement.reference_rate, "now": settings.reference_rate}
    dates = {"before": movement.valuation_date, "now": settings.valuation_date}
    page.section(texts("movement.heading", **dates), texts("movement.basis", **rates))
    lines = []
    for name in STEPS:
        rows, reserve, zzr = movement.steps[name]
        is_total = name in (STEPS[0], STEPS[-1])
        formats = () if is_total else (style.COUNT, *[paper.unit.change] * 3)
        label = texts(f"step.{name}", **dates)
        lines.append(Line(label, (rows, reserve - zzr, zzr, reserve), formats, is_total))
    headers = texts("before_zzr"), texts("column.zzr"), texts("column.statutory_reserve")
    label_column, *columns = paper.columns(*headers)
    area = page.lines([label_column, Column(texts("movement.rows"), style.COUNT), *columns], lines)
    changes = first_rows(area, len(STEPS) - 2, 1)
    series = {header: changes.column(at) for at, header in enumerate(headers[:2], 1)}
    page.plot(
        paper.chart(
            texts("movement.chart"),
            texts("movement.cause"),
            labels_of(changes),
            series,
            x_format=style.TEXT,
            kind="bar",
        )
    )
