"""The layouts in which select tables are printed."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Self, TypeAlias

from lifemath.errors import InputError
from lifemath.inputs.statements import Statement
from lifemath.inputs.text import words

ByKey: TypeAlias = Mapping[int, float]
"""Values by age or year; NaN is a blank."""

SELECT_AGES = ("issue", "attained")

_AGE_WORDS = {
    "attained": re.compile(r"attained|erreicht"),
    "issue": re.compile(r"issue|entry|select|eintritt|beginn|selektion|\[x\]"),
}
_DURATION = re.compile(r"((durations?|dauer|years?|jahr|d|t) )?\d+( (jahr|year))?")
_SELECT_RATE = re.compile(r"q?_?\{?\[[xy]\s*([-−–]\s*\d+)?\]\s*(?:\+\s*(\d+))?")
_LATER_AGE = re.compile(r"[xy]\s*\+\s*(\d+)")


@dataclass(frozen=True)
class SelectLayout:
    """Positions among columns of which the first holds ages."""

    years: range
    ultimate: int
    ultimate_ages: int
    """The column that has its ages."""
    ultimate_offset: int
    """What is added to them."""
    by_attained_age: bool

    @classmethod
    def of(cls, statements: Sequence[Statement], select_age: str | None = None) -> Self:
        """`select_age` is one of `SELECT_AGES`, for a first header that leaves it open."""
        last, texts = _last_rates(statements), [said.text for said in statements]
        durations = [_duration(text) for text in texts[1:last]]
        if not durations or durations not in ([*range(last - 1)], [*range(1, last)]):
            raise InputError(
                "table",
                "a select table needs the header age, 1, 2, ..., ultimate (rows by age at "
                "selection) or attained age, 1, 2, ... Correct its first row.",
            )
        said = [age for age, named in _AGE_WORDS.items() if named.search(texts[0].casefold())]
        symbols = [symbol for text in texts[1:last] if (symbol := _SELECT_RATE.match(text))]
        if symbols:
            said.append("attained" if any(symbol[1] for symbol in symbols) else "issue")
        rows_by = next(iter(said), select_age)
        has_ultimate = bool(symbols or statements[last].among("ultimate"))
        if not (has_ultimate or rows_by):
            raise InputError(
                "table",
                "looks like a select table, but does not say whether its rows are ages at "
                "selection or attained ages. Head the first column issue age or attained age; "
                "the last duration then holds on. Or write it as age, 1, 2, ..., ultimate, with "
                "the select rates by age at selection and the ultimate ones by attained age.",
            )
        if last + 1 < len(texts) and _is_age(statements[last + 1]):
            return cls(range(1, last), last, last + 1, 0, rows_by == "attained")
        later = _LATER_AGE.search(texts[last])
        offset = int(later[1]) if later else (last - 1) * (not has_ultimate and rows_by == "issue")
        return cls(range(1, last), last, 0, offset, rows_by == "attained")

    def rates(self, read: Callable[[int, int], ByKey]) -> tuple[list[ByKey], ByKey]:
        """Each select year's q by age at selection, and the ultimate q by attained age.

        `read` gives a column by the ages in another.
        """
        select = [read(column, 0) for column in self.years]
        if self.by_attained_age:
            select = by_age_at_selection(select)
        ultimate = read(self.ultimate, self.ultimate_ages)
        return select, {age + self.ultimate_offset: q for age, q in ultimate.items()}


def is_select(statements: Sequence[Statement]) -> bool:
    if len(statements) < 3:
        return False
    if any(said.among("ultimate") for said in statements[2:]):
        return True
    texts = [said.text for said in statements[1:] if said.text and not _is_age(said)]
    if texts and _SELECT_RATE.match(texts[0]):
        return True
    are_durations = all(_DURATION.fullmatch(" ".join(words(text))) for text in texts)
    return len(texts) > 1 and are_durations and _duration(texts[0]) in (0, 1)


def by_age_at_selection(by_attained_age: Sequence[ByKey]) -> list[ByKey]:
    return [{x - d: q for x, q in c.items() if x >= d} for d, c in enumerate(by_attained_age)]


def _last_rates(statements: Sequence[Statement]) -> int:
    headed = [j for j, said in enumerate(statements) if said.text and not _is_age(said)]
    return next((j for j in headed[1:] if statements[j].among("ultimate")), max(headed, default=0))


def _is_age(said: Statement) -> bool:
    return said.quantity == "age" or bool(_LATER_AGE.fullmatch(said.text))


def _duration(text: str) -> int | None:
    if symbol := _SELECT_RATE.match(text):
        return int(symbol[2] or 0)
    return int(number[0]) if (number := re.search(r"\d+", text)) else None
