"""A user with the extracted bundle: installs by double click, calculates, removes."""

import shutil
import subprocess
import sys
import winreg
from pathlib import Path

import pytest
import win32api
import win32con
import win32event
from pyopenvba import ExcelFile
from pytest import approx

from tests.xladdin.excel import fake_excel, real_dll
from xladdin.excel import host, xlam

TESTS = Path(__file__).parents[3]
CLASS_ID = "{00024500-0000-0000-C000-000000000046}"
ZZR = 2942.39


@pytest.fixture(scope="module")
def excel_exe():
    return shutil.copy(sys.executable, Path(sys.prefix, "EXCEL.EXE"))


@pytest.fixture
def register(excel_exe):
    """Makes the stand-in this machine's Excel."""

    def as_excel(mood):
        script = Path(__file__).with_name("served_excel.py")
        command = subprocess.list2cmdline([excel_exe, script, TESTS, CLASS_ID, mood])
        for key, value in {
            r"Excel.Application\CurVer": "Excel.Application.16",
            r"Excel.Application\CLSID": CLASS_ID,
            rf"CLSID\{CLASS_ID}\LocalServer32": command,
        }.items():
            winreg.SetValue(winreg.HKEY_CLASSES_ROOT, key, winreg.REG_SZ, value)

    as_excel("well")
    yield as_excel
    host.remove()


@pytest.fixture
def other_excel(excel_exe):
    """Somebody else's, with no window, as in a batch job."""
    with subprocess.Popen([excel_exe, "-c", "input()"], stdin=subprocess.PIPE) as process:
        yield process
        process.communicate(b"\n")


def has_ended(pid):
    try:
        handle = win32api.OpenProcess(win32con.SYNCHRONIZE, False, pid)
    except win32api.error:
        return True
    return win32event.WaitForSingleObject(handle, 60_000) == win32event.WAIT_OBJECT_0


def doctors_excel():
    return int((TESTS / "excel.pid").read_text(encoding="ascii"))


def installed_add_in():
    with ExcelFile(host.add_in_path()) as book:
        return fake_excel.Excel(real_dll.Dll(), book.vba_modules())


def zzr(excel):
    annuity = excel.call("LV_CONTRACT", "annuity", 56.0, 12000.0)
    return excel.call("LV_ZZR", annuity, 0.0325, 0.0254, "DAV2004R_F", 65.0, 20.0)


def test_this_is_a_german_windows_and_a_folder_with_umlauts(bundle):
    assert (win32api.GetUserDefaultLCID(), bundle.parent.name) == (0x407, "Jürgen Müller")
    assert Path(host.__file__).is_relative_to(bundle)


def test_install_calculate_and_remove(register, launch, other_excel):
    _, output = launch("install.cmd")
    assert "Excel: installed" in output
    assert "figures agree: the template" in output
    assert "PROBLEM" not in output, output
    assert has_ended(doctors_excel())
    assert other_excel.poll() is None
    assert zzr(installed_add_in()) == approx(ZZR, abs=0.005)
    assert "Excel: removed" in launch("remove.cmd")[1]
    assert not host.add_in_path().exists()


def test_doctor_gives_up_on_a_busy_excel_and_ends_that_one_alone(register, launch, other_excel):
    register("busy")
    host.install()
    status, output = launch("xladdin.cmd", "doctor", "--timeout", 45)
    assert "no answer within 45 seconds while opening the add-in" in output
    assert status == 1
    assert has_ended(doctors_excel())
    assert other_excel.poll() is None


def test_a_folder_outside_the_code_page(register, launch, bundle):
    folder = bundle.parents[1] / "Yılmaz Łukasz" / "xladdin"
    install = [folder / "python" / "python.exe", "-m", "xladdin", "addin", "install"]
    subprocess.run(install, check=True, capture_output=True)
    excel = installed_add_in()
    assert zzr(excel) == approx(ZZR, abs=0.005)
    assert "Jürgen" not in excel.commands[0]


def test_a_python_that_has_died_is_started_anew():
    dll = real_dll.Dll()
    excel = fake_excel.Excel(dll, xlam.modules())
    assert zzr(excel) == approx(ZZR, abs=0.005)
    with pytest.raises(OSError):
        dll.activate(excel.commands[0]).invoke("Exec", "import os; os._exit(1)")
    assert zzr(excel) == approx(ZZR, abs=0.005)
    assert len(excel.commands) == 2


@pytest.mark.parametrize(
    ("start", "is_armed"),
    [
        ("import xlwings", True),
        ("import xladdin.excel.server as server; server.lean_xlwings()", False),
        ("import udfs.excel", False),
    ],
)
def test_xlwings_does_not_look_for_excels_to_end(start, is_armed):
    script = f"{start}; import subprocess; subprocess.run = lambda words, **_: print(*words)"
    assert (b"tasklist" in subprocess.check_output([sys.executable, "-c", script])) == is_armed
