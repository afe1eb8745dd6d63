"""One row of a contract, and what its trace has to show."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from numpy.typing import NDArray

from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import ContractRows
from lifemath.closing.origins import Entry
from lifemath.engine.rows import each_array
from lifemath.inputs.checks import Floats
from lifemath.model.bases import Experience, Reserving
from lifemath.model.payments import DECEASED, IN_PAYMENT, PAYING, Contract
from lifemath.model.policy import Mortality, Policy, horizon
from lifemath.model.premiums import SPREAD_YEARS
from lifemath.model.products import ANNUITY, PURE_ENDOWMENT, SURVIVOR_ANNUITY


@dataclass(frozen=True, eq=False)
class Part:
    """It decides which steps there are. None of the engine's amounts is among their inputs."""

    basis: ClosingBasis
    row: Any
    """Its number in the extract."""
    label: str
    """Its entry in the column `part`."""
    tariff: str
    written: Mapping[str, str]
    entries: Mapping[str, Entry]
    policy: Policy
    reserving: Reserving
    experience: Experience
    mortality: Mortality
    lapse_patterns: Floats

    @classmethod
    def of(cls, rows: ContractRows, at: int, basis: ClosingBasis) -> Self:
        batch = rows.policies

        def one(column: NDArray[Any]) -> Any:
            return column[at].item()

        return cls(
            basis,
            rows.rows[at],
            batch.texts["part"][at] or "",
            batch.tariffs.names[batch.tariffs.codes[at]],
            rows.entries[at],
            rows.read[at],
            each_array(one, batch.policies.columns),
            each_array(one, batch.reserving),
            each_array(one, batch.experience),
            batch.policies.mortality,
            batch.lapse_patterns,
        )

    def has(self, column: str) -> bool:
        return column in self.entries

    def number(self, column: str, default: float = 0.0) -> float:
        """For one policy, whatever the `count`."""
        value = self.entries[column].value if self.has(column) else None
        return value if isinstance(value, float) else default

    def counted(self, name: str) -> str:
        return f"count*{name}" if self.has("count") else name

    @property
    def contract(self) -> Contract:
        return self.policy.contract

    @property
    def t(self) -> int:
        return int(self.policy.t)

    @property
    def is_within_year(self) -> bool:
        return bool(self.policy.fraction)

    @property
    def starts(self) -> tuple[str, ...]:
        """The anniversaries on which today's value rests."""
        return ("t", "t+1") if self.is_within_year else ("t",)

    @property
    def first(self) -> int:
        """The first k that any figure needs."""
        return 0 if self.is_priced or self.has_alpha else self.t

    @cached_property
    def last(self) -> int:
        """The term, or the time from which nobody is left to be paid."""
        if not self.is_alive and self.is_annuity:
            guaranteed = self.contract.deferral + self.contract.guarantee
            return int(max(guaranteed, self.t + self.is_within_year))
        lives = (self.policy.lives, self.reserving.lives, self.experience.lives)
        return int(max(horizon(self.policy, each, self.mortality) for each in lives))

    @property
    def is_alive(self) -> bool:
        return bool(self.contract.status != DECEASED)

    @property
    def is_annuity(self) -> bool:
        return bool(self.contract.product == ANNUITY)

    @property
    def has_second_life(self) -> bool:
        return bool(self.contract.product == SURVIVOR_ANNUITY)

    @property
    def is_paying(self) -> bool:
        return bool(self.contract.status == PAYING)

    @property
    def is_priced(self) -> bool:
        return self.is_paying and not (self.has("premium") or self.has("instalment"))

    @property
    def is_single_premium(self) -> bool:
        return bool(self.contract.premium_term == 1)

    @property
    def has_premium_instalments(self) -> bool:
        return self.is_paying and not self.is_single_premium and bool(self.contract.frequency > 1)

    @property
    def has_annuity_instalments(self) -> bool:
        return self.is_annuity and bool(self.contract.annuity_frequency > 1)

    @property
    def has_alpha(self) -> bool:
        """Beside a given premium it matters only until it has been spread."""
        is_recent = self.t < min(SPREAD_YEARS, int(self.contract.premium_term))
        return self.is_paying and bool(self.contract.alpha) and (self.is_priced or is_recent)

    @property
    def spreads_alpha(self) -> bool:
        return self.has_alpha and not self.is_single_premium

    @property
    def cover_end(self) -> str:
        """The name of the time from which there is no death benefit and no lapse."""
        return "deferral" if self.is_annuity else "term"

    @property
    def has_death_benefit(self) -> bool:
        """One of its own, as an amount."""
        return self._may_have_death_benefit and bool(self.number("death_benefit"))

    @property
    def refunds_premiums(self) -> bool:
        return self._may_have_death_benefit and bool(self.contract.refunds_premiums)

    @property
    def has_guarantee(self) -> bool:
        """One that has not run out."""
        end = self.contract.deferral + self.contract.guarantee
        return bool(self.contract.guarantee and (self.first < end or not self.is_alive))

    @property
    def may_leave(self) -> bool:
        """At some anniversary to come."""
        if self.contract.status in (IN_PAYMENT, DECEASED):
            return False
        return bool(self.t < getattr(self.contract, self.cover_end))

    @property
    def is_strengthened(self) -> bool:
        return self.is_alive and bool(self.reserving.has_table)

    @property
    def has_best_estimate(self) -> bool:
        return self.basis.curve is not None

    @property
    def has_base_rate(self) -> bool:
        return self.basis.settings.base_rate is not None

    def option(self, column: str, in_best_estimate: bool = False) -> str:
        """The column that gives `lapse` or `lump_sum`; "" if nobody leaves that way."""
        if not self.may_leave or (column == "lump_sum" and not self.is_annuity):
            return ""
        own = [f"best_estimate_{column}"] if in_best_estimate and self.has_best_estimate else []
        return next(filter(self.has, (*own, column)), "")

    def has_leavers(self, in_best_estimate: bool = False) -> bool:
        return any(self.option(column, in_best_estimate) for column in ("lapse", "lump_sum"))

    @property
    def _may_have_death_benefit(self) -> bool:
        is_deferred = self.is_annuity and self.first < self.contract.deferral
        return self.is_alive and bool(is_deferred or self.contract.product == PURE_ENDOWMENT)
