"""Translates the operands and operators of one formula, and notes what it reads."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

from udfs.cells import NA, NAME, VALUE, Cell, CellError
from workbooks.recalc.engine_values import CIRCULAR, UNSUPPORTED, literal
from workbooks.recalc.functions.values import ResultError
from workbooks.recalc.knowledge import HELPERS, Knowledge
from workbooks.recalc.parsing import ADDITION, COMPARISON, JOINING, Node
from workbooks.recalc.reasons import general_reason
from workbooks.recalc.references import References, UnansweredError
from workbooks.recalc.refusals import UncomputableError, unsupported
from workbooks.xlsx.addresses import COLUMNS, ROWS, Area
from workbooks.xlsx.worksheet import FormulaCell

OURS = "XLADDIN"
"""XLADDIN(number, "name", ...) calls a replacement or a helper of ours."""

_WORTH_SHARING = 16


class Mode(IntEnum):
    """What becomes of a range where one value is expected."""

    PLAIN = 0
    """It is cut to the cell in the formula's row or column."""
    INSIDE_ARRAY = 1
    """It stays whole, as inside SUMPRODUCT, but IF and the like go back to the plain way."""
    ARRAY = 2


class Part(NamedTuple):
    """A translated expression."""

    text: str
    may_be_array: bool = False
    area: Area | None = None
    """If it is a plain range."""


@dataclass(slots=True)
class Translation:
    text: str = ""
    refusal: CellError | None = None
    reads: list[Area] = field(default_factory=list)
    questions: tuple[str, ...] = ()
    shared: tuple[Area, ...] = ()
    calls_ours: bool = False
    is_volatile: bool = False
    may_spill: bool = False
    """Whether a plain formula that yields an array is meant to spill."""
    cuts_columns: bool = False
    """Whether it cuts whole columns or rows to the cells in use, which spills may extend."""
    cuts_range: bool = False
    missed_range: Area | None = None
    """One that has no cell in the formula's row or column."""


