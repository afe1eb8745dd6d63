"""The columns of a table of bonds or cash flows, and how its rows become `CashFlows`."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from numbers import Real
from typing import Any, TypeAlias

import numpy as np

from lifemath.alm.cash_flows import CashFlows, coupon_dates, coupon_times, years_between
from lifemath.errors import InputError
from lifemath.inputs.checks import finite, interest_rate
from lifemath.inputs.dates import parse_date
from lifemath.inputs.fields import Field, Match, Unit, field_names, match_headers
from lifemath.inputs.records import (
    LOOKS_LIKE_A_DECIMAL,
    SMALLEST_PER_CENT,
    Header,
    blanks_as_none,
    is_line_of_units,
)
from lifemath.inputs.text import is_number, parse_number
from lifemath.regulation.market_rates import PUBLISHED_YEARS

Rows: TypeAlias = Sequence[Sequence[Any]]
"""Cells: numbers, text, dates, and None for a blank."""


def _field(name: str, synonyms: str, help: str, unit: Unit = "", **more: Any) -> Field:
    return Field(name, synonyms.split(", "), bool(unit), False, unit=unit, help=help, **more)


HOLDING_FIELDS = (
    _field("id", "ISIN, WKN, Nummer", "Any text."),
    _field("name", "Bezeichnung, bond, Anleihe, Wertpapier, issuer, Emittent", "Any text."),
    _field(
        "nominal",
        "Nennwert, Nominale, Nominalwert, Nominalbetrag, Nennbetrag, face value, notional",
        "A bond's amount, which is repaid at maturity.",
        "amount",
    ),
    _field(
        "coupon",
        "Kupon, Nominalzins, Zinssatz, Zins",
        "A bond's yearly rate; 0 for a zero bond.",
        "share",
    ),
    _field(
        "frequency",
        "Zahlweise, Zinstermine, coupon frequency",
        "Coupons a year: 1, 2, 4 or 12.",
        default=1.0,
    ),
    _field(
        "maturity",
        "Fälligkeit, Endfälligkeit, Fälligkeitsdatum, maturity date",
        "The date on which a bond is repaid.",
    ),
    _field(
        "amount",
        "Betrag, Zahlung, Zahlungen, Zahlungsstrom, cash flow, cash flows, amounts, payment, "
        "payments, net",
        "A single payment, in place of a bond.",
        "amount",
    ),
    _field("date", "Datum, Termin, Zahlungsdatum, payment date", "The date of the payment."),
    _field(
        "t",
        "Jahr, Jahre, Zeit, Restlaufzeit, year, years, time, term",
        "In place of a date: the years after the valuation date, with any fraction.",
        "years",
    ),
)

_WHEN = ("maturity", "date", "t")
_FREQUENCIES = (1, 2, 4, 12)
_PARTS_OF_NET = {
    *("tariff", "product", "premiums", "death", "maturity", "annuity", "surrender", "expenses")
}
"""The close's cash flows have these columns beside `year` and `net`."""
_MOST_FAULTS = 20


