"""A book gives the same compiled as plain, and a small one never waits for the compiler."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from lifemath import Curve, LifeTable, portfolio
from lifemath.engine import rows
from tests.lifemath.closing.random_books import CURVE, TABLES, closed, random_book

ROOT = Path(__file__).parents[3]
SMALL = "from lifemath.portfolio import *; book = sample_policies({}); "


@pytest.fixture
def compiled(monkeypatch):
    def switch_on():
        monkeypatch.setattr(rows, "FEW_ROWS", 0)
        monkeypatch.setattr(rows, "_MANY_ROWS", 0)
        monkeypatch.setattr(rows, "_BLOCK_ROWS", 32)

    return switch_on


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=os.environ | environment, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout.decode().strip()


def test_a_close_has_the_same_bits_in_every_row(compiled):
    book, paths = random_book(1, 96), {"year": [2026, 2027], "up": [0.03, 0.04], "down": [0.03, 0]}
    results, year_end = closed(book, scenarios=paths)
    compiled()
    again, other = closed(book, scenarios=paths)
    pd.testing.assert_frame_equal(again, results, check_exact=True)
    assert other.capital.scr_path == pytest.approx(year_end.capital.scr_path, rel=1e-12)
    assert other.plans[1].zzr == pytest.approx(year_end.plans[1].zzr, rel=1e-12)
    net = other.cash_flow_columns()["net"]
    assert net == pytest.approx(year_end.cash_flow_columns()["net"], rel=1e-11)


def test_the_other_analyses_agree(compiled):
    book = pd.DataFrame(portfolio.sample_policies(60)).assign(frequency=4, alpha=0.01)
    book["elapsed"] -= 0.4
    curve, tables = Curve.from_forward(CURVE[:110]), {"T": LifeTable(TABLES["tariff"])}

    def analyses():
        return [
            portfolio.value_portfolio(book, curve, reference_rate=0.0157, tables=tables),
            portfolio.portfolio_exposures(book, by="age"),
            portfolio.zzr_run_off(book, [0.0157, 0.01, 0.03], floor=True),
            pd.DataFrame(np.array([portfolio.solvency_stresses(book, curve)])),
        ]

    plain = analyses()
    compiled()
    for found, expected in zip(analyses(), plain, strict=True):
        pd.testing.assert_frame_equal(found, expected, rtol=1e-12)


def test_a_small_book_never_loads_the_compiler():
    code = SMALL.format(rows.FEW_ROWS) + "[value_portfolio(book) for _ in range(8)]; "
    assert python(code + "import sys; print('numba' in sys.modules)") == "False"


_LARGE = (
    "from lifemath.engine import rows; rows.FEW_ROWS = rows._MANY_ROWS = 0; "
    + SMALL.format(20)
    + "print(solvency_stresses(book, 0.02).best_estimate)"
)


@pytest.mark.parametrize(
    "trouble",
    [
        "from numba.core import caching; caching.CacheImpl._locator_classes = []",
        "from numba.core import caching; caching.IndexDataCacheFile.save = lambda *_: open('/')",
        "import sys; sys.modules['numba'] = None",
    ],
    ids=["no folder for the cache", "a cache that cannot be written", "no compiler"],
)
def test_trouble_with_the_compiler_is_no_failure(trouble, tmp_path):
    expected = portfolio.solvency_stresses(portfolio.sample_policies(20), 0.02).best_estimate
    assert float(python(f"{trouble}; {_LARGE}", NUMBA_CACHE_DIR=str(tmp_path))) == expected
    assert not list(tmp_path.rglob("*.nbc"))
