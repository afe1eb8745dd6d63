"""Lays the bundle out: the launchers, `python/` with all libraries, and `licences/`."""

import hashlib
import re
import zipfile
from collections.abc import Iterator, Sequence
from importlib.metadata import distribution
from importlib.resources import files
from pathlib import Path
from tempfile import TemporaryDirectory

from packaging.specifiers import SpecifierSet

from lifemath import InputError
from xladdin.bundle import wheels
from xladdin.bundle.embeddable import Embeddable, header
from xladdin.bundle.wheels import Wheel

Member = tuple[str, bytes]

_PACKAGES = ("lifemath", "udfs", "workbooks", "xladdin")
_SITE = "Lib/site-packages"
_SEARCHED = (".", _SITE, f"{_SITE}/win32", f"{_SITE}/win32/lib")
"""All that the bundled Python searches. Without `import site` it ignores the user's packages."""
_LEFT_OUT = re.compile(
    r"xlwings/(pro/|xlwingslib\.)|.*/LICENSE_PRO\.txt"  # xlwings PRO and its file reader
    r"|(.*/licenses/)?(adodbapi|isapi|pythonwin)/|PyWin32\.chm|pywin32\.pth"
    r"|.*/(tests?|[Dd]emos)/|[^/]*\.data/(scripts|headers)/"
)
_BESIDE_PYTHON = re.compile(r"[^/]*\.data/data/|pywin32_system32/")
_IN_SITE = re.compile(r"^[^/]*\.data/(purelib|platlib)/")
_LICENCE = re.compile(r"[^/]*\.dist-info/(licenses/|(?=LICEN[CS]E|COPYING|NOTICE))", re.IGNORECASE)
_CPP_RUNTIME = re.compile(r"[^/]*\.libs/msvcp140-\w+\.dll")


def write(embeddable: Path, target: Path) -> list[Wheel]:
    """Returns the libraries that it holds."""
    python, ours = Embeddable.read(embeddable), distribution("xladdin")
    if python.version not in SpecifierSet(supported := ours.metadata["Requires-Python"]):
        raise InputError(str(embeddable), f"is Python {python.version}. Download one {supported}.")
    with (
        TemporaryDirectory(prefix="xladdin-") as folder,
        zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive,
    ):
        libraries = wheels.download(ours.requires or [], python.version, Path(folder))
        for members in (
            _launchers(),
            _listing(embeddable, python, libraries),
            _python(python),
            _xladdin(),
            *map(_library, libraries),
            _cpp_runtime(libraries),
        ):
            for name, data in members:
                archive.writestr(f"xladdin/{name}", data)
    return libraries


def _launchers() -> Iterator[Member]:
    for file in (files("xladdin.bundle") / "launchers").iterdir():
        yield file.name, _windows_text(file.read_text(encoding="ascii").splitlines())


def _listing(embeddable: Path, python: Embeddable, libraries: list[Wheel]) -> Iterator[Member]:
    lines = [
        f"xladdin {distribution('xladdin').version} with Python {python.version}.",
        "The bundle was built from these files. Each follows its SHA-256 checksum.",
        "",
    ]
    for path in (embeddable, *(wheel.path for wheel in libraries)):
        lines.append(f"{hashlib.sha256(path.read_bytes()).hexdigest()}  {path.name}")
    yield "contents.txt", _windows_text(lines)


def _python(python: Embeddable) -> Iterator[Member]:
    stem = f"python3{python.minor}"
    searched = [f"{stem}.zip", *(folder.replace("/", "\\") for folder in _SEARCHED)]
    for name, data in (python.files | {f"{stem}._pth": _windows_text(searched)}).items():
        yield f"python/{name}", data
        if name == "LICENSE.txt":
            yield f"licences/python/{name}", data


def _xladdin() -> Iterator[Member]:
    """As it is installed here."""
    for package in _PACKAGES:
        root = Path(str(files(package)))
        for path in sorted(root.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                name = path.relative_to(root.parent).as_posix()
                yield f"python/{_SITE}/{name}", path.read_bytes()
    for file in distribution("xladdin").files or []:
        if file.match("*.dist-info/METADATA") or _LICENCE.match(str(file)):
            yield from _placed("xladdin", str(file), file.read_binary())


def _library(wheel: Wheel) -> Iterator[Member]:
    with zipfile.ZipFile(wheel.path) as archive:
        for name in archive.namelist():
            if not (name.endswith("/") or _LEFT_OUT.match(name)):
                yield from _placed(wheel.name, name, archive.read(name))


def _placed(library: str, name: str, data: bytes) -> Iterator[Member]:
    """Where a member of a wheel goes."""
    if found := _LICENCE.match(name):
        yield f"licences/{library}/{name[found.end() :]}", data
    elif found := _BESIDE_PYTHON.match(name):
        yield f"python/{name[found.end() :]}", data
    else:
        yield f"python/{_SITE}/{_IN_SITE.sub('', name)}", data


def _cpp_runtime(libraries: list[Wheel]) -> Iterator[Member]:
    """numba expects it on the machine, where only an administrator could put it. Other libraries
    bring it under names of their own, and the newest copy serves all.
    """
    copies: list[bytes] = []
    for wheel in libraries:
        with zipfile.ZipFile(wheel.path) as archive:
            copies += map(archive.read, filter(_CPP_RUNTIME.fullmatch, archive.namelist()))
    if copies:
        yield "python/msvcp140.dll", max(copies, key=header)


def _windows_text(lines: Sequence[str]) -> bytes:
    return "".join(f"{line}\r\n" for line in lines).encode()
