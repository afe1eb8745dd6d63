"""What a chart's value axis needs to know of the cells that it shows."""

from collections.abc import Iterable
from typing import NamedTuple

from openpyxl import Workbook

from workbooks.layout import style
from workbooks.xlsx.addresses import Box

_LEAST_STEPS = 20
"""Over this many steps of the last digit, no two of the ten or so labels read alike."""


class Extent(NamedTuple):
    least: float
    most: float

    def with_zero(self) -> "Extent":
        return Extent(min(self.least, 0), max(self.most, 0))


def fixed_extent(workbook: Workbook, references: Iterable[str]) -> Extent | None:
    """That of the cells' numbers; None if they can change, being inputs or results of formulas."""
    numbers = []
    for reference in references:
        name, _, cells = reference.rpartition("!")
        worksheet = workbook[name[1:-1].replace("''", "'") if name.startswith("'") else name]
        for spot in Box.parse(cells).positions():
            cell = worksheet.cell(*spot)
            if cell.data_type == "f" or cell.fill == style.INPUT_FILL:
                return None
            if isinstance(cell.value, int | float):
                numbers.append(cell.value)
    return Extent(min(numbers), max(numbers)) if numbers else None


def money_format(extent: Extent, thousands: str, millions: str) -> str:
    """In the largest unit that tells the labels apart."""
    for step, label in (
        (1e6, f'#,##0,,"{millions}"'),
        (1e5, f'#,##0.0,,"{millions}"'),
        (1e3, f'#,##0,"{thousands}"'),
    ):
        if extent.most - extent.least >= _LEAST_STEPS * step:
            return f"{label};-{label};0"
    return style.ROUND_MONEY
