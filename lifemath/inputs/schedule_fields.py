"""The columns of a payment schedule, and how a range or frame of them is read."""

import numpy as np
from numpy.typing import NDArray

from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, Floats, vector
from lifemath.inputs.columns import Columns
from lifemath.inputs.fields import Field, Unit


def _field(name: str, synonyms: str, help: str, unit: Unit = "amount") -> Field:
    names = synonyms.split(", ") if synonyms else ()
    return Field(name, names, required=False, unit=unit, default=0.0, help=help)


SCHEDULE_FIELDS = (
    Field(
        "t",
        ("time", "year", "years", "k", "Jahr", "Jahre", "Zeit", "Zeitpunkt", "Periode", "period"),
        required=False,
        unit="years",
        default="0, 1, 2, ...",
        help="Whole years since the contract's start.",
    ),
    _field(
        "survival",
        "Erlebensfall, Rente, Zahlung, survival benefit, survival benefits, amount, amounts, "
        "payment, payments, cash flow, cash flows, benefit, benefits, annuity, pension, Erleben, "
        "Erlebensfallleistung, Erlebensfallleistungen, Erlebensleistung, Renten, Betrag, "
        "Zahlungen, Leistung, Leistungen",
        "Paid at t if alive.",
    ),
    _field(
        "death",
        "Todesfall, Tod, Todesfallleistung, death benefit, death benefits, Todesfallleistungen, "
        "Todesfallsumme, Todesleistung",
        "Paid at t + 1 on death between t and t + 1.",
    ),
    _field(
        "premium",
        "Beitrag, Prämie, premiums, contribution, contributions, Prämien, Pramie, Beiträge",
        "Received at t if alive.",
    ),
    _field("certain", "sicher", "Paid at t, alive or not."),
    _field("guaranteed", "garantiert", "Paid at t if alive at the first of these payments."),
    _field("settled", "", "The part of row t that stands for the year before."),
    _field(
        "lapse",
        "Storno, lapse rate, Stornoquote, Stornowahrscheinlichkeit",
        "The share of those who live from t to t + 1 who then leave.",
        "share",
    ),
    _field(
        "surrender",
        "Rückkaufswert, surrender value, Rückkauf, RKW",
        "Paid at t to those who leave then.",
    ),
)


def schedule_columns(columns: Columns, blank: float = np.nan) -> dict[str, Floats]:
    """By name, for t = 0, 1, …: from amounts alone, (t, amount), or headed columns in any order."""
    named = _named(columns)
    times = named.pop("t", None)
    if not named:
        raise InputError("payments", "has a column t but no amounts. Include their columns.")
    if np.count_nonzero(np.isnan(columns.values)):
        named = {name: np.where(np.isnan(column), blank, column) for name, column in named.items()}
    if times is None or times.tolist() == list(range(len(times))):
        return named
    rows = _rows(times, [name for name in ("death", "lapse") if np.any(named.get(name, 0))])
    return {name: np.bincount(rows, column).astype(float) for name, column in named.items()}


def _named(columns: Columns) -> dict[str, Floats]:
    values = columns.values.T
    if columns.headers:
        return columns.named(SCHEDULE_FIELDS, "payments")
    if columns.width == 1:
        return {"survival": values[0]}
    if columns.width == 2 and (np.diff(values[0]) == 1).all():
        return {"t": values[0], "survival": values[1]}
    raise InputError(
        "payments",
        f"has {columns.width} columns but no header row, and they are not (t, amount) with "
        "t = 0, 1, 2, … Include headers such as t, survival, death, premium.",
    )


def _rows(times: Floats, within_year: list[str]) -> NDArray[np.intp]:
    """The row of each t, which may skip years without payments."""
    vector(times, "payments", "t in row")
    if (fractional := times % 1 != 0).any():
        raise InputError(
            "payments",
            f"has t = {times[fractional.argmax()]:g}, but t counts whole years. Give one row a "
            "year; LV_ANNUITY and the tariff formulas take instalments as a frequency.",
        )
    if times[0] not in (0, 1):
        raise InputError(
            "payments",
            f"t starts at {times[0]:g}, which looks like a calendar year or an age. "
            "Count the years since the contract's start, from t = 0.",
        )
    if times[0] == 1 and within_year:
        event = within_year[0]
        what = "a death benefit" if event == "death" else "a lapse rate"
        raise InputError(
            "payments",
            f"t starts at 1, so it is unclear which year {what} covers. "
            f"Start at t = 0: row t covers {event} between t and t + 1.",
        )
    if (wrong := np.diff(times) <= 0).any():
        row = int(wrong.argmax())
        raise InputError(
            "payments",
            f"t = {times[row]:g} is followed by {times[row + 1]:g}. Give whole, rising years.",
        )
    if times[-1] > MAX_YEARS:
        raise InputError(
            "payments", f"runs to t = {times[-1]:g}; the limit is {MAX_YEARS}. Give one row a year."
        )
    return times.astype(np.intp)
