"""A user's own curves, tables and deaths with exposures, and those that an import wrote."""

import math
import re
from dataclasses import dataclass, replace
from functools import partial
from pathlib import PurePath

import numpy as np

from lifemath.curves import stated_kind
from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT, one_of
from lifemath.inputs.columns import Columns
from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold, words
from lifemath.inputs.units import UNITS, scaled, stated_unit
from lifemath.readers import datasets
from lifemath.readers.datasets import ByKey, DataSet, Origin
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.layout import Layout
from lifemath.readers.notation import has_unit, is_numeric
from lifemath.readers.options import Kind, Offer, Options

_ALL_UNITS = (*UNITS, "survivors")
_RATE_KINDS = ("spot", "forward")
_BASE_YEAR = re.compile(r"(?:baseyear|basisjahr)(\d{4})")
_CONTINUOUS = re.compile("continuous|stetig", re.IGNORECASE)
_DEFAULT_SHEET = re.compile(r"((Sheet|Tabelle)\d*)?")
_OLD_AGE, _LEAST_OLD_AGE_Q = 80, 0.011
_LEAST_TOP_RATE = 0.001


def offers(grid: FileGrid, options: Options, kind: Kind | None) -> list[Offer]:
    """One for each column of values, and for each sex and period that its rows are grouped by."""
    if (layout := Layout.find(grid, options.decimal)) is None:
        return []
    if layout.having("deaths") and layout.having("exposure") and layout.having("year"):
        return [Offer("data set", p.experience, p.labels) for p in _parts(layout, options, False)]
    if layout.having("ultimate"):
        return [
            Offer("life table", p.select_table, p.labels) for p in _parts(layout, options, True)
        ]
    is_table = _is_table(layout, options, kind)
    roles: tuple[str, ...] = ("q", "survivors", "", "rate") if is_table else ("rate", "")
    if options.column is None:
        roles = next((roles[: i + 1] for i, name in enumerate(roles) if layout.having(name)), ())
    columns = layout.having(*roles)
    if options.rates and not options.column:  # it chooses between spot and forward columns
        columns = [j for j in columns if _kind(layout.headers[j]) == options.rates] or columns
    found = []
    for part in _parts(layout, options, is_table):
        for column in columns:
            labels = {"column": layout.headers[column] or str(column + 1)} | part.labels
            if is_table and (sex := _sex_of(layout, column)):
                labels.setdefault("sex", sex)
            shown = replace(part, labels=labels if len(columns) > 1 else part.labels)
            read = partial(shown.life_table if is_table else shown.curve, column)
            found.append(Offer("life table" if is_table else "curve", read, labels))
    return found


def _is_table(layout: Layout, options: Options, kind: Kind | None) -> bool:
    key, has_q = layout.roles[layout.key], bool(layout.having("q", "survivors"))
    if key == "year" and has_q:
        raise layout.refusal("has death rates by year, not by age. Give a column headed age.")
    if key in ("age", "year") or has_q or layout.having("rate"):
        return key == "age" or has_q
    if kind is None and not (options.rates or options.unit or options.close):
        raise layout.refusal(
            "does not say whether it is a curve or a life table. Head its columns year and spot "
            "(or forward), or age and q. Or give --spot or --forward, or a table's --unit.",
        )
    return kind == "life table" if kind else not options.rates


def _kind(header: str) -> str | None:
    return stated_kind(Columns(np.empty((0, 1)), (header,)))


def _sex_of(layout: Layout, column: int) -> str | None:
    """Side by side, German notation has x for men and y for women."""
    header = re.sub(r"^f\W?([xy])", r"\1", layout.headers[column], flags=re.IGNORECASE)
    peers = [fold(layout.headers[j]) for j in layout.having(layout.roles[column])]
    letters = [peer[1:2] if peer[:1] in "qlf" else "" for peer in peers]
    if sorted(letters) == ["x", "y"] and not sex_in(header):
        return "male" if fold(layout.headers[column])[1] == "x" else "female"
    return sex_in(header) or sex_in(layout.grid.sheet)


