"""The Bundesbank's time series, and the curve that its six Svensson parameters describe."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import islice

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.text import fold
from lifemath.inputs.units import UNITS, scaled, stated_unit
from lifemath.readers import datasets
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.files import File
from lifemath.readers.notation import is_numeric
from lifemath.readers.options import Kind, Offer, Options, iso_date

CURVE_YEARS = 150
PUBLISHED_YEARS = 30

_KEY = re.compile(r"BB[A-Z0-9]{3}\.[\w.]+", re.IGNORECASE)
_PARAMETER = re.compile(r"(?<=\.ZST\.)(B[0-3]|T[12])(?=\.)")
_PARAMETERS = {f"B{i}": f"Beta {i}" for i in range(4)} | {"T1": "Tau 1", "T2": "Tau 2"}


@dataclass(frozen=True)
class _Series:
    grid: FileGrid
    key_row: int
    column: int
    decimal: str | None

    @property
    def key(self) -> str:
        return self.grid.text(self.key_row, self.column).upper()

    @cached_property
    def values(self) -> dict[str, float]:
        """By date, without the dates that have none."""
        grid, rows = self.grid, [row for row in self.grid.filled_rows() if row > self.key_row]
        dates = {row: date for row in rows if (date := iso_date(grid.text(row, 0)))}
        for row in rows:
            is_below = row > next(iter(dates), row)
            if is_below and row not in dates and is_numeric(grid.cell(row, self.column)):
                raise grid.refusal(row, 0, "That is no date. Write it as 2025-03-31.")
        grid = grid.with_notation(dates, self.decimal)
        values = {date: grid.number(row, self.column) for row, date in dates.items()}
        if not (known := {date: v for date, v in sorted(values.items()) if not math.isnan(v)}):
            raise grid.file.refusal(
                f"has no values of {self.key} by dates such as 2025-03-31. Download it again."
            )
        return known

    def stated(self, *labels: str) -> str:
        """The text beside a label above the data."""
        rows = islice(range(self.key_row + 1, len(self.grid.rows)), 30)
        found = (row for row in rows if fold(self.grid.text(row, 0)) in labels)
        return next((" ".join(self.grid.text(row, self.column).split()) for row in found), "")


def recognises(grid: FileGrid) -> bool:
    return bool(_series_in(grid, None))


def offers(grids: Sequence[FileGrid], options: Options, kind: Kind | None) -> list[Offer]:
    """A curve from all parameters, or from some and a date; any other series as it is."""
    found: list[Offer] = []
    families: dict[str, dict[str, _Series]] = {}
    for series in (series for grid in grids for series in _series_in(grid, options.decimal)):
        if parameter := _PARAMETER.search(series.key):
            families.setdefault(_PARAMETER.sub("*", series.key), {})[parameter[0]] = series
        else:
            found.append(Offer("data set", partial(_time_series, series)))
    for family in families.values():
        if kind == "curve" or options.date or len(family) == len(_PARAMETERS):
            dates = str(options.date or "").split(",")
            found += [
                Offer(
                    "curve", partial(_curve, family, date), {"date": date.strip()} if date else {}
                )
                for date in dates
            ]
        else:
            found += [Offer("data set", partial(_time_series, s)) for s in family.values()]
    return found


def svensson(parameters: Sequence[float], years: Floats) -> Floats:
    """Zero rates as decimals, from the betas in per cent and the taus in years.

    The Bundesbank's rates compound yearly, unlike those of the ECB: they need no conversion.
    """
    beta_0, beta_1, beta_2, beta_3, tau_1, tau_2 = parameters
    slope_1, slope_2 = (-np.expm1(-years / tau) * tau / years for tau in (tau_1, tau_2))
    hump_1, hump_2 = slope_1 - np.exp(-years / tau_1), slope_2 - np.exp(-years / tau_2)
    return (beta_0 + beta_1 * slope_1 + beta_2 * hump_1 + beta_3 * hump_2) / 100


def _series_in(grid: FileGrid, decimal: str | None) -> list[_Series]:
    for row in islice(grid.filled_rows(), 10):
        if found := [
            _Series(grid, row, column, decimal)
            for column, text in enumerate(grid.texts(row))
            if column and _KEY.fullmatch(text) and not text.upper().endswith("_FLAGS")
        ]:
            return found
    return []


def _time_series(series: _Series) -> DataSet:
    unit = series.stated("einheit", "unit")
    exponent = UNITS[stated_unit(unit) or "decimal"]
    multiplier = series.stated("dimension", "unitmultiplier")
    details = [series.key, series.stated(""), "" if multiplier in ("Eins", "One") else multiplier]
    origin = Origin(
        f"bundesbank {series.key}",
        f"Deutsche Bundesbank, {', '.join(filter(None, details))}",
        [series.grid.file],
    ).noting("rates as decimals" if exponent else f"values as published {unit}".strip())
    values = np.array([scaled(value, exponent) for value in series.values.values()])
    header = "rate" if exponent else "value"
    return DataSet(origin, {"date": np.array(list(series.values)), header: values})


def _curve(given: Mapping[str, _Series], wanted: str) -> DataSet:
    family = [given.get(name) or _sibling(given, name) for name in _PARAMETERS]
    dates = sorted(set.intersection(*(set(series.values) for series in family)))
    if (date := iso_date(wanted.strip()) or "") not in dates:
        raise InputError("date", other_dates(wanted, date, dates))
    parameters = [series.values[date] for series in family]
    if min(parameters[-2:]) <= 0:
        raise InputError("date", f"has a tau of 0 or less on {date}. Choose another --date.")
    origin = Origin(
        f"bundesbank {date}",
        f"Deutsche Bundesbank, spot rates of {date} from the Svensson parameters "
        f"{_PARAMETER.sub('*', family[0].key)}; extrapolated beyond {PUBLISHED_YEARS} years",
        list(dict.fromkeys(series.grid.file for series in family)),
        dict(zip(_PARAMETERS.values(), parameters, strict=True)),
    )
    rates = svensson(parameters, np.arange(1.0, CURVE_YEARS + 1))
    return datasets.curve(origin, dict(enumerate(rates, 1)), "spot")


def other_dates(wanted: str, date: str, dates: Sequence[str]) -> str:
    if not dates:
        return "has no date with all six parameters. Download them for the same period."
    held = f"curves from {dates[0]} to {dates[-1]}"
    if not wanted:
        return f"holds {held}. Choose one, as with --date {dates[-1]}."
    nearest = max((earlier for earlier in dates if earlier < date), default=dates[0])
    return f"has no curve for {wanted}; it holds {held}. Choose another, as with --date {nearest}."


def _sibling(given: Mapping[str, _Series], parameter: str) -> _Series:
    """A missing parameter, from the file beside a given one that is named like it."""
    known = next(iter(given.values()))
    key, path = _PARAMETER.sub(parameter, known.key), known.grid.file.path
    beside = path.with_name(_PARAMETER.sub(parameter, path.name))
    for file in File(beside).unpacked() if beside.is_file() else ():
        grids = [FileGrid.of_text(file)] if file.container == "text" else []
        for series in (series for grid in grids for series in _series_in(grid, known.decimal)):
            if series.key == key:
                return series
    raise InputError(
        "curve",
        f"a curve needs all six Svensson parameters, and {key} is missing. Keep the six "
        "downloads in one folder under their own names, or in one zip file.",
    )
