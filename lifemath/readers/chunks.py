"""Cuts CSV, xlsx and Parquet files into frames whose cells have not been judged yet."""

import io
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import chain, islice
from typing import NamedTuple, Protocol

import polars as pl

from lifemath.files.archives import damaged
from lifemath.inputs.checks import one_of
from lifemath.inputs.fields import Field, field_names
from lifemath.inputs.records import Header, find_header
from lifemath.readers.delimited import find_delimiter, split
from lifemath.readers.files import File
from lifemath.readers.notation import Cell, Percentage, shown
from lifemath.readers.xlsx import open_workbook

MAX_COLUMNS = 2**14

SURPLUS = "surplus"
"""The column for what a row holds beyond its header's width."""

_BLOCK_CHARACTERS = 6 * 2**20
_BLOCK_ROWS = 2**17
_SLOW_ROWS = 2**13
_UNTIDY = ('"', *filter(lambda sign: sign.isspace() and sign != "\n", map(chr, range(0x3001))))


class Chunk(NamedTuple):
    frame: pl.DataFrame
    """Columns named "0", "1", …, of text or of numbers."""
    first_row: int
    done: float
    is_tidy: bool = False
    """Whether it is certain that no text has spaces around it, and that every blank is null."""


class Source(Protocol):
    header: Header
    delimiter: str
    """Empty unless the file is text."""

    def chunks(self, numeric: Collection[int], mark: str | None = None) -> Iterator[Chunk]:
        """With a decimal `mark`, clean columns among the `numeric` may come as numbers.

        Without one the first chunk is small, for a caller that only looks for the mark.
        """


def open_source(file: File, fields: Sequence[Field], sheet: str | None) -> Source:
    match file.container:
        case "workbook":
            return _Sheet(file, fields, sheet)
        case "parquet":
            return _Parquet(file)
        case "text":
            return _Text(file, fields)
    raise file.refusal("is XML. Give a CSV, xlsx or Parquet file.")


class _Text:
    def __init__(self, file: File, fields: Sequence[Field]) -> None:
        self._file, self._has_text = file, False
        self.delimiter = find_delimiter(file)
        with file.open_text() as stream:
            self.header = find_header(self._split(stream, 1), fields)
        if len(self.header.cells) > MAX_COLUMNS:
            raise file.refusal(f"has over {MAX_COLUMNS:,} columns. Give one record per row.")

    def chunks(self, numeric: Collection[int], mark: str | None = None) -> Iterator[Chunk]:
        with self._file.open_text() as stream:
            row = 1 + len(list(islice(self._split(stream, 1), self.header.last_row)))
            size = _BLOCK_CHARACTERS if mark else _BLOCK_CHARACTERS >> 8
            while block := stream.read(size) + stream.readline():
                frame = self._quickly(block.encode(), numeric, mark)
                is_tidy = frame is not None and self._is_tidy(block)
                for part in self._slowly(block, stream, row) if frame is None else [frame]:
                    yield Chunk(part, row, stream.buffer.tell() / self._file.size, is_tidy)
                    row += part.height
                size = _BLOCK_CHARACTERS

    def _quickly(
        self, block: bytes, numeric: Collection[int], mark: str | None
    ) -> pl.DataFrame | None:
        """None unless every line is one regular row."""
        is_quoted = b'"' in block
        if self.delimiter == " " or (is_quoted and (block.count(b'"') % 2 or b' "' in block)):
            return None
        # polars takes a point for a decimal mark even when told that the comma is.
        is_plain = not self._has_text and (mark == "." or (mark == "," and b"." not in block))
        names = self._names()
        text = b"%s\n%s" % (self.delimiter.join(names).encode(), block)
        for numbers in ({str(i) for i in numeric}, ()) if is_plain else ((),):
            try:
                frame = pl.read_csv(
                    text,
                    separator=self.delimiter,
                    schema={name: pl.Float64 if name in numbers else pl.String for name in names},
                    decimal_comma=mark == ",",
                )
            except pl.exceptions.PolarsError:
                self._has_text = True  # later blocks will hardly be cleaner
                continue
            if is_quoted and frame.height != block.count(b"\n") + (not block.endswith(b"\n")):
                return None
            if all(frame[name].is_finite().all() for name in numbers):
                return frame
        return None

    def _is_tidy(self, block: str) -> bool:
        return not any(sign in block for sign in _UNTIDY if sign != self.delimiter)

    def _names(self) -> list[str]:
        return [*map(str, range(len(self.header.cells))), SURPLUS]

    def _slowly(self, block: str, rest: Iterable[str], row: int) -> Iterator[pl.DataFrame]:
        """A cell with line breaks may go on beyond the block."""
        lines, width = io.StringIO(block), len(self.header.cells)
        rows: list[Sequence[str]] = []
        for cells in self._split(chain(lines, rest), row):
            padded = cells + [""] * (width - len(cells))
            rows.append([*padded[:width], " ".join(padded[width:])])
            is_last = lines.tell() == len(block)
            if is_last or len(rows) == _SLOW_ROWS:
                yield _text_frame(rows, self._names())
                rows = []
            if is_last:
                return

    def _split(self, lines: Iterable[str], first_row: int) -> Iterator[list[str]]:
        return split(self._file, lines, self.delimiter, first_row)


