"""What a program or a command line can name: functions, members, parameters, flags and defaults."""

import dataclasses
import inspect
from functools import cached_property
from importlib import import_module

import click

from lifemath.alm.holdings import HOLDING_FIELDS
from lifemath.closing.basis import SHEETS
from lifemath.closing.settings import SETTING_FIELDS
from lifemath.inputs.fields import field_names
from lifemath.inputs.schedule_fields import SCHEDULE_FIELDS
from lifemath.inputs.tariff_fields import COST_FIELDS
from lifemath.policies.columns import EXTRACT_FIELDS
from lifemath.policies.words import VOCABULARIES, meaning
from udfs import all_formulas
from workbooks.templates import template_names
from xladdin.cli import cli

_ROOMS = ("alm", "disability", "longevity", "portfolio", "readers", "regulation", "stochastic")
PACKAGES = ("xladdin", "lifemath", *(f"lifemath.{room}" for room in _ROOMS))
HEADED = {
    "extract": EXTRACT_FIELDS,
    "sheets": SHEETS,
    "settings": SETTING_FIELDS,
    "assets": HOLDING_FIELDS,
    "schedule": SCHEDULE_FIELDS,
    "costs": COST_FIELDS,
}
_EMPTY = inspect.Parameter.empty


def public_names():
    packages = map(import_module, PACKAGES)
    return {f"{p.__name__}.{name}": getattr(p, name) for p in packages for name in p.__all__}


def surface():
    """Each public name with its parameters in order; optional ones end in a question mark."""
    found = {
        name: [argument.name + "?" * argument.optional for argument in formula.arguments]
        for name, formula in all_formulas().items()
    }
    for name, item in public_names().items():
        found[name] = [p.name + "?" * (p.default is not _EMPTY) for p in _parameters(item)]
    found |= {f"xladdin template {name}": [] for name in template_names()}
    for words, command in _commands(cli, "xladdin"):
        options = (p for p in command.params if isinstance(p, click.Option))
        found |= {words: []} | {f"{words} {flag}": [] for p in options for flag in p.opts}
    return found


def details():
    """For each name and member, facts that must stay true. What it "needs" may only shrink."""
    found = {
        name: [_default(a.name, a.default) for a in formula.arguments if a.optional]
        for name, formula in all_formulas().items()
    }
    for name, item in public_names().items():
        found[name] = _signature(item)
        if inspect.isclass(item):
            found[name] += _kinds(item)
            found |= {f"{name}.{member}": facts for member, facts in _members(item)}
    for words, command in _commands(cli, "xladdin"):
        arguments = [p for p in command.params if isinstance(p, click.Argument)]
        found |= {f"{words} argument {i}": _option(p) for i, p in enumerate(arguments, 1)}
        options = (p for p in command.params if isinstance(p, click.Option))
        found |= {f"{words} {flag}": _option(p) for p in options for flag in p.opts}
    return found


def vocabulary():
    """Each word that is known as a header or as an entry of a column, with its meaning."""
    words = {
        place: [w for field in fields for w in field.places] for place, fields in HEADED.items()
    }
    words |= {column: list(known.meanings) for column, known in VOCABULARIES.items()}
    return {place: {word: means(place, word) for word in words[place]} for place in words}


def means(place, word):
    return field_names([word], HEADED[place])[0] if place in HEADED else meaning(place, word)


def attributes(kind):
    """The names of a class's fields and properties, which a caller cannot tell apart."""
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    properties = inspect.getmembers(kind, lambda m: isinstance(m, property | cached_property))
    names = [*fields, *getattr(kind, "_fields", ()), *dict(properties)]
    return [name for name in names if not name.startswith("_")]


def _parameters(item):
    return list(inspect.signature(item).parameters.values()) if callable(item) else []


def _signature(item):
    facts = []
    for position, p in enumerate(p for p in _parameters(item) if p.name != "self"):
        facts.append(f"takes {p.name}" + f" at {position}" * (p.kind < p.KEYWORD_ONLY))
        if p.default is not _EMPTY:
            facts.append(_default(p.name, p.default))
        elif p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            facts.append(f"needs {p.name}")
    return facts


def _default(name, value):
    if isinstance(value, int | float) and not isinstance(value, bool):
        return f"{name} = {value:.15g}"
    return f"{name} = {value!r}" if isinstance(value, bool | str | None) else f"{name} is optional"


def _kinds(kind):
    if issubclass(kind, tuple):
        return [f"unpacks into {', '.join(kind._fields)}"]
    caught = (base.__name__ for base in kind.__mro__[1:] if issubclass(base, Exception))
    return [f"is caught as {name}" for name in caught]


def _members(kind):
    for name in attributes(kind):
        yield name, ["is an attribute"]
    for name, member in inspect.getmembers(kind, inspect.isroutine):
        is_ours = (getattr(member, "__module__", None) or "").startswith("lifemath")
        if is_ours and not name.startswith("_") and name not in attributes(kind):
            yield name, _signature(member)


def _option(parameter):
    described = parameter.to_info_dict()
    facts = [f"takes {choice}" for choice in described["type"].get("choices", ())]
    facts += [fact for fact in ("is_flag", "multiple") if described.get(fact)]
    return facts if parameter.required else [*facts, _default("default", described["default"])]


def _commands(command, words):
    yield words, command
    if isinstance(command, click.Group):
        for name in command.list_commands(None):
            yield from _commands(command.get_command(None, name), f"{words} {name}")
