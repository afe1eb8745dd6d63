"""install, remove and doctor: with LibreOffice's real installer, and with a stand-in for Excel."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from tests.workbook_files import write
from xladdin import hosts
from xladdin.excel import host as excel
from xladdin.excel import watch
from xladdin.findings import Finding
from xladdin.libreoffice import host as calc
from xladdin.libreoffice import office

NOBODY = 65534


@pytest.fixture
def windows(monkeypatch, tmp_path):
    """A machine with Excel alone."""
    venv = tmp_path / "Jörg Müller" / "xladdin"
    venv.mkdir(parents=True)
    (venv / f"xlwings64-{excel.version_of('xlwings')}.dll").touch()
    monkeypatch.setenv("APPDATA", str(venv.with_name("Roaming")))
    monkeypatch.setattr(sys, "executable", str(venv / "Scripts" / "python.exe"))
    monkeypatch.setattr(excel, "version", lambda: "version 16")
    monkeypatch.setattr(office, "find", lambda: None)
    monkeypatch.setattr(watch, "findings", lambda command, seconds: [Finding(f"{seconds} s")])


def says(result, status, text):
    assert text in result.output
    assert result.exit_code == status


def test_excel_install_and_remove_can_be_repeated(windows, xladdin):
    says(xladdin("doctor"), 1, "not installed. Close the program and run: xladdin addin install")
    says(xladdin("addin", "install"), 0, "Excel: installed")
    says(xladdin("addin", "install"), 0, "is up to date")
    assert list(excel.add_in_path().parent.iterdir()) == [excel.add_in_path()]
    says(xladdin("doctor", "--timeout", 7), 0, "ok       7 s")
    says(xladdin("addin", "remove"), 0, "Excel: removed")
    says(xladdin("addin", "remove"), 0, "was not installed")
    assert not excel.add_in_path().exists()


def test_doctor_finds_a_moved_python_and_a_damaged_add_in(windows, xladdin, monkeypatch):
    xladdin("addin", "install")
    monkeypatch.setattr(sys, "executable", str(Path("elsewhere", "bin", "python.exe").absolute()))
    says(xladdin("doctor"), 1, "outdated, or belongs to another Python")
    says(xladdin("doctor"), 1, "the DLL of xlwings")
    excel.add_in_path().write_bytes(b"damaged")
    says(xladdin("doctor"), 1, "outdated")
    says(xladdin("addin", "install"), 0, "Excel: installed")


def test_an_open_add_in_is_refused(windows, xladdin, monkeypatch):
    def locked(*_, **__):
        raise PermissionError

    xladdin("addin", "install")
    monkeypatch.setattr(Path, "unlink", locked)
    says(xladdin("addin", "remove"), 2, "Close Excel")


def test_a_machine_without_either(windows, xladdin, monkeypatch, tmp_path):
    monkeypatch.setattr(excel, "version", lambda: None)
    says(xladdin("addin", "install"), 2, "neither Excel for Windows nor LibreOffice")
    says(xladdin("doctor"), 1, "no program can run the add-in")
    book = write(tmp_path / "a.xlsx", {"A1": "=1"})
    says(xladdin("recalc", book, "-o", book, "--engine", "libreoffice"), 2, "was not found")


@pytest.fixture
def ordinary_user(libreoffice, monkeypatch):
    """With a home of its own. unopkg installs for no root, so root has nobody run it."""
    if sys.platform != "linux":
        pytest.skip("only on Linux does HOME keep the test out of the user's own profile")
    with tempfile.TemporaryDirectory(prefix="Jörg Müller ") as home:
        monkeypatch.setattr(hosts, "HOSTS", (calc,))
        monkeypatch.setattr(tempfile, "tempdir", home)
        monkeypatch.setenv("HOME", home)
        monkeypatch.delenv("XDG_CONFIG_HOME", raising=False)
        if os.geteuid() == 0:
            run = subprocess.run

            def run_as_nobody(*arguments, **options):
                for path in (home, *Path(home).rglob("*")):
                    os.chown(path, NOBODY, NOBODY, follow_symlinks=False)
                return run(*arguments, **options, user=NOBODY, group=NOBODY, cwd=home)

            monkeypatch.setattr(subprocess, "run", run_as_nobody)
        yield


def test_libreoffice_install_update_and_remove(ordinary_user, xladdin, monkeypatch):
    says(xladdin("addin", "install"), 0, "installed the extension")
    says(xladdin("addin", "install"), 0, "up to date")
    monkeypatch.setattr(sys, "executable", "/moved/python")
    says(xladdin("doctor"), 1, "outdated")
    says(xladdin("addin", "install"), 0, "installed the extension")
    says(xladdin("doctor"), 0, "the extension is up to date")
    says(xladdin("addin", "remove"), 0, "removed")
    says(xladdin("addin", "remove"), 0, "was not installed")
