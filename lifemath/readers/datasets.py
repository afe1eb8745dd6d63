"""What the readers yield: checked columns, in the shapes that the formulas take."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self

import numpy as np
from numpy.typing import NDArray

from lifemath.curves import Curve
from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, Floats
from lifemath.inputs.columns import Columns
from lifemath.inputs.text import words
from lifemath.mortality.generations import GenerationTable
from lifemath.mortality.headed_tables import AnyTable
from lifemath.mortality.quantities import CONVERTED, death_probabilities, ends_in_filler
from lifemath.mortality.select_columns import ByKey
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import MAX_AGE, LifeTable
from lifemath.readers.files import File

_NAME_LENGTH = 60
_MOST_UNUSED = 8


@dataclass(frozen=True)
class Origin:
    name: str
    """Any words; `DataSet.name` makes a range's name of them."""
    description: str
    files: Sequence[File]
    facts: Mapping[str, float] = field(default_factory=dict)
    """Figures that the file states beside the data, such as a curve's parameters."""

    def noting(self, note: str) -> Self:
        return replace(self, description=f"{self.description}; {note}")


@dataclass(frozen=True)
class DataSet:
    origin: Origin
    columns: Mapping[str, NDArray[np.generic]]
    content: Curve | AnyTable | None = None
    chosen_by: frozenset[str] = frozenset()
    """The options that the file had a use for."""
    unused: tuple[str, ...] = ()
    """The headers of the other columns of numbers."""

    @property
    def name(self) -> str:
        return re.sub("[^a-z0-9_]", "", "_".join(words(self.origin.name)))[:_NAME_LENGTH]

    @property
    def summary(self) -> str:
        """The source in one line, with the span of the ages, years or dates."""
        key, values = next(iter(self.columns.items()))
        ordered = np.sort(values)
        return f"{self.origin.description}; {key}s {ordered[0]} to {ordered[-1]}"

    @property
    def unused_in_words(self) -> str:
        more = len(self.unused) - _MOST_UNUSED
        return "; ".join(self.unused[:_MOST_UNUSED]) + f"; and {more} more" * (more > 0)


def curve(origin: Origin, rates: ByKey, kind: str) -> DataSet:
    years, values = _consecutive(rates, "year", MAX_YEARS)
    content = Curve.from_columns(Columns(np.column_stack((years, values))), kind)
    if kind == "discount":
        return DataSet(
            origin.noting("as spot rates"),
            {"year": years, "spot": content.spot(len(years))},
            content,
        )
    return DataSet(origin, {"year": years, kind: values}, content)


def life_table(
    origin: Origin, by_age: ByKey, close: bool, quantity: str = "q", header: str = ""
) -> DataSet:
    """`quantity` is what the values are, as `quantity_of` tells it."""
    ages, values = _consecutive(by_age, "age", MAX_AGE + (quantity == "survivors"))
    q = death_probabilities(quantity, values, int(ages[0]), header)
    if quantity in CONVERTED:
        origin = origin.noting(CONVERTED[quantity])
    if ends_in_filler(q, int(ages[0])):
        origin, q = origin.noting(f"q({ages[-1]}) = 1 in place of 0"), np.append(q[:-1], 1.0)
    table = LifeTable(q, int(ages[0]), origin.description)
    if not table.is_closed:
        origin = origin.noting(f"closed by q({table.last_age + 1}) = 1" if close else "not closed")
        table = table.closed() if close else table
    return DataSet(origin, {"age": ages[0] + np.arange(len(table.q)), "q": table.q}, table)


def generation_table(
    base: DataSet, trends: Mapping[str, ByKey], base_year: int, damping: tuple[int, int]
) -> DataSet:
    """`trends` are one trend, or a start trend and a target trend, by their headers."""
    assert isinstance(base.content, LifeTable)
    start, *target = (np.column_stack(_consecutive(t, "age", MAX_AGE)) for t in trends.values())
    table = GenerationTable(base.content, start, base_year, next(iter(target), None), damping)
    columns = {**base.columns, f"trend_base_year_{base_year}": table.trend}
    first, *second = trends
    note = f"with a trend from {base_year}, column {first}"
    if target:
        columns["target_trend_damping_{}_{}".format(*damping)] = table.target_trend
        note += ", moving to column {} between {} and {} years later".format(second[0], *damping)
    return DataSet(base.origin.noting(note), columns, table)


def select_table(origin: Origin, select: Sequence[ByKey], ultimate: ByKey, close: bool) -> DataSet:
    """`select[d]` holds q in year d + 1, by the age at selection."""
    later = life_table(origin, ultimate, close)
    assert isinstance(later.content, LifeTable)
    closed = dict(zip(later.columns["age"].tolist(), later.content.q, strict=True))
    table = SelectTable.from_ages(select, closed)
    columns = {str(year): q for year, q in enumerate(table.select.T, 1)}
    ages = table.first_age + np.arange(len(table.ultimate))
    return DataSet(later.origin, {"age": ages, **columns, "ultimate": table.ultimate}, table)


def by_age_and_year(
    origin: Origin, columns: Mapping[str, Mapping[tuple[int, int], float]], period: object
) -> DataSet:
    """One long block from values by (year, age), within a period such as "1990-2018"."""
    keys = sorted({key for values in columns.values() for key in values})
    if period is not None and period != "all":
        start, end = _span(str(period), sorted({year for year, _ in keys}))
        keys = [key for key in keys if start <= key[0] <= end]
    years, ages = np.array(keys).T
    _within(ages.max(), "age", MAX_AGE)
    block = {name: np.array([v.get(key, math.nan) for key in keys]) for name, v in columns.items()}
    for name, values in block.items():
        if (values < 0).any():
            year, age = keys[int((values < 0).argmax())]
            raise InputError(name, f"{name} of age {age} in {year} is below 0. Correct it.")
    origin = origin.noting(f"years {years[0]} to {years[-1]}")
    return DataSet(origin, {"age": ages, "year": years, **block}, None, frozenset({"period"}))


def _span(period: str, years: Sequence[int]) -> tuple[int, int]:
    match = re.fullmatch(r"(\d{4})(?:\D+(\d{4}))?", period.strip())
    start, end = (int(match[1]), int(match[2] or match[1])) if match else (0, -1)
    if start > end or start not in years or end not in years:
        raise InputError(
            "period", f"has no period {period!r}. Choose within --period {years[0]}-{years[-1]}."
        )
    return start, end


def _consecutive(values: ByKey, key: str, most: int) -> tuple[NDArray[np.int64], Floats]:
    """In order, without blanks at either end. A gap in between is refused."""
    keys = sorted(k for k, value in values.items() if not math.isnan(value))
    if not keys:
        raise InputError(key, "holds no values. Fill them in, or choose another column.")
    _within(keys[-1], key, most)
    for before, after in pairwise(keys):
        if after != before + 1:
            raise InputError(
                key, f"has no value for {key} {before + 1}. Give one for every {key}, without gaps."
            )
    return np.array(keys), np.array([values[k] for k in keys])


def _within(last: int, key: str, most: int) -> int:
    if last > most:
        remedy = "Count them from 1, not by the calendar." if key == "year" else "Correct them."
        raise InputError(key, f"the {key}s run to {last}; the limit is {most}. {remedy}")
    return last
