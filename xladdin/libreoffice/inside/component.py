"""The add-in as Calc sees it. Each call goes to our own Python, a line of JSON each way."""

from __future__ import annotations

import json
import subprocess
from functools import partial, partialmethod
from pathlib import Path
from typing import Any

import uno
import unohelper

from .blanks import Blanks
from .cells import to_calc
from .opening import Opening
from .why import first_error, why

SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text(encoding="utf-8"))
SERVICE, FUNCTIONS = SETTINGS["service"], SETTINGS["functions"]

_INTERFACES = (
    SETTINGS["interface"],
    "com.sun.star.sheet.XAddIn",
    "com.sun.star.sheet.XCompatibilityNames",
    "com.sun.star.lang.XServiceName",
)
_FAILURE = {"code": "#VALUE!"}


class Worker:
    """Starts with the first question, and ends when Calc closes the pipe."""

    def __init__(self) -> None:
        self.process: Any = None

    def ask(self, *question: Any) -> Any:
        if self.process is None or self.process.poll() is not None:
            self.process = subprocess.Popen(
                SETTINGS["command"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        self.process.stdin.write(json.dumps(question).encode("ascii") + b"\n")
        self.process.stdin.flush()
        answer = self.process.stdout.readline()
        if not answer:
            raise OSError("it ended without an answer")
        return json.loads(answer)


_worker, _blanks = Worker(), Blanks(FUNCTIONS)


class AddIn(unohelper.Base, *map(uno.getClass, _INTERFACES)):  # type: ignore[misc]
    """The first parameter of each function is the document, which Calc fills in."""

    def __init__(self, _context: Any) -> None:
        self.locale = uno.createUnoStruct("com.sun.star.lang.Locale", "en", "US", "")

    def call(self, name: str, document: Any, *values: Any) -> Any:
        if name == "LV_WHY":
            return self.reason(document, *values)
        with _blanks:
            try:
                is_refused = _blanks.may_be_among(document, name, values)
                result = _FAILURE if is_refused else _worker.ask(name, *values)
            except OSError:
                result = _FAILURE
        return to_calc(result if isinstance(result, list) else [[result]])

    def reason(self, document: Any, cells: Any) -> Any:
        with _blanks:
            try:
                cell = first_error(cells)
                if cell is None:
                    return _worker.ask("LV_WHY")
                return why(document, cell, _blanks, _worker.ask)
            except OSError as error:
                return f"The add-in's Python does not run ({error}). Run: xladdin doctor"

    def getServiceName(self) -> Any:
        return SERVICE

    def setLocale(self, locale: Any) -> None:
        self.locale = locale

    def getLocale(self) -> Any:
        return self.locale

    def getProgrammaticFuntionName(self, name: str) -> str:  # the interface spells it so
        return name

    def getDisplayFunctionName(self, name: str) -> str:
        return name

    def getCompatibilityNames(self, name: str) -> Any:
        return (uno.createUnoStruct("com.sun.star.sheet.LocalizedName", self.locale, name),)

    def getProgrammaticCategoryName(self, _name: str) -> str:
        return "Add-In"

    getDisplayCategoryName = getProgrammaticCategoryName

    def getFunctionDescription(self, name: str) -> Any:
        return FUNCTIONS.get(name, {}).get("help", "")

    def getDisplayArgumentName(self, name: str, position: int) -> Any:
        return _argument(name, position).get("name", "")

    def getArgumentDescription(self, name: str, position: int) -> Any:
        return _argument(name, position).get("help", "")


def _argument(name: str, position: int) -> Any:
    """Calc asks about the document parameter too, and about the methods of its own interfaces."""
    return FUNCTIONS[name]["arguments"][position - 1] if position and name in FUNCTIONS else {}


for _name in FUNCTIONS:
    setattr(AddIn, _name, partialmethod(AddIn.call, _name))

g_ImplementationHelper = unohelper.ImplementationHelper()
g_ImplementationHelper.addImplementation(AddIn, SERVICE, (SERVICE, "com.sun.star.sheet.AddIn"))
g_ImplementationHelper.addImplementation(
    partial(Opening, _worker.ask), SETTINGS["job"], (SETTINGS["job"], "com.sun.star.task.Job")
)
