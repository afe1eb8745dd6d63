"""Values many policies at once.

Policies of one table, rate and attained age form a cell. For each cell, the values of a unit
annuity, death cover and so on are summed up year by year; a policy then looks up a few of them.
The sums start at the valuation date, so unlike commutation columns they need no division, and a
short contract is not the difference of two long ones.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lifemath.curves import Curve
from lifemath.inputs.checks import Floats
from lifemath.portfolio.cells import Cells, parts
from lifemath.portfolio.policies import Integers, Policies, compact
from lifemath.portfolio.streams import Kind, Outlook, Stream, outlooks
from lifemath.portfolio.weights import Weighting, Weights

_BLOCK = 8192
"""Policies per step, so that their working arrays stay in the processor's cache."""
_CACHE_LINE = 8
"""In numbers."""
_CANCELLATION = 1e4
"""A difference this much smaller than its terms is summed up afresh."""


class Values(NamedTuple):
    figures: Floats
    """A row for each of the weights, a column for each policy."""
    scale: Floats
    """The first figure for the payments without their signs."""


def policy_values(
    policies: Policies, weighting: Weighting, curve: Curve | None = None, out: Floats | None = None
) -> Values:
    """On each policy's technical rate, or on `curve`, whose first year follows the valuation.

    `out` is memory for the result: a row for each figure, and one for the scale.
    """
    first, *later = outlooks(policies)
    total = values(first, weighting, curve, out)
    for addition in (values(outlook, weighting, curve) for outlook in later):
        total.figures[:] += addition.figures
        total.scale[:] += addition.scale
    return total


def values(
    outlook: Outlook, weighting: Weighting, curve: Curve | None = None, out: Floats | None = None
) -> Values:
    count = len(weighting(np.zeros((1, 1)), np.zeros((1, 1))))
    result = np.empty((count + 1, len(outlook.age))) if out is None else out
    for rows, cells, streams in parts(outlook, curve, count):
        part = result if isinstance(rows, slice) else np.empty((count + 1, len(rows)))
        _UnitValues(cells, weighting(cells.q, cells.forward), streams).add_up(streams, part)
        if part is not result:
            result[:, rows] = part
    return Values(result[:-1], result[-1])


class _UnitValues:
    """Per kind of payment, last year and cell: the figures of a stream of 1 from now on."""

    def __init__(self, cells: Cells, weights: Sequence[Weights], streams: list[Stream]) -> None:
        self._cells = cells
        if len(weights) == _CACHE_LINE - 1:  # one look-up should fetch one line of memory
            weights = [*weights, weights[0]]
        self._alive = np.stack([w.lives.alive for w in weights], axis=-1)
        self._dying = np.stack([w.lives.dying for w in weights], axis=-1)
        self._discount = np.stack([w.discount for w in weights], axis=-1)
        # Memory that is never written to costs nothing, so each kind keeps its place.
        units = _aligned(len(Kind), cells.years + 1, len(cells.life), len(weights))
        self._fill(units, {kind for kind in Kind if any(s.is_of(kind).any() for s in streams)})
        self._rows = units.reshape(-1, len(weights))

    def add_up(self, streams: list[Stream], result: Floats) -> None:
        """Puts each policy's figures in the rows of `result`, and its scale in the last row."""
        lookups = [(stream, *self._places(stream)) for stream in streams]
        found = _aligned(_BLOCK, self._rows.shape[1])
        product = np.empty((len(result), _BLOCK))
        for first in range(0, result.shape[1], _BLOCK):
            block = slice(first, first + _BLOCK)
            total = result[:, block]
            units, amounts = found[: total.shape[1]], product[:, : total.shape[1]]
            for number, (stream, stop, start) in enumerate(lookups):
                self._rows.take(stop[block], axis=0, out=units, mode="clip")
                if start is not None:
                    self._leave_out(units, start[block], stream.take(block), self._cells.of[block])
                out = amounts if number else total
                out[:-1] = units.T[: len(out) - 1]
                out[:-1] *= stream.amount[block]
                np.abs(out[0], out=out[-1])
                if number:
                    total += amounts

    def _fill(self, units: Floats, kinds: set[Kind]) -> None:
        life, rate = self._cells.life, self._cells.rate
        annuity, cover = units[Kind.ANNUITY], units[Kind.DEATH]
        annuity[0] = cover[0] = 0.0
        for k in range(self._cells.years + 1):
            discount = self._discount[k].take(rate, axis=0)
            survival = self._alive[k].take(life, axis=0) * discount
            if k:
                np.add(cover[k - 1], self._dying[k - 1].take(life, axis=0) * discount, out=cover[k])
            if k < self._cells.years:
                np.add(annuity[k], survival, out=annuity[k + 1])
            if Kind.SURVIVAL in kinds:
                units[Kind.SURVIVAL, k] = survival
            if Kind.ENDOWMENT in kinds:
                np.add(cover[k], survival, out=units[Kind.ENDOWMENT, k])
            if Kind.CERTAIN in kinds:
                units[Kind.CERTAIN, k] = self._alive[0].take(life, axis=0) * discount

    def _places(self, stream: Stream) -> tuple[Integers, Integers | None]:
        """The rows for the stream's stop, and for its start if any policy's is still to come."""

        def place(kind: Integers | int, year: Integers) -> Integers:
            years = self._cells.years
            rows = (kind * (years + 1) + np.minimum(year, years)).astype(np.int32)
            rows *= len(self._cells.life)
            rows += self._cells.of
            return rows

        start = place(Kind.ANNUITY.value, stream.start) if compact(stream.start).any() else None
        return place(compact(stream.kind), stream.stop), start

    def _leave_out(self, units: Floats, start: Integers, stream: Stream, cell: Integers) -> None:
        """Takes off the years before the start, unless that would leave too few digits."""
        before = self._rows.take(start, axis=0)
        units -= before
        is_lost = np.abs(before[:, 0]) > _CANCELLATION * np.abs(units[:, 0])
        if (lost := np.flatnonzero(is_lost & (stream.start < stream.stop))).size:
            units[lost] = self._summed(stream.take(lost), cell[lost])

    def _summed(self, stream: Stream, cell: Integers) -> Floats:
        life, rate = self._cells.life[cell], self._cells.rate[cell]
        total = np.zeros((len(cell), self._alive.shape[-1]))
        for k in range(int(stream.start.min()), min(int(stream.stop.max()), self._cells.years)):
            due = (stream.start <= k) & (k < stream.stop)
            total[due] += self._alive[k, life[due]] * self._discount[k, rate[due]]
        return total


def _aligned(*shape: int) -> Floats:
    """An empty array that starts on a cache line."""
    memory = np.empty(math.prod(shape) + _CACHE_LINE)
    first = -(memory.ctypes.data // memory.itemsize) % _CACHE_LINE
    return memory[first : first - _CACHE_LINE].reshape(shape)
