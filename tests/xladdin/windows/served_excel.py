"""The stand-in for Excel as a COM server, which Windows starts as it starts Excel.

Its arguments are the folder with the tests, its class id, and "busy" if it is never to answer.
"""

import os
import sys
import time
from pathlib import Path

import pythoncom
import pywintypes
import win32api
import win32gui
from win32com.server import policy, util


class Exposed:
    """Offers each attribute of a Python object over COM."""

    def __init__(self, inner):
        self.inner = inner

    def _dynamic_(self, name, locale, flags, arguments):
        if flags & pythoncom.DISPATCH_PROPERTYPUT:
            return setattr(self.inner, name, *arguments)
        value = getattr(self.inner, name)
        if callable(value) and not flags & pythoncom.DISPATCH_METHOD:
            raise policy.COMException(scode=MEMBER_NOT_FOUND)
        value = value(*arguments) if callable(value) else value
        return value if isinstance(value, str | int | float | None) else exposed(value)


MEMBER_NOT_FOUND = -2147352573


def exposed(inner):
    return util.wrap(Exposed(inner), usePolicy=policy.DynamicPolicy)


def serve(tests, class_id, mood, *_):
    sys.path.append(tests)

    class Policy(policy.DefaultPolicy):
        def _CreateInstance_(self, *_):
            return exposed(excel())

    def excel():
        from tests.xladdin.excel.stand_in import Application

        started = Application(Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART"))
        started.Hwnd = win32gui.CreateWindow("STATIC", "", 0, 0, 0, 0, 0, -3, 0, 0, None)
        started.Quit = lambda: win32api.PostQuitMessage()
        if mood == "busy":
            started.Workbooks.Open = lambda path: time.sleep(3600)
        return started

    Path(tests, "excel.pid").write_text(str(os.getpid()), encoding="ascii")
    policy.DefaultPolicy = Policy
    class_id = pywintypes.IID(class_id)
    factory = pythoncom.MakePyFactory(class_id)
    pythoncom.CoRegisterClassObject(
        class_id, factory, pythoncom.CLSCTX_LOCAL_SERVER, pythoncom.REGCLS_SINGLEUSE
    )
    pythoncom.PumpMessages()


if __name__ == "__main__":
    serve(*sys.argv[1:])
