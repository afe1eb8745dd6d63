"""The settings of a close: what holds for the whole book."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from lifemath.closing.sheets import Sheet, number_in, shares_in
from lifemath.errors import InputError
from lifemath.inputs.checks import between, interest_rate, whole
from lifemath.inputs.dates import NEVER, parse_date
from lifemath.inputs.fields import Field, Unit, field_names
from lifemath.policies.entries import cell_text
from lifemath.regulation.extrapolation import EURO_CONVERGENCE, EURO_FIRST_SMOOTHING_POINT
from lifemath.regulation.market_rates import EURO_UFR, PUBLISHED_YEARS
from lifemath.regulation.reference_rates import (
    last_built_in_year,
    last_published_year,
    reference_rate,
)
from lifemath.regulation.rule_sets import rule_set, rules_in_force


def _setting(
    name: str, synonyms: str, help: str, default: float | str | None, unit: Unit | None = None
) -> Field:
    listed, is_number = synonyms.split(", "), unit is not None
    return Field(
        name, listed, is_number, default is None, unit=unit or "", default=default, help=help
    )


SETTING_FIELDS = (
    _setting(
        "valuation_date",
        "Stichtag, Bewertungsstichtag, Bilanzstichtag, Bewertungsdatum, Bilanztermin",
        "The balance-sheet date, such as 31.12.2026.",
        None,
    ),
    _setting(
        "reference_rate",
        "Referenzzins, Referenzzinssatz",
        "The rate of section 5(3) DeckRV, for the ZZR.",
        "the built-in one of that year",
        "share",
    ),
    _setting(
        "base_rate",
        "Bezugszins, Bezugszinssatz",
        "For the Sicherungsbedarf, which is left out without it.",
        "none",
        "share",
    ),
    _setting(
        "expense_inflation",
        "Kosteninflation, Kostensteigerung",
        "The yearly rise of expense in the best estimate.",
        0.0,
        "share",
    ),
    _setting(
        "solvency_rules",
        "Solvenzregeln, Solvency-Regeln, Regelwerk",
        "2026 for the rules of Solvency II up to 29 January 2027, or 2027 for those from then on.",
        "by the valuation date",
        "",
    ),
    _setting(
        "ufr",
        "Langfristiger Terminzins, Endgültiger Forwardzins, ultimate forward rate",
        "For the interest shocks of 2027: the ultimate forward rate.",
        EURO_UFR,
        "share",
    ),
    _setting(
        "convergence",
        "Konvergenz, Konvergenzgeschwindigkeit, Konvergenzparameter",
        "For the same: the speed at which the forward rates approach it.",
        EURO_CONVERGENCE,
        "",
    ),
    _setting(
        "first_smoothing_point",
        "Erster Glättungspunkt, fsp",
        "For the same: the last year of market rates. It has all the weight of the last liquid "
        "forward rate.",
        EURO_FIRST_SMOOTHING_POINT,
        "years",
    ),
    _setting("company", "Unternehmen, Gesellschaft, Firma", "For the report's title.", "none"),
    _setting("currency", "Währung", "For the report's labels. Nothing is converted.", "none"),
)
SETTING_COLUMNS = (
    Field("name", ["Einstellung", "Bezeichnung", "Parameter", "setting"], False, help="A setting."),
    Field("value", ["Wert"], False, help="Its value. A blank leaves the default."),
)


@dataclass(frozen=True, kw_only=True)
class Settings:
    valuation_date: date
    reference_rate: float
    reference_rate_origin: str
    """It is "given" in the basis, or built in: "published", or "derived" but not yet published."""
    base_rate: float | None = None
    expense_inflation: float = 0.0
    solvency_rules: int
    ufr: float = EURO_UFR
    convergence: float = EURO_CONVERGENCE
    first_smoothing_point: int = EURO_FIRST_SMOOTHING_POINT
    company: str = ""
    currency: str = ""


def read_settings(part: Any) -> Settings:
    """From a mapping of names to values, or from a sheet of the two."""
    if getattr(part, "ndim", None) == 1 and hasattr(part, "items"):  # a pandas Series
        part = dict(part.items())
    if isinstance(part, Mapping) and not all(field_names([*map(str, part)], SETTING_COLUMNS)):
        part = list(part.items())
    sheet, given, faults = Sheet.of(part, "settings"), dict[str, Any](), []
    units = {field.name: field.unit for field in SETTING_FIELDS}
    for name_at, (row, column) in _places(sheet):
        label, cell = cell_text(sheet.rows[name_at[0]][name_at[1]]), sheet.rows[row][column]
        [name] = field_names([label], SETTING_FIELDS)
        if cell is None:
            continue
        if not name:
            faults.append((*name_at, f"That is no setting. Choose from: {', '.join(units)}."))
        elif name in given:
            faults.append((*name_at, f"{name} is set twice. Keep one."))
        else:
            try:
                given[name] = _value(name, label, cell)
            except InputError as error:
                faults.append((row, column, error.problem[0].upper() + error.problem[1:]))
    sheet.refuse(faults)
    if "valuation_date" not in given:
        problem = "has no valuation_date (Stichtag). Enter it, such as 31.12.2026."
        raise InputError(sheet.name, problem)
    day, origin = given["valuation_date"], "given"
    if "reference_rate" not in given:
        given["reference_rate"] = _built_in_rate(day.year, sheet)
        origin = "published" if day.year <= last_published_year() else "derived"
    given.setdefault("solvency_rules", rules_in_force(day))
    return Settings(**given, reference_rate_origin=origin)


def _places(sheet: Sheet) -> list[tuple[tuple[int, int], tuple[int, int]]]:
    """The row and column of each name and of its value, which stands beside it or below it."""
    header, across = sheet.header(SETTING_COLUMNS), sheet.header(SETTING_FIELDS)
    if header.known == len(SETTING_COLUMNS):
        name, value = map(field_names(header.cells, SETTING_COLUMNS).index, ("name", "value"))
        return [((row, name), (row, value)) for row in sheet.filled_rows(header.last_row)]
    if not across.known:
        return []
    name = next(j for j, found in enumerate(field_names(across.cells, SETTING_FIELDS)) if found)
    if across.known > 1 or name + 1 == len(across.cells):
        rows = sheet.filled_rows(across.last_row)
        top = across.last_row - 1
        return [((top, j), (row, j)) for row in rows for j in range(len(across.cells))]
    return [((row, name), (row, name + 1)) for row in sheet.filled_rows()]


def _value(name: str, label: str, cell: Any) -> Any:
    if name in ("company", "currency"):
        return cell_text(cell)
    if name == "valuation_date":
        if (day := parse_date(cell_text(cell))) == NEVER:
            raise InputError(name, "Enter the balance-sheet date.")
        return day
    if math.isnan(number := number_in(cell)):
        raise InputError(name, "That is no number. Enter one.")
    if name == "solvency_rules":
        return rule_set(number).year  # type: ignore[arg-type]
    if name == "first_smoothing_point":
        return whole(number, name, 1, PUBLISHED_YEARS)
    [share] = shares_in([cell], label)
    return between(share, name, 0.01, 1) if name == "convergence" else interest_rate(share, name)


def _built_in_rate(year: int, sheet: Sheet) -> float:
    try:
        return reference_rate(year)
    except InputError:
        raise InputError(
            sheet.name,
            f"has no reference_rate (Referenzzins), and that of {year} is not built in: they end "
            f"with {last_built_in_year()}. Enter it; LV_REFERENCE_RATE works it out.",
        ) from None
