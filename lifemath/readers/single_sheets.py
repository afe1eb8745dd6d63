"""A life table or a spot curve from one sheet of a workbook, whatever its other sheets hold."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lifemath.curves import stated_kind
from lifemath.errors import InputError
from lifemath.inputs.checks import one_of
from lifemath.readers.datasets import DataSet
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.files import File
from lifemath.readers.formats import read_grid
from lifemath.readers.layout import Layout
from lifemath.readers.options import Options
from lifemath.readers.xlsx import open_workbook


def table_in_sheet(path: Path, sheet: str, *, sex: str | None = None) -> DataSet:
    """Its `content` is a `LifeTable`, `SelectTable` or `GenerationTable`.

    `sex` chooses where the sheet holds both, and is refused where it holds only the other.
    """
    with _one_sheet(path, sheet, f"--table {sheet}=FILE") as grid:
        return read_grid(grid, Options(sex=sex), "life table")


def curve_in_sheet(path: Path, sheet: str) -> DataSet:
    """Its `content` is a `Curve`. The rates are spot rates unless their header says otherwise."""
    with _one_sheet(path, sheet, "--curve FILE") as grid:
        layout = Layout.find(grid, None)
        kinds = {stated_kind(said) for said in layout.statements} if layout else set()
        is_other = bool(kinds & {"forward", "discount"}) and "spot" not in kinds
        return read_grid(grid, Options(rates=None if is_other else "spot"), "curve")


@contextmanager
def _one_sheet(path: Path, sheet: str, option: str) -> Iterator[FileGrid]:
    """No option reaches such a sheet, so a refusal that names one says what to do instead."""
    file = File(path)
    with open_workbook(file) as book:
        sheet = one_of(sheet, book.sheets, f"{file}, sheet")
        grid = FileGrid.of_sheet(file, sheet, book.rows(sheet))
    try:
        yield grid
    except InputError as error:
        if f"sheet {sheet}" not in error.problem:
            error.argument = f"{file}, sheet {sheet}"
        if "--" in error.problem:
            error.problem += (
                "\nIn this workbook, keep one to a sheet, and state the rest in its header, as in "
                f"'q in ‰' or 'trend base year 1999'. Options go with {option},sheet={sheet}."
            )
        raise
