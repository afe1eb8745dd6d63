"""The market and its Black-Derman-Toy tree, for the templates that value on a lattice."""

import math

from lifemath.stochastic.limits import MAX_TREE_YEARS, VOLATILITY_LIMIT
from workbooks.layout import Between, Book, Chart, Column, Live, Whole, style, validation

VOLATILITY = Between(0, VOLATILITY_LIMIT)
GROWTH = Between(-0.99, 0.99)
REVERSION = Between(0, 10)
TREE_YEARS = Whole(1, MAX_TREE_YEARS)

_YEARS, _SHOWN_YEARS = 100, 12


def rate_tree(years: str) -> str:
    """The call that gives the tree for some years."""
    return f"LV_BDT_TREE(market_curve,rate_volatilities,{years})"


def add_market(book: Book) -> None:
    """Defines market_curve, rate_volatilities and caplet_volatilities."""
    sheet = book.sheet(
        "Market",
        "Today's market",
        "A synthetic curve and volatilities: paste your own over them, and clear the rest. Every "
        "forward rate must be above zero. A year's volatility is that of the short rate set at "
        "its end, so it belongs to the next year's caplet.",
        (7, 11, 11, 15, 3, *[9] * 6),
    )
    top = sheet.row + 1
    area = sheet.table(
        [
            Column("year", style.WHOLE),
            Column("spot", style.FINE_PERCENT, validation.RATE),
            Column("volatility", style.PERCENT, VOLATILITY),
            Column("for the caplet", style.PERCENT),
        ],
        [
            [year, *_quotes(year), Live(f'=IF(B{row}="","",C{max(row - 1, top)})')]
            for row, year in enumerate(range(1, MAX_TREE_YEARS + 1), top)
        ],
        freeze=True,
    )
    sheet.define("market_curve", area.box._replace(top=top - 1, left=2, right=2).on(sheet.name))
    sheet.define("rate_volatilities", area.column(2))
    sheet.define("caplet_volatilities", area.column(3))
    series = {"Spot rate": area.column(1)}
    chart = Chart("The curve", "Term", "Spot rate", area.column(0), series, "0.0%")
    sheet.chart(chart, f"F{top + 1}:K{top + 16}")
    _add_tree(book)


def _add_tree(book: Book) -> None:
    sheet = book.sheet(
        "Tree",
        "The first years of the tree",
        "The one-year rate by year and number of up-moves. Up and down are equally likely, and "
        "the tree reprices every zero-coupon bond of the curve.",
        (7, *[9] * _SHOWN_YEARS),
    )
    top = sheet.row
    sheet.table([Column("year", style.WHOLE)], [[year + 1] for year in range(_SHOWN_YEARS)])
    sheet.move_to(f"B{top}")
    columns = [Column(f"{ups} up", style.PERCENT) for ups in range(_SHOWN_YEARS)]
    shown = rate_tree(f"MIN({_SHOWN_YEARS},COUNT(market_curve))")
    sheet.spill(f"={shown}", columns, _SHOWN_YEARS, own_header=False)


def _quotes(year: int) -> tuple[float | None, float | None]:
    if year > _YEARS:
        return None, None
    return round(0.031 - 0.01 * math.exp(-year / 12), 5), round(0.22 * math.exp(-year / 50), 4)
