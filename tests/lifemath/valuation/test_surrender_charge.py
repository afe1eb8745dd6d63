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


def test_the_charge_is_a_share_of_the_benefit_less_the_gross_reserve():
    def values(**terms):
        costs = Costs(alpha=0.025, **terms)
        return tariff(
            contract("endowment", 20, 1e5), 0.01, "DAV2008T_M", 45, 20, 1e5, costs
        ).values()

    free, charged = values(), values(surrender_charge=0.01)
    early = slice(1, 5)  # where the minimum value is above the reserve
    assert (free["surrender value"][early] > free["gross reserve"][early] + 100).all()
    charge = (free["surrender value"] - charged["surrender value"])[early]
    assert charge == pytest.approx(0.01 * (1e5 - free["gross reserve"][early]))
