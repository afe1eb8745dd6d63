import pandas as pd
import pytest

from lifemath import longevity
from workbooks.regression.figures import data_rows


@pytest.fixture(scope="session")
def deaths():
    """The synthetic ages 60 to 89 in 1991 to 2010. Copy it before changing it."""
    frame = pd.DataFrame(data_rows("strobel-faris/deaths_synthetic.csv")).astype(float)
    return frame.rename(columns={"central_exposure": "exposure"})


@pytest.fixture(scope="session")
def lee_carter(deaths):
    return longevity.fit_mortality(deaths)


@pytest.fixture(scope="session")
def expected():
    """The independent recomputation with this id, within its tolerance."""
    rows = {row["id"]: row for row in data_rows("strobel-faris/checks.csv")}
    return lambda id: pytest.approx(float(rows[id]["value"]), abs=float(rows[id]["tolerance"]))
