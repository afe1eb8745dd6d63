"""The ZZR of a book, its run-off and the Sicherungsbedarf, always on the technical basis."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from lifemath.engine.compilable import Memory, compilable, filled
from lifemath.engine.measures import ZERO_SHARE
from lifemath.engine.recursion import States, expected, forth
from lifemath.engine.rows import Outcome, for_each_row
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, interest_rate, vector
from lifemath.model import policy as model
from lifemath.model.policy import Mortality, Policy
from lifemath.policies.policies import Policies
from lifemath.portfolio.reserves import at_reference_rate, tariff_reserves
from lifemath.portfolio.risks import policy_risks
from lifemath.portfolio.sums import RATE_DIGITS, Sums, labels_by
from lifemath.regulation import mean_technical_rate

_MAX_RUN_OFF_YEARS = 100


class _Rule(NamedTuple):
    mortality: Mortality
    reference_rates: Floats
    """Today's, and one for each coming year."""
    least_rate: float
    floor: bool


def zzr_amounts(policies: Policies, reference_rate: float, floor: bool) -> Floats:
    return _run_off(policies, [reference_rate], floor).figures[0]


def _run_off(policies: Policies, reference_rates: Sequence[float], floor: bool) -> Outcome:
    rates = np.array(reference_rates, dtype=np.float64)
    rule = _Rule(policies.mortality, rates, float(rates.min()), bool(floor))
    return for_each_row(_zzr, policies.columns, rule, 1, [(len(reference_rates),)])


@compilable
def _zzr(policy: Policy, rule: _Rule, sums: tuple[Floats], memory: Memory) -> tuple[float]:
    """Today's ZZR. Each year's, times the chance that it is still needed, goes into the sums."""
    if policy.rate <= rule.least_rate:
        return (0.0,)
    stop = model.horizon(policy, policy.lives, rule.mortality)
    basis = tariff_reserves(policy, rule.mortality, stop, memory)
    amounts = filled(memory, 0.0, len(rule.reference_rates))
    for start in model.anniversaries(policy):
        shares = States(model.weight(policy, start), 0.0)
        for year in range(min(len(amounts), stop - start)):
            k = start - policy.t + year
            plain = basis.values[k]
            lowered = at_reference_rate(basis, k, rule.reference_rates[year])
            rise = States(lowered.in_force - plain.in_force, lowered.follow_on - plain.follow_on)
            amounts[year] += expected(shares, rise)
            shares = forth(shares, basis.years[k], basis.exits[k])
    for year in range(len(amounts)):
        amounts[year] = max(amounts[year], 0.0) if rule.floor else amounts[year]
        sums[0][year] += amounts[year]
    return (amounts[0],)


class Generations:
    """By technical rate: the ZZR, its estimate by duration, and the Sicherungsbedarf."""

    def __init__(self, reference_rate: float, base_rate: float | None, floor: bool) -> None:
        self._reference_rate = interest_rate(reference_rate, "reference_rate")
        self._base_rate = None if base_rate is None else interest_rate(base_rate, "base_rate")
        self._floor, self._sums = floor, Sums()

    def add(self, policies: Policies) -> None:
        rate, risk = policies.columns.rate, policy_risks(policies, 1.0, 0.0)
        estimate = -risk.d_rate * np.maximum(rate - self._reference_rate, 0.0)
        zzr = zzr_amounts(policies, self._reference_rate, self._floor)
        amounts = [policies.count, risk.value, risk.d_rate, risk.scale, estimate, zzr]
        if self._base_rate is not None:
            on_base_rate = zzr_amounts(policies, self._base_rate, floor=False)
            need = (on_base_rate - zzr) * (np.round(rate - self._base_rate, RATE_DIGITS) > 0)
            amounts.append(np.maximum(need, 0.0) if self._floor else need)
        self._sums.add(labels_by(policies, "rate"), amounts)

    def columns(self) -> dict[str, Any]:
        rates, (count, reserve, slope, scale, estimate, zzr, *need) = self._sums.with_total()
        divisor = np.where(np.abs(reserve) > ZERO_SHARE * scale, reserve, np.nan)
        technical = np.array(rates[:-1])
        after = np.minimum(technical, self._reference_rate)
        means = [np.nan, np.nan]
        if not np.isnan(divisor[-1]):
            means = [
                mean_technical_rate(reserve[:-1], technical, *with_zzr)
                for with_zzr in ((None, None), (self._reference_rate, zzr[:-1]))
            ]
        columns = {
            "rate": rates,
            "count": count,
            "reserve": reserve,
            "modified_duration": -slope / divisor,
            "zzr_estimate": estimate + 0.0,
            "zzr": zzr,
            "mean_rate": np.append(technical, means[0]),
            "mean_rate_after_zzr": np.append(after, means[1]),
        }
        return columns | ({"sicherungsbedarf": need[0] + 0.0} if need else {})


class RunOff:
    """The ZZR today and in each coming year. Policies end by death and expiry alone."""

    def __init__(self, reference_rates: ArrayLike, floor: bool) -> None:
        path = vector(reference_rates, "reference_rates", "year", 0).tolist()
        if len(path) > _MAX_RUN_OFF_YEARS + 1:
            raise InputError(
                "reference_rates", f"runs past year {_MAX_RUN_OFF_YEARS}. Give one rate a year."
            )
        self._rates = [
            interest_rate(rate, "reference_rates", f"the rate of year {year}")
            for year, rate in enumerate(path)
        ]
        self._floor, self._zzr = floor, np.zeros(len(path))

    def add(self, policies: Policies) -> None:
        self._zzr += _run_off(policies, self._rates, self._floor).sums[0]

    def columns(self) -> dict[str, Any]:
        return {
            "year": np.arange(len(self._rates)),
            "reference_rate": self._rates,
            "zzr": self._zzr,
            "change": np.diff(self._zzr, prepend=np.nan),
        }
