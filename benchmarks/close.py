"""The whole close of a million rows, against four plain reserves by pandas with pyliferisk.

The extract repeats the 33 rows of the regression book under new ids: dates, tariff codes, all
products, and mostly premiums that have to be derived. The peer's job is that of portfolio.py.
Both go from file to file, and the close writes its report. Times are on the clock.

    python benchmarks/close.py            1 million rows, also with three paths of the ZZR plan
    python benchmarks/close.py --large    also 10 million
"""

import json
import math
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
import portfolio
from timing import run

BOOK = Path(__file__).parents[1] / "workbooks" / "data" / "close"
COPIES = 30_304
"""Of 33 rows, for a million."""


def write_extract(path, copies):
    header, *rows = (BOOK / "extract.csv").read_bytes().splitlines()
    rests = [row.partition(b";")[2] for row in rows]
    with path.open("wb") as stream:
        stream.write(header + b"\r\n")
        for copy in range(copies):
            stream.writelines(b"%07d%02d;%s\r\n" % (copy, n, rest) for n, rest in enumerate(rests))


def write_basis_with_paths(path):
    basis = openpyxl.load_workbook(BOOK / "basis.xlsx")
    sheet = basis.create_sheet("scenarios")
    for row in ("year", "flat", "up", "down"), (2026, 0.03, 0.03, 0.03), (2027, 0.03, 0.04, 0.005):
        sheet.append(row)
    basis.save(path)


def check_totals(folder, copies):
    expected = json.loads((BOOK / "expected_summary.json").read_text("utf-8"))["totals"]
    found = json.loads((folder / "summary.json").read_text("utf-8"))["totals"]
    assert all(math.isclose(found[name], x * copies, rel_tol=1e-7) for name, x in expected.items())


def main(folder, is_large):
    extract, policies, paths = (folder / name for name in ("a.csv", "b.csv", "paths.xlsx"))
    write_extract(extract, COPIES)
    write_basis_with_paths(paths)
    portfolio.write_book(policies, 1)

    def close(basis=BOOK / "basis.xlsx"):
        words = ("close", extract, "--basis", basis, "-o", folder / "out")
        return run("-m", "xladdin", *words, cache=folder / "cache")

    first, _ = close()
    jobs = {
        "pandas with pyliferisk": lambda: run(portfolio.__file__, "--peer", policies, folder / "c"),
        "xladdin close": close,
        "the same with the ZZR plan": lambda: close(paths),
    }
    found = np.min([[job() for job in jobs.values()] for _ in range(2)], axis=0)
    check_totals(folder / "out", COPIES)
    for label, (clock, peak) in zip(jobs, found, strict=True):
        print(f"{label}: {clock:.1f} s, {clock / found[0, 0]:.2f} of the peer's, {peak:.0f} MB")
    print(f"The first run compiles for {first - found[1, 0]:.1f} s")
    if is_large:
        write_extract(extract, 10 * COPIES)
        clock, peak = close()
        check_totals(folder / "out", 10 * COPIES)
        print(
            f"10 million: {clock:.1f} s, {clock / found[1, 0]:.1f} times 1 million, {peak:.0f} MB"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary), "--large" in sys.argv)
