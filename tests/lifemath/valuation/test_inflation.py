import numpy as np
import pytest

from lifemath import LifeTable, annuity, inflation_risk

TABLE = LifeTable.built_in("DAV2004R_M")


@pytest.mark.parametrize("t", [0, 3, 9])
def test_an_annuity_in_arrears_no_longer_counts_the_payment_for_the_year_before(t):
    found = inflation_risk(annuity(10, 1000, arrears=True), 0.03, 0.02, 0.005, 0.01, TABLE, 70, t)
    years, alive = np.arange(1, 11 - t), np.cumprod(1 - TABLE.q[70 + t : 80])
    assert found.value == pytest.approx(1000 * alive @ (1.02 / 1.03) ** years)
    assert found.exact == pytest.approx(1000 * alive @ (1.03 / 1.035) ** years)
