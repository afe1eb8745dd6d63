"""The labelled block that shows a value with all its sensitivities."""

from lifemath import Curve, LifeTable, Risk
from lifemath.checks import Floats
from udfs.writing import Rows, ratios

_RATIOS = {
    "Forward-rate duration": "fwd_duration",
    "Forward-rate convexity": "fwd_convexity",
    "Biometric duration": "bio_duration",
    "Biometric convexity": "bio_convexity",
    "Combined duration": "combined_duration",
    "Combined convexity": "combined_convexity",
    "Cross term": "cross_term",
}
_ESTIMATES = {
    "by duration": "duration_estimate",
    "with convexity": "convexity_estimate",
    "with cross term": "full_estimate",
}


def risk_block(risk: Risk[Floats], rate_shift: Curve, table_change: float | LifeTable) -> Rows:
    """A label and a column per valuation year. Workbooks pick rows by position: only append."""
    estimates = {label: getattr(risk, name) for label, name in _ESTIMATES.items()}
    return [
        ["Change", f"{_shift_in_words(rate_shift)}; {_change_in_words(table_change)}"],
        ["Value", *risk.value.tolist()],
        *([label, *ratios(getattr(risk, name))] for label, name in _RATIOS.items()),
        *([f"Estimate {label}", *value.tolist()] for label, value in estimates.items()),
        ["Exact revaluation", *risk.exact.tolist()],
        *([f"Error {label}", *(value - risk.exact).tolist()] for label, value in estimates.items()),
    ]


def _shift_in_words(shift: Curve) -> str:
    if shift.is_flat:
        return f"rates {shift.rates[0] * 100:+.4g} points"
    return f"rates {shift.rates.min() * 100:+.4g} to {shift.rates.max() * 100:+.4g} points"


def _change_in_words(change: float | LifeTable) -> str:
    if isinstance(change, LifeTable):
        return f"q to {change.name or 'the given table'}"
    return f"q {change * 100:+.4g}%"
