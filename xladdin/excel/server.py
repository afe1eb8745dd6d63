"""The process that Excel starts: xlwings' COM server, without the libraries it would load."""

import sys
from importlib import import_module
from types import ModuleType

from udfs import exit_hook

_UNUSED = ("pandas", "polars", "matplotlib", "plotly", "PIL", "xlwings.pro")


def lean_xlwings() -> ModuleType:
    """xlwings imports each of these if it can, and the first formula would wait for them."""
    hidden = [name for name in _UNUSED if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]  # None: not installed
    try:
        return import_module("xlwings")
    finally:
        exit_hook.disarm()
        for name in hidden:
            del sys.modules[name]


if __name__ == "__main__":
    lean_xlwings().serve(sys.argv[1])
