"""Where each entry of a row has come from, for those who must show it."""

import math
from collections.abc import Mapping
from datetime import date
from typing import Literal, NamedTuple

from lifemath.inputs.checks import Floats
from lifemath.policies.columns import DATES, EXTRACT_FIELDS
from lifemath.policies.dates import DateReader
from lifemath.policies.policies import Labels, every
from lifemath.policies.row_checks import RowChecks


class Entry(NamedTuple):
    value: float | str | date
    """As it was read. An amount is not yet multiplied by `count`."""
    origin: Literal["row", "tariff", "other_entries"]
    header: str
    """The extract's, where it has the column."""


def entries_with_origins(checks: RowChecks, dates: DateReader) -> list[dict[str, Entry]]:
    """Each row's by column, once tariffs and dates have filled in. A blank is left out."""
    rows: list[dict[str, Entry]] = [{} for _ in range(checks.count)]
    for column in (field.name for field in EXTRACT_FIELDS if checks.has(field.name)):
        own = _values(column, checks.entries.numbers, checks.entries.labels, checks.count)
        values = _values(column, checks.numbers, checks.labels, checks.count)
        if column in DATES:
            values = [*map(_as_date, dates.read(checks, column).number.tolist())]
        for at, value in enumerate(values):
            if value is not None:
                entry = Entry(value, "other_entries", checks.header(column))
                if checks.origin(column, at):
                    entry = entry._replace(origin="tariff")
                elif own[at] is not None:
                    entry = entry._replace(origin="row")
                rows[at][column] = entry
    return rows


def _values(
    column: str, numbers: Mapping[str, Floats], labels: Mapping[str, Labels], count: int
) -> list[float | str | date | None]:
    found = numbers[column].tolist() if column in numbers else [math.nan] * count
    codes, names = labels.get(column) or Labels(every(count, 0), [""])
    return [
        names[code] or (None if math.isnan(number) else float(number))
        for code, number in zip(codes.tolist(), found, strict=True)
    ]


def _as_date(number: int) -> date | None:
    return date(number // 10_000, number // 100 % 100, number % 100) if number else None
