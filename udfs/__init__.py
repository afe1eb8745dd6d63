"""The worksheet formulas: cells in, one lifemath call, cells out."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from udfs import formulas
from udfs.definition import Formula


@cache
def all_formulas() -> Mapping[str, Formula]:
    """Every formula by name, in the order of the modules that define them."""
    modules = (import_module(f"udfs.formulas.{m.name}") for m in iter_modules(formulas.__path__))
    return {
        item.name: item
        for module in modules
        for item in vars(module).values()
        if isinstance(item, Formula)
    }


def __getattr__(name: str) -> Formula:
    """`udfs.LV_PV` is that formula, to be called with cells."""
    if name.startswith("LV_") and name in all_formulas():
        return all_formulas()[name]
    raise AttributeError(f"module 'udfs' has no attribute {name!r}")
