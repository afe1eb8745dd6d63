import math

import pytest

from lifemath.stochastic import Cohort, ModelPoint, RateTree
from workbooks.regression.figures import data_rows


@pytest.fixture(scope="session")
def printed_tree():
    nodes = data_rows("wetzel-zwiesler/bdt_printed.csv")
    return RateTree([[n["short_rate"] for n in nodes if n["t"] == str(t)] for t in range(6)])


@pytest.fixture(scope="session")
def cohorts():
    """Those of Wetzel and Zwiesler (2008), as is the book."""
    return {
        row["cohort"]: Cohort(
            -math.expm1(-float(row["h0"])), *(float(row[name]) for name in ("g", "sigma", "b"))
        )
        for row in data_rows("wetzel-zwiesler/mortality.csv")
    }


@pytest.fixture(scope="session")
def book():
    return [
        ModelPoint(
            row["group"],
            row["product"],
            *(int(row[name]) for name in ("term", "sum_insured", "count")),
            row["cohort"] or None,
            free=bool(row["lower"]),
            **{name: float(row[name]) for name in ("lower", "upper") if row[name]},
        )
        for row in data_rows("wetzel-zwiesler/portfolio.csv")
    ]
