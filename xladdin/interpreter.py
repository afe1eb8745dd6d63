"""How an add-in starts our Python."""

import sys

FLAGS = ("-E", "-P")
"""Neither the current folder, which may be a stranger's, nor PYTHONPATH is searched for modules."""


def command(module: str, python: str | None = None) -> list[str]:
    return [python or sys.executable, *FLAGS, "-m", module]
