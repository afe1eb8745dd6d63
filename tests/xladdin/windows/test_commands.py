"""The commands on the bundle's Python."""

import json
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import pytest

from udfs import all_formulas
from workbooks.templates import template_names

REFERENCE = Path(str(files("workbooks"))) / "data" / "close"


@pytest.fixture(scope="module")
def demo(launch, tmp_path_factory):
    folder = tmp_path_factory.mktemp("Prämien für März")
    status, output = launch("xladdin.cmd", "demo", cwd=folder)
    assert status == 0, output
    return folder / "xladdin-demo"


def test_demo_writes_every_template(demo):
    assert {path.stem for path in demo.glob("*.xlsx")} >= set(template_names())


def test_check_meets_the_published_figures(launch):
    status, output = launch("xladdin.cmd", "check", "--json")
    assert status == 0, output
    assert {outcome["ok"] for outcome in json.loads(output)} == {True}


def test_value(demo, launch):
    words = ("value", "policies.csv", "-o", "Ergebnis ä.csv", "--report", "Bericht.xlsx")
    status, output = launch("xladdin.cmd", *words, "--reference-rate", "0.0157", cwd=demo)
    assert status == 0, output
    assert (demo / "Ergebnis ä.csv").stat().st_size > 1000


@pytest.mark.parametrize("copies", [1, 40], ids=["in plain Python", "compiled"])
def test_close_gives_the_reference_books_figures(copies, launch, tmp_path):
    header, *rows = (REFERENCE / "extract.csv").read_bytes().splitlines()
    extract, folder = tmp_path / "Bestand März.csv", tmp_path / "Abschluß"
    copied = (b"%d%s" % (copy, row) for copy in range(copies) for row in rows)
    extract.write_bytes(b"\r\n".join([header, *copied]))
    words = ("close", extract, "--basis", REFERENCE / "basis.xlsx", "-o", folder)
    status, output = launch("xladdin.cmd", *words)
    assert status == 0, output
    found, expected = (
        json.loads(path.read_bytes())["totals"]
        for path in (folder / "summary.json", REFERENCE / "expected_summary.json")
    )
    each = {name: total / copies for name, total in found.items()}
    assert each == pytest.approx(expected, rel=1e-7, abs=1e-4)


def test_nothing_but_the_loopback_is_addressed():
    """xlwings' server has an event loop, which wakes itself through a pair of sockets."""
    script = """
import sys
events = ("socket.bind", "socket.connect", "socket.sendto")
def report(event, details):
    if event in events or event.startswith("socket.get") and event != "socket.gethostname":
        print(details[1][0] if event in events else event)
sys.addaudithook(report)
from xladdin.excel.server import lean_xlwings
lean_xlwings()
from udfs import all_formulas
from workbooks.recalc import evaluate_formulas
print(len(evaluate_formulas([formula.example for formula in all_formulas().values()])))
"""
    *addressed, count = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert (set(addressed), int(count)) == ({"127.0.0.1"}, len(all_formulas()))
