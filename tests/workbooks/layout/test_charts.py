import pytest

from workbooks.layout import Book, Chart, Column, Live, style, validation


def drawn(values, valid=None, **options):
    sheet = Book("Chart").sheet("Two words", "Title", "Answer", [10, 10])
    area = sheet.table([Column("x"), Column("y", style.MONEY, valid)], enumerate(values))
    series = dict.fromkeys("ab", area.column(1))
    sheet.chart(Chart("Title", "x", "y", area.column(0), series, **options), "D1:H9")
    chart = sheet.worksheet._charts[0]
    assert sheet.worksheet["H9"].value == (0 if len(chart._charts) > 1 else None)
    return chart


@pytest.mark.parametrize(
    ("values", "ends"), [([98, 99], (0, None)), ([-98, -99], (None, 0)), ([-1, 1], (None, None))]
)
def test_bars_of_constants_start_at_zero(values, ends):
    scaling = drawn(values, kind="bar").y_axis.scaling
    assert (scaling.min, scaling.max) == ends


@pytest.mark.parametrize(
    ("values", "valid"), [([98, Live("=99")], None), ([98], validation.AMOUNT)]
)
def test_bars_that_can_change_keep_zero_in_view_and_may_turn_negative(values, valid):
    bars, unseen = drawn(values, valid, kind="bar")._charts
    assert bars.y_axis.scaling.min is None
    assert unseen.series[0].val.numRef.f == "'Two words'!$H$9"
    assert [(entry.idx, entry.delete) for entry in bars.legend.legendEntry] == [(2, True)]


@pytest.mark.parametrize(
    ("values", "kind", "label"),
    [
        ([24e9, 25e9], "bar", '#,##0,," Mio."'),
        ([-3e6, 1e6], "line", '#,##0.0,," Mio."'),
        ([25e6, 25.1e6], "line", '#,##0," Tsd."'),
        ([9_000], "bar", "#,##0"),
    ],
)
def test_an_axis_reads_in_the_largest_unit_that_tells_its_labels_apart(values, kind, label):
    chart = drawn(values, kind=kind, units=(" Tsd.", " Mio."))
    assert chart.y_axis.numFmt.formatCode.split(";")[0] == label


def test_the_legend_keeps_clear_of_the_plot():
    assert drawn([1]).legend.overlay is False
