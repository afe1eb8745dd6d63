"""Follows the child process that drives Excel, and gives up on a step that takes too long.

A call to a busy Excel cannot be interrupted from inside the process that made it.
"""

import json
import subprocess
import time
from collections.abc import Iterator, Sequence
from importlib import import_module
from queue import Empty, SimpleQueue
from threading import Thread
from typing import IO

from xladdin.findings import Finding, Step

_MILLISECONDS_TO_QUIT = 5000


def findings(command: Sequence[str], seconds: float) -> Iterator[Finding]:
    """`command` writes as `automation` does. Each of its steps may take `seconds`."""
    step, excel, began = Step("starting"), None, time.time()
    lines: SimpleQueue[bytes] = SimpleQueue()
    child = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE)
    Thread(target=_pass_on, args=(child.stdout, lines), daemon=True).start()
    try:
        while line := lines.get(timeout=seconds):
            kind, *details = json.loads(line)
            if kind == "step":
                step = Step(*details)
            elif kind == "excel":
                excel = _OwnExcel(details[0], began)
            else:
                yield Finding(*details)
        if status := child.wait(seconds):
            yield Finding(f"the test ended with status {status} while {step.doing}", step.remedy)
    except (Empty, subprocess.TimeoutExpired):
        yield Finding(
            f"no answer within {seconds:g} seconds while {step.doing}",
            f"{step.remedy} On a slow machine, allow more with --timeout.",
        )
    finally:
        child.kill()
        child.wait()
        if excel:
            excel.end()


def _pass_on(stream: IO[bytes], lines: SimpleQueue[bytes]) -> None:
    with stream:
        for line in stream:
            if line.startswith(b'["'):  # pywin32 prints its progress too
                lines.put(line)
    lines.put(b"")


class _OwnExcel:
    """The process that Windows has started for the child. The handle keeps its id from reuse."""

    def __init__(self, pid: int, began: float) -> None:
        api, rights = import_module("win32api"), import_module("win32con")
        access = rights.PROCESS_TERMINATE | rights.PROCESS_QUERY_INFORMATION | rights.SYNCHRONIZE
        self.pid = pid
        try:
            self.handle = api.OpenProcess(access, False, pid)
            created = import_module("win32process").GetProcessTimes(self.handle)["CreationTime"]
            self.is_new = created.timestamp() >= began
        except api.error:  # it has quit already, or is not ours to end
            self.is_new = False

    def end(self) -> None:
        """Unless it was there before, quits by itself, or now shows the user a workbook."""
        if not self.is_new or self._is_shown():
            return
        if import_module("win32event").WaitForSingleObject(self.handle, _MILLISECONDS_TO_QUIT):
            import_module("win32api").TerminateProcess(self.handle, 1)

    def _is_shown(self) -> bool:
        gui, process = import_module("win32gui"), import_module("win32process")
        windows: list[int] = []
        gui.EnumWindows(lambda window, _: windows.append(window), None)
        return any(
            process.GetWindowThreadProcessId(window)[1] == self.pid
            and gui.IsWindowVisible(window)
            and gui.GetClassName(window) == "XLMAIN"
            for window in windows
        )
