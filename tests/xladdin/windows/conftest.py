"""These tests run on the bundle's Python, and change the registry and XLSTART: .ci/windows/run."""

import ctypes
import os
import subprocess
import sys
from pathlib import Path

import pytest

collect_ignore_glob = [] if "XLADDIN_THROWAWAY_WINDOWS" in os.environ else ["*"]


@pytest.fixture(scope="session")
def bundle():
    return Path(sys.prefix).parent


@pytest.fixture(scope="session")
def launch(bundle):
    """Runs one of the bundle's .cmd files, and presses a key. Returns the status and the output."""
    # Wine starts its desktop for the first program that asks, which would hand it our pipe.
    ctypes.WinDLL("user32").GetDesktopWindow()

    def run(name, *words, cwd=None):
        done = subprocess.run(
            [os.environ["COMSPEC"], "/c", "call", bundle / name, *map(str, words)],
            input=b"\r\n",
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            cwd=cwd,
            timeout=900,
        )
        return done.returncode, done.stdout.decode("mbcs")

    return run
