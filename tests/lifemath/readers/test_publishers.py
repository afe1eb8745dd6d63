import math

import numpy as np
import pytest
from scipy.integrate import quad

from lifemath import InputError
from lifemath.readers import read_curve, read_data, read_table
from tests.lifemath.readers import look_alikes as like
from tests.lifemath.readers.forms import archive


@pytest.mark.parametrize(
    "edition", [{}, {"countries": ("Japan", "Euro", "Germany"), "margin": 3, "years": 20}]
)
def test_eiopa_curves_are_found_by_their_labels(tmp_path, edition):
    path = like.eiopa(tmp_path / "download.bin", **edition)
    for options, rate in [
        ({"country": "euro"}, 0.011),
        ({"country": "Deutschland", "va": True}, 0.013),
        ({"country": "JP", "date": "31.12.2024"}, 0.021),
    ]:
        assert read_curve(path, **options).spot(10)[-1] == pytest.approx(rate)


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ({}, "--country: Euro, Germany, Japan"),
        ({"country": "Mars"}, "no country 'Mars'.*Euro, Germany, Japan"),
        ({"country": "Euro", "date": "2025-03-31"}, "--date: 2024-12-31"),
    ],
)
def test_an_open_or_wrong_choice_lists_what_eiopa_holds(tmp_path, options, problem):
    with pytest.raises(InputError, match=problem):
        read_curve(like.eiopa(tmp_path / "eiopa.xlsx", years=3), **options)


@pytest.mark.parametrize("arrangement", ["six files", "zip", "one file", "English"])
def test_svensson_rates_are_the_mean_of_the_instantaneous_forward_rates(
    file, tmp_path, arrangement
):
    values = {like.svensson_key(name): value for name, value in like.SVENSSON.items()}
    singly = {f"{key}.csv": like.bundesbank({key: value}) for key, value in values.items()}
    if arrangement == "six files":
        path = [file(text, name) for name, text in singly.items()][2]
    elif arrangement == "zip":
        path = archive(tmp_path / "all.zip", singly | {"notes.pdf": b"%PDF-1.4"})
    else:
        path = file(like.bundesbank(values, english=arrangement == "English"))

    def forward(t):
        return 1.5 + (-0.5 + 2 * t / 2) * math.exp(-t / 2) + 4 * t / 10 * math.exp(-t / 10)

    expected = [quad(forward, 0, term)[0] / term / 100 for term in range(1, 41)]
    assert read_curve(path, date="2.1.2025").spot(40) == pytest.approx(expected, 1e-10)
    for date in (None, "2025-01-03"):
        with pytest.raises(InputError, match="--date 2025-01-02"):
            read_curve(path, date=date)


def test_a_missing_svensson_parameter_is_named(file):
    with pytest.raises(InputError, match=r"all six.*ZST\.B1\."):
        read_curve(file(like.bundesbank({like.svensson_key("B0"): 1.5})), date="2025-01-02")


def test_a_time_series_in_per_cent_becomes_decimals(file):
    frame = read_data(file(like.bundesbank({"BBK01.WX0082": 2.57}, "PROZENT")))
    assert frame.to_dict("list") == {"date": ["2025-01-02"], "rate": [0.0257]}


@pytest.mark.parametrize("layout", ["lines", "in front", "flat"])
def test_stacked_destatis_periods(file, tmp_path, layout):
    text = like.destatis(("2021/23", "2022/24"), layout)
    zipped = archive(tmp_path / "t.zip", {"12621-0001_de.csv": text})
    for path in (file(text), file(text[1:].encode("cp1252"), "old.csv"), zipped):
        assert read_table(path, sex="m", period="2021/23").q.tolist() == [0.001, 0.002, 0.003]
        closed = read_table(path, sex="weiblich", period="2022-2024", close=True)
        assert closed.q.tolist() == [0.111, 0.112, 0.113, 1]
        with pytest.raises(
            InputError, match=r"(?s)--sex: male, female.*--period: 202./2., 202./2."
        ):
            read_table(path)


def test_a_damaged_destatis_age_is_not_passed_over(file):
    with pytest.raises(InputError, match="row 7, column 1: 'O Jahre'"):
        read_table(file(like.destatis().replace("0 Jahre", "O Jahre")), sex="m")


@pytest.fixture
def hmd(file):
    return {
        "rates": file(like.hmd("Death rates", ["0.500000", "1.250000", "."]), "Mx_1x1.txt"),
        "deaths": file(like.hmd("Deaths", ["5.00", "2.50", "."]), "Deaths_1x1.txt"),
        "exposures": file(like.hmd("Exposure to risk", ["10.00", "2.00", "."]), "E.txt"),
    }


@pytest.mark.parametrize("left_out", ["rates", "deaths", "exposures", None])
def test_any_two_hmd_files_give_deaths_and_exposures(hmd, left_out):
    frame = read_data(
        *(path for name, path in hmd.items() if name != left_out), sex="m", period=2021
    )
    assert list(frame) == ["age", "year", "deaths", "exposure"]
    expected = [[108, 2021, 5, 10], [109, 2021, 2.5, 2], [110, 2021, np.nan, np.nan]]
    np.testing.assert_array_equal(frame, expected)


def test_central_rates_above_one_become_probabilities(hmd):
    table = read_table(hmd["rates"], sex="male", period=2020)
    assert table.first_age == 108
    assert table.q.tolist() == pytest.approx([1 - math.exp(-0.5), 1 - math.exp(-1.25)])


def test_an_hmd_life_table_gives_its_own_q(file):
    title = "Utopia, Life tables (period 1x1), Females\tLast modified: 01 Jan 2025\n\n"
    path = file(
        f"{title} Year  Age  mx  qx  ax\n 2020  109  0.7  0.5  0.5\n 2020  110+  0.8  1.0  1.2"
    )
    assert read_table(path, sex="f").q.tolist() == [0.5, 1]


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        (like.hmd("Death rates", ["1.0"] * 3, "cohort 1x1"), "another kind"),
        (like.hmd("Death rates", ["1.0"] * 3)[:-20], "row 9.*cut short"),
    ],
)
def test_other_hmd_files_are_refused(file, text, problem):
    with pytest.raises(InputError, match=problem):
        read_data(file(text), sex="m")


def test_xtbml_select_and_ultimate(file):
    table = read_table(file(like.SELECT), close=True)
    assert table.for_age(40).q.tolist() == [0.001, 0.002, 0.02, 0.03, 1]
    assert list(read_data(file(like.SELECT))) == ["age", "1", "2", "ultimate"]


def test_xtbml_with_several_tables_or_of_the_other_sex(file):
    path = file(like.xtbml({0: 0.1, 1: 0.2}, {5: 0.3, 6: "4E-1"}))
    assert read_table(path, sheet="2").q.tolist() == [0.3, 0.4]
    with pytest.raises(InputError, match=r"--sheet: 1.*, 2"):
        read_table(path)
    with pytest.raises(InputError, match="no sex 'female'"):
        read_table(file(like.SELECT), sex="female")
    with pytest.raises(InputError, match="not a life table"):
        read_table(file(like.xtbml({0: 0.01, 1: 0.01}, content="Projection Scale")))
