"""The bundle from synthetic wheels. The real one is built and used by .ci/windows/run."""

import struct
import zipfile
from importlib.metadata import distribution
from types import SimpleNamespace

import pytest

from tests.workbook_files import parts, write_parts
from xladdin.bundle import contents

SITE = "xladdin/python/Lib/site-packages"
REQUIRES = [
    "sheets[fast]",
    "arrays",
    "zones; sys_platform == 'win32'",
    "apple; sys_platform != 'win32'",
    "checker; extra == 'test'",
]


def program(machine=0x8664, linker=(14, 0)):
    return struct.pack("<60xI4xH20x2B", 64, machine, *linker)


def wheel(folder, name, version, requires=(), tag="py3-none-any", members=None):
    lines = ["Metadata-Version: 2.1", f"Name: {name}", f"Version: {version}"]
    lines += [f"Requires-Dist: {text}" for text in requires]
    described = {
        "METADATA": "\n".join(lines),
        "WHEEL": "Wheel-Version: 1.0",
        "licenses/LICENSE.txt": f"licence of {name}",
    }
    files = {f"{name}-{version}.dist-info/{path}": text for path, text in described.items()}
    files |= {f"{name}/__init__.py": version} | (members or {})
    write_parts(folder / f"{name}-{version}-{tag}.whl", files)


def embeddable(folder, minor=12, machine=0x8664):
    members = {"pythonw.exe": program(machine), f"python3{minor}._pth": ".", "LICENSE.txt": "PSF"}
    write_parts(folder / "embed.zip", members)
    return folder / "embed.zip"


@pytest.fixture
def index(tmp_path, monkeypatch):
    """pip finds these wheels and no others."""
    (folder := tmp_path / "wheels").mkdir()
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(folder))
    ours = distribution("xladdin")
    described = {name: getattr(ours, name) for name in ("metadata", "version", "files")}
    stand_in = SimpleNamespace(requires=REQUIRES, **described)
    monkeypatch.setattr(contents, "distribution", lambda name: stand_in)
    return folder


def test_it_holds_what_windows_needs_at_versions_that_agree(index, xladdin, tmp_path):
    sheets = {
        "sheets-1.data/data/sheets64.dll": "",
        "sheets/tests/test_it.py": "",
        "sheets.libs/msvcp140-ab.dll": program(linker=(14, 44)),
    }
    wheel(index, "sheets", "1", ["compiler; extra == 'fast'"], "cp312-cp312-win_amd64", sheets)
    wheel(index, "compiler", "1", ["arrays<3"], members={"c.libs/msvcp140-cd.dll": program()})
    for name, version in (("arrays", "2"), ("arrays", "3"), ("zones", "1")):
        wheel(index, name, version)
    output = tmp_path / "bundle.zip"
    result = xladdin("addin", "bundle", "--python", embeddable(tmp_path), "-o", output)
    assert "4 libraries" in result.output
    found = parts(output)
    assert found[f"{SITE}/arrays/__init__.py"] == b"2"
    assert found["xladdin/licences/zones/LICENSE.txt"] == b"licence of zones"
    assert found["xladdin/python/msvcp140.dll"] == program(linker=(14, 44))
    assert b"compiler-1-py3-none-any.whl\r\n" in found["xladdin/contents.txt"]
    assert found.keys() >= {
        "xladdin/install.cmd",
        "xladdin/python/sheets64.dll",
        f"{SITE}/xladdin/excel/vba/bridge.bas",
        f"{SITE}/xladdin-{distribution('xladdin').version}.dist-info/METADATA",
    }
    assert not [name for name in found if "/tests/" in name or name.endswith(".pyc")]
    with zipfile.ZipFile(output) as archive:  # or an update would find the old .pyc files current
        assert min(member.date_time for member in archive.infolist()) > (2025,)


@pytest.mark.parametrize(
    ("python", "output", "message"),
    [
        ({}, "bundle.exe", "end its name in .zip"),
        ({"minor": 10}, "bundle.zip", "is Python 3.10. Download one >=3.11"),
        ({"machine": 0x14C}, "bundle.zip", "32-bit or ARM"),
        (None, "bundle.zip", "is not an embeddable Python"),
        ({}, "bundle.zip", "pip: cannot download the libraries for Python 3.12"),
    ],
)
def test_refusals(python, output, message, index, xladdin, tmp_path):
    source = __file__ if python is None else embeddable(tmp_path, **python)
    result = xladdin("addin", "bundle", "--python", source, "-o", tmp_path / output)
    assert (result.exit_code, list(tmp_path.glob("*bundle*"))) == (2, [])
    assert message in result.output
