"""The manual says what the product does."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

from lifemath.policies.row_warnings import SENTENCES
from tests.workbook_files import cached, write
from udfs import all_formulas
from workbooks.recalc import recalculate

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def test_the_formula_reference_is_up_to_date():
    """If not, run: python docs/make_formulas.py"""
    generated = runpy.run_path(ROOT / "docs" / "make_formulas.py")["page"]()
    assert text(ROOT / "docs" / "formulas.md") == generated


def test_the_tables_of_columns_are_up_to_date():
    """If not, run: python docs/make_columns.py"""
    script = runpy.run_path(ROOT / "docs" / "make_columns.py")
    assert all(text(page) == script["page"](page) for page in script["PAGES"])
    assert all(f"`{kind}`" in text(ROOT / "docs" / "policy-file.md") for kind in SENTENCES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_formulas_exist(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", text(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
    assert set(re.findall(r"\bLV_[A-Z_]*[A-Z]\b", text(page))) <= set(all_formulas())


def test_the_readme_lists_every_page():
    assert all(f"(docs/{page.name})" in text(PAGES[0]) for page in PAGES[1:])


def test_the_tutorial_shows_what_it_says(tmp_path):
    steps = re.findall(
        r"^\| (\w+) \| `(=.*)` \| (.*) \|$", text(ROOT / "docs" / "tutorial.md"), re.M
    )
    path = write(tmp_path / "tutorial.xlsx", {cell: formula for cell, formula, _ in steps})
    assert [problem.place for problem in recalculate(path, path)] == ["S!A7"]
    sheet = cached(path)
    for cell, _, shown in steps:
        value = sheet[cell].value
        if isinstance(value, str):
            assert value.startswith(shown)
        else:
            assert f"{value:.{len(shown.partition('.')[2])}f}" == shown


@pytest.mark.parametrize(
    "name", ["tutorial", "close", "portfolios", "solvency", "assets-and-liabilities", "stochastic"]
)
def test_the_python_examples_run(name):
    blocks = re.findall(r"```python\n(.*?)```", text(ROOT / "docs" / f"{name}.md"), re.DOTALL)
    assert blocks
    exec("\n".join(blocks), {})


@pytest.mark.parametrize(
    ("code", "unwanted"),
    [
        ("from xladdin.cli import cli; cli(['--help'], standalone_mode=False)", "numpy openpyxl"),
        ("import udfs; udfs.LV_PV(1.0, 0.02)", "scipy pandas polars openpyxl xlwings"),
    ],
)
def test_a_start_waits_for_no_heavy_library(code, unwanted):
    listing = f"{code}; import sys; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", listing], cwd=ROOT, capture_output=True, check=True
    )
    assert not set(loaded.stdout.decode().split()) & set(unwanted.split())
