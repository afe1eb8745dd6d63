"""Runs the add-in's VBA in pyOpenVBA's interpreter, marshalling values as COM does."""

import re

from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter import (
    EMPTY,
    MISSING,
    HostBridge,
    Interpreter,
    VBAArray,
    VBAErrorValue,
    VBAInt,
    VBAObject,
    member,
    method,
)

from tests.xladdin.excel import fake_com
from udfs.cells import CellError

_NUMBERS = {code: scode & 0xFFFF for code, scode in fake_com.ERRORS.items()}
_CODES = {number: code for code, number in _NUMBERS.items()}
_DECLARED = """
Private Function LoadLibraryW(ByVal fileName As String) As Long
    LoadLibraryW = Application.LoadDll(fileName)
End Function

Private Function XLPyDLLActivateAuto(result As Variant, config As String, mode As Long) As Long
    On Error GoTo failed
    Set result = Application.Activate(config)
    Exit Function
failed:
    result = Err.Description
    XLPyDLLActivateAuto = 1
End Function
"""
"""In place of the declarations, as the interpreter calls no DLL."""
SKIPPED = MISSING


class Counted(VBAObject):
    def __init__(self, count):
        self.count = count

    @member
    def Count(self):
        return VBAInt(self.count, "Long")


class Range(VBAObject):
    """With `size`, it goes on blank past the grid, which is the used range of its sheet."""

    vba_type_name = "Range"

    def __init__(self, grid, address="$Z$99", formula="", areas=1, size=None):
        self.grid, self.address, self.formula, self.areas = grid, address, formula, areas
        self.size = size or (len(grid), len(grid[0]))

    @member
    def Value2(self):
        height, width = self.size
        assert height * width < 2**20, "a whole column was read"
        rows = [*self.grid, *[[]] * height][:height]
        rows = [[*row, *[None] * width][:width] for row in rows]
        return _to_vba(rows if height * width > 1 else rows[0][0])

    @method
    def Resize(self, height, width):
        return Range(self.grid, size=(int(height), int(width)))

    @member
    def Worksheet(self):
        return self

    @member
    def UsedRange(self):
        return Range(self.grid)

    @member
    def Row(self):
        return VBAInt(1, "Long")

    @member
    def Column(self):
        return VBAInt(1, "Long")

    @member
    def Rows(self):
        return Counted(self.size[0])

    @member
    def Columns(self):
        return Counted(self.size[1])

    @member
    def Areas(self):
        return Counted(self.areas)

    @method
    def Cells(self, row, column):
        return self

    @method
    def Address(self, row_absolute, column_absolute, style, external):
        return f"'[Mappe 1.xlsx]Prämie'!{self.address}"

    @member
    def Formula(self):
        return self.formula


class Excel(VBAObject, HostBridge):
    """It is the Application and the add-in's workbook in one. `modules` is the add-in's VBA."""

    def __init__(self, dll, modules):
        self.dll, self.caller, self.commands, self.helps = dll, None, [], {}
        self.vba = Interpreter(host=self)
        server = re.sub(r"Private Declare .*|StrPtr", "", modules["xladdin_server"]) + _DECLARED
        self.vba.add_module(server, name="xladdin_server")
        for name in ("xladdin_bridge", "xladdin_formulas", "xladdin_help"):
            self.vba.add_module(modules[name], name=name)

    def call(self, name, *arguments, cell="$A$1", formula="=formula"):
        self.caller = Range([[None]], cell, formula)
        return _to_cells(self.vba.run(name, [_to_vba(argument) for argument in arguments]))

    def global_object(self, name):
        return self if name in ("application", "thisworkbook") else super().global_object(name)

    @member
    def Name(self):
        return "xladdin.xlam"

    @member
    def Caller(self):
        return self.caller

    @method
    def MacroOptions(self, Macro, Description, Category, ArgumentDescriptions):
        self.helps[Macro] = Description, Category, ArgumentDescriptions.items

    @method
    def LoadDll(self, path):
        return VBAInt(self.dll.load(path), "Long")

    @method
    def Activate(self, command):
        self.commands.append(command)
        return Proxy(_across(self.dll.activate, command))


class Proxy(VBAObject):
    """Of the COM server."""

    def __init__(self, server):
        self.server = server

    @method
    def Bool(self, value):
        return _across(self.server.Bool, value)

    @method
    def CallUDF(self, module, function, arguments):
        reply = _across(self.server.CallUDF, module, function, _to_com(arguments))
        assert type(reply) is list  # pywin32 takes a tuple for several results
        assert {type(item) for item in reply} <= {int, float, str, bool}
        items = [VBAInt(item, "Long") if type(item) is int else item for item in reply]
        return VBAArray([(0, len(items) - 1)], items=items)


def _across(function, *arguments):
    try:
        return function(*arguments)
    except OSError as error:
        raise VBARuntimeError(440, str(error)) from None


def _to_vba(value):
    """Excel passes an array of one row with one dimension, a range always with two."""
    if isinstance(value, tuple):
        return VBAArray([(1, len(value))], items=list(map(_to_vba, value)))
    if isinstance(value, list):
        items = [_to_vba(cell) for column in zip(*value, strict=True) for cell in column]
        return VBAArray([(1, len(value)), (1, len(value[0]))], items=items)
    if isinstance(value, CellError):
        return VBAErrorValue(_NUMBERS[value.code])
    return EMPTY if value is None else value


def _to_com(value):
    if isinstance(value, VBAArray):
        items = tuple(map(_to_com, value.items))
        height = value.bounds[0][1] - value.bounds[0][0] + 1
        return items if value.dimensions == 1 else tuple(items[i::height] for i in range(height))
    if isinstance(value, VBAErrorValue):
        return fake_com.ERRORS[_CODES[value.number]]
    return None if value is EMPTY else fake_com.MISSING if value is MISSING else value


def _to_cells(value):
    if isinstance(value, VBAArray):
        height = value.bounds[0][1]
        return [list(map(_to_cells, value.items[i::height])) for i in range(height)]
    return CellError(_CODES[value.number]) if isinstance(value, VBAErrorValue) else value
