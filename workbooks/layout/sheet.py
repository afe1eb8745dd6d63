"""A sheet that is written from top to bottom: headings, inputs, results, tables and charts."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from copy import copy
from functools import cache
from typing import Any, Literal

from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, Cell
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.formatting.rule import Rule
from openpyxl.styles import Alignment, Font
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from lifemath.inputs.text import FORMULA_STARTS
from workbooks.layout import style
from workbooks.layout.charts import Chart, keep_zero_in_view
from workbooks.layout.parts import Area, Column, Headline, Live
from workbooks.layout.validation import Valid
from workbooks.layout.value_axis import fixed_extent
from workbooks.xlsx.addresses import Box, address, position

PASS, FAIL = "pass", "FAIL"
_UNSEEN = ";;;"
_LINE_HEIGHT = 13.5
_LETTERS_PER_WIDTH = 1.1


class Sheet:
    """Each call writes at `row` and `column`, and moves down. `move_to` starts another panel."""

    def __init__(
        self, worksheet: Worksheet, title: str, answers: str, widths: Sequence[float]
    ) -> None:
        self.worksheet, self.name, self.widths = worksheet, worksheet.title, widths
        self.headlines: list[Headline] = []
        self._styles: dict[object, tuple[Any, object]] = {}
        self.row = self.column = 1
        for column, width in enumerate(widths, 1):
            worksheet.column_dimensions[get_column_letter(column)].width = width
        worksheet.sheet_view.showGridLines = False
        self._set_up_printing()
        self.write(1, 1, title, font=style.TITLE_FONT)
        worksheet.row_dimensions[1].height = 26
        self.row = 2
        self.note(answers)
        self.skip()

    def move_to(self, cell: str) -> None:
        self.row, self.column = position(cell)

    def skip(self, rows: int = 1) -> None:
        self.row += rows

    def fit_on_one_page(self) -> None:
        self.worksheet.page_setup.fitToHeight = 1

    def print_down_to(self, row: int) -> None:
        """For raw data that would fill many pages. The sheet should say so."""
        self.worksheet.print_area = Box(1, 1, row, len(self.widths)).text()

    def page_break(self) -> None:
        self.worksheet.row_breaks.append(Break(id=self.row - 1))

    def heading(self, text: str, span: int | None = None) -> None:
        """Underlined across `span` columns; by default all that remain."""
        self.write(self.row, self.column, text, font=style.HEADING_FONT)
        for column in self._columns(span):
            self.worksheet.cell(self.row, column).border = style.UNDERLINE
        self.worksheet.row_dimensions[self.row].height = 18
        self.skip()

    def note(self, text: str, span: int | None = None, lines: int | None = None) -> None:
        """Wrapped across `span` columns. Give `lines` for `Live` text, whose length is unknown."""
        columns = self._columns(span)
        cell = self.write(self.row, self.column, text, font=style.NOTE_FONT)
        cell.alignment = Alignment(wrap_text=True, vertical="top")
        self.worksheet.merge_cells(Box(self.row, columns[0], self.row, columns[-1]).text())
        self._make_room(self.row, lines or self._lines(text, columns))
        self.skip()

    def input(
        self, label: str, value: object, format: str, name: str, valid: Valid, note: str = ""
    ) -> None:
        """A marked cell beside its label. Formulas refer to it by `name`."""
        cell = self._labelled(label, value, format, name, note)
        self.mark_inputs(Box.sized(cell.row, cell.column, 1, 1), valid)

    def result(
        self,
        label: str,
        value: object,
        format: str,
        name: str = "",
        note: str = "",
        headline: bool = False,
    ) -> None:
        """A `Live` formula or a constant beside its label. `xladdin demo` prints the headlines."""
        cell = self._labelled(label, value, format, name, note)
        if headline:
            self.headline(label, cell.row, cell.column)

    def headline(self, label: str, row: int, column: int) -> None:
        cell = self.worksheet.cell(row, column)
        cell.font = style.BOLD_FONT
        self.headlines.append(Headline(label, self.name, cell.coordinate, cell.number_format))

    def table(
        self,
        columns: Sequence[Column],
        rows: Iterable[Sequence[object]],
        name: str = "",
        spare: int = 0,
        freeze: bool = False,
    ) -> Area:
        """Constants or `Live` formulas. `name` covers the header and `spare` empty rows too."""
        self._header(columns, freeze)
        top = self.row
        for values in [*rows, *[[None] * len(columns)] * spare]:
            for index, (column, value) in enumerate(zip(columns, values, strict=True), self.column):
                cell = self.write(self.row, index, value, column.format)
                if column.wrap and value:
                    cell.alignment = _alignment(column.format, index, wrap=True)
                    self._make_room(self.row, self._lines(str(value), [index]))
            self.skip()
        area = Area(self.name, Box(top, self.column, self.row - 1, self.column + len(columns) - 1))
        for index, column in enumerate(columns, self.column):
            if column.valid or column.is_input:
                self.mark_inputs(area.box._replace(left=index, right=index), column.valid)
        if name:
            self.define(name, area.with_header)
        return area

    def spill(
        self,
        formula: str,
        columns: Sequence[Column],
        rows: int,
        own_header: bool = True,
        freeze: bool = False,
        name: str = "",
    ) -> Area:
        """One formula that spills into at most `rows` formatted rows.

        With `own_header` its first row is the header, which shows a column's header, if it has one,
        in place of the formula's name for it. Other formulas look into the block by `name`.
        """
        area = self.table(columns, [], spare=rows, freeze=freeze)
        cell = self.worksheet.cell(area.box.top - own_header, area.box.left)
        cell.value = ArrayFormula(cell.coordinate, formula)
        for index, column in enumerate(columns if own_header else (), area.box.left):
            header = self.worksheet.cell(area.box.top - 1, index)
            if header is not cell:
                header.value = None
            if column.header:
                header.number_format = f'General;-General;General;"{column.header}"'
        if name:
            self.define(name, area.box._replace(top=area.box.top - own_header).on(self.name))
        return area

    def chart(self, chart: Chart, cells: str) -> None:
        """Draw it over a range such as "E4:K20". The writing position stays."""
        assert self.worksheet.parent is not None
        extent = fixed_extent(self.worksheet.parent, chart.series.values())
        box, drawn = Box.parse(cells), chart.drawn(extent)
        if chart.has_bars and extent is None:
            self.write(box.bottom, box.right, 0, _UNSEEN)
            keep_zero_in_view(drawn, Box.sized(box.bottom, box.right, 1, 1).on(self.name))
        drawn.anchor = TwoCellAnchor(
            _from=AnchorMarker(col=box.left - 1, row=box.top - 1),
            to=AnchorMarker(col=box.right, row=box.bottom),
        )
        self.worksheet.add_chart(drawn)

    def mark_inputs(self, box: Box, valid: Valid | None) -> None:
        for spot in box.positions():
            cell = self.worksheet.cell(*spot)
            self._styled(cell, font=style.INPUT_FONT, fill=style.INPUT_FILL, border=style.BOX)
        if valid:
            rule = valid.rule()
            rule.add(box.text())
            self.worksheet.add_data_validation(rule)

    def hint(self, row: int, column: int, title: str, text: str) -> None:
        """Shown while the cell is selected. Excel takes 32 and 255 letters."""
        rule = DataValidation(showInputMessage=True, promptTitle=title[:32], prompt=text[:255])
        rule.add(address(row, column))
        self.worksheet.add_data_validation(rule)

    def wrap(self, row: int, column: int, lines: int) -> None:
        """Make room for a long text that a formula spills into a column of numbers."""
        self.worksheet.cell(row, column).alignment = Alignment("right", "center", wrap_text=True)
        self._make_room(row, lines)

    def verdicts(self, reference: str, word: str = PASS) -> None:
        """Colour the cells that read `word` green, and all others red."""
        box = Box.parse(reference.rpartition("!")[2])
        passed = f'IFERROR({address(box.top, box.left)}="{word}",FALSE)'
        for test, font, fill in (
            (passed, style.PASS_FONT, style.PASS_FILL),
            (f"NOT({passed})", style.FAIL_FONT, style.FAIL_FILL),
        ):
            rule = Rule("expression", formula=[test], dxf=DifferentialStyle(font=font, fill=fill))
            self.worksheet.conditional_formatting.add(box.text(), rule)

    def define(self, name: str, reference: str) -> None:
        assert self.worksheet.parent is not None
        names = self.worksheet.parent.defined_names
        if name.lower() in map(str.lower, names):
            raise ValueError(f"the name {name} is defined twice")
        names[name] = DefinedName(name, attr_text=reference)

    def write(
        self,
        row: int,
        column: int,
        value: Any,
        format: str = style.TEXT,
        font: Font = style.BODY_FONT,
    ) -> Cell:
        cell = self.worksheet.cell(row, column)
        assert isinstance(cell, Cell)
        if isinstance(value, Live):
            cell.value = str(value)
        elif isinstance(value, str):
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", value)
            cell.data_type, cell.quotePrefix = "s", value.startswith(FORMULA_STARTS)
        else:
            cell.value = None if isinstance(value, float) and math.isnan(value) else value
        self._styled(cell, font=font, number_format=format, alignment=_alignment(format, column))
        return cell

    def _styled(self, cell: Any, **parts: object) -> None:
        """openpyxl hashes each part for each cell, which would be half of a template's time."""
        key = (
            tuple(cell._style or ()),
            *(p if isinstance(p, str) else id(p) for p in parts.values()),
        )
        if key in self._styles:
            cell._style = copy(self._styles[key][0])
            return
        for name, part in parts.items():
            setattr(cell, name, part)
        self._styles[key] = (copy(cell._style), parts)  # the parts, so that their ids stay theirs

    def _labelled(self, label: str, value: object, format: str, name: str, note: str) -> Cell:
        self.write(self.row, self.column, label).alignment = Alignment(vertical="center")
        cell = self.write(self.row, self.column + 1, value, format)
        cell.alignment = Alignment(horizontal="right", vertical="center")
        if note:
            self.write(self.row, self.column + 2, note, font=style.NOTE_FONT)
        if name:
            self.define(name, Box.sized(cell.row, cell.column, 1, 1).on(self.name))
        self.skip()
        return cell

    def _header(self, columns: Sequence[Column], freeze: bool) -> None:
        for index, column in enumerate(columns, self.column):
            cell = self.write(self.row, index, column.header, font=style.HEADER_FONT)
            cell.fill, cell.alignment = style.HEADER_FILL, _alignment(column.format, index, True)
            self._make_room(self.row, self._lines(column.header, [index], bold=True))
        if freeze:
            self.worksheet.freeze_panes = address(self.row + 1, 1)
            self.worksheet.print_title_rows = f"{self.row}:{self.row}"
        self.skip()

    def _columns(self, span: int | None) -> range:
        return range(self.column, self.column + span if span else len(self.widths) + 1)

    def _lines(self, text: str, columns: Iterable[int], bold: bool = False) -> int:
        width = sum(self.widths[column - 1] for column in columns) - 1
        letters = max(int(width * (1 if bold else _LETTERS_PER_WIDTH)), 1)
        return sum(len(textwrap.wrap(line, letters)) or 1 for line in text.splitlines())

    def _make_room(self, row: int, lines: int) -> None:
        if lines > 1:
            dimension = self.worksheet.row_dimensions[row]
            dimension.height = max(dimension.height or 0, lines * _LINE_HEIGHT)

    def _set_up_printing(self) -> None:
        page, is_wide = self.worksheet.page_setup, sum(self.widths) > 105
        page.orientation, page.paperSize = "landscape" if is_wide else "portrait", 9  # A4
        page.fitToPage, page.fitToHeight = True, 0
        margins = self.worksheet.page_margins
        margins.left = margins.right = margins.top = 0.5
        margins.bottom, margins.footer = 0.6, 0.3
        if (footer := self.worksheet.oddFooter) is not None:
            footer.left.text, footer.right.text = "&F: &A", "&P / &N"


@cache
def _alignment(format: str, column: int, wrap: bool = False) -> Alignment:
    side: Literal["left", "right"] = "left" if format == style.TEXT else "right"
    indent = int(side == "left" and column > 1)  # keeps text off the numbers to its left
    return Alignment(horizontal=side, vertical="center", indent=indent, wrap_text=wrap)
