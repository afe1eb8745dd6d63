"""Where Calc is known to differ from Excel, the headless engine's result takes its place.

Calc lacks newer functions, counts TRUE as a number, and spoils other cells while it fills a data
table. If neither engine can be trusted with a cell, it is an error, and so is all that follows.
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from lifemath import InputError
from udfs import all_formulas
from udfs.cells import NA, NAME, CellError, errors_in
from workbooks.recalc import headless
from workbooks.recalc.dependencies import Readers, downstream
from workbooks.recalc.differences import agree, shown
from workbooks.recalc.engine_values import CIRCULAR
from workbooks.recalc.expansion import NAMED, expanded
from workbooks.recalc.parameters import VOLATILE, letters
from workbooks.recalc.parsing import function_name
from workbooks.recalc.reasons import general_reason, spoiled
from workbooks.recalc.references import COMPUTED
from workbooks.recalc.refusals import UncomputableError
from workbooks.recalc.results import Result, Results
from workbooks.xlsx.addresses import COLUMNS, ROWS, Area, Box
from workbooks.xlsx.package import Package
from workbooks.xlsx.syntax import Token
from workbooks.xlsx.worksheet import FormulaCell

_COUNTS_LOGICALS = CellError(
    NA, "Calc would count a TRUE or FALSE in its range as a number. Replace it by 1, 0 or text."
)


class _Outline(NamedTuple):
    """What a formula's text tells."""

    calls: dict[str, Token]
    reads: list[Area]
    refusal: CellError | None = None


