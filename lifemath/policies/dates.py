"""Turns a batch's dates into the ages and years that they stand for."""

from collections.abc import Callable, Iterable
from datetime import date, timedelta
from typing import NamedTuple

import numpy as np

from lifemath.errors import InputError
from lifemath.inputs.checks import Floats
from lifemath.inputs.dates import (
    NEVER,
    OrderInDoubtError,
    parse_date,
    proves_day_first,
)
from lifemath.policies.column_checks import meanings, word_codes
from lifemath.policies.policies import Integers, Labels, Mask, every
from lifemath.policies.row_checks import RowChecks
from lifemath.policies.words import CALENDAR, FOR_LIFE, LAST, NEAREST, meaning

_YEAR, _MONTH = 360, 30
"""In days, by 30E/360."""
_ELAPSED_TOLERANCE = 0.0501
"""A system may count days otherwise, and round the years to one decimal."""
_ENDS = ("end_date", "premium_end")
_BLANK, _REFUSED, _NEVER = 0, -1, -2


class Dates(NamedTuple):
    """A column. A row without a date has the number 0."""

    number: Integers
    """As in 20261231."""
    year: Integers
    day: Integers
    """A count by 30E/360."""
    is_given: Mask
    is_never: Mask


class DateReader:
    """Reads each distinct text once. All the dates of a book put day and month in one order."""

    def __init__(self, all_texts: Callable[[], Iterable[str]]) -> None:
        self._all_texts = all_texts
        self._day_first: bool | None = None
        self._has_searched = False
        self._numbers: dict[str, int] = {}
        self._remedies: dict[str, str] = {}

    def read(self, checks: RowChecks, column: str) -> Dates:
        if column not in checks.labels:
            nothing, nowhere = every(checks.count, 0), every(checks.count, False)
            return Dates(nothing, nothing, nothing, nowhere, nowhere)
        labels = checks.labels[column]
        for text in sorted(set(labels.names) - self._numbers.keys()):
            self._numbers[text] = self._number(text)
        numbers = np.array([self._numbers[text] for text in labels.names], dtype=np.int32)
        if (numbers == _REFUSED).any():
            remedies = np.array([self._remedies.get(text, "") for text in labels.names])
            for remedy in filter(None, dict.fromkeys(remedies.tolist())):
                checks.refuse(column, (remedies == remedy).take(labels.codes), remedy)
        is_never, numbers = (numbers == _NEVER).take(labels.codes), numbers.clip(0)
        number, day = numbers.take(labels.codes), _days(numbers).take(labels.codes)
        if column not in _ENDS:
            checks.refuse(column, is_never, "Enter the date, or leave it empty.")
        return Dates(number, number // 10_000, day, number > 0, is_never)

    def _number(self, text: str) -> int:
        if not text:
            return _BLANK
        if text[0].isalpha() and meaning("term", text) == FOR_LIFE:
            return _NEVER
        try:
            found = self._date(text)
        except InputError as error:
            self._remedies[text] = error.problem
            return _REFUSED
        return _NEVER if found == NEVER else _as_number(found)

    def _date(self, text: str) -> date:
        if self._day_first is None and "." not in text:
            self._day_first = proves_day_first(text)
        try:
            return parse_date(text, self._day_first)
        except OrderInDoubtError:
            if self._has_searched:
                raise
        proofs = (proves_day_first(other) for other in self._all_texts())
        self._day_first = next((proof for proof in proofs if proof is not None), None)
        self._has_searched = True
        return parse_date(text, self._day_first)


def without_null_dates(labels: Labels) -> Labels:
    """Some systems write 00.00.0000 for a blank."""
    return Labels(labels.codes, [text if text.strip("0.-/: ") else "" for text in labels.names])


def fill_years(checks: RowChecks, reader: DateReader, valuation_date: date) -> None:
    """Fills the columns of years from the dates. Where a row has both, they must agree."""
    today = int(_days(np.array(_as_number(valuation_date + timedelta(1)))))
    start = reader.read(checks, "start_date")
    elapsed = (today - start.day) / _YEAR
    remedy = "The contract starts after the valuation date. Check both, or leave the row out."
    checks.refuse("start_date", start.is_given & (elapsed < 0), remedy)
    _fill(checks, "elapsed", "start_date", start.is_given, elapsed, _ELAPSED_TOLERANCE)
    if "start_date" in checks.labels:
        lacks_start = ~checks.is_filled("elapsed")
        checks.refuse("start_date", lacks_start, "Enter the start, or the years since as elapsed.")
        checks.excuse("elapsed", lacks_start)
    _fill_terms(checks, reader, start, today)
    _fill_ages(checks, reader, start, today)


def _fill_terms(checks: RowChecks, reader: DateReader, start: Dates, today: int) -> None:
    end = reader.read(checks, "end_date")
    _fill_term(checks, "term", "end_date", start, end)
    remedy = "The contract has ended before the valuation date. Check both, or leave the row out."
    checks.refuse("end_date", end.is_given & (end.day < today - 1), remedy)
    remedy = (
        "Rounded to whole years, the term is over before the valuation date. "
        "Move the start to a whole number of years before the end."
    )
    is_cut_off = end.is_given & start.is_given & (checks.given("elapsed") > checks.given("term"))
    checks.refuse("end_date", is_cut_off, remedy, ["start_date", "term"])
    checks.excuse("term", checks.is_faulty("end_date"))
    annuity_start = reader.read(checks, "annuity_start")
    _fill_term(checks, "deferral", "annuity_start", start, annuity_start)
    if annuity_start.is_given.any():
        days = np.where(annuity_start.is_given, annuity_start.day - today, np.nan)
        checks.numbers["days_to_annuity"] = days  # the rounded deferral cannot tell this
    premium_end = reader.read(checks, "premium_end")
    _fill_term(checks, "premium_term", "premium_end", start, premium_end)


def _fill_term(checks: RowChecks, column: str, source: str, start: Dates, end: Dates) -> None:
    if source not in checks.labels:
        return
    is_alone = end.is_given & ~start.is_given & ~checks.is_filled(column)
    remedy = f"It counts from the start. Enter start_date, or the years as {column}."
    checks.refuse(source, is_alone, remedy, ["start_date"])
    checks.excuse(column, is_alone)
    has_both, days = end.is_given & start.is_given, end.day - start.day
    years = (days + _YEAR // 2) // _YEAR
    if column == "term":
        remedy = "The term must be half a year or more. Check the start and the end."
        checks.refuse(source, has_both & (years < 1), remedy, ["start_date"])
    remedy = "It lies before the start. Check both dates."
    checks.refuse(source, has_both & (days < -1), remedy, ["start_date"])
    is_moved = has_both & (np.abs(days - years * _YEAR) > _MONTH)
    checks.warn("rounded_date", is_moved, column=checks.header(source))
    if column != "deferral":
        is_for_life = word_codes(checks, column) == FOR_LIFE
        remedy = f"The {column} is lifelong. Correct one of the two."
        checks.refuse(source, end.is_given & is_for_life, remedy)
        years = years.clip(1)
    _fill(checks, column, source, has_both, years)


def _fill_ages(checks: RowChecks, reader: DateReader, start: Dates, today: int) -> None:
    rule = meanings(checks, "age_rule", CALENDAR)
    by_calendar = rule == CALENDAR
    birth = reader.read(checks, "birth_date")
    _fill(checks, "birth_year", "birth_date", birth.is_given, birth.year)
    _fill_age(checks, "entry_age", "birth_date", birth, start, rule)
    start_year = np.where(
        start.is_given, start.year, checks.given("birth_year") + checks.given("entry_age")
    )
    by_elapsed = np.floor((today - checks.given("elapsed") * _YEAR + 0.5) / _YEAR)
    start_year = np.where(
        by_calendar, np.where(np.isnan(start_year), by_elapsed, start_year), np.nan
    )
    _complete(checks, "entry_age", start_year - checks.given("birth_year"))
    _complete(checks, "birth_year", start_year - checks.given("entry_age"))
    if "birth_date" in checks.labels:
        lacks_age = ~checks.is_filled("entry_age")
        remedy = "Enter the date of birth and the start, or entry_age."
        checks.refuse("birth_date", lacks_age, remedy, ["start_date"])
        checks.excuse("entry_age", lacks_age)
    if checks.has("second_birth_date") or checks.has("second_age"):
        second = reader.read(checks, "second_birth_date")
        _fill_age(checks, "second_age", "second_birth_date", second, start, rule)
        checks.fill("second_birth_year", second.is_given, second.year, "second_birth_date")
        _complete(checks, "second_age", start_year - checks.given("second_birth_year"))
        _complete(checks, "second_birth_year", start_year - checks.given("second_age"))


def _fill_age(
    checks: RowChecks, column: str, source: str, birth: Dates, start: Dates, rule: Integers
) -> None:
    has_both = birth.is_given & start.is_given
    remedy = "It lies after the start. Check both dates."
    checks.refuse(source, has_both & (birth.number > start.number), remedy, ["start_date"])
    age = start.year - birth.year
    if (rule != CALENDAR).any():
        age = np.where(rule == LAST, (start.number - birth.number) // 10_000, age)
        age = np.where(rule == NEAREST, (start.day - birth.day + _YEAR // 2) // _YEAR, age)
    checks.excuse(column, birth.is_given & checks.is_faulty("age_rule"))
    _fill(checks, column, source, has_both, age)


def _fill(
    checks: RowChecks,
    column: str,
    source: str,
    where: Mask,
    years: Floats | Integers,
    tolerance: float = 0.0,
) -> None:
    if source not in checks.labels:
        return
    if column in checks.numbers:
        differs = where & (np.abs(checks.numbers[column] - years) > tolerance)
        remedy = f"It disagrees with {checks.header(source)}. Correct it, or leave it empty."
        if column in ("entry_age", "second_age"):
            remedy = f"It disagrees with {checks.header(source)}. Correct it, or the age_rule."
        checks.refuse(column, differs, remedy, [source, "start_date"])
    checks.fill(column, where, years, source)
    checks.excuse(column, checks.is_faulty("start_date") & checks.is_filled(source))


def _complete(checks: RowChecks, column: str, years: Floats) -> None:
    """By the calendar rule, the year of birth and the entry age each give the other."""
    given = checks.given(column)
    checks.numbers[column] = np.where(np.isnan(given), years, given)


def _as_number(day: date) -> int:
    return day.year * 10_000 + day.month * 100 + day.day


def _days(number: Integers) -> Integers:
    months = number // 100
    return (months // 100) * _YEAR + (months % 100 - 1) * _MONTH + (number % 100).clip(1, 30) - 1
