"""What Excel's functions take, as a letter for each parameter. Letters after a bar repeat.

In a plain formula, as opposed to an array formula, Excel cuts a range to the cell in the formula's
own row or column wherever one value is expected. The letters say where that is:

    v  one value
    t  one value, as text
    n  one value, but no TRUE or FALSE
    s  one value, even inside an argument of the kind a
    o  whatever is expected of the function itself, which hands the argument on
    r  a range; an operator in it takes one value
    j  the same, as text
    a  a range or array; an operator in it works on arrays
    f  the same, and so does IF
"""

import re
from functools import cache

from workbooks.recalc.functions import REPLACEMENTS

ONE_VALUE = "vtns"
AGGREGATES = "AVERAGEA?|COUNTA?|MAXA?|MINA?|MEDIAN|PRODUCT|SUM|SUMSQ|(STDEV|VAR)(P?A?|\\.[SP])"
"""They take any number of ranges, of any shape."""
SPILLING = {
    *("SEQUENCE", "RANDARRAY", "FILTER", "SORT", "SORTBY", "UNIQUE", "HSTACK", "VSTACK", "TAKE"),
    *("DROP", "CHOOSECOLS", "CHOOSEROWS", "TOCOL", "TOROW", "TEXTSPLIT", "ANCHORARRAY", "LET"),
}
"""A plain formula that calls one of them was not saved by Excel, and is meant to spill."""
ARRAY_MAKERS = SPILLING | {
    *("MMULT", "MINVERSE", "MUNIT", "TRANSPOSE", "FREQUENCY", "MODE.MULT"),
    *("LINEST", "LOGEST", "TREND", "GROWTH"),
}
VOLATILE = {"NOW", "TODAY", "RAND", "RANDBETWEEN", "RANDARRAY", "INFO", "CELL"}

_STEPS = "SEQUENCE(ROWS({0}),COLUMNS({0}))"
SKIPPED_MEANS = {
    **{name: {3: "FALSE"} for name in ("VLOOKUP", "HLOOKUP")},
    **{name: {1: _STEPS, 2: "TRUE"} for name in ("LINEST", "LOGEST")},
    **{name: {1: _STEPS, 2: "{1}", 3: "TRUE"} for name in ("TREND", "GROWTH")},
    "TAKE": {1: "ROWS({0})", 2: "COLUMNS({0})"},
    "MATCH": {2: "0"},
    "ADDRESS": {2: "1", 3: "TRUE"},
    "RATE": {5: "0.1"},
    "MROUND": {0: "#N/A", 1: "#N/A"},
}
"""By position, where a skipped argument would be misread. {0} is the first argument."""

_LETTERS = {
    "s|o": "IF|IFERROR|IFNA|CHOOSE|SWITCH",
    "|so": "IFS",
    "sa|s": "[VH]LOOKUP",
    "vr|v": "MATCH|RANK(\\.EQ|\\.AVG)?",
    "vffo|v": "XLOOKUP",
    "vf|v": "XMATCH",
    "v|r": "NPV",
    "v|a": "FORECAST(\\.LINEAR)?",
    "r|v": "LARGE|SMALL|(PERCENTILE|QUARTILE|PERCENTRANK)(\\.INC|\\.EXC)?|TRIMMEAN",
    "|r": f"{AGGREGATES}|AND|OR|XOR|COUNTBLANK|AVEDEV|DEVSQ|GEOMEAN|HARMEAN|KURT|SKEW(\\.P)?",
    "|a": """CORREL|PEARSON|RSQ|SLOPE|INTERCEPT|STEYX|COVAR(IANCE\\.[SP])?
        |MODE(\\.SNGL)?|FREQUENCY|TRANSPOSE""",
    "aa|v": "LINEST|LOGEST",
    "aaa|v": "TREND|GROWTH",
    "nn|r": "WORKDAY|NETWORKDAYS",
    "nnv|r": "(WORKDAY|NETWORKDAYS)\\.INTL",
    "|j": "CONCAT",
    "jv|j": "TEXTJOIN",
    "|t": "CONCATENATE|LENB?|TRIM|CLEAN|PROPER|EXACT",
    "t|v": "(LEFT|RIGHT|MID)B?|REPT",
    "tt|v": "FINDB?|SEARCHB|TEXTBEFORE|TEXTAFTER",
    "ttt|v": "SUBSTITUTE",
    "tvv|t": "REPLACEB?",
    "|n": "MROUND|EDATE|EOMONTH|YEARFRAC|WEEKNUM|QUOTIENT|EFFECT|NOMINAL|ISEVEN|ISODD",
    "|v": """ABS|SIGN|EXP|LN|LOG|LOG10|SQRT|SQRTPI|POWER|TRUNC|MOD|EVEN|ODD|ROUND(UP|DOWN)?
        |FACT.*|COMBINA?|PERMUT.*|A?(SIN|COS|TAN|COT)H?|ATAN2|DEGREES|RADIANS|RANDBETWEEN
        |ERFC?(\\.PRECISE)?|GAMMA.*|GAUSS|PHI|BESSEL.|DELTA|GESTEP|.*DIST(\\..*)?|.*INV(\\..*)?
        |POISSON|WEIBULL|FISHER|STANDARDIZE|CONFIDENCE.*|PV|FV|ISPMT|NPER|RATE|SLN|SYD|D?DB|RRI
        |PDURATION|DOLLAR.*|DATEDIF|DATEVALUE|DAYS?|MONTH|YEAR|WEEKDAY|ISOWEEKNUM|TIME|TIMEVALUE
        |HOUR|MINUTE|SECOND|NOT|ERROR\\.TYPE|IS(BLANK|NUMBER|TEXT|NONTEXT|LOGICAL|ERR|ERROR|NA)
        |ROMAN|(NUMBER)?VALUE|(UNI)?CHAR|(UNI)?CODE|ADDRESS|(BIN|DEC|HEX|OCT)2.*""",
}


@cache
def letters(function: str, count: int) -> str:
    """For so many arguments. Empty for a function that is not listed: it is given arrays whole."""
    replacement = REPLACEMENTS.get(function)
    for pattern, functions in _LETTERS.items():
        if re.fullmatch(functions, function, re.VERBOSE) and not (replacement and pattern == "|v"):
            first, _, repeated = pattern.partition("|")
            return (first + repeated * count)[:count]
    if replacement is None:
        return ""
    return "".join("a" if replacement.takes_range(index) else "v" for index in range(count))
