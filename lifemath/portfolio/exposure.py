"""Where a book's risk sits: the first derivatives, split by coming year and by age."""

from typing import Any

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.portfolio import weights
from lifemath.portfolio.cells import Cells, parts
from lifemath.portfolio.policies import Integers, Labels, Policies
from lifemath.portfolio.streams import Kind, Stream, outlooks
from lifemath.portfolio.sums import Sums
from lifemath.portfolio.valuation import Assumptions

_WORKING_ARRAYS = 4
"""In units of the kernel's memory for one figure."""


class Exposure:
    """Either table adds up to the book's `Risk.d_rate` and `Risk.d_mortality`."""

    def __init__(self, assumptions: Assumptions) -> None:
        self._assumptions, self._sums = assumptions, {"year": Sums(), "age": Sums()}

    def add(self, policies: Policies) -> None:
        for outlook in outlooks(policies):
            for _, cells, streams in parts(outlook, self._assumptions.curve, _WORKING_ARRAYS):
                effects = [effect.ravel() for effect in self._effects(cells, streams)]
                k = np.arange(cells.years)[:, None]
                year, age = np.broadcast_arrays(k + 1, k + cells.age[cells.life])
                for by, labels in (("year", year), ("age", age)):
                    self._sums[by].add(Labels(labels.ravel(), range(labels.max() + 1)), effects)

    def columns(self, by: str) -> dict[str, Any]:
        labels, effects = self._sums[by].table()
        end = np.flatnonzero(effects.any(axis=0)).max(initial=0) + 1
        d_rate, d_mortality = effects[:, :end] + 0.0
        return {by: labels[:end], "rate_effect": d_rate, "mortality_effect": d_mortality}

    def _effects(self, cells: Cells, streams: list[Stream]) -> tuple[Floats, Floats]:
        """Years by cells. A year's forward rate discounts all that is paid after its start."""
        due, death, certain = _schedules(cells, streams)
        q, v = cells.q[:, cells.life], 1 / (1 + cells.forward[:, cells.rate])
        later, later_certain = due.copy(), certain.copy()
        for k in reversed(range(cells.years)):
            later[k] += v[k] * (q[k] * death[k] + (1 - q[k]) * later[k + 1])
            later_certain[k] += v[k] * later_certain[k + 1]
        alive = weights.lives(cells.q).alive[:-1, cells.life]
        discount = weights.discount(cells.forward)[1:, cells.rate]
        outstanding = alive * (q * death + (1 - q) * later[1:]) + later_certain[1:]
        change = weights.scaled(q, self._assumptions.mortality_change) - q
        return (
            -discount * v * outstanding * self._assumptions.rate_shift,
            discount * alive * (death - later[1:]) * change,
        )


def _schedules(cells: Cells, streams: list[Stream]) -> tuple[Floats, Floats, Floats]:
    """Each cell's payments if alive, on death and in any case."""
    shape = (cells.years + 1, len(cells.life))

    def at(year: Integers, stream: Stream, *kinds: Kind) -> Floats:
        place = np.minimum(year, cells.years).astype(np.intp) * shape[1] + cells.of
        sums = np.bincount(place, stream.amount * stream.is_of(*kinds), shape[0] * shape[1])
        return np.asarray(sums, np.float64).reshape(shape)

    def before(amounts: Floats) -> Floats:
        return np.cumsum(amounts[::-1], axis=0)[::-1][1:]

    due, death, certain = np.zeros((3, *shape))
    for s in streams:
        due[:-1] += before(at(s.stop, s, Kind.ANNUITY) - at(s.start, s, Kind.ANNUITY))
        due += at(s.stop, s, Kind.SURVIVAL, Kind.ENDOWMENT)
        death[:-1] += before(at(s.stop, s, Kind.DEATH, Kind.ENDOWMENT))
        certain += at(s.stop, s, Kind.CERTAIN)
    return due, death[:-1], certain
