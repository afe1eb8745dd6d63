"""EIOPA's risk-free curves: that of March 2025, and its example for the rules of 2027."""

from collections.abc import Iterator
from itertools import product

from lifemath.regulation.market_rates import PUBLISHED_YEARS
from workbooks.layout import Column, Sheet, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.data_sheets import data_sheet, inputs
from workbooks.regression.figures import Figure, data_rows, number_or_text

_YEARS = (1, 12, 20, 21, 40, 150)
_TO_THE_DIGIT = 1e-7
_ROUNDED_TWICE = 1.5e-5


def add_curves(book: CheckedBook, sheet: Sheet) -> None:
    """The figures go on `sheet`, and the swap rates and curves on sheets of their own."""
    march, example = (
        data_rows(f"regulation/eiopa_{n}.csv") for n in ("2025-03-31", "example_2027")
    )
    answers = (
        "Those of 31 March 2025, backed out of EIOPA's calibration. Beside them, those of its "
        "example for 2027, and the start of that example's basic curve."
    )
    swaps = data_sheet(book, "Swap rates", answers, (10, 11, 3, 10, 11, 12, 3, 7, 11), 0)
    top = swaps.row
    for column, name, rows, width in (
        ("A", "swaps_2025", march, 2),
        ("D", "swaps_2027", example, 3),
    ):
        swaps.move_to(f"{column}{top}")
        cells = [[*map(number_or_text, row.values())][:width] for row in rows]
        inputs(swaps, name, [[*rows[0]][:width], *(row for row in cells if row[1] is not None)])
    swaps.move_to(f"H{top}")
    basic = [(int(row["maturity"]), float(row["basic"])) for row in example[:20]]
    inputs(swaps, "basic_2027", [("year", "spot"), *basic])
    curves = [(*curve, march) for curve in _march()] + [(*curve, example) for curve in _example()]
    answers = "Spot rates, from LV_SMITH_WILSON and LV_EXTRAPOLATED_CURVE."
    spots = data_sheet(book, "Spot rates", answers, (6, *[12] * len(curves)), PUBLISHED_YEARS)
    spots.table([Column("year", style.WHOLE)], [[y] for y in range(1, PUBLISHED_YEARS + 1)])
    checks = []
    for letter, (label, key, call, rows) in zip("BCDEFGHI", curves, strict=True):
        spots.move_to(f"{letter}{top}")
        columns = [Column(label, style.FINE_PERCENT)]
        spots.spill(f"=INDEX({call},0,2)", columns, PUBLISHED_YEARS, name=f"curve_{key}")
        for year in _YEARS:
            found = f"INDEX(curve_{key},{year + 1},1)"
            checks.append((f"{label}, year {year}", rows[year - 1][key], _TO_THE_DIGIT, found))
    for way, year in product(("up", "down"), (1, 12)):
        found = f'VLOOKUP({year},LV_SOLVENCY_CURVE(basic_2027,"{way}",,2027),2,FALSE)'
        label = f"2027 {way}, year {year}, from the rounded curve"
        checks.append((label, example[year - 1][way], _ROUNDED_TWICE, found))
    figures = {
        (id := f"YE{number:02}"): Figure(id, "", label, printed, float(printed), limit, "match", "")
        for number, (label, printed, limit, _) in enumerate(checks, 1)
    }
    book.checks(sheet, figures, zip(figures, (check[-1] for check in checks), strict=True))


def _march() -> Iterator[tuple[str, str, str]]:
    """Each curve's label, its column in the data, and its call."""
    for label, key, adjustment in (("2025", "spot", "0"), ("2025 with VA", "spot_va", "0.22%")):
        yield label, key, f"LV_SMITH_WILSON(swaps_2025,,3.3%,0.1%,{adjustment})"


def _example() -> Iterator[tuple[str, str, str]]:
    for way, adjustment in product(("basic", "up", "down"), ("0", "0.34%")):
        has_va, shock = adjustment != "0", f',"{way}"' * (way != "basic")
        call = f"LV_EXTRAPOLATED_CURVE(swaps_2027,,3.3%,0.1%,{adjustment}{shock})"
        yield f"2027 {way}{' with VA' * has_va}", way + "_va" * has_va, call
