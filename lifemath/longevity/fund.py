"""Goecke's self-financing annuity fund (in Strobel 2015): its terms, mortality and yearly rule.

Time t counts years from 2005. Rates of interest and of adjustment are forces, as in the source.
"""

import math
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lifemath.engine.recursion import values_while_alive
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, between, choice, finite, one_of, vector, whole
from lifemath.longevity.futures import generator
from lifemath.longevity.likelihood import SCALES
from lifemath.longevity.projection import checked_share

POPULATIONS = {
    "male": (-4.0547, -0.023129, 0.10737, 0.00037387),
    "female": (-4.8885, -0.024149, 0.13291, 0.00035482),
    "mixed": (-4.4716, -0.023639, 0.12014, 0.00036435),
}
"""alpha0, alpha1, beta0 and beta1 of Goecke's table 2, fitted to the Heubeck tables 2005 G."""
CENTRE_AGE = 65
MAX_TIME = 200
MAX_RUNS = 1_000_000

_TREND = ("alpha0", "alpha1", "beta0", "beta1")
_LIMITS = {
    "alpha0": (-20, 0),
    "alpha1": (-0.1, 0.1),
    "beta0": (0, 0.5),
    "beta1": (-0.01, 0.01),
    "mortality_volatility": (0, 0.1),
    "technical_force": (-0.1999, 0.1999),
    "riskfree_force": (-0.1999, 0.1999),
    "sharpe_ratio": (-2, 2),
    "market_volatility": (0, 1),
    "equity_share": (0, 1),
    "target": (0, 2),
    "speed": (0, 1),
    "loading": (1, 10),
}


