"""Each policy's reserve, its derivatives and its ZZR."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from lifemath.curves import Curve
from lifemath.engine.measures import Risk
from lifemath.engine.rows import in_blocks
from lifemath.inputs.checks import Floats, finite, interest_rate
from lifemath.mortality.tables import LifeTable
from lifemath.policies.policies import Policies, every
from lifemath.portfolio.risks import policy_risks
from lifemath.portfolio.statutory import zzr_amounts
from lifemath.portfolio.values import check_curve

RATE_SHIFT, MORTALITY_CHANGE = 0.01, 0.1
RATIOS = (
    "fwd_duration",
    "fwd_convexity",
    "bio_duration",
    "bio_convexity",
    "combined_duration",
    "combined_convexity",
)
RISK_ROWS = slice(1, 9)
"""Of the columns: from reserve to reserve_shifted, as many as `Risk` has fields."""


@dataclass(frozen=True)
class Assumptions:
    """What a run sets for all policies."""

    curve: Curve | None = None
    """Today's market rates, in place of the technical ones. Premiums and ZZR ignore them."""
    rate_shift: float = RATE_SHIFT
    mortality_change: float = MORTALITY_CHANGE
    reference_rate: float | None = None
    floor: bool = False
    """Whether a policy's negative ZZR or Sicherungsbedarf counts as zero."""

    def __post_init__(self) -> None:
        finite(self.rate_shift, "rate_shift")
        LifeTable([0.0]).scaled(self.mortality_change, "mortality_change")
        if self.reference_rate is not None:
            interest_rate(self.reference_rate, "reference_rate")

    @property
    def columns(self) -> list[str]:
        zzr = [] if self.reference_rate is None else ["zzr"]
        return ["premium", "reserve", *RATIOS, "reserve_shifted", *zzr]


class Valued(NamedTuple):
    """Money per policy, or per group of policies: it adds up."""

    premium: Floats
    risk: Risk[Floats]
    zzr: Floats

    @classmethod
    def from_amounts(cls, amounts: Floats) -> "Valued":
        return cls(amounts[0], Risk(*amounts[1:-1]), amounts[-1])

    def amounts(self) -> list[Floats]:
        return [self.premium, *fields_of(self.risk), self.zzr]

    def results(self, assumptions: Assumptions, out: Floats | None = None) -> dict[str, Floats]:
        """A reserve that counts as zero becomes 0, and its ratios NaN.

        `out` takes a row for each of the columns. It may be the memory that holds `risk`.
        """
        table = np.empty((len(assumptions.columns), len(self.premium))) if out is None else out
        derivatives = self.amounts()[1:-1]

        def fill(block: slice) -> None:
            risk = Risk(*(amount[block] for amount in derivatives))
            share, ratios = risk_ratios(risk)
            columns = (risk.value * ~np.isnan(share), *ratios, risk.exact.copy())
            for row, column in zip(table[RISK_ROWS], columns, strict=True):
                np.add(column, 0.0, out=row[block])  # turns a negative zero into a plain one
            table[0, block], table[RISK_ROWS.stop :, block] = self.premium[block], self.zzr[block]

        list(in_blocks(fill, len(self.premium)))
        return dict(zip(assumptions.columns, table, strict=True))


def fields_of(risk: Risk[Floats]) -> list[Floats]:
    return [getattr(risk, field.name) for field in fields(Risk)]


def risk_ratios(risk: Risk[Floats]) -> tuple[Floats, tuple[Floats, ...]]:
    """1 over the value, and `RATIOS` as `Risk` defines them, but with that one division."""
    share = risk.relative(np.ones(1))
    fwd, bio = risk.d_rate * -share, risk.d_mortality * -share
    fwd2, bio2 = risk.d2_rate * share, risk.d2_mortality * share
    return share, (fwd, fwd2, bio, bio2, fwd + bio, fwd2 + bio2)


def valued(policies: Policies, assumptions: Assumptions, out: Floats | None = None) -> Valued:
    """`out` is memory for the fields of `Risk`."""
    check_curve(policies, assumptions.curve)
    changes = assumptions.rate_shift, assumptions.mortality_change
    risk, zzr = policy_risks(policies, *changes, assumptions.curve, out), every(len(policies), 0.0)
    if assumptions.reference_rate is not None:
        zzr = zzr_amounts(policies, assumptions.reference_rate, assumptions.floor)
    return Valued(policies.columns.contract.premium, risk, zzr)
