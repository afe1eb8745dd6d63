"""The cost loadings and surrender terms of a tariff."""

import math
from dataclasses import dataclass, fields

from lifemath.errors import InputError
from lifemath.inputs.checks import finite, whole
from lifemath.model.premiums import SPREAD_YEARS

SHARE_LIMITS = {
    "alpha": 0.2,
    "beta": 0.5,
    "gamma1": 0.2,
    "gamma2": 0.2,
    "gamma3": 0.2,
    "surcharge": 0.2,
    "surrender_charge": 0.2,
}


@dataclass(frozen=True, kw_only=True)
class Costs:
    """Shares are decimals: 25 per mille is 0.025."""

    alpha: float = 0.0
    """Acquisition, once at the start, as a share of the sum of all gross premiums."""
    beta: float = 0.0
    """Collection, as a share of each gross premium."""
    gamma1: float = 0.0
    """Administration, yearly, as a share of the benefit, while premiums are due."""
    gamma2: float = 0.0
    """The same after the last premium."""
    gamma3: float | None = None
    """The same for a contract that is made paid-up; by default gamma2."""
    policy_fee: float = 0.0
    """A yearly amount on top of the premium. It is spent at once, so no reserve holds it."""
    surcharge: float = 0.0
    """For paying in instalments, as a share of each; no reserve holds it either."""
    spread_years: int = SPREAD_YEARS
    """Surrender values spread alpha over these years (section 169(3) VVG)."""
    surrender_charge: float = 0.0
    """As a share of the benefit less the gross reserve."""
    min_charge: float = 0.0
    max_charge: float = math.inf
    flexible_years: int = 0
    """There is no charge in these last years of the term, from `flexible_age` on."""
    flexible_age: int = 0

    def __post_init__(self) -> None:
        if self.gamma3 is None:
            object.__setattr__(self, "gamma3", self.gamma2)
        for field in fields(self):
            name, value = field.name, getattr(self, field.name)
            if field.type is int:
                object.__setattr__(self, name, whole(value, name, int(name == "spread_years")))
            elif value != field.default and finite(value, name) < 0:
                raise InputError(name, f"{value:g} is negative. Enter 0 or more.")
            if name in SHARE_LIMITS and value >= SHARE_LIMITS[name]:
                raise InputError(
                    name,
                    f"{value:g} means {value * 100:g}%; it must stay below "
                    f"{SHARE_LIMITS[name]:.0%}. Enter a decimal: 25 per mille is 0.025.",
                )
        if self.min_charge > self.max_charge:
            raise InputError("min_charge", "is above max_charge. Swap or correct them.")
