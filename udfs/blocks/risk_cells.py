"""The labelled block that shows a value with all its sensitivities."""

from collections.abc import Sequence

from lifemath import Curve, LifeTable, Risk
from udfs.cells import CellError
from udfs.writing import Rows, ratio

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


def risk_block(risks: Sequence[Risk[float]], change: str, second_risk: str = "Biometric") -> Rows:
    """Labels, and a column per valuation year. Workbooks pick rows by position: only append."""
    labels = [
        "Value",
        *(label.format(second_risk) for label in _RATIOS),
        *(f"Estimate {label}" for label in _ESTIMATES),
        "Exact revaluation",
        *(f"Error {label}" for label in _ESTIMATES),
    ]
    return [("Change", change), *zip(labels, *map(_column, risks), strict=True)]


def _column(risk: Risk[float]) -> list[float | CellError]:
    estimates = [getattr(risk, name) for name in _ESTIMATES.values()]
    return [
        risk.value,
        *(ratio(risk, name) for name in _RATIOS.values()),
        *estimates,
        risk.exact,
        *(estimate - risk.exact for estimate in estimates),
    ]


def shift_in_words(shift: Curve, subject: str = "rates") -> str:
    if shift.is_flat:
        return f"{subject} {shift.rates[0] * 100:+.4g} points"
    return f"{subject} {shift.rates.min() * 100:+.4g} to {shift.rates.max() * 100:+.4g} points"


def change_in_words(change: float | LifeTable) -> str:
    if isinstance(change, LifeTable):
        return f"q to {change.name or 'the given table'}"
    return f"q {change * 100:+.4g}%"
