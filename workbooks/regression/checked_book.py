"""A workbook that holds live formulas beside published figures, and sums up on its first sheet."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from openpyxl import Workbook

from lifemath.inputs.text import parse_number
from workbooks.layout import Area, Book, Column, Live, Sheet, style
from workbooks.layout.sheet import FAIL, PASS
from workbooks.regression.figures import Figure, number_or_text
from workbooks.regression.tracing import formulas_behind
from workbooks.xlsx.addresses import address

WIDTHS = (34, 17, 17, 17, 11, 8, 8, 52)
"""Of a sheet with checks. Its inputs go above them, in the same columns."""

_COLUMNS = (
    Column("Quantity", wrap=True),
    Column("Value", style.RATIO),
    Column("Printed", style.RATIO),
    Column("Expected", style.RATIO),
    Column("Tolerance", style.SCIENTIFIC),
    Column("Check"),
    Column("Id"),
    Column("Remark", wrap=True),
)
_VALUE, _PRINTED, _EXPECTED, _VERDICT, _REMARK = 1, 2, 3, 5, 7
_REMARKS = {"erratum": "Erratum. ", "extension": "Not in the source. "}
_WIDEST_TOLERANCE = 1e-3
"""As a share of the figure. That of a print with one digit would let even 0 pass."""

Kind: TypeAlias = Literal["formula", "arithmetic", "repeat"]
"""A figure tests a formula of ours, is arithmetic on the inputs alone, or repeats another."""


@dataclass(frozen=True)
class Outcome:
    id: str
    printed: float | str | None
    expected: float
    value: float | None
    """None where the cell holds no number."""
    ok: bool
    kind: Kind


@dataclass
class _Check:
    figure: Figure
    formula: str
    kind: Kind = "formula"


class CheckedBook(Book):
    """Add sheets with `checked_sheet`, their figures with `checks`, and end with `sum_up`."""

    def __init__(self, title: str, citation: str) -> None:
        super().__init__(title)
        self.title = title
        self._summary = self.sheet(
            "Summary",
            title,
            "Do the formulas reproduce the figures? Each is a live formula on the "
            "inputs shown. It passes if it is within the tolerance of the expected value: an "
            "independent recomputation, which differs from the print only where that is wrong.",
            (34, 11, 11, 11, 12, 11, 9),
        )
        self._summary.note(f"Source: {citation}")
        self._summary.skip()
        self.formulas_called: set[str] = set()
        self._checked = 0
        self._areas: list[tuple[Area, Sequence[_Check]]] = []

    def checked_sheet(self, name: str, title: str, answers: str) -> Sheet:
        """It stands before any other sheets but the summary."""
        sheet = self.sheet(name, title, answers, WIDTHS)
        self._checked += 1
        self.workbook.move_sheet(name, self._checked + 1 - len(self.sheets))
        return sheet

    def checks(
        self, sheet: Sheet, figures: Mapping[str, Figure], formulas: Iterable[tuple[str, str]]
    ) -> None:
        """A row for each pair of a figure's id and its formula, without the equals sign."""
        checks = [_Check(_narrowed(figures[id]), f"={formula}") for id, formula in formulas]
        sheet.heading("Figures")
        rows = [_row(row, check) for row, check in enumerate(checks, sheet.row + 1)]
        area = sheet.table(_COLUMNS, rows)
        sheet.worksheet.print_title_rows = f"{area.box.top - 1}:{area.box.top - 1}"
        sheet.verdicts(area.column(_VERDICT))
        for row, figure in enumerate((check.figure for check in checks), area.box.top):
            decimals = max(-math.floor(math.log10(figure.tolerance or 1)), 0)
            for index, digits in (
                (_VALUE, decimals),
                (_EXPECTED, decimals),
                (_PRINTED, _printed_decimals(figure.printed)),
            ):
                sheet.worksheet.cell(row, 1 + index).number_format = _number_format(digits)
        self._areas.append((area, checks))

    def _classify(self) -> None:
        """Only the finished workbook shows what is behind a name."""
        first_ids: dict[tuple[str, str], str] = {}
        for area, checks in self._areas:
            for row, check in enumerate(checks, area.box.top):
                figure = check.figure
                called = formulas_behind(self.workbook, area.sheet, check.formula)
                self.formulas_called |= called
                first = first_ids.setdefault((check.formula, f"{figure.expected:.6g}"), figure.id)
                if not called or first != figure.id:
                    check.kind = "repeat" if called else "arithmetic"
                    reason = f"Repeats {first}." if called else "Arithmetic only."
                    cell = self.workbook[area.sheet].cell(row, 1 + _REMARK)
                    cell.value = f"{reason} {cell.value or ''}".strip()

    def sum_up(self) -> None:
        self._classify()
        sheet = self._summary
        top, last = sheet.row + 5, sheet.row + 4 + len(self._areas)
        sheet.result(
            "Figures", Live(f"=SUM(B{top}:B{last})"), style.WHOLE, "figures", headline=True
        )
        sheet.result("Passed", Live(f"=SUM(C{top}:C{last})"), style.WHOLE, "passed", headline=True)
        sheet.result("Check", _verdict("passed=figures"), style.TEXT, "verdict")
        sheet.verdicts(address(sheet.row - 1, 2))
        sheet.skip()
        headers = ("Figures", "Passed", "Errata", "Arithmetic", "Repeats")
        counts = [Column(header, style.WHOLE) for header in headers]
        rows = [
            [
                area.sheet,
                len(checks),
                Live(f'=COUNTIF({area.column(_VERDICT)},"{PASS}")'),
                sum(check.figure.status == "erratum" for check in checks),
                sum(check.kind == "arithmetic" for check in checks),
                sum(check.kind == "repeat" for check in checks),
                _verdict(f"B{row}=C{row}"),
            ]
            for row, (area, checks) in enumerate(self._areas, top)
        ]
        sheet.verdicts(sheet.table([Column("Sheet"), *counts, Column("Check")], rows).column(6))
        sheet.skip()
        sheet.note(
            "Arithmetic figures check the source's inputs, and pass through no formula of ours. "
            "Repeats have the formula of an earlier figure. Neither adds evidence on the formulas."
        )

    def outcomes(self, values: Workbook | None = None) -> list[Outcome]:
        """As calculated headless, or as they stand in `values`: this workbook from another host."""
        values = values or self.values()
        found = []
        for area, checks in self._areas:
            for row, check in enumerate(checks, area.box.top):
                figure = check.figure
                cell = values[area.sheet].cell(row, 1 + _VALUE).value
                value = float(cell) if isinstance(cell, int | float) else None
                marked = values[area.sheet].cell(row, 1 + _VERDICT).value == PASS
                close = value is not None and abs(value - figure.expected) <= figure.tolerance
                found.append(
                    Outcome(
                        figure.id,
                        number_or_text(figure.printed),
                        figure.expected,
                        value,
                        marked and close,
                        check.kind,
                    )
                )
        return found


def _narrowed(figure: Figure) -> Figure:
    widest = _WIDEST_TOLERANCE * abs(figure.expected)
    return replace(figure, tolerance=widest) if 0 < widest < figure.tolerance else figure


def _row(row: int, check: _Check) -> list[object]:
    figure = check.figure
    return [
        figure.quantity,
        Live(check.formula),
        number_or_text(figure.printed),
        figure.expected,
        figure.tolerance,
        _verdict(f"IF(ISNUMBER(B{row}),ABS(B{row}-D{row})<=E{row},FALSE)"),
        figure.id,
        (_REMARKS.get(figure.status, "") + figure.note).strip() or None,
    ]


def _verdict(condition: str) -> Live:
    return Live(f'=IF({condition},"{PASS}","{FAIL}")')


def _printed_decimals(printed: str) -> int:
    mantissa, _, exponent = printed.lower().partition("e")
    shift = parse_number(exponent, ".") or 0
    return max(len(mantissa.partition(".")[2]) - int(shift), 0)


def _number_format(decimals: int) -> str:
    return f"#,##0.{'0' * min(decimals, 12)}".rstrip(".")
