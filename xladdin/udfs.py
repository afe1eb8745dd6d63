"""Every formula as an xlwings function: enter `xladdin.udfs` under "UDF Modules" and import.

These are the functions of `udfs.excel`. xlwings searches the workbook's folder first, so a
`udfs.py` of the user's there hides that module. Under this name, both can be used side by side.
"""

import sys
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType


def _our_module() -> ModuleType:
    """Our package has the name `udfs` only while it loads. Its modules keep theirs."""
    ours = PathFinder.find_spec("udfs", [str(Path(__file__).parents[1])])
    found = find_spec("udfs")
    assert ours and ours.loader
    if found and found.origin and Path(found.origin).samefile(str(ours.origin)):
        return import_module("udfs.excel")
    users = sys.modules.get("udfs")
    sys.modules["udfs"] = package = module_from_spec(ours)
    try:
        ours.loader.exec_module(package)
        return import_module("udfs.excel")
    finally:
        del sys.modules["udfs"]
        if users:
            sys.modules["udfs"] = users


globals().update({name: item for name, item in vars(_our_module()).items() if name[:3] == "LV_"})
