"""Evaluates a workbook with formualizer, which gets a translated copy without cached values."""

from collections import defaultdict
from dataclasses import replace
from functools import partial
from itertools import chain
from typing import Any

import formualizer

from lifemath import InputError
from udfs import all_formulas
from udfs.cells import NA, Cell, CellError, Grid, as_grid, errors_in
from udfs.definition import Formula
from workbooks.recalc import elementwise
from workbooks.recalc.engine_values import UNSUPPORTED, from_engine, to_engine
from workbooks.recalc.reasons import Dependencies, general_reason
from workbooks.recalc.refusals import UncomputableError, unsupported
from workbooks.recalc.results import Result, Results
from workbooks.recalc.translation import WHY, Translation, translate
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.package import Package
from workbooks.xlsx.spills import arrays_lost_their_marks

_FIT = "XLADDIN_FIT"
_IMPLICIT_INTERSECTION = CellError(
    NA,
    "this plain formula is given a range where it takes one value, so Excel would cut it to one "
    "cell. Refer to that cell, or enter it as an array formula.",
)


def evaluate(package: Package) -> Results:
    """A result for every formula. The package stays as it is."""
    calculation = _Calculation(package)
    results = calculation.run()
    if calculation.is_asked_why:  # only now are the reasons of all cells known
        calculation.errors = {
            (result.formula.sheet.lower(), *spot): cell
            for result in results
            for spot, cell in zip(result.box.positions(), chain(*result.values), strict=True)
            if isinstance(cell, CellError)
        }
        results = calculation.run()
    return results


