"""Runs the add-in's VBA in pyOpenVBA's interpreter, marshalling values as COM does."""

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
from xladdin.excel import vba_source

_NUMBERS = {code: scode & 0xFFFF for code, scode in fake_com.ERRORS.items()}
_CODES = {number: code for code, number in _NUMBERS.items()}
_SERVER = """
Public Function XladdinServer() As Object
    Set XladdinServer = Application.Start()
End Function
"""
SKIPPED = MISSING


class Range(VBAObject):
    vba_type_name = "Range"

    def __init__(self, grid, address="$Z$99", formula="", areas=1):
        self.grid, self.address, self.formula, self.areas = grid, address, formula, areas

    @member
    def Value2(self):
        return _to_vba(self.grid if len(self.grid) * len(self.grid[0]) > 1 else self.grid[0][0])

    @member
    def Areas(self):
        return self

    @member
    def Count(self):
        return VBAInt(self.areas, "Long")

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
    """It is the Application, the add-in's workbook and the COM proxy in one."""

    def __init__(self, server):
        self.server, self.caller, self.starts, self.helps = server, None, 0, {}
        self.vba = Interpreter(host=self)
        modules = vba_source.modules("python") | {"xladdin_server": _SERVER}
        for name in ("xladdin_server", "xladdin_bridge", "xladdin_formulas", "xladdin_help"):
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
    def Start(self):
        self.starts += 1
        if self.server is None:
            raise VBARuntimeError(1000, "no Python")
        return self

    @method
    def CallUDF(self, module, function, arguments):
        reply = self.server.CallUDF(module, function, _to_com(arguments))
        assert type(reply) is list  # pywin32 takes a tuple for several results
        assert {type(item) for item in reply} <= {int, float, str, bool}
        items = [VBAInt(item, "Long") if type(item) is int else item for item in reply]
        return VBAArray([(0, len(items) - 1)], items=items)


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
