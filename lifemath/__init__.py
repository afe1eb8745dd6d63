"""Life-insurance mathematics: curves, tables, contracts, reserves and their sensitivities.

The names in `__all__`, here and in each subpackage, are the public interface.
"""

from lifemath.contracts import contract
from lifemath.curves import Curve
from lifemath.errors import InputError, ZeroValueError
from lifemath.exposure import exposures
from lifemath.interest_reserve import zzr
from lifemath.measures import Risk
from lifemath.schedules import Schedule
from lifemath.tables import BUILT_IN_TABLES, LifeTable
from lifemath.valuation import net_premium, present_value, risk

__all__ = [
    "BUILT_IN_TABLES",
    "Curve",
    "InputError",
    "LifeTable",
    "Risk",
    "Schedule",
    "ZeroValueError",
    "contract",
    "exposures",
    "net_premium",
    "present_value",
    "risk",
    "zzr",
]
