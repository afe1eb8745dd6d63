import os

import pytest

from udfs import all_formulas
from udfs.cells import as_grid
from workbooks import templates as template_list
from workbooks.recalc import evaluate_formulas
from workbooks.recalc.callbacks import Callbacks
from xladdin.libreoffice import office


@pytest.fixture(scope="session")
def libreoffice():
    soffice = office.find()
    if soffice is None or not office.has_python(soffice):
        give_up = pytest.fail if os.environ.get("XLADDIN_REQUIRE_LIBREOFFICE") else pytest.skip
        give_up("LibreOffice Calc with its Python support is not installed")
    return soffice


@pytest.fixture(scope="session")
def examples():
    """What each formula's documented example gives headless."""
    results = evaluate_formulas([formula.example for formula in all_formulas().values()])
    return dict(zip(all_formulas(), results, strict=True))


@pytest.fixture(scope="session")
def templates():
    """By name: the file, and each (cell, formula name) that was seen to return several cells."""
    built, call = {}, Callbacks._call

    def watched(self, formula, number, *arguments):
        result = call(self, formula, number, *arguments)
        if len(as_grid(result)) * len(as_grid(result)[0]) > 1:
            cell = self.formulas[int(number)]
            arrays.add((cell.sheet, *cell.box[:2], formula.name))
        return result

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Callbacks, "_call", watched)
        for name in template_list.template_names():
            arrays = set()
            built[name] = template_list.build(name).calculated[0], arrays
    return built
