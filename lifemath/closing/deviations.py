"""Where the administration system's own reserves differ from the close's."""

from typing import NamedTuple

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.policies.policies import ClosingPolicies

TOLERANCE = 0.01
"""A system rounds to cents."""
MOST_LISTED = 100


class Deviation(NamedTuple):
    id: str
    part: str
    tariff: str
    booked_reserve: float
    tariff_reserve: float

    @property
    def amount(self) -> float:
        return self.tariff_reserve - self.booked_reserve


class Deviations:
    """Over the rows that have a `booked_reserve`."""

    def __init__(self) -> None:
        self.compared = self.differing = 0
        self.booked_reserve = self.tariff_reserve = 0.0
        self.absolute = 0.0
        """The sum of the deviations without their signs."""
        self.largest: list[Deviation] = []

    def add(self, batch: ClosingPolicies, tariff_reserve: Floats) -> None:
        rows = np.flatnonzero(~np.isnan(batch.booked_reserve))
        booked, ours = batch.booked_reserve[rows], tariff_reserve[rows]
        size = np.abs(ours - booked)
        self.compared += len(rows)
        self.differing += int((size > TOLERANCE).sum())
        self.booked_reserve += float(booked.sum())
        self.tariff_reserve += float(ours.sum())
        self.absolute += float(size.sum())
        worst = np.argsort(-size, kind="stable")[:MOST_LISTED]
        for row in rows[worst[size[worst] > TOLERANCE]].tolist():
            id, part = (batch.texts[name][row] or "" for name in ("id", "part"))
            tariff = batch.tariffs.names[batch.tariffs.codes[row]]
            amounts = float(batch.booked_reserve[row]), float(tariff_reserve[row])
            self.largest.append(Deviation(id, part, tariff, *amounts))
        self.largest = sorted(self.largest, key=lambda row: -abs(row.amount))[:MOST_LISTED]
