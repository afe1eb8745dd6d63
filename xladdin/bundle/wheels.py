"""Downloads the wheels that xladdin needs on Windows.

pip reads a requirement's conditions for the machine that it runs on, whichever platform it is
asked for. So pip only fetches, with the user's settings, and the requirements are followed here.
"""

import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import PathDistribution
from pathlib import Path
from tempfile import mkdtemp

from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from lifemath import InputError


@dataclass(frozen=True)
class Wheel:
    path: Path
    name: str
    version: str
    requires: list[str]

    @classmethod
    def read(cls, path: Path) -> "Wheel":
        with zipfile.ZipFile(path) as archive:
            [folder] = (f for f in zipfile.Path(archive).iterdir() if f.suffix == ".dist-info")
            found = PathDistribution(folder)
            return cls(path, canonicalize_name(found.name), found.version, found.requires or [])


def download(requires: Iterable[str], python: str, folder: Path) -> list[Wheel]:
    """The newest wheels that meet all requirements, for the Python version `python`."""
    requires, wheels = list(requires), dict[str, Wheel]()
    allowed: dict[str, SpecifierSet] = {}
    while True:
        needed = set()
        for name, specifier in _requirements(requires, wheels, python):
            needed.add(name)
            allowed[name] = allowed.get(name, SpecifierSet()) & specifier
        lacking = [
            f"{name}{allowed[name]}"
            for name in sorted(needed)
            if name not in wheels or not allowed[name].contains(wheels[name].version, True)
        ]
        if not lacking:
            return [wheels[name] for name in sorted(needed)]
        wheels |= {wheel.name: wheel for wheel in _fetch(lacking, python, folder)}


def _requirements(
    requires: list[str], wheels: Mapping[str, Wheel], python: str
) -> Iterator[tuple[str, SpecifierSet]]:
    """Those that hold on Windows, and those of the wheels that they lead to."""
    windows = {
        "os_name": "nt",
        "sys_platform": "win32",
        "platform_system": "Windows",
        "platform_machine": "AMD64",
        "implementation_name": "cpython",
        "platform_python_implementation": "CPython",
        "python_version": python,
        "python_full_version": f"{python}.0",
    }
    pending, seen = [(text, "") for text in requires], set()
    for text, extra in pending:
        requirement = Requirement(text)
        if requirement.marker and not requirement.marker.evaluate(windows | {"extra": extra}):
            continue
        name = canonicalize_name(requirement.name)
        yield name, requirement.specifier
        for wanted in ("", *requirement.extras):
            if name in wheels and (name, wanted) not in seen:
                seen.add((name, wanted))
                pending += [(further, wanted) for further in wheels[name].requires]


def _fetch(requirements: list[str], python: str, folder: Path) -> list[Wheel]:
    target = Path(mkdtemp(dir=folder))
    done = subprocess.run(
        [
            *(sys.executable, "-P", "-m", "pip", "download", "--quiet", "--no-deps", "--no-input"),
            *("--only-binary=:all:", "--platform=win_amd64", f"--python-version={python}"),
            *("--disable-pip-version-check", f"--dest={target}", *requirements),
        ],
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        said = done.stderr.strip().rpartition("\n")[2].removeprefix("ERROR: ")
        raise InputError(
            "pip",
            f"cannot download the libraries for Python {python} on Windows ({said}). Build the "
            "bundle where pip works, or with an older embeddable Python.",
        )
    return [Wheel.read(path) for path in target.iterdir()]
