"""What templates hand to a sheet, and get back from it."""

from dataclasses import dataclass

from workbooks.layout import style
from workbooks.layout.validation import Valid
from workbooks.xlsx.addresses import Box


class Live(str):
    """A formula, with its equals sign. Any other text is written as text, whatever it says."""


def picked(label: str, block: str, column: int = 2) -> str:
    """Formula text for one entry of a labelled block, such as LV_RISK returns."""
    return f'VLOOKUP("{label}",{block},{column},FALSE)'


@dataclass(frozen=True)
class Column:
    header: str
    format: str = style.TEXT
    """Columns of `style.TEXT` are aligned left, all others right."""
    valid: Valid | None = None
    """Marks the column as an input."""
    is_input: bool = False
    """Marks an input that takes any entry."""
    wrap: bool = False


@dataclass(frozen=True)
class Area:
    """The rows of a table below its header, spare rows included."""

    sheet: str
    box: Box

    def column(self, index: int) -> str:
        """A reference to one column, counted from 0."""
        left = self.box.left + index
        return self.box._replace(left=left, right=left).on(self.sheet)

    def cell(self, row: int, column: int) -> str:
        return Box.sized(self.box.top + row, self.box.left + column, 1, 1).on(self.sheet)

    @property
    def with_header(self) -> str:
        return self.box._replace(top=self.box.top - 1).on(self.sheet)

    @property
    def surroundings(self) -> str:
        """Two references: the cells below the table and beside its header, where a paste that is
        too large would land.
        """
        below = Box.sized(self.box.bottom + 1, self.box.left, 10, self.box.width)
        beside = Box.sized(self.box.top - 1, self.box.right + 1, 1, 1)
        return f"{below.on(self.sheet)},{beside.on(self.sheet)}"


@dataclass(frozen=True)
class Headline:
    label: str
    sheet: str
    cell: str
    format: str
