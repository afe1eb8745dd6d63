"""One part of a basis as rows of cells, be it a workbook's sheet, a range or a frame."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any, Self

from lifemath.errors import InputError
from lifemath.inputs.fields import Field, field_names
from lifemath.inputs.records import SMALLEST_PER_CENT, Header, blanks_as_none, find_header
from lifemath.inputs.text import fold, is_number, parse_number
from lifemath.inputs.units import UNITS, scaled, stated_unit, without_unit
from lifemath.policies.entries import cell_text

_MOST_FAULTS = 50


@dataclass(frozen=True)
class Sheet:
    rows: Sequence[Sequence[Any]]
    """Of one length. None is a blank."""
    source: str
    """The file, or the argument."""
    title: str = ""
    """In a workbook."""

    @classmethod
    def of(cls, part: Any, source: str, title: str = "") -> Self:
        """From rows of cells, a frame, a mapping of columns, or a mapping for each row."""
        if isinstance(part, cls):
            return part
        try:
            rows = blanks_as_none(_rows(part))
        except (TypeError, ValueError):
            raise InputError(
                source, "needs rows of cells, or named columns of one length."
            ) from None
        width = max(map(len, rows), default=0)
        return cls([row + [None] * (width - len(row)) for row in rows], source, title)

    @property
    def name(self) -> str:
        return f"{self.source}, sheet {self.title}" if self.title else self.source

    def header(self, fields: Sequence[Field]) -> Header:
        return find_header(([*map(cell_text, row)] for row in self.rows), fields)

    def filled_rows(self, first: int = 0) -> list[int]:
        return [i for i in range(first, len(self.rows)) if any(c is not None for c in self.rows[i])]

    def place(self, row: int, column: int) -> str:
        """Of positions from 0."""
        if not self.title:
            return f"row {row + 1}, column {column + 1}"
        return f"sheet {self.title}, cell {_letters(column)}{row + 1}"

    def refuse(self, faults: Iterable[tuple[int, int, str]]) -> None:
        """Lists them together, if there are any. Each is a row, a column and a remedy."""
        lines = []
        for row, column, remedy in sorted(faults):
            text = cell_text(self.rows[row][column])
            lines.append(
                f"{self.place(row, column)}: {repr(text[:60]) if text else 'blank'}. {remedy}"
            )
        if len(lines) > 1:
            rest = ["Mend these to see the others."] * (len(lines) > _MOST_FAULTS)
            lines = [f"has {len(lines):,} faults.", *lines[:_MOST_FAULTS], *rest]
        if lines:
            raise InputError(self.source, "\n".join(lines))


@dataclass(frozen=True)
class YearlyRates:
    """A column of years, and beside it columns of rates under names."""

    first_year: int
    rates: dict[str, list[float]]
    """Each up to its own last entry."""


def yearly_rates(
    sheet: Sheet, year: Field, first_years: range, limits: tuple[float, float], remedy: str
) -> YearlyRates:
    """`remedy` is for a rate that is not within the `limits`."""
    header = sheet.header([year])
    if not header.known:
        raise InputError(sheet.name, f"has no column {year.name} ({year.synonyms[0]}). Add it.")
    key, rows = (
        field_names(header.cells, [year]).index(year.name),
        sheet.filled_rows(header.last_row),
    )
    if not rows:
        return YearlyRates(first_years[0], {})
    years = [number_in(sheet.rows[row][key]) for row in rows]
    if years[0] not in first_years:
        sheet.refuse([(rows[0], key, f"{year.help} Correct it.")])
    steps = (i for i, found in enumerate(years) if found != years[0] + i)
    if (gap := next(steps, None)) is not None:
        sheet.refuse([(rows[gap], key, "Give one row for every year, in order.")])
    rates: dict[str, list[float]] = {}
    faults: list[tuple[int, int, str]] = []
    for column, heading in enumerate(header.cells):
        filled = [row for row in rows if sheet.rows[row][column] is not None]
        if column == key or not filled:
            continue
        name, unit = without_unit(heading), "".join(header.units[column : column + 1]) or heading
        if not fold(name) or is_number(name) or fold(name) in map(fold, rates):
            top = header.last_row - 1 - bool(header.units)
            faults.append((top, column, "Head the column with a name of its own."))
        used = rows[: rows.index(filled[-1]) + 1]
        rates[name] = list(shares_in([sheet.rows[row][column] for row in used], unit))
        for row, rate in zip(used, rates[name], strict=True):
            if math.isnan(rate):
                faults.append((row, column, "Enter a rate for every year up to the last."))
            elif not limits[0] <= rate <= limits[1]:
                faults.append((row, column, remedy))
    sheet.refuse(faults)
    return YearlyRates(int(years[0]), rates)


def number_in(cell: Any) -> float:
    """NaN if it holds none that can be read in only one way."""
    if isinstance(cell, float | Real) and not isinstance(cell, bool):
        return float(cell)
    try:
        number = parse_number(cell_text(cell))
    except InputError:
        return math.nan
    return math.nan if number is None else number


def shares_in(cells: Sequence[Any], heading: str) -> Iterator[float]:
    """In the heading's unit, unless a cell has its own, or all look like decimals."""
    unit, numbers = stated_unit(heading), [number_in(cell) for cell in cells]
    has_own = [cell_text(cell).endswith(("%", "‰")) for cell in cells]
    bare = [abs(number) for number, own in zip(numbers, has_own, strict=True) if not own]
    if unit == "percent" and all(number < SMALLEST_PER_CENT for number in bare):
        unit = None
    for number, own in zip(numbers, has_own, strict=True):
        yield number if own else scaled(number, UNITS[unit or "decimal"])


def _rows(part: Any) -> list[Any]:
    if hasattr(part, "itertuples"):  # pandas, whose index may be a column
        frame = part.reset_index() if part.index.name else part
        return [frame.columns, *frame.itertuples(index=False)]
    if hasattr(part, "columns") or isinstance(part, Mapping):
        names = list(getattr(part, "columns", part))
        return [names, *zip(*(part[name] for name in names), strict=True)]
    rows = list(part)
    if any(isinstance(row, str) for row in rows):
        raise TypeError
    if all(isinstance(row, Mapping) for row in rows):
        names = list({name: None for row in rows for name in row})
        return [names, *([row.get(name) for name in names] for row in rows)]
    return rows


def _letters(column: int) -> str:
    before, last = divmod(column, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)
