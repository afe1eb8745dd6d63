"""Runs xlwings' Windows code on any platform: only pywin32 and Excel's Range are faked."""

import ctypes
import datetime
import sys
from contextlib import contextmanager
from decimal import Decimal
from importlib import import_module
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from udfs import exit_hook
from udfs.cells import CellError
from xladdin.excel.server import lean_xlwings

MISSING = -2147352572
ERRORS = {
    "#NULL!": -2146826288,
    "#DIV/0!": -2146826281,
    "#VALUE!": -2146826273,
    "#REF!": -2146826265,
    "#NAME?": -2146826259,
    "#NUM!": -2146826252,
    "#N/A": -2146826246,
    "#SPILL!": -2146826243,
    "#CALC!": -2146826238,
}
_PYWIN32 = (
    "pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone "
    "win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy "
    "win32com.server.util xlwings._win32patch"
)
_USERS_OF_XLWINGS = ("udfs.excel", "xladdin.udfs", "xladdin.excel.answers")
_ANYTHING = MagicMock()
_ANYTHING.GetTypeInfo().GetTypeAttr().iid = "{00020846-0000-0000-C000-000000000046}"  # a Range


def to_com(cells):
    if isinstance(cells, list):
        return tuple(map(to_com, cells))
    return ERRORS[cells.code] if isinstance(cells, CellError) else cells


class Range:
    """With `currency`, its cells are formatted so: Value then has four decimals."""

    def __init__(self, grid, currency=False, areas=1):
        rows = to_com(grid)
        shown = [[round(Decimal(v), 4) if currency else v for v in row] for row in rows]
        is_single = len(rows) * len(rows[0]) == 1
        self.Value2, self.Value = (rows[0][0], shown[0][0]) if is_single else (rows, shown)
        self.Areas = SimpleNamespace(Count=areas)
        self.Worksheet = self.Row = self.Column = self.Rows = self.Columns = _ANYTHING
        self._oleobj_ = _ANYTHING


class Dll:
    """Like xlwings' own, it keeps one server for each command, also one that has died."""

    def __init__(self, start):
        self.start, self.servers = start, {}

    def load(self, path):
        return True

    def activate(self, command):
        if command not in self.servers:
            self.servers[command] = self.start()
        return self.servers[command]


@contextmanager
def windows_xlwings():
    with pytest.MonkeyPatch.context() as patch:
        _forget_xlwings()
        patch.setitem(sys.modules, "xlwings._xlwindows", None)  # it would take the real pywin32
        xlwings = lean_xlwings()
        del sys.modules["xlwings._xlwindows"]
        fakes = {name: MagicMock(__file__=name) for name in _PYWIN32.split()}
        fakes["pywintypes"].configure_mock(TimeType=datetime.datetime, IID=str)
        fakes["win32com"].server.util.unwrap.side_effect = ValueError
        for name, fake in fakes.items():
            patch.setitem(sys.modules, name, fake)
        for name in ("oledll", "windll", "PyDLL"):
            patch.setattr(ctypes, name, MagicMock(), raising=False)
        windows, udfs = import_module("xlwings._xlwindows"), import_module("xlwings.udfs")
        exit_hook.disarm()
        xlwings.engines.add(xlwings.Engine(impl=windows.engine))
        xlwings.engines.active = xlwings.engines["excel"]
        xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
        yield import_module("xlwings.com_server").XLPython()
    _forget_xlwings()


def _forget_xlwings():
    for name in list(sys.modules):
        if name.partition(".")[0] == "xlwings" or name in _USERS_OF_XLWINGS:
            del sys.modules[name]
