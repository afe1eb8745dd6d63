"""Stochastic interest and mortality: lattices, the variance split, hedges and guarantees."""

from lifemath.stochastic.caplets import Caplets, black, black_caplets, tree_caplets
from lifemath.stochastic.duration_hedge import hedge_ratio
from lifemath.stochastic.hedging import Hedge, Sensitivity, hedge_sensitivity, natural_hedge
from lifemath.stochastic.investment import constant_mix
from lifemath.stochastic.market_models import Grid, libor_caplets, scor_caplets
from lifemath.stochastic.model_points import ModelPoint
from lifemath.stochastic.models import Cohort, bdt_tree, cox_ross_rubinstein, ornstein_uhlenbeck
from lifemath.stochastic.surplus import Participation, participation
from lifemath.stochastic.trees import MortalityTree, RateTree
from lifemath.stochastic.variance import VarianceSplit, variance_split
from lifemath.stochastic.volatilities import strip_volatilities

__all__ = [
    "Caplets",
    "Cohort",
    "Grid",
    "Hedge",
    "ModelPoint",
    "MortalityTree",
    "Participation",
    "RateTree",
    "Sensitivity",
    "VarianceSplit",
    "bdt_tree",
    "black",
    "black_caplets",
    "constant_mix",
    "cox_ross_rubinstein",
    "hedge_ratio",
    "hedge_sensitivity",
    "libor_caplets",
    "natural_hedge",
    "ornstein_uhlenbeck",
    "participation",
    "scor_caplets",
    "strip_volatilities",
    "tree_caplets",
    "variance_split",
]
