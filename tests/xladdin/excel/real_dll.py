"""Calls xlwings' real DLL, and through it real COM, with VARIANTs built as VBA builds them.

pywin32 is no use here: it sends no error values and no arrays that count from 1.
"""

import ctypes
from ctypes import POINTER, byref, c_char_p, c_int, c_long, c_uint, c_ushort, c_void_p, c_wchar_p

LONG, DOUBLE, TEXT, ERROR, BOOLEAN, VARIANT = 3, 5, 8, 10, 11, 12
ARRAY, BY_REFERENCE = 0x2000, 0x4000
GET_IDS_OF_NAMES, INVOKE = 5, 6
GERMAN, METHOD_OR_PROPERTY = 0x407, 3
NO_INTERFACE = bytes(16)

automation = ctypes.WinDLL("oleaut32")
automation.SysAllocString.restype = automation.SafeArrayCreate.restype = c_void_p


class Value(ctypes.Union):
    _fields_ = (
        ("long", c_long),
        ("double", ctypes.c_double),
        ("boolean", ctypes.c_short),
        ("pointer", c_void_p),
        ("record", c_void_p * 2),
    )


class Variant(ctypes.Structure):
    _anonymous_ = ("value",)
    _fields_ = (("kind", c_ushort), ("reserved", c_ushort * 3), ("value", Value))

    def put(self, value):
        """An integer is the code of an error value, and a tuple of tuples has two dimensions."""
        if isinstance(value, bool):
            self.kind, self.boolean = BOOLEAN, -value
        elif isinstance(value, int):
            self.kind, self.long = ERROR, value
        elif isinstance(value, float):
            self.kind, self.double = DOUBLE, value
        elif isinstance(value, str):
            self.kind, self.pointer = TEXT, automation.SysAllocString(c_wchar_p(value))
        elif value is not None and isinstance(value[0], tuple):
            by_column = [item for column in zip(*value, strict=True) for item in column]
            self.kind, self.pointer = (
                ARRAY | VARIANT,
                array(by_column, len(value), 1, len(value[0]), 1),
            )
        elif value is not None:
            self.kind, self.pointer = ARRAY | VARIANT, array(value, len(value), 1)

    def get(self):
        if self.kind == ARRAY | VARIANT:
            found, low, high = c_void_p(self.pointer), c_long(), c_long()
            automation.SafeArrayGetLBound(found, 1, byref(low))
            automation.SafeArrayGetUBound(found, 1, byref(high))
            assert (automation.SafeArrayGetDim(found), low.value) == (1, 0)
            return [item.get() for item in items_of(found)[: high.value + 1]]
        if self.kind == TEXT:
            return ctypes.wstring_at(self.pointer) if self.pointer else ""
        return {LONG: self.long, DOUBLE: self.double, BOOLEAN: bool(self.boolean)}[self.kind]


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


class Failure(ctypes.Structure):
    _fields_ = (
        ("code", c_uint),
        ("source", c_wchar_p),
        ("description", c_wchar_p),
        ("rest", c_void_p * 5),
    )


def array(values, *bounds):
    """`bounds` has the length and the first index of each dimension."""
    made = automation.SafeArrayCreate(VARIANT, len(bounds) // 2, (c_long * len(bounds))(*bounds))
    items = items_of(c_void_p(made))
    for index, value in enumerate(values):
        items[index].put(value)
    return made


def items_of(safe_array):
    items = POINTER(Variant)()
    automation.SafeArrayAccessData(safe_array, byref(items))
    automation.SafeArrayUnaccessData(safe_array)
    return items


class Server:
    """The object that the DLL hands to VBA."""

    def __init__(self, address):
        self.address = c_void_p(address)

    def CallUDF(self, module, function, arguments):
        request = c_void_p(array(arguments, len(arguments), 0))
        values = (Variant * 3)()  # the last comes first
        values[0].kind, values[0].pointer = (
            BY_REFERENCE | ARRAY | VARIANT,
            ctypes.addressof(request),
        )
        values[1].put(function)
        values[2].put(module)
        try:
            return self._invoke("CallUDF", values)
        finally:
            automation.SafeArrayDestroy(request)

    def Bool(self, value):
        return self.invoke("Bool", value)

    def invoke(self, name, value):
        values = (Variant * 1)()
        values[0].put(value)
        return self._invoke(name, values)

    def _invoke(self, name, values):
        number, result, failure = c_long(), Variant(), Failure()
        names = byref(c_wchar_p(name))
        self._call(GET_IDS_OF_NAMES, NO_INTERFACE, names, 1, GERMAN, byref(number))
        parameters = byref(Parameters(ctypes.addressof(values), None, len(values), 0))
        outputs = byref(result), byref(failure), byref(c_uint())
        try:
            self._call(
                INVOKE, number.value, NO_INTERFACE, GERMAN, METHOD_OR_PROPERTY, parameters, *outputs
            )
            return result.get()
        except OSError as error:
            raise OSError(failure.description or str(error)) from None
        finally:
            automation.VariantClear(byref(result))

    def _call(self, slot, *arguments):
        kinds = [c_int if isinstance(argument, int) else c_void_p for argument in arguments]
        methods = ctypes.cast(self.address, POINTER(POINTER(c_void_p))).contents
        ctypes.WINFUNCTYPE(ctypes.HRESULT, c_void_p, *kinds)(methods[slot])(
            self.address, *arguments
        )


class Dll:
    def load(self, path):
        ctypes.OleDLL("ole32").CoInitialize(None)
        try:
            self.library = ctypes.WinDLL(path)
        except OSError:
            return False
        return True

    def activate(self, command):
        found = Variant()
        as_vba_passes_text = c_char_p(command.encode("mbcs", "replace"))
        if self.library.XLPyDLLActivateAuto(byref(found), as_vba_passes_text, 1):
            raise OSError(found.get())
        return Server(found.pointer)
