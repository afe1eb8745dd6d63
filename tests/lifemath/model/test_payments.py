import pandas as pd
import pytest

from lifemath import LifeTable
from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import Extract
from lifemath.engine.compilable import row_at
from lifemath.model.payments import has_follow_on, level_since, tariff_year
from tests.lifemath.closing.random_books import PATTERNS, SETTINGS, TABLES, random_book


@pytest.mark.parametrize("seed", range(5))
def test_what_books_take_for_level_or_absent_is_so(seed):
    """A new feature that changes a payment from year to year must show in `level_since`."""
    tables = {name: LifeTable(q) for name, q in TABLES.items()}
    basis = ClosingBasis.of(SETTINGS, None, {"year": [1, 2, 3, 4], **PATTERNS}, tables)
    [batch] = Extract(pd.DataFrame(random_book(seed, 64)), basis)
    for row in range(64):
        contract = row_at(batch.policies.columns.contract, row)
        years = [tariff_year(contract, k) for k in range(contract.term)]
        for k, year in enumerate(years):
            assert set(years[level_since(contract, k) : k + 1]) == {year}, (contract, k)
            assert has_follow_on(contract) or not year.follow_on