@dataclass(frozen=True)
class Fund:
    """The defaults are Goecke's, for both sexes mixed; the three controls start at zero.

    logit q(x, t) = alpha0 + alpha1 t + mortality_volatility W(t + 1) + (beta0 + beta1 t)(x - 65),
    with a standard Wiener process W.
    """

    target: float = 0.0
    """The reserve ratio ln(assets / reserve) that is aimed for, and that the fund starts with."""
    speed: float = 0.0
    """The share of the gap to the target that a year's adjustment closes."""
    equity_share: float = 0.0
    loading: float | None = None
    """An entrant's premium over the annuity's value; by default exp(target)."""
    entrants: int = 100_000
    entry_age: int = 65
    last_age: int = 115
    alpha0: float = POPULATIONS["mixed"][0]
    alpha1: float = POPULATIONS["mixed"][1]
    beta0: float = POPULATIONS["mixed"][2]
    beta1: float = POPULATIONS["mixed"][3]
    mortality_volatility: float = 0.04
    technical_force: float = 0.02
    riskfree_force: float = 0.02
    sharpe_ratio: float = 0.25
    market_volatility: float = 0.2

    def __post_init__(self) -> None:
        for name, (least, most) in _LIMITS.items():
            value = getattr(self, name)
            if (value, name) != (None, "loading"):
                between(value, name, least, most)
        entry_age = whole(self.entry_age, "entry_age", most=120)
        for name, number in (
            ("entrants", whole(self.entrants, "entrants", 1, 10**9)),
            ("entry_age", entry_age),
            ("last_age", whole(self.last_age, "last_age", entry_age + 1, 130)),
        ):
            object.__setattr__(self, name, number)

    @classmethod
    def of(cls, population: str = "mixed", **terms: Any) -> Self:
        """With the mortality of one of `POPULATIONS`, and any other terms by name."""
        trend = zip(_TREND, choice(population, POPULATIONS, "population"), strict=True)
        known = [field.name for field in fields(cls)]
        named = {one_of(name, known, "fund"): value for name, value in terms.items()}
        return cls(**dict[str, Any](trend) | named)

    @property
    def risk_exposure(self) -> float:
        """The volatility of the assets."""
        return self.equity_share * self.market_volatility

    @property
    def expected_return(self) -> float:
        """The mean of a year's log return."""
        risk = self.risk_exposure
        return self.riskfree_force + self.sharpe_ratio * risk - risk**2 / 2

    @property
    def premium_factor(self) -> float:
        return math.exp(self.target) if self.loading is None else self.loading

    def q(self, age: ArrayLike, t: ArrayLike, shock: ArrayLike = 0.0) -> Floats:
        """In year t, where `shock` is W(t + 1). Arrays broadcast."""
        age, t = np.asarray(age), np.asarray(t)
        level = self.alpha0 + self.alpha1 * t + self.mortality_volatility * np.asarray(shock)
        logit = level + (self.beta0 + self.beta1 * t) * (age - CENTRE_AGE)
        return np.where(age < self.last_age, SCALES["logit q"].q(logit), 1.0)

    def annuity(self, age: int, t: int = 0, shock: float = 0.0) -> float:
        """The annuity-due at the technical force, if W stays at `shock` from now on."""
        age, t = self._checked(age, t)
        return float(self.annuities(np.array(age), t, np.array(finite(shock, "shock"))))

    def annuities(self, ages: Floats, t: int, shocks: Floats) -> Floats:
        """`annuity` for arrays that broadcast."""
        years = self.last_age - int(ages.min()) + 1
        q: Any = [self.q(ages + s, t + s, shocks) for s in range(years)]
        rates = [math.expm1(self.technical_force)] * years
        return np.asarray(values_while_alive([1.0] * years + [0.0], rates, q)[0])

    def life_expectancy(
        self, age: int, t: int, levels: ArrayLike = 0.5, runs: int = 100_000, seed: int = 1
    ) -> Floats:
        """Quantiles, as seen at t = 0, of the mean further lifetime of those aged `age` at t."""
        age, t = self._checked(age, t)
        shares = [checked_share(level, "levels") for level in vector(levels, "levels")]
        random, runs = generator(seed), whole(runs, "runs", 1, MAX_RUNS)
        shock = math.sqrt(t) * random.standard_normal(runs)
        alive, lifetime = np.ones(runs), np.full(runs, 0.5)
        for s in range(self.last_age - age):
            shock += random.standard_normal(runs)
            alive *= 1 - self.q(age + s, t + s, shock)
            lifetime += alive
        return np.quantile(lifetime, shares)

    def adjustment(self, reserve_ratio: float, payout: float, intake: float) -> float:
        """The force by which pensions grow in the coming year.

        `payout` is this year's pensions over the reserve, and `intake` the entrants' share of next
        year's expected reserve. If the year runs to plan, the reserve ratio closes the share
        `speed` of its gap to the target.
        """
        for name, share in (("payout", payout), ("intake", intake)):
            if not 0 <= finite(share, name) < 1:
                raise InputError(name, f"{share:g} is not from 0 to below 1. For 9% enter 0.09.")
        if abs(finite(reserve_ratio, "reserve_ratio")) > 5:
            raise InputError(
                "reserve_ratio",
                f"{reserve_ratio:g} is not ln(assets / reserve). For 10% enter 0.1.",
            )
        force = float(self.adjustments(*np.array([reserve_ratio, payout, intake])))
        if math.isnan(force):
            raise collapse("reserve_ratio", f"at {reserve_ratio:g}")
        return force

    def adjustments(self, reserve_ratio: Floats, payout: Floats, intake: Floats) -> Floats:
        """`adjustment` for arrays; NaN where there is none."""
        aim = reserve_ratio - self.speed * (reserve_ratio - self.target)
        left, needed = np.exp(reserve_ratio) - payout, np.exp(aim) - self.premium_factor * intake
        cover = np.where((left > 0) & (needed > 0), left, np.nan) / needed
        structure = np.log((1 - intake) / (1 - payout) * cover)
        return self.expected_return - self.technical_force + structure

    def _checked(self, age: int, t: int) -> tuple[int, int]:
        return whole(age, "age", most=self.last_age), whole(t, "t", most=MAX_TIME)


def collapse(argument: str, when: str) -> InputError:
    return InputError(
        argument,
        f"{when} the rule has no solution: the assets do not cover the year's pensions, or the "
        "entrants' premiums alone exceed the assets aimed for. Raise the reserve ratio or the "
        "speed, or lower the loading.",
    )