def as_cash_flows(given: Any, argument: str, valuation_date: date | None = None) -> CashFlows:
    """From amounts at t = 0, 1, …, a frame or dict of columns, or rows of cells.

    Rows are (t, amount), or stand under a header of `HOLDING_FIELDS`, which may have a title above
    it. Faults are listed together, by their row in `given`.
    """
    if isinstance(given, CashFlows):
        return given
    headers, rows = _headed(_rows(given), argument)
    if {"year", "net", "premiums"} <= set(headers) <= {"year", "net", *_PARTS_OF_NET}:
        kept = [headers.index("year"), headers.index("net")]
        headers, rows = ["year", "net"], {n: [row[j] for j in kept] for n, row in rows.items()}
    match = match_headers(headers, HOLDING_FIELDS, argument, strict=True)
    if _has_units_first(rows):
        units = [cell or "" for cell in rows.pop(min(rows))]
        match = Header(headers, units).with_units(match, HOLDING_FIELDS)
    _refuse_decimals_as_per_cent(match, rows, argument)
    payments, faults = [], []
    for number, cells in rows.items():
        entries = {name: cells[j] for name, j in match.items() if cells[j] is not None}
        try:
            if set(match) == {"amount"}:  # a blank row is a year without payments
                amount = _Row(entries, match).number("amount") if entries else 0.0
                payments.append((float(number - next(iter(rows))), amount))
            elif entries:
                payments += _Row(entries, match).payments(valuation_date)
        except InputError as error:
            if error.argument == "valuation_date":
                raise
            column = match.headers.get(error.argument, error.argument)
            faults.append(f"row {number}, column {column}: {error.problem}")
    if faults:
        rest = ["Mend these to see the others."] if len(faults) > _MOST_FAULTS else []
        raise InputError(argument, "\n".join(faults[:_MOST_FAULTS] + rest))
    times, amounts = np.array([pair for pair in payments if pair[1]]).reshape(-1, 2).T
    return CashFlows(times, amounts)


def as_date(cell: Any, argument: str) -> date:
    """From a date, a spreadsheet's number for one, or text such as 2026-12-31 or 31.12.2026."""
    if isinstance(cell, date):
        return date(cell.year, cell.month, cell.day)
    text = f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip()
    try:
        return parse_date(text)
    except InputError as error:
        raise InputError(argument, f"{text!r}. {error.problem}") from None


class _Row:
    """A refusal's argument is the field."""

    def __init__(self, entries: Mapping[str, Any], match: Match) -> None:
        self.entries, self.match = entries, match

    def payments(self, today: date | None) -> list[tuple[float, float]]:
        """Pairs of time and amount."""
        if set(self.entries) == {"t"} and "nominal" not in self.match:
            return []
        what = self._one_of(("nominal", "amount"))
        years, schedule = self._due(self._one_of(_WHEN), today, what == "nominal")
        amount = self.number(what)
        if what == "amount":
            for name in ("coupon", "frequency"):
                if name in self.entries:
                    raise InputError(name, "belongs to a bond. Give its nominal, or clear this.")
            return [(years, amount)]
        if "coupon" not in self.entries:
            raise InputError("coupon", "is missing. Enter it, or 0 for a zero bond.")
        frequency = self.number("frequency") if "frequency" in self.entries else 1
        if frequency not in _FREQUENCIES:
            raise InputError("frequency", f"{frequency:g} is not allowed. Enter 1, 2, 4 or 12.")
        coupon = amount * interest_rate(self.number("coupon"), "coupon") / frequency
        return [(years, amount), *((t, coupon) for t in schedule(int(frequency)))]

    def number(self, name: str) -> float:
        cell = self.entries[name]
        if isinstance(cell, str):
            try:
                parsed = parse_number(cell)
            except InputError as error:
                raise InputError(name, error.problem) from None
            if parsed is not None and cell.rstrip().endswith(("%", "‰")):
                return parsed  # its own unit wins over the header's
            cell = cell if parsed is None else parsed
        return float(self.match.converted(name, np.array([finite(cell, name)]))[0])

    def _due(
        self, name: str, today: date | None, is_bond: bool
    ) -> tuple[float, Callable[[int], list[float]]]:
        """The years to go, and the times of a bond's coupons for a frequency."""
        if name == "t":
            years = self.number("t")
            if not 0 <= years <= PUBLISHED_YEARS or (is_bond and not years):
                raise InputError(
                    name,
                    f"{years:g} is not allowed. Count the years from the valuation date, up to "
                    f"{PUBLISHED_YEARS}, or give dates under the header date or maturity.",
                )
            return years, lambda frequency: coupon_times(years, frequency)
        day = as_date(self.entries[name], name)
        if today is None:
            raise InputError("valuation_date", "is missing, and there are dates. Enter it.")
        if day < today or (is_bond and day == today):
            raise InputError(name, f"{day} is not after the valuation date. Leave the row out.")
        if years_between(today, day) > PUBLISHED_YEARS:
            raise InputError(name, f"{day} is over {PUBLISHED_YEARS} years away. Correct it.")
        return years_between(today, day), lambda frequency: [
            years_between(today, paid) for paid in coupon_dates(day, frequency, today)
        ]

    def _one_of(self, names: Sequence[str]) -> str:
        given = [name for name in names if name in self.entries]
        if len(given) > 1:
            raise InputError(given[1], f"the row has {given[0]} too. Keep one of them.")
        if not given:
            offered = [name for name in names if name in self.match] or names
            raise InputError(offered[0], f"is missing. Enter {' or '.join(offered)}.")
        return given[0]


