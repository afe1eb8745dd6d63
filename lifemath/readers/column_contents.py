"""Reads the columns that have been chosen in a user's own sheet, as their headers state them."""

import math
from dataclasses import replace

import numpy as np

from lifemath.curves import LEAST_TOP_RATE, OTHER_RATES, look_like_factors, stated_kind, yearly
from lifemath.errors import InputError
from lifemath.inputs.checks import RATE_LIMIT, one_of
from lifemath.inputs.columns import Columns
from lifemath.inputs.experience_fields import EXPERIENCE_FIELDS
from lifemath.inputs.fields import Match
from lifemath.inputs.statements import CONTINUOUS, RATES, Statement
from lifemath.inputs.units import scaled
from lifemath.mortality.quantities import REFUSED, is_rounding_error, is_too_low, quantity_of
from lifemath.mortality.select_columns import ByKey, SelectLayout
from lifemath.readers import datasets
from lifemath.readers.column_values import Rows
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.options import Options

_HIGHEST_CENTRAL_RATE = 6
"""The HMD has such rates at ages that hardly anyone reaches."""


def curve_kind(said: Statement, options: Options) -> str:
    stated, given = (
        stated_kind(said),
        options.rates and one_of(options.rates, ("spot", "forward"), "rates"),
    )
    if stated and given and stated != given:
        raise InputError("rates", f"is headed {said.text!r}, not {given}. Leave out --{given}.")
    if not (kind := stated or given or said.among(*OTHER_RATES)):
        raise InputError(
            "rates",
            "does not say whether its rates are spot or forward rates. Give --spot or "
            "--forward, or put the word in the header.",
        )
    return kind


def curve(origin: Origin, rows: Rows, column: int, kind: str, options: Options) -> DataSet:
    said, terms = (rows.layout.statements[j] for j in (column, rows.layout.key_of(column)))
    unit = options.scale or said.unit
    values = rows.values(column, unit)
    top = max((abs(rate) for rate in values.values() if not math.isnan(rate)), default=0)
    written = np.array(sorted(values.items()), dtype=float).reshape(-1, 2)
    are_rates = said.quantity in ("", *RATES) and not look_like_factors(written[:, 1])
    if top >= RATE_LIMIT and unit is None and are_rates:
        raise _unknown_unit(rows, column, f"rates up to {top:g}", "--unit percent")
    if 0 < top < LEAST_TOP_RATE and _stated_unit(rows, column, options):
        raise _unknown_unit(rows, column, "very small rates", _either_unit(unit))
    found = yearly(Columns(written, (terms, said)), kind).values
    if terms.step:
        origin = origin.noting(f"the whole years of terms in {terms.step}")
    if said.compounding not in (None, 1) and kind != "discount":
        how = (
            "continuously" if said.compounding == CONTINUOUS else f"{said.compounding} times a year"
        )
        origin = origin.noting(f"converted from rates compounded {how}")
    return datasets.curve(origin, {int(year): rate for year, rate in found.tolist()}, kind)


def life_table(origin: Origin, rows: Rows, column: int, options: Options) -> DataSet:
    layout = rows.layout
    said = layout.statements[column]
    stated = quantity_of(said, layout.sample(column), layout.statements)
    quantity = options.quantity or stated
    if options.quantity and stated not in ("", "q", "m", "death rate", "force", quantity):
        raise InputError("unit", f"the column {said.text!r} says otherwise. Leave out --unit.")
    rows.check_yearly(column)
    values = rows.values(column, options.scale or said.unit)
    if quantity != "survivors" and quantity not in REFUSED:
        _check_unit(rows, column, values, quantity, options)
    return datasets.life_table(origin, values, options.close, quantity, layout.header(column))


def select_table(origin: Origin, rows: Rows, options: Options) -> tuple[DataSet, list[int]]:
    """With the columns that it has used."""
    first = rows.layout.key
    found = SelectLayout.of(rows.layout.statements[first:], options.rows_by)
    last = first + found.ultimate

    def read(column: int, ages: int) -> ByKey:
        rows.check_yearly(first + column)
        units = (rows.layout.statements[j].unit for j in (first + column, last))
        return rows.values(
            first + column, options.scale or next(filter(None, units), None), first + ages
        )

    select, ultimate = found.rates(read)
    _check_unit(rows, last, ultimate, "q", options)
    data = datasets.select_table(origin, select, ultimate, options.close)
    used = [first + column for column in (*found.years, found.ultimate, found.ultimate_ages)]
    return replace(data, chosen_by=frozenset({"select_age"})), used


def experience(
    origin: Origin, rows: Rows, named: dict[str, list[int]], options: Options
) -> DataSet:
    layout, grid, columns = rows.layout, rows.layout.grid, {}
    if "age" not in named or any(len(named[name]) > 1 for name in ("deaths", "exposure")):
        raise InputError("data", "needs one column each of age, year, deaths and exposure.")
    headers = [said.text for said in layout.statements]
    found = Match(headers, EXPERIENCE_FIELDS, {name: held[0] for name, held in named.items()})
    rows.check_yearly(found["year"])
    for name in (field.name for field in EXPERIENCE_FIELDS[2:] if field.name in found):
        values: dict[tuple[int, int], float] = {}
        for row, age in rows.keys(found[name], found["age"]).items():
            if (year := grid.key(row, found["year"])) is None or (year, age) in values:
                raise grid.refusal(row, found["year"], "Give each age once for each calendar year.")
            values[year, age] = scaled(grid.number(row, found[name]), found.exponent(name))
        columns[name] = values
    return datasets.by_age_and_year(origin, columns, options.period)


def _check_unit(rows: Rows, column: int, by_age: ByKey, quantity: str, options: Options) -> None:
    given = [(age, value) for age, value in sorted(by_age.items()) if not math.isnan(value)]
    if not given:
        return
    values, unit = np.array(given)[:, 1], options.scale or rows.layout.statements[column].unit
    falls_from_1 = values[0] == 1 > values[-1] and not quantity
    is_high = values.max() > (_HIGHEST_CENTRAL_RATE if quantity == "central rate" else 1)
    if falls_from_1 or (unit is None and is_high and not is_rounding_error(values.max())):
        age, top = max(given, key=lambda pair: pair[1])
        remedy = "--unit permille, --unit percent or --unit survivors"
        raise _unknown_unit(rows, column, f"the value {top:.12g} at age {age}", remedy)
    if quantity != "p" and is_too_low(values, given[0][0], _stated_unit(rows, column, options)):
        raise _unknown_unit(rows, column, "very small q", _either_unit(unit))


def _stated_unit(rows: Rows, column: int, options: Options) -> str | None:
    """The unit that a header or title alone has brought in."""
    said = rows.layout.statements[column]
    return said.unit if said.exponent and not (options.scale or rows.have_units(column)) else None


def _either_unit(unit: str | None) -> str:
    return "--unit decimal" + f" or --unit {unit}" * (unit in ("percent", "permille"))


def _unknown_unit(rows: Rows, column: int, found: str, remedy: str) -> InputError:
    header = rows.layout.statements[column].text or column + 1
    return InputError(
        "unit", f"column {header!r} has {found}. Correct that, or give the unit: {remedy}."
    )
