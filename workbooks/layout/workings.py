"""A sheet of labelled blocks. Each is calculated once, and other sheets look into it by name.

Every call carries its arguments to Python cell by cell, so a repeated one makes each edit slow.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from workbooks.layout.book import Book
from workbooks.layout.parts import Column, picked

_NUMBER = "#,##0.0000"
_LABEL_WIDTH, _VALUES_WIDTH, _PAGE_ROWS = 36, 66, 48


@dataclass(frozen=True)
class Block:
    name: str
    heading: str
    call: str
    rows: int
    """The most that the call spills, with its header if it has one."""
    values: Sequence[str] = ("Value",)
    """The headers of the columns beside the labels."""
    own_header: bool = False
    format: str = _NUMBER
    text_lines: Mapping[int, int] = field(default_factory=dict)
    """For each row, from 0 below the header, that holds a long text: the lines that it needs."""

    def __getitem__(self, label: str) -> str:
        """Formula text for the first entry beside a label."""
        return self.entry(label, self.values[0])

    def entry(self, label: str, header: str) -> str:
        return picked(label, self.name, self.values.index(header) + 2)

    @property
    def corner(self) -> str:
        """The name of the cell that holds the formula, and its error if it fails."""
        return f"{self.name}_formula"


def unless_zero(value: str, scale: str, ratio: str, is_block: bool = False) -> str:
    """Formula text in which a ratio to a zero value reads "undefined".

    An IFERROR alone would hide every other failure too, a missing add-in among them.
    """
    if_zero = f'IFERROR({ratio},"undefined")' if is_block else '"undefined"'
    return f"IF(ABS({value})<=0.00000001*{scale},{if_zero},{ratio})"


def add_workings(book: Book, *blocks: Block) -> None:
    most = max(len(block.values) for block in blocks)
    sheet = book.sheet(
        "Workings",
        "The blocks behind the results",
        "Each is one formula, and is named as its first header says. The other sheets look their "
        "figures up here, so that nothing is calculated twice.",
        (_LABEL_WIDTH, *[_VALUES_WIDTH / most] * most),
    )
    page_top = 1
    for block in blocks:
        if sheet.row + block.rows > page_top + _PAGE_ROWS and block is not blocks[0]:
            sheet.page_break()
            page_top = sheet.row
        sheet.heading(block.heading)
        columns = [Column(block.name), *(Column(header, block.format) for header in block.values)]
        rows = block.rows - block.own_header
        area = sheet.spill(f"={block.call}", columns, rows, block.own_header, name=block.name)
        sheet.define(block.corner, area.cell(-block.own_header, 0))
        for row, lines in block.text_lines.items():
            sheet.wrap(area.box.top + row, 2, lines)
        sheet.skip()
