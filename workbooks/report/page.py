"""A report's sheet: sections of ruled tables and charts, on upright pages of one width."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from openpyxl.styles import Alignment, Border, Side

from workbooks.layout import Area, Book, Chart, Column, Sheet, style
from workbooks.report.units import without_minus_zero
from workbooks.xlsx.addresses import Box

WIDTH = 104
"""What the widths of a page's columns add up to."""

_ROW, _GAP = 14, 9
_PAGE = 760
"""In points, like the two above. It leaves room for a header that is repeated."""
_LETTERS_IN_A_CELL = 1200
"""Excel cuts off a row of more than 30 lines."""
_RULED = Border(bottom=Side("thin", color=style.RULE))
_LEFT, _HEADING = Alignment("left", "center", wrap_text=True), Alignment("left", "bottom")


class Line(NamedTuple):
    label: object
    values: Sequence[object] = ()
    """Without any, the line is a heading inside the table. None and NaN leave a cell empty."""
    formats: Sequence[str] = ()
    """For the values, in place of their columns'."""
    is_total: bool = False


class Page(Sheet):
    """It breaks its pages itself, so that no heading is parted from its table."""

    def __init__(
        self, book: Book, name: str, title: str, subtitle: str, widths: Sequence[float]
    ) -> None:
        worksheet = book.workbook.create_sheet(name)
        worksheet.sheet_format.defaultRowHeight, worksheet.sheet_format.customHeight = _ROW, True
        super().__init__(worksheet, title, subtitle, widths)
        book.sheets.append(self)
        self.row -= 1
        self._filled, self._measured = 0.0, 1

    @property
    def filled(self) -> float:
        """The height of what stands on the current page, in points."""
        dimensions = self.worksheet.row_dimensions
        for row in range(self._measured, self.row):
            self._filled += (dimensions[row].height if row in dimensions else None) or _ROW
        self._measured = self.row
        return self._filled

    def introduce(self, basis: str) -> None:
        """For a sheet of one subject, in place of a section."""
        self._gap()
        self.note(basis)

    def section(self, heading: str, basis: str = "", rows: int = 6) -> None:
        """On a new page, unless `rows` more fit on this one."""
        self._gap()
        if self.filled > _PAGE / 4:
            self._keep(rows + 2 + self.lines_of(basis))
        self.heading(heading)
        if basis:
            self.note(basis)

    def lines(
        self, columns: Sequence[Column], lines: Sequence[Line], is_long: bool = False
    ) -> Area:
        """The labels take the columns that the values leave, and the area is that of the values.

        The header of a table that `is_long` is repeated on each page, so it must be the last.
        """
        label, *columns = columns
        first = len(self.widths) - len(columns) + 1
        self._header([Column(label.header), *[Column("")] * (first - 2), *columns], False)
        if is_long:
            self.worksheet.print_title_rows = f"{self.row - 1}:{self.row - 1}"
        top = self.row
        for line in lines:
            self._keep(1 if line.values else 4)
            self._line(line, label.format, columns, first)
        return Area(self.name, Box(top, first, self.row - 1, len(self.widths)))

    def freeze_above(self, area: Area) -> None:
        self.worksheet.freeze_panes = f"A{area.box.top}"

    def pairs(self, pairs: Sequence[tuple[str, str]]) -> None:
        """Labelled texts, on a page of two columns."""
        for label, text in pairs:
            for index, piece in enumerate(_pieces(text)):
                entries = ("" if index else label, piece)
                lines = [self._lines(entry, [column]) for column, entry in enumerate(entries, 1)]
                self._keep(max(lines))
                for column, entry in enumerate(entries, 1):
                    cell = self.write(self.row, column, entry)
                    self._styled(cell, border=_RULED, alignment=_LEFT)
                self._make_room(self.row, max(lines))
                self.skip()

    def warning(self, text: str) -> None:
        for piece in _pieces(text):
            self._keep(self.lines_of(piece))
            self.note(piece)
            self._styled(self.worksheet.cell(self.row - 1, 1), font=style.WARNING_FONT)

    def room(self, rows: int) -> str:
        """Leaves a range free, for a chart."""
        self._gap()
        self._keep(rows)
        self.skip(rows)
        return Box(self.row - rows, 1, self.row - 1, len(self.widths)).text()

    def rows_left(self, height: float) -> int:
        return int((height - self.filled) / _ROW)

    def lines_of(self, text: str) -> int:
        return self._lines(text, self._columns(None))

    def plot(self, chart: Chart, rows: int = 15) -> None:
        self.chart(chart, self.room(rows))

    def _line(self, line: Line, label_format: str, columns: Sequence[Column], first: int) -> None:
        is_strong = line.is_total or not line.values
        font = style.BOLD_FONT if is_strong else style.BODY_FONT
        border = style.UNDERLINE if is_strong else _RULED
        formats = line.formats or [column.format for column in columns]
        label = self.write(self.row, 1, line.label, label_format, font)
        if not line.values:
            self.worksheet.row_dimensions[self.row].height = _ROW + _GAP
            self._styled(label, alignment=_HEADING)
        elif first == 2:
            self._styled(label, alignment=_LEFT)
            if isinstance(line.label, str) and len(line.label) >= self.widths[0] - 1:
                self._make_room(self.row, self._lines(line.label, [1]))
        for column in range(1, first if line.values else len(self.widths) + 1):
            self._styled(self.worksheet.cell(self.row, column), border=border)
        for column, (value, format) in enumerate(zip(line.values, formats, strict=False), first):
            if isinstance(value, float):
                format = without_minus_zero(format, value)
            self._styled(self.write(self.row, column, value, format, font), border=border)
        self.skip()

    def _lines(self, text: str, columns: Iterable[int], bold: bool = False) -> int:
        """The headers are ours, and are hyphenated where a word would not fit."""
        if not bold:
            return super()._lines(text, columns)
        letters = int(sum(self.widths[column - 1] for column in columns))
        return sum(len(textwrap.wrap(x, letters, break_long_words=False)) for x in text.split("\n"))

    def _gap(self) -> None:
        self.worksheet.row_dimensions[self.row].height = _GAP
        self.skip()

    def _keep(self, rows: int) -> None:
        if self.rows_left(_PAGE) < rows and self.worksheet.page_setup.fitToHeight != 1:
            self.page_break()
            self._filled = 0.0


def widths(numbers: int, each: float) -> tuple[float, ...]:
    """Those of a column of labels, and of `numbers` more."""
    return (WIDTH - numbers * each, *[each] * numbers)


def with_labels(area: Area) -> Area:
    return Area(area.sheet, area.box._replace(left=1))


def labels_of(area: Area) -> str:
    return with_labels(area).column(0)


def first_rows(area: Area, rows: int, skipped: int = 0) -> Area:
    top = area.box.top + skipped
    return Area(area.sheet, area.box._replace(top=top, bottom=top + rows - 1))


def _pieces(text: str) -> list[str]:
    return textwrap.wrap(text, _LETTERS_IN_A_CELL)
