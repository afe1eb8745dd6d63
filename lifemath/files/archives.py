"""Opens zip archives and XML within stated limits, and names what is wrong with a bad file."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from lxml import etree

from lifemath.errors import InputError

MAX_UNZIPPED_BYTES = 2**30
MAX_MEMBERS = 20_000
MAX_XML_DEPTH = 256
"""The XML parser's own limit."""

ZIP_SIGNATURE = b"PK\x03\x04"
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"
_NO_MEMORY = 2
"""The code of libxml2."""
_UNREAD_WORKBOOKS = {"xl/workbook.bin": ".xlsb", "content.xml": "OpenDocument (.ods)"}


def unzip(data: bytes, name: str) -> dict[str, bytes]:
    """The members of an archive or workbook. `name` stands in a refusal."""
    with open_archive(io.BytesIO(data), name) as archive:
        # Reading no more than the declared size holds a forged archive to the limit too.
        return {
            member.filename: archive.open(member).read(member.file_size + 1)
            for member in archive.infolist()
            if not member.is_dir()
        }


@contextmanager
def open_archive(stream: IO[bytes], name: str) -> Iterator[zipfile.ZipFile]:
    """An archive within the limits. Damage that shows inside the block is a refusal too."""
    start = stream.read(len(ZIP_SIGNATURE))
    if start == OLE_SIGNATURE:
        if "EncryptedPackage".encode("utf-16-le") in stream.read(MAX_UNZIPPED_BYTES):
            raise _protected(name)
        raise _unread(name, "old .xls")
    if start != ZIP_SIGNATURE:
        raise InputError(name, "is not a workbook. Give an .xlsx or .xlsm file.")
    try:
        with zipfile.ZipFile(stream) as archive:
            members = archive.infolist()
            for member in members:
                if member.filename in _UNREAD_WORKBOOKS:
                    raise _unread(name, _UNREAD_WORKBOOKS[member.filename])
            size = sum(member.file_size for member in members)
            if size > MAX_UNZIPPED_BYTES or len(members) > MAX_MEMBERS:
                raise InputError(
                    name,
                    f"unzips to {size >> 20:,} MB in {len(members):,} parts; the limits are "
                    f"{MAX_UNZIPPED_BYTES >> 20:,} MB and {MAX_MEMBERS:,}. Split it, or use CSV.",
                )
            if any(member.flag_bits & 1 for member in members):
                raise _protected(name)
            if any(member.header_offset < 0 for member in members):
                raise damaged(name)
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError):
        raise damaged(name) from None


def parse_xml(data: bytes, name: str) -> etree._Element:
    """The root element. No entity is expanded and nothing is fetched."""
    with _xml_parser(name) as parser:
        root = etree.fromstring(data, parser)
    if getattr(root.getroottree().docinfo, "doctype", ""):
        raise _entities(name)
    return root


def check_xml(stream: IO[bytes], name: str) -> None:
    """Hold XML of any size to the limits, without keeping it, before a library reads it."""

    class Discard:
        def doctype(self, *_: object) -> None:
            raise _entities(name)

        def close(self) -> None:
            pass

    with _xml_parser(name, Discard()) as parser:
        etree.parse(stream, parser)


def damaged(name: str, detail: str = "") -> InputError:
    cause = f": {detail}" if detail else ""
    return InputError(name, f"is truncated or damaged{cause}. Download or save it again.")


@contextmanager
def _xml_parser(name: str, target: Any = None) -> Iterator[etree.XMLParser]:
    try:
        yield etree.XMLParser(
            resolve_entities=False, no_network=True, load_dtd=False, target=target
        )
    except etree.XMLSyntaxError as error:
        if getattr(error, "code", 0) == _NO_MEMORY:
            raise MemoryError from None
        if "depth" in error.msg:
            raise InputError(
                name, f"nests XML deeper than {MAX_XML_DEPTH} levels. Get a fresh copy."
            ) from None
        if "amplification" in error.msg:
            raise _entities(name) from None
        raise damaged(name, error.msg) from None


def _unread(name: str, kind: str) -> InputError:
    return InputError(name, f"is in the {kind} format. Save it as .xlsx, or with macros as .xlsm.")


def _protected(name: str) -> InputError:
    return InputError(name, "is protected by a password. Save a copy without one.")


def _entities(name: str) -> InputError:
    return InputError(name, "declares XML entities or a DOCTYPE, which are not read. Remove them.")
