"""The basis's lapse rates by policy year, under their names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from lifemath.closing.sheets import Sheet, yearly_rates
from lifemath.inputs.checks import Floats
from lifemath.inputs.fields import Field, field_names
from lifemath.inputs.text import fold
from lifemath.policies.policies import Integers, every
from lifemath.policies.row_checks import RowChecks

LAPSE_YEAR = Field(
    "year",
    ["Jahr", "Versicherungsjahr", "Vertragsjahr", "policy year", "duration"],
    help="The policy years count from 1, and each column's last rate holds on.",
)


@dataclass(frozen=True, eq=False)
class LapsePatterns:
    names: tuple[str, ...] = ()
    rates: Floats = field(default_factory=lambda: np.zeros((1, 1)))
    """By policy year from 0: a row of zeros, and then one for each name."""

    @classmethod
    def of(cls, part: Any) -> Self:
        """From a sheet, or from a mapping of names to their rates from year 1 on."""
        if isinstance(part, Mapping) and not any(field_names([*map(str, part)], [LAPSE_YEAR])):
            columns = [np.ravel(rates).tolist() for rates in part.values()]
            years = range(max(map(len, columns), default=0))
            rows = ([k + 1, *(c[k] if k < len(c) else None for c in columns)] for k in years)
            part = [["year", *part], *rows]
        remedy = "A lapse rate lies between 0 and 1. For 3 per cent enter 0.03 or 3%."
        found = yearly_rates(Sheet.of(part, "lapse"), LAPSE_YEAR, range(1, 2), (0, 1), remedy).rates
        years_held = max(map(len, found.values()), default=1)
        padded = [r + r[-1:] * (years_held - len(r)) for r in ([0.0], *found.values())]
        return cls(tuple(found), np.array(padded))

    def positions(self, checks: RowChecks, column: str) -> Integers:
        """The row of `rates` that each policy names, or 0. An unknown name is refused."""
        if column not in checks.labels:
            return every(checks.count, 0)
        known = {fold(name): position for position, name in enumerate(self.names, 1)}
        codes, names = checks.labels[column]
        found = np.array([known.get(fold(name), -1) if name else 0 for name in names]).take(codes)
        remedy = f"Enter a rate, or a name in the basis's sheet lapse: {', '.join(self.names)}."
        if not self.names:
            remedy = "Enter a rate, or give the basis a sheet lapse with a column of this name."
        checks.refuse(column, found < 0, remedy)
        return found.clip(0)
