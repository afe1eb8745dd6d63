"""Lines up a schedule with its curve, table and changes, year by year, for the recursion."""

from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple, TypeAlias

import numpy as np

from lifemath.curves import Curve, CurveLike, as_curve, as_shift
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, finite
from lifemath.mortality.tables import LifeTable, TableLike, as_table
from lifemath.products.schedules import Schedule
from lifemath.valuation import recursion

TableChangeLike: TypeAlias = float | TableLike


class Leg(NamedTuple):
    """Payments that share one condition of survival, from a start to the last of them.

    `due`, `gross` and `settled` have an entry per time, the others one per year.
    """

    due: list[float]
    """Benefits less premiums."""
    gross: list[float]
    """Benefits and premiums without their signs."""
    death: list[float]
    rates: list[float]
    q: list[float]
    rate_shift: list[float]
    q_change: list[float]
    settled: list[float]
    """To be taken off the value at each time; see `Schedule`."""

    def absolute_values(self) -> list[float]:
        """The value of all payments without their signs, at every time."""
        return recursion.values(self.gross, list(map(abs, self.death)), self.rates, self.q)


@dataclass(frozen=True)
class Basis:
    """Interest and mortality for one life, and the change to measure."""

    curve: Curve
    table: LifeTable | None = None
    age: int | None = None
    shift: Curve | None = None
    changed_table: LifeTable | None = None

    @classmethod
    def of(
        cls,
        rates: CurveLike,
        table: TableLike | None = None,
        age: int | None = None,
        rate_shift: CurveLike | None = None,
        table_change: TableChangeLike | None = None,
    ) -> "Basis":
        if table is None and age is not None:
            raise InputError(
                "table", "is empty, but an age is given. Name a table, or leave age out too."
            )
        life_table = None if table is None else as_table(table)
        return cls(
            as_curve(rates),
            life_table,
            age,
            None if rate_shift is None else as_shift(rate_shift),
            _changed(life_table, table_change),
        )

    def legs(self, schedule: Schedule, start: int = 0, latest: int | None = None) -> list[Leg]:
        """What is left of the schedule, for valuations at times from `start` to `latest`.

        Curve and table need cover only the years with a payment that someone may live to get.
        """
        times = self.last_time_alive(schedule, start if latest is None else latest) + 1
        survival, premium = schedule.survival[:times], schedule.premium[:times]
        gross = np.abs(survival) + np.abs(premium)
        legs = [self._leg(survival - premium, gross, schedule.death[:times], start, times)]
        if schedule.certain.any():
            legs.append(self._assured_leg(schedule.certain, start, 0))
        if schedule.guaranteed.any():
            first = int(schedule.guaranteed.nonzero()[0][0])
            legs.append(self._assured_leg(schedule.guaranteed, start, first))
        if schedule.settled.any():
            longest = max(legs, key=lambda leg: len(leg.due))
            longest.settled[:] = _padded(schedule.settled[start:], len(longest.due))
        return legs

    def last_time_alive(self, schedule: Schedule, t: int) -> int:
        """The last time of the schedule that a life at t may reach, on either table."""
        term = schedule.term
        if t > term:
            raise InputError(
                "t",
                f"{t} is after the last payment. Enter the years since the contract's start, "
                f"from 0 to {term}.",
            )
        if self.table is None:
            return term
        q = self.table.ahead(self.age, t)
        if not len(q) and self.table.is_closed:
            if self.age is not None and self.age > self.table.last_age:
                raise InputError(
                    "age", f"{self.age} is past the table. Enter {self.table.last_age} at most."
                )
            last = self.table.last_age - int(self.age or 0)
            raise InputError("t", f"nobody in the table lives to t = {t}. Enter {last} at most.")
        last = t + _years_to_certain_death(q, term)
        if self.changed_table is not None:
            changed = self.changed_table.ahead(self.age, t, "table_change")
            if len(changed):
                last = max(last, t + _years_to_certain_death(changed, term))
        return min(last, term)

    def _assured_leg(self, amounts: Floats, start: int, from_time: int) -> Leg:
        return self._leg(amounts, np.abs(amounts), amounts[:0], start, from_time)

    def _leg(self, due: Floats, gross: Floats, death: Floats, start: int, life_until: int) -> Leg:
        stop = max(start, _length_in_use(gross) - 1, _length_in_use(death))
        years = stop - start
        life_stop = max(min(stop, life_until), start)
        q = q_change = shift = np.zeros(0)
        if self.table is not None:
            q = self.table.rates(self.age, start, life_stop)
        if self.changed_table is not None:
            q_change = self.changed_table.rates(self.age, start, life_stop, "table_change") - q
        rates = self.curve.forward(start, stop)
        if self.shift is not None:
            shift = self.shift.forward(start, stop, "rate_shift")
        return Leg(
            _padded(due[start:], years + 1),
            _padded(gross[start:], years + 1),
            _padded(death[start:], years),
            rates.tolist(),
            _padded(q, years),
            _padded(shift, years),
            _padded(q_change, years),
            [0.0] * (years + 1),
        )


def _changed(table: LifeTable | None, change: TableChangeLike | None) -> LifeTable | None:
    factor = finite(change, "table_change") if isinstance(change, float | Real) else None
    if change is None or factor == 0:
        return None
    if table is None:
        raise InputError("table", "is empty, but table_change changes it. Name a table.")
    if factor is not None:
        return table.scaled(factor)
    with naming("table_change"):
        return as_table(change)


def _years_to_certain_death(q: Floats, never: int) -> int:
    closing = (q == 1).nonzero()[0]
    return int(closing[0]) if len(closing) else never


def _length_in_use(amounts: Floats) -> int:
    used = amounts.nonzero()[0]
    return int(used[-1]) + 1 if len(used) else 0


def _padded(values: Floats, length: int) -> list[float]:
    entries: list[float] = values[:length].tolist()
    return entries + [0.0] * (length - len(entries))
