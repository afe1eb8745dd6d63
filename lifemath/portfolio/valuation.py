"""Each policy's reserve, its derivatives and its ZZR."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import NamedTuple

import numpy as np

from lifemath.checks import Floats, finite, interest_rate
from lifemath.curves import Curve
from lifemath.measures import Risk
from lifemath.portfolio import weights
from lifemath.portfolio.kernel import policy_values
from lifemath.portfolio.policies import Policies
from lifemath.portfolio.statutory import zzr_amounts
from lifemath.portfolio.weights import Weights

RATE_SHIFT, MORTALITY_CHANGE = 0.01, 0.1
RATIOS = (
    "fwd_duration",
    "fwd_convexity",
    "bio_duration",
    "bio_convexity",
    "combined_duration",
    "combined_convexity",
)

_BLOCK = 16384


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

    def results(self, assumptions: Assumptions) -> dict[str, Floats]:
        table = np.empty((len(assumptions.columns), len(self.premium)))
        columns = dict(zip(assumptions.columns, table, strict=True))
        self.write(columns)
        return columns

    def write(self, columns: Mapping[str, Floats]) -> None:
        """A reserve that counts as zero becomes 0, and its ratios NaN."""
        for name, amount in (
            ("premium", self.premium),
            ("reserve_shifted", self.risk.exact),
            ("zzr", self.zzr),
        ):
            if name in columns:
                columns[name][:] = amount
        derivatives = self.amounts()[1:-1]
        for first in range(0, len(self.premium), _BLOCK):
            block = slice(first, first + _BLOCK)
            risk = Risk(*(amount[block] for amount in derivatives))
            out = {name: column[block] for name, column in columns.items()}
            # As the properties of `Risk` define them, but with one division for all.
            share = risk.relative(np.ones(1))
            np.multiply(risk.value, ~np.isnan(share), out=out["reserve"])
            np.multiply(risk.d_rate, -share, out=out["fwd_duration"])
            np.multiply(risk.d_mortality, -share, out=out["bio_duration"])
            np.multiply(risk.d2_rate, share, out=out["fwd_convexity"])
            np.multiply(risk.d2_mortality, share, out=out["bio_convexity"])
            for order in ("duration", "convexity"):
                np.add(out[f"fwd_{order}"], out[f"bio_{order}"], out=out[f"combined_{order}"])
            for name in ("reserve", *RATIOS):
                out[name] += 0.0  # turns a negative zero into a plain one


def valued(policies: Policies, assumptions: Assumptions) -> Valued:
    figures, scale = policy_values(policies, assumptions.risk_weights, assumptions.curve)
    zzr = np.zeros(len(policies))
    if assumptions.reference_rate is not None:
        [zzr] = zzr_amounts(policies, [assumptions.reference_rate], assumptions.floor)
    return Valued(policies.premium, Risk(*[*figures, scale]), zzr)
