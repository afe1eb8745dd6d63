import math

import pytest
from pytest import approx

from lifemath import InputError
from lifemath.readers import read_curve


def download(*series):
    rows = (f"YC.B.U2.EUR.4F.G_N_{i}.SV_C_YM.{name},B,{day},{x}" for i, name, day, x in series)
    return "\n".join(["KEY,FREQ,TIME_PERIOD,OBS_VALUE", *rows])


def test_only_the_spot_rates_of_whole_years_are_read(file):
    terms = {"SR_3M": 9, "SR_1Y": 2, "SR_1Y6M": 9, "SR_2Y": 3, "IF_1Y": 9, "PY_2Y": 9}
    path = file(download(*(("A", name, "2024-12-30", x) for name, x in terms.items())))
    assert read_curve(path).discount(2) == approx([1, math.exp(-0.02), math.exp(-0.06)])


def test_the_parameters_give_continuous_rates(file):
    values = {"BETA0": 3, "BETA1": -1, "BETA2": 0, "BETA3": 0, "TAU1": 2, "TAU2": 9}
    path = file(download(*(("A", name, "2024-12-30", x) for name, x in values.items())))
    force = 0.03 - 0.01 * (1 - math.exp(-20)) / 20
    assert read_curve(path).discount(40)[40] == approx(math.exp(-40 * force))


def test_issuers_and_dates_are_chosen(file):
    days = {"2024-12-27": 1, "2024-12-30": 2}
    path = file(download(*((i, "SR_1Y", d, x + (i == "C")) for i in "AC" for d, x in days.items())))
    with pytest.raises(InputError, match="--column: AAA, all issuers"):
        read_curve(path)
    with pytest.raises(InputError, match="--date 2024-12-30"):
        read_curve(path, column="AAA", date="31.12.2024")
    curve = read_curve(path, column="all issuers", date="27.12.2024")
    assert curve.rates == approx([math.expm1(0.02)])


@pytest.mark.parametrize("day", ["30.12.2024", "30/12/2024", "12/30/2024", "30 Dec 2024"])
def test_dates_as_a_spreadsheet_saves_them(file, day):
    assert read_curve(file(download(("A", "SR_1Y", day, 0))), date="2024-12-30").rates == [0]


def test_a_date_that_reads_two_ways_is_refused(file):
    with pytest.raises(InputError, match="row 2, column 3: '01/02/2024'"):
        read_curve(file(download(("A", "SR_1Y", "01/02/2024", 2))))
