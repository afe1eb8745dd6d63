"""Amounts of money, added up by label over all batches."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from lifemath.inputs.checks import Floats, choice
from lifemath.inputs.text import fold
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.policies.policies import Labels, Policies, every

TOTAL = "total"
NO_GROUP = "(none)"
RATE_DIGITS = 12
"""Rates that agree this far are one rate, written with float noise."""

_GROUPINGS = {
    "product": "product",
    "rate": "rate",
    "group": "group",
    "total": "total",
    "generation": "rate",
}
_GERMAN = {
    "produkt": "product",
    "rechnungszins": "rate",
    "tarifgeneration": "rate",
    "gruppe": "group",
    "gesamt": "total",
    "summe": "total",
}


class Sums:
    def __init__(self) -> None:
        self._by_label: dict[Any, Floats] = {}

    def add(self, labels: Labels, amounts: Iterable[Floats]) -> None:
        codes = labels.codes.astype(np.intp)
        sums = np.array([np.bincount(codes, amount) for amount in amounts])
        for code in np.flatnonzero(np.bincount(codes)).tolist():
            label = labels.names[code]
            self._by_label[label] = self._by_label.get(label, 0.0) + sums[:, code]

    def table(self) -> tuple[list[Any], Floats]:
        """The labels in order, and for each amount a row of sums."""
        labels = sorted(self._by_label)
        return labels, np.array([self._by_label[label] for label in labels]).T

    def with_total(self) -> tuple[list[Any], Floats]:
        labels, sums = self.table()
        return [*labels, TOTAL], np.column_stack((sums, sums.sum(axis=1)))


def grouping(by: str, more: Mapping[str, str] | None = None) -> str:
    """`more` are further words that the caller takes, with their meanings."""
    return _GERMAN.get(fold(str(by))) or choice(by, {**_GROUPINGS, **(more or {})}, "by")


def labels_by(policies: Policies, by: str) -> Labels:
    """A tariff generation is the policies of one technical rate."""
    if by == "product":
        return Labels(policies.columns.contract.product, BOOK_PRODUCTS)
    if by == "rate":
        codes, rates = policies.rates
        return Labels(codes, [round(rate, RATE_DIGITS) for rate in rates])
    if by == "group":
        return Labels(policies.groups.codes, [name or NO_GROUP for name in policies.groups.names])
    return Labels(every(len(policies), 0), [TOTAL])
