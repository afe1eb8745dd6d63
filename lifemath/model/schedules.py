"""Payment schedules: what a contract pays and receives in each year."""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError
from lifemath.inputs.checks import MAX_YEARS, Floats, vector
from lifemath.inputs.columns import Columns
from lifemath.inputs.schedule_fields import schedule_columns

COLUMNS = ("survival", "death", "premium", "certain", "guaranteed", "settled", "lapse", "surrender")


@dataclass(frozen=True, eq=False, init=False)
class Schedule:
    """Amounts for t = 0, 1, …, term. Shorter columns are filled with zeros.

    survival    paid at t if alive
    death       paid at t + 1 on death between t and t + 1; one in the last row adds a year
    premium     received at t if alive
    certain     paid at t, alive or not (the sum of a term-fix contract)
    guaranteed  paid at t if alive at the first of these payments (an annuity's guarantee period)
    settled     the part of row t's benefits less premiums that stands for the year before, such
                as its later instalments: earlier values count it, the value at t does not
    lapse       the share of those who live from t to t + 1 who then leave, and forgo all later rows
    surrender   paid at t to those who leave then
    """

    survival: Floats
    death: Floats
    premium: Floats
    certain: Floats
    guaranteed: Floats
    settled: Floats
    lapse: Floats
    surrender: Floats

    def __init__(
        self,
        survival: ArrayLike | None = None,
        death: ArrayLike | None = None,
        premium: ArrayLike | None = None,
        certain: ArrayLike | None = None,
        guaranteed: ArrayLike | None = None,
        settled: ArrayLike | None = None,
        *,
        lapse: ArrayLike | None = None,
        surrender: ArrayLike | None = None,
    ) -> None:
        columns = (survival, death, premium, certain, guaranteed, settled, lapse, surrender)
        given = {
            name: vector(amounts, "payments", f"{name} at t =", 0)
            for name, amounts in zip(COLUMNS, columns, strict=True)
            if amounts is not None
        }
        if "lapse" in given:
            _check_lapse(given["lapse"])
        rows = max(map(len, given.values()), default=1)
        if "death" in given and len(given["death"]) == rows and given["death"][-1]:
            rows += 1
        _check_term(rows - 1)
        table = np.zeros((len(COLUMNS), rows))
        for name, amounts in given.items():
            table[COLUMNS.index(name), : len(amounts)] = amounts
        table.flags.writeable = False
        vars(self).update(zip(COLUMNS, table, strict=True))

    @classmethod
    def from_columns(cls, columns: Columns, blank: float = np.nan) -> Self:
        """From amounts alone, from (t, amount), or from headed columns in any order."""
        return cls(**schedule_columns(columns, blank))

    @property
    def term(self) -> int:
        """The last t."""
        return len(self.survival) - 1

    def columns(self) -> dict[str, Floats]:
        """By header, as `from_columns` and pandas take them; rarer ones only where used."""
        shown = [name for name in COLUMNS if name in COLUMNS[:3] or getattr(self, name).any()]
        return {"t": np.arange(self.term + 1.0)} | {name: getattr(self, name) for name in shown}


ScheduleLike: TypeAlias = Schedule | ArrayLike | dict[str, ArrayLike]


def as_schedule(payments: ScheduleLike) -> Schedule:
    if isinstance(payments, Schedule):
        return payments
    return Schedule.from_columns(Columns.of(payments, "payments"))


def refuse_lapse(schedule: Schedule, reason: str) -> None:
    """For what cannot be valued with lapse."""
    if schedule.lapse.any():
        raise InputError("payments", f"has a column lapse, but {reason}. Leave it out.")


def _check_lapse(lapse: Floats) -> None:
    if (is_outside := (lapse < 0) | (lapse > 1)).any():
        t = int(is_outside.argmax())
        raise InputError(
            "payments", f"lapse at t = {t} is {lapse[t]:g}, outside 0 to 1. For 3% enter 0.03."
        )


def _check_term(term: float) -> None:
    if term > MAX_YEARS:
        raise InputError(
            "payments", f"runs to t = {term:g}; the limit is {MAX_YEARS}. Give one row a year."
        )
