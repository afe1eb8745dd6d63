"""Reads the tables of model points and of cohorts: a header row, then a row for each."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.fields import Field, Match, match_headers
from lifemath.inputs.text import fold
from lifemath.stochastic import Cohort, ModelPoint
from lifemath.stochastic.model_points import within
from udfs import reading
from udfs.cells import Cell, Grid, is_blank

_ANSWERS = {"yes": True, "ja": True, "x": True, "no": False, "nein": False}


def _field(name: str, synonyms: str, help: str, required: bool = False, **others: Any) -> Field:
    return Field(name, synonyms.split(", "), required=required, help=help, **others)


MODEL_POINT_FIELDS = (
    _field("product", "Produkt, kind", "As in LV_CONTRACT.", numeric=False, required=True),
    _field(
        "term", "Laufzeit, Restlaufzeit, years left", "The years left.", required=True, unit="years"
    ),
    _field(
        "benefit",
        "Leistung, Summe, Versicherungssumme, sum insured",
        "Of one policy.",
        required=True,
        unit="amount",
    ),
    _field("count", "Anzahl", "The number of policies.", required=True),
    _field("cohort", "Kohorte", "The name of a row of the cohorts.", numeric=False),
    _field("group", "Gruppe, name, id", "Its name.", numeric=False, default="its row"),
    _field("premium", "Beitrag, Prämie", "Of one policy, a year.", unit="amount"),
    _field(
        "premium_term",
        "Beitragsdauer, Beitragszahlungsdauer",
        "The years of premiums left.",
        unit="years",
    ),
    _field(
        "deferral", "Aufschub, Aufschubzeit", "The years until an annuity starts.", unit="years"
    ),
    _field(
        "free", "frei", "Whether its count may change.", numeric=False, default="if it has a bound"
    ),
    _field("lower", "Untergrenze, lower bound", "The least count."),
    _field("upper", "Obergrenze, upper bound", "The greatest count."),
)
COHORT_FIELDS = (
    _field("cohort", "Kohorte, name", "Its name.", numeric=False, required=True),
    _field("first_q", "q, q0", "Its q in the first year.", required=True, unit="share"),
    _field("growth", "Wachstum, g", "The yearly growth of q.", required=True, unit="share"),
    _field("volatility", "Volatilität, sigma", "Of q.", required=True, unit="share"),
    _field("reversion", "b", "The pull back to the expected q.", required=True, unit="share"),
)


def model_points(grid: Grid) -> list[ModelPoint]:
    """Where `free` is blank or absent, a group is free if it has a bound."""
    points = []
    for row, found in _records(grid, MODEL_POINT_FIELDS, "group"):
        found.setdefault("group", f"row {row}")
        found.setdefault("free", "lower" in found or "upper" in found)
        points.append(ModelPoint(**found))
    return points


def cohorts(grid: Grid) -> dict[str, Cohort]:
    by_name = {}
    for _, found in _records(grid, COHORT_FIELDS, "cohort"):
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


def _records(grid: Grid, fields: Sequence[Field], key: str) -> Iterator[tuple[int, dict[str, Any]]]:
    """The number and the filled fields of each row that is not blank. No two share a key.

    An unknown header is refused, since it may be a misspelt premium.
    """
    columns = [cells for cells in zip(*grid, strict=True) if not all(map(is_blank, cells))]
    headers = ["" if is_blank(cells[0]) else reading.text([[cells[0]]]) for cells in columns]
    match, seen = match_headers(headers, fields, "", strict=True), set()
    for row, cells in enumerate(list(zip(*columns, strict=True))[1:], 2):
        if all(map(is_blank, cells)):
            continue
        found = {}
        for field in (field for field in fields if field.name in match):
            if field.required or not is_blank(cells[match[field.name]]):
                try:
                    found[field.name] = _value(cells[match[field.name]], field, match)
                except InputError as error:
                    error.problem = f"row {row} of the range, {field.name}: {error.problem}"
                    raise
        if key in found:
            if fold(found[key]) in seen:
                raise reading.refusal(
                    f"row {row} of the range repeats the {key} {found[key]}. Rename one of them."
                )
            seen.add(fold(found[key]))
        yield row, found


def _value(cell: Cell, field: Field, match: Match) -> Any:
    if is_blank(cell):
        raise reading.refusal("is blank. Fill it in.")
    if field.name == "free":
        is_answer = isinstance(cell, str) and fold(cell) in _ANSWERS
        return _ANSWERS[fold(str(cell))] if is_answer else reading.flag([[cell]])
    if not field.numeric:
        return reading.text([[cell]])
    number = reading.in_unit(cell, field, match)
    return reading.integer([[number]]) if field.unit == "years" else number
