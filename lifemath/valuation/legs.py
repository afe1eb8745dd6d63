"""Lines up a schedule with its curve, table and changes, year by year, for the recursion."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import repeat
from numbers import Real
from operator import sub
from typing import Any, NamedTuple, TypeAlias, TypeVar

import numpy as np

from lifemath.curves import Curve, CurveLike, as_curve, as_shift
from lifemath.engine.derivatives import Change, Figures, back_with_derivatives, last_figures
from lifemath.engine.recursion import Exits, Year, roll_back
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, finite
from lifemath.model.schedules import Schedule
from lifemath.mortality.tables import LifeTable, TableLike, as_table

TableChangeLike: TypeAlias = float | TableLike
Row = TypeVar("Row", Year, Exits, Change)


class Leg(NamedTuple):
    """Payments that share one condition of survival, by year from a start to the last payment."""

    years: list[Year]
    """With one entry more than the others, for the payments at the end."""
    exits: list[Exits]
    rates: list[float]
    changes: list[Change]

    def values(self) -> list[float]:
        """At every time."""
        path = roll_back(self.years, self.exits, self.rates)
        return [values.in_force for values in path]

    def figures(self) -> list[Figures]:
        """The value with its derivatives, at every time."""
        later = last_figures(self.years[-1])
        path = [later[0]]
        years, exits, rates, changes = self
        for k in reversed(range(len(rates))):
            later = back_with_derivatives(later, years[k], exits[k], rates[k], changes[k])
            path.append(later[0])
        return path[::-1]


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
        assured = {"certain": schedule.certain, "guaranteed": schedule.guaranteed}
        assured = {name: amounts for name, amounts in assured.items() if amounts.any()}
        stop = max(start, life_stop, *(_length_in_use(amounts) - 1 for amounts in assured.values()))
        lapse_stop = min(_length_in_use(schedule.lapse), times)
        if lapse_stop:
            paid = schedule.lapse[:-1][:times] * schedule.surrender[1:][:times]
            stop = max(stop, _length_in_use(paid))
        rates = self.curve.forward(start, stop).tolist()
        shift = np.zeros(0) if self.shift is None else self.shift.forward(start, stop, "rate_shift")

        def ahead(column: Floats, skipped: int = 0) -> list[float]:
            return _padded(column[start + skipped :], stop - start + 1)

        def leg(years: list[Year], life_stop: int, surrender: Iterable[float]) -> Leg:
            q, dq = self._deaths(start, min(max(life_stop, lapse_stop), stop, times), len(rates))
            exits = _rows(Exits, q, repeat(0.0), ahead(schedule.lapse), surrender)
            changes = _rows(Change, _padded(shift, len(rates)), dq, repeat(0.0))
            return Leg(years, exits, rates, changes)

        settled = schedule.settled[: stop + 1]
        opening = ahead(survival - premium)
        if settled.any():
            opening = list(map(sub, opening, ahead(settled)))
        years = _rows(
            Year, opening, ahead(settled, 1), ahead(death), repeat(0.0), repeat(False), ahead(gross)
        )
        legs = [leg(years, life_stop, ahead(schedule.surrender, 1))]
        for name, due in assured.items():
            first = int(due.nonzero()[0][0]) if name == "guaranteed" else 0
            is_vested = [k >= first for k in range(start, stop + 1)]
            none = repeat(0.0)
            years = _rows(Year, ahead(due), none, none, ahead(due, 1), is_vested, ahead(abs(due)))
            legs.append(leg(years, first, none))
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
        q = q_change = np.zeros(0)
        if self.table is not None:
            q = self.table.rates(self.age, start, stop)
        if self.changed_table is not None:
            q_change = self.changed_table.rates(self.age, start, stop, "table_change") - q
        return _padded(q, years), _padded(q_change, years)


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


def _rows(kind: type[Row], *columns: Iterable[Any]) -> list[Row]:
    """As `map(kind, *columns)`, in a third of the time."""
    return list(map(tuple.__new__, repeat(kind), zip(*columns, strict=False)))
