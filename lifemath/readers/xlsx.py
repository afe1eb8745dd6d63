"""Reads the stored values of a workbook row by row, once it has passed the limits.

It uses openpyxl's parsers without its worksheets, which trust the size that a sheet declares and
take a formula that was never calculated for a blank. openpyxl is imported only for a workbook.
"""

import datetime
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from lifemath.errors import InputError
from lifemath.files.archives import check_xml, damaged, open_archive
from lifemath.readers.files import File
from lifemath.readers.notation import Cell, Percentage

MAX_ROWS = 2**20
"""Excel's own limit."""

_UNCALCULATED = "a formula without a stored value"
_LITERALS = re.compile(r'"[^"]*"|\\.')
_ESCAPED = re.compile("_x(00[01][0-9A-F])_")


class Workbook:
    def __init__(self, file: File, stream: IO[bytes]) -> None:
        from openpyxl.reader.excel import ExcelReader
        from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
        from openpyxl.styles.stylesheet import apply_stylesheet

        reader: Any = ExcelReader(stream, keep_links=False)
        reader.read_manifest()
        reader.read_strings()
        reader.read_workbook()
        apply_stylesheet(reader.archive, reader.wb)
        found = [(s, link) for s, link in reader.parser.find_sheets() if "worksheet" in link.Type]
        codes = BUILTIN_FORMATS | dict(
            enumerate(reader.wb._number_formats, BUILTIN_FORMATS_MAX_SIZE)
        )
        self._file, self._reader = file, reader
        self._parts = {sheet.name: link.target for sheet, link in found}
        self._formats = [
            _LITERALS.sub("", codes.get(s.numFmtId, "")) for s in reader.wb._cell_styles
        ]
        self.sheets: list[str] = list(self._parts)
        self.visible: list[str] = [sheet.name for sheet, _ in found if sheet.state == "visible"]
        self.share_read = 0.0

    def rows(self, sheet: str) -> Iterator[list[Cell]]:
        """Every row from the first, without the blanks at its end."""
        archive, last = self._reader.archive, 0
        with _library_errors(self._file), archive.open(self._parts[sheet]) as source:
            size = archive.getinfo(self._parts[sheet]).file_size
            for number, cells in self._parse(source):
                if not last < number <= MAX_ROWS:
                    raise damaged(str(self._file), f"sheet {sheet} has row {number:,} out of place")
                yield from ([] for _ in range(number - last - 1))
                filled = [cell for cell in cells if cell["value"] is not None]
                row: list[Cell] = [""] * max((cell["column"] for cell in filled), default=0)
                for cell in filled:
                    row[cell["column"] - 1] = self._cell(cell["value"], cell["style_id"] or 0)
                last, self.share_read = number, source.tell() / size
                yield row

    def _parse(self, source: IO[bytes]) -> Iterator[tuple[int, list[dict[str, Any]]]]:
        from openpyxl.worksheet._reader import FORMULA_TAG, ROW_TAG, VALUE_TAG, WorkSheetParser
        from openpyxl.xml.functions import iterparse

        book = self._reader.wb
        parser: Any = WorkSheetParser(
            source, self._reader.shared_strings, True, book.epoch, book._date_formats
        )
        for _, row in iterparse(source):
            if row.tag == ROW_TAG:
                number, cells = parser.parse_row(row)
                for element, cell in zip(row, cells, strict=True):
                    if cell["value"] is None and element.find(FORMULA_TAG) is not None:
                        is_text = element.get("t") == "str" and element.find(VALUE_TAG) is not None
                        cell["value"] = None if is_text else _UNCALCULATED
                row.clear()
                parser.row_dimensions.clear()
                yield number, cells

    def _cell(self, value: object, style: int) -> Cell:
        if isinstance(value, str):
            return _ESCAPED.sub(lambda code: chr(int(code[1], 16)), value).strip()
        if isinstance(value, bool):
            return str(value).upper()
        if not isinstance(value, int | float):
            midnight = isinstance(value, datetime.datetime) and value.time() == datetime.time()
            return str(value)[:10] if midnight else str(value)
        number_format = self._formats[style]
        if "%" in number_format:
            return Percentage(value)
        if isinstance(value, int):  # an identifier may show zeros in front, or have 16 digits
            return str(value).zfill(0 if number_format.strip("0") else len(number_format))
        return value


@contextmanager
def open_workbook(file: File, is_checked: bool = False) -> Iterator[Workbook]:
    """`is_checked` spares a second pass over a file that has been opened before."""
    with file.open() as stream, open_archive(stream, str(file)) as archive:
        for member in [] if is_checked else archive.namelist():
            if member.lower().endswith((".xml", ".rels")):
                with archive.open(member) as part:
                    check_xml(part, str(file))
        with _library_errors(file), warnings.catch_warnings(action="ignore"):
            book = Workbook(file, stream)
        if not book.sheets:
            raise file.refusal("is not an ordinary Excel workbook. Save it as .xlsx (not Strict).")
        yield book


@contextmanager
def _library_errors(file: File) -> Iterator[None]:
    """openpyxl meets a malformed workbook with whatever error comes first."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, AttributeError, SyntaxError, OSError) as error:
        raise damaged(str(file), f"it is no valid workbook ({error})") from None
