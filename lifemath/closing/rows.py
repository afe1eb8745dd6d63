"""Closes each row of a batch: all its figures and its share of the book's sums, in one job."""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from lifemath.closing import projection, shocks, statutory
from lifemath.closing.plan import add_plan
from lifemath.closing.shocks import EXPENSE_SHOCK, MASS_LAPSE_SHOCK, SHOCKS
from lifemath.closing.statutory import Floor, Tariff, strengthened, with_zzr
from lifemath.curves import Curve
from lifemath.engine.compilable import Integer, Memory, Real, compilable, filled
from lifemath.engine.derivatives import (
    NOTHING,
    Figures,
    added,
    back_with_derivatives,
    last_figures,
    plus,
)
from lifemath.engine.measures import Risk
from lifemath.engine.rows import for_each_row
from lifemath.inputs.checks import MAX_YEARS, Floats
from lifemath.model import payments
from lifemath.model import policy as model
from lifemath.model.bases import Experience, Reserving
from lifemath.model.policy import Mortality, Policy
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.policies.policies import ClosingPolicies, Labels, distinct
from lifemath.portfolio.reserves import deaths_in, reserves
from lifemath.portfolio.valuation import MORTALITY_CHANGE, RATE_SHIFT
from lifemath.regulation.solvency import EXPENSE

STATUTORY = (
    "unearned_premium",
    "tariff_reserve",
    "top_up",
    "strengthening",
    "zzr",
    "strengthening_without_lapse",
    "zzr_without_lapse",
    "statutory_reserve",
    "sicherungsbedarf",
)
_GENERATION_DIGITS = 5
_Sums: TypeAlias = tuple[Floats, Floats, Floats]
"""The cash flows, the losses and the plan."""


class ClosedRows(NamedTuple):
    statutory: dict[str, Floats]
    """For each of `STATUTORY`, an amount for each row."""
    former_zzr: Floats
    """The ZZR at each row's former reference rate."""
    best_estimate: Risk[Floats]
    tariffs: Labels
    """Each row's tariff, or its product where it has none."""
    cash_flows: dict[str, Floats]
    """For each of those, by year and `projection.KINDS`."""
    losses: Floats
    """By year and `LIFE_SHOCKS`: the sum of the rows' positive parts."""
    plan: dict[float, Floats]
    """For each technical rate, by year: the reserve before the ZZR, then each path's ZZR."""


class _Row(NamedTuple):
    policy: Policy
    reserving: Reserving
    experience: Experience
    former_rate: Real
    label: Integer
    generation: Integer


class _Shared(NamedTuple):
    mortality: Mortality
    lapse_patterns: Floats
    market: Floats
    inflation: float
    prices: Floats
    base_rate: float
    reference_rates: Floats


def close_rows(
    batch: ClosingPolicies,
    curve: Curve | None,
    expense_inflation: float,
    base_rate: float | None,
    reference_rates: Sequence[Sequence[float]] = (),
    former_rates: Floats | None = None,
) -> ClosedRows:
    """`reference_rates` are the paths of the ZZR plan, and `former_rates` last year's by row.

    Without a curve the best estimate and the losses are 0, and so is the Sicherungsbedarf
    without a base rate.
    """
    policies, columns = batch.policies, batch.policies.columns
    labels, generations = _tariffs_or_products(batch), _generations(policies.rates)
    paths = np.array(reference_rates, dtype=np.float64, ndmin=2)[: len(reference_rates)]
    former = batch.reserving.reference_rate if former_rates is None else former_rates
    shared = _Shared(
        policies.mortality,
        np.asarray(batch.lapse_patterns, dtype=np.float64),
        model.market_rates(curve),
        float(expense_inflation),
        np.power(1.0 + expense_inflation, np.arange(MAX_YEARS + 1), dtype=np.float64),
        np.inf if base_rate is None else float(base_rate),
        paths,
    )
    years = int((columns.contract.term - columns.t).max()) + 1
    shapes = (
        (len(labels.names), years, len(projection.KINDS)),
        (years, SHOCKS),
        (len(generations.names), paths.shape[1], len(paths) + 1),
    )
    rows = _Row(columns, batch.reserving, batch.experience, former, labels.codes, generations.codes)
    count = len(STATUTORY) + 1
    figures, (flows, losses, plan) = for_each_row(
        _close, rows, shared, count + len(NOTHING), shapes
    )
    return ClosedRows(
        dict(zip(STATUTORY, figures, strict=False)),
        figures[count - 1],
        Risk(*figures[count:]),
        labels,
        dict(zip(labels.names, flows, strict=True)),
        losses,
        dict(zip(generations.names, plan, strict=True)),
    )


def _tariffs_or_products(batch: ClosingPolicies) -> Labels:
    codes, tariffs = batch.tariffs
    has_tariff = np.array([bool(name) for name in tariffs]).take(codes)
    product = batch.policies.columns.contract.product
    keys, codes = distinct(
        np.where(has_tariff, codes.astype(np.intp) + len(BOOK_PRODUCTS), product)
    )
    return _merged(codes, [(*BOOK_PRODUCTS, *tariffs)[key] for key in keys.tolist()])