class _Calculation:
    """Formulas are known by their number, which each of our calls passes along."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.formulas = package.formulas()
        self.all_arrays_spill = arrays_lost_their_marks(package)
        self.translations: dict[int, Translation] = {}
        self.uncomputable: dict[int, CellError] = {}
        self.reasons: dict[int, dict[str, str]] = defaultdict(dict)
        self.warnings: dict[int, str] = {}
        self.errors: dict[tuple[str, float, float], CellError] = {}
        self.is_asked_why = False
        for number, formula in enumerate(self.formulas):
            try:
                self.translations[number] = translate(package, formula, number)
            except UncomputableError as error:
                self.uncomputable[number] = error.cell

    def run(self) -> Results:
        known = -1
        while known < len(self.uncomputable):  # again, without the formulas that proved unsound
            known = len(self.uncomputable)
            engine = self._evaluated()
            grids = [self._read(engine, number) for number in range(len(self.formulas))]
        dependencies = Dependencies(engine, self.formulas)
        # An IFERROR further on must not turn "not computed" into a plausible number.
        for number, source in dependencies.downstream(self.uncomputable).items():
            reason = f"depends on {self.formulas[source].place}, which could not be computed."
            grids[number] = self._filled(number, replace(self.uncomputable[source], reason=reason))
        return [self._result(number, grid, dependencies) for number, grid in enumerate(grids)]

    def _is_fixed_array(self, number: int) -> bool:
        formula = self.formulas[number]
        spills = formula.is_dynamic or (self.all_arrays_spill and formula.kind == "array")
        return formula.kind != "normal" and not spills

    def _evaluated(self) -> Any:
        try:
            return self._evaluate_copy()
        except (formualizer.ExcelEvaluationError, OSError, RuntimeError, ValueError) as error:
            raise InputError(
                self.package.name,
                f"the headless engine cannot calculate it ({error}). "
                "Recalculate it in a spreadsheet program.",
            ) from None

    def _evaluate_copy(self) -> Any:
        settings = formualizer.EvaluationConfig()
        settings.enable_parallel = False  # threads would only queue for the interpreter
        settings.cycle_detection = "runtime"
        engine = formualizer.Workbook.from_bytes(
            self._copy(), config=formualizer.WorkbookConfig(eval_config=settings)
        )
        engine.set_temporal_egress("serial")
        for name, formula in all_formulas().items():
            engine.register_function(
                name, partial(self._why if name == WHY else self._call, formula)
            )
        engine.register_function(_FIT, self._fit)
        engine.register_function(elementwise.EACH, elementwise.each)
        engine.register_function(elementwise.ONE, self._one)
        engine.evaluate_all()
        return engine

    def _copy(self) -> bytes:
        copy = Package(self.package.to_bytes(compress=False), self.package.name)
        for number, twin in enumerate(copy.formulas()):
            text = "NA()" if number in self.uncomputable else self.translations[number].text
            if self._is_fixed_array(number):
                text = f"{_FIT}({number},{text})"
            copy.sheets[twin.sheet].clear_results(twin)
            copy.sheets[twin.sheet].set_formula(twin, text)
        for sheet in copy.sheets.values():
            copy.edit(sheet.part)
        return copy.to_bytes(compress=False)

    def _call(self, formula: Formula, number: float, *arguments: Any) -> Any:
        cells = formula(*map(from_engine, arguments))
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
                    known = self.errors.get((sheet.lower(), top + i, left + j), cell)
                    return to_engine(formula(known, *values[1:]))
        return self._call(formula, number, *values)

    def _one(self, number: float, function: str, value: Any) -> Any:
        grid = as_grid(value)
        if len(grid) * len(grid[0]) > 1:
            refusal = unsupported(f"{function} with an array in place of one value")
            self.uncomputable[int(number)] = refusal.cell
        return grid[0][0]

    def _fit(self, number: float, value: Any) -> Any:
        """The result in the size of its fixed array."""
        box, grid = self.formulas[int(number)].box, as_grid(from_engine(value))
        height, width = len(grid), len(grid[0])
        self.warnings.pop(int(number), None)
        translation = self.translations.get(int(number))
        if translation and translation.calls_ours and (height > box.height or width > box.width):
            self.warnings[int(number)] = (
                f"the result has {height} by {width} cells, but the fixed array {box.text()} "
                "cuts it off. Enlarge the array, or enter the formula in one cell to spill."
            )
        if 1 < height < box.height or 1 < width < box.width:
            self.reasons[int(number)][NA] = f"the fixed array {box.text()} exceeds the result."

        def cell(row: int, column: int) -> Cell:
            found = elementwise.element(grid, row, column)
            return 0.0 if found is None else found

        return to_engine([[cell(i, j) for j in range(box.width)] for i in range(box.height)])

    def _read(self, engine: Any, number: int) -> Grid:
        if number in self.uncomputable:
            return self._filled(number, self.uncomputable[number])
        formula = self.formulas[number]
        box = Box.sized(*formula.box[:2], 1, 1)
        spill = engine.inspect_cell(box.on(formula.sheet), include_values=False).cell.spill
        if spill is not None and spill.extent:
            box = Box.parse(spill.extent.rpartition("!")[2])
        values = engine.sheet(formula.sheet).get_values(
            formualizer.RangeAddress(formula.sheet, *box)
        )
        grid = [[0.0 if cell is None else from_engine(cell) for cell in row] for row in values]
        codes = {error.code for error in errors_in(grid)}
        is_plain = formula.kind == "normal" and not self.translations[number].may_spill
        if is_plain and box.height * box.width > 1:
            self.uncomputable[number] = _IMPLICIT_INTERSECTION
        elif UNSUPPORTED in codes:
            self.uncomputable[number] = CellError(NA, general_reason(UNSUPPORTED))
        return grid

    def _filled(self, number: int, error: CellError) -> Grid:
        box = self.formulas[number].box if self._is_fixed_array(number) else Box(1, 1, 1, 1)
        return [[error] * box.width for _ in range(box.height)]

    def _result(self, number: int, grid: Grid, dependencies: Dependencies) -> Result:
        def explained(cell: Cell) -> Cell:
            if not isinstance(cell, CellError) or cell.reason:
                return cell
            known = self.reasons[number]
            # The engine answers a lookup in a failed block with #REF!, whatever the failure.
            ours = known.get(next(iter(known), "") if cell.code == "#REF!" else cell.code)
            return replace(cell, reason=ours or dependencies.reason(number, cell.code))

        formula = self.formulas[number]
        is_array = formula.kind == "array" or len(grid) * len(grid[0]) > 1
        return Result(
            formula,
            [list(map(explained, row)) for row in grid],
            spills=is_array and not self._is_fixed_array(number),
            warning=self.warnings.get(number, ""),
        )
