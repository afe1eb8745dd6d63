"""Writes one table in the many forms in which people save it."""

import csv
import io
import zipfile
from dataclasses import dataclass
from decimal import Decimal

from hypothesis import strategies as st
from openpyxl import Workbook

ENCODINGS = {
    "utf-8": b"",
    "cp1252": b"",
    "utf-16-le": b"\xff\xfe",
    "utf-16-be": b"\xfe\xff",
}


class Money(Decimal):
    pass


class Rate(Decimal):
    pass


@dataclass(frozen=True)
class Form:
    container: str = "csv"
    encoding: str = "utf-8"
    bom: bool = False
    delimiter: str = ","
    line_end: str = "\n"
    quote_all: bool = False
    decimal: str = "."
    thousands: bool = False
    percent: bool = False
    euro: bool = False
    numbers_as_text: bool = False
    title: bool = False
    blank_rows: bool = False
    empty_columns: bool = False
    case: str = "asis"
    spaces: bool = False
    german: bool = False

    def write(self, folder, header, rows):
        header = [name if self.case == "asis" else getattr(name, self.case)() for name in header]
        lines = [[self._cell(cell) for cell in row] for row in [header, *rows]]
        if self.empty_columns:
            lines = [[*line, "", ""] for line in lines]
        if self.blank_rows:
            lines = [[], *lines[:2], [""] * len(lines[0]), [], *lines[2:], [], []]
        if self.title:
            lines = [["Übersicht, Stand 31.12.2025"], ["Version", "2"], [], *lines]
        path = folder / f"data.{self.container}"
        if self.container == "xlsx":
            return workbook(path, Tabelle1=lines)
        if self.container == "zip":
            return archive(path, {"data.csv": self._text(lines)})
        path.write_bytes(self._text(lines))
        return path

    def _text(self, lines):
        text = io.StringIO()
        quoting = csv.QUOTE_ALL if self.quote_all else csv.QUOTE_MINIMAL
        csv.writer(
            text, delimiter=self.delimiter, lineterminator=self.line_end, quoting=quoting
        ).writerows(lines)
        bom = b"\xef\xbb\xbf" if self.encoding == "utf-8" else ENCODINGS[self.encoding]
        return bom * self.bom + text.getvalue().encode(self.encoding)

    def _cell(self, cell):
        if cell is None:
            return ""
        if not isinstance(cell, str):
            if self.container == "xlsx" and not self.numbers_as_text:
                return float(cell)
            cell = self._number(cell)
        return f" {cell}  " if self.spaces else cell

    def _number(self, number):
        unit = " €" if self.euro and isinstance(number, Money) else ""
        if self.percent and isinstance(number, Rate):
            number, unit = number.scaleb(2), " %"
        text = format(Decimal(number), ",f" if self.thousands else "f")
        return (text.translate(str.maketrans(".,", ",.")) if self.decimal == "," else text) + unit


forms = st.builds(
    Form,
    container=st.sampled_from(["csv", "csv", "csv", "xlsx", "zip"]),
    encoding=st.sampled_from(list(ENCODINGS)),
    delimiter=st.sampled_from(";,\t"),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    decimal=st.sampled_from(".,"),
    case=st.sampled_from(["asis", "upper", "lower", "title"]),
    **{name: st.booleans() for name, kind in Form.__annotations__.items() if kind is bool},
)


def workbook(path, **sheets):
    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)
    return path


def archive(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as zipped:
        for name, data in members.items():
            zipped.writestr(name, data)
    return path
