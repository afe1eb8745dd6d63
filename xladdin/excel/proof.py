"""Tries the add-in in Excel as a user would, and compares with the published figures."""

import io
import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from openpyxl import Workbook, load_workbook

from udfs.formulas.why import NO_ERROR
from workbooks import templates
from workbooks.recalc import recalculate
from workbooks.regression.checked_book import CheckedBook
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import drop_values
from xladdin.findings import Finding, Step

_ALLOW_MACROS = (
    "Ask your IT to allow macros in XLSTART, which is a trusted location by default, and whether "
    'Defender\'s rule "Block Win32 API calls from Office macros" is on.'
)
_ALLOW_CHILD = (
    "Ask your IT whether Defender's rule \"Block all Office applications from creating child "
    "processes\", or a list of allowed programs, keeps Excel from starting the add-in's Python."
)
_ALLOW_PYTHON = "Install xladdin again, and ask your IT whether a virus scanner holds it up."
_NOT_STARTED = "Could not create Python process"
"""The DLL's own words, in every language."""
_USERS_MACRO_SETTINGS = 2
"""An Excel that a program drives would otherwise run every macro."""
_TEMPLATE, _INPUT = "contract", "entry_age"


def prove(excel: Any, add_in: Path, folder: Path) -> Iterator[Step | Finding]:
    """`excel` is the Application. Started by a program, it loads nothing from XLSTART by itself."""
    yield Step("opening the add-in", _ALLOW_MACROS)
    excel.AutomationSecurity = _USERS_MACRO_SETTINGS
    if (startup := Path(excel.StartupPath)).resolve() != add_in.parent.resolve():
        yield Finding(f"Excel looks for add-ins in {startup}", f"Copy {add_in} there.")
    with _closing(excel.Workbooks.Open(str(add_in))), _closing(excel.Workbooks.Add()) as empty:
        yield Step("calculating the first formula", _ALLOW_PYTHON)
        cell = empty.Worksheets.Item(1).Range("A1")
        cell.Formula = '=LV_WHY("")'
        yield (first := _first_formula(cell.Value2))
        if first.remedy:
            return
        yield Step("reading the function wizard's help")
        if fault := excel.Run(f"'{add_in.name}'!XladdinHelpFault"):
            remedy = "The formulas work without it. Please report it with this output."
            yield Finding(f"the function wizard has no help ({fault})", remedy)
        else:
            yield Finding("the function wizard has its help")
        yield Step(f"changing an input of the template {_TEMPLATE}")
        yield _changed_template(excel, add_in, folder / f"{_TEMPLATE}.xlsx")
        for number, book in enumerate(templates.checked_books()):
            yield Step(f"recalculating: {book.title}")
            yield _published_figures(excel, add_in, book, folder / f"check{number}.xlsx")


def _first_formula(value: object) -> Finding:
    if value == NO_ERROR:
        return Finding("macros run, and Python answers")
    if not isinstance(value, str):
        return Finding("the add-in's macros do not run", _ALLOW_MACROS)
    said = " ".join(value.split())
    return Finding(
        f"a formula gives: {said}", _ALLOW_CHILD if _NOT_STARTED in said else _ALLOW_PYTHON
    )


def _changed_template(excel: Any, add_in: Path, path: Path) -> Finding:
    """The file is as users get it, and only the change makes Excel calculate."""
    data = templates.build(_TEMPLATE).calculated[0]
    path.write_bytes(data)
    changed = load_workbook(io.BytesIO(data))
    [(sheet, address)] = changed.defined_names[_INPUT].destinations
    changed[sheet][address].value += 1
    changed.save(headless := path.with_stem("expected"))
    recalculate(headless, headless)
    expected = _numbers(load_workbook(headless, data_only=True))

    with _closing(excel.Workbooks.Open(str(path))) as opened:

        def wrong() -> list[str]:
            opened.Worksheets.Item(sheet).Range(address).Value2 = changed[sheet][address].value
            found = _numbers(_values(opened, path))
            return [
                place
                for place, number in expected.items()
                if not math.isclose(found.get(place, math.nan), number, rel_tol=1e-9, abs_tol=1e-6)
            ]

        subject = f"the template {_TEMPLATE} with a changed input"
        return _verdict(excel, add_in, wrong, len(expected), subject)


def _published_figures(excel: Any, add_in: Path, book: CheckedBook, path: Path) -> Finding:
    package = Package(book.calculated[0])
    drop_values(package)  # so that each number is Excel's own
    path.write_bytes(package.to_bytes())

    with _closing(excel.Workbooks.Open(str(path))) as opened:

        def wrong() -> list[str]:
            excel.CalculateFull()
            return [found.id for found in book.outcomes(_values(opened, path)) if not found.ok]

        return _verdict(excel, add_in, wrong, len(book.outcomes()), book.title)


def _verdict(
    excel: Any, add_in: Path, wrong: Callable[[], list[str]], figures: int, subject: str
) -> Finding:
    if not wrong():
        return Finding(f"all {figures} figures agree: {subject}")
    excel.Run(f"'{add_in.name}'!XladdinRelink")
    if places := wrong():
        return Finding(
            f"{len(places)} figures differ, the first is {places[0]}: {subject}",
            "Do not rely on the add-in in this Excel. Please report it with this output.",
        )
    return Finding(
        f"the figures agree only after relinking: {subject}",
        "After opening a template, press Alt+F8, type XladdinRelink and press Enter.",
    )


def _values(opened: Any, path: Path) -> Workbook:
    opened.SaveCopyAs(str(copy := path.with_stem(f"{path.stem}-calculated")))
    return load_workbook(copy, data_only=True)


def _numbers(values: Workbook) -> dict[str, float]:
    return {
        f"{sheet.title}!{cell.coordinate}": cell.value
        for sheet in values
        for row in sheet.iter_rows()
        for cell in row
        if isinstance(cell.value, int | float)
    }


@contextmanager
def _closing(workbook: Any) -> Iterator[Any]:
    try:
        yield workbook
    finally:
        workbook.Close(False)
