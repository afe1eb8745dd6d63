"""One sheet's XML: its formula cells, and the values stored in cells."""

import re
from bisect import bisect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from lxml import etree
from openpyxl.formula.translate import Translator
from openpyxl.utils.escape import unescape

from lifemath.files.archives import parse_xml
from udfs.cells import Cell, CellError
from workbooks.xlsx.addresses import Area, Box, address, place, position
from workbooks.xlsx.folds import Folds

Element: TypeAlias = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _CELL, _FORMULA, _VALUE, _INLINE = (f"{MAIN}{tag}" for tag in ("row", "c", "f", "v", "is"))
YES = ("1", "true")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)""")
_LOGICAL = re.compile(rb"""<[^<>]* t=["']b["'][^>]*>""")
_ADDRESS = re.compile(rb"""\sr=["']([A-Z]+\d+)""")
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True, eq=False, slots=True)
class FormulaCell:
    sheet: str
    box: Box
    """The cell itself, or the whole range of an array formula or data table."""
    text: str
    """Without the equals sign; a shared formula is spelled out."""
    kind: str
    """normal, array or dataTable."""
    is_dynamic: bool
    """Whether the file marks the array as one that spills."""
    element: Element
    """The <f> element."""

    @property
    def place(self) -> str:
        return place(self.sheet, self.box.top, self.box.left)

    @property
    def anchor(self) -> Area:
        top, left = self.box[:2]
        return Area(self.sheet, Box(top, left, top, left))

    @property
    def has_stored_value(self) -> bool:
        return self.element.getnext() is not None


class _Cells(dict[tuple[int, int], Element]):
    """By row and column. Asking for a cell that may lie in a fold opens the fold."""

    def __init__(self, unfold: Callable[[int], None]) -> None:
        self._unfold = unfold

    def get(self, spot: tuple[int, int], default: Any = None) -> Any:
        if spot not in self:
            self._unfold(spot[0])
        return super().get(spot, default)


