"""The macro that a private LibreOffice starts with: runs one script, then quits."""

from __future__ import annotations

import json
import os
import runpy
import threading
import traceback
from pathlib import Path

import uno


def main() -> None:
    path = Path(os.environ["XLADDIN_JOB"])
    job = json.loads(path.read_text(encoding="utf-8"))
    watchdog = threading.Timer(job["seconds"], os._exit, [1])  # in case our own process is killed
    watchdog.daemon = True
    watchdog.start()
    context = uno.getComponentContext()
    desktop = context.ServiceManager.createInstanceWithContext(
        "com.sun.star.frame.Desktop", context
    )
    try:
        outcome = {"answer": runpy.run_path(job["script"])["run"](context, desktop, job["task"])}
    except Exception:
        outcome = {"failure": traceback.format_exc()}
    path.with_name("outcome.json").write_text(json.dumps(outcome), encoding="utf-8")
    watchdog.cancel()
    desktop.terminate()
