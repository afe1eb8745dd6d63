"""Disability values and their exact derivatives (Radermacher 2021, 6.1; DAV exam 2013, 1c)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from lifemath.curves import CurveLike, as_curve, as_shift
from lifemath.disability.decrements import Decrements, YearlyRates
from lifemath.engine.jets import Jet
from lifemath.engine.measures import Risk
from lifemath.engine.recursion import values_while_alive
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, finite, one_of, shifted_rates, whole
from lifemath.model.products import LIFELONG
from lifemath.mortality.tables import MAX_AGE

RISKS = ("interest", *YearlyRates._fields, "all")
# Row r says in which of the directions `RISKS` the input r moves.
_MOVES = np.column_stack([np.eye(len(RISKS) - 1), np.ones(len(RISKS) - 1)])
_CONVENTIONS = ("multiplicative", "additive", "additive_next_onset")


@dataclass(frozen=True)
class DisabilityRisk:
    """The value of a disability cover, and how it changes with each of its bases."""

    value: float
    by_risk: dict[str, Risk[float]]
    """For each of `RISKS`. Each holds its derivatives under that name, and the estimates."""
    solvency_stressed: float
    """The value under the Solvency II disability stress, by the rules in force in 2026."""


@dataclass(frozen=True)
class DisabilityCover:
    """A contract on an active life, or on one that has been disabled since `onset_age`.

    Cover and premiums run for `term` years (None: lifelong), and the annuity until
    `benefit_term`, by default the same; both are yearly in advance. Recovered lives leave for
    good. The "additive" convention is the DAV exam's: decrements add up, claims start mid-year,
    and each claim of 1 is `deduction` smaller. A claim is the mean of this and next year's annuity,
    and "additive_next_onset" takes the latter as that of a life who is disabled only then.
    """

    term: int | None
    benefit: float
    premium: float
    decrements: Decrements
    age: int
    onset_age: int | None = None
    benefit_term: int | None = None
    convention: str = "multiplicative"
    deduction: float = 0.0

    def __post_init__(self) -> None:
        finite(self.benefit, "benefit")
        finite(self.premium, "premium")
        allowed = self._is_additive and 0 < self.deduction < 1
        if finite(self.deduction, "deduction") and not allowed:
            raise InputError(
                "deduction",
                "is for the additive conventions, from 0 to below 1. Correct or omit it.",
            )

    def value(self, rates: CurveLike, t: int = 0) -> float:
        """Benefits less premiums at t, for a life that is then still in the same state."""
        return self._plain_value(*self._ahead(rates, t))

    def risk(
        self,
        rates: CurveLike,
        rate_shift: CurveLike = 0.0,
        changes: Mapping[str, float] | None = None,
        t: int = 0,
    ) -> DisabilityRisk:
        """`changes` are proportional, by the decrements' names in `RISKS`."""
        interest, yearly = self._ahead(rates, t)
        shift = as_shift(rate_shift).forward(t, t + len(interest), "rate_shift")
        shifted = shifted_rates(interest + shift, "rate_shift")
        before = [inputs[..., None] for inputs in (interest, *yearly)]
        after = (shifted, *yearly.scaled(_factors(changes or {})))
        steps = [
            (end[..., None] - start) * moves
            for start, end, moves in zip(before, after, _MOVES, strict=True)
        ]
        zero = np.zeros(len(RISKS))
        jet = Jet.line(0.0, zero) + self._value(map(Jet.line, before, steps))
        exact = zero + self._value(map(np.add, before, steps))
        unsigned = replace(self, benefit=abs(self.benefit), premium=-abs(self.premium))
        scale = unsigned._plain_value(interest, yearly)
        return DisabilityRisk(
            float(jet.value[0]),
            {name: _risk(name, jet[j], exact[j], scale) for j, name in enumerate(RISKS)},
            self._plain_value(interest, yearly.under_solvency_stress()),
        )

    @cached_property
    def _convention(self) -> str:
        return one_of(self.convention, _CONVENTIONS, "convention")

    @property
    def _is_additive(self) -> bool:
        return self._convention != "multiplicative"

    @property
    def _onset_lag(self) -> int:
        """How many years after a claim the select period of next year's annuity starts."""
        return int(self._convention == "additive_next_onset")

    def _ahead(self, rates: CurveLike, t: int) -> tuple[Floats, YearlyRates]:
        cover = LIFELONG if self.term is None else whole(self.term, "term", least=1)
        end = (
            cover if self.benefit_term is None else whole(self.benefit_term, "benefit_term", cover)
        )
        t = whole(t, "t", most=end)
        attained = whole(self.age, "age", most=MAX_AGE) + t
        if self.onset_age is None:
            yearly = self.decrements.for_active(
                attained, max(cover - t, 0), end - t, next_onset=self._onset_lag > 0
            )
        else:
            onset_age = whole(self.onset_age, "onset_age", most=attained)
            yearly = self.decrements.for_disabled(attained, onset_age, end - t)
        return as_curve(rates).forward(t, t + len(yearly.recovery)), yearly

    def _plain_value(self, interest: Floats, yearly: YearlyRates) -> float:
        return float(self._value((interest, *yearly)))

    def _value(self, inputs: Iterable[Any]) -> Any:
        """From interest and the four decrements, as arrays or jets."""
        interest, mortality, incidence, disabled, recovery = inputs
        years, cover = len(interest), len(incidence)
        onsets = getattr(disabled, "value", disabled).shape[1]
        annuities: list[Any] = values_while_alive(
            [1.0] * years + [0.0],
            [interest[k] for k in range(years)],
            [self._leaving(disabled[k], recovery[k]) for k in range(years)],
        )

        def annuity(k: int, onset: int) -> Any:
            return annuities[k][onset] if k < years and onset < onsets else 0.0

        if self.onset_age is not None:
            return self.benefit * annuity(0, 0)
        due = []
        for k in range(cover):
            if self._is_additive:
                claim = (annuity(k, k) + annuity(k + 1, k + self._onset_lag)) / 2 - self.deduction
                claim = claim * (1 - mortality[k] / 2) * (1 + interest[k]) ** -0.5
            else:
                lives_on = (1 - disabled[k][k]) / (1 - disabled[k][k] / 2)
                claim = lives_on * annuity(k + 1, k) / (1 + interest[k])
            due.append(self.benefit * incidence[k] * claim - self.premium)
        return values_while_alive(
            [*due, 0.0],
            [interest[k] for k in range(cover)],
            [self._leaving(mortality[k], incidence[k]) for k in range(cover)],
        )[0]

    def _leaving(self, death: Any, other: Any) -> Any:
        if not self._is_additive:
            return death + other - death * other
        total = death + other
        exceeds = getattr(total, "value", total) > 1  # as in a closed table's last year
        return total * ~exceeds + exceeds * 1.0


def _risk(name: str, jet: Jet, exact: float, scale: float) -> Risk[float]:
    first, second = (
        (part, 0) if name == "interest" else (0, part) for part in (jet.first, jet.second)
    )
    figures = map(float, (jet.value, *first, *second, 0, exact, scale))
    return Risk(*figures, second_risk="all" if name == "interest" else name)


def _factors(changes: Mapping[str, float]) -> list[float]:
    names = YearlyRates._fields
    given = {one_of(key, names, "changes"): finite(x, "changes") for key, x in changes.items()}
    if min(given.values(), default=0) < -1:
        raise InputError("changes", "would make a rate negative. For 20% less enter -0.2.")
    return [1 + given.get(name, 0.0) for name in names]
