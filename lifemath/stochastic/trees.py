"""Trees of short rates and of death probabilities, calibrated here or brought by the user."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats, interest_rate
from lifemath.stochastic.lattice import Lattice, NodeMask, net_moves, probabilities
from lifemath.stochastic.limits import MAX_TREE_YEARS, not_negative

Nodes: TypeAlias = ArrayLike
"""A row per year and an entry per number of up-moves; short rows, or NaN where there is no node."""


@dataclass(frozen=True, eq=False, init=False)
class Tree(ABC):
    """A rate for each year and number of up-moves. The first year's is known today."""

    argument: ClassVar[str]
    rates: Floats
    """NaN where no path leads."""
    up: Floats

    @property
    def years(self) -> int:
        return len(self.rates)

    @cached_property
    def mean(self) -> Floats:
        """The expected discount factor or survival probability for t = 0, 1, …, years."""
        return self.lattice(self.years).mean

    @cached_property
    def covariance(self) -> Floats:
        """Of those factors at two times, each from 0 to years."""
        return self.lattice(self.years).covariance()

    def lattice(self, years: int) -> Lattice:
        """The first years. A tree is never extended silently."""
        if years > self.years:
            raise InputError(
                self.argument,
                f"ends at year {self.years}, but is needed up to year {years}. "
                "Give a tree with a row for every year.",
            )
        reached = ~np.isnan(self.rates[:years, :years])
        return Lattice(self._factors(self.known_rates(years)), self.up[:years, :years], reached)

    def known_rates(self, years: int) -> Floats:
        """The rates of the first years, with 0 where no path leads."""
        return np.nan_to_num(self.rates[:years, :years])

    @staticmethod
    @abstractmethod
    def _factors(rates: Floats) -> Floats: ...

    def _hold(self, rates: Floats, up: Floats) -> None:
        nodes = probabilities(up) > 0
        self._refuse(np.isnan(rates) & nodes, rates, "is blank. Fill the gap.")
        for name, array in (("rates", np.where(nodes, rates, np.nan)), ("up", up)):
            array.flags.writeable = False
            object.__setattr__(self, name, array)

    def _refuse(self, wrong: NodeMask, rates: Floats, problem: str) -> None:
        if wrong.any():
            level, ups = np.argwhere(wrong)[0]
            raise InputError(
                self.argument,
                f"the node in year {level + 1}, column {ups + 1} "
                + problem.format(rates[level, ups]),
            )

    def _square(self, nodes: Any) -> Floats:
        try:
            given = nodes.to_numpy() if hasattr(nodes, "to_numpy") else nodes  # a frame
            rows = [np.array(row, np.float64, ndmin=1) for row in given]
            rates = np.full((len(rows), max(len(rows), *map(len, rows))), np.nan)
            for level, row in enumerate(rows):
                rates[level, : len(row)] = row
        except (TypeError, ValueError):
            raise InputError(self.argument, "needs a row of numbers for each year.") from None
        if len(rates) > MAX_TREE_YEARS:
            raise InputError(
                self.argument,
                f"has {len(rates)} rows; the limit is {MAX_TREE_YEARS}. Give one row a year.",
            )
        self._refuse(
            np.triu(np.nan_to_num(rates), 1) != 0,
            rates,
            "holds {:g}, but year n has n nodes. Give the tree alone, without a column of years: "
            "a row per year, starting at the left.",
        )
        return rates[:, : len(rates)]


class RateTree(Tree):
    """One-year short rates. Up and down are equally likely."""

    argument = "rate_tree"

    def __init__(self, rates: Nodes) -> None:
        square = self._square(rates)
        self._hold(square, np.full_like(square, 0.5))
        # Later rates have no limit: those of a lognormal tree pass any bound.
        interest_rate(square[0, 0], self.argument, "the rate of year 1")
        self._refuse(
            (square <= -1) | np.isinf(square), square, "is {:g}. Give finite rates above -100%."
        )

    @staticmethod
    def _factors(rates: Floats) -> Floats:
        return 1 / (1 + rates)


class MortalityTree(Tree):
    """One-year death probabilities. `reversion` pulls the path back, as `up_probabilities` says."""

    argument = "mortality_tree"
    reversion: float

    def __init__(self, q: Nodes, reversion: float) -> None:
        square = self._square(q)
        with naming(self.argument):
            self._hold(square, up_probabilities(net_moves(len(square)), reversion))
        self._refuse(
            (square < 0) | (square > 1), square, "is {:g}, outside 0 to 1. Give probabilities."
        )
        object.__setattr__(self, "reversion", float(reversion))

    @staticmethod
    def _factors(rates: Floats) -> Floats:
        return 1 - rates


def as_rate_tree(tree: RateTree | Nodes) -> RateTree:
    return tree if isinstance(tree, RateTree) else RateTree(tree)


def up_probabilities(distance: Floats, reversion: float) -> Floats:
    """For a path that is `distance` moves above its mean, and reverts by `reversion` a step."""
    return np.clip(0.5 - not_negative(reversion, "reversion", "the reversion") * distance / 2, 0, 1)