class _Sheet:
    delimiter = ""

    def __init__(self, file: File, fields: Sequence[Field], sheet: str | None) -> None:
        self._file = file
        with open_workbook(file) as book:
            names = book.visible or book.sheets
            if sheet is not None:
                names = [one_of(sheet, book.sheets, "sheet")]
            texts = {name: ([*map(shown, row)] for row in book.rows(name)) for name in names}
            found = {name: find_header(rows, fields) for name, rows in texts.items()}
        required = {field.name for field in fields if field.required}
        fitting = [n for n in names if required <= set(field_names(found[n].cells, fields))]
        most = max(found[name].known for name in fitting or names)
        fitting = [name for name in fitting if 2 * found[name].known > most or len(required) > 1]
        if len(fitting) > 1:
            raise file.refusal(
                f"has the columns on several sheets: {', '.join(fitting)}. Choose one with --sheet."
            )
        self._sheet = max(fitting or names, key=lambda name: found[name].known)
        self.header = found[self._sheet]

    def chunks(self, numeric: Collection[int], mark: str | None = None) -> Iterator[Chunk]:
        writers = [_unmarked if i in numeric else shown for i in range(len(self.header.cells))]
        padding = [""] * len(writers)
        with open_workbook(self._file, is_checked=True) as book:
            row = self.header.last_row + 1
            rows = islice(book.rows(self._sheet), row - 1, None)
            while block := list(islice(rows, _SLOW_ROWS)):
                texts = [[w(c) for w, c in zip(writers, r + padding, strict=False)] for r in block]
                yield Chunk(_text_frame(texts, map(str, range(len(writers)))), row, book.share_read)
                row += len(block)


class _Parquet:
    delimiter = ""

    def __init__(self, file: File) -> None:
        if file.member:
            raise file.refusal("is Parquet inside an archive. Unzip it first.")
        self._file, self._scan = file, pl.scan_parquet(file.path, glob=False)
        self.header = Header(self._collect(self._scan.head(0)).columns)
        self._height: int = self._collect(self._scan.select(pl.len())).item()

    def chunks(self, numeric: Collection[int], mark: str | None = None) -> Iterator[Chunk]:
        for start in range(0, self._height, _BLOCK_ROWS):
            frame = self._collect(self._scan.slice(start, _BLOCK_ROWS))
            columns = {str(i): _plain(column, i in numeric) for i, column in enumerate(frame)}
            yield Chunk(pl.DataFrame(columns), start + 1, (start + frame.height) / self._height)

    def _collect(self, query: pl.LazyFrame) -> pl.DataFrame:
        try:
            return query.collect()
        except (pl.exceptions.PolarsError, pl.exceptions.PanicException):
            raise damaged(str(self._file)) from None


def _text_frame(rows: Sequence[Sequence[str]], names: Iterable[str]) -> pl.DataFrame:
    return pl.DataFrame(dict(zip(names, zip(*rows, strict=True), strict=True)))


def _unmarked(cell: Cell) -> str:
    """A stored number as text that either decimal mark reads exactly: 0.0325 is 325e-4."""
    if isinstance(cell, str):
        return cell
    sign, digits, exponent = Decimal(repr(cell)).as_tuple()
    mantissa = "-" * sign + "".join(map(str, digits))
    if isinstance(cell, Percentage) and isinstance(exponent, int):
        return f"{mantissa}e{exponent + 2}%"
    return f"{mantissa}e{exponent}"


def as_written(cell: Cell) -> str:
    """A chunk's cell for a message."""
    return shown(float(cell) if re.fullmatch(r"-?\d+e-?\d+", str(cell)) else cell)


def _plain(column: pl.Series, is_numeric: bool) -> pl.Series:
    """Any of Parquet's types as Float64 or text. NaN is how pandas writes a blank."""
    if column.dtype.is_float():
        column = column.fill_nan(None)
    if column.dtype.is_nested() or column.dtype in (pl.Binary, pl.Duration):
        return pl.Series(
            [None if v is None else repr(v) for v in column.to_list()], dtype=pl.String
        )
    if not column.dtype.is_numeric():
        return column.cast(pl.String)
    if not is_numeric:
        return column.cast(pl.String).str.strip_suffix(".0")
    is_exact = column.dtype == pl.Float64 or column.dtype.is_integer()
    return (column if is_exact else column.cast(pl.String)).cast(pl.Float64)
