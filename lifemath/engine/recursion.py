"""The backward recursion that values everything.

A contract is in force until one of three exits: the insured dies, a second life dies, or the
policyholder leaves. A death may start follow-on payments, which last while the second life does,
or are certain where there is none. With V the value in force just before the payments at k, and
F that of the follow-on payments after k,

    F[k] = v p2 (follow_on + F[k+1])
    V[k] = opening + v (q (death + p2 (follow_on + F[k+1]))
                        + p p2 (closing + lapse surrender + (1 - lapse) V[k+1]))

Nothing is divided by p, so q = 1 is safe, and nothing is checked. Arrays and jets may stand in
for the numbers.
"""

from collections.abc import Sequence
from typing import NamedTuple

from lifemath.engine.compilable import Integer, Memory, Real, compilable, filled


class Year(NamedTuple):
    """The amounts of the year from k to k + 1. What the insurer pays is positive."""

    opening: Real
    """At k, while in force."""
    closing: Real = 0.0
    """At k + 1, for those who have lived through the year, before anybody leaves."""
    death: Real = 0.0
    """At k + 1, on death in the year."""
    follow_on: Real = 0.0
    """At k + 1, after a death in this or an earlier year."""
    is_vested: Integer = False
    """Whether a death in this year starts the follow-on payments."""
    gross: Real = 0.0
    """The payments at k without their signs, which tell a small value from rounding noise."""


class Exits(NamedTuple):
    """The chances to leave in a year."""

    q: Real
    second_q: Real = 0.0
    lapse: Real = 0.0
    """The share of the year's survivors who leave at its end."""
    surrender: Real = 0.0
    """What each of them gets."""


class States(NamedTuple):
    """A value or a probability for each of the two states in which something is paid."""

    in_force: Real
    follow_on: Real


@compilable
def back(later: States, year: Year, exits: Exits, rate: Real) -> States:
    """The values at k from those at k + 1."""
    return States(*step_back(later, year, exits, rate))


@compilable
def step_back(later: tuple[Real, Real], year: Year, exits: Exits, rate: Real) -> tuple[Real, Real]:
    """The same as a plain tuple, which Python makes far sooner than a named one."""
    opening, closing, death, follow_on, is_vested, _ = year
    q, second_q, lapse, surrender = exits
    v, second_lives = 1.0 / (1.0 + rate), 1.0 - second_q
    both_live, bequest = (1.0 - q) * second_lives, second_lives * (follow_on + later[1])
    on_death = death + bequest if is_vested else death
    paid = q * on_death + both_live * (closing + lapse * surrender)
    return opening + v * paid + v * (both_live * (1.0 - lapse)) * later[0], v * bequest


@compilable
def forth(shares: States, year: Year, exits: Exits) -> States:
    """The probabilities at k + 1 from those at k: the mirror image of `back`."""
    second_lives = 1 - exits.second_q
    return States(
        shares.in_force * ((1 - exits.q) * second_lives * (1 - exits.lapse)),
        (shares.follow_on + shares.in_force * (exits.q * year.is_vested)) * second_lives,
    )


@compilable
def roll_back(
    years: Sequence[Year], exits: Sequence[Exits], rates: Sequence[Real], memory: Memory = None
) -> list[States]:
    """The values at the start of each year. Of the last one, only the opening counts."""
    path = filled(memory, States(years[-1].opening, 0.0), len(years))
    for k in range(len(years) - 2, -1, -1):
        path[k] = back(path[k + 1], years[k], exits[k], rates[k])
    return path


@compilable
def expected(shares: States, values: States) -> Real:
    return shares.in_force * values.in_force + shares.follow_on * values.follow_on


@compilable
def at_year_end(shares: States, year: Year, exits: Exits) -> Real:
    """The expected payments at k + 1 that belong to the year, from the probabilities at k."""
    rest = Year(0.0, year.closing, year.death, year.follow_on, year.is_vested, 0.0)
    return expected(shares, back(States(0.0, 0.0), rest, exits, 0.0))


def values_while_alive(due: Sequence[Real], rates: Sequence[Real], q: Sequence[Real]) -> list[Real]:
    """The simplest case: amounts due at each time until one exit. `due` has one entry more."""
    path = roll_back([*map(Year, due)], [*map(Exits, q)], rates)
    return [values.in_force for values in path]
