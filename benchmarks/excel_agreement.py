"""Recalculates a folder of workbooks that Excel has saved, and compares them cell by cell.

The stored values are taken out first. A cell is right, a listed error, or wrong. Cells that depend
on something volatile or on a formula of ours are left out. The exit status is 1 if one is wrong.
"""

import argparse
import sys
from collections import Counter
from pathlib import Path

from lifemath import InputError
from udfs.cells import CellError
from workbooks.recalc import headless
from workbooks.recalc.differences import agree, may_change
from workbooks.xlsx.addresses import place
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import drop_values
from xladdin.libreoffice import engine

ENGINES = {"headless": headless.evaluate, "libreoffice": lambda p: engine.evaluate([p], 600)[0]}


def compared(path, evaluate):
    """For each cell: its verdict, its place, Excel's value and ours."""
    saved, emptied = Package.read(path), Package.read(path)
    drop_values(emptied)
    results = evaluate(Package(emptied.to_bytes(), str(path)))
    left_out = may_change(results)
    for number, result in enumerate(results):
        sheet, found = result.formula.sheet, dict(result.cells())
        if number in left_out or saved.stored_value(sheet, *result.box[:2]) is None:
            continue
        has_failed = isinstance(result.values[0][0], CellError)
        for spot in sorted({*found, *result.formula.box.positions()}):
            theirs = saved.stored_value(sheet, *spot)
            ours = found.get(spot, result.values[0][0] if has_failed else None)
            otherwise = "listed" if isinstance(ours, CellError) else "wrong"
            yield "right" if agree(theirs, ours) else otherwise, place(sheet, *spot), theirs, ours


def line(name, counts):
    return f"{name:32}" + "".join(f"{counts[kind]:9,}" for kind in ("right", "listed", "wrong"))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--engine", choices=ENGINES, default="headless")
    parser.add_argument("--listed", action="store_true", help="also show each listed cell")
    options = parser.parse_args()
    total = Counter()
    print(f"{'':32}{'right':>9}{'listed':>9}{'wrong':>9}")
    for path in sorted(options.folder.rglob("*.xls[xm]")):
        try:
            cells = list(compared(path, ENGINES[options.engine]))
        except InputError as error:
            print(f"refused: {error}")
            continue
        total += (counts := Counter(verdict for verdict, *_ in cells))
        print(line(path.name, counts))
        for verdict, where, theirs, ours in cells:
            if verdict == "wrong" or (verdict == "listed" and options.listed):
                print(f"    {verdict}: {where}: Excel has {theirs!r}, and we have {ours!r}")
    if not total:
        sys.exit("No workbook with stored values was found.")
    print(line("all", total))
    print(", ".join(f"{count / total.total():.2%} {kind}" for kind, count in total.most_common()))
    sys.exit(1 if total["wrong"] else 0)
