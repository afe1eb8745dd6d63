"""Builds the .xlam from the add-in template of the installed xlwings.

xlwings' own VBA is left out. It lets the active workbook choose the interpreter and add to the
module path, and its RunPython could be called from any cell.
"""

import struct
import sys
from importlib import import_module
from importlib.metadata import distribution
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree
from pyopenvba import ExcelFile
from pyopenvba.cfb import CFB
from pyopenvba.vba import compress, decompress

from lifemath import InputError
from workbooks.xlsx.package import Package
from workbooks.xlsx.spills import CREATOR
from workbooks.xlsx.worksheet import MAIN
from xladdin.excel import vba_source

_TEMPLATE_MODULES = ("xlwings", "Dictionary", "Module1")
_PROJECT = "xl/vbaProject.bin"


def build(python: str | None = None) -> bytes:
    template = distribution("xlwings").locate_file("xlwings/quickstart_addin.xlam")
    with TemporaryDirectory() as folder, ExcelFile(str(template)) as book:
        project = book.vba_project()
        for name in _TEMPLATE_MODULES:
            project.delete_module(name)
        for name, source in modules(python).items():
            add = book.set_module if name in project.module_names() else project.add_module
            add(name, source)
        book.remove_reference("MSForms")  # its path is the template's author's
        book.save(draft := Path(folder, "draft.xlam"))
        package = Package.read(draft)
    _make_ours(package)
    package.parts[_PROJECT] = _renamed(package.parts[_PROJECT])
    return package.to_bytes()


def is_current(path: Path) -> bool:
    """Whether the file holds what this Python would build now."""
    try:
        with ExcelFile(path) as book:
            found = book.vba_modules()
    except Exception:  # whatever is wrong with it, installing again mends it
        return False
    return all(found.get(name, "").endswith(source) for name, source in modules().items())


def modules(python: str | None = None) -> dict[str, str]:
    """The VBA that starts `python`, or else this Python."""
    python = python or _startable(_without_console(Path(sys.executable)))
    if "$(" in python or '"' in python:
        raise InputError(python, 'xlwings cannot start a path that holds $( or ". Choose another.')
    return {name: text.replace("\n", "\r\n") for name, text in vba_source.modules(python).items()}


def _without_console(python: Path) -> str:
    windowless = python.with_name("pythonw.exe")
    return str(windowless if windowless.exists() else python)


def _startable(python: str) -> str:
    """The DLL takes the path in Windows' code page. The short name of a folder always fits it."""
    if _fits_code_page(python):
        return python
    if _fits_code_page(short := import_module("win32api").GetShortPathName(python)):
        return str(short)
    raise InputError(
        python,
        "Excel cannot start it, as Windows' code page lacks one of its letters. Install xladdin "
        "into a folder with a plainer name.",
    )


def _fits_code_page(text: str) -> bool:
    return sys.platform != "win32" or text.encode("mbcs", "replace").decode("mbcs") == text


def _renamed(project: bytes) -> bytes:
    """The VBA project under our name, which stands in a record of `dir` and in `PROJECT`."""
    old, new = b"MyAddin", CREATOR.encode()
    records = (struct.pack("<HI", 4, len(name)) + name for name in (old, new))
    streams = CFB.from_bytes(project)
    directory = decompress(streams.get_stream_in_storage("VBA", "dir")).replace(*records, 1)
    streams.write_stream_in_storage("VBA", "dir", compress(directory))
    settings = streams.get_stream("PROJECT").replace(b'Name="%s"' % old, b'Name="%s"' % new)
    streams.write_stream("PROJECT", settings)
    return bytes(streams.to_bytes())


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
