"""5,000 formula cells from file to file, against the `formulas` package with the same functions."""

import math
import os
import tempfile
from pathlib import Path

import openpyxl
from timing import median_seconds

from udfs import LV_PV
from workbooks.recalc import recalculate

os.environ["TQDM_DISABLE"] = "1"
import formulas

CELLS = 5000


def write_workbook(path):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in range(1, CELLS + 1):
        if row <= 30:
            sheet[f"A{row}"], sheet[f"B{row}"] = 1000 + row, 0.01 + row / 2000
        # No two calls are alike, as a repeated one is not computed again.
        sheet[f"C{row}"], sheet[f"E{row}"] = 20 + row % 60, row // 60 % 28
        table = ("DAV2008T_M", "DAV2008T_F", "DAV2004R_M")[row // (60 * 28)]
        sheet[f"D{row}"] = f'=LV_PV($A$1:$A$30,$B$1:$B$30,"{table}",C{row},E{row})'
    workbook.save(path)


def peer(source, folder):
    def call(*arguments):
        values = (getattr(argument, "value", argument) for argument in arguments)
        return LV_PV(*(v.tolist() if hasattr(v, "tolist") else v for v in values))

    formulas.get_functions()["LV_PV"] = call
    model = formulas.ExcelModel().loads(str(source)).finish()
    model.calculate()
    model.write(dirpath=str(folder))


def results(path):
    return [cell.value for cell in openpyxl.load_workbook(path, data_only=True).worksheets[0]["D"]]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        source, target, folder = (Path(name) / file for file in ("in.xlsx", "out.xlsx", "peer"))
        write_workbook(source)
        ours, theirs = median_seconds(
            [lambda: recalculate(source, target), lambda: peer(source, folder)], 3
        )
        [written] = folder.iterdir()
        written = written.rename(written.with_suffix(".xlsx"))
        assert all(
            math.isclose(*pair) for pair in zip(results(target), results(written), strict=True)
        )
    print(f"formulas {theirs:.2f} s, xladdin {ours:.2f} s: {theirs / ours:.1f} times as fast")
