"""What an engine hands back, and how it is stored in the workbook."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from udfs.cells import CLASSIC_ERRORS, VALUE, Cell, CellError, Grid
from workbooks.xlsx.addresses import Area, Box, place
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import unlink
from workbooks.xlsx.spills import dynamic_mark, make_dynamic
from workbooks.xlsx.worksheet import FormulaCell


@dataclass(frozen=True, slots=True)
class Result:
    formula: FormulaCell
    values: Grid
    """From the formula's cell to the right and down."""
    spills: bool
    """Whether it is to be saved as a dynamic array of that size."""
    warning: str = ""
    reads: Sequence[Area] = ()
    may_change: bool = False
    """Whether it calls a formula of ours or something volatile."""
    is_computed: bool = True
    """If not, it is an error that Excel would not show."""

    @classmethod
    def failed(cls, formula: FormulaCell, error: CellError) -> "Result":
        """The error in all cells that the formula fills in the file."""
        values: Grid = [[error] * formula.box.width for _ in range(formula.box.height)]
        return cls(formula, values, spills=False, is_computed=False)

    @property
    def box(self) -> Box:
        return Box.sized(*self.formula.box[:2], len(self.values), len(self.values[0]))

    @property
    def area(self) -> Area:
        """The cells that it fills, or that it filled in the file."""
        return Area(self.formula.sheet, self.box.around(self.formula.box))

    def cells(self) -> Iterator[tuple[tuple[int, int], Cell]]:
        """Each value, with its row and column."""
        top, left = self.formula.box[:2]
        for row, values in enumerate(self.values, top):
            for column, value in enumerate(values, left):
                yield (row, column), value


Results: TypeAlias = list[Result]


@dataclass(frozen=True)
class Problem:
    place: str
    """Sheet!Cell."""
    reason: str

    def __str__(self) -> str:
        return f"{self.place}: {self.reason}"


def store(package: Package, results: Results) -> None:
    """Write each result into its cells. Nothing that a formula showed before is left."""
    for result in results:
        package.sheets[result.formula.sheet].clear_results(result.formula)
    mark = dynamic_mark(package) if any(result.spills for result in results) else ""
    for result in results:
        if result.spills:
            make_dynamic(package, result.formula, result.box, mark)
        for spot, value in result.cells():
            package.sheets[result.formula.sheet].set_value(*spot, storable(value))
    for name in {result.formula.sheet for result in results}:
        package.sheets[name].update_dimension()
        package.edit(package.sheets[name].part)
    if any(result.box != result.formula.box for result in results):
        _drop_calculation_chain(package)


def values_only(workbook: bytes) -> bytes:
    """A calculated workbook with its cached values in place of all formulas."""
    package = Package(workbook)
    freeze(package)
    return package.to_bytes()


def freeze(package: Package) -> None:
    unlink(package)  # or Excel would ask the reader about a link to the author's add-in
    for sheet in package.sheets.values():
        for formula in sheet.formulas:
            sheet.freeze(formula)
            package.edit(sheet.part)
    _drop_calculation_chain(package)


def _drop_calculation_chain(package: Package) -> None:
    """Excel rebuilds it, but repairs a file where it is wrong."""
    for chain in package.related(package.main, "calcChain").values():
        package.remove_part(chain)


def problems(results: Results) -> list[Problem]:
    found = []
    for result in results:
        if result.warning:
            found.append(Problem(result.formula.place, result.warning))
        found += [
            Problem(place(result.formula.sheet, *spot), f"{value.code} {value.reason}".strip())
            for spot, value in result.cells()
            if isinstance(value, CellError)
        ]
    return found


def storable(value: Cell) -> Cell:
    """The file format has the classic errors only; Excel itself stores #SPILL! as #VALUE!."""
    is_new_error = isinstance(value, CellError) and value.code not in CLASSIC_ERRORS
    return CellError(VALUE) if is_new_error else value
