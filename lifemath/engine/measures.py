"""Durations, convexities and estimates, derived from a value and its derivatives."""

from dataclasses import KW_ONLY, InitVar, dataclass
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from lifemath.errors import ZeroValueError
from lifemath.inputs.checks import Floats, choice

Amount = TypeVar("Amount", float, Floats)

ZERO_SHARE = 1e-10
"""A value below this share of the present value of the absolute payments counts as zero."""

ZERO_VALUE = (
    "the value is zero, as a net reserve is at t = 0, so a ratio to it is undefined. "
    "Choose another t, value benefits and premiums apart, or use the amounts in money."
)


class Sensitivity(NamedTuple, Generic[Amount]):
    """The first and second derivative of a value along the change of one risk, in signed money."""

    first: Amount
    second: Amount


@dataclass(frozen=True)
class Risk(Generic[Amount]):
    """A value and its derivatives along one change of interest and mortality, in signed money.

    Premiums stay fixed. The measures contain the change: a duration of 0.07 means that the value
    falls by about 7%. A ratio to a zero value raises `ZeroValueError`; in arrays it is NaN.

    `sensitivities`, `duration` and `convexity` go by the name of the risk. Where the second risk
    is not mortality, such as "inflation", `d_mortality` and the `bio_` measures stand for it too.
    """

    value: Amount
    d_rate: Amount
    d_mortality: Amount
    d2_rate: Amount
    d2_mortality: Amount
    d2_cross: Amount
    exact: Amount
    """The value after the change, by revaluation; NaN if a rate falls to -100% or below."""
    scale: Amount
    """The present value of the absolute payments."""
    _: KW_ONLY
    second_risk: InitVar[str] = "mortality"

    def __post_init__(self, second_risk: str) -> None:
        object.__setattr__(self, "second_risk", second_risk)

    @property
    def sensitivities(self) -> dict[str, Sensitivity[Amount]]:
        """By the name of their risk: "interest", and "mortality" or what takes its place."""
        return {
            "interest": Sensitivity(self.d_rate, self.d2_rate),
            vars(self)["second_risk"]: Sensitivity(self.d_mortality, self.d2_mortality),
        }

    def duration(self, risk: str) -> Amount:
        """The share by which the value falls under the change of that risk, to first order."""
        return self.relative(-choice(risk, self.sensitivities, "risk").first)

    def convexity(self, risk: str) -> Amount:
        """The second derivative along the change of that risk, over the value."""
        return self.relative(choice(risk, self.sensitivities, "risk").second)

    @property
    def fwd_duration(self) -> Amount:
        return self.relative(-self.d_rate)

    @property
    def fwd_convexity(self) -> Amount:
        return self.relative(self.d2_rate)

    @property
    def bio_duration(self) -> Amount:
        return self.relative(-self.d_mortality)

    @property
    def bio_convexity(self) -> Amount:
        return self.relative(self.d2_mortality)

    @property
    def combined_duration(self) -> Amount:
        return self.relative(-self.d_rate - self.d_mortality)

    @property
    def combined_convexity(self) -> Amount:
        """The dissertation's sum of both convexities, without the cross term."""
        return self.relative(self.d2_rate + self.d2_mortality)

    @property
    def cross_term(self) -> Amount:
        return self.relative(self.d2_cross)

    @property
    def full_convexity(self) -> Amount:
        """The combined convexity plus twice the cross term: the whole second order."""
        return self.relative(self.d2_rate + self.d2_mortality + 2 * self.d2_cross)

    @property
    def duration_estimate(self) -> Amount:
        return self.value + self.d_rate + self.d_mortality

    @property
    def convexity_estimate(self) -> Amount:
        return self.duration_estimate + (self.d2_rate + self.d2_mortality) / 2

    @property
    def full_estimate(self) -> Amount:
        return self.convexity_estimate + self.d2_cross

    def relative(self, amount: Amount) -> Amount:
        """An amount as a share of the value."""
        # Adding 0.0 turns a negative zero into a plain one.
        if isinstance(self.value, np.ndarray):
            is_zero = np.abs(self.value) <= ZERO_SHARE * self.scale
            return amount / np.where(is_zero, np.nan, self.value) + 0.0
        if abs(self.value) <= ZERO_SHARE * self.scale:
            raise ZeroValueError("payments", ZERO_VALUE)
        return amount / self.value + 0.0
