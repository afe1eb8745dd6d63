"""The manual says what the product does."""

import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from lxml import html

import xladdin
from lifemath.policies.row_warnings import SENTENCES
from tests.compatibility.surface import public_names
from tests.workbook_files import cached, write
from udfs import all_formulas
from workbooks.recalc import recalculate
from xladdin.cli import cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def text(page):
    return page.read_text(encoding="utf-8")


def blocks(markdown, language):
    return re.findall(rf"```{language}\n(.*?)```", markdown, re.DOTALL)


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
    assert all(f"({page.relative_to(ROOT).as_posix()})" in text(PAGES[0]) for page in PAGES[1:])


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    pytest.importorskip("mkdocs", reason='needs: pip install ".[docs]"')
    folder = tmp_path_factory.mktemp("site")
    build = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    return {page.name: html.parse(page) for page in folder.glob("*.html")}


def test_the_site_explains_every_public_name(site):
    names = {*public_names(), *(f"xladdin.{name}" for name in xladdin.__all__)}
    explained = site["python.html"].xpath("//*[@id][following-sibling::div/p]/@id")
    assert names - set(explained) == set()


def test_the_site_loads_nothing_from_the_network(site):
    loaded = {link for page in site.values() for link in page.xpath("//@src | //link/@href")}
    assert loaded
    assert [link for link in loaded if "//" in link] == []


def test_the_german_page_leads_to_a_close(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = text(ROOT / "docs" / "erste-schritte.md")
    Path("bestand.csv").write_text(*blocks(page, "csv"), encoding="utf-8")
    for line in "".join(blocks(page, "sh")).splitlines():
        result = CliRunner().invoke(cli, line.split()[1:])
        assert result.exit_code == 0, result.output
        assert "Warning" not in result.output
    assert cached("abschluss-2026/report.xlsx", "Überblick")["A1"].value.endswith("31.12.2026")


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
    examples = blocks(text(ROOT / "docs" / f"{name}.md"), "python")
    assert examples
    exec("\n".join(examples), {})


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
