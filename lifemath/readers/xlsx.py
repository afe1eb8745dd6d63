"""Reads the stored values of a workbook row by row, once it has passed the limits."""

import datetime
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.escape import unescape
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from lifemath.archives import check_xml, damaged, open_archive
from lifemath.errors import InputError
from lifemath.readers.cells import Cell, Percentage
from lifemath.readers.files import File

MAX_ROWS = 2**20
"""Excel's own limit."""

UNCALCULATED = "a formula without a stored value"

_LITERALS = re.compile(r'"[^"]*"|\\.')


class Workbook:
    def __init__(self, file: File, reader: Any) -> None:
        self._file, self._book = file, reader.wb
        self._formats: dict[int, str] = {}
        self.sheets: list[str] = [sheet.title for sheet in self._book.worksheets]
        self.visible: list[str] = [s for s in self.sheets if self._book[s].sheet_state == "visible"]
        self.share_read = 0.0

    def rows(self, name: str) -> Iterator[list[Cell]]:
        """Every row from the first, without the blanks at its end."""
        sheet, last = self._book[name], 0
        size = self._book._archive.getinfo(sheet._worksheet_path).file_size
        with _library_errors(self._file), sheet._get_source() as source:
            parser = _Parser(
                source,
                sheet._shared_strings,
                data_only=True,
                epoch=self._book.epoch,
                date_formats=self._book._date_formats,
            )
            for number, cells in parser.parse():
                if not last < number <= MAX_ROWS:
                    raise damaged(
                        str(self._file), f"sheet {name} has a row {number:,} out of place"
                    )
                yield from ([] for _ in range(number - last - 1))
                filled = [cell for cell in cells if cell["value"] is not None]
                row: list[Cell] = [""] * max((cell["column"] for cell in filled), default=0)
                for cell in filled:
                    row[cell["column"] - 1] = self._cell(cell["value"], cell["style_id"])
                last, self.share_read = number, source.tell() / size
                parser.row_dimensions.clear()
                yield row

    def _cell(self, value: object, style: int) -> Cell:
        if isinstance(value, str):
            return (unescape(value) if "_x" in value else value).strip()
        if isinstance(value, bool):
            return str(value).upper()
        if not isinstance(value, int | float):
            midnight = isinstance(value, datetime.datetime) and value.time() == datetime.time()
            return str(value)[:10] if midnight else str(value)
        number_format = self._format(style)
        if "%" in number_format:
            return Percentage(value)
        if isinstance(value, int):  # an identifier may have zeros in front, or 16 digits and more
            return f"{value:0{len(number_format) if set(number_format) == {'0'} else 1}}"
        return value

    def _format(self, style: int) -> str:
        if style not in self._formats:
            cell = ReadOnlyCell(self._book.worksheets[0], 1, 1, None, style_id=style)
            self._formats[style] = _LITERALS.sub("", cell.number_format) if style else ""
        return self._formats[style]


class _Parser(WorkSheetParser):
    """Tells a formula that was never calculated from a blank, which openpyxl does not."""

    def parse_cell(self, element: Any) -> Any:
        cell = super().parse_cell(element)
        if cell["value"] is None and element.find(FORMULA_TAG) is not None:
            is_empty_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
            cell["value"] = None if is_empty_text else UNCALCULATED
        return cell


@contextmanager
def open_workbook(file: File) -> Iterator[Workbook]:
    with file.open() as stream, open_archive(stream, str(file)) as archive:
        _check_parts(archive, str(file))
        with _library_errors(file), warnings.catch_warnings(action="ignore"):
            reader = ExcelReader(stream, read_only=True, data_only=True, keep_links=False)
            reader.read()
        if not reader.wb.worksheets:
            raise file.refusal("is not an ordinary Excel workbook. Save it as .xlsx (not Strict).")
        yield Workbook(file, reader)


def _check_parts(archive: zipfile.ZipFile, name: str) -> None:
    for member in archive.namelist():
        if member.lower().endswith((".xml", ".rels")):
            with archive.open(member) as part:
                check_xml(part, name)


@contextmanager
def _library_errors(file: File) -> Iterator[None]:
    """openpyxl meets a malformed workbook with whatever error comes first."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, SyntaxError, OSError) as error:
        raise damaged(str(file), f"it is no valid workbook ({error})") from None
