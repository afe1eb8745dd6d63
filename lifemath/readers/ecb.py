"""The euro area yield curves of the ECB's Data Portal, with a row for each series and date."""

import math
import re
from collections.abc import Mapping
from functools import partial
from itertools import islice

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.text import fold
from lifemath.readers import datasets
from lifemath.readers.bundesbank import CURVE_YEARS, PUBLISHED_YEARS, other_dates, svensson
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.options import Offer, Options, iso_date

_HEADERS = ("key", "timeperiod", "obsvalue")
_KEY = re.compile(r"YC\.\w\.U2\.EUR\.4F\.G_N_([AC])\.SV_C_YM\.(\w+)", re.IGNORECASE)
_WHOLE_YEARS = re.compile(r"SR_(\d+)Y")
_ISSUERS = {"A": "AAA", "C": "all issuers"}
_PARAMETERS = ("BETA0", "BETA1", "BETA2", "BETA3", "TAU1", "TAU2")


def recognises(grid: FileGrid) -> bool:
    return _header_row(grid) is not None


def offers(grid: FileGrid, options: Options) -> list[Offer]:
    """One curve for the bonds rated AAA and one for all, on the only or the chosen date."""
    top = _header_row(grid) or 0
    key, period, value = map([fold(text) for text in grid.texts(top)].index, _HEADERS)
    body = [row for row in grid.filled_rows() if row > top]
    grid = grid.with_notation(body, options.decimal)
    curves: dict[str, dict[str, dict[str, float]]] = {}
    for row in body:
        if series := _KEY.fullmatch(grid.text(row, key)):
            if (date := iso_date(grid.text(row, period))) is None:
                raise grid.refusal(row, period, "That is no date. Write it as 2025-03-31.")
            if not math.isnan(number := grid.number(row, value)):
                held = curves.setdefault(_ISSUERS[series[1].upper()], {}).setdefault(date, {})
                if held.setdefault(series[2].upper(), number) != number:
                    raise grid.refusal(row, value, "The date occurs twice. Download it again.")
    if not curves:
        raise grid.file.refusal("is from the ECB, but not of its yield curves. Download set YC.")
    return [
        Offer(
            "curve",
            partial(_curve, grid, issuers, by_date, date.strip()),
            {"column": issuers} | ({"date": date.strip()} if date else {}),
        )
        for issuers, by_date in curves.items()
        for date in str(options.date or "").split(",")
    ]


def _header_row(grid: FileGrid) -> int | None:
    rows = islice(grid.filled_rows(), 10)
    return next((row for row in rows if set(_HEADERS) <= set(map(fold, grid.texts(row)))), None)


def _curve(
    grid: FileGrid, issuers: str, by_date: Mapping[str, Mapping[str, float]], wanted: str
) -> DataSet:
    """The ECB's rates are in per cent and compound continuously."""
    dates = sorted(by_date)
    if (date := dates[0] if len(dates) == 1 and not wanted else iso_date(wanted)) not in dates:
        raise InputError("date", other_dates(wanted, date or "", dates))
    held = by_date[date or ""]
    origin = Origin(
        f"ecb {issuers} {date}",
        f"European Central Bank, euro area spot rates of {date}, {issuers}; converted from rates "
        "compounded continuously",
        [grid.file],
    )
    if all(name in held for name in _PARAMETERS) and min(held["TAU1"], held["TAU2"]) > 0:
        forces = svensson([held[name] for name in _PARAMETERS], np.arange(1.0, CURVE_YEARS + 1))
        origin = origin.noting(
            f"by Svensson's formula, extrapolated beyond {PUBLISHED_YEARS} years"
        )
        return datasets.curve(origin, dict(enumerate(np.expm1(forces), 1)), "spot")
    terms = {int(term[1]): name for name in held if (term := _WHOLE_YEARS.fullmatch(name))}
    if not terms:
        raise InputError(
            "curve",
            "has neither spot rates for whole years nor all six parameters. Download the series "
            "SR_1Y, SR_2Y and so on, or BETA0 to TAU2.",
        )
    return datasets.curve(origin, {n: math.expm1(held[s] / 100) for n, s in terms.items()}, "spot")
