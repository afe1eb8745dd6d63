"""A projection with its bands, beside what was observed."""

from typing import Any

from openpyxl.chart.legend import LegendEntry

from workbooks.layout import style
from workbooks.layout.charts import Chart
from workbooks.layout.value_axis import Extent

_BAND_COLOURS = ("2F75B5", "9DC3E6")


class FanChart(Chart):
    """Its series are the observations, the two ends of each band from the inside out, and the
    central line. The legend shows the name of a band's first end alone.
    """

    def drawn(self, extent: Extent | None) -> Any:
        chart = super().drawn(extent)
        observed, *ends, central = chart.series
        observed.graphicalProperties.line.solidFill = None
        observed.graphicalProperties.line.noFill = True
        observed.marker.symbol, observed.marker.size = "circle", 4
        dot = observed.marker.graphicalProperties
        dot.solidFill = dot.line.solidFill = style.SERIES_COLOURS[1]
        colours = [_BAND_COLOURS[index // 2 % len(_BAND_COLOURS)] for index in range(len(ends))]
        for series, colour in zip((*ends, central), (*colours, style.NAVY), strict=True):
            line = series.graphicalProperties.line
            line.solidFill, line.prstDash = colour, "solid"
        chart.legend.legendEntry = [LegendEntry(i, True) for i in range(2, len(ends) + 1, 2)]
        return chart
