"""What the engine calls back: our formulas, the replacements, and the fitting of results.

Each call brings the number of the formula that it stands in.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from itertools import count
from typing import Any

from udfs import all_formulas
from udfs.cells import NA, Cell, CellError, Cells, Grid, as_grid, errors_in
from udfs.definition import Formula
from workbooks.recalc.calls import WHY
from workbooks.recalc.elementwise import each
from workbooks.recalc.engine_values import from_engine, to_engine
from workbooks.recalc.functions import REPLACEMENTS
from workbooks.recalc.functions.text import as_displayed
from workbooks.recalc.functions.values import Range, element
from workbooks.recalc.refusals import UncomputableError
from workbooks.recalc.translator import OURS
from workbooks.xlsx.package import Package
from workbooks.xlsx.spills import arrays_lost_their_marks

MAX_ENGINE_SPILL = 10_000

_SHARED = "\ue001"
"""Begins the text that stands for a shared range."""


class Callbacks:
    def __init__(self, package: Package) -> None:
        self.package, self.formulas = package, package.formulas()
        self.all_arrays_spill = arrays_lost_their_marks(package)
        self.keeps_as_displayed = not package.setting("calcPr", "fullPrecision", True)
        self.errors: dict[tuple[str, float, float], CellError] = {}
        """What LV_WHY is to say of each cell."""
        self.is_asked_why = False
        self.placed: dict[int, Grid] = {}
        """The results that are put into their cells as constants: large spills and data tables."""
        self.remembers_blocks = False
        """Whether further rounds are expected, for which large results are worth keeping."""
        self._remembered: dict[Any, tuple[Any, Cells]] = {}
        self._ranges: dict[str, Range] = {}
        self._handles: dict[int, str] = {}
        self._serials = count()
        self.forget_round()

    def forget_round(self) -> None:
        self.refusals: dict[int, CellError] = {}
        self.reasons: dict[int, dict[str, str]] = defaultdict(dict)
        self.cut_sizes: dict[int, tuple[int, int]] = {}
        """Of the results that exceed their fixed array."""
        self.large: dict[int, Grid] = {}
        """The results that the engine cannot spill. It gets only their first cell."""

    def by_name(self) -> dict[str, Callable[..., Any]]:
        return {OURS: self._helper} | {
            name: partial(self._why if name == WHY else self._call, formula)
            for name, formula in all_formulas().items()
        }

    def is_fixed_array(self, number: int) -> bool:
        formula = self.formulas[number]
        spills = formula.is_dynamic or (self.all_arrays_spill and formula.kind == "array")
        return formula.kind != "normal" and not spills

    def fitted(self, number: int, grid: Grid) -> Grid:
        """In the size of its fixed array."""
        box, height, width = self.formulas[number].box, len(grid), len(grid[0])
        if height > box.height or width > box.width:
            self.cut_sizes[number] = height, width
        if 1 < height < box.height or 1 < width < box.width:
            self.reasons[number][NA] = f"the fixed array {box.text()} exceeds the result."
        return [[element(grid, i, j) for j in range(box.width)] for i in range(box.height)]

    def _call(self, formula: Formula, number: float, *given: Any) -> Any:
        """Our formulas are pure, so a call that comes again is not computed again."""
        kinds = tuple(map(type, given))
        is_small = list not in kinds and dict not in kinds
        key = formula.name, kinds, given if is_small else number
        before, cells = self._remembered.get(key, (None, None))
        if before != given:
            arguments = map(self._argument, given)
            cells = formula(*([*map(list, a.rows)] if type(a) is Range else a for a in arguments))
            if self.remembers_blocks or (is_small and not isinstance(cells, list)):
                self._remembered[key] = given, cells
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

    def _helper(self, number: float, name: str, *given: Any) -> Any:
        arguments = map(self._argument, given)
        try:
            if name in REPLACEMENTS:
                return to_engine(REPLACEMENTS[name](*arguments))
            if name == "each":
                return to_engine(each(*arguments))
            return to_engine(getattr(self, f"_{name}")(int(number), *arguments))
        except UncomputableError as error:
            self.refusals[int(number)] = error.cell
            return to_engine(error.cell)

    def _argument(self, value: Any) -> Any:
        return self._ranges.get(value, value) if type(value) is str else from_engine(value)

    def _fail(self, _: int, code: str) -> Cell:
        return CellError(code)

    def _share(self, row: int, cells: Cells) -> str:
        """A text that stands for the range, and changes with it."""
        before = self._ranges.get(self._handles.get(row, ""))
        if before is None or before.rows != cells:
            self._ranges.pop(self._handles.get(row, ""), None)
            self._handles[row] = f"{_SHARED}{next(self._serials)}"
            self._ranges[self._handles[row]] = Range(as_grid(cells))
        return self._handles[row]

    def _fit(self, number: int, cells: Cells) -> Cells:
        """The result in the size of its fixed array, as displayed, and small enough to spill."""
        formula, grid = self.formulas[number], as_grid(cells)
        self.cut_sizes.pop(number, None)
        self.large.pop(number, None)
        if self.is_fixed_array(number):
            grid = self.fitted(number, grid)
        if self.keeps_as_displayed:
            shown = partial(self.package.number_format, formula.sheet)
            grid = [
                [
                    as_displayed(cell, shown(row, column)) if isinstance(cell, float) else cell
                    for column, cell in enumerate(line, formula.box.left)
                ]
                for row, line in enumerate(grid, formula.box.top)
            ]
        if number in self.placed or len(grid) * len(grid[0]) > MAX_ENGINE_SPILL:
            self.large[number] = grid
            return grid[0][0]
        return grid
