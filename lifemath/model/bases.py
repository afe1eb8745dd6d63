"""The assumptions on which the year-end close values a policy, beside those of its tariff."""

from typing import NamedTuple

from lifemath.engine.compilable import Integer, Real
from lifemath.model.lapse import Lapse
from lifemath.model.policy import Lives


class Reserving(NamedTuple):
    """For the strengthening and the ZZR. In a book, each number is a column."""

    lives: Lives
    """On the reserving table, or else on the tariff's."""
    has_table: Integer
    """1 where there is a reserving table. Only then is the reserve strengthened."""
    reference_rate: Real
    lapse: Lapse
    has_own_rate: Integer
    """1 where the reference rate is the row's own, which the ZZR plan then keeps."""


class Experience(NamedTuple):
    """For the best estimate. In a book, each number is a column."""

    lives: Lives
    mortality: Real
    """A factor on q."""
    lapse: Lapse
    has_costs: Integer
    """0 where neither `expense` nor `commission` is given: the tariff's costs then stand in."""
    expense: Real
    """A year's amount, in today's money."""
    commission: Real
