import pytest

from lifemath import InputError
from lifemath.regulation import interest_margin, mean_technical_rate, zzr_estimate
from workbooks import templates


def test_the_exams_figures_and_the_reference_rates_pass():
    outcomes = templates.build("exam-zzr").outcomes()
    wanted = {f"D{n}" for n in range(18, 25)} | {f"DC{n:02}" for n in range(9, 14)}
    assert {o.id for o in outcomes if o.ok} == wanted | {f"RZ{y}" for y in range(2018, 2036)}


def test_each_yield_leaves_out_its_own_items():
    margin = interest_margin(2000, 0.03, 70, 30, 24, 0.031, fund_payouts=4, interest_expense=80)
    assert margin == pytest.approx((0.05, 0.035, 0.033, 0.038, 0.02, 0.008, 0.001, 0.04))


def test_generations_below_the_reference_rate_do_not_offset_those_above():
    assert zzr_estimate([100, 100], [0.02, 0.04], 0.03, [10, 10]) == pytest.approx([0, 10])


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, 1], [0.01, 3.25]), "technical_rates: the rate at position 2 is 3.25"),
        (([1, 1], [0.01]), "has 1 entries, but reserves has 2"),
        (([1, -1], [0.01, 0.02]), "add up to zero"),
        (([1], [0.01], 0.0157), "zzr: is missing"),
    ],
)
def test_a_mean_rate_from_unfit_generations_is_refused(arguments, message):
    with pytest.raises(InputError, match=message):
        mean_technical_rate(*arguments)
