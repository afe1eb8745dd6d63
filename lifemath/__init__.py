"""Life-insurance mathematics: curves, tables, contracts, reserves and their sensitivities.

The public interface is `__all__`, here and in the subpackages alm, disability, longevity,
portfolio, readers, regulation and stochastic.
"""

from lifemath.curves import Curve
from lifemath.engine.measures import Risk
from lifemath.errors import InputError, ZeroValueError
from lifemath.model.contracts import annuity, contract
from lifemath.model.costs import Costs
from lifemath.model.schedules import Schedule
from lifemath.mortality.blends import joint_table, unisex_table
from lifemath.mortality.generations import GenerationTable
from lifemath.mortality.selection import SelectTable, select_table
from lifemath.mortality.tables import BUILT_IN_TABLES, LifeTable
from lifemath.valuation.classical import fwd_shift, spot_risk
from lifemath.valuation.exposure import exposures
from lifemath.valuation.inflation import inflation_risk
from lifemath.valuation.tariffs import tariff
from lifemath.valuation.values import net_premium, present_value, risk
from lifemath.valuation.zzr import zzr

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
