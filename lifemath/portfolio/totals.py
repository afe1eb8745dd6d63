"""The results by product, generation or group: summed as money, then divided."""

from typing import Any

from lifemath.inputs.checks import Floats
from lifemath.policies.policies import Policies
from lifemath.portfolio.sums import TOTAL, Sums, grouping, labels_by
from lifemath.portfolio.valuation import Assumptions, Valued


class Totals:
    def __init__(self, by: str, assumptions: Assumptions) -> None:
        self._by, self._assumptions, self._sums = grouping(by), assumptions, Sums()

    def add(self, policies: Policies, results: Valued) -> None:
        self._sums.add(labels_by(policies, self._by), [policies.count, *results.amounts()])

    def valued(self) -> tuple[list[Any], Floats, Valued]:
        """The labels, counts and amounts. The last of each is the total."""
        labels, sums = self._sums.table() if self._by == TOTAL else self._sums.with_total()
        return labels, sums[0], Valued.from_amounts(sums[1:])

    def columns(self) -> dict[str, Any]:
        labels, count, results = self.valued()
        header = "portfolio" if self._by == TOTAL else self._by
        return {header: labels, "count": count} | results.results(self._assumptions)
