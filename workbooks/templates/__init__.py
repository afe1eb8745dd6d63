"""The templates: a module each, with a one-line docstring and `build() -> Book`."""

from importlib import import_module
from pkgutil import iter_modules
from types import ModuleType

from lifemath.inputs.checks import choice
from workbooks.layout import Book
from workbooks.regression.checked_book import CheckedBook


def template_names() -> list[str]:
    """A module whose name starts with an underscore holds parts that templates share."""
    modules = (module.name for module in iter_modules(__path__))
    return [name.replace("_", "-") for name in modules if not name.startswith("_")]


def summary(name: str) -> str:
    return (_module(name).__doc__ or "").partition("\n")[0]


def build(name: str) -> Book:
    return _module(name).build()


def checked_books() -> list[CheckedBook]:
    """The regression workbooks: the templates that are declared to be a `CheckedBook`."""
    builders = (_module(name).build for name in template_names())
    return [builder() for builder in builders if builder.__annotations__["return"] is CheckedBook]


def _module(name: str) -> ModuleType:
    modules = {known: known.replace("-", "_") for known in template_names()}
    return import_module(f"{__name__}.{choice(name, modules, 'template')}")
