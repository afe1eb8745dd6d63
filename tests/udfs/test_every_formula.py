"""What holds for all formulas, each tried on its documented example."""

import math
from dataclasses import replace
from itertools import chain

import pytest

from udfs import all_formulas
from udfs.cells import CellError, as_grid
from udfs.definition import Formula
from workbooks.recalc import evaluate_formulas

JUNK = [None, "abc", True, -1.0, 0.0, 0.5, 1.0, 1e300, [[1.0, "x"], [None, 2.0]], [["a"], [None]]]


@pytest.fixture(scope="module")
def example_cells():
    """By formula, the cells that it gets in an example."""
    found, call = {}, Formula.__call__

    def watched(formula, *cells):
        found.setdefault(formula.name, [*cells, *[None] * (len(formula.arguments) - len(cells))])
        return call(formula, *cells)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Formula, "__call__", watched)
        evaluate_formulas([formula.example for formula in all_formulas().values()])
    return found


def with_one(cells, position, value):
    return [*cells[:position], value, *cells[position + 1 :]]


@pytest.mark.parametrize("name", all_formulas())
def test_odd_input_gives_numbers_or_a_reason_but_no_crash(name, example_cells):
    formula, cells = all_formulas()[name], example_cells[name]
    for position, argument in enumerate(formula.arguments):
        for junk in JUNK:
            for cell in chain(*as_grid(formula(*with_one(cells, position, junk)))):
                if isinstance(cell, CellError):
                    assert "internal error" not in cell.reason, (argument.name, junk)
                else:
                    assert not isinstance(cell, float) or math.isfinite(cell)


@pytest.mark.parametrize("name", sorted(set(all_formulas()) - {"LV_WHY"}))
def test_an_error_in_any_argument_is_passed_on_with_its_name(name, example_cells):
    formula, cells = all_formulas()[name], example_cells[name]
    for position, argument in enumerate(formula.arguments):
        grid = [list(row) for row in as_grid(cells[position])]
        grid[-1][-1] = CellError("#N/A")
        error = formula(*with_one(cells, position, grid))
        assert replace(error, reason="") == CellError("#N/A"), argument.name
        assert error.reason.startswith(f"{name}: {argument.name}: ")
