"""What a user's own sheet offers: curves, tables, or deaths with exposures.

It also reads what an import wrote.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import PurePath

import numpy as np

from lifemath.curves import OTHER_RATES, stated_kind
from lifemath.inputs.checks import RATE_LIMIT
from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.inputs.fields import field_names
from lifemath.inputs.statements import RATES, sex_in
from lifemath.inputs.text import fold, words
from lifemath.mortality.quantities import CONVERTED, REFUSED, TRENDS, quantity_of
from lifemath.mortality.select_columns import is_select
from lifemath.readers import column_contents as contents
from lifemath.readers.column_values import Rows, grouped_rows
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.layout import Layout
from lifemath.readers.options import NO_TREND, Kind, Offer, Options
from lifemath.readers.trend_columns import Trend, trends_beside, with_trend

_DEFAULT_SHEET = re.compile(r"((Sheet|Tabelle)\d*)?")
_BRACKETS = re.compile(r"\(.*?\)")
_HMD_HEADER = ["year", "age", "female", "male", "total"]
_STEM_LENGTH = 20


def offers(
    layout: Layout, options: Options, kind: Kind | None, trends: Sequence[Trend] = ()
) -> list[Offer]:
    """One for each column of values, and for each sex and period that its rows are grouped by.

    `trends` are those of other sheets and files.
    """
    if named := _experience_columns(layout):
        return [
            Offer("data set", partial(_experience, rows, named, options), rows.labels)
            for rows in grouped_rows(layout, False, options.skip_totals)
        ]
    if layout.statements[layout.key].quantity != "year" and is_select(
        layout.statements[layout.key :]
    ):
        return [
            Offer("life table", partial(_select_table, rows, options), rows.labels)
            for rows in grouped_rows(layout, True, options.skip_totals)
        ]
    if any(said.among("ultimate") for said in layout.statements[: layout.key]):
        raise layout.refusal(
            "has its ages after its select rates. Head the first column issue age."
        )
    is_table = _is_table(layout, options, kind)
    columns, is_last_resort = (_table_columns if is_table else _curve_columns)(layout, options)
    labels, found = _labels(layout, columns), []
    for rows in grouped_rows(layout, is_table, options.skip_totals):
        for column in columns:
            named_by = {"column": labels[column]} | rows.labels
            if is_table and (sex := layout.sex_of(column)):
                named_by.setdefault("sex", sex)
            shown = replace(rows, labels=named_by if len(columns) > 1 else rows.labels)
            found.append(
                Offer(
                    "life table" if is_table else "curve",
                    partial(_life_table, shown, column, options, trends)
                    if is_table
                    else partial(_curve, shown, column, options),
                    named_by,
                    column=(layout.header(column), column + 1),
                    is_last_resort=is_last_resort,
                )
            )
    return found


def _experience_columns(layout: Layout) -> dict[str, list[int]]:
    """By field, if the sheet has years, deaths and exposures."""
    names = field_names([said.text for said in layout.statements], EXPERIENCE_FIELDS)
    named: dict[str, list[int]] = {}
    for column, (name, said) in enumerate(zip(names, layout.statements, strict=True)):
        is_loose = said.quantity in ("age", "year", "deaths", "exposure")
        if name or is_loose:
            named.setdefault(name or said.quantity, []).append(column)
    return named if {"year", "deaths", "exposure"} <= set(named) else {}


def _is_table(layout: Layout, options: Options, kind: Kind | None) -> bool:
    key = layout.statements[layout.key].quantity
    said = {layout.statements[column].quantity for column in layout.value_columns}
    has_q = bool(said & {"q", "mortality", *CONVERTED})
    if key == "year" and has_q:
        raise layout.refusal("has death rates by year, not by age. Give a column headed age.")
    if key in ("age", "year") or has_q or said & {*RATES, "discount"}:
        return key == "age" or has_q
    if kind is None and not (options.rates or options.unit or options.close):
        raise layout.refusal(
            "does not say whether it is a curve or a life table. Head its columns year and spot "
            "(or forward), or age and q. Or give --spot or --forward, or a table's --unit.",
        )
    return kind == "life table" if kind else not options.rates


def _table_columns(layout: Layout, options: Options) -> tuple[list[int], bool]:
    """Those that could be the table, and whether any other sheet should come before them.

    Beside q, what follows from it is not offered, but a mere name over probabilities is.
    """
    held = {
        j: quantity_of(layout.statements[j], layout.sample(j), layout.statements)
        for j in layout.value_columns
        if layout.statements[j].quantity != "factor" or len(layout.value_columns) == 1
    }
    named = [j for j, quantity in held.items() if not quantity]
    if (
        [fold(said.text) for said in layout.statements] == _HMD_HEADER
        and named
        and not options.unit
    ):
        raise layout.refusal(
            "has the header of the Human Mortality Database, but not the title line that says "
            "whether it holds death rates, deaths or exposures. Download it again with that line. "
            "Or give --unit central for the HMD's death rates, or --unit decimal for q of your own."
        )
    if options.column is not None and options.column != "all":
        return [j for j, quantity in held.items() if quantity not in TRENDS], False
    for quantity in ("q", *CONVERTED):
        if found := [j for j in held if held[j] == quantity]:
            top = 1000 if options.unit in ("percent", "permille") else 1
            rivals = [j for j in named if _could_be(layout, j, 0, top)]
            found = _likely(layout, found, 0, top) if quantity == "q" else found
            return sorted(found + rivals), quantity not in ("q", "survivors") and not rivals
    named = [
        j
        for j in named
        if layout.statements[j].quantity != "exposure" or _could_be(layout, j, 0, 1)
    ]
    return (named, False) if named else ([j for j in held if held[j] in REFUSED][:1], True)


def _curve_columns(layout: Layout, options: Options) -> tuple[list[int], bool]:
    said = {j: layout.statements[j] for j in layout.value_columns}
    if options.column is not None and options.column != "all":
        return list(said), False
    rates = [j for j in said if said[j].quantity in RATES]
    factors = [j for j in said if said[j].quantity == "discount"]
    named = [j for j in said if said[j].quantity in ("", "year", "trend")]
    if rates or factors:
        top = RATE_LIMIT * (100 if options.unit == "percent" else 1)
        named = [j for j in named if _could_be(layout, j, -top, top)]
        rates = _likely(layout, rates, -top, top)
    if options.rates:  # it chooses between spot and forward columns
        stating = [j for j in rates if stated_kind(said[j]) == options.rates]
        if stating:
            return sorted(stating + named), False
    if rates or named:
        return sorted((rates or factors) + named), False
    return factors or [j for j in said if said[j].among(*OTHER_RATES)][:1], True


def _likely(layout: Layout, columns: list[int], least: float, most: float) -> list[int]:
    """Less those that only a title has put among them, and whose numbers do not fit."""
    fit = [j for j in columns if layout.own_quantity(j) or _could_be(layout, j, least, most)]
    return fit or columns


def _could_be(layout: Layout, column: int, least: float, most: float) -> bool:
    values = layout.sample(column)
    return bool(np.all((least <= values) & (values <= most)) and (values % 1).any())


def _labels(layout: Layout, columns: Sequence[int]) -> dict[int, str]:
    """Full headers, less a line such as qx(1999) that all have. No two are the same."""
    headers = [layout.statements[column].lines for column in columns]
    symbols = {
        line
        for line in (headers[0] if headers else ())
        if re.match(r"q[xy]?\b", line)
        and all(line in lines and len(lines) > 1 for lines in headers)
    }
    texts = [
        " ".join(line for line in lines if line not in symbols) or str(column + 1)
        for column, lines in zip(columns, headers, strict=True)
    ]
    return {
        column: text if texts.count(text) == 1 else f"{text} (column {column + 1})"
        for column, text in zip(columns, texts, strict=True)
    }


def _curve(rows: Rows, column: int, options: Options) -> DataSet:
    kind = contents.curve_kind(rows.layout.statements[column], options)
    origin = _origin(rows, "curve", "discount factors" if kind == "discount" else f"{kind} rates")
    return _using(contents.curve(origin, rows, column, kind, options), rows.layout, [column])


def _life_table(rows: Rows, column: int, options: Options, others: Sequence[Trend]) -> DataSet:
    layout = rows.layout
    tables, _ = _table_columns(layout, replace(options, column=None))
    sex = layout.sex_of(column) or sex_in(rows.labels.get("sex", ""))
    peers = [j for j in tables if j != column and layout.sex_of(j) == layout.sex_of(column)]
    origin = _origin(rows, "table", "life table", _distinguishing(layout, column, peers))
    base = _using(contents.life_table(origin, rows, column, options), layout, [column])
    if options.trend == NO_TREND:
        return replace(base, chosen_by=frozenset({"trend"}))
    beside = [] if options.trend else trends_beside(rows, column, tables)
    return with_trend(base, layout.statements[column], sex, beside or others, options)


def _select_table(rows: Rows, options: Options) -> DataSet:
    data, used = contents.select_table(_origin(rows, "table", "select table"), rows, options)
    return _using(data, rows.layout, used)


def _experience(rows: Rows, named: dict[str, list[int]], options: Options) -> DataSet:
    origin = _origin(rows, "data", "deaths and central exposures")
    used = [columns[0] for columns in named.values()]
    return _using(contents.experience(origin, rows, named, options), rows.layout, used)


def _using(data: DataSet, layout: Layout, used: Sequence[int]) -> DataSet:
    unused = (layout.header(column) for column in layout.value_columns if column not in used)
    return replace(data, unused=tuple(unused))


def _distinguishing(layout: Layout, column: int, peers: Sequence[int]) -> str:
    """The words that tell a table from the others of its sex, for its name."""
    lines = layout.statements[column].lines
    own = [x for x in lines if any(x not in layout.statements[j].lines for j in peers)]
    return " ".join(word for word in words(_BRACKETS.sub("", " ".join(own))) if not sex_in(word))


def _origin(rows: Rows, prefix: str, what: str, distinction: str = "") -> Origin:
    grid, labels = rows.layout.grid, rows.labels
    is_named = not _DEFAULT_SHEET.fullmatch(grid.sheet)
    stem = grid.sheet if is_named else PurePath(grid.file.member or grid.file.path).stem
    stem, parts = stem.removeprefix(prefix), list(labels.values())
    if "sex" in labels:
        stem, parts = stem[: _STEM_LENGTH if distinction else None], [labels["sex"], distinction]
    name = " ".join([prefix, stem, *dict.fromkeys([*parts, labels.get("period", "")])])
    details = [f"{option} {label}" for option, label in labels.items()]
    sheet = [f"sheet {grid.sheet}"] if grid.sheet else []
    return Origin(name, ", ".join([what.capitalize(), *sheet, *details]), [grid.file])
