"""The Human Mortality Database: rates, deaths, exposures and life tables by age and year."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, takewhile
from typing import Self, TypeAlias

from lifemath.inputs.statements import sex_in
from lifemath.inputs.text import fold
from lifemath.readers import datasets
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.options import Kind, Offer, Options

_Values: TypeAlias = dict[tuple[int, int], float]
"""By year and age."""

_MEASURES = {
    "deathrates": "central_rate",
    "deaths": "deaths",
    "exposuretorisk": "exposure",
    "lifetables": "q",
}
_MEASURE = re.compile("death rates|deaths|exposure to risk|life tables", re.IGNORECASE)
_SHAPE = re.compile(r"\((period |cohort )?\d+x\d+\)", re.IGNORECASE)
_SINGLE_YEARS = re.compile(r"\((period )?1x1\)", re.IGNORECASE)
_BY_SEX = ["year", "age", "female", "male", "total"]
_VERSION = re.compile(r"Last modified: (\d+.\w+.\d+)")


@dataclass(frozen=True)
class _Table:
    grid: FileGrid
    country: str
    measure: str
    version: str
    columns: dict[str, int]
    """By sex."""
    rows: dict[tuple[int, int], int]

    @classmethod
    def of(cls, grid: FileGrid, decimal: str | None) -> Self:
        title, header = _title_and_header(grid) or ("", 0)
        measure = _MEASURE.search(title)
        is_other = _SHAPE.search(title) and not _SINGLE_YEARS.search(title)
        if not measure or is_other or "cohort" in title.casefold():
            raise grid.file.refusal(
                "is an HMD file of another kind. Download period rates, deaths, exposures or life "
                "tables by single ages and years (1x1)."
            )
        names = [fold(text) for text in grid.texts(header)]
        columns = {sex: column for column, name in enumerate(names) if (sex := sex_in(name))}
        if "qx" in names:
            columns = {sex_in(title[measure.end() :]) or "total": names.index("qx")}
        body = [row for row in grid.filled_rows() if row > header]
        rows = {}
        for row in body:
            year, age = (grid.key(row, names.index(name)) for name in ("year", "age"))
            is_short = any(grid.cell(row, column) == "" for column in columns.values())
            if year is None or age is None or is_short or (year, age) in rows:
                raise grid.refusal(
                    row, 0, "The row is cut short, doubled or damaged. Get a new copy."
                )
            rows[year, age] = row
        if not rows or not columns:
            raise grid.file.refusal("holds no values by sex. Download it again.")
        version = found[1] if (found := _VERSION.search(title)) else "unknown date"
        country = title[: measure.start()].strip(" ,")
        grid = grid.with_notation(body, decimal)
        return cls(grid, country, _MEASURES[fold(measure[0])], version, columns, rows)

    def values(self, sex: str, only_year: int | None = None) -> _Values:
        return {
            (year, age): self.grid.number(row, self.columns[sex])
            for (year, age), row in self.rows.items()
            if only_year in (None, year)
        }


def recognises(grid: FileGrid) -> bool:
    return _title_and_header(grid) is not None


def offers(grids: Sequence[FileGrid], options: Options, kind: Kind | None) -> list[Offer]:
    """Two of a country's rates, deaths and exposures make a block of deaths and exposures.

    Rates alone give the life table of one year, if one is asked for.
    """
    countries: dict[str, dict[str, _Table]] = {}
    found = []
    for table in (_Table.of(grid, options.decimal) for grid in grids):
        if table.measure == "q":
            found += _life_tables(table, options)
        elif countries.setdefault(table.country, {}).setdefault(table.measure, table) is not table:
            raise table.grid.file.refusal(f"repeats the {table.measure} of another file. Give one.")
    for tables in countries.values():
        is_one_year = len(tables) == 1 and str(options.period).isdigit()
        if "central_rate" in tables and (kind == "life table" or is_one_year):
            found += _life_tables(tables["central_rate"], options)
        else:
            found += [
                Offer("data set", partial(_block, tables, sex, options), {"sex": sex})
                for sex in next(iter(tables.values())).columns
                if all(sex in table.columns for table in tables.values())
            ]
    return found


def _title_and_header(grid: FileGrid) -> tuple[str, int] | None:
    title = ""
    for row in islice(grid.filled_rows(), 10):
        header = [fold(text) for text in grid.texts(row) if text]
        if _SHAPE.search(title) and {"year", "age"} <= set(header):
            return title, row
        if header == _BY_SEX and (measure := _MEASURE.search(title)) and "tables" not in measure[0]:
            return title, row
        title = " ".join(" ".join(grid.texts(row)).split()) or title
    return None


def _origin(tables: Sequence[_Table], what: str, *labels: str) -> Origin:
    named = (tables[0].country, *labels)
    versions = " and ".join(dict.fromkeys(table.version for table in tables))
    return Origin(
        f"hmd {' '.join(named)}",
        f"Human Mortality Database, {', '.join(named)}, {what}, version of {versions}",
        [table.grid.file for table in tables],
    )


def _life_tables(table: _Table, options: Options) -> list[Offer]:
    return [
        Offer(
            "life table",
            partial(_life_table, table, sex, year, options.close),
            {"sex": sex, "period": str(year)},
        )
        for sex in table.columns
        for year in dict.fromkeys(year for year, _ in table.rows)
    ]


def _life_table(table: _Table, sex: str, year: int, close: bool) -> DataSet:
    """It ends before the first age at which nobody was observed."""
    known = takewhile(lambda item: not math.isnan(item[1]), sorted(table.values(sex, year).items()))
    origin = _origin([table], "period life table", str(year), sex)
    values = {age: value for (_, age), value in known}
    return datasets.life_table(origin, values, close, table.measure.replace("_", " "))


def _block(tables: dict[str, _Table], sex: str, options: Options) -> DataSet:
    values = {measure: table.values(sex) for measure, table in tables.items()}
    what = " and ".join(sorted(values)).replace("_rate", " death rates")
    if len(values) > 1:
        if len({frozenset(column) for column in values.values()}) > 1:
            raise next(iter(tables.values())).grid.file.refusal(
                "covers other years or ages than the file that goes with it. "
                "Download both again, from the same version."
            )
        values = _deaths_and_exposure(values)
    origin = _origin(list(tables.values()), f"from {what}", sex)
    return datasets.by_age_and_year(origin, values, options.period)


def _deaths_and_exposure(given: dict[str, _Values]) -> dict[str, _Values]:
    """The one that is missing follows from deaths = rate * exposure."""
    rates, deaths, exposure = (
        given.get(name, {}) for name in ("central_rate", "deaths", "exposure")
    )
    return {
        "deaths": deaths or {key: rate * exposure[key] for key, rate in rates.items()},
        "exposure": exposure
        or {key: deaths[key] / rate if rate else math.nan for key, rate in rates.items()},
    }
