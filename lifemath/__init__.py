"""Life-insurance mathematics: curves, tables, contracts, reserves and their sensitivities.

The names in `__all__`, here and in each subpackage, are the public interface.
"""

from lifemath.annuities import annuity
from lifemath.classical import durations, forward_shift
from lifemath.contracts import contract
from lifemath.costs import Costs
from lifemath.curves import Curve
from lifemath.errors import InputError, ZeroValueError
from lifemath.exposure import exposures
from lifemath.generations import GenerationTable
from lifemath.inflation import inflation_risk
from lifemath.interest_reserve import zzr
from lifemath.investment import constant_mix
from lifemath.measures import Risk
from lifemath.schedules import Schedule
from lifemath.selection import SelectTable, select_table
from lifemath.table_blends import joint_table, unisex_table
from lifemath.tables import BUILT_IN_TABLES, LifeTable
from lifemath.tariffs import tariff
from lifemath.valuation import net_premium, present_value, risk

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
    "constant_mix",
    "contract",
    "durations",
    "exposures",
    "forward_shift",
    "inflation_risk",
    "joint_table",
    "net_premium",
    "present_value",
    "risk",
    "select_table",
    "tariff",
    "unisex_table",
    "zzr",
]
