"""LibreOffice on this machine: installs the extension for the current user, and examines it."""

import re
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from lifemath import InputError
from xladdin.findings import INSTALL, Finding
from xladdin.libreoffice import extension, office

NAME = office.NAME
ABSENT = "not found"

_SECONDS = 120
_REMEDY = "Close LibreOffice, and run this as an ordinary user."
_VERSION = re.compile(rf"^Identifier: {extension.IDENTIFIER}\s+Version: (\S+)", re.MULTILINE)


def version() -> str | None:
    soffice = office.find()
    if soffice is None:
        return None
    console = soffice.with_suffix(".com")  # on Windows, soffice.exe prints nothing
    words = _run(console if console.exists() else soffice, "--version").split()
    return f"version {words[1]}" if words[1:] else "version unknown"


def install() -> str:
    office.required()
    if _installed() == extension.extension_version():
        return "the extension is up to date."
    with TemporaryDirectory() as folder:
        path = Path(folder, "xladdin.oxt")
        path.write_bytes(extension.build())
        _unopkg("add", "--force", str(path))
    return "installed the extension. Start LibreOffice anew."


def remove() -> str:
    if _installed() is None:
        return "the extension was not installed."
    _unopkg("remove", extension.IDENTIFIER)
    return "removed the extension."


def examine(seconds: float) -> Iterator[Finding]:
    soffice = office.find()
    if soffice and not office.has_python(soffice):
        yield Finding("cannot run Python extensions", office.SCRIPTING)
    elif (installed := _installed(seconds)) is None:
        yield Finding("the extension is not installed", INSTALL)
    elif installed != extension.extension_version():
        yield Finding("the extension is outdated, or belongs to another Python", INSTALL)
    else:
        yield Finding("the extension is up to date")


def _installed(seconds: float = _SECONDS) -> str | None:
    """The version of the user's extension."""
    found = _VERSION.search(_unopkg("list", seconds=seconds))
    return found[1] if found else None


def _unopkg(*words: str, seconds: float = _SECONDS) -> str:
    soffice = office.find()
    program = shutil.which("unopkg", path=soffice.parent) if soffice else None
    if program is None:
        raise InputError(NAME, "lacks unopkg. Add the file of `xladdin addin build` by hand.")
    return _run(Path(program), *words, seconds=seconds)


def _run(program: Path, *words: str, seconds: float = _SECONDS) -> str:
    try:
        done = subprocess.run(
            [program, *words],
            env=office.environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise InputError(NAME, f"{program.name} does not answer. {_REMEDY}") from None
    if done.returncode:
        said = " ".join(_decoded(done.stderr or done.stdout).split())
        raise InputError(NAME, f"{program.name} failed ({said}). {_REMEDY}")
    return _decoded(done.stdout)


def _decoded(output: bytes) -> str:
    """On Windows, unopkg may write UTF-16. What we look for is ASCII either way."""
    return output.replace(b"\0", b"").decode("utf-8", "replace")
