"""Sorts policies into cells of one table, attained age and technical rate."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lifemath.curves import Curve
from lifemath.inputs.checks import Floats
from lifemath.portfolio.policies import Integers, Rows, distinct
from lifemath.portfolio.streams import Kind, Outlook, Stream

_MAX_UNIT_VALUES = 25_000_000
"""Held at one time. A book with more cells than that allows is valued in parts."""


class Cells(NamedTuple):
    of: Integers
    """The cell of each policy."""
    life: Integers
    """The column of each cell in `q`."""
    rate: Integers
    """The column of each cell in `forward`."""
    age: Integers
    """The attained age of each life."""
    q: Floats
    """Years by lives. Past a table's end it is 1: an open table has no payment left there."""
    forward: Floats
    """Years by curves."""

    @property
    def years(self) -> int:
        return len(self.q)


def parts(
    outlook: Outlook, curve: Curve | None, figures: int
) -> Iterator[tuple[Rows, Cells, list[Stream]]]:
    """The policies in as few parts as memory allows, each with its cells and streams."""
    policies = outlook.policies
    tables, rates = len(policies.tables), len(policies.rates) if curve is None else 1
    key = outlook.age.astype(np.intp)
    key *= tables
    key += policies.table
    if curve is None:
        key *= rates
        key += policies.rate
    keys, cell = distinct(key)

    def cells(keys: Integers, cell: Integers, streams: list[Stream]) -> Cells:
        lives, life = np.unique(keys // rates, return_inverse=True)
        used, rate = np.unique(keys % rates, return_inverse=True)
        age, table = np.divmod(lives, tables)
        years = _years(outlook, int(age[0]), streams)
        q = policies.q(table, age + np.arange(years)[:, None])
        if curve is None:
            forward = np.tile(np.take(policies.rates, used), (years, 1))
        else:
            _check_length(curve, q, life[cell], streams)
            forward = forward_column(curve, years)
        return Cells(cell, life, rate, age, q, forward)

    years = _years(outlook, int(outlook.age.min()), outlook.streams)
    size = max(_MAX_UNIT_VALUES // (len(Kind) * (years + 1) * figures), 1)
    if len(keys) <= size:
        yield slice(None), cells(keys, cell, outlook.streams), outlook.streams
        return
    part = (cell // size).astype(np.min_scalar_type(len(keys) // size))  # narrow types sort fast
    ends = np.cumsum(np.bincount(part))[:-1]
    for number, rows in enumerate(np.split(np.argsort(part, kind="stable"), ends)):
        first, streams = number * size, [stream.take(rows) for stream in outlook.streams]
        yield rows, cells(keys[first : first + size], cell[rows] - first, streams), streams


def forward_column(curve: Curve, years: int) -> Floats:
    """Past the curve's end the rates are 0: nobody is left to be paid there."""
    held = min(curve.last_year or years, years)
    return np.pad(curve.forward(0, held, "curve"), (0, years - held))[:, None]


def _years(outlook: Outlook, youngest: int, streams: list[Stream]) -> int:
    """Until the last payment, or until everybody has died and the certain ones are made."""
    oldest = max(table.last_age for table in outlook.policies.tables)
    years = min(max(int(stream.stop.max()) for stream in streams), oldest + 2 - youngest)
    for stream in streams:
        if (is_certain := stream.is_of(Kind.CERTAIN)).any():
            years = max(years, int((stream.stop * is_certain).max()))
    return max(years, 1)


def _check_length(curve: Curve, q: Floats, life: Integers, streams: list[Stream]) -> None:
    """The curve must reach the last payment that somebody may live to get."""
    if curve.last_year is None or curve.last_year >= len(q):
        return
    last_alive = np.cumprod(q < 1, axis=0).sum(axis=0)[life]
    needed = 0
    for stream in streams:
        limit = last_alive + stream.is_of(Kind.DEATH, Kind.ENDOWMENT)
        limit[np.broadcast_to(stream.is_of(Kind.CERTAIN), limit.shape)] = len(q)
        needed = max(needed, int(np.minimum(stream.last_payment, limit).max()))
    curve.forward(0, needed, "curve")
