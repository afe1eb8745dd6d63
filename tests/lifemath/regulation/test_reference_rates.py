import pytest

import udfs
from lifemath import InputError
from lifemath.regulation import corridor, reference_rate

# Heistermann Consulting, Update on interest rates for the Zinszusatzreserve (February 2026).
PUBLISHED = [0.0209, 0.0192, 0.0173, 0.0157, 0.0157, 0.0157, 0.0157, 0.0157]
PROJECTED = [0.0157, 0.0168, 0.0178, 0.0187, 0.0195, 0.0202, 0.0209, 0.0215, 0.022, 0.0225]
MEANS = [[2026, 0.0271, 0.0271], *([year, 0.02685, 0.02685] for year in range(2027, 2036))]


def test_the_published_and_projected_rates_come_out_exactly():
    assert [step.reference_rate for step in corridor(2035, MEANS)] == PUBLISHED + PROJECTED
    assert [reference_rate(year) for year in (2016, 2017, 2018)] == [0.0254, 0.0221, 0.0209]


def test_negative_differences_are_rounded_away_from_zero():
    assert corridor(2018) == [(2018, 0.0098, 0.01882, -0.0033, -0.0012, 0.0209)]


def test_float_noise_is_not_rounded_up():
    assert corridor(2026, [[2026, None, 0.0269 + 4e-18]])[-1].base_rate == 0.0269
    assert corridor(2026, [[2026, None, 0.026901]])[-1].base_rate == 0.027


def test_given_means_change_later_years_but_no_published_rate():
    means = [[2021, 0.05, 0.05], *MEANS]
    assert reference_rate(2021, means) == 0.0157
    assert reference_rate(2026, means) > 0.0157


def test_2026_is_derived_and_2027_starts_from_it():
    assert reference_rate(2026) == 0.0157
    assert [step.is_derived for step in corridor(2026)[-2:]] == [False, True]
    assert udfs.LV_REFERENCE_RATE_STEPS(2026.0)[-1] == [2026, "derived", "", "", "", 0.0157]
    assert reference_rate(2027, [[2026, 0.0271, None], MEANS[1]]) == PROJECTED[1]


def test_a_mean_given_for_2026_wins_and_shows_the_range_that_gives_the_derived_rate():
    means = (0.0156, 0.0157, 0.0353, 0.0354)
    steps = [corridor(2026, [[2026, None, mean]])[-1] for mean in means]
    assert [step.reference_rate for step in steps] == [0.0156, 0.0157, 0.0157, 0.0158]
    assert not any(step.is_derived for step in steps)


@pytest.mark.parametrize(
    ("year", "means", "message"),
    [
        (2027, None, "January-to-September mean of 2027 is needed"),
        (2028, [MEANS[0], MEANS[2]], "of 2027 is needed"),
        (2027, [[2026, None, 0.027], MEANS[1]], "12-month mean of 2026 is needed"),
        (2026, [[2026, 2.71, 2.71]], "of 2026 is 2.71"),
        (2026, [MEANS[0], MEANS[0]], "two rows for 2026"),
        (2026, [[2026, 0.027]], "three columns"),
        (2010, None, "from 2011"),
    ],
)
def test_a_year_without_its_means_is_refused(year, means, message):
    with pytest.raises(InputError, match=message):
        reference_rate(year, means)


@pytest.mark.parametrize("header", [[], [["Jahr", "12 Monate", "9 Monate"]]])
@pytest.mark.parametrize("rows", [1, 2, 3])
def test_the_formula_reads_any_number_of_rows(header, rows):
    means = [*header, *MEANS[:rows], [None] * 3]
    assert udfs.LV_REFERENCE_RATE(2025.0 + rows, means) == PROJECTED[rows - 1]


def test_a_range_of_years_gives_a_column():
    assert udfs.LV_REFERENCE_RATE([[2018.0, 2019.0]]) == [[0.0209], [0.0192]]
