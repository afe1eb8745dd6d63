"""Closes a whole extract, batch by batch, and holds all that it adds up to."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from lifemath.closing.capital import Capital, capital
from lifemath.closing.deviations import Deviations
from lifemath.closing.extract import Extract
from lifemath.closing.projection import KINDS
from lifemath.closing.results import COLUMNS, GROUPINGS, Totals, row_results, total_of
from lifemath.closing.rows import close_rows
from lifemath.errors import InputError
from lifemath.files.ahead import read_ahead
from lifemath.inputs.checks import Floats
from lifemath.policies.row_warnings import PolicyWarning

if TYPE_CHECKING:
    from lifemath.closing.movement import Movement, PreviousClose


@dataclass(frozen=True, eq=False)
class ZzrPlan:
    """For one path of the swap rate. Amounts are expected values, by generation and year."""

    name: str
    years: range
    """Calendar years. The first is the close itself."""
    reference_rates: tuple[float, ...]
    generations: list[float]
    """The technical rates."""
    reserve: Floats
    """The statutory reserve, with the ZZR."""
    zzr: Floats

    @property
    def release(self) -> Floats:
        """The fall of the ZZR against the year before; NaN for the first year."""
        return 0.0 - np.diff(self.zzr, axis=1, prepend=np.nan)


@dataclass(frozen=True, eq=False)
class YearEnd:
    extract: Extract
    """It has been read, so it knows its basis, rows, contracts and unused columns."""
    totals_by: Mapping[str, dict[str, Any]]
    """For each of `GROUPINGS`, the columns of `Totals`."""
    cash_flows: Mapping[str, Floats]
    """For each tariff, or product where a row has none: by year and `KINDS`."""
    capital: Capital | None
    plans: list[ZzrPlan]
    deviations: Deviations
    movement: "Movement | None"

    @property
    def totals(self) -> dict[str, float]:
        return total_of(self.totals_by["product"]) | (self.capital.totals if self.capital else {})

    @property
    def warnings(self) -> list[PolicyWarning]:
        return [*self.extract.warnings, *(self.movement.warnings if self.movement else ())]

    def cash_flow_columns(self, by_tariff: bool = True) -> dict[str, Any]:
        """A row for each year, and each tariff up to its last payment."""
        if not by_tariff:
            flows = _total_flows(self.cash_flows)
            return {"year": np.arange(len(flows))} | _by_kind(flows)
        rows = [(y, name) for name, flows in self.cash_flows.items() for y in range(len(flows))]
        years, tariffs = zip(*sorted(rows), strict=True)
        flows = np.array([self.cash_flows[name][y] for y, name in zip(years, tariffs, strict=True)])
        return {"year": np.array(years), "tariff": list(tariffs)} | _by_kind(flows)


def close_extract(
    extract: Extract,
    take: Callable[[dict[str, Any]], object] | None = None,
    previous: "PreviousClose | None" = None,
) -> YearEnd:
    """`take` is given each batch's `row_results`."""
    basis, settings = extract.basis, extract.basis.settings
    totals, deviations = {by: Totals(by, basis) for by in GROUPINGS}, Deviations()
    paths = [scenario.reference_rates for scenario in basis.scenarios]
    flows: dict[str, Floats] = {}
    plan: dict[float, Floats] = {}
    losses: Floats = np.zeros((0, 1))
    for batch in read_ahead(extract):
        _check_kept(list(batch.texts)[2:], extract.name)
        found = previous.find(batch) if previous else None
        former_rates = found.reference_rates if found else None
        closed = close_rows(
            batch, basis.curve, settings.expense_inflation, settings.base_rate, paths, former_rates
        )
        for sums in totals.values():
            sums.add(batch, closed)
        deviations.add(batch, closed.statutory["tariff_reserve"])
        flows |= {name: _sum(flows.get(name), more) for name, more in closed.cash_flows.items()}
        plan |= {rate: _sum(plan.get(rate), more) for rate, more in closed.plan.items()}
        losses = _sum(losses, closed.losses)
        if previous and found:
            previous.add(found, closed)
        if take:
            take(row_results(batch, closed, basis))
    flows = {name: _up_to_last_payment(flows[name]) for name in sorted(flows)}
    return YearEnd(
        extract,
        {by: sums.columns() for by, sums in totals.items()},
        flows,
        capital(losses, _by_kind(_total_flows(flows))["net"], basis),
        _plans(plan, extract),
        deviations,
        previous.movement() if previous else None,
    )


def _check_kept(kept: Iterable[str], source: str) -> None:
    for header in set(kept) & set(COLUMNS):
        problem = f"the column {header!r} cannot be kept, as the results have one of that name."
        raise InputError(source, f"{problem} Rename it, or do not keep it.")


def _plans(sums: Mapping[float, Floats], extract: Extract) -> list[ZzrPlan]:
    generations, first = sorted(sums), extract.basis.settings.valuation_date.year
    before_zzr, *zzr = np.array([sums[rate] for rate in generations]).transpose(2, 0, 1)
    years = range(first, first + before_zzr.shape[1])
    return [
        ZzrPlan(path.name, years, path.reference_rates, generations, before_zzr + amounts, amounts)
        for path, amounts in zip(extract.basis.scenarios, zzr, strict=True)
    ]


def _sum(some: Floats | None, more: Floats) -> Floats:
    """Of arrays by year, which may end in different years."""
    if some is None or not len(some):
        return more
    shorter, longer = sorted((some, more), key=len)
    return np.concatenate((longer[: len(shorter)] + shorter, longer[len(shorter) :]))


def _total_flows(by_tariff: Mapping[str, Floats]) -> Floats:
    total = np.zeros((1, len(KINDS)))
    for flows in by_tariff.values():
        total = _sum(total, flows)
    return total


def _up_to_last_payment(flows: Floats) -> Floats:
    return flows[: np.flatnonzero(flows.any(axis=1)).max(initial=0) + 1]


def _by_kind(flows: Floats) -> dict[str, Floats]:
    premiums, *outgo = flows.T + 0.0
    return dict(zip(KINDS, (premiums, *outgo), strict=True)) | {"net": sum(outgo) - premiums}