class Worksheet:
    def __init__(self, name: str, part: str, root: Element, folds: Folds) -> None:
        self.name, self.part, self.root, self._folds = name, part, root, folds
        self._rows: dict[int, Element] = {}
        self.cells = _Cells(self._unfold)
        self._data = root.find(f"{MAIN}sheetData")
        self._marks = {_fold_number(mark): mark for mark in self._children() if _is_mark(mark)}
        self._fold_starts = [(rows.start, number) for number, rows in folds.rows.items()]
        number = 0
        for row in root.iter(_ROW):
            number = int(row.get("r") or number + 1)
            self._read_row(row, number)

    @cached_property
    def formulas(self) -> list[FormulaCell]:
        """As the sheet was read."""
        found = []
        shared: dict[str | None, Translator] = {}
        for element in self.root.iter(_FORMULA):
            cell = element.getparent()
            if cell is None or cell.tag != _CELL:
                continue
            row, column = position(cell.get("r", ""))
            text, kind = element.text or "", element.get("t", "normal")
            box = Box(row, column, row, column)
            if kind == "shared":
                kind, group = "normal", element.get("si")
                if text:
                    shared[group] = Translator(f"={text}", address(row, column))
                else:
                    text = shared[group].translate_formula(address(row, column))[1:]
            elif kind != "normal":
                box = Box.parse(element.get("ref") or box.text())
            if text or kind == "dataTable":
                is_dynamic = kind == "array" and "cm" in cell.attrib
                found.append(FormulaCell(self.name, box, text, kind, is_dynamic, element))
        return found

    @cached_property
    def hidden_rows(self) -> set[int]:
        folded = (pair for number in self._marks for pair in self._folds.row_tags(number))
        return {number for number, tag in folded if _HIDDEN.search(tag)} | {
            number for number, row in self._rows.items() if row.get("hidden") in YES
        }

    @cached_property
    def last_row(self) -> int:
        """No value lies further down, as the sheet was read. Formats may."""
        folded = next((n for n in reversed(self._marks) if self._folds.has_values(n)), None)
        rows = [] if folded is None else [row for row, _ in self._folds.row_tags(folded)]
        filled = (n for n, row in self._rows.items() if any(len(c) or _is_mark(c) for c in row))
        return max([1, *rows, *filled])

    @cached_property
    def last_column(self) -> int:
        """No cell lies further right, as the sheet was read."""
        folded = map(self._folds.last_column, self._folds.pieces)
        return max([1, *folded, *{column for _, column in self.cells}])

    def logicals(self) -> list[tuple[int, int]]:
        """Where the constants TRUE and FALSE stand."""
        tags = (tag for piece in self.constants() for tag in _LOGICAL.findall(piece))
        return [position(name.decode()) for tag in tags for name in _ADDRESS.findall(tag)]

    def stored_value(self, row: int, column: int, texts: Callable[[int], str]) -> Cell:
        """`texts` looks up a shared string."""
        cell = self.cells.get((row, column))
        if cell is None:
            return None
        kind, text = cell.get("t", "n"), cell.findtext(_VALUE)
        if kind == "inlineStr":
            return unescape("".join(part.text or "" for part in cell.iter(f"{MAIN}t")))
        if kind == "str" and text is not None:
            return unescape(text)
        if not text or kind == "d":
            return None
        if kind == "e":
            return CellError(text)
        try:
            return texts(int(text)) if kind == "s" else text in YES if kind == "b" else float(text)
        except (ValueError, IndexError):
            return None

    def style(self, row: int, column: int) -> int:
        """The number of the format that the cell has, or would get."""
        if (cell := self.cells.get((row, column))) is not None:
            return int(cell.get("s", 0))
        return int(self._inherited_style(self._rows.get(row), column) or 0)

    def constants(self) -> Iterator[bytes | memoryview]:
        """In pieces, the XML of a sheet that holds only the values that no formula gives."""
        results = {self.cells.get(spot) for f in self.formulas for spot in f.box.positions()}
        yield self._opening
        for row in self._children():
            if _is_mark(row):
                yield from self._folded_values(row)
                continue
            pieces: list[bytes | memoryview] = []
            for cell in row:
                if _is_mark(cell):
                    pieces += self._folded_values(cell)
                elif len(cell) and cell not in results:
                    pieces.append(etree.tostring(cell, with_tail=False))
            if pieces:
                prefix, number = self._folds.prefix, row.get("r", "").encode()
                yield b'<%brow r="%b">%b</%brow>' % (prefix, number, b"".join(pieces), prefix)
        yield self._closing

    def set_formula(self, formula: FormulaCell, text: str, array: Box | None = None) -> None:
        """Make it a formula of its own: a plain one, or an array over `array`."""
        formula.element.attrib.clear()
        formula.element.text = text
        self.cells[formula.box[:2]].attrib.pop("cm", "")
        if array is not None:
            formula.element.attrib.update({"t": "array", "ref": array.text()})

    def freeze(self, formula: FormulaCell) -> None:
        """Replace the formula by the values that it shows."""
        anchor = self.cells[formula.box[:2]]
        anchor.remove(formula.element)
        anchor.attrib.pop("cm", "")
        for spot in formula.box.positions():
            if (cell := self.cells.get(spot)) is not None:
                _inline_text(cell)

    def set_constant(self, row: int, column: int, value: Cell) -> None:
        """In place of all that the cell holds."""
        if (cell := self.cells.get((row, column))) is not None:
            cell[:] = []
            for attribute in ("t", "cm", "vm"):
                cell.attrib.pop(attribute, "")
        self.set_value(row, column, value)
        _inline_text(self.cells[row, column])

    def clear_results(self, formula: FormulaCell) -> None:
        """Drop what the formula last showed, in all its cells; their formats stay."""
        for spot in formula.box.positions():
            if (cell := self.cells.get(spot)) is not None:
                cell[:] = [child for child in cell if child is formula.element]
                for attribute in ("t", "vm"):
                    cell.attrib.pop(attribute, "")

    def set_value(self, row: int, column: int, value: Cell) -> None:
        """Store a formula's result in a cell that holds no value."""
        cell = self.cells.get((row, column))
        if cell is None:
            cell = self._new_cell(row, column)
        if isinstance(value, str):
            value = _NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value)
            cell.set("t", "str")
            etree.SubElement(
                cell, _VALUE, _KEEP_SPACES if value != value.strip() else {}
            ).text = value
            return
        if isinstance(value, CellError):
            cell.set("t", "e")
            text = value.code
        elif isinstance(value, bool):
            cell.set("t", "b")
            text = str(int(value))
        else:
            text = repr(float(value or 0)).removesuffix(".0")
        etree.SubElement(cell, _VALUE).text = text

    def update_dimension(self) -> None:
        """Readers that stream a sheet stop where this element says."""
        dimension = self.root.find(f"{MAIN}dimension")
        if dimension is None or not self.cells:
            return
        rows, columns = {row for row, _ in self.cells}, {column for _, column in self.cells}
        if self._folds.pieces:
            rows, columns = rows | {1, self.last_row}, columns | {1, self.last_column}
        dimension.set("ref", Box(min(rows), min(columns), max(rows), max(columns)).text())

    def _children(self) -> list[Element]:
        """The rows, and the marks of folded ones."""
        children = () if self._data is None else self._data
        return [child for child in children if child.tag == _ROW or _is_mark(child)]

    def _read_row(self, row: Element, number: int) -> None:
        row.set("r", str(number))
        self._rows[number], column = row, 0
        for cell in row.iterchildren(_CELL):
            if not (name := cell.get("r")):  # the format lets writers leave it out
                cell.set("r", name := address(number, column + 1))
            column = position(name)[1]
            self.cells[number, column] = cell

    def _unfold(self, row: int) -> None:
        if not self._folds.pieces:
            return
        if row in self._rows:
            if marks := list(self._rows[row].iterchildren(etree.PI)):
                for mark in marks:
                    self._open(mark)
                self._read_row(self._rows[row], row)
        elif above := bisect(self._fold_starts, (row + 1,)):
            number = self._fold_starts[above - 1][1]
            if number in self._marks and row in self._folds.rows[number]:
                for opened in self._open(self._marks.pop(number)):
                    self._read_row(opened, int(opened.get("r", "")))

    def _open(self, mark: Element) -> list[Element]:
        xml = b"".join([self._opening, self._folds.pieces[_fold_number(mark)], self._closing])
        elements = list(parse_xml(xml, self.name)[0])
        for element in elements:
            mark.addprevious(element)
        if (parent := mark.getparent()) is not None:
            parent.remove(mark)
        return elements

    def _folded_values(self, mark: Element) -> Iterator[bytes | memoryview]:
        if self._folds.has_values(_fold_number(mark)):
            yield self._folds.pieces[_fold_number(mark)]

    @cached_property
    def _opening(self) -> bytes:
        """With the namespaces that folded rows may use."""
        root = etree.tostring(etree.Element(self.root.tag, nsmap=dict[Any, str](self.root.nsmap)))
        return root.removesuffix(b"/>") + b"><%bsheetData>" % self._folds.prefix

    @cached_property
    def _closing(self) -> bytes:
        root = f"{self.root.prefix}:" if self.root.prefix else ""
        return b"</%bsheetData></%bworksheet>" % (self._folds.prefix, root.encode())

    def _new_cell(self, row: int, column: int) -> Element:
        if row not in self._rows:
            self._rows[row] = etree.Element(_ROW, r=str(row))
            above = next((self._rows[r] for r in range(row - 1, 0, -1) if r in self._rows), None)
            if above is None:
                next(self.root.iter(f"{MAIN}sheetData")).insert(0, self._rows[row])
            else:
                above.addnext(self._rows[row])
        parent = self._rows[row]
        parent.attrib.pop("spans", "")
        cell = self.cells[row, column] = etree.Element(_CELL, r=address(row, column))
        if style := self._inherited_style(parent, column):
            cell.set("s", style)
        left = next((c for c in range(column - 1, 0, -1) if (row, c) in self.cells), 0)
        if left:
            self.cells[row, left].addnext(cell)
        else:
            parent.insert(0, cell)
        return cell

    def _inherited_style(self, row: Element | None, column: int) -> str | None:
        """An empty cell shows the format of its row or column; a stored one must name it."""
        if row is not None and row.get("customFormat") in YES:
            return row.get("s")
        for span in self._column_spans:
            if int(span.get("min", 0)) <= column <= int(span.get("max", 0)):
                return span.get("style")
        return None

    @cached_property
    def _column_spans(self) -> list[Element]:
        return self.root.findall(f"{MAIN}cols/{MAIN}col")


def _inline_text(cell: Element) -> None:
    if cell.get("t") == "str":  # the type of a formula's text
        cell.set("t", "inlineStr")
        text, cell[:] = cell[0], []
        text.tag = f"{MAIN}t"
        etree.SubElement(cell, _INLINE).append(text)


def _is_mark(element: Element) -> bool:
    return isinstance(element, etree._ProcessingInstruction) and element.target == "fold"


def _fold_number(mark: Element) -> int:
    return int(mark.text or "")
