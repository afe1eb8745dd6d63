from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lifemath import InputError
from lifemath.inputs.dates import NEVER, parse_date, proves_day_first


@pytest.mark.parametrize(
    "text",
    [
        *("14.03.1974", "14.3.1974", "14. 3. 1974", "14.03.1974 00:00", "14.03.1974 00:00:00"),
        *("1974-03-14", "1974/3/14", "1974.03.14", "1974-03-14T00:00:00", "1974-03-14T00:00:00Z"),
        *("1974-03-14 00:00:00.000000", "1974-03-14 00:00:00+01:00", "19740314", "19740314.0"),
        *("14/03/1974", "3/14/1974", "3/14/1974 12:00:00 AM", "14-03-1974", "14031974"),
        *("14-Mar-1974", "14MAR1974", "14MAR1974:00:00:00", "14. März 1974", "14. Mrz. 1974"),
        *("March 14, 1974", "14th March 1974", "27102", "27102,00", "27102.5"),
    ],
)
def test_one_day_in_many_spellings(text):
    assert parse_date(text) == date(1974, 3, 14)


@given(
    day=st.dates(date(1910, 1, 1), date(2170, 1, 1)),
    form=st.sampled_from(["%d.%m.%Y", "%Y%m%d", "%d%m%Y", "%d/%m/%Y", "%m/%d/%Y", "%d-%b-%Y"]),
)
def test_any_day_reads_back(day, form):
    day_first = not form.startswith("%m")
    assert parse_date(day.strftime(form), day_first) == day
    assert proves_day_first(day.strftime(form)) in (None, day_first)
    assert parse_date(str((day - date(1899, 12, 30)).days)) == day


@pytest.mark.parametrize("text", ["31.12.9999", "9999-12-31", "12/31/9999", "2958465", "99991231"])
def test_the_systems_date_for_no_end(text):
    assert parse_date(text) == NEVER


@pytest.mark.parametrize(
    ("text", "day_first", "remedy"),
    [
        ("01/02/2024", None, "day or the month"),
        ("12/31/2024", True, "have the day first"),
        ("14.03.74", None, "century"),
        ("14-Mar-74", None, "century"),
        ("31.02.2024", None, "no date"),
        ("03.14.1974", None, "no date"),
        ("1974", None, "no date"),
        ("197403", None, "no date"),
        ("03.1974", None, "no date"),
        ("14.03.0974", None, "no date"),
        ("1974-03-13T23:00:00Z", None, "UTC"),
    ],
)
def test_nothing_is_guessed(text, day_first, remedy):
    with pytest.raises(InputError, match=remedy):
        parse_date(text, day_first)
