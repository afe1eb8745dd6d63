"""Evaluates a workbook with formualizer, which gets its constants and its translated formulas.

It may take several rounds: one tells where computed references point and how large spills are, and
the next is translated with that knowledge. Only a round that learns nothing new counts.
"""

from dataclasses import replace

from udfs.cells import NA, VALUE, Cell, CellError, Grid, errors_in
from workbooks.recalc import data_tables
from workbooks.recalc.callbacks import MAX_ENGINE_SPILL, Callbacks
from workbooks.recalc.dependencies import downstream
from workbooks.recalc.engine_values import (
    CIRCULAR,
    SPILL,
    UNSUPPORTED,
    counts_from_1904,
    to_engine,
    values_in,
)
from workbooks.recalc.knowledge import HELPERS, Knowledge
from workbooks.recalc.loading import Engine, EngineError
from workbooks.recalc.reasons import cut_off, explained, general_reason, spoiled
from workbooks.recalc.refusals import UncomputableError, unsupported
from workbooks.recalc.results import Result, Results
from workbooks.recalc.translation import translate
from workbooks.recalc.translator import OURS, Translation
from workbooks.xlsx.addresses import Area, Box
from workbooks.xlsx.package import Package

_MAX_ROUNDS = 100
_UNSETTLED = unsupported("so long a chain of references that depend on each other").cell
_IMPLICIT_INTERSECTION = CellError(
    NA,
    "this plain formula is given a range where it takes one value, so Excel would cut it to one "
    "cell. Refer to that cell, or enter it as an array formula.",
)


def evaluate(package: Package) -> Results:
    """A result for every formula. The package stays as it is."""
    if not package.formulas():
        return []
    before = counts_from_1904.set(package.setting("workbookPr", "date1904", False))
    try:
        return _Calculation(package).run()
    finally:
        counts_from_1904.reset(before)


