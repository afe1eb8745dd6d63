"""Binds an Excel workbook's formulas to the add-in when Calc opens it.

Our own process relinks a temporary copy, and the open document takes that copy's formulas over.
Newer versions of Calc bind bare names themselves, but without the guards, and then show wrong
numbers. So calls that are already bound are replaced too.
"""

from __future__ import annotations

import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import uno
import unohelper

_FILTERS = ("Calc MS Excel 2007 XML", "Calc MS Excel 2007 VBA XML", "Calc Office Open XML")
_NOT_FROM_A_USER = ("Hidden", "Preview", "SalvagedFile")
"""A recovered document holds changes that its file lacks."""
_HOLDS_FORMULAS = re.compile(r"xl/(worksheets/[^/]*|workbook)\.xml")
_CALL = re.compile(rb"LV_\w+\(", re.IGNORECASE)
_CONTENTS = 1 | 2 | 4 | 16
"""Numbers, dates, text and formulas."""
_WARNING = 2


class RefusalError(Exception):
    pass


class Opening(unohelper.Base, uno.getClass("com.sun.star.task.XJob")):  # type: ignore[misc]
    """`ask` puts a question to our own process."""

    def __init__(self, ask: Callable[..., Any], context: Any) -> None:
        self.ask = ask
        self.files, self.desktop, self.toolkit = (
            context.ServiceManager.createInstance(f"com.sun.star.{service}")
            for service in ("ucb.SimpleFileAccess", "frame.Desktop", "awt.Toolkit")
        )

    def execute(self, arguments: Any) -> None:
        document = _by_name(_by_name(arguments)["Environment"])["Model"]
        how = _by_name(document.getArgs())
        if how.get("FilterName") not in _FILTERS or any(map(how.get, _NOT_FROM_A_USER)):
            return
        with TemporaryDirectory(prefix="xladdin-") as folder:
            copy = Path(folder, "copy" + Path(document.URL).suffix)
            if self._fetched(document.URL, copy) and _may_call_us(copy):
                try:
                    self._bind(document, copy)
                except Exception as error:  # Calc would drop it without a word
                    _warn(document, error)

    def _fetched(self, url: str, copy: Path) -> bool:
        """Through Calc, which also reaches a file on a server."""
        try:
            self.files.copy(url, copy.as_uri())
        except Exception:  # UNO has no narrower type for "not a file"
            return False
        return True

    def _bind(self, document: Any, path: Path) -> None:
        answer = self.ask("relink", str(path))
        if not answer:
            return
        if "refusal" in answer:
            raise RefusalError(answer["refusal"])
        with ExitStack() as undo:
            undo.callback(self._mark_unchanged, document)
            undo.enter_context(_unnoticed(document))
            for name in {sheet for sheet, _, _ in answer["formulas"]}:
                undo.enter_context(_unprotected(document.Sheets[name]))
            copy = self._opened(path, document.URL)
            undo.callback(copy.close, True)
            _take_names(document, copy)
            for name, box, is_array in answer["formulas"]:
                _take_formula(document.Sheets[name], copy.Sheets[name], box, is_array)
            document.calculateAll()

    def _mark_unchanged(self, document: Any) -> None:
        """Charts follow their cells a moment later, and count that as a change of their own."""
        self.toolkit.processEventsToIdle()
        if document.UndoManager.isUndoPossible():  # the user has typed ahead
            return
        for sheet in document.Sheets:
            for chart in sheet.Charts:
                chart.EmbeddedObject.setModified(False)
        document.setModified(False)

    def _opened(self, path: Path, origin: str) -> Any:
        """No macro runs, and no link is followed. It seems to lie beside `origin`, so that a link
        to a neighbour keeps its meaning.
        """
        settings = {
            "InputStream": self.files.openFileRead(path.as_uri()),
            "FilterName": _FILTERS[path.suffix.lower() == ".xlsm"],
            "Hidden": True,
            "ReadOnly": True,
            "MacroExecutionMode": 0,
            "UpdateDocMode": 0,
        }
        options = tuple(
            uno.createUnoStruct("com.sun.star.beans.PropertyValue", name, 0, value, 0)
            for name, value in settings.items()
        )
        return self.desktop.loadComponentFromURL(f"{origin}.relinked", "_blank", 0, options)


def _by_name(values: Any) -> dict[str, Any]:
    return {item.Name: item.Value for item in values}


def _may_call_us(path: Path) -> bool:
    """Other workbooks open without a wait for our Python."""
    try:
        with zipfile.ZipFile(path) as archive:
            parts = filter(_HOLDS_FORMULAS.fullmatch, archive.namelist())
            return any(_CALL.search(archive.read(part)) for part in parts)
    except zipfile.BadZipFile:
        return False


@contextmanager
def _unnoticed(document: Any) -> Iterator[None]:
    """Changes that calculate nothing yet, cannot be undone, and pass in a read-only document."""
    is_automatic = document.isAutomaticCalculationEnabled()
    has_undo = document.IsUndoEnabled
    document.enableAutomaticCalculation(False)
    document.IsUndoEnabled, document.IsChangeReadOnlyEnabled = False, True
    try:
        yield
    finally:
        document.IsUndoEnabled, document.IsChangeReadOnlyEnabled = has_undo, False
        document.enableAutomaticCalculation(is_automatic)


@contextmanager
def _unprotected(sheet: Any) -> Iterator[None]:
    if not sheet.isProtected():
        yield
        return
    try:
        sheet.unprotect("")
    except Exception:
        raise RefusalError(f"the sheet {sheet.Name} is protected by a password") from None
    try:
        yield
    finally:
        sheet.protect("")


def _take_names(document: Any, copy: Any) -> None:
    for owner, model in zip((document, *document.Sheets), (copy, *copy.Sheets)):  # noqa: B905
        for named in model.NamedRanges:
            if "LV_" in named.Content.upper():
                owner.NamedRanges.getByName(named.Name).Content = named.Content


def _take_formula(sheet: Any, model: Any, box: list[int], is_array: bool) -> None:
    top, left, bottom, right = (number - 1 for number in box)
    text = model.getCellByPosition(left, top).getFormula()
    cells = sheet.getCellRangeByPosition(left, top, right, bottom)
    cells.clearContents(_CONTENTS)
    if is_array:
        cells.setArrayFormula(text[1:-1])
    else:
        cells.getCellByPosition(0, 0).setFormula(text)


def _warn(document: Any, error: Exception) -> None:
    remedy = "xladdin doctor" if isinstance(error, OSError) else "xladdin relink --for libreoffice"
    document.CurrentController.appendInfobar(
        "xladdin",
        "Do not rely on the LV formulas.",
        f"xladdin could not bind them: {error}. Run: {remedy}",
        _WARNING,
        (),
        True,
    )
