import pytest

from lifemath import longevity
from workbooks.regression.figures import data_rows


@pytest.fixture(scope="session")
def lee_carter(deaths):
    return longevity.fit_mortality(deaths)


@pytest.fixture(scope="session")
def expected():
    """The independent recomputation with this id, within its tolerance."""
    rows = {row["id"]: row for row in data_rows("strobel-faris/checks.csv")}
    return lambda id: pytest.approx(float(rows[id]["value"]), abs=float(rows[id]["tolerance"]))
