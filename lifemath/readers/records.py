"""Reads records, such as policies, in batches: from CSV, xlsx or Parquet of any length."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl

from lifemath.files.writers import GERMAN, Dialect
from lifemath.inputs.fields import Field, match_headers
from lifemath.inputs.units import stated_unit
from lifemath.readers.chunks import SURPLUS, Chunk, as_written, open_source
from lifemath.readers.files import File
from lifemath.readers.notation import Notation
from lifemath.readers.numbers import read_numbers

__all__ = ["Batch", "Fault", "Field", "Records", "match_headers"]

_TOTAL = r"(?i)^(\w*summe|gesamt\w*|insgesamt|(sub|grand )?totals?|sum)\b|\b(ergebnis|total)$"


class Fault(NamedTuple):
    row: int
    column: str
    """The header as it is written, or "" for the whole row."""
    value: str
    remedy: str

    def __str__(self) -> str:
        place = f"row {self.row}, column {self.column}" if self.column else f"row {self.row}"
        value = repr(self.value[:60]) if self.value else "blank"
        return f"{place}: {value}. {self.remedy}"


class Batch(NamedTuple):
    frame: pl.DataFrame
    """`row` and every field. A blank is null; a number that is among the faults is NaN."""
    faults: list[Fault]
    done: float
    """The share of the file that has been read."""


class Records:
    """Iterate for the batches. Blank rows are passed over; any other is yielded or reported."""

    def __init__(
        self,
        path: Path,
        fields: Sequence[Field],
        decimal: str | None = None,
        sheet: str | None = None,
        skip_totals: bool = False,
    ) -> None:
        file = _only_file(File(path))
        self._fields, self._skip_totals = fields, skip_totals
        self._source = open_source(file, fields, sheet)
        self._positions = match_headers(self._source.headers, fields, str(file))
        self._numeric = {
            self._positions[f.name] for f in fields if f.numeric and f.name in self._positions
        }
        self.headers = self._positions.headers
        self.ignored = self._positions.unused
        self.skipped: list[int] = []
        """The totals rows that have been left out so far."""
        self._notation, self._has_searched = Notation.of((), decimal), False
        if self._source.delimiter:
            self._find_notation()
        self.dialect = self._dialect(file)
        """How to write a CSV for the program that wrote this file."""

    def __iter__(self) -> Iterator[Batch]:
        self.skipped.clear()
        mark = None if self._doubts_points else self._notation.mark
        for chunk in self._source.chunks(self._numeric, mark):
            batch = self._batch(chunk)
            if batch.frame.height or batch.faults:
                yield batch

    @property
    def _doubts_points(self) -> bool:
        """German Excel keeps a typed 0.0325 as text, beside a 100.000 of its own."""
        return self._has_searched and self._notation.mark == "." and self._source.delimiter != ","

    def _dialect(self, file: File) -> Dialect:
        delimiter, mark = self._source.delimiter, self._notation.mark
        if not delimiter:
            return Dialect()
        if mark == "," or (mark is None and delimiter == ";"):
            return GERMAN
        return Dialect(";" if delimiter == ";" else ",", ".", has_bom=file.encoding != "utf-8")

    def _find_notation(self) -> None:
        """Reads ahead as far as it takes, once: mostly the first rows prove the decimal mark."""
        if self._notation.mark is None and not self._has_searched:
            chunks = self._source.chunks(self._numeric)
            marked = (text for chunk in chunks for text in self._marked(chunk.frame))
            self._notation, self._has_searched = Notation.of(marked, None), True

    def _marked(self, frame: pl.DataFrame) -> Iterator[str]:
        for column in (frame[str(position)] for position in sorted(self._numeric)):
            if column.dtype == pl.String:
                yield from column.filter(column.str.contains("[.,]")).unique(maintain_order=True)

    def _batch(self, chunk: Chunk) -> Batch:
        texts = pl.col(pl.String).str.strip_chars()
        frame = chunk.frame.with_columns(pl.when(texts != "").then(texts))
        if not self._notation.mark and any(self._marked(frame)):
            self._find_notation()
        is_blank = pl.all_horizontal(pl.exclude("row").is_null())
        frame = frame.with_columns(row=pl.int_range(pl.len()) + chunk.first_row).filter(~is_blank)
        faults: list[Fault] = []
        frame = self._without_totals(self._without_surplus(frame, faults), faults)
        columns = [frame["row"], *(self._column(frame, field, faults) for field in self._fields)]
        return Batch(pl.DataFrame(columns), sorted(faults), min(chunk.done, 1.0))

    def _without_surplus(self, frame: pl.DataFrame, faults: list[Fault]) -> pl.DataFrame:
        if SURPLUS not in frame.columns:
            return frame
        remedy = (
            "The row has more cells than the header. "
            f"Put quotation marks around a cell that holds {self._source.delimiter!r}."
        )
        surplus = frame.select("row", SURPLUS).drop_nulls()
        faults += [Fault(row, "", text, remedy) for row, text in surplus.iter_rows()]
        return frame.filter(pl.col(SURPLUS).is_null())

    def _without_totals(self, frame: pl.DataFrame, faults: list[Fault]) -> pl.DataFrame:
        """A totals row lacks required text, and either says "total" or has numbers alone."""
        required = [f for f in self._fields if f.required and not f.numeric]
        texts = [pl.col(str(self._positions[field.name])) for field in required]
        if not texts or not self._numeric:
            return frame
        lacking = frame.filter(pl.any_horizontal(text.is_null() for text in texts))
        if lacking.is_empty():
            return frame
        numbers = pl.col([str(position) for position in self._numeric])
        has_numbers = pl.any_horizontal(numbers.cast(pl.String).str.contains("[0-9]"))
        totals = lacking.filter(
            pl.any_horizontal(pl.col(pl.String).str.contains(_TOTAL))
            | (pl.all_horizontal(text.is_null() for text in texts) & has_numbers)
        )
        remedy = "It looks like a totals row. Delete it, or leave it out with --skip-totals."
        for row, *cells in totals.select("row", pl.exclude("row")).iter_rows():
            if self._skip_totals:
                self.skipped.append(row)
            else:
                first = next(cell for cell in cells if cell is not None)
                faults.append(Fault(row, "", as_written(first), remedy))
        return frame.filter(~pl.col("row").is_in(totals["row"].implode()))

    def _column(self, frame: pl.DataFrame, field: Field, faults: list[Fault]) -> pl.Series:
        if field.name not in self._positions:
            kind = pl.Float64 if field.numeric else pl.String
            return pl.Series(field.name, dtype=kind).extend_constant(None, frame.height)
        cells, header = frame[str(self._positions[field.name])], self.headers[field.name]
        if not field.numeric:
            return cells.alias(field.name)
        numbers, remedies = read_numbers(
            cells, self._notation, stated_unit(header), self._doubts_points
        )
        if remedies:
            for row, cell in frame.filter(numbers.is_nan()).select("row", cells.name).iter_rows():
                faults.append(Fault(row, header, as_written(cell), remedies[cell]))
        return numbers.alias(field.name)


def _only_file(file: File) -> File:
    files = file.unpacked()
    if len(files) != 1:
        raise file.refusal(f"holds {len(files)} files. Unzip it and name one.")
    return files[0].unpacked()[0]
