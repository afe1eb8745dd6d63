"""Finds the parts of a basis among the sheets of a workbook."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from pathlib import Path

from lifemath.closing.sheets import Sheet
from lifemath.curves import Curve
from lifemath.errors import InputError
from lifemath.inputs.fields import Field, field_names
from lifemath.inputs.text import is_number
from lifemath.mortality.headed_tables import AnyTable
from lifemath.policies.named_tables import SheetReader
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.files import File
from lifemath.readers.notation import Cell, Percentage
from lifemath.readers.single_sheets import curve_in_sheet, table_in_sheet
from lifemath.readers.xlsx import open_workbook

_MAY_BE_ALL_TEXT = ("settings", "tariffs")


class BasisWorkbook:
    def __init__(self, path: Path, sheets: Sequence[Field], unread: str) -> None:
        self._path, file = path, File(path)
        self.parts: dict[str, Sheet] = {}
        """By their English names. A sheet with nothing below its header counts as absent."""
        self.tables: dict[str, SheetReader] = {}
        self._tables: dict[tuple[str, str | None], AnyTable] = {}
        if file.container != "workbook":
            raise file.refusal("is no workbook. The basis is an .xlsx: see xladdin template basis.")
        with open_workbook(file) as book:
            titles: dict[str, str] = {}
            for title in (title for title in book.sheets if title != unread):
                [name] = field_names([title], sheets)
                if not name:
                    self.tables[title] = partial(self._table, title)
                elif titles.setdefault(name, title) != title:
                    problem = f"the sheets {titles[name]} and {title} both mean {name}. Keep one."
                    raise file.refusal(problem)
                else:
                    rows = FileGrid.of_sheet(file, title, book.rows(title)).rows
                    sheet = Sheet.of([[*map(_cell, row)] for row in rows], str(file), title)
                    if name == "settings" or _has_data(sheet, name):
                        self.parts[name] = sheet
            if "settings" not in self.parts:
                raise file.refusal(
                    f"has no sheet settings (Einstellungen). Its sheets are: "
                    f"{', '.join(book.sheets)}. Add it, or start from: xladdin template basis"
                )

    def curve(self, name: str) -> Curve | None:
        if name not in self.parts:
            return None
        content = curve_in_sheet(self._path, self.parts[name].title).content
        assert isinstance(content, Curve)
        return content

    def _table(self, title: str, sex: str | None) -> AnyTable:
        """The sex chooses only on a sheet that holds more than one table."""
        if (found := self._tables.get((title, None)) or self._tables.get((title, sex))) is not None:
            return found
        try:
            key, content = None, table_in_sheet(self._path, title).content
        except InputError as error:
            if sex is None or "--sex" not in error.problem:
                raise
            key, content = sex, table_in_sheet(self._path, title, sex=sex).content
        assert isinstance(content, AnyTable)
        self._tables[title, key] = content
        return content


def _cell(cell: Cell) -> Cell:
    """A number shown in per cent becomes such text, so that no header's unit applies to it."""
    return f"{Decimal(repr(cell)).scaleb(2):f}%" if isinstance(cell, Percentage) else cell


def _has_data(sheet: Sheet, name: str) -> bool:
    if name in _MAY_BE_ALL_TEXT:
        return sum(len([*filter(None, row)]) > 1 for row in sheet.rows) > 1
    cells = (cell for row in sheet.rows for cell in row if cell is not None)
    return any(not isinstance(cell, str) or is_number(cell) for cell in cells)
