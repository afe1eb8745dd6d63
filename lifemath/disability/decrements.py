"""The four tables of a disability basis, lined up by year."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from lifemath.errors import naming
from lifemath.inputs.checks import Floats
from lifemath.mortality.selection import SelectTable
from lifemath.mortality.tables import LifeTable, TableLike, as_table

SOLVENCY_INCIDENCE_FIRST_YEAR, SOLVENCY_INCIDENCE_LATER, SOLVENCY_RECOVERY = 1.35, 1.25, 0.8
"""Article 139 of Delegated Regulation (EU) 2015/35."""


class YearlyRates(NamedTuple):
    """From the valuation date on. The last two have a column for each year of onset."""

    active_mortality: Floats
    incidence: Floats
    disabled_mortality: Floats
    recovery: Floats

    def scaled(self, factors: Sequence[float | Floats]) -> "YearlyRates":
        """Capped at 1, and a rate of 1 stays 1."""
        return YearlyRates(
            *(
                np.where(rates == 1, 1.0, np.minimum(rates * factor, 1.0))
                for rates, factor in zip(self, factors, strict=True)
            )
        )

    def under_solvency_stress(self) -> "YearlyRates":
        incidence = np.full(len(self.incidence), SOLVENCY_INCIDENCE_LATER)
        incidence[:1] = SOLVENCY_INCIDENCE_FIRST_YEAR
        return self.scaled([1.0, incidence, 1.0, SOLVENCY_RECOVERY])


@dataclass(frozen=True)
class Decrements:
    """Tables by age. Those of the disabled may be select tables, by the age at onset."""

    table: TableLike
    """The mortality of active lives."""
    incidence: TableLike
    disabled_table: TableLike | SelectTable
    recovery: TableLike | SelectTable

    def for_active(
        self, age: int, cover_years: int, benefit_years: int, *, next_onset: bool = False
    ) -> YearlyRates:
        """For a life that is active at `age`, and may become disabled in any year of the cover.

        `next_onset` adds the year after the cover, if the last year's claims last so long.
        """
        mortality, incidence = _while_alive(
            self._table("table"), self._table("incidence"), age, cover_years, ("table", "incidence")
        )
        onsets = [
            self._disabled(age + year, age + year, benefit_years - year)
            for year in range(len(mortality))
        ]
        if next_onset and onsets and len(onsets[-1][0]) > 1:
            after = age + len(onsets)
            onsets.append(self._disabled(after, after, benefit_years - len(onsets)))
        years = max((year + len(q) for year, (q, _) in enumerate(onsets)), default=0)
        disabled, recovery = np.ones((years, len(onsets))), np.zeros((years, len(onsets)))
        for year, (q, r) in enumerate(onsets):
            disabled[year : year + len(q), year], recovery[year : year + len(r), year] = q, r
        return YearlyRates(mortality, incidence, disabled, recovery)

    def for_disabled(self, age: int, onset_age: int, benefit_years: int) -> YearlyRates:
        q, r = self._disabled(age, onset_age, benefit_years)
        return YearlyRates(np.zeros(0), np.zeros(0), q[:, None], r[:, None])

    def _disabled(self, age: int, onset_age: int, years: int) -> tuple[Floats, Floats]:
        names = ("disabled_table", "recovery")
        mortality, recovery = (self._table(name, onset_age) for name in names)
        return _while_alive(mortality, recovery, age, years, names)

    def _table(self, name: str, onset_age: int = 0) -> LifeTable:
        table = getattr(self, name)
        with naming(name):
            return table.for_age(onset_age) if isinstance(table, SelectTable) else as_table(table)


def _while_alive(
    mortality: LifeTable, other: LifeTable, age: int, years: int, names: tuple[str, str]
) -> tuple[Floats, Floats]:
    """Mortality and a second decrement, for no more years than someone may be alive."""
    q = mortality.rates(age, 0, years, names[0])
    closing = np.flatnonzero(q == 1)
    q = q[: closing[0] + 1] if len(closing) else q
    return q, other.rates(age, 0, len(q), names[1])
