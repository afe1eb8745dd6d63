"""Whole portfolios: reserves, durations, ZZR and Solvency II stresses for millions of policies."""

from lifemath.policies.faults import PolicyError
from lifemath.policies.sample import sample_policies
from lifemath.portfolio.frames import (
    portfolio_exposures,
    solvency_stresses,
    value_portfolio,
    zzr_by_generation,
    zzr_run_off,
)
from lifemath.portfolio.stresses import SolvencyStresses

__all__ = [
    "PolicyError",
    "SolvencyStresses",
    "portfolio_exposures",
    "sample_policies",
    "solvency_stresses",
    "value_portfolio",
    "zzr_by_generation",
    "zzr_run_off",
]
