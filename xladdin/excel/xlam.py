"""Builds the .xlam from the add-in template of the installed xlwings.

xlwings' own VBA is left out. It lets the active workbook choose the interpreter and add to the
module path, and its RunPython could be called from any cell.
"""

import sys
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree
from pyopenvba import ExcelFile

from lifemath import InputError
from workbooks.xlsx.package import Package
from workbooks.xlsx.spills import CREATOR
from workbooks.xlsx.worksheet import MAIN
from xladdin.excel import vba_source

_TEMPLATE_MODULES = ("xlwings", "Dictionary", "Module1")


def build(python: str | None = None) -> bytes:
    template = distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")
    with TemporaryDirectory() as folder, ExcelFile(str(template)) as book:
        project = book.vba_project()
        for name in _TEMPLATE_MODULES:
            project.delete_module(name)
        for name, source in _modules(python).items():
            add = book.set_module if name in project.module_names() else project.add_module
            add(name, source)
        book.save(draft := Path(folder, "draft.xlam"))
        package = Package.read(draft)
    _make_ours(package)
    return package.to_bytes()


def is_current(path: Path) -> bool:
    """Whether the file holds what this Python would build now."""
    try:
        with ExcelFile(path) as book:
            found = book.vba_modules()
    except Exception:  # whatever is wrong with it, installing again mends it
        return False
    return all(found.get(name, "").endswith(source) for name, source in _modules(None).items())


def _modules(python: str | None) -> dict[str, str]:
    python = python or _without_console(Path(sys.executable))
    if "$(" in python or '"' in python:
        raise InputError(python, 'xlwings cannot start a path that holds $( or ". Choose another.')
    return {name: text.replace("\n", "\r\n") for name, text in vba_source.modules(python).items()}


def _without_console(python: Path) -> str:
    windowless = python.with_name("pythonw.exe")
    return str(windowless if windowless.exists() else python)


def _make_ours(package: Package) -> None:
    """Drop the template's settings sheet contents, its author and its folder."""
    [sheet] = package.sheets.values()
    etree.strip_elements(package.edit(sheet.part), f"{MAIN}row")
    root = package.edit(package.main)
    etree.strip_elements(root, "{*}AlternateContent", f"{MAIN}definedNames")
    next(root.iter(f"{MAIN}sheet")).set("name", CREATOR)
    for item in package.edit("docProps/core.xml").iter(
        "{*}title", "{*}creator", "{*}lastModifiedBy"
    ):
        item.text = CREATOR