def _rows(given: Any) -> list[list[Any]]:
    if hasattr(given, "columns") or isinstance(given, Mapping):
        given = [list(given), *zip(*(given[name] for name in given), strict=True)]
    elif isinstance(given, Real):
        given = [given]
    rows = [list(row) if isinstance(row, list | tuple | np.ndarray) else [row] for row in given]
    return blanks_as_none(rows)


def _headed(rows: list[list[Any]], argument: str) -> tuple[list[str], dict[int, list[Any]]]:
    """The headers, and the rows below them by their number. Wholly empty columns are left out."""
    if len(rows) == 1 and not all(map(_is_label, rows[0])):
        rows = [[cell] for cell in rows[0]]
    top = next((i for i, row in enumerate(rows) if _is_header(row)), None)
    above = [[cell for cell in row if cell is not None] for row in rows[: top or 0]]
    if not all(_is_label(cell) for row in above for cell in row):
        top = None
    width = max(map(len, rows), default=0)
    rows = [row + [None] * (width - len(row)) for row in rows]
    used = [j for j in range(width) if top is None or any(r[j] is not None for r in rows[top:])]
    numbered = {n: [row[j] for j in used] for n, row in enumerate(rows, 1) if n > (top or 0)}
    if top is not None:
        headers = [str(cell or "").strip() for cell in numbered.pop(top + 1)]
    elif len(used) in (1, 2) and not all(map(_is_label, numbered[1])):
        headers = ["t", "amount"][-len(used) :]
    else:
        raise InputError(
            argument,
            "has no header row that names nominal or amount. Head bonds nominal, coupon and "
            "maturity, and cash flows date or t, and amount.",
        )
    if all(cell is None for row in numbered.values() for cell in row):
        raise InputError(argument, "holds no payments. Fill it in.")
    return headers, numbered


def _has_units_first(rows: Mapping[int, Sequence[Any]]) -> bool:
    filled = [cell for cell in rows[min(rows)] if cell is not None]
    return all(map(_is_label, filled)) and is_line_of_units(filled)


def _refuse_decimals_as_per_cent(
    match: Match, rows: Mapping[int, Sequence[Any]], argument: str
) -> None:
    """A cell that shows 3% holds 0.03. One coupon of 0.05% among larger ones is real."""
    if "coupon" in match and match.exponent("coupon") == -2:
        cells = (row[match["coupon"]] for row in rows.values())
        coupons = [abs(cell) for cell in cells if isinstance(cell, float | int)]
        if 0 < max(coupons, default=0) < SMALLEST_PER_CENT:
            raise InputError(argument, f"column {match.headers['coupon']}: {LOOKS_LIKE_A_DECIMAL}")


def _is_header(row: Sequence[Any]) -> bool:
    filled = [cell for cell in row if cell is not None]
    return all(map(_is_label, filled)) and bool(
        {"nominal", "amount"} & set(field_names(filled, HOLDING_FIELDS))
    )


def _is_label(cell: Any) -> bool:
    return isinstance(cell, str) and not is_number(cell)
