"""Excel applies a function to each element of an array where it takes one value.

The engine does not: it fails on EXP(range), and silently answers ISNUMBER(range) or ROW(range)
with one value. So such calls go through `each`; where a lookup would need it, they are refused.
"""

import re
from collections.abc import Container, Sequence
from typing import Any

import formualizer

from udfs.cells import CLASSIC_ERRORS, NA, VALUE, Cell, CellError, Grid, as_grid
from workbooks.recalc.engine_values import from_engine, to_engine

EACH, ONE = "XLADDIN_EACH", "XLADDIN_ONE"

_TAKES_NO_RANGE = re.compile(
    """ABS|SIGN|EXP|LN|LOG|LOG10|SQRT|SQRTPI|POWER|INT|TRUNC|MOD|QUOTIENT|EVEN|ODD|M?ROUND|ROUNDUP
    |ROUNDDOWN|(ISO\\.)?CEILING.*|FLOOR.*|FACT.*|COMBINA?|PERMUT.*|A?(SIN|COS|TAN|COT)H?|DEGREES|RADIANS
    |ERFC?(\\.PRECISE)?|GAMMA.*|GAUSS|PHI|BESSEL.|DELTA|GESTEP|.*DIST(\\..*)?|(?!M).*INV(\\..*)?|POISSON
    |WEIBULL|FISHER|STANDARDIZE|CONFIDENCE.*|PV|FV|[IP]?PMT|ISPMT|NPER|RATE|EFFECT|NOMINAL|SLN|SYD
    |D?DB|RRI|PDURATION|DOLLAR.*|DATE|DATEDIF|DATEVALUE|DAYS?|DAYS360|MONTH|YEAR|YEARFRAC|EDATE
    |EOMONTH|WEEKDAY|(ISO)?WEEKNUM|TIME|TIMEVALUE|HOUR|MINUTE|SECOND|NOT|IFS|SWITCH|ERROR\\.TYPE
    |IS(BLANK|NUMBER|TEXT|NONTEXT|LOGICAL|ERR|ERROR|NA|EVEN|ODD)|(LEFT|RIGHT|MID|LEN|FIND|SEARCH)B?
    |REPLACEB?|SUBSTITUTE|REPT|TRIM|CLEAN|UPPER|LOWER|PROPER|EXACT|CONCATENATE|TEXT|FIXED|ROMAN
    |(NUMBER)?VALUE|(UNI)?CHAR|(UNI)?CODE|TEXTBEFORE|TEXTAFTER|ADDRESS|(BIN|DEC|HEX|OCT)2.*""",
    re.VERBOSE,
)
_CRITERIA_AFTER_A_RANGE = range(2, 255, 2)
LOOKUPS: dict[str, Container[int]] = {
    **dict.fromkeys(("VLOOKUP", "HLOOKUP"), (0, 2)),
    **dict.fromkeys(("MATCH", "XMATCH", "LOOKUP", "RANK", "RANK.EQ", "NPV"), (0,)),
    **dict.fromkeys(("SUMIF", "COUNTIF", "AVERAGEIF", "LARGE", "SMALL", "PERCENTILE"), (1,)),
    **dict.fromkeys(("PERCENTILE.INC", "PERCENTILE.EXC", "QUARTILE", "QUARTILE.INC"), (1,)),
    **dict.fromkeys(("SUMIFS", "AVERAGEIFS", "MAXIFS", "MINIFS"), _CRITERIA_AFTER_A_RANGE),
    "COUNTIFS": range(1, 255, 2),
}
"""Functions that take ranges and return one value, and where they take one value themselves."""
_ONE_VALUE_AT = LOOKUPS | {
    **dict.fromkeys(("XLOOKUP", "CHOOSE", "INDIRECT"), (0,)),
    **dict.fromkeys(("INDEX", "OFFSET"), (1, 2, 3, 4)),
}


def rewritten(function: str, texts: Sequence[str], arrays: Sequence[bool], number: int) -> str:
    """The call as the engine needs it, given which arguments may be arrays; else empty."""
    if not any(arrays):
        return ""
    if function in ("ROW", "COLUMN"):
        size = f"ROWS({texts[0]}),1" if function == "ROW" else f"1,COLUMNS({texts[0]})"
        return f"SEQUENCE({size},{function}({texts[0]}))"
    if function in _ONE_VALUE_AT:
        guarded = (
            f'{ONE}({number},"{function}",{text})'
            if is_array and at in _ONE_VALUE_AT[function]
            else text
            for at, (text, is_array) in enumerate(zip(texts, arrays, strict=True))
        )
        return f"{function}({','.join(guarded)})"
    return f'{EACH}("{function}",{",".join(texts)})' if _TAKES_NO_RANGE.fullmatch(function) else ""


def each(function: str, *arguments: Any) -> Any:
    """The function of each element, computed by an engine of its own."""
    engine = formualizer.Workbook()
    engine.add_sheet("S")
    engine.set_temporal_egress("serial")
    grids = [as_grid(from_engine(argument)) for argument in arguments]

    def computed(row: int, column: int) -> Any:
        cells = (_literal(element(grid, row, column)) for grid in grids)
        engine.set_formula("S", 1, 1, f"={function}({','.join(cells)})")
        return to_engine(from_engine(engine.evaluate_cell("S", 1, 1)))

    height, width = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    rows = [[computed(row, column) for column in range(width)] for row in range(height)]
    return rows if height * width > 1 else rows[0][0]


def element(grid: Grid, row: int, column: int) -> Cell:
    """Excel's rule for arrays of unequal size: repeat a lone row or column, pad with #N/A."""
    row, column = row * (len(grid) > 1), column * (len(grid[0]) > 1)
    return grid[row][column] if row < len(grid) and column < len(grid[0]) else CellError(NA)


def _literal(cell: Cell) -> str:
    if cell is None:
        return "B1"  # which is blank
    if isinstance(cell, CellError):
        return cell.code if cell.code in CLASSIC_ERRORS else VALUE
    return '"{}"'.format(cell.replace('"', '""')) if isinstance(cell, str) else repr(cell).upper()
