import json
import shlex

import openpyxl
import pytest
from pytest import approx

from tests.workbook_files import named
from workbooks import templates


@pytest.fixture(autouse=True)
def few_templates(monkeypatch, tmp_path):
    monkeypatch.setattr(templates, "template_names", lambda: ["basis", "contract"])
    monkeypatch.chdir(tmp_path)


def files(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes()
        for path in folder.rglob("*")
        if path.is_file()
    }


def test_it_ends_with_a_close_that_its_commands_repeat_and_trace(xladdin, tmp_path):
    result = xladdin("demo", "my demo")
    assert (result.exit_code, "Warning" in result.output) == (0, False)
    assert "2,114.85" in result.output
    written = (tmp_path / "my demo" / "close-2026" / "summary.json").read_text(encoding="utf-8")
    summary = json.loads(written)
    assert f"{summary['totals']['statutory_reserve']:,.2f}" in result.output
    assert all(summary["movement"]["steps"][step]["rows"] for step in ("left", "new", "stayed"))
    for line in result.output.replace("\\", "/").splitlines()[-2:]:
        assert xladdin(*shlex.split(line)[1:]).exit_code == 0
    assert (tmp_path / "my-trace.xlsx").exists()
    assert (tmp_path / "my-close" / "summary.json").read_text(encoding="utf-8") == written


def test_no_file_of_the_users_is_replaced(xladdin, tmp_path):
    xladdin("demo", tmp_path)
    first = files(tmp_path)
    mine = ("contract.xlsx", "values-only/contract.xlsx", "basis.xlsx", "extract.csv")
    for name in (*mine, "close-2026/report.xlsx"):
        (tmp_path / name).write_bytes(b"mine")
    before, result = files(tmp_path), xladdin("demo", tmp_path)
    after = files(tmp_path)
    assert result.exit_code == 0
    assert before.items() <= after.items()
    assert {name: after[name] for name in after.keys() - before.keys()} == {
        **{name.replace(".", "-2."): first[name] for name in mine},
        **{n.replace("2026", "2026-2"): first[n] for n in first if n.startswith("close-2026")},
    }
    assert "extract-2.csv --basis" in result.output
    copy = openpyxl.load_workbook(tmp_path / "values-only" / "contract-2.xlsx", data_only=True)
    assert named(copy, "premium").value == approx(2114.848093)
