"""What `xladdin import` writes: a workbook of named ranges with their sources, or a CSV."""

import datetime
import itertools
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING

from lifemath import Curve, GenerationTable, InputError, LifeTable, SelectTable
from lifemath.files.checksums import sha256
from lifemath.files.output import whole_file
from lifemath.readers.datasets import DataSet
from workbooks.layout import Book, Column, Sheet, style

if TYPE_CHECKING:
    from lifemath.files.writers import Dialect

MAX_RANGES = 250

_SHEET_NAME_LENGTH = 31
_LEAST_COLUMNS = 7
_RATE, _Q = "0.0000%", "0.00000000"
_FORMATS = {
    **dict.fromkeys(("age", "year"), style.WHOLE),
    **dict.fromkeys(("spot", "forward", "rate"), _RATE),
    **dict.fromkeys(("deaths", "exposure", "weight"), style.MONEY),
    "date": "yyyy-mm-dd",
    "value": "#,##0.00000",
}
_EXAMPLES = {
    Curve: 'LV_PV(LV_CONTRACT("annuity", 10, 1000), {name})',
    LifeTable: 'LV_PV(LV_CONTRACT("term", 10, 1000), 1%, {name}, 40)',
    SelectTable: "LV_SELECT_TABLE({name}, 40)",
    GenerationTable: "LV_GENERATION_TABLE({name}, {name}_trend, {base_year}, 1965)",
}


def save_workbook(read: Sequence[DataSet], path: Path) -> list[str]:
    """A sheet of sources, then one sheet for each range. Returns the ranges' names."""
    if len(read) > MAX_RANGES:
        raise InputError(
            str(path), f"would hold {len(read):,} ranges; the limit is {MAX_RANGES}. Choose fewer."
        )
    names = _distinct(data.name for data in read)
    book = Book("Imported data")
    sources = book.sheet(
        "Sources",
        "Imported data",
        f"Each range and where it comes from, as read by xladdin {version('xladdin')}. To use one "
        "in another workbook, copy its sheet there: the name goes with it.",
        [38, 84],
    )
    paths = {file.path for data in read for file in data.origin.files}
    checksums = {source: sha256(source) for source in paths}
    for name, tab, data in zip(names, _distinct(names, _SHEET_NAME_LENGTH), read, strict=True):
        _describe(sources, name, data, checksums)
        _write_range(book, name, tab, data)
    with whole_file(path) as draft:
        book.workbook.save(draft)  # it holds no formula, so there is nothing to calculate
    return names


def save_csv(read: Sequence[DataSet], path: Path, dialect: "Dialect | None") -> list[str]:
    import polars as pl

    from lifemath.files.writers import record_writer

    names = [data.name for data in read]
    if len(read) > 1:
        raise InputError(
            str(path),
            f"a CSV holds one range, and these are {len(read)}: {', '.join(names[:10])}. "
            "Choose one, or write an .xlsx.",
        )
    with record_writer(path, dialect) as write:
        write(pl.DataFrame(dict(read[0].columns)))
    return names


def _describe(sheet: Sheet, name: str, data: DataSet, checksums: Mapping[Path, str]) -> None:
    rows: list[tuple[str, object]] = [("Source", data.summary), *data.origin.facts.items()]
    if data.unused:
        rows.append(("Columns not used", data.unused_in_words))
    for file in data.origin.files:
        member = f" ({file.member})" if file.member else ""
        rows += [("File", file.path.name + member), ("Its SHA-256 checksum", checksums[file.path])]
    if data.content is not None:
        base_year = getattr(data.content, "base_year", None)
        example = _EXAMPLES[type(data.content)].format(name=name, base_year=base_year)
        rows.append(("Use it as in", example))
    sheet.table([Column("Named range"), Column(name, wrap=True)], rows)
    sheet.skip()


def _write_range(book: Book, name: str, tab: str, data: DataSet) -> None:
    blocks = {name: list(data.columns)}
    if isinstance(data.content, GenerationTable):
        age, q, *trends = data.columns
        blocks = {name: [age, q], f"{name}_trend": [age, *trends]}
    widths = [max(13, len(header) + 3) for headers in blocks.values() for header in headers]
    source = f"Source: {data.origin.files[0].path.name}. {data.summary}."
    sheet = book.sheet(tab, name, source, widths + [13] * (_LEAST_COLUMNS - len(widths)))
    top = sheet.row
    for range_name, headers in blocks.items():
        columns = [Column(header, _FORMATS.get(header, _Q)) for header in headers]
        values = [_cells(header, data) for header in headers]
        sheet.row = top
        sheet.table(columns, zip(*values, strict=True), range_name, freeze=True)
        sheet.column += len(headers)


def _cells(header: str, data: DataSet) -> list[object]:
    values = data.columns[header].tolist()
    if header != "date":
        return values
    return [datetime.date.fromisoformat(day) if day.count("-") == 2 else day for day in values]


def _distinct(names: Iterable[str], length: int = 255) -> list[str]:
    taken: list[str] = []
    for name in names:
        endings = itertools.chain([""], (f"_{number}" for number in itertools.count(2)))
        spellings = (name[: length - len(ending)] + ending for ending in endings)
        taken.append(next(spelling for spelling in spellings if spelling not in taken))
    return taken