class _Calculation:
    """Formulas are known by their number."""

    def __init__(self, package: Package) -> None:
        self.package, self.knowledge = package, Knowledge(package)
        self.formulas = package.formulas()
        self.callbacks = Callbacks(package)
        self.engine = Engine(package, self.callbacks.by_name())
        self.as_arrays: set[int] = set()
        """Plain formulas that spill, and so will be saved as array formulas."""
        self.blocked: set[int] = set()
        """Formulas that the engine would not spill, perhaps only for their size."""
        self.inputs: dict[Area, Cell] = {}
        """Of a data table's scenario."""
        self.given_up: dict[int, CellError] = {}
        self.translations = [self._translated(number) for number in range(len(self.formulas))]
        self.has_questions = any(translation.questions for translation in self.translations)
        self.callbacks.remembers_blocks = self.has_questions

    def run(self) -> Results:
        results = self._settled()
        if tables := [n for n, formula in enumerate(self.formulas) if formula.kind == "dataTable"]:
            results = self._with_tables(tables, results)
        if self.callbacks.is_asked_why:  # only now are the reasons of all cells known
            self.callbacks.errors = {
                (result.formula.sheet, *spot): cell
                for result in self._finished(results)
                for spot, cell in result.cells()
                if isinstance(cell, CellError)
            }
            results = self._settled()
        return self._finished(results)

    def _finished(self, results: Results) -> Results:
        return explained(spoiled(results, self._all_refusals(results)))

    def _all_refusals(self, results: Results) -> dict[int, CellError]:
        failures = {
            number: CellError(NA if e.code == UNSUPPORTED else e.code, general_reason(e.code))
            for number, result in enumerate(results)
            for e in errors_in(result.values)
            if e.code in (CIRCULAR, UNSUPPORTED)
        }
        return failures | self.callbacks.refusals | self.given_up

    def _settled(self) -> Results:
        rounds = 0
        while True:
            try:
                self._start_round()
                self.engine.calculate()
            except EngineError:
                if not (self.has_questions and self.knowledge.may_guess):
                    raise
                self.knowledge.may_guess = False
                self._translate_again({n for n, t in enumerate(self.translations) if t.questions})
                continue
            results = [self._result(number) for number in range(len(self.formulas))]
            if not (unsettled := self._learn(results)):
                return results
            if (rounds := rounds + 1) > _MAX_ROUNDS:
                self.given_up |= dict.fromkeys(unsettled, _UNSETTLED)
                return results
            self._translate_again(unsettled)

    def _translated(self, number: int) -> Translation:
        formula = self.formulas[number]
        if formula.kind == "dataTable":
            return Translation("0", reads=data_tables.margins(formula))
        is_plain = formula.kind == "normal" and number not in self.as_arrays
        return translate(self.knowledge, formula, number, is_plain)

    def _translate_again(self, numbers: set[int]) -> None:
        for number in sorted(numbers):
            self.translations[number] = self._translated(number)

    def _start_round(self) -> None:
        self.callbacks.forget_round()
        self.engine.reset()
        book = self.engine.book
        for number, grid in self.callbacks.placed.items():
            formula = self.formulas[number]
            book.set_values_batch(formula.sheet, *formula.box[:2], to_engine(grid))
        for number, formula in enumerate(self.formulas):
            if formula.kind != "dataTable" and not (self.inputs and formula.anchor in self.inputs):
                book.set_formula(formula.sheet, *formula.box[:2], f"={self._text(number)}")
        self._set_inputs()
        self.questions = list(dict.fromkeys(q for t in self.translations for q in t.questions))
        for row, question in enumerate(self.questions, 1):
            book.set_formula(HELPERS, row, 2, f"={question}")
        for area in {area for t in self.translations for area in t.shared}:
            row = self.knowledge.shared[area]
            book.set_formula(HELPERS, row, 1, f'={OURS}({row},"share",{area.text()})')

    def _text(self, number: int) -> str:
        translation = self.translations[number]
        if refusal := self.given_up.get(number, translation.refusal):
            self.callbacks.refusals[number] = refusal
            return f'{OURS}({number},"fail","{refusal.code}")'
        if (
            self.callbacks.is_fixed_array(number)
            or number in self.blocked
            or self.callbacks.keeps_as_displayed
        ):
            return f'{OURS}({number},"fit",{translation.text})'
        return translation.text

    def _learn(self, results: Results) -> set[int]:
        """Takes in what the round has shown. Returns the formulas for which that is news."""
        unsettled = self._learn_answers() | self._learn_spills(results)
        if not unsettled:
            unsettled = {
                number
                for number, result in enumerate(results)
                if result.formula.kind == "normal" and not self.translations[number].may_spill
                if result.box.size > 1
            }
            self.given_up |= dict.fromkeys(unsettled, _IMPLICIT_INTERSECTION)
        return unsettled

    def _learn_answers(self) -> set[int]:
        if not self.questions:
            return set()
        column = values_in(self.engine.book, Area(HELPERS, Box(1, 2, len(self.questions), 2)))
        answers = {
            question: CellError(answer.code) if isinstance(answer, CellError) else answer
            for question, [answer] in zip(self.questions, column, strict=True)
        }
        known = self.knowledge.answers
        news = {q for q in answers if q not in known or repr(known[q]) != repr(answers[q])}
        known |= answers
        return {n for n, t in enumerate(self.translations) if not news.isdisjoint(t.questions)}

    def _learn_spills(self, results: Results) -> set[int]:
        knowledge, unsettled, has_grown = self.knowledge, set(), False
        for number, result in enumerate(results):
            formula, translation, box = result.formula, self.translations[number], result.box
            if box.size == 1 and number not in self.callbacks.placed:
                if result.values == [[CellError(SPILL)]] and number not in self.blocked:
                    self.blocked.add(number)
                    self.callbacks.remembers_blocks = True
                    unsettled.add(number)
                continue
            if formula.kind == "dataTable":
                continue
            is_cut = formula.kind == "normal" and translation.cuts_range and translation.may_spill
            if is_cut and number not in self.as_arrays:
                self.as_arrays.add(number)
                unsettled.add(number)
            if self._place(number, result):
                unsettled |= {number} | {
                    n for n, t in enumerate(self.translations) if formula.anchor in t.reads
                }
            has_grown |= knowledge.note_spill(Area(formula.sheet, box))
        if has_grown:
            unsettled |= {n for n, t in enumerate(self.translations) if t.cuts_columns}
        return unsettled

    def _place(self, number: int, result: Result) -> bool:
        """Keeps a large result for the next round. Returns whether this one lacked it."""
        anchor, before = result.formula.anchor, self.callbacks.placed.pop(number, None)
        self.knowledge.blocks.pop(anchor, None)
        if result.box.size > MAX_ENGINE_SPILL:
            self.callbacks.placed[number], self.knowledge.blocks[anchor] = result.values, result.box
        return before != self.callbacks.placed.get(number)

    def _result(self, number: int) -> Result:
        formula, translation = self.formulas[number], self.translations[number]
        grid, known = self._values(number), self.callbacks.reasons.get(number, {})
        if missed := translation.missed_range:
            known = known | {
                VALUE: f"this plain formula takes one cell of {missed.text()}, which has none in "
                "its row or column. Enter it as an array formula, or use SUMPRODUCT."
            }

        def stored(cell: Cell) -> Cell:
            if isinstance(cell, CellError) and not cell.reason:
                return replace(cell, reason=known.get(cell.code, ""))
            return 0.0 if cell is None else cell

        cut = self.callbacks.cut_sizes.get(number)
        is_array = formula.kind == "array" or len(grid) * len(grid[0]) > 1
        return Result(
            formula,
            [list(map(stored, row)) for row in grid],
            spills=is_array and not self.callbacks.is_fixed_array(number),
            warning=cut_off(formula, *cut) if cut and translation.calls_ours else "",
            reads=translation.reads,
            may_change=translation.calls_ours or translation.is_volatile,
        )

    def _values(self, number: int) -> Grid:
        formula, book = self.formulas[number], self.engine.book
        if grid := self.callbacks.large.get(number):
            return grid if self._has_room(number, grid) else [[CellError(SPILL)]]
        if formula.kind == "dataTable":
            return values_in(book, Area(formula.sheet, formula.box))
        area = formula.anchor
        spill = book.inspect_cell(area.text(), include_values=False).cell.spill
        if spill is not None and spill.extent:
            area = Area(area.sheet, Box.parse(spill.extent.rpartition("!")[2]))
        grid = values_in(book, area)
        return (
            self.callbacks.fitted(number, grid)
            if self.callbacks.is_fixed_array(number) and not spill
            else grid
        )

    def _has_room(self, number: int, grid: Grid) -> bool:
        anchor = self.formulas[number].anchor
        box = Box.sized(*anchor.box[:2], len(grid), len(grid[0]))
        own = self.knowledge.blocks.get(anchor, anchor.box)
        if box == own or not box.fits_sheet:
            return box.fits_sheet
        found = (
            cell for row in values_in(self.engine.book, Area(anchor.sheet, box)) for cell in row
        )
        return all(
            c is None or own.holds(*at) for at, c in zip(box.positions(), found, strict=True)
        )

    def _with_tables(self, tables: list[int], results: Results) -> Results:
        """Calculates the workbook once for each scenario of each data table."""
        margins = {
            area: values_in(self.engine.book, area)[0][0]
            for number in tables
            for sheet, box in data_tables.margins(self.formulas[number])
            for area in (Area(sheet, Box(*spot, *spot)) for spot in box.positions())
            if box.fits_sheet
        }
        for number in tables:
            try:
                others = dict.fromkeys(set(tables) - {number}, _UNSETTLED)
                if number in downstream(others, results):
                    raise unsupported("a data table that depends on another")
                self.callbacks.placed[number] = self._table(number, margins)
            except UncomputableError as error:
                self.given_up[number] = error.cell
            self.inputs = {}
        return self._settled()

    def _table(self, number: int, margins: dict[Area, Cell]) -> Grid:
        box = self.formulas[number].box
        grid: Grid = [[None] * box.width for _ in range(box.height)]
        for scenario in data_tables.scenarios(self.formulas[number]):
            is_started = bool(self.inputs)
            self.inputs = {cell: margins[margin] for cell, margin in scenario.inputs.items()}
            if is_started and not (self.callbacks.placed.keys() & self.blocked):
                self._set_inputs()
                self.engine.calculate()
                results = [self._result(n) for n in range(len(self.formulas))]
                if unsettled := self._learn(results):
                    self._translate_again(unsettled)
                    results = self._settled()
            else:
                results = self._settled()
            if number in downstream(self._all_refusals(results), results):
                raise unsupported("a data table that depends on a cell without a result")
            for (row, column), area in scenario.outputs.items():
                [[cell]] = values_in(self.engine.book, area)
                grid[row][column] = 0.0 if cell is None else cell
        return grid

    def _set_inputs(self) -> None:
        for (sheet, box), value in self.inputs.items():
            self.engine.book.set_value(sheet, box.top, box.left, to_engine(value))
