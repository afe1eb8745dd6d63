"""Tells what a file is by its first bytes, and opens text in whatever encoding it has."""

import codecs
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import IO, Literal

from lifemath.errors import InputError
from lifemath.files.archives import OLE_SIGNATURE, ZIP_SIGNATURE, damaged, open_archive

Container = Literal["text", "xml", "workbook", "parquet", "zip"]

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_UNREAD_FORMATS = {b"%PDF": "a PDF", b"\x1f\x8b": "a gzip archive", b"7z\xbc\xaf": "a 7z archive"}
_UTF8_LETTER = re.compile(b"\xc3[\x80-\xbf]")
_BLOCK = 2**20


@dataclass(frozen=True)
class File:
    """A file on disk, or a member of a zip archive there."""

    path: Path
    member: str = ""

    def __str__(self) -> str:
        return f"{self.path} ({self.member})" if self.member else str(self.path)

    def refusal(self, problem: str) -> InputError:
        return InputError(str(self), problem)

    @contextmanager
    def open(self) -> Iterator[IO[bytes]]:
        with self._open_on_disk() as stream:
            if not self.member:
                yield stream
                return
            with open_archive(stream, str(self.path)) as archive, archive.open(self.member) as part:
                yield part

    @contextmanager
    def open_text(self) -> Iterator["io.TextIOWrapper[IO[bytes]]"]:
        """Every kind of line end reads as a line feed."""
        with self.open() as stream:
            try:
                yield io.TextIOWrapper(stream, encoding=self.encoding)
            except UnicodeError:
                raise self.refusal(
                    "mixes encodings, or is not text in UTF-8, UTF-16 or Windows-1252. "
                    "Save it again as CSV UTF-8."
                ) from None

    def unpacked(self) -> list["File"]:
        """The files in a zip archive; any other file alone."""
        if self.container != "zip":
            return [self]
        if self.member:
            raise self.refusal("is an archive inside an archive. Unzip it first.")
        return [
            File(self.path, name)
            for name in self._members
            if not name.endswith("/") and not PurePosixPath(name).name.startswith(".")
        ]

    @cached_property
    def size(self) -> int:
        if not self.member:
            return self.path.stat().st_size
        with self._open_on_disk() as stream, open_archive(stream, str(self.path)) as archive:
            return archive.getinfo(self.member).file_size

    @cached_property
    def container(self) -> Container:
        if not self._start:
            raise self.refusal("is empty. Download or save it again.")
        if self._start.startswith((ZIP_SIGNATURE, OLE_SIGNATURE)):
            return "workbook" if "[Content_Types].xml" in self._members else "zip"
        if self._start.startswith(b"PAR1"):
            return "parquet"
        for signature, kind in _UNREAD_FORMATS.items():
            if self._start.startswith(signature):
                raise self.refusal(f"is {kind}, which is not read. Give a CSV, xlsx or zip file.")
        start = self._start.decode(self.encoding, errors="replace").lstrip().casefold()
        if "\0" in start:
            raise damaged(str(self), "it is neither text nor a workbook")
        if start.startswith(("<!doctype html", "<html")):
            raise self.refusal("is a web page. Download the data again, or save them as .xlsx.")
        return "xml" if start.startswith(("<?xml", "<!", "<xtbml")) else "text"

    @cached_property
    def encoding(self) -> str:
        """Text is Windows-1252 only if it cannot be UTF-8, which takes the whole file to tell."""
        for mark, encoding in _BYTE_ORDER_MARKS.items():
            if self._start.startswith(mark):
                return encoding
        for encoding, high_bytes in (
            ("utf-16-le", self._start[1::2]),
            ("utf-16-be", self._start[::2]),
        ):
            if high_bytes.count(0) > len(high_bytes) / 2:
                return encoding
        decoder = codecs.getincrementaldecoder("utf-8")()
        try:
            for block in self._blocks():
                decoder.decode(block)
            decoder.decode(b"", final=True)
        except UnicodeDecodeError:
            is_mixed = any(b"\xc3" in b and _UTF8_LETTER.search(b) for b in self._blocks())
            return "utf-8" if is_mixed else "cp1252"  # a mixture is refused when it is read
        return "utf-8"

    def _blocks(self) -> Iterator[bytes]:
        with self.open() as stream:
            yield from iter(lambda: stream.read(_BLOCK), b"")

    @cached_property
    def _start(self) -> bytes:
        with self.open() as stream:
            return stream.read(1024)

    @cached_property
    def _members(self) -> list[str]:
        with self.open() as stream, open_archive(stream, str(self)) as archive:
            return archive.namelist()

    def _open_on_disk(self) -> IO[bytes]:
        if self.path.is_dir():
            raise self.refusal("is a folder. Name a file in it.")
        if not self.path.parent.is_dir():
            raise self.refusal(f"the folder {self.path.parent} does not exist. Check the path.")
        try:
            return self.path.open("rb")
        except FileNotFoundError:
            raise self.refusal("does not exist. Check the name.") from None
        except PermissionError:
            raise self.refusal(
                "is locked by another program, or you may not read it. Close it, or use a copy."
            ) from None
