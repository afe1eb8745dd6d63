"""The columns of a close's results, for each row and in total."""

from typing import Any

import numpy as np

from lifemath.closing.basis import ClosingBasis
from lifemath.closing.rows import STATUTORY, ClosedRows
from lifemath.engine.measures import Risk
from lifemath.inputs.checks import Floats
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.policies.policies import ClosingPolicies, Labels
from lifemath.portfolio.sums import Sums, labels_by
from lifemath.portfolio.valuation import RATIOS, fields_of, risk_ratios

GROUPINGS = ("tariff", "product", "rate", "group")
COLUMNS = (
    *("id", "part", *GROUPINGS, "premium", *STATUTORY),
    *("best_estimate", *RATIOS, "reference_rate"),
)
"""Kept columns follow `group`."""


def row_results(batch: ClosingPolicies, closed: ClosedRows, basis: ClosingBasis) -> dict[str, Any]:
    """Each column is numbers, `Texts` or `Labels`."""
    columns, (id, part, *kept) = batch.policies.columns, batch.texts.items()
    return {
        **dict((id, part)),
        "tariff": batch.tariffs,
        "product": Labels(columns.contract.product, BOOK_PRODUCTS),
        "rate": columns.rate,
        "group": batch.policies.groups,
        **dict(kept),
        "premium": columns.contract.premium,
        **_figures(closed.statutory, closed.best_estimate, basis),
        "reference_rate": batch.reserving.reference_rate,
    }


def plain_columns(results: dict[str, Any]) -> dict[str, Any]:
    """`row_results` as arrays of numbers and lists of text, in which a blank is None."""

    def plain(column: Any) -> Any:
        if isinstance(column, Labels):
            return [column.names[code] or None for code in column.codes.tolist()]
        return column if isinstance(column, np.ndarray | list) else column.to_list()

    return {name: plain(column) for name, column in results.items()}


class Totals:
    """The results by one of `GROUPINGS`: summed as money, then divided.

    By tariff, a row without one counts under its product.
    """

    def __init__(self, by: str, basis: ClosingBasis) -> None:
        self._by, self._basis, self._sums = by, basis, Sums()

    def add(self, batch: ClosingPolicies, closed: ClosedRows) -> None:
        policies, risk = batch.policies, closed.best_estimate
        labels = closed.tariffs if self._by == "tariff" else labels_by(policies, self._by)
        amounts = (policies.count, policies.columns.contract.premium, *closed.statutory.values())
        self._sums.add(labels, (*amounts, *fields_of(risk)))

    def columns(self) -> dict[str, Any]:
        """The last row is the total. `count` adds up the rows' counts."""
        labels, (count, premium, *amounts) = self._sums.with_total()
        statutory = dict(zip(STATUTORY, amounts, strict=False))
        figures = _figures(statutory, Risk(*amounts[len(STATUTORY) :]), self._basis)
        return {self._by: labels, "count": count, "premium": premium} | figures


def total_of(columns: dict[str, Any]) -> dict[str, float]:
    """The amounts of money in the last row of `Totals.columns`, but for the premium."""
    return {n: float(columns[n][-1]) for n in (*STATUTORY, "best_estimate") if n in columns}


def _figures(
    statutory: dict[str, Floats], best_estimate: Risk[Floats], basis: ClosingBasis
) -> dict[str, Floats]:
    figures = dict(statutory)
    if basis.settings.base_rate is None:
        del figures["sicherungsbedarf"]
    if basis.curve is not None:
        share, ratios = risk_ratios(best_estimate)
        figures["best_estimate"] = np.where(np.isnan(share), 0.0, best_estimate.value)
        figures |= dict(zip(RATIOS, ratios, strict=True))
    return {name: amounts + 0.0 for name, amounts in figures.items()}  # no negative zero
