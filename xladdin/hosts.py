"""The programs that can run the add-in. Each is a module with the members of `Host`."""

from collections.abc import Iterator
from typing import Protocol

from lifemath import InputError
from xladdin.excel import host as excel
from xladdin.findings import Finding
from xladdin.libreoffice import host as libreoffice


class Host(Protocol):
    NAME: str
    ABSENT: str

    def version(self) -> str | None:
        """None if the program is not on this machine."""

    def install(self) -> str: ...

    def remove(self) -> str: ...

    def examine(self, seconds: float) -> Iterator[Finding]:
        """The program may take `seconds` for each answer."""


HOSTS: tuple[Host, ...] = (excel, libreoffice)


def present() -> list[Host]:
    if found := [host for host in HOSTS if host.version()]:
        return found
    raise InputError(
        "this machine",
        "has neither Excel for Windows nor LibreOffice. Install one, or use: xladdin recalc",
    )
