"""The units in which shares, rates and probabilities are written."""

import re
from decimal import Decimal

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.inputs.text import words

UNITS = {
    "decimal": 0,
    "percent": -2,
    "permille": -3,
    "basis points": -4,
    "per 10,000": -4,
    "per 100,000": -5,
    "per million": -6,
}
"""Powers of ten."""

_PER = "(per|je|pro|x|auf|von|mal|times)"
_WORDS = {
    "percent": rf"%|\b(pro ?zent(punkten?)?|per ?cent(age)?|pct|v h|in vh|{_PER} 100(?! \d))\b",
    "permille": rf"‰|\b(pro ?mille?|per ?mill?e?|v t|in (vt|tausend)|{_PER} (tausend|thousand)"
    rf"|{_PER} 1 ?000(?! ?000)|1 ?000 ?(x )?[qm] ?[xy]?|q[xy]? 1 ?000)\b",
    "basis points": r"\bbasis ?p(oint|unkt)",
    "per 10,000": rf"\b({_PER} 10 ?000|10 ?000 ?[qm][xy]?|q[xy]? 10 ?000)\b",
    "per 100,000": rf"\b({_PER} 100 ?000|100 ?000 ?[qm][xy]?|q[xy]? 100 ?000)\b",
    "per million": rf"\b({_PER} (mio|million|1 ?000 ?000)|ppm)\b",
    "decimal": r"\b(de[cz]imal\w*)\b",
}
_SIGNS = {
    r"%o|\b[0o]/(00|oo)\b": "‰",
    r"\b(in BPS?|[bB]ps?)\b": "basis points",
    r"10(\^3|³)": "1000",
    r"10(\^4|⁴)": "10000",
    r"10(\^5|⁵)": "100000",
    r"10(\^6|⁶)": "per million",
    r"^v[_^(]t\)?": "",  # a discount factor, not "vom Tausend"
}
_SHARE = re.compile(r"(?<![\w.,])\d{1,3}([.,]\d+)? ?([%‰]|pro.?zent|per.?cent)", re.IGNORECASE)
"""In a header such as "q 80%", which names no unit."""


def stated_unit(header: str) -> str | None:
    """The one of `UNITS` that a header names."""
    for sign, meaning in _SIGNS.items():
        header = re.sub(sign, meaning, header)
    header = _SHARE.sub("", header)
    text = " ".join((*words(header), *re.findall("[%‰]", header)))
    return next((unit for unit, said in _WORDS.items() if re.search(said, text)), None)


def without_unit(header: str) -> str:
    """The name in a header such as "DAV 2008 T (in ‰)"."""
    if stated_unit(header):
        for ending in re.finditer(r"\s*[(\[,]|\s+(in|per|pro|je)\s|\s*[%‰]|\s+\S+$", header):
            if ending.start() and stated_unit(header[ending.start() :]):
                return header[: ending.start()]
    return header


def scaled(number: float, exponent: int) -> float:
    """Moves the decimal mark, so that 3.25 per cent is exactly the number 0.0325."""
    return float(Decimal(repr(number)).scaleb(exponent)) if exponent else number


def all_scaled(numbers: Floats, exponent: int) -> Floats:
    if not exponent:
        return numbers
    distinct, positions = np.unique(numbers, return_inverse=True)
    return np.array([scaled(number, exponent) for number in distinct.tolist()])[positions]