class Translator:
    def __init__(
        self,
        knowledge: Knowledge,
        formula: FormulaCell,
        number: int,
        call: Callable[["Translator", Node, Mode, bool], Part],
    ) -> None:
        self.knowledge, self.formula, self.number, self._call = knowledge, formula, number, call
        self.notes = Translation()
        self.variables: dict[str, Part] = {}
        """Of LET, with their values, and of LAMBDA, with no text."""
        self.mode = Mode.PLAIN
        """For the questions that are being asked."""
        self.sheets = {formula.sheet}
        """Whole columns of all of them are cut to one length."""
        self.counts_blanks = False
        """Whether the formula may count every blank cell, so that no column is cut."""

    @property
    def references(self) -> References:
        return References(self.knowledge.package, self.formula, self.ask)

    def part(self, node: Node, mode: Mode, wants_one: bool = False) -> Part:
        """`wants_one` says that a plain formula expects one value here."""
        kind, token = node.kind, node.token
        if kind in ("cell", "range") and ":" in token.prefix:
            raise unsupported(f"this use of {token.text}")
        if kind in ("cell", "range", "span"):
            return self.reference(node, mode, wants_one)
        if kind == "call":
            return self._call(self, node, mode, wants_one)
        if kind == "operation":
            return self._operation(node, mode)
        if kind == "group":
            inner = self.part(node.parts[0], mode, wants_one)
            return inner if inner.area else inner._replace(text=f"({inner.text})")
        if kind in ("sign", "percent"):
            inner = self.value(node.parts[0], mode)
            text = f"{token.text}{inner.text}" if kind == "sign" else f"{inner.text}%"
            return Part(text, inner.may_be_array)
        if kind == "name" and (name := token.body.upper()) in self.variables:
            return Part(token.body, self.variables[name].may_be_array)
        if kind == "name" and not name.startswith("_XLETA.") and name not in ("TRUE", "FALSE"):
            return Part(NAME)
        return Part(token.body, kind == "array")

    def value(self, node: Node, mode: Mode) -> Part:
        """Where one value is expected."""
        part = self.part(node, mode, mode is Mode.PLAIN)
        return self.bounded(part) if part.may_be_array else part

    def text(self, node: Node, part: Part) -> Part:
        """The engine would write a number with 17 digits."""
        is_text = node.kind in ("text", "skipped") or node.rank == JOINING
        return part if is_text else Part(self.ours("as_text", part.text), part.may_be_array)

    def ours(self, name: str, *arguments: object) -> str:
        return f'{OURS}({self.number},"{name}",{",".join(map(str, arguments))})'

    def reference(self, node: Node, mode: Mode, wants_one: bool) -> Part:
        try:
            area = self.area(node, mode)
        except ResultError as failure:
            return Part(literal(failure.cell))
        except UnansweredError:
            return self._guess(node, mode, wants_one)
        assert area is not None
        return self.read(area, wants_one)

    def area(self, node: Node, mode: Mode) -> Area | None:
        self.mode = mode
        return self.references.area(node)

    def known_area(self, node: Node, mode: Mode) -> Area | None:
        """None also for an error, and while answers are missing."""
        try:
            return self.area(node, mode)
        except (ResultError, UnansweredError):
            return None

    def read(self, area: Area, wants_one: bool = False) -> Part:
        if wants_one and area.box.size > 1:
            self.notes.cuts_range = True
            if (own := self.references.own_cell(area)) is None:
                self.notes.missed_range = area
                return Part(VALUE)
            area = own
        self.notes.reads.append(area)
        return Part(area.text(), area.box.size > 1, area)

    def bounded(self, part: Part) -> Part:
        """Whole columns or rows up to their first blank. The engine cuts each to its own length."""
        if part.area is None or (part.area.box.bottom < ROWS and part.area.box.right < COLUMNS):
            return part
        if self.counts_blanks:
            return part
        self.notes.cuts_columns = True
        (sheet, box), knowledge = part.area, self.knowledge
        if box.bottom == ROWS:
            last = max(box.top, *map(knowledge.last_row, {sheet, *self.sheets}))
            box = box._replace(bottom=min(last + 1, ROWS))
        if box.right == COLUMNS:
            last = max(box.left, *map(knowledge.last_column, {sheet, *self.sheets}))
            box = box._replace(right=min(last + 1, COLUMNS))
        return Part(Area(sheet, box).text(), part.may_be_array, Area(sheet, box))

    def shared(self, part: Part) -> str:
        """For a call of ours. From its second use on, a range is read once by a helper cell."""
        area, rows = part.area, self.knowledge.shared
        if area is None or area.box.size < _WORTH_SHARING:
            return part.text
        if area not in rows:
            rows[area] = len(rows) + 1
            return area.text()
        self.notes.shared += (area,)
        return f"'{HELPERS}'!A{rows[area]}"

    def ask(self, *nodes: Node) -> list[Cell]:
        """The values that the expressions had in the round before."""
        mode = self.mode
        questions = [self._question(node, mode) for node in nodes]
        self.mode = mode
        if any(isinstance(q, str) and q not in self.knowledge.answers for q in questions):
            raise UnansweredError
        answers = [self.knowledge.answers[q] if isinstance(q, str) else q for q in questions]
        if CellError(UNSUPPORTED) in answers:
            raise unsupported("a reference with an array in place of one value")
        if CellError(CIRCULAR) in answers:
            raise UncomputableError(CIRCULAR, general_reason(CIRCULAR))
        return answers

    def _question(self, node: Node, mode: Mode) -> str | float | None:
        """A number needs none."""
        if node.kind in ("number", "skipped"):
            return float(node.token.text) if node.kind == "number" else None
        part = self.value(node, mode)
        if not all(variable.text for variable in self.variables.values()):
            raise unsupported("a computed reference inside LAMBDA")
        text = self.ours("only", part.text) if part.may_be_array else part.text
        for name, variable in reversed(self.variables.items()):
            text = f"LET({name},{variable.text},{text})"
        if "RAND" in text:  # each formula draws its own
            text = f"IF(TRUE,{text},{self.number})"
        self.notes.questions += (text,)
        return text

    def _guess(self, node: Node, mode: Mode, wants_one: bool) -> Part:
        """It saves rounds where one reference leads to the next."""
        parts = [self.part(part, mode) for part in node.parts]
        if not self.knowledge.may_guess or node.name not in ("OFFSET", "INDIRECT"):
            return Part(NA)
        text = f"{node.name}({','.join(part.text for part in parts)})"
        return Part(f"@{text}" if wants_one else text, not wants_one)

    def _operation(self, node: Node, mode: Mode) -> Part:
        parts = [self.value(operand, mode) for operand in node.parts]
        boxes = [part.area.box for part in parts if part.area]
        if any(
            len({1, *sizes}) > 2
            for sizes in zip(*((b.height, b.width) for b in boxes), strict=True)
        ):
            raise unsupported("an operator between ranges of different sizes")
        if node.rank == JOINING:
            parts = list(map(self.text, node.parts, parts))
        texts = [part.text for part in parts]
        if node.rank == COMPARISON and not any(map(_compares_exactly, node.parts)):
            texts = [text if text.isdigit() else self.ours("comparable", text) for text in texts]
        text = texts[0] + "".join(map(str.__add__, node.signs, texts[1:]))
        return Part(text, any(part.may_be_array for part in parts))

    def whole(self, node: Node, mode: Mode) -> Part:
        """The formula itself, whose last addition may give 0."""
        if node.rank != ADDITION:
            return self.value(node, mode)
        *others, last = node.parts
        first = node._replace(parts=(*others,), signs=node.signs[:-1]) if others[1:] else others[0]
        left, right = self.value(first, mode), self.value(last, mode)
        text = self.ours("last_addition", f"({left.text})*1", f"({right.text})*{node.signs[-1]}1")
        return Part(text, left.may_be_array or right.may_be_array)


def _compares_exactly(node: Node) -> bool:
    """Neither rounding to 15 digits nor folding umlauts can change a comparison with these."""
    return node.token.text.upper() in ("0", '""', "TRUE", "FALSE")
