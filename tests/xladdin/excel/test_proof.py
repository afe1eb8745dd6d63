"""What `doctor` makes of an Excel that works, fails or never answers."""

import json
import sys
import time
from types import SimpleNamespace

import pytest

from tests.workbook_files import built
from tests.xladdin.excel import fake_com
from tests.xladdin.excel.stand_in import Application
from workbooks import templates
from xladdin.excel import automation, watch


@pytest.fixture
def excel(monkeypatch, tmp_path):
    application = Application(tmp_path / "XLSTART")
    application.Hwnd = 1
    windows = SimpleNamespace(GetWindowThreadProcessId=lambda window: (0, 0))
    monkeypatch.setitem(sys.modules, "win32process", windows)
    monkeypatch.setattr(automation, "_new_excel", lambda: application)
    monkeypatch.setattr(templates, "checked_books", lambda: [built("exam-disability")])
    monkeypatch.setattr(templates, "build", built)
    return application


@pytest.fixture
def report(excel, tmp_path, capsys):
    """The facts that are well, and the problems with their remedies."""

    def run():
        automation.main(tmp_path / "XLSTART" / "xladdin.xlam", tmp_path)
        lines = map(json.loads, capsys.readouterr().out.splitlines())
        found = [details for kind, *details in lines if kind == "finding"]
        return [f for f, remedy in found if not remedy], [f"{f}. {r}" for f, r in found if r]

    return run


def test_an_excel_that_works_is_proved_and_quits(excel, report):
    well, problems = report()
    assert problems == []
    assert "agree: the template contract with a changed input" in well[2]
    assert len(well) == 4
    assert excel.has_quit


def test_the_proof_covers_books_and_solvency(report, monkeypatch):
    book = built("reference-close")
    monkeypatch.setattr(templates, "checked_books", lambda: [book])
    well, problems = report()
    assert (well[-1], problems) == (f"all {len(book.outcomes())} figures agree: {book.title}", [])


@pytest.mark.parametrize(
    ("faults", "count", "text"),
    [
        ({"is_bound": False}, 1, "only after relinking: the template contract"),
        ({"is_bound": False, "relinking_helps": False}, 2, "figures differ"),
        ({"first_formula": fake_com.ERRORS["#NAME?"]}, 1, "Block Win32 API calls"),
        ({"first_formula": "(Could not create Python process.\nZugriff)"}, 1, "child processes"),
        ({"first_formula": "(Python process exited before)"}, 1, "Install xladdin again"),
        ({"help_fault": "Fehler 1004"}, 1, "wizard has no help (Fehler 1004)"),
        ({"StartupPath": "elsewhere"}, 1, "looks for add-ins in elsewhere"),
        ({"Run": None}, 1, "it failed while reading the function wizard's help"),
    ],
)
def test_each_fault_is_found(faults, count, text, excel, report):
    vars(excel).update(faults)
    _, problems = report()
    assert len(problems) == count
    assert text in problems[0]
    assert excel.has_quit


def test_a_workbook_that_the_user_opens_meanwhile_is_shown_and_kept(excel, report):
    excel.first_formula = "failed"
    excel.Workbooks.opened.append("the user's")
    report()
    assert (excel.has_quit, excel.Visible) == (False, True)


def child(*statements):
    told = ['["finding", "so far so good", ""]', "noise", '["step", "thinking", "Wake it."]']
    prints = [f"print({line!r}, flush=True)" for line in told]
    return [sys.executable, "-c", "; ".join([*prints, *statements])]


def test_a_step_that_never_ends_is_named_and_given_up():
    began = time.monotonic()
    well, problem = watch.findings(child("import time", "time.sleep(600)"), seconds=5)
    assert well == ("so far so good", "")
    assert problem.fact == "no answer within 5 seconds while thinking"
    assert problem.remedy.startswith("Wake it.")
    assert time.monotonic() - began < 300


def test_a_crash_is_no_success():
    _, problem = watch.findings(child("raise SystemExit(3)"), seconds=120)
    assert problem == ("the test ended with status 3 while thinking", "Wake it.")
