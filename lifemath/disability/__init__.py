"""Disability cover: premiums while active, an annuity in payment, and an active's claim."""

from lifemath.disability.decrements import Decrements
from lifemath.disability.valuation import DisabilityRisk, disability_risk

__all__ = ["Decrements", "DisabilityRisk", "disability_risk"]