def _generations(rates: Labels) -> Labels:
    return _merged(rates.codes, [round(rate, _GENERATION_DIGITS) for rate in rates.names])


def _merged(codes: Integer, names: list[Any]) -> Labels:
    """With one code for names that are the same."""
    position = {name: code for code, name in enumerate(dict.fromkeys(names))}
    return Labels(np.array([position[name] for name in names]).take(codes), list(position))


@compilable
def _close(row: _Row, shared: _Shared, sums: _Sums, memory: Memory) -> tuple[float, ...]:
    policy, reserving, mortality = row.policy, row.reserving, shared.mortality
    stop = max(
        model.horizon(policy, policy.lives, mortality),
        model.horizon(policy, reserving.lives, mortality),
        model.horizon(policy, row.experience.lives, mortality),
    )
    tariff = statutory.tariff_of(policy, mortality, stop, memory)
    floor, rate = statutory.floor_at(policy, tariff, 0), reserving.reference_rate
    staying = statutory.without_lapse(policy, tariff, reserving, mortality, memory)
    patterns = shared.lapse_patterns
    exits = statutory.with_leavers(policy, tariff, staying.exits, reserving.lapse, patterns, memory)
    lapsing = reserves(staying.years, exits, policy.rate, memory)
    strong = strengthened(policy, tariff, floor, lapsing, reserving.has_table, 0)
    reserve = former = with_zzr(policy, floor, lapsing, 0, rate, strong)
    if row.former_rate != rate:
        former = with_zzr(policy, floor, lapsing, 0, row.former_rate, strong)
    safeguarded = with_zzr(policy, floor, lapsing, 0, shared.base_rate, reserve)
    strong_without = strengthened(policy, tariff, floor, staying, reserving.has_table, 0)
    reserve_without = with_zzr(policy, floor, staying, 0, rate, strong_without)
    add_plan(policy, tariff, reserving, lapsing, shared.reference_rates, sums[2], row.generation)
    return (  # noqa: RUF005 - numba adds tuples, but does not unpack them
        floor.unearned_premium,
        floor.tariff_reserve,
        floor.minimum - floor.tariff_reserve,
        strong.in_force - floor.minimum,
        reserve.in_force - strong.in_force,
        strong_without.in_force - floor.minimum,
        reserve_without.in_force - strong_without.in_force,
        reserve.in_force,
        safeguarded.in_force - reserve.in_force,
        former.in_force - strong.in_force,
    ) + _best_estimate(row, shared, tariff, floor, sums, memory)


@compilable
def _best_estimate(
    row: _Row, shared: _Shared, tariff: Tariff, floor: Floor, sums: _Sums, memory: Memory
) -> Figures:
    """Also adds the row's cash flows and losses to the book's."""
    policy, experience, contract = row.policy, row.experience, row.policy.contract
    (flows, book_losses, _), patterns = sums, shared.lapse_patterns
    times = range(policy.t, policy.t + len(tariff.minimum))
    deaths = deaths_in(policy, experience.lives, shared.mortality, times, memory)
    for k in range(len(deaths)):
        deaths[k] = model.scaled(deaths[k], experience.mortality)
    exits = statutory.with_leavers(policy, tariff, deaths, experience.lapse, patterns, memory)
    share = projection.commission(contract, experience)
    paid = projection.prepaid_today(policy, experience)
    projection.take_off_prepaid(paid, share, flows, row.label)
    carry = payments.carried_over(paid, share)
    total, losses = plus(NOTHING, carry, abs(carry)), filled(memory, 0.0, len(exits) * SHOCKS)
    for start in model.anniversaries(policy):
        weight = model.weight(policy, start)
        ahead = projection.project(policy, experience, exits, shared.prices, start, memory)
        projection.add_flows(contract, share, ahead, weight, flows, row.label)
        if len(shared.market):
            total = added(total, _figures(ahead, shared.market), weight)
            shocks.add_losses(
                contract,
                experience,
                share,
                ahead,
                tariff.minimum,
                shared.market,
                shared.inflation,
                weight,
                losses,
            )
    if not len(shared.market):
        return NOTHING
    owed = experience.lapse.surrender_share * floor.minimum + floor.unearned_premium
    losses[MASS_LAPSE_SHOCK] = shocks.mass_lapse_loss(contract, policy.t, owed, total[0])
    losses[EXPENSE_SHOCK] -= EXPENSE * (paid.costs + share * paid.premium)  # paid already
    for y in range(len(exits)):
        for shock in range(SHOCKS):
            book_losses[y, shock] += max(losses[y * SHOCKS + shock], 0.0)
    return total


@compilable
def _figures(ahead: projection.Projection, market: Floats) -> Figures:
    figures = last_figures(ahead.years[-1])
    for y in range(len(ahead.years) - 2, -1, -1):
        change = model.change(ahead.exits[y], RATE_SHIFT, MORTALITY_CHANGE)
        figures = back_with_derivatives(figures, ahead.years[y], ahead.exits[y], market[y], change)
    leavers = plus(NOTHING, ahead.first_leavers, ahead.first_leavers)
    return added(leavers, figures[0], ahead.shares[0].in_force)
