"""Mortality fitted and projected, capital for its trend, a self-financing fund, and hedges."""

from lifemath.longevity.capital import TrendCapital, trend_capital
from lifemath.longevity.causes import delay_causes, eliminate_causes
from lifemath.longevity.estimation import ConvergenceError
from lifemath.longevity.fitting import MortalityFit, fit_mortality, residuals
from lifemath.longevity.fund import Fund
from lifemath.longevity.fund_runs import FundRuns, fund_path, least_buffer, simulate_fund
from lifemath.longevity.futures import future_fits
from lifemath.longevity.hedges import (
    Instrument,
    hedge_notional,
    index_layer,
    longevity_bond,
    longevity_swap,
    q_forward,
    s_forward,
    simulate_index,
)
from lifemath.longevity.heligman_pollard import (
    HeligmanPollard,
    fit_heligman_pollard,
    project_heligman_pollard,
)
from lifemath.longevity.improvements import split_improvements
from lifemath.longevity.models import MODELS
from lifemath.longevity.projection import cohort_table, period_table, project, walks

__all__ = [
    "MODELS",
    "ConvergenceError",
    "Fund",
    "FundRuns",
    "HeligmanPollard",
    "Instrument",
    "MortalityFit",
    "TrendCapital",
    "cohort_table",
    "delay_causes",
    "eliminate_causes",
    "fit_heligman_pollard",
    "fit_mortality",
    "fund_path",
    "future_fits",
    "hedge_notional",
    "index_layer",
    "least_buffer",
    "longevity_bond",
    "longevity_swap",
    "period_table",
    "project",
    "project_heligman_pollard",
    "q_forward",
    "residuals",
    "s_forward",
    "simulate_fund",
    "simulate_index",
    "split_improvements",
    "trend_capital",
    "walks",
]
