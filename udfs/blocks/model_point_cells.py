"""Reads the tables of model points and of cohorts: a header row, then a row for each."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.text import fold
from lifemath.stochastic import Cohort, ModelPoint
from lifemath.stochastic.model_points import within
from udfs import reading
from udfs.cells import Cell, Grid, is_blank

_ANSWERS = {"yes": True, "ja": True, "x": True, "no": False, "nein": False}


class _Field(NamedTuple):
    read: Callable[[Grid], Any]
    synonyms: str = ""
    required: bool = False


def _answer(grid: Grid) -> bool:
    cell = grid[0][0]
    if isinstance(cell, str) and fold(cell) in _ANSWERS:
        return _ANSWERS[fold(cell)]
    return reading.flag(grid)


_MODEL_POINT = {
    "group": _Field(reading.text, "name id gruppe"),
    "product": _Field(reading.text, "kind produkt", True),
    "cohort": _Field(reading.text, "kohorte"),
    "term": _Field(reading.integer, "yearsleft laufzeit restlaufzeit", True),
    "benefit": _Field(reading.number, "suminsured leistung summe versicherungssumme", True),
    "count": _Field(reading.number, "anzahl", True),
    "premium": _Field(reading.number, "praemie beitrag"),
    "premium_term": _Field(reading.integer, "beitragsdauer beitragszahlungsdauer"),
    "deferral": _Field(reading.integer, "aufschub aufschubzeit"),
    "free": _Field(_answer, "frei"),
    "lower": _Field(reading.number, "lowerbound untergrenze"),
    "upper": _Field(reading.number, "upperbound obergrenze"),
}
_COHORT = {
    "cohort": _Field(reading.text, "name kohorte", True),
    "first_q": _Field(reading.number, "q q0", True),
    "growth": _Field(reading.number, "g wachstum", True),
    "volatility": _Field(reading.number, "sigma volatilitaet", True),
    "reversion": _Field(reading.number, "b", True),
}


def model_points(grid: Grid) -> list[ModelPoint]:
    """Where `free` is blank or absent, a group is free if it has a bound."""
    points = []
    for row, found in _records(grid, _MODEL_POINT, "group"):
        found.setdefault("group", f"row {row}")
        found.setdefault("free", "lower" in found or "upper" in found)
        points.append(ModelPoint(**found))
    return points


def cohorts(grid: Grid) -> dict[str, Cohort]:
    by_name = {}
    for _, found in _records(grid, _COHORT, "cohort"):
        name = found.pop("cohort")
        with within("", f"cohort {name}"):
            by_name[name] = Cohort(**found)
    return by_name


def counts(grid: Grid) -> Floats:
    """Blanks are skipped, as the blank rows of the model points are."""
    found = reading.columns(grid, ("count", "counts", "anzahl"))
    if found.width != 1:
        raise reading.refusal(f"has {found.width} columns. Give one column of counts.")
    return found.values[~np.isnan(found.values)]


def _records(
    grid: Grid, fields: Mapping[str, _Field], key: str
) -> Iterator[tuple[int, dict[str, Any]]]:
    """The number and the filled fields of each row that is not blank. No two share a key."""
    names, seen = _names(grid, fields), set()
    for row, cells in enumerate(grid[1:], 2):
        if all(map(is_blank, cells)):
            continue
        found = {
            name: _value(cells[column], fields[name], f"row {row} of the range, {name}")
            for column, name in names.items()
            if fields[name].required or not is_blank(cells[column])
        }
        if key in found:
            if fold(found[key]) in seen:
                raise reading.refusal(
                    f"row {row} of the range repeats the {key} {found[key]}. Rename one of them."
                )
            seen.add(fold(found[key]))
        yield row, found


def _value(cell: Cell, field: _Field, place: str) -> Any:
    if is_blank(cell):
        raise reading.refusal(f"{place}: is blank. Fill it in.")
    try:
        return field.read([[cell]])
    except InputError as error:
        error.problem = f"{place}: {error.problem}"
        raise


def _names(grid: Grid, fields: Mapping[str, _Field]) -> dict[int, str]:
    """By column. An unknown header is refused, since it may be a misspelt premium."""
    known = {
        word: name
        for name, field in fields.items()
        for word in (fold(name), *field.synonyms.split())
    }
    names: dict[int, str] = {}
    for column, cells in enumerate(zip(*grid, strict=True)):
        if all(map(is_blank, cells)):
            continue
        header = "" if is_blank(cells[0]) else reading.text([[cells[0]]])
        name = known.get(fold(header))
        if name is None:
            raise reading.refusal(
                f"{header!r} at the top of column {column + 1} is no known header. "
                f"Include a header row with these: {', '.join(fields)}."
            )
        if name in names.values():
            raise reading.refusal(f"column {column + 1} is a second {name} column. Keep one.")
        names[column] = name
    for name, field in fields.items():
        if field.required and name not in names.values():
            raise reading.refusal(f"has no column {name}. Add it.")
    return names
