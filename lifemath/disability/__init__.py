"""Disability cover: premiums while active, an annuity in payment, and an active's claim."""

from lifemath.disability.cover import DisabilityCover, DisabilityRisk
from lifemath.disability.decrements import Decrements

__all__ = ["Decrements", "DisabilityCover", "DisabilityRisk"]