def _parts(layout: Layout, options: Options, by_period: bool) -> list["_Part"]:
    """The rows, grouped by a column of sexes and, where ages recur, by one of years."""
    grid, groups = layout.grid, {}
    keyed = [row for row in layout.body if grid.key(row, layout.key) is not None]
    if sexes := layout.having("sex"):
        groups["sex"] = sexes[0]
    seen = {tuple(grid.text(row, j) for j in (layout.key, *groups.values())) for row in keyed}
    if by_period and len(seen) < len(keyed) and (years := layout.having("year")):
        groups["period"] = years[0]
    parts: dict[tuple[str, ...], list[int]] = {}
    for row in keyed if groups else layout.body:
        parts.setdefault(tuple(grid.text(row, j) for j in groups.values()), []).append(row)
    unkeyed = sorted(set(layout.body) - set(keyed)) if groups else []
    return [
        _Part(layout, sorted(rows + unkeyed), dict(zip(groups, labels, strict=True)), options)
        for labels, rows in parts.items()
    ]


@dataclass(frozen=True)
class _Part:
    layout: Layout
    rows: list[int]
    labels: dict[str, str]
    options: Options

    def curve(self, column: int) -> DataSet:
        header = self.layout.headers[column]
        if _CONTINUOUS.search(header):
            raise InputError("rates", f"is headed {header!r}. Give yearly rates: exp(r) - 1.")
        stated = _kind(header)
        given = self.options.rates and one_of(self.options.rates, _RATE_KINDS, "rates")
        if stated and given and stated != given:
            raise InputError("rates", f"is headed {header!r}, not {given}. Leave out --{given}.")
        if not (kind := stated or given):
            raise InputError(
                "rates",
                "does not say whether its rates are spot or forward rates. Give --spot or "
                "--forward, or put the word in the header.",
            )
        rates, unit = self._values(column), self._unit(column)
        top = max((abs(rate) for rate in rates.values() if not math.isnan(rate)), default=0)
        if top >= RATE_LIMIT and unit is None:
            raise self._unknown_unit(column, f"rates up to {top:g}", "--unit percent")
        if 0 < top < _LEAST_TOP_RATE and self._is_scaled_by_header(column):
            raise self._unknown_unit(column, "very small rates", f"--unit decimal or --unit {unit}")
        return datasets.curve(self._origin("curve", f"{kind} rates"), rates, kind)

    def life_table(self, column: int) -> DataSet:
        origin, q = self._origin("table", "life table"), self._values(column)
        if self._unit(column) == "survivors":
            origin, q = origin.noting("q from survivors"), datasets.q_from_survivors(q)
        else:
            self._check_unit(column, q)
        table = datasets.life_table(origin, q, self.options.close)
        return self._with_trend(table, column)

    def select_table(self) -> DataSet:
        layout, last = self.layout, self.layout.having("ultimate")[0]
        years = range(layout.key + 1, last)
        numbered = [re.findall(r"\d+", layout.headers[column])[:1] for column in years]
        if not years or numbered != [[str(year)] for year in range(1, len(years) + 1)]:
            raise InputError("table", "needs the header age, 1, 2, ..., ultimate. Correct it.")
        select = [self._values(column, last) for column in years]
        if {"attained", "erreichtes"} & set(words(layout.headers[layout.key])):
            select = [{x - d: q for x, q in c.items() if x >= d} for d, c in enumerate(select)]
        self._check_unit(last, ultimate := self._values(last))
        origin = self._origin("table", "select table")
        return datasets.select_table(origin, select, ultimate, self.options.close)

    def experience(self) -> DataSet:
        layout, grid, columns = self.layout, self.layout.grid, {}
        years = layout.having("year")[0]
        for name in ("deaths", "exposure"):
            column, *others = layout.having(name)
            if others or not layout.having("age"):
                raise InputError(name, "needs one column each of age, year, deaths and exposure.")
            values: dict[tuple[int, int], float] = {}
            for row, age in self._keyed_rows(column).items():
                if (year := grid.key(row, years)) is None or (year, age) in values:
                    raise grid.refusal(row, years, "Give each age once for each calendar year.")
                values[year, age] = grid.number(row, column)
            columns[name] = values
        origin = self._origin("data", "deaths and central exposures")
        return datasets.by_age_and_year(origin, columns, self.options.period)

    def _with_trend(self, table: DataSet, column: int) -> DataSet:
        layout, options = self.layout, self.options
        sexes = (None, _sex_of(layout, column))
        trends = [j for j in layout.having("trend") if _sex_of(layout, j) in sexes or not sexes[1]]
        if not trends:
            return table
        headers = [layout.headers[j] for j in trends]
        if len(trends) > 1:
            raise InputError("trend", f"has several trends: {', '.join(headers)}. Keep one.")
        stated = _BASE_YEAR.search(fold(headers[0]))
        if (base_year := options.base_year or (stated and int(stated[1]))) is None:
            raise InputError(
                "trend",
                f"has the trend {headers[0]!r}. Give the calendar year of its q with --base-year "
                "(1999 for DAV 2004 R), or delete the column.",
            )
        trend = self._scaled(trends[0], stated_unit(headers[0]))
        return replace(
            datasets.generation_table(table, trend, base_year), chosen_by=frozenset({"base_year"})
        )

    def _values(self, column: int, unit_column: int | None = None) -> ByKey:
        return self._scaled(column, self._unit(column if unit_column is None else unit_column))

    def _scaled(self, column: int, unit: str | None) -> ByKey:
        grid, values = self.layout.grid, {}
        for row, key in self._keyed_rows(column).items():
            if key in values:
                remedy = "It occurs twice. Give each once, and one table or curve to a column."
                raise grid.refusal(row, self.layout.key_of(column), remedy)
            exponent = 0 if has_unit(grid.cell(row, column)) else UNITS.get(unit or "", 0)
            values[key] = scaled(grid.number(row, column), exponent)
        return values

    def _keyed_rows(self, column: int) -> dict[int, int]:
        """The age or year of each row. A row without one may hold a note, but no value."""
        grid, key = self.layout.grid, self.layout.key_of(column)
        keys = {row: found for row in self.rows if (found := grid.key(row, key)) is not None}
        last = max(keys, default=-1)
        for row in self.rows:
            is_skipped = row > last and self.options.skip_totals
            if row not in keys and not is_skipped and is_numeric(grid.cell(row, column)):
                totals = ", or leave a totals row out with --skip-totals" * (row > last)
                raise grid.refusal(row, key, f"That is no whole age or year. Correct it{totals}.")
        return keys

    def _unit(self, column: int) -> str | None:
        if self.layout.roles[column] == "survivors":
            return "survivors"
        if self.options.unit is not None:
            return one_of(self.options.unit, _ALL_UNITS, "unit")
        return stated_unit(self.layout.headers[column]) or self.layout.title_unit

    def _is_scaled_by_header(self, column: int) -> bool:
        cells = (self.layout.grid.cell(row, column) for row in self.rows)
        is_stated = self.options.unit is None and self._unit(column) is not None
        return is_stated and not any(map(has_unit, cells))

    def _check_unit(self, column: int, q: ByKey) -> None:
        given = [(age, value) for age, value in sorted(q.items()) if not math.isnan(value)]
        values, unit = [value for _, value in given], self._unit(column)
        if not given:
            return
        falls_from_1 = values[0] == 1 > values[-1] and self.layout.roles[column] != "q"
        if falls_from_1 or (unit is None and max(values) > 1):
            age, top = max(given, key=lambda pair: pair[1])
            remedy = "--unit permille, --unit percent or --unit survivors"
            raise self._unknown_unit(column, f"the value {top:g} at age {age}", remedy)
        is_too_low = given[-1][0] >= _OLD_AGE and max(values) < _LEAST_OLD_AGE_Q
        if is_too_low and self._is_scaled_by_header(column):
            raise self._unknown_unit(column, "very small q", f"--unit decimal or --unit {unit}")

    def _unknown_unit(self, column: int, found: str, remedy: str) -> InputError:
        header = self.layout.headers[column] or column + 1
        return InputError(
            "unit", f"column {header!r} has {found}. Correct that, or give the unit: {remedy}."
        )

    def _origin(self, prefix: str, what: str) -> Origin:
        grid = self.layout.grid
        is_named = not _DEFAULT_SHEET.fullmatch(grid.sheet)
        stem = grid.sheet if is_named else PurePath(grid.file.member or grid.file.path).stem
        labels = [self.labels["sex"]] if "sex" in self.labels else self.labels.values()
        name = " ".join(
            [
                prefix,
                stem.removeprefix(prefix),
                *dict.fromkeys([*labels, self.labels.get("period", "")]),
            ]
        )
        details = [f"{option} {label}" for option, label in self.labels.items()]
        sheet = [f"sheet {grid.sheet}"] if grid.sheet else []
        return Origin(name, ", ".join([what.capitalize(), *sheet, *details]), [grid.file])
