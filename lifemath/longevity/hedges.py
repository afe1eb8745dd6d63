"""Longevity hedges, valued for the party that sheds the risk (Rinke, in Strobel 2015).

A value is the discounted expected payoff of one unit, without a premium for risk or default.
`table` holds the q of the reference cohort, aged `age` today; several tables are scenarios that
are equally likely.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.curves import CurveLike, as_curve
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, finite, vector, whole
from lifemath.longevity.experience import DataLike
from lifemath.longevity.fitting import MortalityFit
from lifemath.longevity.futures import Progress, future_fits
from lifemath.longevity.projection import MAX_HORIZON, cohort_table
from lifemath.model.schedules import Schedule, ScheduleLike, as_schedule, refuse_lapse
from lifemath.mortality.tables import LifeTable, TableLike, as_table
from lifemath.valuation.legs import Basis, TableChangeLike
from lifemath.valuation.values import risk

Scenarios: TypeAlias = TableLike | Sequence[LifeTable]


class Instrument(NamedTuple):
    """One unit of an instrument."""

    receives: float
    pays: float
    """The present values of the two legs."""
    d_mortality: float
    """The first-order change of the value along the table change, in signed money."""
    break_even: float | None = None
    """The fee or strike that makes the value zero."""

    @property
    def value(self) -> float:
        return self.receives - self.pays


class IndexScenarios(NamedTuple):
    """By run: the index at maturity, and its first-order change along the table change."""

    value: Floats
    d_mortality: Floats


def longevity_swap(
    payments: ScheduleLike,
    rates: CurveLike,
    table_change: TableChangeLike,
    table: Scenarios,
    age: int | None = None,
    fee: float = 0.0,
    fixed_table: TableLike | None = None,
) -> Instrument:
    """Receives the actual pensions, and pays 1 + fee times those expected on `fixed_table`.

    Without `fixed_table`, the fixed leg is what `table` expects.
    """
    if not -1 < finite(fee, "fee") < 1:
        raise InputError("fee", f"{fee:g} means {fee:.0%} of the pensions. For 3% enter 0.03.")
    floating, effect = _expected(payments, rates, table_change, table, age)
    fixed = floating
    if fixed_table is not None:
        with naming("fixed_table"):
            fixed, _ = _expected(payments, rates, 0.0, fixed_table, age)
    if fixed <= 0:
        raise InputError("payments", "are worth nothing or less. Give the pensions alone.")
    return Instrument(floating, (1 + fee) * fixed, effect, floating / fixed - 1)


def q_forward(
    term: int,
    strike: float | None,
    rates: CurveLike,
    table_change: TableChangeLike,
    table: Scenarios,
    age: int | None = None,
) -> Instrument:
    """After `term` years, receives the strike and pays the last year's q, of age + term - 1.

    A strike of None is the one that breaks even.
    """
    term = whole(term, "term", least=1)
    q, changed = [], []
    for scenario in _tables(table):
        basis = Basis.of(rates, scenario, age, None, table_change)
        q.append(scenario.rates(age, term - 1, term)[0])
        moved = basis.changed_table or scenario
        changed.append(moved.rates(age, term - 1, term, "table_change")[0])
    discount, expected = _discount(rates, term), float(np.mean(q))
    effect = discount * (expected - float(np.mean(changed)))
    return Instrument(discount * _strike(strike, expected), discount * expected, effect, expected)


def s_forward(
    term: int,
    strike: float | None,
    rates: CurveLike,
    table_change: TableChangeLike,
    table: Scenarios,
    age: int | None = None,
) -> Instrument:
    """After `term` years, receives the share of the cohort that is alive and pays the strike.

    A strike of None is the one that breaks even.
    """
    term = whole(term, "term", least=1)
    floating, effect = _expected(np.arange(term + 1) == term, rates, table_change, table, age)
    discount = _discount(rates, term)
    expected = floating / discount
    return Instrument(floating, discount * _strike(strike, expected), effect, expected)


def longevity_bond(
    term: int,
    rates: CurveLike,
    table_change: TableChangeLike,
    table: Scenarios,
    age: int | None = None,
) -> Instrument:
    """At the end of each of `term` years, receives the share of the cohort that is alive."""
    coupons = np.arange(whole(term, "term", least=1) + 1) > 0
    value, effect = _expected(coupons, rates, table_change, table, age)
    return Instrument(value, 0.0, effect)


def simulate_index(
    payments: ScheduleLike,
    rates: CurveLike,
    table_change: TableChangeLike,
    fit: MortalityFit,
    age: int,
    term: int,
    mortality_ratio: float = 1.0,
    data: DataLike | None = None,
    runs: int = 1000,
    seed: int = 1,
    progress: Progress | None = None,
) -> IndexScenarios:
    """A synthetic book's value after `term` years, on the projection that is then up to date.

    The book pays `payments` to a cohort aged `age` in the first year after the fit, which dies at
    `mortality_ratio` times the population's q. Its index is the share still alive times the value
    of the payments from `term` on. `future_fits` tells what `data` adds.
    """
    curve, term = as_curve(rates), whole(term, "term", 1, MAX_HORIZON)
    if finite(mortality_ratio, "mortality_ratio") <= 0 or mortality_ratio > 10:
        raise InputError("mortality_ratio", "must be above 0 and at most 10. For 85% enter 0.85.")
    tail, year = _from(as_schedule(payments), term), fit.span.years.stop
    central = cohort_table(fit, age, year).scaled(mortality_ratio - 1)
    changed = Basis.of(curve, central, age, None, table_change).changed_table or central
    q_change = changed.rates(age, 0, len(central.q), "table_change") - central.q
    rows = []
    for future in future_fits(fit, term, data, runs, seed, progress):
        table = cohort_table(future, age, year).scaled(mortality_ratio - 1)
        found = risk(tail, curve, None, table.with_rates(table.q + q_change), table, age)
        rows.append((found.value, found.d_mortality))
    return IndexScenarios(*np.array(rows).T / _discount(curve, term))


def index_layer(
    scenarios: IndexScenarios | tuple[ArrayLike, ArrayLike],
    attachment: float,
    limit: float,
    term: int,
    rates: CurveLike,
) -> Instrument:
    """After `term` years, receives what the index exceeds `attachment` by, up to `limit`."""
    index, effect = (vector(column, "scenarios", "run") for column in scenarios)
    if len(index) != len(effect):
        raise InputError("scenarios", "has columns of two lengths. Give both for every run.")
    if finite(limit, "limit") <= 0:
        raise InputError("limit", f"{limit:g} leaves no layer. Enter the largest payoff.")
    excess = index - finite(attachment, "attachment")
    discount = _discount(rates, whole(term, "term", least=1))
    payoff, slope = np.clip(excess, 0, limit), effect * ((excess > 0) & (excess < limit))
    return Instrument(discount * float(payoff.mean()), 0.0, discount * float(slope.mean()))


def hedge_notional(hedge: Instrument, book_value: float, bio_duration: float) -> float:
    """The units of `hedge` that gain what the book's liability does, to first order.

    The duration must be for the table change that the hedge was valued with.
    """
    if not hedge.d_mortality:
        raise InputError(
            "hedge",
            "does not respond to the table change, so no notional offsets the book. "
            "Choose a table change, term or layer that affects it.",
        )
    book_effect = -finite(book_value, "book_value") * finite(bio_duration, "bio_duration")
    return book_effect / hedge.d_mortality


def _tables(table: Scenarios) -> list[LifeTable]:
    is_several = isinstance(table, Sequence) and table and isinstance(table[0], LifeTable)
    scenarios: Any = table if is_several else [table]
    return [as_table(scenario) for scenario in scenarios]


def _expected(
    payments: ScheduleLike,
    rates: CurveLike,
    table_change: TableChangeLike,
    table: Scenarios,
    age: int | None,
) -> tuple[float, float]:
    risks = [risk(payments, rates, None, table_change, t, age) for t in _tables(table)]
    value, effect = np.mean([(found.value, found.d_mortality) for found in risks], axis=0)
    return float(value), float(effect)


def _discount(rates: CurveLike, term: int) -> float:
    return float(as_curve(rates).discount(term)[-1])


def _strike(strike: float | None, expected: float) -> float:
    if strike is None:
        return expected
    if not 0 <= finite(strike, "strike") <= 1:
        raise InputError("strike", f"{strike:g} is no probability. For 1.2% enter 0.012.")
    return strike


def _from(schedule: Schedule, term: int) -> Schedule:
    """The payments from t = term on, without what that row settles for the year before."""
    refuse_lapse(schedule, "an index follows mortality alone")
    if schedule.guaranteed[:term].any():
        raise InputError(
            "payments", "has a guarantee that starts before the term ends. Enter it as certain."
        )
    later = np.arange(schedule.term + 1) >= term
    tail = {name: amounts * later for name, amounts in schedule.columns().items() if name != "t"}
    if "settled" in tail and term <= schedule.term:
        tail["survival"][term] -= tail["settled"][term]
        tail["settled"][term] = 0
    if not any(amounts.any() for amounts in tail.values()):
        raise InputError("term", f"nothing is paid from t = {term} on. Shorten the term.")
    return Schedule(**tail)
