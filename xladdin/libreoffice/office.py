"""Finds LibreOffice, and runs a script in a private copy that has the extension."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from lifemath import InputError
from xladdin.libreoffice import extension

NAME = "LibreOffice"
SCRIPTING = (
    "Install its Python support (Debian, Ubuntu: python3-uno, libreoffice-script-provider-python)."
)

_MACRO = "vnd.sun.star.script:job.py$main?language=Python&location=user"
_GRACE = 30
"""Seconds after the limit at which LibreOffice ends itself, should nobody be left to end it."""


def find() -> Path | None:
    """The program soffice, in the folder where it is really installed."""
    usual = ["/Applications/LibreOffice.app/Contents/MacOS"]
    if "PROGRAMFILES" in os.environ:
        usual.append(str(Path(os.environ["PROGRAMFILES"], "LibreOffice", "program")))
    found = shutil.which("soffice") or shutil.which("soffice", path=os.pathsep.join(usual))
    return Path(found).resolve() if found else None


def has_python(soffice: Path) -> bool:
    folders = (soffice.parent, soffice.parent.with_name("Resources"))
    return all(
        any((folder / name).exists() for folder in folders)
        for name in ("pythonloader.py", "pythonscript.py")
    )


def required() -> Path:
    soffice = find()
    if soffice is None:
        raise InputError(NAME, "was not found. Install it, or add the folder of soffice to PATH.")
    if not has_python(soffice):
        raise InputError(NAME, f"cannot run Python extensions. {SCRIPTING}")
    return soffice


def environment() -> dict[str, str]:
    """LibreOffice takes the first Python on PATH for its own, and an active venv lacks `uno`."""
    variables = {k: v for k, v in os.environ.items() if k not in ("PYTHONHOME", "PYTHONPATH")}
    if sys.platform != "win32":
        variables["PATH"] = f"/usr/bin:{variables.get('PATH', '')}"
    return variables


def run(script: str, task: Any, seconds: float) -> Any:
    """Call `run(context, desktop, task)` of the Python source `script`, and return its answer.

    The user's own LibreOffice, its settings and its extensions stay untouched.
    """
    soffice = required()
    with TemporaryDirectory(prefix="xladdin-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        job = {"script": str(folder / "script.py"), "task": task, "seconds": seconds + _GRACE}
        contents = {
            "job.json": json.dumps(job),
            "script.py": script,
            "profile/user/Scripts/python/job.py": extension.inside("job"),
            **{f"extensions/xladdin/{path}": text for path, text in extension.members().items()},
        }
        for path, text in contents.items():
            (folder / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / path).write_text(text, encoding="utf-8")
        _run_to_end(soffice, folder, seconds)
        if not (folder / "outcome.json").exists():
            raise InputError(NAME, "ended without a result. Check that it starts: xladdin doctor")
        outcome = json.loads((folder / "outcome.json").read_text(encoding="utf-8"))
    if "failure" in outcome:
        cause = outcome["failure"].strip().splitlines()[-1]
        raise InputError(NAME, f"failed ({cause}). Open the workbook in it to see why.")
    return outcome["answer"]


def _run_to_end(soffice: Path, folder: Path, seconds: float) -> None:
    process = subprocess.Popen(
        [
            soffice,
            f"-env:UserInstallation={(folder / 'profile').as_uri()}",
            f"-env:BUNDLED_EXTENSIONS={(folder / 'extensions').as_uri()}",
            *("--headless", "--norestore", "--nolockcheck", _MACRO),
        ],
        env={**environment(), "XLADDIN_JOB": str(folder / "job.json"), "TMPDIR": str(folder)},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        process.wait(seconds)
    except subprocess.TimeoutExpired:
        raise InputError(
            NAME, f"did not finish within {seconds:g} seconds. Allow more with --timeout."
        ) from None
    finally:
        _end(process)


def _end(process: subprocess.Popen[bytes]) -> None:
    """The process and all that it has started."""
    if sys.platform != "win32":
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
    elif process.poll() is None:
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
    process.wait()