class Doubts:
    """Of one workbook. Formulas are known by their number."""

    def __init__(self, package: Package) -> None:
        self.package, self.formulas = package, package.formulas()
        self.outlines = [_outline(package, formula) for formula in self.formulas]
        self.refusals = {n: o.refusal for n, o in enumerate(self.outlines) if o.refusal}
        self.taken: dict[int, Result] = {}
        """From the headless engine. Calc gets them as constants."""
        for number, formula in enumerate(self.formulas):
            if formula.kind == "dataTable":
                self._take(number, CellError(NA, "Calc cannot be trusted with a data table."))

    @property
    def functions(self) -> list[str]:
        """As the file spells them, for Calc to say whether it knows them."""
        calls = (token for outline in self.outlines for token in outline.calls.values())
        return sorted({token.body for token in calls if not token.our_name})

    def withheld(self) -> dict[int, Result]:
        """The results that Calc is not to compute."""
        failed = {
            n: self.formulas[n] for n in self.refusals if self.formulas[n].kind == "dataTable"
        }
        return self.taken | {n: Result.failed(f, CellError(NA)) for n, f in failed.items()}

    def review(self, results: Results, unknown: set[str]) -> bool:
        """Returns whether Calc must calculate again, with more results taken from elsewhere."""
        before = len(self.taken)
        reading_logicals = self._readers_of_logicals(results)
        for number, result in enumerate(results):
            calls = self.outlines[number].calls
            if number in self.taken or number in self.refusals:
                continue
            if lacking := [name for name, token in calls.items() if _lacks(token, unknown)]:
                reason = f"the function {lacking[0]} is not known to Calc. Recalculate it in Excel."
                self._take(number, CellError(NAME, reason))
            elif any(error.code == CIRCULAR for error in errors_in(result.values)):
                self._take(number, CellError(CIRCULAR, general_reason(CIRCULAR)))
            elif other := self._second_opinion(number):
                is_logical = any(isinstance(cell, bool) for _, cell in other.cells())
                if (is_logical or number in reading_logicals) and not _same(result, other):
                    self.taken[number] = other
            elif number in reading_logicals and any(set(letters(n, 2)) & set("ra") for n in calls):
                self._take(number, _COUNTS_LOGICALS)
        return len(self.taken) > before

    def finished(self, results: Results) -> Results:
        """With what each formula reads, errors spread, and a warning where the engines part."""
        results = [self._described(*pair) for pair in enumerate(results)]
        differing = {
            number: other
            for number, result in enumerate(results)
            if number not in self.refusals and (other := self._second_opinion(number))
            if not errors_in(other.values) and not _same(result, other)
        }
        readers = Readers((number, results[number].reads) for number in differing)
        following = {n for other in differing.values() for n in readers.take(other.area)}
        failures = {}
        for number in differing.keys() - following:
            if errors := errors_in(results[number].values):
                failures[number] = errors[0]  # Excel would have a value, so nothing may hide this
            else:
                warning = _disagreement(results[number], differing[number])
                results[number] = replace(results[number], warning=warning)
        return spoiled(results, failures | self.refusals)

    def _take(self, number: int, otherwise: CellError) -> None:
        if self._headless and self._headless[number].is_computed:
            self.taken[number] = self._headless[number]
        else:
            self.refusals[number] = otherwise

    def _second_opinion(self, number: int) -> Result | None:
        is_sound = self._headless and self._headless[number].is_computed
        return self._headless[number] if is_sound and number not in self._volatile else None

    def _described(self, number: int, result: Result) -> Result:
        outline = self.outlines[number]
        may_change = any(name in VOLATILE or name.startswith("LV_") for name in outline.calls)
        return replace(result, reads=self._reads(number), may_change=may_change)

    def _reads(self, number: int) -> list[Area]:
        """A computed reference that the headless engine could not follow may point anywhere."""
        if self._headless and self._headless[number].is_computed:
            return list(self._headless[number].reads)
        if self.outlines[number].calls.keys() & COMPUTED:
            return [Area(sheet, Box(1, 1, ROWS, COLUMNS)) for sheet in self.package.sheets]
        return self.outlines[number].reads

    def _readers_of_logicals(self, results: Results) -> set[int]:
        cells = [
            (result.formula.sheet, spot)
            for result in (*results, *self._headless)
            for spot, cell in result.cells()
            if isinstance(cell, bool)
        ]
        cells += [(name, spot) for name, s in self.package.sheets.items() for spot in s.logicals()]
        readers = Readers(
            (number, (*outline.reads, *(self._headless[number].reads if self._headless else ())))
            for number, outline in enumerate(self.outlines)
            if cells
        )
        return {n for sheet, spot in cells for n in readers.take(Area(sheet, Box(*spot, *spot)))}

    @cached_property
    def _headless(self) -> Results:
        try:
            return headless.evaluate(self.package)
        except InputError:
            return []

    @cached_property
    def _volatile(self) -> dict[int, int]:
        sources = (n for n, outline in enumerate(self.outlines) if outline.calls.keys() & VOLATILE)
        return downstream(sources, self._headless)


def _outline(package: Package, formula: FormulaCell) -> _Outline:
    try:
        tokens = list(expanded(package, formula, formula.text))
    except UncomputableError as error:
        return _Outline({}, [], error.cell)
    calls = {function_name(t): t for t in tokens if t.kind == "call" and t.body != NAMED}
    reads = [
        Area(sheet, Box.parse(token.body))
        for token in tokens
        if token.kind in ("cell", "range")
        for sheet in package.sheets_between(token.prefix or formula.sheet)
    ]
    return _Outline(calls, reads)


def _lacks(call: Token, unknown: set[str]) -> bool:
    return call.our_name not in all_formulas() if call.our_name else call.body in unknown


def _disagreement(calc: Result, other: Result) -> str:
    pairs = zip(calc.cells(), other.cells(), strict=False)
    found = ((shown(a), shown(b)) for (_, a), (_, b) in pairs if not agree(a, b))
    first, second = next(found, (calc.box.text(), other.box.text()))
    return f"Calc gives {first}, but the headless engine {second}. Check it in Excel."


def _same(one: Result, other: Result) -> bool:
    """The engines name some errors differently."""
    return one.box == other.box and all(
        agree(a, b) or (isinstance(a, CellError) and isinstance(b, CellError))
        for (_, a), (_, b) in zip(one.cells(), other.cells(), strict=True)
    )
