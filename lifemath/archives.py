"""Opens zip archives and XML within stated limits, and names what is wrong with a bad file."""

import io
import zipfile
import zlib

from lxml import etree

from lifemath.errors import InputError

MAX_UNZIPPED_BYTES = 2**30
MAX_MEMBERS = 20_000
MAX_XML_DEPTH = 256
"""The XML parser's own limit."""

ZIP_SIGNATURE = b"PK\x03\x04"
OLE_SIGNATURE = b"\xd0\xcf\x11\xe0"


def unzip(data: bytes, name: str) -> dict[str, bytes]:
    """The members of an archive or workbook. `name` stands in a refusal."""
    if data.startswith(OLE_SIGNATURE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise _protected(name)
        raise InputError(name, "is in the old .xls format. Save it as .xlsx or .xlsm.")
    if not data.startswith(ZIP_SIGNATURE):
        raise InputError(name, "is not a workbook. Give an .xlsx or .xlsm file.")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            size = sum(member.file_size for member in members)
            if size > MAX_UNZIPPED_BYTES or len(members) > MAX_MEMBERS:
                raise InputError(
                    name,
                    f"unzips to {size >> 20:,} MB in {len(members):,} parts; the limits are "
                    f"{MAX_UNZIPPED_BYTES >> 20:,} MB and {MAX_MEMBERS:,}. Split it, or use CSV.",
                )
            if any(member.flag_bits & 1 for member in members):
                raise _protected(name)
            # Reading no more than the declared size holds a forged archive to the limit too.
            return {m.filename: archive.open(m).read(m.file_size + 1) for m in members}
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError):
        raise InputError(name, "is truncated or damaged. Download or save it again.") from None


def parse_xml(data: bytes, name: str) -> etree._Element:
    """The root element. No entity is expanded and nothing is fetched."""
    parser = etree.XMLParser(resolve_entities=False, no_network=True, load_dtd=False)
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "depth" in error.msg:
            raise InputError(
                name, f"nests XML deeper than {MAX_XML_DEPTH} levels. Get a fresh copy."
            ) from None
        if "amplification" in error.msg:
            raise _entities(name) from None
        raise InputError(
            name, f"is truncated or damaged: {error.msg}. Download or save it again."
        ) from None
    if getattr(root.getroottree().docinfo, "doctype", ""):
        raise _entities(name)
    return root


def _protected(name: str) -> InputError:
    return InputError(name, "is protected by a password. Save a copy without one.")


def _entities(name: str) -> InputError:
    return InputError(name, "declares XML entities or a DOCTYPE, which are not read. Remove them.")
