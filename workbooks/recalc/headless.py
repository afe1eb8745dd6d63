"""Evaluates a workbook with formualizer, which gets its constants and its translated formulas.

It may take several rounds: one tells where computed references point and how large spills are, and
the next is translated with that knowledge. Only a round that learns nothing new counts.
"""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from typing import Any

from udfs import all_formulas
from udfs.cells import NA, VALUE, Cell, CellError, Cells, Grid, as_grid, errors_in
from udfs.definition import Formula
from workbooks.recalc import data_tables
from workbooks.recalc.calls import WHY
from workbooks.recalc.dependencies import downstream
from workbooks.recalc.elementwise import each
from workbooks.recalc.engine_values import (
    CIRCULAR,
    SPILL,
    UNSUPPORTED,
    counts_from_1904,
    from_engine,
    to_engine,
    values_in,
)
from workbooks.recalc.functions import REPLACEMENTS
from workbooks.recalc.functions.text import as_displayed
from workbooks.recalc.functions.values import Range, element
from workbooks.recalc.knowledge import HELPERS, Knowledge
from workbooks.recalc.loading import Engine, EngineError
from workbooks.recalc.reasons import explained, general_reason, spoiled
from workbooks.recalc.refusals import UncomputableError, unsupported
from workbooks.recalc.results import Result, Results
from workbooks.recalc.translation import translate
from workbooks.recalc.translator import OURS, Translation
from workbooks.xlsx.addresses import Area, Box
from workbooks.xlsx.package import Package
from workbooks.xlsx.spills import arrays_lost_their_marks

