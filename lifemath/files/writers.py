"""Writes records in batches to CSV, xlsx or Parquet: whole or not at all, and text as text."""

import re
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import polars as pl

from lifemath.errors import InputError
from lifemath.files.output import whole_file
from lifemath.inputs.text import FORMULA_STARTS

Write: TypeAlias = Callable[[pl.DataFrame], None]

_FORMULA = rf"^(\s*[{re.escape(''.join(FORMULA_STARTS))}])"
_COLUMN_WIDTH = 16


class Dialect(NamedTuple):
    """How a CSV is written. It is always UTF-8, which Excel notices only by a byte-order mark."""

    delimiter: str = ","
    decimal: str = "."
    has_bom: bool = False


GERMAN = Dialect(";", ",", has_bom=True)
DIALECTS = {"german": GERMAN, "english": Dialect()}


@contextmanager
def record_writer(
    path: Path, dialect: Dialect | None = None, formats: Mapping[str, str] | None = None
) -> Iterator[Write]:
    """A function that appends a frame. `formats` holds a workbook's number formats by column."""
    writers = {
        ".csv": lambda draft: _csv(draft, dialect or Dialect()),
        ".xlsx": lambda draft: _xlsx(draft, formats or {}, str(path)),
        ".parquet": _parquet,
    }
    if path.suffix.lower() not in writers:
        raise InputError(str(path), "has no known format. End its name in .csv, .xlsx or .parquet.")
    with whole_file(path) as draft, writers[path.suffix.lower()](draft) as write:
        yield lambda frame: write(_without_nan(frame))


def as_csv_text(texts: pl.Series) -> pl.Series:
    """An apostrophe in front is the only way to tell a spreadsheet that a CSV's cell is text."""
    return texts.str.replace(_FORMULA, "'$1") if texts.str.contains(_FORMULA).any() else texts


@contextmanager
def _csv(path: Path, dialect: Dialect) -> Iterator[Write]:
    def write(frame: pl.DataFrame) -> None:
        is_first = stream.tell() == 0
        texts = frame.select(pl.col(pl.String, pl.Categorical, pl.Enum).cast(pl.String))
        frame.with_columns(map(as_csv_text, texts)).write_csv(
            stream,
            include_header=is_first,
            include_bom=is_first and dialect.has_bom,
            separator=dialect.delimiter,
            decimal_comma=dialect.decimal == ",",
        )

    with path.open("wb") as stream:
        yield write


@contextmanager
def _parquet(path: Path) -> Iterator[Write]:
    """A Parquet file cannot be appended to, so the batches wait on disk and are then streamed."""
    parts: list[Path] = []

    def write(frame: pl.DataFrame) -> None:
        parts.append(Path(folder, f"{len(parts)}.parquet"))
        frame.write_parquet(parts[-1], compression="uncompressed", statistics=False)

    with tempfile.TemporaryDirectory(prefix=path.stem, dir=path.parent) as folder:
        yield write
        (pl.scan_parquet(parts, glob=False) if parts else pl.LazyFrame()).sink_parquet(path)


@contextmanager
def _xlsx(path: Path, formats: Mapping[str, str], name: str) -> Iterator[Write]:
    from openpyxl import Workbook
    from openpyxl.xml.constants import MAX_ROW

    book = Workbook(write_only=True)
    sheet, rows = book.create_sheet("Results"), 0

    def write(frame: pl.DataFrame) -> None:
        nonlocal rows
        if not rows:
            _write_header(sheet, frame.columns)
        rows = max(rows, 1) + frame.height
        if rows > MAX_ROW:
            raise InputError(name, f"a sheet holds {MAX_ROW:,} rows at most. Use .csv or .parquet.")
        by_column = [formats.get(column) for column in frame.columns]
        for row in frame.iter_rows():
            sheet.append([_cell(sheet, *pair) for pair in zip(row, by_column, strict=True)])

    try:
        yield write
        book.save(path)
    finally:
        if not sheet.closed:
            sheet.close()


def _write_header(sheet: Any, headers: list[str]) -> None:
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    sheet.freeze_panes = "A2"
    cells = [_cell(sheet, header, None) for header in headers]
    for number, cell in enumerate(cells, 1):
        width = max(_COLUMN_WIDTH, len(cell.value) + 2)
        sheet.column_dimensions[get_column_letter(number)].width = width
        cell.font = Font(name="Calibri", bold=True)
    sheet.append(cells)


def _cell(sheet: Any, value: Any, number_format: str | None) -> Any:
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE, WriteOnlyCell

    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, ILLEGAL_CHARACTERS_RE.sub(" ", value))
        cell.data_type = "s"
        if value.startswith(FORMULA_STARTS):
            cell.quotePrefix = True
        return cell
    if value is None or number_format is None:
        return value
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell


def _without_nan(frame: pl.DataFrame) -> pl.DataFrame:
    floats = frame.select(pl.selectors.float())
    return frame.with_columns(x.fill_nan(None) for x in floats if x.is_nan().any())
