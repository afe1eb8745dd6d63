"""EIOPA's monthly workbook of risk-free term structures."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from lifemath.errors import InputError
from lifemath.inputs.text import fold
from lifemath.readers import datasets
from lifemath.readers.datasets import DataSet, Origin
from lifemath.readers.file_grids import FileGrid
from lifemath.readers.notation import is_numeric
from lifemath.readers.options import Offer, Options, iso_date

_SHEETS = {False: "rfrspotnova", True: "rfrspotwithva"}
_CURVE_ID = re.compile(r"([A-Z]{2,3})_(\d\d?)_(\d\d?)_(\d{4})_.*")
_GERMAN_NAMES = {"Germany": "Deutschland", "Austria": "Österreich", "Switzerland": "Schweiz"}
_PARAMETERS = {
    "llp": "Last liquid point in years",
    "convergence": "Convergence period in years",
    "ufr": "Ultimate forward rate in per cent",
    "alpha": "Alpha",
    "cra": "Credit risk adjustment in basis points",
    "va": "Volatility adjustment in basis points",
}


def curve_sheet(sheets: Sequence[str], va: bool) -> str | None:
    """The sheet with the wanted curves, or None for a workbook that is not EIOPA's."""
    found = {fold(sheet): sheet for sheet in sheets}
    if _SHEETS[va] not in found and _SHEETS[not va] in found:
        held = "without" if va else "with"
        raise InputError(
            "va",
            f"holds only the curves {held} volatility adjustment. "
            f"{'Leave out' if va else 'Add'} --va.",
        )
    return found.get(_SHEETS[va])


def offers(grid: FileGrid, options: Options) -> list[Offer]:
    """One curve for each country."""
    rows = list(grid.filled_rows())
    names = next((row for row in rows if "euro" in map(fold, grid.texts(row))), None)
    labels = next(
        (j for row in rows for j, text in enumerate(grid.texts(row)) if text == "UFR"), None
    )
    if names is None or labels is None:
        raise grid.file.refusal(
            f"sheet {grid.sheet} lacks EIOPA's labels Euro and UFR. Download the workbook again."
        )
    below = [row for row in rows if row > names]
    years = [row for row in below if grid.key(row, labels) is not None]
    grid, found = grid.with_notation(years, options.decimal), []
    for column, country in enumerate(grid.texts(names)):
        if column > labels and country:
            ids = (_CURVE_ID.fullmatch(grid.text(row, column)) for row in below)
            code, *day = match.groups() if (match := next(filter(None, ids), None)) else ("",)
            date = iso_date(".".join(day))
            named = {"country": country} | ({"date": date} if date else {})
            read = partial(_curve, grid, below, labels, column, named, options.va)
            found.append(Offer("curve", read, named, (code, _GERMAN_NAMES.get(country, ""))))
    return found


def _curve(
    grid: FileGrid, rows: list[int], labels: int, column: int, named: dict[str, str], va: bool
) -> DataSet:
    rates, facts = {}, {}
    for row in rows:
        label, cell = fold(grid.text(row, labels)), grid.cell(row, column)
        if (year := grid.key(row, labels)) is not None:
            rates[year] = grid.number(row, column)
        elif label in _PARAMETERS and is_numeric(cell):
            facts[_PARAMETERS[label]] = grid.number(row, column)
    origin = Origin(
        f"eiopa {named['country']}{' va' * va}",
        f"EIOPA risk-free spot rates, {', '.join(named.values())}, "
        f"{'with' if va else 'without'} volatility adjustment",
        [grid.file],
        facts,
    )
    return replace(datasets.curve(origin, rates, "spot"), chosen_by=frozenset({"va"}))
