import numpy as np
import pytest

from lifemath import Costs, contract, tariff


@pytest.mark.parametrize(
    ("flexible_years", "flexible_age", "first_free"), [(8, 60, 15), (8, 61, 16), (3, 60, 17)]
)
def test_the_charge_ends_once_the_life_is_old_enough_and_the_end_is_near(
    flexible_years, flexible_age, first_free
):
    def surrender_values(**terms):
        priced = tariff(
            contract("endowment", 20, 1e5), 0.01, "DAV2008T_M", 45, 20, 1e5, Costs(**terms)
        )
        return priced.values()["surrender value"][1:]

    charged = surrender_values(
        min_charge=100, flexible_years=flexible_years, flexible_age=flexible_age
    )
    assert surrender_values() - charged == pytest.approx(100.0 * (np.arange(1, 21) < first_free))
