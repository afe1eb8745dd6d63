"""Works out which cells a reference means, also one that OFFSET, INDEX or INDIRECT computes.

The engine neither orders nor reports what such a reference reads. So each value that it depends
on is put to the engine as a question, and with the answers the next round gets a plain range.
"""

import re
from collections.abc import Callable

from udfs.cells import NA, VALUE, Cell, CellError
from workbooks.recalc.expansion import NAMED, expanded
from workbooks.recalc.functions.values import ResultError, logical, number, require, text
from workbooks.recalc.parsing import Node, parse
from workbooks.recalc.refusals import unsupported
from workbooks.xlsx.addresses import Area, Box, address
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import tokens
from workbooks.xlsx.worksheet import FormulaCell

REF = "#REF!"
COMPUTED = ("OFFSET", "INDIRECT")
"""Their references may lie anywhere."""

_R1C1 = re.compile(r"R(\d*|\[-?\d+\])C(\d*|\[-?\d+\])(?=:|$)", re.IGNORECASE)


class UnansweredError(Exception):
    """A question is new in this round."""


def is_reference(node: Node) -> bool:
    """Whether it can be one."""
    if node.kind == "group" or node.name in ("INDEX", "SINGLE", NAMED):
        return any(map(is_reference, node.parts[:1]))
    if node.name in ("IF", "CHOOSE"):
        return any(map(is_reference, node.parts[1:]))
    if node.name == "XLOOKUP":
        return any(map(is_reference, node.parts[2:3]))
    if node.kind in ("cell", "range"):
        return ":" not in node.token.prefix
    return node.kind == "span" or node.name in (*COMPUTED, "ANCHORARRAY")


class References:
    """Of one formula. `ask` gives the values of expressions, or raises `UnansweredError`."""

    def __init__(
        self, package: Package, formula: FormulaCell, ask: Callable[..., list[Cell]]
    ) -> None:
        self.package, self.formula, self.ask = package, formula, ask

    def area(self, node: Node) -> Area | None:
        """None for a value. Raises `ResultError` where Excel has an error for the reference."""
        if node.kind in ("cell", "range"):
            return self.written(node)
        if not is_reference(node):
            return None
        if node.kind == "group" or node.name == NAMED:
            return self.area(node.parts[0])
        require(node.parts, VALUE)
        found: Area | None = getattr(self, f"_{(node.name or node.kind).lower()}")(
            node, *node.parts
        )
        require(found is None or found.box.fits_sheet, REF)
        return found

    def written(self, node: Node) -> Area:
        sheet = self.package.sheet_named(node.token.prefix or self.formula.sheet)
        try:
            box = Box.parse(node.token.body)
        except ValueError:
            raise ResultError(REF) from None
        if sheet is None or not box.fits_sheet:
            raise ResultError(REF)
        return Area(sheet, box)

    def own_cell(self, area: Area) -> Area | None:
        """The area's cell in the formula's row or column, if it has one."""
        box, (row, column) = area.box, self.formula.box[:2]
        row, column = row if box.height > 1 else box.top, column if box.width > 1 else box.left
        return Area(area.sheet, Box(row, column, row, column)) if box.holds(row, column) else None

    def _required(self, node: Node) -> Area:
        if (area := self.area(node)) is None:
            raise ResultError(node.token.body if node.kind == "error" else VALUE)
        return area

    def _span(self, _: Node, *ends: Node) -> Area:
        first, *others = map(self._required, ends)
        for other in others:
            require(other.sheet == first.sheet, VALUE)
            first = Area(first.sheet, first.box.around(other.box))
        return first

    def _single(self, _: Node, inner: Node, *__: Node) -> Area | None:
        area = self.area(inner)
        require(area is None or self.own_cell(area), VALUE)
        return area and self.own_cell(area)

    def _offset(self, _: Node, base: Node, *steps: Node) -> Area:
        answers = self.ask(*steps)
        sheet, box = self._required(base)
        wanted = [0, 0, box.height, box.width]
        for at, (step, answer) in enumerate(zip(steps[:4], answers, strict=False)):
            if step.kind != "skipped":
                length = number(answer)
                wanted[at] = int(length) or int(at > 1 and length > 0)
        down, across, height, width = wanted
        require(height and width, REF)
        top, left = box.top + down + min(height + 1, 0), box.left + across + min(width + 1, 0)
        return Area(sheet, Box.sized(top, left, abs(height), abs(width)))

    def _index(self, _: Node, base: Node, *indices: Node) -> Area | None:
        row, column, *_others = [int(number(answer)) for answer in self.ask(*indices)] + [0, 0]
        if (area := self.area(base)) is None:
            return None
        if len(indices) == 1:
            require(min(area.box.height, area.box.width) == 1 or not row, REF)
            row, column = (0, row) if area.box.height == 1 else (row, 0)
        require(min(row, column) >= 0, VALUE)
        return _part_of(area, row, column)

    def _xlookup(self, call: Node, wanted: Node, cells: Node, results: Node, *rest: Node) -> Area:
        [place] = self.ask(call._replace(name="XMATCH", parts=(wanted, cells, *rest[1:])))
        if place == CellError(NA) and rest and rest[0].kind != "skipped":
            return self._required(rest[0])
        searched, area = self.area(cells), self._required(results)
        is_row = searched.box.width > 1 if searched else area.box.height == 1
        return _part_of(area, *((0, int(number(place))) if is_row else (int(number(place)), 0)))

    def _if(self, _: Node, condition: Node, *branches: Node) -> Area | None:
        chosen = branches[0 if logical(*self.ask(condition)) else 1 :]
        return self.area(chosen[0]) if chosen else None

    def _choose(self, _: Node, index: Node, *branches: Node) -> Area | None:
        chosen = int(number(*self.ask(index)))
        require(1 <= chosen <= len(branches), VALUE)
        return self.area(branches[chosen - 1])

    def _anchorarray(self, call: Node, anchor: Node, *_: Node) -> Area:
        size = self.ask(*(call._replace(name=name, parts=(call,)) for name in ("ROWS", "COLUMNS")))
        sheet, box = self._required(anchor)
        return Area(sheet, Box.sized(box.top, box.left, *(int(number(n)) for n in size)))

    def _indirect(self, _: Node, *arguments: Node) -> Area:
        words, *style = self.ask(*arguments)
        words = text(words).strip()
        if style and not logical(style[0]):
            words = _R1C1.sub(self._a1, words)
        written = list(tokens(words))
        if "[" in words.rpartition("!")[0]:
            raise unsupported(f"{words}, which lies in another workbook,")
        is_plain = all(t.kind in ("cell", "range", "name", "table") for t in written[::2])
        require(len(written) % 2 and is_plain and all(t.text == ":" for t in written[1::2]), REF)
        node = parse(expanded(self.package, self.formula, words))
        require(node.kind in ("cell", "range", "span"), REF)
        return self._required(node)

    def _a1(self, match: re.Match[str]) -> str:
        row, column = (
            int(part) if part.isdigit() else own + int(part.strip("[]") or 0)
            for part, own in zip(match.groups(), self.formula.box[:2], strict=True)
        )
        require(Box(row, column, row, column).fits_sheet, REF)
        return address(row, column)


def _part_of(area: Area, row: int, column: int) -> Area:
    """0 stands for all rows or columns."""
    box = area.box
    require(row <= box.height and column <= box.width, REF)
    if row:
        box = box._replace(top=box.top + row - 1, bottom=box.top + row - 1)
    if column:
        box = box._replace(left=box.left + column - 1, right=box.left + column - 1)
    return Area(area.sheet, box)
