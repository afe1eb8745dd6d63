"""Lines up a schedule with its curve, table and changes, year by year, for the recursion."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from numbers import Real
from operator import sub
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy import count_nonzero

from lifemath.curves import Curve, CurveLike, as_curve, as_shift
from lifemath.engine.derivatives import (
    Change,
    Figures,
    back_with_derivatives,
    effects_by_year,
    last_figures,
)
from lifemath.engine.recursion import Exits, Year, step_back
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, finite
from lifemath.model.schedules import Schedule
from lifemath.mortality.tables import LifeTable, TableLike, as_table

TableChangeLike: TypeAlias = float | TableLike


class Leg(NamedTuple):
    """Payments that share one condition of survival, from a start to the last of them.

    Each field of its parts is a list by year. `amounts` have one more, for the end.
    """

    amounts: Year
    chances: Exits
    rates: list[float]
    change: Change

    @property
    def years(self) -> list[Year]:
        return list(map(Year, *self.amounts))

    @property
    def exits(self) -> list[Exits]:
        return list(map(Exits, *self.chances))

    def values(self) -> list[float]:
        """At every time."""
        later = (self.amounts.opening[-1], 0.0)
        path = [later[0]]
        for rate, year, exits in self._from_the_end(self.amounts, self.chances):
            later = step_back(later, year, exits, rate)
            path.append(later[0])
        return path[::-1]

    def figures(self) -> list[Figures]:
        """The value with its derivatives, at every time."""
        later = last_figures(Year(self.amounts.opening[-1], gross=self.amounts.gross[-1]))
        path = [later[0]]
        steps = self._from_the_end(self.amounts, self.chances, self.change)
        for rate, year, exits, change in steps:
            later = back_with_derivatives(later, year, exits, rate, change)
            path.append(later[0])
        return path[::-1]

    def effects(self) -> list[tuple[float, float]]:
        return effects_by_year(self.years, self.exits, self.rates, list(map(Change, *self.change)))

    def _from_the_end(self, *parts: tuple[Any, ...]) -> Iterator[Any]:
        """Each year's rate and parts, as plain tuples: Python is far slower with named ones."""
        by_year = [zip(*part, strict=False) for part in parts]
        return reversed(list(zip(self.rates, *by_year, strict=False)))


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
        death, gross = schedule.death[:times], np.abs(survival) + np.abs(premium)
        life_stop = max(_length_in_use(gross) - 1, _length_in_use(death))
        assured = [due for due in (schedule.certain, schedule.guaranteed) if count_nonzero(due)]
        stop = max(start, life_stop, *[_length_in_use(due) - 1 for due in assured])
        if lapse_stop := min(_length_in_use(schedule.lapse), times):
            paid = schedule.lapse[:-1][:times] * schedule.surrender[1:][:times]
            stop = max(stop, _length_in_use(paid))
        rates, none = self.curve.forward(start, stop).tolist(), [0.0] * (stop - start + 1)
        shift = none
        if self.shift is not None:
            shift = self.shift.forward(start, stop, "rate_shift").tolist()

        def ahead(column: Floats, skipped: int = 0) -> list[float]:
            return _padded(column[start + skipped :], len(none)) if count_nonzero(column) else none

        def leg(amounts: Year, life_stop: int, surrender: list[float]) -> Leg:
            q, dq = self._deaths(start, min(max(life_stop, lapse_stop), stop, times), len(rates))
            chances = Exits(q, none, ahead(schedule.lapse), surrender)
            return Leg(amounts, chances, rates, Change(shift, dq, none))

        opening, settled = ahead(survival - premium), schedule.settled[: stop + 1]
        if count_nonzero(settled):
            opening = list(map(sub, opening, ahead(settled)))
        amounts = Year(opening, ahead(settled, 1), ahead(death), none, none, ahead(gross))
        legs = [leg(amounts, life_stop, ahead(schedule.surrender, 1))]
        for due in assured:
            first = int(due.nonzero()[0][0]) if due is schedule.guaranteed else 0
            is_vested = [k >= first for k in range(start, stop + 1)]
            amounts = Year(ahead(due), none, none, ahead(due, 1), is_vested, ahead(abs(due)))
            legs.append(leg(amounts, first, none))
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

    def _deaths(self, start: int, stop: int, years: int) -> tuple[list[float], list[float]]:
        """q and its change for `years`. After `stop` a death changes nothing, and both are 0."""
        if self.table is None:
            return [0.0] * years, [0.0] * years
        q = self.table.rates(self.age, start, stop)
        if self.changed_table is None:
            return _padded(q, years), [0.0] * years
        q_change = self.changed_table.rates(self.age, start, stop, "table_change") - q
        return _padded(q, years), _padded(q_change, years)


_scaled = lru_cache(maxsize=32)(LifeTable.scaled)
"""A sheet asks for the same built-in table and change again and again."""


def _changed(table: LifeTable | None, change: TableChangeLike | None) -> LifeTable | None:
    factor = finite(change, "table_change") if isinstance(change, float | Real) else None
    if change is None or factor == 0:
        return None
    if table is None:
        raise InputError("table", "is empty, but table_change changes it. Name a table.")
    if factor is not None:
        return _scaled(table, factor)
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
