"""The labelled block that shows a value with all its sensitivities."""

from dataclasses import astuple

import numpy as np

from lifemath import Curve, LifeTable, Risk
from lifemath.checks import Floats
from udfs.writing import Rows, ratios

_RATIOS = {
    "Forward-rate duration": "fwd_duration",
    "Forward-rate convexity": "fwd_convexity",
    "{} duration": "bio_duration",
    "{} convexity": "bio_convexity",
    "Combined duration": "combined_duration",
    "Combined convexity": "combined_convexity",
    "Cross term": "cross_term",
}
_ESTIMATES = {
    "by duration": "duration_estimate",
    "with convexity": "convexity_estimate",
    "with cross term": "full_estimate",
}


def risk_block(risk: Risk[Floats], change: str, second_risk: str = "Biometric") -> Rows:
    """A label and a column per valuation year. Workbooks pick rows by position: only append."""
    estimates = {label: getattr(risk, name) for label, name in _ESTIMATES.items()}
    return [
        ["Change", change],
        ["Value", *risk.value.tolist()],
        *(
            [label.format(second_risk), *ratios(getattr(risk, name))]
            for label, name in _RATIOS.items()
        ),
        *([f"Estimate {label}", *value.tolist()] for label, value in estimates.items()),
        ["Exact revaluation", *risk.exact.tolist()],
        *([f"Error {label}", *(value - risk.exact).tolist()] for label, value in estimates.items()),
    ]


def as_arrays(risk: Risk[float]) -> Risk[Floats]:
    """With one entry each, so that a ratio to zero spoils its own cell and no more."""
    return Risk(*np.array(astuple(risk))[:, None])


def shift_in_words(shift: Curve, subject: str = "rates") -> str:
    if shift.is_flat:
        return f"{subject} {shift.rates[0] * 100:+.4g} points"
    return f"{subject} {shift.rates.min() * 100:+.4g} to {shift.rates.max() * 100:+.4g} points"


def change_in_words(change: float | LifeTable) -> str:
    if isinstance(change, LifeTable):
        return f"q to {change.name or 'the given table'}"
    return f"q {change * 100:+.4g}%"
