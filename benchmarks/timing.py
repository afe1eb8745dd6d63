"""Times rivals in turns, so that a busy machine slows them alike."""

import os
import statistics
import sys
import time
from pathlib import Path
from subprocess import DEVNULL, Popen


def median_seconds(jobs, rounds=5, repeat=1):
    """The median time of one call of each job."""
    times = [[] for _ in jobs]
    for _ in range(rounds):
        for job, found in zip(jobs, times, strict=True):
            start = time.perf_counter()
            for _ in range(repeat):
                job()
            found.append((time.perf_counter() - start) / repeat)
    return [statistics.median(found) for found in times]


def run(*words, cache=None, cwd=None):
    """A fresh Python's time on the clock and, where the system tells, its peak megabytes.

    `cache` is the folder for compiled code.
    """
    environment = os.environ | ({"NUMBA_CACHE_DIR": str(cache)} if cache else {})
    command, start, peak = [sys.executable, *map(str, words)], time.perf_counter(), float("nan")
    process = Popen(command, stdout=DEVNULL, stderr=DEVNULL, cwd=cwd, env=environment)
    while process.poll() is None:
        peak = _peak_megabytes(process.pid) or peak
        time.sleep(0.02)
    assert process.returncode == 0, command
    return time.perf_counter() - start, peak


def _peak_megabytes(pid):
    try:
        status = Path(f"/proc/{pid}/status").read_text(encoding="utf-8")
        return int(status.split("VmHWM:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        return None
