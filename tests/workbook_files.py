"""Small workbooks for tests, and their cached values."""

import io
import zipfile
from functools import cache

import openpyxl

from workbooks import templates
from workbooks.recalc import recalculate_package
from workbooks.xlsx.package import Package

built = cache(templates.build)
"""Each template is built once for all tests."""


def write(path, cells, prepare=None):
    """`cells` maps "A1" or "Other!A1" to a value or formula."""
    workbook = openpyxl.Workbook()
    workbook.active.title = "S"
    for reference, value in cells.items():
        name, _, cell = reference.rpartition("!")
        sheet = workbook[name or "S"] if (name or "S") in workbook else workbook.create_sheet(name)
        sheet[cell] = value
    if prepare:
        prepare(workbook)
    workbook.save(path)
    return path


def cached(path, sheet="S"):
    return openpyxl.load_workbook(path, data_only=True)[sheet]


def named(workbook, name):
    """The cell, or the rows of cells, that a defined name stands for."""
    [(sheet, cells)] = workbook.defined_names[name].destinations
    return workbook[sheet][cells.replace("$", "")]


def opened(template):
    """A template as a user would edit it."""
    return openpyxl.load_workbook(io.BytesIO(built(template).calculated[0]))


def recalculated(workbook):
    """An edited workbook's values, and its problems."""
    buffer = io.BytesIO()
    workbook.save(buffer)
    package = Package(buffer.getvalue())
    problems = recalculate_package(package)
    return openpyxl.load_workbook(io.BytesIO(package.to_bytes()), data_only=True), problems


def parts(path):
    with zipfile.ZipFile(path) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def replace_in_sheet(path, old, new):
    """Edits the first sheet's XML, as openpyxl could not without losing cached values."""
    members = parts(path)
    assert old in members["xl/worksheets/sheet1.xml"]
    members["xl/worksheets/sheet1.xml"] = members["xl/worksheets/sheet1.xml"].replace(old, new)
    write_parts(path, members)


def write_parts(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
