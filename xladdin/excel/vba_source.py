"""The add-in's VBA: the fixed modules under vba/, and a wrapper and help for each formula."""

import re
from importlib.metadata import version
from importlib.resources import files
from string import Template

from udfs import all_formulas
from udfs.definition import Formula
from xladdin import interpreter

_CATEGORY = "xladdin"
_PIECE = re.compile(r"[ -~]{1,200}|.", re.DOTALL)


def modules(python: str) -> dict[str, str]:
    """By name. They are ASCII, so no code page can garble them."""
    formulas = all_formulas().values()
    return {
        "ThisWorkbook": _resource("workbook.cls"),
        "xladdin_server": _resource(
            "server.bas",
            xlwings=version("xlwings"),
            arguments=" ".join(interpreter.command("xladdin.excel.server")[1:]),
            python="\n".join(f"    text = text & {piece}" for piece in _pieces(python)),
        ),
        "xladdin_bridge": _resource("bridge.bas"),
        "xladdin_relink": _resource("relink.bas"),
        "xladdin_help": _resource(
            "help.bas",
            category=_CATEGORY,
            calls="\n".join(f"    Help_{formula.name}" for formula in formulas),
            procedures="".join(map(_help, formulas)).rstrip(),
        ),
        "xladdin_formulas": "Option Explicit\n" + "".join(map(_wrapper, formulas)),
    }


def _wrapper(formula: Formula) -> str:
    """All arguments are optional to VBA, so that the formula itself says which one is missing."""
    names = [argument.name for argument in formula.arguments]
    parameters = ", ".join(f"Optional {name} As Variant" for name in names)
    return (
        f"\nPublic Function {formula.name}({parameters}) As Variant\n"
        f'    {formula.name} = XladdinAnswer("{formula.name}", Array({", ".join(names)}))\n'
        "End Function\n"
    )


def _help(formula: Formula) -> str:
    """A procedure for each formula, as VBA limits the size of one."""
    helps = [f"    helps({n}) = {_text(a.help)}\n" for n, a in enumerate(formula.arguments, 1)]
    return (
        f"\nPrivate Sub Help_{formula.name}()\n"
        f"    Dim helps(1 To {max(len(helps), 1)}) As String\n"
        f"{''.join(helps)}"
        f'    Describe "{formula.name}", {_text(formula.help)}, helps\n'
        "End Sub\n"
    )


def _text(text: str) -> str:
    return " & ".join(_pieces(text))


def _pieces(text: str) -> list[str]:
    return [
        '"' + piece.replace('"', '""') + '"' if " " <= piece[0] <= "~" else f"ChrW({ord(piece)})"
        for piece in _PIECE.findall(text)
    ]


def _resource(name: str, **values: str) -> str:
    text = (files("xladdin.excel") / "vba" / name).read_text(encoding="ascii")
    return Template(text).substitute(values)
