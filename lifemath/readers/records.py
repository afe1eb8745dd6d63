"""Reads records, such as policies, in batches: from CSV, xlsx or Parquet of any length."""

from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import polars as pl

from lifemath.files.ahead import read_ahead
from lifemath.files.writers import GERMAN, Dialect
from lifemath.inputs.fields import Field, Match, match_headers
from lifemath.inputs.records import Fault, Header
from lifemath.inputs.text import is_number
from lifemath.inputs.units import stated_unit
from lifemath.readers.chunks import SURPLUS, as_written, open_source
from lifemath.readers.files import File
from lifemath.readers.notation import Notation
from lifemath.readers.numbers import read_numbers

_TOTAL = r"(?i)^(\w*summe|gesamt\w*|insgesamt|(sub|grand )?totals?|sum)\b|\b(ergebnis|total)$"


class Batch(NamedTuple):
    frame: pl.DataFrame
    """`row`, each field that the file has, and the copied columns under their positions.

    A blank is null; a number that is among the faults is NaN.
    """
    faults: list[Fault]
    done: float
    """The share of the file that has been read."""


class Records:
    """Iterate for the batches. Blank rows are passed over; any other is yielded or reported.

    `match` finds the columns, if that takes more than their fields. A `worded` field of numbers
    also takes words, which come in the column `words_of` it. A `lenient` one may hold anything,
    so it has no say in the decimal mark.
    """

    def __init__(
        self,
        path: Path,
        fields: Sequence[Field],
        decimal: str | None = None,
        sheet: str | None = None,
        skip_totals: bool = False,
        *,
        match: Callable[[Header, str], Match] | None = None,
        worded: Collection[str] = (),
        lenient: Collection[str] = (),
    ) -> None:
        file = _only_file(File(path))
        self._source = open_source(file, fields, sheet)
        header = self._source.header
        self.all_headers = header.cells
        self.match = (
            match(header, str(file))
            if match
            else header.with_units(match_headers(header.cells, fields, str(file)), fields)
        )
        self._fields = [field for field in fields if field.name in self.match]
        self._skip_totals, self._worded = skip_totals, worded
        self._numeric = {self.match[field.name] for field in self._fields if field.numeric}
        self._telling = self._numeric - {self.match.get(name) for name in lenient}
        self.skipped: list[int] = []
        """The totals rows that have been left out so far."""
        self._notation, self._has_searched = Notation.of((), decimal), False
        if self._source.delimiter:
            self._find_notation()
        self.dialect = self._dialect(file)
        """How to write a CSV for the program that wrote this file."""

    def __iter__(self) -> Iterator[Batch]:
        return self.batches()

    def batches(
        self, copied: Collection[int] = (), only: tuple[str, str] | None = None
    ) -> Iterator[Batch]:
        """With the columns at the positions `copied` as text; `only` where a field has a text."""
        self.skipped.clear()
        mark = None if self._doubts_points else self._notation.mark
        numeric = self._numeric - set(copied) if self._source.delimiter else self._numeric
        for chunk in read_ahead(self._source.chunks(numeric, mark)):
            frame = chunk.frame.with_columns(row=pl.int_range(pl.len()) + chunk.first_row)
            if only:
                frame = frame.filter(pl.col(str(self.match[only[0]])).str.strip_chars() == only[1])
            frame, faults = self._read(frame if chunk.is_tidy else _stripped(frame), copied)
            if frame.height or faults:
                yield Batch(frame, sorted(faults), min(chunk.done, 1.0))

    def distinct(self, names: Sequence[str]) -> Iterator[str]:
        """The texts in these fields, once for each part of the file that has them."""
        for chunk in self._source.chunks(()):
            for name in names:
                yield from (
                    chunk.frame[str(self.match[name])]
                    .drop_nulls()
                    .unique()
                    .sort()
                    .str.strip_chars()
                )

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
        for column in (frame[str(position)] for position in sorted(self._telling)):
            if column.dtype == pl.String:
                yield from column.filter(column.str.contains("[.,]")).unique(maintain_order=True)

    def _read(
        self, frame: pl.DataFrame, copied: Collection[int]
    ) -> tuple[pl.DataFrame, list[Fault]]:
        if not self._notation.mark and any(self._marked(frame)):
            self._find_notation()
        if all(column.has_nulls() for column in frame.drop("row")):
            frame = frame.filter(~pl.all_horizontal(pl.exclude("row").is_null()))
        faults: list[Fault] = []
        frame = self._without_totals(self._without_surplus(frame, faults), faults)
        columns = [frame["row"], *(self._as_text(frame[str(position)]) for position in copied)]
        for field in self._fields:
            cells = frame[str(self.match[field.name])].alias(field.name)
            columns += self._numbers(frame["row"], cells, faults) if field.numeric else [cells]
        return pl.DataFrame(columns), faults

    def _as_text(self, cells: pl.Series) -> pl.Series:
        if cells.dtype != pl.String:
            return cells.cast(pl.String).str.strip_suffix(".0")
        if self._source.delimiter or int(cells.name) not in self._numeric:
            return cells
        return cells.replace({cell: as_written(cell) for cell in cells.drop_nulls().unique()})

    def _without_surplus(self, frame: pl.DataFrame, faults: list[Fault]) -> pl.DataFrame:
        if SURPLUS not in frame.columns or not frame[SURPLUS].count():
            return frame
        remedy = (
            "The row has more cells than the header. "
            f"Put quotation marks around a cell that holds {self._source.delimiter!r}."
        )
        surplus = frame.select("row", SURPLUS).drop_nulls()
        faults += [Fault(row, "", text, remedy) for row, text in surplus.iter_rows()]
        return frame.filter(pl.col(SURPLUS).is_null())

    def _without_totals(self, frame: pl.DataFrame, faults: list[Fault]) -> pl.DataFrame:
        """A totals row lacks required text, and either says "total" or has numbers alone.

        Where only an id is required, it lacks that, or the id says "total" and other text lacks.
        """
        textual = [field for field in self._fields if not field.numeric]
        required = [field for field in textual if field.required]
        if not required or not self._numeric:
            return frame
        texts = [pl.col(str(self.match[field.name])) for field in required]
        is_lacking = pl.any_horizontal(text.is_null() for text in texts)
        if len(required) == 1 < len(textual):
            others = [pl.col(str(self.match[f.name])) for f in textual if not f.required]
            is_lacking |= texts[0].str.contains(_TOTAL) & pl.any_horizontal(
                text.is_null() for text in others
            )
            texts += others
        lacking = frame.filter(is_lacking)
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

    def _numbers(self, rows: pl.Series, cells: pl.Series, faults: list[Fault]) -> list[pl.Series]:
        name, header, words = cells.name, self.match.headers[cells.name], list[pl.Series]()
        numbers, remedies = read_numbers(
            cells, self._notation, stated_unit(header), self._doubts_points
        )
        if name in self._worded:
            found = [cell for cell in remedies if isinstance(cell, str) and not is_number(cell)]
            words = [pl.Series(dtype=pl.String).clear(len(cells))]
            if found:
                is_word = cells.is_in(found).fill_null(False)
                words, numbers = [cells.zip_with(is_word, words[0])], numbers.set(is_word, None)
                remedies = {cell: remedies[cell] for cell in remedies.keys() - found}
        if remedies:
            is_faulty = numbers.is_nan()
            for row, cell in zip(rows.filter(is_faulty), cells.filter(is_faulty), strict=True):
                faults.append(Fault(row, header, as_written(cell), remedies[cell]))
        return [numbers.alias(name), *(column.alias(words_of(name)) for column in words)]


def words_of(name: str) -> str:
    return f"{name} in words"


def _stripped(frame: pl.DataFrame) -> pl.DataFrame:
    """Text without spaces around it, and null where that leaves nothing."""
    texts = pl.col(pl.String)
    return frame.with_columns(texts.str.strip_chars()).with_columns(
        pl.when(texts != "").then(texts)
    )


def _only_file(file: File) -> File:
    files = file.unpacked()
    if len(files) != 1:
        raise file.refusal(f"holds {len(files)} files. Unzip it and name one.")
    return files[0].unpacked()[0]
