"""The two rule sets of Solvency II, named 2026 and 2027."""

from datetime import date
from typing import NamedTuple

from lifemath.errors import InputError
from lifemath.inputs.checks import finite

AMENDED_ON = date(2027, 1, 30)
"""The day from which Delegated Regulation (EU) 2026/269 applies."""


class RuleSet(NamedTuple):
    year: int
    name: str
    cost_of_capital: float
    """Article 39."""
    yearly_decay: float
    """Article 37: the SCR of year t enters the risk margin with this to the power of t …"""
    least_weight: float
    """… but with no less than this."""


RULE_SETS = {
    2026: RuleSet(2026, "Solvency II standard formula, rules in force in 2026", 0.06, 1.0, 1.0),
    2027: RuleSet(
        2027, "Solvency II standard formula, rules from 30 January 2027", 0.0475, 0.96, 0.5
    ),
}


def rule_set(rules: int) -> RuleSet:
    if finite(rules, "rules") not in RULE_SETS:
        raise InputError(
            "rules",
            f"{rules:g} is no rule set. Enter 2026 for the rules up to 29 January 2027, or 2027 "
            "for those from then on.",
        )
    return RULE_SETS[rules]


def rules_in_force(day: date) -> int:
    """The rule set of a valuation date: 2026 up to 29 January 2027, and 2027 from then on."""
    return 2026 if day.toordinal() < AMENDED_ON.toordinal() else 2027
