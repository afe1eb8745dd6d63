"""Keeps xlwings from ending other people's Excel.

On Windows, importing xlwings registers a hook for Python's exit. The hook force-ends every
EXCEL.EXE that shows no workbook, such as one that a batch job drives or one that is starting.
"""

import atexit
import sys


def disarm() -> None:
    """Call it after each import of xlwings."""
    if windows := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(windows.cleanup)
