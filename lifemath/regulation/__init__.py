"""German statutory reserving and the Solvency II standard formula, until and from 2027."""

from lifemath.regulation.earnings import (
    InterestMargin,
    interest_margin,
    mean_technical_rate,
    zzr_estimate,
)
from lifemath.regulation.extrapolation import extrapolated_curve
from lifemath.regulation.reference_rates import CorridorYear, corridor, reference_rate
from lifemath.regulation.rule_sets import rules_in_force
from lifemath.regulation.smith_wilson import smith_wilson_curve
from lifemath.regulation.solvency import life_scr, risk_margin, shocked_curve

__all__ = [
    "CorridorYear",
    "InterestMargin",
    "corridor",
    "extrapolated_curve",
    "interest_margin",
    "life_scr",
    "mean_technical_rate",
    "reference_rate",
    "risk_margin",
    "rules_in_force",
    "shocked_curve",
    "smith_wilson_curve",
    "zzr_estimate",
]
