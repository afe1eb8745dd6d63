"""Stores what this version gives, for all later ones: python -m tests.compatibility.release"""

import csv
import json
import shutil
import tempfile
from contextlib import chdir
from importlib.metadata import version
from pathlib import Path

import openpyxl
import pandas as pd
from click.testing import CliRunner

from tests.compatibility import calls, sample
from tests.compatibility.surface import details, surface, vocabulary
from udfs import all_formulas
from workbooks.recalc import recalculate
from xladdin.cli import cli

FOLDER = Path(__file__).parent
VALUE_OPTIONS = ("--reference-rate", "0.0157", "--rate-shift", "-0.01")
DEMO_OPTIONS = (
    "",
    "--reference-rate 1.57% --base-rate 0,01 --later-reference-rates 0.0157,0.017 --floor",
    "--curve curve.csv --rate-shift -0.01 --mortality-change -0.2 --reference-rate 0.0157",
    "--table DAV2008T_M=table.csv,close --table DAV2008T_F=table.csv,close --decimal point",
)


def value_demo(options, demo, scratch):
    """Of a run on the demo's policies: the numbers shown and reported, and some of the results."""
    results, report = scratch / "results.csv", scratch / "report.xlsx"
    words = ["value", "policies.csv", "-o", str(results), "--report", str(report)]
    with chdir(demo):
        shown = _xladdin(*words, *options.split())
    [total] = (line.split()[1:] for line in shown.splitlines() if line.startswith("total"))
    sheets = openpyxl.load_workbook(report, data_only=True)
    numbers = {x for sheet in sheets for row in sheet.values for x in row if type(x) is float}
    return {
        "total": [float(number.replace(",", "")) for number in total],
        "results": pd.read_csv(results)[::25],
        "report": sorted(numbers),
    }


def store(folder):
    folder.mkdir()  # a release's folder is never written twice
    _write(folder / "surface.json", surface())
    _write(folder / "details.json", details())
    _write(folder / "vocabulary.json", vocabulary())
    _write(folder / "corrections.json", {})
    _store_formulas(folder / "formulas.xlsx")
    policies = shutil.copy(FOLDER / "synthetic_policies.csv", folder / "policies.csv")
    _xladdin("value", str(policies), "-o", str(folder / "results.csv"), *VALUE_OPTIONS)
    _store_calls(folder)
    _store_demo(folder / "demo")


def _store_formulas(path):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, formula in all_formulas().items():
        workbook.create_sheet(name)["A1"] = formula.example
    workbook.save(path)
    assert recalculate(path, path) == []


def _store_calls(folder):
    with (folder / "book.csv").open("w", encoding="utf-8", newline="") as file:
        rows = sample.sample_book()
        csv.writer(file, lineterminator="\n").writerows([rows[0], *(r.values() for r in rows)])
    for name, listed in (("books", sample.book_calls()), ("contracts", sample.contract_calls())):
        _write(folder / f"{name}.json", {c: calls.plain(calls.run(c, folder)) for c in listed})
    meanings = {}
    for call, groups in read(FOLDER / "words.json").items():
        results = (calls.run(call.replace("WORD", repr(g.split("|")[0])), folder) for g in groups)
        meanings[call] = dict(zip(groups, map(calls.plain, results), strict=True))
    _write(folder / "words.json", meanings)


def _store_demo(demo):
    _xladdin("demo", str(demo))
    shutil.rmtree(demo / "values-only")
    curve = "".join(f"{year},{0.031 - 0.09 / (2 + year):.5f}\n" for year in range(1, 131))
    table = "".join(f"{age},{0.00004 * 1.095**age:.6f}\n" for age in range(111))
    (demo / "curve.csv").write_text(f"year,spot\n{curve}", encoding="utf-8")
    (demo / "table.csv").write_text(f"age,q\n{table}", encoding="utf-8")
    with tempfile.TemporaryDirectory() as scratch:
        runs = {options: value_demo(options, demo, Path(scratch)) for options in DEMO_OPTIONS}
    _write(demo / "runs.json", calls.plain(runs))


def read(path):
    return json.loads(path.read_text(encoding="utf-8"))


def _write(path, entries):
    lines = (f" {_json(name)}: {_json(entry)}" for name, entry in entries.items())
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")


def _json(item):
    return json.dumps(item, ensure_ascii=False)


def _xladdin(*words):
    done = CliRunner().invoke(cli, words, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


if __name__ == "__main__":
    store(FOLDER / version("xladdin"))
