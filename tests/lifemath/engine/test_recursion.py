"""The steps of the recursion against each other."""

import numpy as np
import pytest
from pytest import approx

import lifemath
from lifemath import InputError
from lifemath.engine.derivatives import Change, back_with_derivatives, last_figures
from lifemath.engine.jets import Jet
from lifemath.engine.recursion import Exits, States, Year, at_year_end, forth, roll_back


def random_years(seed):
    rng = np.random.default_rng(seed)

    def some(count, low, high):
        return (rng.uniform(low, high, count) * (rng.random(count) < 0.7)).tolist()

    n = int(rng.integers(1, 15))
    years = [Year(*some(4, -50, 100), bool(rng.random() < 0.7)) for _ in range(n + 1)]
    exits = [Exits(*some(3, 0, 0.6), *some(1, 0, 200)) for _ in range(n)]
    return years, exits, some(n, -0.02, 0.06), [Change(*some(3, -0.02, 0.02)) for _ in range(n)]


@pytest.mark.parametrize("seed", range(20))
def test_the_derivatives_are_those_of_the_plain_step(seed):
    years, exits, rates, changes = random_years(seed)
    figures = last_figures(years[-1])
    for step in reversed([*zip(years, exits, rates, changes, strict=False)]):
        figures = back_with_derivatives(figures, *step)

    def value(move, a, b):
        moved = [
            x._replace(q=move(x.q, b * c.q), second_q=move(x.second_q, b * c.second_q))
            for x, c in zip(exits, changes, strict=True)
        ]
        shifted = [move(rate, a * c.rate) for rate, c in zip(rates, changes, strict=True)]
        return roll_back(years, moved, shifted)[0].in_force

    jet = value(Jet.line, np.array([1.0, 0, 1]), np.array([0, 1.0, 1]))
    (a, b, _), (aa, bb, both) = jet.first, jet.second
    expected = (jet.value[0], a, b, aa, bb, (both - aa - bb) / 2, value(np.add, 1, 1))
    assert figures[0][:7] == approx(expected, rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_discounted_expected_payments_add_up_to_the_value(seed):
    years, exits, rates, _ = random_years(seed)
    total, discount, shares = 0.0, 1.0, States(1.0, 0.0)
    for year, leaving, rate in zip(years, exits, rates, strict=False):
        total += discount * shares.in_force * year.opening
        discount /= 1 + rate
        total += discount * at_year_end(shares, year, leaving)
        shares = forth(shares, year, leaving)
    total += discount * shares.in_force * years[-1].opening
    assert total == approx(roll_back(years, exits, rates)[0].in_force)


def test_sensitivities_go_by_the_name_of_their_risk():
    life = lifemath.risk([100] * 10, 0.02, 0.01, 0.1, "DAV2004R_F", 65)
    assert life.sensitivities == {
        "interest": (life.d_rate, life.d2_rate),
        "mortality": (life.d_mortality, life.d2_mortality),
    }
    indexed = lifemath.inflation_risk([0, 100], 0.02, 0.03, 0.01, 0.005)
    assert indexed.duration("inflation") == approx(-0.005 / 1.03) == indexed.bio_duration
    assert indexed.convexity("interest") == approx(2 * (0.01 / 1.02) ** 2)
    with pytest.raises(InputError, match="Choose one of: interest, inflation"):
        indexed.duration("mortality")