_MAX_ROUNDS = 100
_MAX_ENGINE_SPILL = 10_000
_SHARED = "\ue001"
"""Begins the text that stands for a shared range."""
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
    """Formulas are known by their number, which each of our calls passes along."""

    def __init__(self, package: Package) -> None:
        self.package, self.knowledge = package, Knowledge(package)
        self.formulas = package.formulas()
        self.all_arrays_spill = arrays_lost_their_marks(package)
        self.keeps_as_displayed = not package.setting("calcPr", "fullPrecision", True)
        self.engine = Engine(
            package,
            {OURS: self._helper}
            | {
                name: partial(self._why if name == WHY else self._call, formula)
                for name, formula in all_formulas().items()
            },
        )
        self.as_arrays: set[int] = set()
        """Plain formulas that spill, and so will be saved as array formulas."""
        self.blocked: set[int] = set()
        """Formulas that the engine would not spill, perhaps only for their size."""
        self.placed: dict[int, Grid] = {}
        """The results that we put into their cells ourselves: large spills and data tables."""
        self.inputs: dict[Area, Cell] = {}
        """Of a data table's scenario."""
        self.given_up: dict[int, CellError] = {}
        self.errors: dict[tuple[str, float, float], CellError] = {}
        """For LV_WHY."""
        self.is_asked_why = False
        self.translations = [self._translated(number) for number in range(len(self.formulas))]
        self.has_questions = any(translation.questions for translation in self.translations)
        self.remembered: dict[tuple[float, str], tuple[Any, Cells]] = {}
        """The last call of each of our formulas in each cell, which saves time in later rounds."""
        self._forget_round()

    def run(self) -> Results:
        results = self._settled()
        if tables := [n for n, formula in enumerate(self.formulas) if formula.kind == "dataTable"]:
            results = self._with_tables(tables, results)
        if self.is_asked_why:  # only now are the reasons of all cells known
            self.errors = {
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
        return failures | self.refusals | self.given_up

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

    def _forget_round(self) -> None:
        self.refusals: dict[int, CellError] = {}
        self.reasons: dict[int, dict[str, str]] = defaultdict(dict)
        self.warnings: dict[int, str] = {}
        self.large: dict[int, Grid] = {}
        self.ranges: dict[str, Range] = {}

    def _start_round(self) -> None:
        self._forget_round()
        self.engine.reset()
        book = self.engine.book
        for number, grid in self.placed.items():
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
            self.refusals[number] = refusal
            return f'{OURS}({number},"fail","{refusal.code}")'
        if self._is_fixed_array(number) or number in self.blocked or self.keeps_as_displayed:
            return f'{OURS}({number},"fit",{translation.text})'
        return translation.text

    def _is_fixed_array(self, number: int) -> bool:
        formula = self.formulas[number]
        spills = formula.is_dynamic or (self.all_arrays_spill and formula.kind == "array")
        return formula.kind != "normal" and not spills

    def _learn(self, results: Results) -> set[int]:
        """Takes in what the round has shown. Returns the formulas for which that is news."""
        return self._learn_answers() | self._learn_spills(results)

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
            if box.size == 1 and number not in self.placed:
                if result.values == [[CellError(SPILL)]] and number not in self.blocked:
                    self.blocked.add(number)
                    unsettled.add(number)
                continue
            if formula.kind == "dataTable":
                continue
            if formula.kind == "normal" and not translation.may_spill:
                self.given_up[number] = _IMPLICIT_INTERSECTION
                unsettled.add(number)
            elif (
                formula.kind == "normal" and translation.cuts_range and number not in self.as_arrays
            ):
                self.as_arrays.add(number)
                unsettled.add(number)
            if self._place(number, result):
                unsettled.add(number)
                has_grown = True
            if box != formula.box:
                before = knowledge.spilled.get(formula.sheet, formula.box)
                knowledge.spilled[formula.sheet] = before.around(box)
                has_grown |= before.around(box) != before
        if has_grown:
            unsettled |= {
                number
                for number, translation in enumerate(self.translations)
                if translation.follows_spills and self._translated(number).text != translation.text
            }
        return unsettled

    def _place(self, number: int, result: Result) -> bool:
        """Keeps a large result for the next round. Returns whether this one lacked it."""
        anchor, before = result.formula.anchor, self.placed.pop(number, None)
        self.knowledge.blocks.pop(anchor, None)
        if result.box.size > _MAX_ENGINE_SPILL:
            self.placed[number], self.knowledge.blocks[anchor] = result.values, result.box
        return before != self.placed.get(number)

    def _result(self, number: int) -> Result:
        formula, translation = self.formulas[number], self.translations[number]
        grid, known = self._values(number), self.reasons.get(number, {})
        if missed := translation.missed_range:
            known = known | {
                VALUE: f"this plain formula takes one cell of {missed.text()}, which has none in "
                "its row or column. Enter it as an array formula, or use SUMPRODUCT."
            }

        def stored(cell: Cell) -> Cell:
            if isinstance(cell, CellError) and not cell.reason:
                return replace(cell, reason=known.get(cell.code, ""))
            return 0.0 if cell is None else cell

        is_array = formula.kind == "array" or len(grid) * len(grid[0]) > 1
        return Result(
            formula,
            [list(map(stored, row)) for row in grid],
            spills=is_array and not self._is_fixed_array(number),
            warning=self.warnings.get(number, ""),
            reads=translation.reads,
            may_change=translation.calls_ours or translation.is_volatile,
        )

    def _values(self, number: int) -> Grid:
        formula, book = self.formulas[number], self.engine.book
        if grid := self.large.get(number):
            return grid if self._has_room(number, grid) else [[CellError(SPILL)]]
        if formula.kind == "dataTable":
            return values_in(book, Area(formula.sheet, formula.box))
        area = formula.anchor
        spill = book.inspect_cell(area.text(), include_values=False).cell.spill
        if spill is not None and spill.extent:
            area = Area(area.sheet, Box.parse(spill.extent.rpartition("!")[2]))
        grid = values_in(book, area)
        return self._fitted(number, grid) if self._is_fixed_array(number) and not spill else grid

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
                self.placed[number] = self._table(number, margins)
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
            if is_started and not (self.placed.keys() & self.blocked):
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

    def _call(self, formula: Formula, number: float, *arguments: Any) -> Any:
        before, cells = self.remembered.get((number, formula.name), (None, None))
        if before != arguments:
            cells = formula(*map(from_engine, arguments))
            if self.has_questions or number in self.blocked:
                self.remembered[number, formula.name] = arguments, cells
        for error in errors_in(as_grid(cells)):
            self.reasons[int(number)][error.code] = error.reason
        return to_engine(cells)

    def _why(
        self, formula: Formula, number: float, sheet: str, top: float, left: float, *values: Any
    ) -> Any:
        for i, row in enumerate(as_grid(from_engine(values[0]))):
            for j, cell in enumerate(row):
                if isinstance(cell, CellError):
                    self.is_asked_why = True
                    known = self.errors.get((sheet, top + i, left + j), cell)
                    return to_engine(formula(known, *values[1:]))
        return self._call(formula, number, *values)

    def _helper(self, caller: float, name: str, *given: Any) -> Any:
        number = int(caller)
        arguments: list[Any] = [
            self.ranges[a.partition(" ")[0]]
            if type(a) is str and a[:1] == _SHARED
            else from_engine(a)
            for a in given
        ]
        try:
            if name in REPLACEMENTS:
                return to_engine(REPLACEMENTS[name](*arguments))
            if name == "each":
                return to_engine(each(*arguments))
            return to_engine(getattr(self, f"_{name}")(number, *arguments))
        except UncomputableError as error:
            self.refusals[number] = error.cell
            return to_engine(error.cell)

    def _fail(self, _: int, code: str) -> Cell:
        return CellError(code)

    def _share(self, row: int, cells: Cells) -> str:
        """A text that stands for the range, and changes with it."""
        self.ranges[f"{_SHARED}{row}"] = shared = Range(as_grid(cells))
        return f"{_SHARED}{row} {id(shared)}"

    def _fit(self, number: int, cells: Cells) -> Cells:
        """The result in the size of its fixed array, as displayed, and small enough to spill."""
        formula, grid = self.formulas[number], as_grid(cells)
        if self._is_fixed_array(number):
            grid = self._fitted(number, grid)
        if self.keeps_as_displayed:
            shown = partial(self.package.number_format, formula.sheet)
            grid = [
                [
                    as_displayed(cell, shown(row, column)) if isinstance(cell, float) else cell
                    for column, cell in enumerate(cells, formula.box.left)
                ]
                for row, cells in enumerate(grid, formula.box.top)
            ]
        self.large.pop(number, None)
        if len(grid) * len(grid[0]) > _MAX_ENGINE_SPILL:
            self.large[number] = grid
        return grid[0][0] if number in self.large or number in self.placed else grid

    def _fitted(self, number: int, grid: Grid) -> Grid:
        box, height, width = self.formulas[number].box, len(grid), len(grid[0])
        if self.translations[number].calls_ours and (height > box.height or width > box.width):
            self.warnings[number] = (
                f"the result has {height} by {width} cells, but the fixed array {box.text()} "
                "cuts it off. Enlarge the array, or enter the formula in one cell to spill."
            )
        if 1 < height < box.height or 1 < width < box.width:
            self.reasons[number][NA] = f"the fixed array {box.text()} exceeds the result."
        return [[element(grid, i, j) for j in range(box.width)] for i in range(box.height)]
