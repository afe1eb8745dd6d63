"""A workbook in the house style, saved with its values calculated."""

import io
from collections.abc import Sequence
from datetime import date
from functools import cached_property
from pathlib import Path

from openpyxl import Workbook, load_workbook
from openpyxl.worksheet.formula import ArrayFormula

from lifemath.files.output import whole_file
from workbooks.layout.sheet import Sheet
from workbooks.recalc import Problem, recalculate_package
from workbooks.xlsx.array_needs import needs_array
from workbooks.xlsx.package import Package
from workbooks.xlsx.spills import CREATOR

_EXCEL_365 = 191029
_DATES = "{http://purl.org/dc/terms/}"


class Book:
    """Add sheets first: once calculated or saved, it no longer changes."""

    def __init__(self, title: str) -> None:
        self.sheets: list[Sheet] = []
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.worksheets[0])
        self.workbook.properties.title, self.workbook.properties.creator = title, CREATOR
        # Excel recalculates on opening otherwise, and shows #NAME? to readers without the add-in.
        self.workbook.calculation.calcId = _EXCEL_365
        self.workbook.calculation.fullCalcOnLoad = False

    def sheet(self, name: str, title: str, answers: str, widths: Sequence[float]) -> Sheet:
        """`answers` is the line under the title that says what the sheet is for."""
        self.sheets.append(Sheet(self.workbook.create_sheet(name), title, answers, widths))
        return self.sheets[-1]

    @cached_property
    def calculated(self) -> tuple[bytes, list[Problem]]:
        """The file, undated so that it is reproducible, and the cells that hold errors."""
        self._protect_arrays()
        buffer = io.BytesIO()
        self.workbook.save(buffer)
        package = Package(buffer.getvalue())
        properties = package.edit("docProps/core.xml")
        properties[:] = [item for item in properties if not item.tag.startswith(_DATES)]
        problems = recalculate_package(package)
        return package.to_bytes(), problems

    def save(self, path: Path) -> list[Problem]:
        data, problems = self.calculated
        with whole_file(path) as draft:
            draft.write_bytes(data)
        return problems

    def values(self) -> Workbook:
        return load_workbook(io.BytesIO(self.calculated[0]), data_only=True)

    def headlines(self) -> list[tuple[str, str]]:
        """Label and value, rounded as the cell shows it."""
        values = self.values()
        return [
            (line.label, shown(values[line.sheet][line.cell].value, line.format))
            for sheet in self.sheets
            for line in sheet.headlines
        ]

    def _protect_arrays(self) -> None:
        """Formulas that work on arrays become array formulas, which Excel does not cut.

        The others stay plain: LibreOffice shows cached values only for those.
        """
        names = self.workbook.defined_names
        ranges = {name.lower() for name in names if ":" in names[name].attr_text}
        for worksheet in self.workbook.worksheets:
            for row in worksheet.iter_rows():
                for cell in row:
                    if cell.data_type == "f" and isinstance(text := cell.value, str):
                        as_array = ArrayFormula(cell.coordinate, text)
                        cell.value = as_array if needs_array(text, ranges) else text


def shown(value: object, number_format: str) -> str:
    if isinstance(value, date):
        return f"{value:%Y-%m-%d}"
    if not isinstance(value, int | float):
        return str(value)
    decimals = number_format.partition(".")[2].partition("E")[0].count("0")
    kind = "%" if "%" in number_format else "e" if "E" in number_format else "f"
    return f"{value:{',' if ',' in number_format else ''}.{decimals}{kind}}"
