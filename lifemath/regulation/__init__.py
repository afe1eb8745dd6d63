"""German statutory reserving and the Solvency II standard formula, as in force in 2026."""

from lifemath.regulation.corridor import CorridorYear, corridor, reference_rate
from lifemath.regulation.earnings import (
    InterestMargin,
    interest_margin,
    mean_technical_rate,
    zzr_estimate,
)
from lifemath.regulation.solvency import life_scr, risk_margin, shocked_curve

__all__ = [
    "CorridorYear",
    "InterestMargin",
    "corridor",
    "interest_margin",
    "life_scr",
    "mean_technical_rate",
    "reference_rate",
    "risk_margin",
    "shocked_curve",
    "zzr_estimate",
]
