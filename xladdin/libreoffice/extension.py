"""Builds the .oxt: the code of `inside`, the functions' interface, and their help."""

import io
import json
import zipfile
import zlib
from importlib.metadata import version
from importlib.resources import files
from typing import Any

from udfs import all_formulas
from udfs.definition import Formula
from workbooks.xlsx.calc_calls import FIT, SERVICE, STEPS, is_blank_zero
from xladdin import interpreter

IDENTIFIER = "xladdin"

_PACKAGE = "xladdin_calc"
_MODULES = ("__init__", "blanks", "cells", "component", "opening", "reading", "why")
_DOCUMENT = "com::sun::star::beans::XPropertySet"
_TYPES = ("sequence<sequence<any> >", "any")
"""Of the result and of each argument. `any` may be left out, and may be a range."""
_WHY_TYPES = ("string", "com::sun::star::table::XCellRange")
"""Calc does not call a function with an error value, only with a reference to one."""
_MANIFEST = """<?xml version="1.0" encoding="UTF-8"?>
<manifest:manifest xmlns:manifest="http://openoffice.org/2001/manifest">
 <manifest:file-entry manifest:full-path="functions.idl"
  manifest:media-type="application/vnd.sun.star.uno-typelibrary;type=RDB"/>
 <manifest:file-entry manifest:full-path="main.py"
  manifest:media-type="application/vnd.sun.star.uno-component;type=Python"/>
 <manifest:file-entry manifest:full-path="jobs.xcu"
  manifest:media-type="application/vnd.sun.star.configuration-data"/>
</manifest:manifest>
"""
_JOB = "xladdin.Opening"
_JOBS = f"""<?xml version="1.0" encoding="UTF-8"?>
<oor:component-data xmlns:oor="http://openoffice.org/2001/registry"
 oor:package="org.openoffice.Office" oor:name="Jobs">
 <node oor:name="Jobs">
  <node oor:name="{_JOB}" oor:op="replace">
   <prop oor:name="Service"><value>{_JOB}</value></prop>
   <prop oor:name="Context"><value>com.sun.star.sheet.SpreadsheetDocument</value></prop>
  </node>
 </node>
 <node oor:name="Events">
  <node oor:name="OnLoad" oor:op="fuse">
   <node oor:name="JobList"><node oor:name="{_JOB}" oor:op="replace"/></node>
  </node>
 </node>
</oor:component-data>
"""
_DESCRIPTION = """<?xml version="1.0" encoding="UTF-8"?>
<description xmlns="http://openoffice.org/extensions/description/2006">
 <identifier value="{identifier}"/>
 <version value="{version}"/>
 <display-name><name lang="en">xladdin: life-insurance risk as formulas</name></display-name>
</description>
"""


def members(python: str | None = None) -> dict[str, str]:
    """The extension's files by path."""
    contents = _contents(python)
    description = _DESCRIPTION.format(identifier=IDENTIFIER, version=extension_version(python))
    return {**contents, "description.xml": description}


def extension_version(python: str | None = None) -> str:
    """Ends in a checksum, so it changes with the formulas and with the interpreter's path."""
    return f"{version('xladdin')}.{zlib.crc32(json.dumps(_contents(python)).encode())}"


def build(python: str | None = None) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for path, text in members(python).items():
            archive.writestr(zipfile.ZipInfo(path), text, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def inside(module: str) -> str:
    return (files("xladdin.libreoffice.inside") / f"{module}.py").read_text(encoding="utf-8")


def _contents(python: str | None) -> dict[str, str]:
    functions = {name: _described(formula) for name, formula in all_formulas().items()}
    functions |= _helpers()
    settings = {
        "command": interpreter.command("xladdin.libreoffice.worker", python),
        "service": SERVICE,
        "job": _JOB,
        "interface": "xladdin.XCalc",
        "functions": functions,
    }
    return {
        "META-INF/manifest.xml": _MANIFEST,
        "functions.idl": _interface(functions),
        "jobs.xcu": _JOBS,
        "main.py": f"from {_PACKAGE}.component import g_ImplementationHelper\n",
        f"pythonpath/{_PACKAGE}/settings.json": json.dumps(settings, indent=1),
        **{f"pythonpath/{_PACKAGE}/{module}.py": inside(module) for module in _MODULES},
    }


def _described(formula: Formula) -> dict[str, Any]:
    takes_values = formula.name != "LV_WHY"
    arguments = [
        {"name": a.name, "help": a.help, "refuses_blank": takes_values and not is_blank_zero(a)}
        for a in formula.arguments
    ]
    return {"help": formula.help, "arguments": arguments}


def _helpers() -> dict[str, Any]:
    """The functions that `xladdin relink` writes round our calls."""
    return {
        FIT: _helper(
            "A block, filled up with empty text; an error if it does not fit.",
            rows="The rows of the array.",
            columns="The columns of the array.",
            block="The result, its errors as text.",
        ),
        STEPS: _helper("The column 1, 2, ..., n.", n="The last number."),
    }


def _helper(summary: str, **arguments: str) -> dict[str, Any]:
    described = [{"name": n, "help": h, "refuses_blank": False} for n, h in arguments.items()]
    return {"help": f"Written by xladdin relink. {summary}", "arguments": described}


def _interface(functions: dict[str, Any]) -> str:
    methods = []
    for name, function in functions.items():
        result, kind = _WHY_TYPES if name == "LV_WHY" else _TYPES
        parameters = "".join(f", [in] {kind} a{n}" for n in range(len(function["arguments"])))
        methods.append(f"{result} {name}([in] {_DOCUMENT} document{parameters});")
    return "\n".join(["module xladdin { interface XCalc {", *methods, "}; };\n"])
