"""A workbook as its zip members: finds sheets, names and tables, and writes it back."""

import io
import posixpath
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from urllib.parse import unquote

from lxml import etree
from openpyxl.styles.numbers import BUILTIN_FORMATS
from openpyxl.utils.escape import unescape

from lifemath import InputError
from lifemath.files.archives import parse_xml, unzip
from udfs.cells import Cell
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.folds import Folds
from workbooks.xlsx.worksheet import MAIN, YES, Element, FormulaCell, Worksheet

MAX_VALUES = 15_000_000
MAX_FORMULAS = 1_000_000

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
        self._folds: dict[str, Folds] = {}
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
            data = self._folds[part].folded() if part in self._folds else self._member(part)
            self._trees[part] = parse_xml(data, self.name)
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
        self._folds = {part: Folds(self._member(part)) for part in parts.values()}
        self._check_size()
        return {
            name: Worksheet(name, parts[key], self.xml(parts[key]), self._folds[parts[key]])
            for name, sheet in zip(
                self.sheet_names, self.xml(self.main).iter(f"{MAIN}sheet"), strict=True
            )
            if (key := sheet.get(f"{{{OFFICE}}}id", "")) in parts
        }

    def sheet_named(self, name: str) -> str | None:
        """As the worksheet spells its name. A formula may use any letter case."""
        if name in self.sheets:
            return name
        return next((own for own in self.sheets if own.lower() == name.lower()), None)

    def sheets_between(self, ends: str) -> list[str]:
        """The worksheets that Jan:Mar or Jan stands for; none if an end is missing."""
        names, found = list(self.sheets), list(map(self.sheet_named, ends.split(":")))
        places = [names.index(name) for name in found if name]
        return names[min(places) : max(places) + 1] if all(found) else []

    def formulas(self) -> list[FormulaCell]:
        """Of all sheets, in tab order."""
        return [formula for sheet in self.sheets.values() for formula in sheet.formulas]

    def read_formulas_again(self) -> None:
        """After they have been edited."""
        for sheet in self.sheets.values():
            vars(sheet).pop("formulas", None)
        vars(self).pop("names", None)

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

    def setting(self, element: str, name: str, default: bool) -> bool:
        """One of the workbook's switches, such as date1904 in workbookPr."""
        found = self.xml(self.main).find(f"{MAIN}{element}[@{name}]")
        return default if found is None else found.get(name) in YES

    def filtered_rows(self, sheet: Worksheet) -> set[int]:
        """The hidden rows that a filter hides, and not the user."""
        holders = [sheet.root, *map(self.xml, self.related(sheet.part, "table").values())]
        filters = [found for holder in holders for found in holder.iterfind(f"{MAIN}autoFilter")]
        boxes = [Box.parse(found.get("ref", "A1")) for found in filters if len(found)]
        if sheet.root.find(f"{MAIN}sheetPr[@filterMode='1']") is not None:
            return sheet.hidden_rows
        return {row for row in sheet.hidden_rows if any(b.top < row <= b.bottom for b in boxes)}

    def stored_value(self, sheet: str, row: int, column: int) -> Cell:
        return self.sheets[sheet].stored_value(row, column, lambda n: self._shared_texts[n])

    def number_format(self, sheet: str, row: int, column: int) -> str:
        return self._number_formats.get(self.sheets[sheet].style(row, column), "General")

    def to_bytes(self, compress: bool = True) -> bytes:
        """The same content gives the same bytes: members carry no time."""
        return zipped(((part, self._content(part)) for part in self.parts), compress)

    def _content(self, part: str) -> Iterator[bytes | memoryview]:
        if part not in self._edited:
            return iter([self.parts[part]])
        tree = self._trees[part]
        xml = etree.tostring(tree, encoding="UTF-8", xml_declaration=True, standalone=True)
        return self._folds[part].unfolded(xml) if part in self._folds else iter([xml])

    def _member(self, part: str) -> bytes:
        if part not in self.parts:
            raise InputError(self.name, f"is damaged: {part} is missing. Save it again.")
        return self.parts[part]

    def _check_size(self) -> None:
        values = sum(folds.count_values() for folds in self._folds.values())
        formulas = sum(folds.count_formulas() for folds in self._folds.values())
        if values > MAX_VALUES or formulas > MAX_FORMULAS:
            raise InputError(
                self.name,
                f"has {values:,} cells with values and {formulas:,} with formulas; the limits are "
                f"{MAX_VALUES:,} and {MAX_FORMULAS:,} cells. Split it, or value policies from a "
                "file with: xladdin value",
            )

    @cached_property
    def _shared_texts(self) -> list[str]:
        return [
            unescape("".join(text.text or "" for text in item.iter(f"{MAIN}t")))
            for part in self.related(self.main, "sharedStrings").values()
            for item in self.xml(part)
        ]

    @cached_property
    def _number_formats(self) -> dict[int, str]:
        """By the number of a cell's style."""
        for styles in map(self.xml, self.related(self.main, "styles").values()):
            codes = dict(BUILTIN_FORMATS) | {
                int(own.get("numFmtId", 0)): own.get("formatCode", "")
                for own in styles.iterfind(f"{MAIN}numFmts/{MAIN}numFmt")
            }
            return {
                number: codes.get(int(style.get("numFmtId", 0)), "General")
                for number, style in enumerate(styles.iterfind(f"{MAIN}cellXfs/{MAIN}xf"))
            }
        return {}


def zipped(parts: Iterable[tuple[str, Iterable[bytes | memoryview]]], compress: bool) -> bytes:
    """An archive of parts, each given in pieces."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for part, pieces in parts:
            member = zipfile.ZipInfo(part)
            member.compress_type = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
            with archive.open(member, "w") as stream:
                for piece in pieces:
                    stream.write(piece)
    return buffer.getvalue()


def relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", f"{name}.rels")


def _target(part: str, link: Element) -> str:
    path = posixpath.join("/", posixpath.dirname(part), unquote(link.get("Target", "")))
    return posixpath.normpath(path).lstrip("/")
