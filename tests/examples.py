"""The cells that each formula gets in its documented example."""

from functools import cache

import pytest

from udfs import all_formulas
from udfs.cells import as_grid
from udfs.definition import Formula
from workbooks.recalc import evaluate_formulas


@cache
def example_arguments():
    """By formula, a grid for each argument. One that is left out is empty text."""
    found, call = {}, Formula.__call__

    def recording(formula, *arguments):
        seen[formula.name] = [as_grid(cells) for cells in arguments]
        return call(formula, *arguments)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Formula, "__call__", recording)
        for name, formula in all_formulas().items():
            seen = {}
            evaluate_formulas([formula.example])
            found[name] = seen[name]
    return found
