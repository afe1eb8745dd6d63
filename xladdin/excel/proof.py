"""Recalculates the regression workbooks in Excel, and compares with the published figures."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from openpyxl import load_workbook

from udfs.formulas.why import NO_ERROR
from workbooks.regression.checked_book import CheckedBook
from workbooks.templates import checked_books
from workbooks.xlsx.package import Package
from workbooks.xlsx.relink import drop_values
from xladdin.excel.server import lean_xlwings
from xladdin.findings import Finding

_ALLOW_MACROS = "Ask your IT to allow macros in XLSTART, which is a trusted location by default."
_ALLOW_PYTHON = "Install xladdin again, and ask your IT whether Excel may start other programs."


def prove(add_in: Path) -> Iterator[Finding]:
    """In an invisible Excel of its own, which loads nothing from XLSTART by itself."""
    try:
        with (
            TemporaryDirectory(ignore_cleanup_errors=True) as folder,
            lean_xlwings().App(visible=False) as app,
        ):
            app.display_alerts = False
            cell = app.books[0].sheets[0]["A1"]
            app.books.open(add_in)
            cell.formula = '=LV_WHY("")'
            app.calculate()
            if cell.value != NO_ERROR:
                remedy = _ALLOW_PYTHON if cell.value else _ALLOW_MACROS
                yield Finding(f"a formula gives: {cell.value or 'an error'}", remedy)
                return
            for number, book in enumerate(checked_books()):
                yield _compare(app, add_in, book, Path(folder, f"check{number}.xlsx"))
    except Exception as error:  # COM errors share no type that exists on every platform
        yield Finding(f"could not be driven ({error})", "Start Excel once, answer its dialogs.")


def _compare(app: Any, add_in: Path, book: CheckedBook, path: Path) -> Finding:
    package = Package(book.calculated[0])
    drop_values(package)  # so that each number is Excel's own
    path.write_bytes(package.to_bytes())
    opened = app.books.open(path)

    def failed() -> list[str]:
        app.api.CalculateFull()
        opened.api.SaveCopyAs(str(copy := path.with_stem(f"{path.stem}-calculated")))
        outcomes = book.outcomes(load_workbook(copy, data_only=True))
        return [outcome.id for outcome in outcomes if not outcome.ok]

    try:
        if not failed():
            return Finding(f"all {len(book.outcomes())} figures agree: {book.title}")
        app.api.Run(f"'{add_in.name}'!XladdinRelink")
        if wrong := failed():
            return Finding(
                f"{len(wrong)} figures differ, the first is {wrong[0]}: {book.title}",
                "Do not rely on the add-in in this Excel. Please report it with this output.",
            )
        return Finding(
            f"the figures agree only after relinking: {book.title}",
            "After opening a template, press Alt+F8, type XladdinRelink and press Enter.",
        )
    finally:
        opened.close()
