"""Our replacements for what the engine lacks or gets wrong. All else is left to the engine.

A function in capitals replaces Excel's function of that name, and the others serve the translation.
"""

from workbooks.recalc.functions import conditional, finance, lookups, numbers, text  # noqa: F401
from workbooks.recalc.functions.definition import REPLACEMENTS

__all__ = ["REPLACEMENTS"]
