"""Excel on this machine: installs the add-in for the current user, and examines it."""

import os
import sys
from collections.abc import Iterator
from importlib.metadata import version as version_of
from pathlib import Path
from tempfile import TemporaryDirectory

from lifemath import InputError
from lifemath.files.output import whole_file
from xladdin import interpreter
from xladdin.excel import xlam
from xladdin.findings import INSTALL, Finding

NAME = "Excel"
ABSENT = "not found; the add-in needs Excel for Windows"


def version() -> str | None:
    """None without Excel for Windows."""
    if sys.platform == "win32":
        import winreg

        try:
            current = winreg.QueryValue(winreg.HKEY_CLASSES_ROOT, r"Excel.Application\CurVer")
        except OSError:
            return None
        return f"version {current.rpartition('.')[2]}"
    return None


def add_in_path() -> Path:
    """Excel opens what lies in XLSTART, which has this name in every language."""
    return Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "xladdin.xlam")


def install() -> str:
    path = add_in_path()
    if xlam.is_current(path):
        return f"{path} is up to date."
    path.parent.mkdir(parents=True, exist_ok=True)
    with whole_file(path) as draft:
        draft.write_bytes(xlam.build())
    return f"installed {path}. Start Excel anew."


def remove() -> str:
    path = add_in_path()
    try:
        path.unlink()
    except FileNotFoundError:
        return "the add-in was not installed."
    except PermissionError:
        raise InputError(str(path), "is open in Excel. Close Excel and try again.") from None
    return f"removed {path}."


def examine(seconds: float) -> Iterator[Finding]:
    path = add_in_path()
    obstacles = list(_obstacles(path))
    yield from obstacles
    if not obstacles:
        from xladdin.excel import watch

        yield Finding(f"the add-in {path} is up to date")
        with TemporaryDirectory(prefix="xladdin-", ignore_cleanup_errors=True) as folder:
            command = [*interpreter.command("xladdin.excel.automation"), str(path), folder]
            yield from watch.findings(command, seconds)


def _obstacles(path: Path) -> Iterator[Finding]:
    if not path.exists():
        yield Finding("the add-in is not installed", INSTALL)
    elif not xlam.is_current(path):
        yield Finding("the add-in is outdated, or belongs to another Python", INSTALL)
    folder, xlwings = Path(sys.executable).parent, version_of("xlwings")
    if not any(any(place.glob(f"xlwings??-{xlwings}.dll")) for place in (folder, folder.parent)):
        yield Finding(
            f"the DLL of xlwings {xlwings} is not beside {sys.executable}",
            "Install xladdin into a virtual environment, without --user.",
        )
