"""A formula loads only the libraries that it uses, as each costs its first call up to seconds."""

import json
import os
import pickle
import subprocess
import sys
from pathlib import Path

import pytest

from tests.examples import example_arguments
from udfs import all_formulas

SCRIPT = """
import json, os, pickle, sys

HEAVY = "formualizer lxml numba openpyxl pandas polars scipy xlwings".split()
importers = {}

def note(event, details):
    if event == "import" and (library := details[0].partition(".")[0]) in HEAVY:
        importers.setdefault(library, sys._getframe(1).f_code.co_name)

sys.addaudithook(note)
from udfs import all_formulas

all_formulas()
for name, arguments in pickle.load(sys.stdin.buffer).items():
    if not os.fork():
        all_formulas()[name](*arguments)
        print(json.dumps([name, importers]), flush=True)
        os._exit(0)
    os.wait()
"""


@pytest.fixture(scope="module")
def loaded():
    """By formula: each library that its example loads, and the function that imports it."""
    if not hasattr(os, "fork"):
        pytest.skip("each formula needs a fresh process, which is quick only with fork")
    calls = pickle.dumps(example_arguments())
    lines = subprocess.check_output(
        [sys.executable, "-c", SCRIPT], input=calls, cwd=Path(__file__).parents[2]
    )
    return dict(map(json.loads, lines.splitlines()))


@pytest.mark.parametrize("name", all_formulas())
def test_numpy_serves_all_but_policy_tables_and_solvers(name, loaded):
    """A policy table needs pandas, and scipy is imported by the function that calls it."""
    takes_policies = "policies" in [argument.name for argument in all_formulas()[name].arguments]
    assert set(loaded[name]) <= ({"scipy", "pandas"} if takes_policies else {"scipy"})
    assert loaded[name].get("scipy") != "<module>"


def test_the_loading_is_seen(loaded):
    assert (loaded["LV_PV"], list(loaded["LV_HEDGE"])) == ({}, ["scipy"])
