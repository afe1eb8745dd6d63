"""Native charts in the house style, always with a title and labelled axes."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumRef, StrRef
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series_factory import SeriesFactory
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from workbooks.layout import style
from workbooks.layout.value_axis import Extent, money_format

_LINE_WIDTH = 19_050  # 1.5 pt
_DASHES = ("solid", "dash", "sysDot", "dashDot")


@dataclass(frozen=True)
class Chart:
    """`x` and the series are references such as `Area.column` returns.

    A line chart is an XY chart, so it skips the empty cells below a spill of any length. Bars
    always start at zero.
    """

    title: str
    x_title: str
    y_title: str
    x: str
    series: Mapping[str, str]
    y_format: str = style.ROUND_MONEY
    """By default, large constants read in thousands or millions. For the results of formulas,
    whose size is not known yet, give `style.THOUSANDS` or `style.MILLIONS`."""
    x_format: str = style.WHOLE
    kind: Literal["line", "logarithmic", "bar", "stacked"] = "line"
    units: tuple[str, str] = ("k", "m")
    """What follows a label in thousands, and one in millions."""

    @property
    def has_bars(self) -> bool:
        return self.kind in ("bar", "stacked")

    def drawn(self, extent: Extent | None) -> Any:
        """`extent` is that of the series' values, or None if they can change."""
        if self.has_bars:
            extent = extent and extent.with_zero()
        chart = self._bars(extent) if self.has_bars else self._lines()
        y_format = self.y_format
        if extent and y_format == style.ROUND_MONEY:
            y_format = money_format(extent, *self.units)
        chart.title = _title(self.title, 1100)
        chart.roundedCorners = False
        chart.graphical_properties = _outline(style.RULE)
        for axis, title, number_format in (
            (chart.x_axis, self.x_title, self.x_format),
            (chart.y_axis, self.y_title, y_format),
        ):
            axis.title, axis.txPr = _title(title, 900), _label_style()
            axis.number_format, axis.delete, axis.tickLblPos = number_format, False, "low"
            axis.numFmt.sourceLinked = False
            axis.graphicalProperties = _outline(style.GREY)
        chart.x_axis.majorGridlines, chart.x_axis.axPos = None, "b"
        chart.y_axis.majorGridlines.spPr = _outline(style.RULE)
        chart.legend.position, chart.legend.txPr = "b", _label_style()
        chart.legend.overlay = False  # Excel draws it over the plot otherwise
        if len(self.series) == 1:
            chart.legend = None
        return chart

    def _lines(self) -> Any:
        chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
        for index, (name, values) in enumerate(self.series.items()):
            series = SeriesFactory(values, self.x, title=name)
            series.smooth, series.marker.symbol = False, "none"
            line = series.graphicalProperties.line
            line.solidFill, line.width = _colour(index), _LINE_WIDTH
            line.prstDash = _DASHES[index % len(_DASHES)]  # lines that coincide stay visible
            chart.series.append(series)
        if self.kind == "logarithmic":
            chart.y_axis.scaling.logBase, chart.x_axis.crosses = 10, "min"
        return chart

    def _bars(self, extent: Extent | None) -> Any:
        chart = BarChart(gapWidth=60, varyColors=False)
        if self.kind == "stacked":
            chart.grouping, chart.overlap = "stacked", 100
        for index, (name, values) in enumerate(self.series.items()):
            series = SeriesFactory(values, title=name)
            series.graphicalProperties.solidFill, series.invertIfNegative = _colour(index), False
            is_text = self.x_format == style.TEXT
            series.cat = (
                AxDataSource(strRef=StrRef(self.x)) if is_text else AxDataSource(NumRef(self.x))
            )
            chart.series.append(series)
        if extent and extent.least == 0:
            chart.y_axis.scaling.min = 0
        elif extent and extent.most == 0:
            chart.y_axis.scaling.max = 0
        return chart


def keep_zero_in_view(bars: Any, cell: str) -> None:
    """By an unseen point: a fixed end of the axis would hide a bar that changes its sign.

    `cell` holds 0, as LibreOffice passes over a number that stands in the chart itself.
    """
    zero = SeriesFactory(cell, title="zero")
    zero.cat, zero.marker = bars.series[0].cat, Marker("none")
    zero.graphicalProperties.line.noFill = True
    unseen = LineChart(varyColors=False)
    unseen.series.append(zero)
    unseen.x_axis, unseen.y_axis = bars.x_axis, bars.y_axis
    if bars.legend:
        bars.legend.legendEntry = [LegendEntry(len(bars.series), True)]
    bars += unseen


def _colour(index: int) -> str:
    return style.SERIES_COLOURS[index % len(style.SERIES_COLOURS)]


def _outline(colour: str) -> GraphicalProperties:
    return GraphicalProperties(ln=LineProperties(solidFill=colour))


def _title(text: str, size: int) -> Title:
    font = CharacterProperties(sz=size, b=size > 1000, solidFill=style.NAVY)
    paragraph = Paragraph(ParagraphProperties(defRPr=font), r=[RegularTextRun(font, text)])
    return Title(Text(rich=RichText(p=[paragraph])), overlay=False)


def _label_style() -> RichText:
    font = CharacterProperties(sz=900, solidFill=style.GREY)
    return RichText(p=[Paragraph(ParagraphProperties(defRPr=font), endParaRPr=font)])
