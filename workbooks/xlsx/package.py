"""A workbook as its zip members: finds sheets, names and tables, and writes it back."""

import io
import posixpath
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from lxml import etree
from openpyxl.utils.escape import unescape

from lifemath import InputError
from lifemath.files.archives import parse_xml, unzip
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.worksheet import MAIN, Element, FormulaCell, Worksheet

_CONTENT_TYPES = "[Content_Types].xml"
_TYPES = "{http://schemas.openxmlformats.org/package/2006/content-types}"
_RELATIONS = "{http://schemas.openxmlformats.org/package/2006/relationships}"
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@dataclass(frozen=True)
class ListTable:
    """An Excel table, which formulas refer to as Name[Column]."""

    sheet: str
    box: Box
    columns: tuple[str, ...]
    header_rows: int
    totals_rows: int


class Package:
    def __init__(self, data: bytes, name: str = "the workbook") -> None:
        self.name = name
        self.parts = unzip(data, name)
        self._trees: dict[str, Element] = {}
        self._edited: set[str] = set()
        main = next(iter(self.related("", "officeDocument").values()), "")
        if not main.endswith(".xml") or self.xml(main).tag != f"{MAIN}workbook":
            raise InputError(
                name, "is not an ordinary Excel workbook. Save it as .xlsx (not Strict) or .xlsm."
            )
        self.main = main

    @classmethod
    def read(cls, path: Path) -> "Package":
        return cls(path.read_bytes(), str(path))

    def xml(self, part: str) -> Element:
        """A part's tree, to read. Changes count only when made on `edit(part)`."""
        if part not in self._trees:
            if part not in self.parts:
                raise InputError(self.name, f"is damaged: {part} is missing. Save it again.")
            self._trees[part] = parse_xml(self.parts[part], self.name)
        return self._trees[part]

    def edit(self, part: str) -> Element:
        self._edited.add(part)
        return self.xml(part)

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind that `part` points to, by relationship id."""
        if relations_of(part) not in self.parts:
            return {}
        return {
            link.get("Id", ""): _target(part, link)
            for link in self.xml(relations_of(part))
            if link.get("Type", "").endswith(f"/{kind}")
        }

    def add_part(self, part: str, data: bytes, kind: str, content_type: str) -> None:
        """Add a part that the workbook itself points to."""
        self.parts[part] = data
        types, links = self.edit(_CONTENT_TYPES), self.edit(relations_of(self.main))
        etree.SubElement(types, f"{_TYPES}Override", PartName=f"/{part}", ContentType=content_type)
        taken = {link.get("Id") for link in links}
        free = next(f"rId{n}" for n in range(1, len(taken) + 2) if f"rId{n}" not in taken)
        target = posixpath.relpath(part, posixpath.dirname(self.main))
        etree.SubElement(
            links, f"{_RELATIONS}Relationship", Id=free, Type=f"{OFFICE}/{kind}", Target=target
        )

    def remove_part(self, part: str) -> None:
        """Remove a part that the workbook itself points to."""
        for gone in (part, relations_of(part)):
            self.parts.pop(gone, None)
        types, links = self.edit(_CONTENT_TYPES), self.edit(relations_of(self.main))
        types[:] = [entry for entry in types if entry.get("PartName") != f"/{part}"]
        links[:] = [link for link in links if _target(self.main, link) != part]

    @cached_property
    def sheet_names(self) -> list[str]:
        """In tab order, chart sheets included."""
        return [sheet.get("name", "") for sheet in self.xml(self.main).iter(f"{MAIN}sheet")]

    @cached_property
    def sheets(self) -> dict[str, Worksheet]:
        parts = self.related(self.main, "worksheet")
        return {
            name: Worksheet(name, parts[key], self.xml(parts[key]))
            for name, sheet in zip(
                self.sheet_names, self.xml(self.main).iter(f"{MAIN}sheet"), strict=True
            )
            if (key := sheet.get(f"{{{OFFICE}}}id", "")) in parts
        }

    def formulas(self) -> list[FormulaCell]:
        """Of all sheets, in tab order."""
        return [formula for sheet in self.sheets.values() for formula in sheet.formulas]

    @cached_property
    def names(self) -> dict[tuple[str | None, str], str]:
        """What each defined name stands for, by (sheet or None, name in lower case)."""
        scopes = {str(index): name for index, name in enumerate(self.sheet_names)}
        return {
            (scopes.get(item.get("localSheetId", "")), item.get("name", "").lower()): item.text
            for item in self.xml(self.main).iter(f"{MAIN}definedName")
            if item.text
        }

    @cached_property
    def tables(self) -> dict[str, ListTable]:
        """By name in lower case."""
        return {
            table.get("displayName", "").lower(): ListTable(
                sheet.name,
                Box.parse(table.get("ref", "A1")),
                tuple(unescape(c.get("name", "")) for c in table.iter(f"{MAIN}tableColumn")),
                int(table.get("headerRowCount", 1)),
                int(table.get("totalsRowCount", 0)),
            )
            for sheet in self.sheets.values()
            for table in map(self.xml, self.related(sheet.part, "table").values())
        }

    @property
    def creator(self) -> str:
        for part in self.related("", "core-properties").values():
            return self.xml(part).findtext("{http://purl.org/dc/elements/1.1/}creator") or ""
        return ""

    def to_bytes(self, compress: bool = True) -> bytes:
        """The same content gives the same bytes: members carry no time."""
        buffer = io.BytesIO()
        method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
        with zipfile.ZipFile(buffer, "w") as archive:
            for part, data in self.parts.items():
                if part in self._edited:
                    data = etree.tostring(
                        self._trees[part], encoding="UTF-8", xml_declaration=True, standalone=True
                    )
                archive.writestr(zipfile.ZipInfo(part), data, method)
        return buffer.getvalue()


def relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _target(part: str, link: Element) -> str:
    path = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
    return posixpath.normpath(path).lstrip("/")
