"""Life-insurance mathematics: curves, tables, contracts, reserves and their sensitivities.

The public interface is `__all__`, here and in the subpackages alm, disability, longevity,
portfolio, readers, regulation and stochastic.
"""

from lifemath.curves import Curve
from lifemath.errors import InputError, ZeroValueError
from lifemath.mortality.blends import joint_table, unisex_table
from lifemath.mortality.generations import GenerationTable
from lifemath.mortality.selection import SelectTable, select_table
from lifemath.mortality.tables import BUILT_IN_TABLES, LifeTable
from lifemath.products.annuities import annuity
from lifemath.products.contracts import contract
from lifemath.products.costs import Costs
from lifemath.products.schedules import Schedule
from lifemath.valuation.classical import fwd_shift, spot_risk
from lifemath.valuation.exposure import exposures
from lifemath.valuation.inflation import inflation_risk
from lifemath.valuation.interest_reserve import zzr
from lifemath.valuation.measures import Risk
from lifemath.valuation.tariffs import tariff
from lifemath.valuation.values import net_premium, present_value, risk

__all__ = [
    "BUILT_IN_TABLES",
    "Costs",
    "Curve",
    "GenerationTable",
    "InputError",
    "LifeTable",
    "Risk",
    "Schedule",
    "SelectTable",
    "ZeroValueError",
    "annuity",
    "contract",
    "exposures",
    "fwd_shift",
    "inflation_risk",
    "joint_table",
    "net_premium",
    "present_value",
    "risk",
    "select_table",
    "spot_risk",
    "tariff",
    "unisex_table",
    "zzr",
]
