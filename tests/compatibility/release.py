"""Stores what this version gives, for all later ones: python -m tests.compatibility.release"""

import inspect
import json
import shutil
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

import click
import openpyxl

from udfs import all_formulas
from workbooks.recalc import recalculate
from workbooks.templates import template_names
from xladdin.cli import cli

FOLDER = Path(__file__).parent
PACKAGES = ("", ".disability", ".longevity", ".portfolio", ".readers", ".regulation", ".stochastic")
VALUE_OPTIONS = ("--reference-rate", "0.0157", "--rate-shift", "-0.01")


def surface():
    """Each public name with its parameters in order; optional ones end in a question mark."""
    found = {
        name: [argument.name + "?" * argument.optional for argument in formula.arguments]
        for name, formula in all_formulas().items()
    }
    for package in (import_module(f"lifemath{suffix}") for suffix in PACKAGES):
        for name in package.__all__:
            found[f"{package.__name__}.{name}"] = _parameters(getattr(package, name))
    found |= {f"xladdin template {name}": [] for name in template_names()}
    return found | {words: [] for words in _command_lines(cli, "xladdin")}


def _parameters(item):
    if not callable(item):
        return []
    return [
        name + "?" * (parameter.default is not parameter.empty)
        for name, parameter in inspect.signature(item).parameters.items()
    ]


def _command_lines(command, words):
    yield words
    for option in command.params:
        if isinstance(option, click.Option):
            yield from (f"{words} {flag}" for flag in option.opts)
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from _command_lines(command.get_command(None, name), f"{words} {name}")


def store(folder):
    folder.mkdir()  # a release's folder is never written twice
    lines = (f" {json.dumps(name)}: {json.dumps(given)}" for name, given in surface().items())
    (folder / "surface.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, formula in all_formulas().items():
        workbook.create_sheet(name)["A1"] = formula.example
    workbook.save(path := folder / "formulas.xlsx")
    assert recalculate(path, path) == []
    policies = shutil.copy(FOLDER / "synthetic_policies.csv", folder / "policies.csv")
    words = ["value", str(policies), "-o", str(folder / "results.csv"), *VALUE_OPTIONS]
    cli.main(words, standalone_mode=False)


if __name__ == "__main__":
    store(FOLDER / version("xladdin"))
