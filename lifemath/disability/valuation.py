"""Disability values and their exact derivatives (Radermacher 2021, 6.1; DAV exam 2013, 1c)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from lifemath import recursion
from lifemath.checks import Floats, choice, finite, whole
from lifemath.contracts import LIFELONG
from lifemath.curves import CurveLike, as_curve, as_shift
from lifemath.disability.decrements import Decrements, YearlyRates
from lifemath.errors import InputError
from lifemath.jets import Jet
from lifemath.measures import Risk
from lifemath.tables import MAX_AGE

RISKS = ("interest", *YearlyRates._fields, "all")
# Row r says in which of the directions `RISKS` the input r moves.
_MOVES = np.column_stack([np.eye(len(RISKS) - 1), np.ones(len(RISKS) - 1)])


@dataclass(frozen=True)
class DisabilityRisk:
    value: float
    by_risk: dict[str, Risk[float]]
    """For each of `RISKS`. Read `combined_duration`, `combined_convexity` and the estimates."""
    solvency_stressed: float
    """The value under the Solvency II disability stress, by the rules in force in 2026."""


def disability_risk(
    term: int | None,
    benefit: float,
    premium: float,
    rates: CurveLike,
    decrements: Decrements,
    age: int,
    t: int = 0,
    *,
    rate_shift: CurveLike = 0.0,
    changes: Mapping[str, float] | None = None,
    onset_age: int | None = None,
    benefit_term: int | None = None,
    convention: str = "multiplicative",
    deduction: float = 0.0,
) -> DisabilityRisk:
    """Benefits less premiums at t, for an active life or for one disabled since `onset_age`.

    Cover and premiums run for `term` years (None: lifelong), and the annuity until
    `benefit_term`, by default the same; both are yearly in advance. Recovered lives leave for
    good. `changes` are proportional, by the names in `RISKS`. The "additive" convention is the
    DAV exam's: decrements add up, claims start mid-year, and each is `deduction` smaller.
    """
    cover = LIFELONG if term is None else whole(term, "term", least=1)
    end = cover if benefit_term is None else whole(benefit_term, "benefit_term", least=cover)
    t = whole(t, "t", most=end)
    attained = whole(age, "age", most=MAX_AGE) + t
    if onset_age is None:
        yearly = decrements.for_active(attained, max(cover - t, 0), end - t)
    else:
        onset_age = whole(onset_age, "onset_age", most=attained)
        yearly = decrements.for_disabled(attained, onset_age, end - t)
    additive = choice(convention, {"multiplicative": False, "additive": True}, "convention")
    if finite(deduction, "deduction") and not (additive and 0 < deduction < 1):
        raise InputError(
            "deduction", "is for the additive convention, from 0 to below 1. Correct or omit it."
        )
    cover_model = _Cover(
        finite(benefit, "benefit"),
        finite(premium, "premium"),
        onset_age is None,
        additive,
        deduction,
    )
    stop = t + len(yearly.recovery)
    interest = as_curve(rates).forward(t, stop)
    shifted = interest + as_shift(rate_shift).forward(t, stop, "rate_shift")
    if (shifted <= -1).any():
        raise InputError("rate_shift", "takes a rate to -100% or below. Enter a decimal.")
    changed = yearly.scaled(_factors(changes or {}))
    return _measured(cover_model, interest, shifted, yearly, changed)


@dataclass(frozen=True)
class _Cover:
    benefit: float
    premium: float
    is_active: bool
    additive: bool
    deduction: float

    def value(self, inputs: Iterable[Any]) -> Any:
        """From interest and the four decrements, as arrays or jets by direction."""
        interest, mortality, incidence, disabled, recovery = inputs
        years, cover = len(interest), len(incidence)
        annuities = recursion.values(
            [1.0] * years + [0.0],
            [0.0] * years,
            [interest[k] for k in range(years)],
            [self._leaving(disabled[k], recovery[k]) for k in range(years)],
        )

        def annuity(k: int, onset: int) -> Any:
            path: Any = annuities[k]
            return path[onset] if k < years else 0.0

        if not self.is_active:
            return self.benefit * annuity(0, 0)
        due = []
        for k in range(cover):
            if self.additive:
                claim = (annuity(k, k) + annuity(k + 1, k)) / 2 - self.deduction
                claim = claim * (1 - mortality[k] / 2) * (1 + interest[k]) ** -0.5
            else:
                lives_on = (1 - disabled[k][k]) / (1 - disabled[k][k] / 2)
                claim = lives_on * annuity(k + 1, k) / (1 + interest[k])
            due.append(self.benefit * incidence[k] * claim - self.premium)
        return recursion.values(
            [*due, 0.0],
            [0.0] * cover,
            [interest[k] for k in range(cover)],
            [self._leaving(mortality[k], incidence[k]) for k in range(cover)],
        )[0]

    def _leaving(self, death: Any, other: Any) -> Any:
        if not self.additive:
            return death + other - death * other
        total = death + other
        exceeds = getattr(total, "value", total) > 1  # as in a closed table's last year
        return total * ~exceeds + exceeds * 1.0


def _measured(
    cover: _Cover, interest: Floats, shifted: Floats, yearly: YearlyRates, changed: YearlyRates
) -> DisabilityRisk:
    before = [rates[..., None] for rates in (interest, *yearly)]
    steps = [
        (after[..., None] - start) * moves
        for start, after, moves in zip(before, (shifted, *changed), _MOVES, strict=True)
    ]
    zero = np.zeros(len(RISKS))
    jet = Jet.line(0.0, zero) + cover.value(map(Jet.line, before, steps))
    exact = zero + cover.value(map(np.add, before, steps))
    unsigned = replace(cover, benefit=abs(cover.benefit), premium=-abs(cover.premium))
    scale = (zero + unsigned.value(before))[0]
    stressed = [rates[..., None] for rates in (interest, *yearly.under_solvency_stress())]
    return DisabilityRisk(
        float(jet.value[0]),
        {name: _risk(name, jet[index], exact[index], scale) for index, name in enumerate(RISKS)},
        float((zero + cover.value(stressed))[0]),
    )


def _risk(name: str, jet: Jet, exact: float, scale: float) -> Risk[float]:
    first, second = (
        (part, 0) if name == "interest" else (0, part) for part in (jet.first, jet.second)
    )
    return Risk(*map(float, (jet.value, *first, *second, 0, exact, scale)))


def _factors(changes: Mapping[str, float]) -> list[float]:
    names = {name: name for name in YearlyRates._fields}
    given = {choice(key, names, "changes"): finite(x, "changes") for key, x in changes.items()}
    if min(given.values(), default=0) < -1:
        raise InputError("changes", "would make a rate negative. For 20% less enter -0.2.")
    return [1 + given.get(name, 0.0) for name in names]
