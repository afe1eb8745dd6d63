"""Each policy's reserve, its derivatives and its ZZR."""

from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from lifemath.curves import Curve
from lifemath.inputs.checks import Floats, finite, interest_rate
from lifemath.portfolio import weights
from lifemath.portfolio.kernel import policy_values
from lifemath.portfolio.policies import Policies, every
from lifemath.portfolio.statutory import zzr_amounts
from lifemath.portfolio.weights import Weights
from lifemath.valuation.measures import Risk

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

_BLOCK = 8192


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
        weights.scaled(np.zeros(1), self.mortality_change)
        if self.reference_rate is not None:
            interest_rate(self.reference_rate, "reference_rate")

    @property
    def columns(self) -> list[str]:
        zzr = [] if self.reference_rate is None else ["zzr"]
        return ["premium", "reserve", *RATIOS, "reserve_shifted", *zzr]

    def risk_weights(self, q: Floats, forward: Floats) -> list[Weights]:
        """In the order of the fields of `Risk`."""
        changed = weights.scaled(q, self.mortality_change)
        lives, d_lives, d2_lives = weights.lives_derivatives(q, changed - q)
        v, d_v, d2_v = weights.discount_derivatives(forward, self.rate_shift)
        return [
            Weights(lives, v),
            Weights(lives, d_v),
            Weights(d_lives, v),
            Weights(lives, d2_v),
            Weights(d2_lives, v),
            Weights(d_lives, d_v),
            Weights(weights.lives(changed), weights.discount(forward + self.rate_shift)),
        ]


class Valued(NamedTuple):
    """Money per policy, or per group of policies: it adds up."""

    premium: Floats
    risk: Risk[Floats]
    zzr: Floats

    @classmethod
    def from_amounts(cls, amounts: Floats) -> "Valued":
        return cls(amounts[0], Risk(*amounts[1:-1]), amounts[-1])

    def amounts(self) -> list[Floats]:
        return [self.premium, *(getattr(self.risk, f.name) for f in fields(Risk)), self.zzr]

    def results(self, assumptions: Assumptions, out: Floats | None = None) -> dict[str, Floats]:
        """A reserve that counts as zero becomes 0, and its ratios NaN.

        `out` takes a row for each of the columns. It may be the memory that holds `risk`.
        """
        table = np.empty((len(assumptions.columns), len(self.premium))) if out is None else out
        derivatives = self.amounts()[1:-1]
        for first in range(0, len(self.premium), _BLOCK):
            block = slice(first, first + _BLOCK)
            risk = Risk(*(amount[block] for amount in derivatives))
            # As the properties of `Risk` define them, but with one division for all.
            share = risk.relative(np.ones(1))
            fwd, bio = risk.d_rate * -share, risk.d_mortality * -share
            fwd2, bio2 = risk.d2_rate * share, risk.d2_mortality * share
            reserve, shifted = risk.value * ~np.isnan(share), risk.exact.copy()
            columns = (reserve, fwd, fwd2, bio, bio2, fwd + bio, fwd2 + bio2, shifted)
            for row, column in zip(table[RISK_ROWS], columns, strict=True):
                np.add(column, 0.0, out=row[block])  # turns a negative zero into a plain one
        table[0] = self.premium
        table[RISK_ROWS.stop :] = self.zzr
        return dict(zip(assumptions.columns, table, strict=True))


def valued(policies: Policies, assumptions: Assumptions, out: Floats | None = None) -> Valued:
    """`out` is memory for the fields of `Risk`."""
    figures, scale = policy_values(policies, assumptions.risk_weights, assumptions.curve, out)
    zzr = every(len(policies), 0.0)
    if assumptions.reference_rate is not None:
        [zzr] = zzr_amounts(policies, [assumptions.reference_rate], assumptions.floor)
    return Valued(policies.premium, Risk(*[*figures, scale]), zzr)
