"""The synthetic book, whose expected results come from enumerating each policy's flows."""

from pathlib import Path

import pandas as pd
import pytest

from lifemath.closing.basis import read_basis
from lifemath.closing.extract import Extract
from lifemath.closing.rows import STATUTORY, close_rows

REFERENCE = Path(__file__).with_name("reference")
EXPECTED = pd.read_csv(REFERENCE / "expected_results.csv", dtype={"id": str})
BASIS = read_basis(REFERENCE / "basis.xlsx")


def as_frame(path):
    return pd.read_csv(path, sep=";", decimal=",", dtype={"VSNR": str}, encoding="cp1252")


@pytest.mark.parametrize("form", [Path, as_frame])
def test_the_extract_as_it_is_read_gives_the_expected_figures(form):
    extract = Extract(form(REFERENCE / "extract.csv"), BASIS)
    [batch] = extract
    settings = BASIS.settings
    closed = close_rows(batch, BASIS.curve, settings.expense_inflation, settings.base_rate)
    found = closed.statutory | {
        "premium": batch.policies.columns.contract.premium,
        "best_estimate": closed.best_estimate.value,
    }
    for name in (*STATUTORY, "premium", "best_estimate"):
        assert found[name] == pytest.approx(EXPECTED[name].to_numpy(), 1e-7, 1e-4), name
    assert list(batch.texts["id"]) == EXPECTED["id"].tolist()
    assert [batch.tariffs.names[code] for code in batch.tariffs.codes] == list(EXPECTED["tariff"])
    assert (extract.warnings, extract.contracts, extract.is_german) == ([], 33, True)
