"""One sheet's XML: its formula cells, and the values stored in cells."""

import re
from bisect import bisect
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

from lxml import etree
from openpyxl.formula.translate import Translator

from udfs.cells import Cell, CellError
from workbooks.xlsx.addresses import Box, address, place, position

Element: TypeAlias = etree._Element

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _CELL, _FORMULA, _VALUE, _INLINE = (f"{MAIN}{tag}" for tag in ("row", "c", "f", "v", "is"))
_KEEP_SPACES = {"{http://www.w3.org/XML/1998/namespace}space": "preserve"}
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")


@dataclass(frozen=True, eq=False)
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


class Worksheet:
    def __init__(self, name: str, part: str, root: Element) -> None:
        self.name, self.part, self.root = name, part, root
        self._rows: dict[int, Element] = {}
        self.cells: dict[tuple[int, int], Element] = {}
        number = 0
        for row in root.iter(_ROW):
            number, column = int(row.get("r") or number + 1), 0
            row.set("r", str(number))
            self._rows[number] = row
            for cell in row.iterchildren(_CELL):
                if not (name_of_cell := cell.get("r")):  # the format lets writers leave it out
                    cell.set("r", name_of_cell := address(number, column + 1))
                column = position(name_of_cell)[1]
                self.cells[number, column] = cell

    @cached_property
    def formulas(self) -> list[FormulaCell]:
        """As the sheet was read."""
        found = []
        shared: dict[str | None, Translator] = {}
        for (row, column), cell in self.cells.items():
            element = cell.find(_FORMULA)
            if element is None:
                continue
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
            cell = self.cells.get(spot)
            if cell is not None and cell.get("t") == "str":  # the type of a formula's text
                cell.set("t", "inlineStr")
                text, cell[:] = cell[0], []
                text.tag = f"{MAIN}t"
                etree.SubElement(cell, _INLINE).append(text)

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
        if dimension is not None and self.cells:
            rows, columns = zip(*self.cells, strict=True)
            dimension.set("ref", Box(min(rows), min(columns), max(rows), max(columns)).text())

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
        columns = [position(other.get("r", ""))[1] for other in parent.iterchildren(_CELL)]
        parent.insert(bisect(columns, column), cell)
        return cell

    def _inherited_style(self, row: Element, column: int) -> str | None:
        """An empty cell shows the format of its row or column; a stored one must name it."""
        if row.get("customFormat") in ("1", "true"):
            return row.get("s")
        for span in self._column_spans:
            if int(span.get("min", 0)) <= column <= int(span.get("max", 0)):
                return span.get("style")
        return None

    @cached_property
    def _column_spans(self) -> list[Element]:
        return self.root.findall(f"{MAIN}cols/{MAIN}col")
