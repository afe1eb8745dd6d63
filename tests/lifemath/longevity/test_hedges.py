import numpy as np
import pytest

from lifemath import InputError, LifeTable, annuity, contract, longevity, present_value, risk

TABLE = LifeTable.built_in("DAV2004R_M")
Q = TABLE.ahead(65)
ALIVE = np.cumprod(1 - Q)
PENSIONS = contract("annuity", None, 12_000)
V = 1.02 ** -np.arange(1.0, len(Q) + 1)

INSTRUMENTS = {
    "swap": lambda change, table: longevity.longevity_swap(
        PENSIONS, 0.02, change, table, 65, 0.03, TABLE
    ),
    "q-forward": lambda change, table: longevity.q_forward(10, 0.02, 0.02, change, table, 65),
    "s-forward": lambda change, table: longevity.s_forward(10, 0.8, 0.02, change, table, 65),
    "bond": lambda change, table: longevity.longevity_bond(25, 0.02, change, table, 65),
}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("swap", -0.03 * 12_000 * (1 + V @ ALIVE)),
        ("q-forward", V[9] * (0.02 - TABLE.q[74])),
        ("s-forward", V[9] * (ALIVE[9] - 0.8)),
        ("bond", V[:25] @ ALIVE[:25]),
    ],
)
def test_values_are_the_discounted_payoffs(name, value):
    assert INSTRUMENTS[name](-0.1, TABLE).value == pytest.approx(value)


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_the_notional_leaves_only_a_second_order_change(name):
    hedge, book = INSTRUMENTS[name](-0.1, TABLE), risk(PENSIONS, 0.02, None, -0.1, TABLE, 70)
    notional = longevity.hedge_notional(hedge, book.value, book.bio_duration)
    longer_lives = TABLE.scaled(-1e-4)
    gain = notional * (INSTRUMENTS[name](0, longer_lives).value - hedge.value)
    assert notional > 0
    assert gain == pytest.approx(present_value(PENSIONS, 0.02, longer_lives, 70) - book.value, 1e-3)


@pytest.mark.parametrize("name", INSTRUMENTS)
def test_scenarios_are_averaged(name):
    tables = [TABLE.scaled(-0.3), TABLE.scaled(0.2)]
    each = [INSTRUMENTS[name](-0.1, table)[:3] for table in tables]
    assert INSTRUMENTS[name](-0.1, tables)[:3] == pytest.approx(np.mean(each, axis=0))


def test_breaking_even():
    terms = (PENSIONS, 0.02, 0, TABLE.scaled(-0.1), 65)
    fee = longevity.longevity_swap(*terms, fixed_table=TABLE).break_even
    assert fee > 0.02
    assert longevity.longevity_swap(*terms, fee, TABLE).value == pytest.approx(0, abs=1e-8)
    for forward, strike in ((longevity.q_forward, Q[9]), (longevity.s_forward, ALIVE[9])):
        found = forward(10, None, 0.02, 0, TABLE, 65)
        assert (found.value, found.break_even) == pytest.approx((0, strike))


def test_a_strip_of_s_forwards_is_a_swap():
    lighter = TABLE.scaled(-0.2)
    strip = [longevity.s_forward(t, ALIVE[t - 1], 0.02, 0, lighter, 65) for t in range(1, 21)]
    swap = longevity.longevity_swap([0] + [1] * 20, 0.02, 0, lighter, 65, fixed_table=TABLE)
    assert sum(forward.value for forward in strip) == pytest.approx(swap.value)


def test_the_layer_pays_between_attachment_and_detachment():
    layer = longevity.index_layer(([96, 101, 104, 112], [1, 2, 3, 4]), 100, 10, 10, 0.02)
    assert (layer.value, layer.d_mortality) == pytest.approx((V[9] * 15 / 4, V[9] * 5 / 4))


def test_the_index_centres_on_the_projected_book(deaths, lee_carter):
    table = longevity.cohort_table(lee_carter, 65).scaled(-0.15)
    central = np.prod(1 - table.q[:10]) * present_value(PENSIONS, 0.02, table, 65, 10)
    terms = (PENSIONS, 0.02, -0.1, lee_carter, 65, 10, 0.85)
    quick = longevity.simulate_index(*terms, runs=400).value
    refitted = longevity.simulate_index(*terms, deaths, runs=100).value
    assert (np.median(quick), np.median(refitted)) == pytest.approx((central, central), rel=0.015)
    assert refitted.std() == pytest.approx(quick.std(), rel=0.25)


@pytest.fixture(scope="module")
def steady():
    """A trend without noise, so that every run is the best estimate."""
    years = np.repeat([0, 1, 2], 2)
    deaths = np.tile([100, 110], 3) * 0.98**years
    return longevity.fit_mortality(
        {"age": [88, 89] * 3, "year": 2021 + years, "deaths": deaths, "exposure": [1000] * 6}
    )


def test_the_index_of_a_monthly_annuity(steady):
    monthly = annuity(None, 1200, frequency=12)
    index = longevity.simulate_index(monthly, 0.02, -0.1, steady, 88, 5, runs=2)
    assert index.value == pytest.approx([3475.2475] * 2, abs=5e-5)


@pytest.mark.parametrize("terms", [{"frequency": 4}, {"arrears": True}, {"deferral": 5}])
def test_the_index_is_the_share_alive_times_the_reserve(steady, terms):
    payments, table = annuity(20, 1200, **terms), longevity.cohort_table(steady, 88)

    def held(table):
        return np.prod(1 - table.q[:5]) * present_value(payments, 0.02, table, 88, 5)

    index = longevity.simulate_index(payments, 0.02, -0.1, steady, 88, 5, runs=1)
    slope = (held(table.scaled(-1e-5)) - held(table.scaled(1e-5))) / 2e-4
    assert np.ravel(index) == pytest.approx([held(table), slope])


def test_an_index_with_nothing_left_but_the_year_before_is_refused(steady):
    with pytest.raises(InputError, match="nothing is paid from t = 5 on"):
        longevity.simulate_index(annuity(5, 1200, frequency=12), 0.02, -0.1, steady, 88, 5)


def test_the_layers_mortality_effect_is_the_slope_of_its_value(lee_carter):
    def layer(ratio):
        index = longevity.simulate_index(PENSIONS, 0.02, -0.1, lee_carter, 65, 10, ratio, runs=100)
        return longevity.index_layer(index, 85_000, 8000, 10, 0.02)

    base = layer(1)
    assert 0 < base.value < V[9] * 8000
    assert base.d_mortality == pytest.approx((layer(1 - 1e-5).value - base.value) * 1e4, rel=0.03)


def test_refusals(lee_carter):
    idle = INSTRUMENTS["bond"](0, TABLE)
    for call, message in (
        (lambda: longevity.hedge_notional(idle, 1, 0.1), "does not respond"),
        (lambda: longevity.q_forward(10, 1.2, 0.02, 0, TABLE, 65), "strike: 1.2 is no probability"),
        (lambda: longevity.q_forward(50, None, 0.02, 0, "DAV1994T_M", 65), "ends at age 100"),
        (lambda: longevity.longevity_swap(PENSIONS, 0.02, 0, TABLE, 65, 3), "For 3% enter 0.03"),
        (lambda: longevity.index_layer(([1], [0]), 0, -1, 5, 0.02), "leaves no layer"),
        (lambda: longevity.simulate_index([1, 1], 0.02, 0, lee_carter, 65, 5), "nothing is paid"),
    ):
        with pytest.raises(InputError, match=message):
            call()
