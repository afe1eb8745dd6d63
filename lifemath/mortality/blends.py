"""Tables made from two: unisex blends, and the statuses of two lives."""

import numpy as np

from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, choice, finite, whole
from lifemath.mortality.tables import MAX_AGE, LifeTable, TableLike, as_table


def unisex_table(
    male_table: TableLike, female_table: TableLike, male_share: float = 0.5, age: int | None = None
) -> LifeTable:
    """Each q weighted by the survivors of both sexes.

    Men make up `male_share` at `age`, by default the first age of both tables; the blend starts
    there.
    """
    if not 0 <= finite(male_share, "male_share") <= 1:
        raise InputError("male_share", f"{male_share:g} is no share. Enter one from 0 to 1.")
    tables = _named(male_table=male_table, female_table=female_table)
    if age is None:
        age = max(table.first_age_for(name) for name, table in tables.items())
    male, female = _aligned(tables, [whole(age, "age", most=MAX_AGE)] * 2)
    men, women = male_share * _survivors(male)[:-1], (1 - male_share) * _survivors(female)[:-1]
    return LifeTable(_ratio(men * male + women * female, men + women), age)


def joint_table(
    table: TableLike,
    age: int | None,
    second_table: TableLike,
    second_age: int | None,
    status: str = "joint",
) -> LifeTable:
    """Two independent lives as one, listed by the first life's age.

    The status "joint" ends at the first death, "last_survivor" at the second. A last-survivor
    value at t > 0 is the average over who is still alive, and a proportional change of that table
    scales the status, not the lives: to stress them, join their changed tables.
    """
    ends_at_first = choice(status, {"joint": True, "last_survivor": False}, "status")
    first, second = _aligned(_named(table=table, second_table=second_table), [age, second_age])
    if ends_at_first:
        return LifeTable(1 - (1 - first) * (1 - second), age)
    x, y = _survivors(first), _survivors(second)
    alive = x + y - x * y
    return LifeTable(1 - _ratio(alive[1:], alive[:-1], otherwise=0.0), age)


def _named(**tables: TableLike) -> dict[str, LifeTable]:
    named = {}
    for name, table in tables.items():
        with naming(name):
            named[name] = as_table(table)
    return named


def _aligned(tables: dict[str, LifeTable], ages: list[int | None]) -> list[Floats]:
    """Both lives' q for as many years as both tables give; a closed table gives any number."""
    lives = [(name, table, age) for (name, table), age in zip(tables.items(), ages, strict=True)]
    lengths = [len(table.ahead(age, 0, name)) for name, table, age in lives]
    for (name, table, age), length in zip(lives, lengths, strict=True):
        if not length:
            raise InputError(name, f"ends at age {table.last_age}, before {age}. Check the age.")
    open_ended = [
        n for n, table in zip(lengths, tables.values(), strict=True) if not table.is_closed
    ]
    years = min(open_ended, default=max(lengths))
    return [table.rates(age, 0, years, name) for name, table, age in lives]


def _survivors(q: Floats) -> Floats:
    return np.cumprod([1.0, *(1 - q)])


def _ratio(part: Floats, total: Floats, otherwise: float = 1.0) -> Floats:
    shares = np.divide(part, total, out=np.full_like(part, otherwise), where=total > 0)
    return np.clip(shares, 0, 1)
