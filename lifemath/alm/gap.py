"""Two streams of cash flows against each other, on today's curve and after its shocks."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from lifemath.alm.cash_flows import CashFlows
from lifemath.alm.holdings import as_cash_flows, as_date
from lifemath.curves import Curve, CurveLike, as_curve
from lifemath.engine.measures import ZERO_SHARE
from lifemath.errors import InputError, ZeroValueError, naming
from lifemath.inputs.checks import Floats, vector
from lifemath.regulation.extrapolation import EURO_CONVERGENCE, EURO_FIRST_SMOOTHING_POINT
from lifemath.regulation.market_rates import EURO_UFR, growth_of
from lifemath.regulation.rule_sets import rules_in_force
from lifemath.regulation.solvency import InterestShocks, interest_shocks
from lifemath.valuation.classical import BASIS_POINT

KEY_YEARS = (1, 2, 5, 10, 15, 20, 30, 50)


@dataclass(frozen=True, eq=False)
class Side:
    """The assets, the liabilities or their difference. Changes are money, with their sign."""

    value: float
    key_year_values: Floats
    """The first-order change when the spot rate of a key year rises by a basis point, and those
    up to the neighbouring key years by linearly less."""
    curvature: float
    """The second derivative when all spot rates move alike."""
    change_up: float
    """The exact change under the Solvency II rise of rates."""
    change_down: float
    size: float
    """The value of the absolute payments."""

    @property
    def basis_point_value(self) -> float:
        """The first-order change when all spot rates rise by a basis point."""
        return float(self.key_year_values.sum())

    @property
    def duration(self) -> float:
        """The modified duration, in years."""
        return self.relative(-self.basis_point_value / BASIS_POINT)

    @property
    def convexity(self) -> float:
        return self.relative(self.curvature)

    def relative(self, amount: float) -> float:
        if abs(self.value) <= ZERO_SHARE * self.size:
            raise ZeroValueError(
                "cash flows", "their value is zero, so a ratio to it is undefined. Read the money."
            )
        return amount / self.value

    def less(self, other: Self) -> Self:
        return type(self)(
            self.value - other.value,
            self.key_year_values - other.key_year_values,
            self.curvature - other.curvature,
            self.change_up - other.change_up,
            self.change_down - other.change_down,
            self.size + other.size,
        )


@dataclass(frozen=True, eq=False)
class DurationGap:
    """What `duration_gap` returns: both sides' values and risks, and the net position's."""

    assets: Side
    liabilities: Side
    key_years: Floats
    rules: str
    """The name of the rule set behind the shocks."""
    is_estimate: bool
    """Whether payments fall in years whose shocked rates are estimated."""

    @property
    def net(self) -> Side:
        return self.assets.less(self.liabilities)

    @property
    def gap(self) -> float:
        """The assets' duration less the liabilities' times liabilities over assets, in years.

        It is negative where a fall in rates costs money.
        """
        return self.assets.relative(-self.net.basis_point_value / BASIS_POINT)

    @property
    def interest_scr(self) -> float:
        """Article 165: the larger loss of the net position under the two shocks."""
        return max(0.0, -self.net.change_up, -self.net.change_down)


def unless_zero(result: Side | DurationGap, name: str) -> float | None:
    """Its figure of that name, or None for a ratio to a value of zero."""
    try:
        return float(getattr(result, name))
    except ZeroValueError:
        return None


def duration_gap(
    assets: Any,
    liabilities: Any,
    spot_rates: CurveLike,
    *,
    valuation_date: date | str | None = None,
    key_years: ArrayLike = KEY_YEARS,
    basic_rates: CurveLike | None = None,
    rules: int | None = None,
    ufr: float = EURO_UFR,
    convergence: float = EURO_CONVERGENCE,
    first_smoothing_point: int = EURO_FIRST_SMOOTHING_POINT,
) -> DurationGap:
    """Each side is amounts at t = 0, 1, …, or a table of bonds or of dated or timed cash flows.

    Liabilities are outgo less premiums. Where `spot_rates` include a volatility adjustment, give
    the curve without it as `basic_rates`, on which the assets are then valued. `rules` is 2026 or
    2027; by default that in force on the valuation date, and 2026 without one. The last three
    arguments are for the shocks of 2027.
    """
    today = None if valuation_date is None else as_date(valuation_date, "valuation_date")
    owned = as_cash_flows(assets, "assets", today)
    owed = as_cash_flows(liabilities, "liabilities", today)
    keys = _rising(key_years)
    if rules is None:
        rules = rules_in_force(today) if today else 2026

    def shocks(rates: CurveLike, basic: CurveLike | None = None) -> InterestShocks:
        return interest_shocks(
            rates,
            basic,
            rules=rules,
            ufr=ufr,
            convergence=convergence,
            first_smoothing_point=first_smoothing_point,
        )

    shocked = shocks(spot_rates, basic_rates)
    with naming("spot_rates"):
        owing = _side(owed, as_curve(spot_rates, "spot"), shocked, keys)
    basic = spot_rates if basic_rates is None else basic_rates
    with naming("spot_rates" if basic_rates is None else "basic_rates"):
        asset_shocks = shocks(basic)
        owning = _side(owned, as_curve(basic, "spot"), asset_shocks, keys)
    is_estimate = any(
        found.estimated_after is not None and flows.years > found.estimated_after
        for found, flows in ((shocked, owed), (asset_shocks, owned))
    )
    return DurationGap(owning, owing, keys, shocked.rules.name, is_estimate)


def _side(flows: CashFlows, curve: Curve, shocks: InterestShocks, keys: Floats) -> Side:
    """Between two whole years the forward rate is constant, so each payment hangs on both."""
    terms = np.arange(flows.years + 1)

    def between_years(by_term: Floats) -> Floats:
        return np.interp(flows.times, terms, by_term)

    def discounted(on: Curve) -> Floats:
        return flows.amounts * np.exp(-between_years(growth_of(on.spot(flows.years))))

    values = discounted(curve)
    growth = 1 + np.append(0.0, curve.spot(flows.years))
    slope = terms / growth
    shapes = (np.interp(terms, keys, is_key) for is_key in np.eye(len(keys)))
    return Side(
        float(values.sum()),
        np.array([0.0 - BASIS_POINT * values @ between_years(slope * shape) for shape in shapes]),
        float(values @ (between_years(slope) ** 2 + between_years(slope / growth))),
        float((discounted(shocks.up) - values).sum()),
        float((discounted(shocks.down) - values).sum()),
        float(np.abs(values).sum()),
    )


def _rising(key_years: ArrayLike) -> Floats:
    keys = vector(key_years, "key_years")
    if keys[0] < 1 or (keys % 1).any() or (np.diff(keys) <= 0).any():
        raise InputError("key_years", "must be whole years from 1 on, in rising order. Sort them.")
    return keys
