"""Life tables from Destatis GENESIS, as a table or as a flat file.

GENESIS lets its users arrange a table, so a label may stand above a column, on a line of its own
or in front of the age. Each value takes the nearest label of each kind.
"""

import re
from collections.abc import Iterator
from functools import partial
from typing import TypeAlias

from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold, words
from lifemath.readers import datasets
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.notation import is_numeric
from lifemath.readers.options import Offer, Options

_Labels: TypeAlias = dict[str, str]
_Places: TypeAlias = dict[str, dict[int, tuple[int, int]]]
"""Row and column by measure, such as "q", and age."""

_MEASURE = re.compile(r"\[(\w)\(x\)\]", re.IGNORECASE)
_AGE = re.compile(r"\d{1,3}\s(jahre?|years?)\b.*", re.IGNORECASE)
_PERIOD = re.compile(r"\d{4}/\d\d(\d\d)?")
_MEASURES_READ = ("q", "l", "e")
_FIRST_ROWS = 40


def recognises(grid: FileGrid) -> bool:
    texts = [text for row in range(min(len(grid.rows), _FIRST_ROWS)) for text in grid.texts(row)]
    return any(map(_MEASURE.search, texts)) and any(map(_AGE.fullmatch, texts))


def offers(grid: FileGrid, options: Options) -> list[Offer]:
    """One table for each sex, period and, if there are several, region."""
    ages = {
        row: column
        for row in grid.filled_rows()
        for column, text in enumerate(grid.texts(row))
        if _AGE.fullmatch(text)
    }
    grid = grid.with_notation(ages, options.decimal)
    header = [fold(text) for text in grid.texts(next(grid.filled_rows()))]
    values = _flat_values(grid, ages, header) if "value" in header else _table_values(grid, ages)
    tables: dict[tuple[str, ...], _Places] = {}
    for labels, row, column in values:
        if labels.get("measure") not in _MEASURES_READ:
            continue
        key = tuple(labels.get(option, "") for option in ("country", "period", "sex"))
        places = tables.setdefault(key, {}).setdefault(labels["measure"], {})
        if (age := grid.key(row, ages[row])) is None or age in places:
            raise grid.refusal(row, ages[row], "Each age must occur once. Download it again.")
        places[age] = row, column
    has_regions = len({region for region, _, _ in tables}) > 1
    found = []
    for (region, period, sex), measures in tables.items():
        named = {"country": region * has_regions, "period": period, "sex": sex}
        named = {option: label for option, label in named.items() if label}
        found.append(Offer("life table", partial(_table, grid, measures, named, options), named))
    return found


def _table_values(grid: FileGrid, ages: dict[int, int]) -> Iterator[tuple[_Labels, int, int]]:
    first = min(ages)
    width = max(len(grid.rows[row]) for row in ages)
    columns: dict[int, _Labels] = {
        column: {}
        for column in range(ages[first] + 1, width)
        if any(is_numeric(grid.cell(row, column)) for row in ages)  # not the columns of flags
    }
    section: _Labels = {}
    for row in grid.filled_rows():
        texts = grid.texts(row)
        front = texts[: ages.get(row, ages[first] + 1)]
        for text in filter(None, front):
            section |= _label(text)
        if row in ages:
            yield from ((section | labels, row, column) for column, labels in columns.items())
            continue
        if any(is_numeric(grid.cell(row, column)) for column in columns):
            raise grid.refusal(row, ages[first], 'That is no age, such as "65 Jahre". Correct it.')
        label: _Labels = {}
        for column in range(len(front), width):  # a header reaches to the next one on its right
            label = _label(text) if (text := grid.text(row, column)) else label
            if column in columns and "country" not in label:
                columns[column] |= label


def _flat_values(
    grid: FileGrid, ages: dict[int, int], header: list[str]
) -> Iterator[tuple[_Labels, int, int]]:
    labelled = [
        column
        for column, name in enumerate(header)
        if name in ("time", "valuevariablelabel") or name.endswith("attributelabel")
    ]
    for row, age in ages.items():
        labels = [_label(grid.text(row, column)) for column in labelled if column != age]
        yield {k: v for label in labels for k, v in label.items()}, row, header.index("value")


def _label(text: str) -> _Labels:
    if measure := _MEASURE.search(text):
        return {"measure": "L" if measure[1] == "L" else measure[1].lower()}  # L(x) is not l(x)
    if _PERIOD.fullmatch(text):
        return {"period": text}
    if len(words(text)) == 1 and (sex := sex_in(text)):
        return {"sex": sex}
    return {"country": text}


def _table(grid: FileGrid, measures: _Places, named: _Labels, options: Options) -> DataSet:
    def values(measure: str) -> dict[int, float]:
        return {age: grid.number(*place) for age, place in measures.get(measure, {}).items()}

    if "q" not in measures and "l" not in measures:
        raise grid.file.refusal("has neither q(x) nor l(x). Download the table with q(x).")
    origin = Origin(
        f"destatis {' '.join(named.values())}",
        ", ".join(["Statistisches Bundesamt (Destatis), period life table", *named.values()]),
        [grid.file],
        {"Life expectancy at birth": values("e")[0]} if 0 in measures.get("e", ()) else {},
    )
    if "q" in measures:
        return datasets.life_table(origin, values("q"), options.close)
    return datasets.life_table(origin, values("l"), options.close, "survivors")
