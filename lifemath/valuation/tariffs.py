"""Gross premiums, reserves, surrender and paid-up values, on the one valuation."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lifemath.curves import CurveLike
from lifemath.errors import InputError
from lifemath.inputs.checks import Floats, finite, one_of, whole
from lifemath.model import instalments
from lifemath.model import payments as model
from lifemath.model.costs import Costs
from lifemath.model.premiums import USED_UP, level_premium, minimum_value
from lifemath.model.products import ENDOWMENT
from lifemath.model.schedules import Schedule, ScheduleLike, as_schedule, refuse_lapse
from lifemath.mortality.tables import TableLike
from lifemath.valuation.legs import Basis
from lifemath.valuation.values import values_at

METHODS = instalments.METHODS | {"surcharge": "as if paid yearly in advance"}


def tariff(
    payments: ScheduleLike,
    rates: CurveLike,
    table: TableLike,
    age: int | None,
    premium_term: int,
    benefit: float,
    costs: Costs | None = None,
    frequency: int = 1,
    method: str = "woolhouse",
) -> "Tariff":
    """Price the benefits in `payments` with costs, for premiums in `frequency` instalments a year.

    `benefit` is the sum insured or yearly annuity on which gamma costs are charged. With the
    method "surcharge" the whole year's premium counts as due in advance.
    """
    benefits = as_schedule(payments)
    if benefits.premium.any():
        raise InputError("payments", "holds premiums already. Give the benefits alone.")
    refuse_lapse(benefits, "a tariff is priced without it and gives its own surrender values")
    if finite(benefit, "benefit") <= 0:
        raise InputError("benefit", f"is {benefit:g}. Enter the sum insured or yearly annuity.")
    priced = Tariff(
        benefits,
        Basis.of(rates, table, age),
        whole(premium_term, "premium_term", 1, benefits.term),
        benefit,
        costs or Costs(),
        whole(frequency, "frequency", 1, 365),
        one_of(method, METHODS, "method"),
    )
    return replace(priced, frequency=model.premium_frequency(priced._terms(0.0)))


@dataclass(frozen=True, eq=False)
class Tariff:
    """A priced contract, as `tariff` returns it. Premiums are yearly totals."""

    benefits: Schedule
    basis: Basis
    premium_term: int
    benefit: float
    costs: Costs
    frequency: int
    method: str

    @cached_property
    def gross_premium(self) -> float:
        outgo = self._benefits[0] + self._path(Schedule(self._administration))[0]
        unit = model.acquisition(self._terms(1.0)) - (1 - self.costs.beta) * self._premiums[0]
        if np.isnan(premium := level_premium(outgo, unit)):
            raise InputError("costs", USED_UP)
        return float(premium)

    @property
    def net_premium(self) -> float:
        return float(level_premium(self._benefits[0], -self._premiums[0]))

    @property
    def zillmer_premium(self) -> float:
        """The net premium plus what repays the acquisition costs."""
        return self.net_premium + float(self._acquisition / self._premiums[0])

    @property
    def instalment(self) -> float:
        """What the policyholder pays each time, policy fee and surcharge included."""
        yearly = self.gross_premium + self.costs.policy_fee
        return (1 + self.costs.surcharge) * yearly / self.frequency

    @property
    def schedule(self) -> Schedule:
        """Benefits and costs against gross premiums: its value is the gross reserve."""
        premium, paid_already = (self.gross_premium * part for part in self._premium_pattern)
        expenses = self._administration + self.costs.beta * premium
        expenses[0] += self._acquisition
        return replace(
            self.benefits,
            survival=self.benefits.survival + expenses,
            premium=premium,
            settled=self.benefits.settled - (1 - self.costs.beta) * paid_already,
        )

    def values(self) -> dict[str, Floats]:
        """By year. At t = 0 the Zillmer and gross reserves are those after acquisition costs."""
        t = np.arange(len(self._benefits), dtype=np.float64)
        gross = self._path(self.schedule) - self._acquisition * (t == 0)
        spread = self._path(Schedule(self._years(min(self.costs.spread_years, self.premium_term))))
        minimum = minimum_value(gross, self._acquisition * spread / spread[0])
        upkeep = (self.costs.gamma3 or 0.0) * self._path(Schedule(self._years(self.benefits.term)))
        unit_cost = self._benefits / self.benefit + upkeep
        paid_up = np.divide(minimum, unit_cost, out=np.zeros_like(t), where=unit_cost > 0)
        return {
            "t": t,
            "net reserve": self._benefits - self.net_premium * self._premiums,
            "zillmer reserve": self._benefits - self.zillmer_premium * self._premiums,
            "gross reserve": gross,
            "surrender value": np.maximum(minimum - self._surrender_charge(t, gross), 0),
            "paid-up benefit": np.where(t < self.premium_term, paid_up, self.benefit),
        }

    def _surrender_charge(self, t: Floats, reserve: Floats) -> Floats:
        costs = self.costs
        if costs.flexible_age and self.basis.age is None:
            raise InputError("age", "is missing, and flexible_age needs it. Give a table by age.")
        if costs.surrender_charge and self._is_annuity:
            raise InputError(
                "costs",
                "surrender_charge is a share of the sum insured less the reserve, and an annuity "
                "has no such sum. Leave it out, and give the charge as an amount in min_charge.",
            )
        charge = costs.surrender_charge * (self.benefit - reserve)
        is_late = t >= self.benefits.term - costs.flexible_years
        is_old = (self.basis.age or 0) + t >= costs.flexible_age
        is_free = (is_late & is_old) | (t == self.benefits.term)
        return np.where(is_free, 0.0, np.clip(charge, costs.min_charge, costs.max_charge))

    def _terms(self, premium: float) -> model.Contract:
        """For premiums and costs, which are the same for every product."""
        return model.Contract(
            ENDOWMENT,
            self.benefits.term,
            self.benefit,
            self.premium_term,
            premium,
            alpha=self.costs.alpha,
            gamma1=self.costs.gamma1,
            gamma2=self.costs.gamma2,
            frequency=self.frequency,
        )

    @property
    def _is_annuity(self) -> bool:
        """Whether `benefit` is paid again and again, rather than once or in parts."""
        due = self.benefits.survival + self.benefits.guaranteed + self.benefits.certain
        return bool(np.count_nonzero(due) > 1 and due.sum() > self.benefit * (1 + 1e-9))

    @property
    def _acquisition(self) -> float:
        return model.acquisition(self._terms(self.gross_premium))

    @property
    def _administration(self) -> Floats:
        return model.administration(self._terms(0.0), np.arange(self.benefits.term + 1))

    @cached_property
    def _premium_pattern(self) -> tuple[Floats, Floats]:
        """For a premium of 1: the amounts, and their part that belongs to the year before."""
        paying = model.premium(self._terms(1.0), np.arange(self.benefits.term + 1))
        if self.method == "surcharge":
            return paying, np.zeros_like(paying)
        paying[len(self._benefits) :] = 0  # no rates are needed once nobody is alive
        opening, closing = instalments.split_instalments(
            paying, self.frequency, self.method, self.basis.curve
        )
        return opening + closing, closing

    @cached_property
    def _premiums(self) -> Floats:
        amounts, paid_already = self._premium_pattern
        return self._path(Schedule(amounts, settled=paid_already))

    @cached_property
    def _benefits(self) -> Floats:
        return self._path(self.benefits)

    def _years(self, count: int) -> Floats:
        return (np.arange(self.benefits.term + 1) < count).astype(np.float64)

    def _path(self, schedule: Schedule) -> Floats:
        times = range(self.basis.last_time_alive(self.benefits, 0) + 1)
        return np.array(values_at(schedule, self.basis, list(times)))
