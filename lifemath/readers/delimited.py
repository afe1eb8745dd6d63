"""Splits text into cells, at the delimiter that it turns out to have."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from lifemath.inputs.text import is_number
from lifemath.readers.files import File

_DELIMITERS = ";\t|, "
_SAMPLE_CHARACTERS = 2**16
_SAMPLE_LINES = 120
_DECLARED = re.compile(r'"?sep=([;,|\t])"?\s*', re.IGNORECASE)


def find_delimiter(file: File) -> str:
    """The delimiter that sets numbers free. Commas and spaces come last: numbers hold them too."""
    with file.open_text() as stream:
        sample = stream.read(_SAMPLE_CHARACTERS).split("\n")
    lines = list(islice(filter(str.strip, sample), _SAMPLE_LINES))
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        return declared[1]
    if all(is_number(line) for line in lines if "," in line or " " in line.strip()):
        candidates = _DELIMITERS[:-2]
    else:
        candidates = _DELIMITERS
    numbers = {delimiter: _count_numbers(lines, delimiter) for delimiter in candidates}
    if most := max(numbers.values()):
        return next(delimiter for delimiter in candidates if numbers[delimiter] >= most / 2)
    return max(candidates.strip(" "), key="".join(lines).count)


def split(file: File, lines: Iterable[str], delimiter: str, first: int = 1) -> Iterator[list[str]]:
    """Rows of stripped cells. It takes no line from `lines` before it needs it."""
    row = first
    try:
        for cells in csv.reader(lines, delimiter=delimiter, skipinitialspace=True):
            # A quotation mark that is never closed swallows the rows after it.
            if any("\n" in cell and _holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            yield [cell.strip() for cell in cells]
            row += 1
    except csv.Error:
        raise file.refusal(
            f'row {row} opens a quotation mark (") that is not closed, or has a cell of over '
            f"{csv.field_size_limit():,} characters. Mend that row."
        ) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    later_lines = cell.split("\n")[1:]
    return delimiter != " " and _count_numbers(later_lines[:_SAMPLE_LINES], delimiter) > 1


def _count_numbers(lines: list[str], delimiter: str) -> int:
    rows = (next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in lines)
    return sum(is_number(cell) for cells in rows if len(cells) > 1 for cell in cells)
