"""The child process of `xladdin doctor`: starts an Excel of its own, and runs the proof in it.

It tells `watch` each step before taking it, as a line of JSON. xlwings' `App` is not used, since
on quitting it force-ends other Excel processes.
"""

import json
import sys
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path
from typing import Any

from xladdin.excel.proof import prove
from xladdin.excel.server import lean_xlwings
from xladdin.findings import Finding, Step


def main(add_in: Path, folder: Path) -> None:
    _tell("step", *(step := Step("starting")))
    try:
        for event in _events(add_in, folder):
            step = event if isinstance(event, Step) else step
            _tell("step" if event is step else "finding", *event)
    except Exception as error:  # COM errors share no type that exists on every platform
        _tell("finding", f"it failed while {step.doing} ({error})", step.remedy)


def _events(add_in: Path, folder: Path) -> Iterator[Step | Finding]:
    excel = _new_excel()
    try:
        _tell("excel", import_module("win32process").GetWindowThreadProcessId(excel.Hwnd)[1])
        yield from prove(excel, add_in, folder)
        yield Step("quitting")
    finally:
        if excel.Workbooks.Count:  # Windows has handed it a file that the user has opened
            excel.Visible = True
        else:
            excel.Quit()


def _new_excel() -> Any:
    """DispatchEx never attaches to a running one. The wrapper repeats what a busy one rejects."""
    lean_xlwings()
    windows = import_module("xlwings._xlwindows")
    return windows.COMRetryObjectWrapper(windows.DispatchEx("Excel.Application"))


def _tell(*message: object) -> None:
    print(json.dumps(message), flush=True)


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
