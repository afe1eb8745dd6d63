"""Sheets that hold a regression workbook's larger inputs, and the blocks that it looks into."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any

from workbooks.layout import Area, Book, Column, Sheet, style

_PRINTED_ROWS, _PAGE_WIDTH = 40, 210
_MOST_DECIMALS = 7


@dataclass(frozen=True)
class Spilled:
    """A block with a header row, and its keys in the first column."""

    name: str

    def at(self, key: str | float, header: str) -> str:
        """Formula text for one entry."""
        written = f'"{key}"' if isinstance(key, str) else f"{key:g}"
        return f"VLOOKUP({written},{self.name},{self._position(header)},FALSE)"

    def total(self, header: str) -> str:
        return f"SUM(INDEX({self.name},0,{self._position(header)}))"

    def _position(self, header: str) -> str:
        return f'MATCH("{header}",{self.name}_header,0)'


def spill(sheet: Sheet, name: str, call: str, formats: Iterable[str], rows: int) -> Spilled:
    """A costly call, made once. The block keeps the formula's own headers."""
    area = sheet.spill(f"={call}", [Column("", format) for format in formats], rows, name=name)
    top = area.box.top - 1
    sheet.define(f"{name}_header", area.box._replace(top=top, bottom=top).on(sheet.name))
    sheet.skip()
    return Spilled(name)


def block_sheet(
    book: Book, title: str, answers: str, call: str, formats: Mapping[str, str], rows: int
) -> Spilled:
    """A sheet of one block, which is named as the title. `formats` go by the expected headers."""
    widths = [max(len(name) + 2, 16 if name == "product" else 12) for name in formats]
    sheet = data_sheet(book, title, answers, widths, rows)
    return spill(sheet, _name(title), call, formats.values(), rows)


def input_sheet(book: Book, title: str, answers: str, rows: Sequence[Sequence[Any]]) -> Area:
    """A sheet of one table, with its header in the first of `rows`. It is named as the title."""
    widths = [max(1.1 * len(str(cell)) + 2 for cell in cells) for cells in zip(*rows, strict=True)]
    sheet = data_sheet(book, title, answers, [max(width, 10) for width in widths], len(rows))
    return inputs(sheet, _name(title), rows)


def inputs(sheet: Sheet, name: str, rows: Sequence[Sequence[Any]]) -> Area:
    """Each column shows as many decimals as its entries have, and rates show in per cent."""
    columns = [
        Column(top, _format(cells), is_input=True) for top, *cells in zip(*rows, strict=True)
    ]
    area = sheet.table(columns, rows[1:], name)
    sheet.skip()
    return area


def data_sheet(book: Book, title: str, answers: str, widths: Sequence[float], rows: int) -> Sheet:
    is_long, rest = rows > _PRINTED_ROWS, 80 - sum(widths)
    answers += " Only the first rows are printed." * is_long
    sheet = book.sheet(title, title, answers, [*widths, *[rest] * (rest > 0)])
    sheet.fit_on_one_page()
    sheet.worksheet.page_setup.fitToWidth = math.ceil(sum(widths) / _PAGE_WIDTH)
    if is_long:
        sheet.print_down_to(_PRINTED_ROWS)
    return sheet


def _name(title: str) -> str:
    return title.lower().replace(" ", "_")


def _format(cells: Sequence[Any]) -> str:
    if any(isinstance(cell, date) for cell in cells):
        return style.DATE
    if not (numbers := [cell for cell in cells if isinstance(cell, int | float)]):
        return style.TEXT
    digits = (f"{number:.{_MOST_DECIMALS}f}".partition(".")[2].rstrip("0") for number in numbers)
    decimals = max(map(len, digits))
    if decimals and max(numbers) < 1:
        return f"0.{'0' * max(decimals - 2, 2)}%"
    return f"#,##0.{'0' * decimals}".rstrip(".")
