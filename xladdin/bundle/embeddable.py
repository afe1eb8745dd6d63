"""Reads the "Windows embeddable package" of python.org."""

import re
import struct
import zipfile
from dataclasses import dataclass
from pathlib import Path

from lifemath import InputError

_PATH_FILE = re.compile(r"(.*/)?python3(\d+)\._pth")
_AMD64 = 0x8664
_REMEDY = 'Download the "Windows embeddable package (64-bit)" from python.org.'


@dataclass(frozen=True)
class Embeddable:
    minor: int
    files: dict[str, bytes]

    @property
    def version(self) -> str:
        return f"3.{self.minor}"

    @classmethod
    def read(cls, path: Path) -> "Embeddable":
        try:
            with zipfile.ZipFile(path) as archive:
                [found] = filter(None, map(_PATH_FILE.fullmatch, archive.namelist()))
                folder = found[1] or ""
                files = {
                    name.removeprefix(folder): archive.read(name)
                    for name in archive.namelist()
                    if name.startswith(folder) and not name.endswith("/")
                }
            machine, _ = header(files["pythonw.exe"])
        except (zipfile.BadZipFile, ValueError, KeyError, struct.error):
            raise InputError(str(path), f"is not an embeddable Python. {_REMEDY}") from None
        if machine != _AMD64:
            raise InputError(
                str(path),
                f"is for 32-bit or ARM Windows, which lack a library. {_REMEDY}",
            )
        return cls(int(found[2]), files)


def header(program: bytes) -> tuple[int, tuple[int, ...]]:
    """The machine of a Windows program or DLL, and the version of the linker that made it."""
    [start] = struct.unpack_from("<I", program, 0x3C)
    machine, *linker = struct.unpack_from("<4xH20x2B", program, start)
    return machine, tuple(linker)
