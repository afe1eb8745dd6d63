"""What the readers yield: checked columns, in the shapes that the formulas take."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from lifemath.curves import Curve
from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, Floats
from lifemath.inputs.columns import Columns
from lifemath.inputs.text import words
from lifemath.mortality.generations import GenerationTable
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import MAX_AGE, LifeTable
from lifemath.readers.files import File

AnyTable: TypeAlias = LifeTable | SelectTable | GenerationTable
ByKey: TypeAlias = Mapping[int, float]
"""Values by age or year; NaN is a blank."""

_NAME_LENGTH = 60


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

    @property
    def name(self) -> str:
        return re.sub("[^a-z0-9_]", "", "_".join(words(self.origin.name)))[:_NAME_LENGTH]

    @property
    def summary(self) -> str:
        """The source in one line, with the span of the ages, years or dates."""
        key, values = next(iter(self.columns.items()))
        ordered = np.sort(values)
        return f"{self.origin.description}; {key}s {ordered[0]} to {ordered[-1]}"


def curve(origin: Origin, rates: ByKey, kind: str) -> DataSet:
    years, values = _consecutive(rates, "year", MAX_YEARS)
    content = Curve.from_columns(Columns(np.column_stack((years, values))), kind)
    return DataSet(origin, {"year": years, kind: values}, content)


def life_table(origin: Origin, q: ByKey, close: bool) -> DataSet:
    ages, values = _consecutive(q, "age", MAX_AGE)
    table = LifeTable(values, int(ages[0]), origin.description)
    if not table.is_closed:
        origin = origin.noting(f"closed by q({table.last_age + 1}) = 1" if close else "not closed")
        table = table.closed() if close else table
    return DataSet(origin, {"age": ages[0] + np.arange(len(table.q)), "q": table.q}, table)


def generation_table(base: DataSet, trend: ByKey, base_year: int) -> DataSet:
    assert isinstance(base.content, LifeTable)
    by_age = np.column_stack(_consecutive(trend, "age", MAX_AGE))
    table = GenerationTable(base.content, by_age, base_year)
    columns = {**base.columns, f"trend_base_year_{base_year}": table.trend}
    return DataSet(base.origin.noting(f"with a trend from {base_year}"), columns, table)


def select_table(origin: Origin, select: Sequence[ByKey], ultimate: ByKey, close: bool) -> DataSet:
    """`select[d]` holds q in year d + 1, by the age at selection."""
    later = life_table(origin, ultimate, close)
    assert isinstance(later.content, LifeTable)
    columns = [*select, dict(zip(later.columns["age"].tolist(), later.content.q, strict=True))]
    given = [age for column in columns for age, q in column.items() if not math.isnan(q)]
    ages = np.arange(min(given), _within(max(given), "age", MAX_AGE + 1) + 1)
    q = np.array([[column.get(age, math.nan) for column in columns] for age in ages.tolist()])
    table = SelectTable(q[:, :-1], q[:, -1], int(ages[0]))
    if len(outside := np.argwhere((q < 0) | (q > 1))):
        row, year = outside[0]
        raise InputError(
            "table",
            f"q of age {ages[row]} in year {year + 1} is {q[row, year]:g}, outside 0 to 1. "
            "Give probabilities.",
        )
    headers = [*map(str, range(1, len(select) + 1)), "ultimate"]
    return DataSet(later.origin, {"age": ages, **dict(zip(headers, q.T, strict=True))}, table)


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


def q_from_survivors(survivors: ByKey) -> ByKey:
    """The last age has no successor, and so no q."""
    ages, alive = _consecutive(survivors, "age", MAX_AGE + 1)
    if (rising := np.diff(alive) > 0).any():
        raise InputError(
            "table",
            f"the survivors rise from age {ages[rising.argmax()]} to the next. "
            "Correct them, or check --decimal.",
        )
    return {
        age: (now - then) / now
        for age, now, then in zip(ages.tolist(), alive, alive[1:], strict=False)
        if now > 0
    }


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
