"""Starts the engine on a workbook's constants, and lets it calculate."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextvars import copy_context
from typing import Any
from xml.sax.saxutils import quoteattr

import formualizer
import numpy as np

from lifemath import InputError
from workbooks.recalc.engine_values import settings
from workbooks.recalc.knowledge import HELPERS
from workbooks.xlsx.package import OFFICE, Package, zipped
from workbooks.xlsx.worksheet import MAIN

_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_LIMITS = dict.fromkeys(("max_input_bytes", "max_expanded_bytes", "max_part_bytes"), 2**32)
"""Ours have been checked."""


class EngineError(InputError):
    def __init__(self, package: Package, cause: BaseException) -> None:
        super().__init__(
            package.name,
            f"the headless engine cannot calculate it ({cause}). "
            "Recalculate it in a spreadsheet program.",
        )


class Engine:
    """Holds the constants, without the formats that the engine would take for dates."""

    def __init__(self, package: Package, functions: dict[str, Callable[..., Any]]) -> None:
        self.package, self.functions = package, functions
        self.book: Any = None
        self._constants = b""
        self._failure: BaseException | None = None

    def reset(self) -> None:
        """Replacing formulas would take it far longer than starting afresh."""
        constants = self._constants or zipped(_parts(self.package), compress=False)
        self._constants = (
            b"" if self.book is None else constants
        )  # most workbooks need one round only
        self.book = None
        try:
            self.book = formualizer.Workbook.from_bytes(
                constants, config=settings(), load_limits=_LIMITS
            )
        except (formualizer.ExcelEvaluationError, OSError, RuntimeError, ValueError) as error:
            raise EngineError(self.package, error) from None
        self.book.set_temporal_egress("serial")
        self.book.add_sheet(HELPERS)
        for name, function in self.functions.items():
            self.book.register_function(name, self._watched(function))

    def calculate(self) -> None:
        """On another thread, so that Ctrl+C stops it at once and becomes no cell's value."""
        self._failure = None
        worker = threading.Thread(target=copy_context().run, args=[self._work], daemon=True)
        try:
            worker.start()
            while worker.is_alive():
                worker.join(0.1)
        except BaseException as interruption:
            self._stop(interruption)
        if self._failure is not None:
            raise self._failure

    def _work(self) -> None:
        try:
            with np.errstate(all="ignore"):  # what is not finite becomes an error cell
                self.book.evaluate_all()
        except BaseException as error:  # a panic of the engine is no Exception
            self._failure = self._failure or EngineError(self.package, error)

    def _watched(self, function: Callable[..., Any]) -> Callable[..., Any]:
        """The engine would turn any exception into #VALUE!, and carry on."""

        def call(*arguments: Any) -> Any:
            try:
                return None if self._failure else function(*arguments)
            except BaseException as error:
                self._stop(error)

        return call

    def _stop(self, cause: BaseException) -> None:
        self._failure = cause
        self.book.cancel()


def _parts(package: Package) -> Iterator[tuple[str, Iterable[bytes | memoryview]]]:
    sheets = {f"sheet{n}.xml": sheet for n, sheet in enumerate(package.sheets.values(), 1)}
    kinds = dict.fromkeys(sheets, "worksheet")
    for part in package.related(package.main, "sharedStrings").values():
        if part in package.parts:
            kinds["sharedStrings.xml"] = "sharedStrings"
            yield "xl/sharedStrings.xml", [package.parts[part]]
    yield from ((f"xl/{part}", sheet.constants()) for part, sheet in sheets.items())
    tabs = "".join(
        f'<sheet name={quoteattr(sheet.name)} sheetId="{n}" r:id="{part}"/>'
        for n, (part, sheet) in enumerate(sheets.items(), 1)
    )
    types = "".join(
        f'<Override PartName="/xl/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        for part, kind in (kinds | {"workbook.xml": "sheet.main"}).items()
    )
    from_1904 = int(package.setting("workbookPr", "date1904", False))
    texts = {
        "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">{types}</Types>',
        "_rels/.rels": _links({"xl/workbook.xml": "officeDocument"}),
        "xl/_rels/workbook.xml.rels": _links(kinds),
        "xl/workbook.xml": f'<workbook xmlns="{MAIN[1:-1]}" xmlns:r="{OFFICE}">'
        f'<workbookPr date1904="{from_1904}"/><sheets>{tabs}</sheets></workbook>',
    }
    yield from ((part, [text.encode()]) for part, text in texts.items())


def _links(kinds: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="{part}" Type="{OFFICE}/{kind}" Target="{part}"/>'
        for part, kind in kinds.items()
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'
