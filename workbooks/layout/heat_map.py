"""A spilled grid of numbers, shown as colours."""

from copy import copy
from typing import Any

from openpyxl.formatting.rule import ColorScale, FormatObject, Rule
from openpyxl.styles import Alignment, Color, Font
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.formula import ArrayFormula

from workbooks.layout import style
from workbooks.layout.sheet import Sheet
from workbooks.xlsx.addresses import Box

_COLOURS = ("FF6C9BD2", "FFFFFFFF", "FFE8797B")
_CELL_WIDTH, _HEADER_HEIGHT = 4.3, 28
_SMALL_FONT = Font(name="Calibri", size=8)


def heat_map(sheet: Sheet, formula: str, rows: int, columns: int, limit: float) -> None:
    """`formula` spills a row and a column of keys around at most `rows` by `columns` numbers.

    They run from blue at -limit through white to red at +limit.
    """
    worksheet, top, left = sheet.worksheet, sheet.row, sheet.column
    body = Box.sized(top + 1, left + 1, rows, columns)
    corner = sheet.write(top, left, None, style.WHOLE, style.BOLD_FONT)
    corner.value = ArrayFormula(corner.coordinate, formula)
    corner.alignment = Alignment(horizontal="right")
    for row in range(body.top, body.bottom + 1):
        sheet.write(row, left, None, style.WHOLE, style.BOLD_FONT)
    for column in range(body.left, body.right + 1):
        key = sheet.write(top, column, None, style.WHOLE, style.BOLD_FONT)
        key.alignment = Alignment(horizontal="center", text_rotation=90)
        worksheet.column_dimensions[get_column_letter(column)].width = _CELL_WIDTH
    first: Any = sheet.write(body.top, body.left, None, "0.0", _SMALL_FONT)
    first.alignment = Alignment(horizontal="center", vertical="center")
    for spot in body.positions():
        cell: Any = worksheet.cell(*spot)
        cell._style = copy(first._style)  # far quicker than styling each cell
    steps = [FormatObject("num", value) for value in (-limit, 0, limit)]
    scale = ColorScale(steps, [Color(colour) for colour in _COLOURS])
    worksheet.conditional_formatting.add(body.text(), Rule("colorScale", colorScale=scale))
    worksheet.row_dimensions[top].height = _HEADER_HEIGHT
    worksheet.freeze_panes = first.coordinate
    sheet.skip(rows + 1)
