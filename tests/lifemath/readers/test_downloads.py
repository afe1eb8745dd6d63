"""Single values of the publishers' real files. These tests skip where the files are absent."""

import math

import pytest

from lifemath import InputError
from lifemath.policies.sample import write_sample
from lifemath.readers import read_curve, read_data, read_table
from lifemath.readers.formats import read_one
from lifemath.readers.options import Options

EIOPA = "EIOPA_RFR_20250331_Term_Structures.xlsx"
DESTATIS = "Sterbetafel2022-2024.zip"


def test_eiopa_of_march_2025(outside):
    euro = read_one([outside / EIOPA], Options(country="Euro"))
    assert euro.columns["spot"][[0, 9, 149]].tolist() == [0.02144, 0.02572, 0.03153]
    facts = euro.origin.facts
    assert (facts["Ultimate forward rate in per cent"], facts["Alpha"]) == (3.3, 0.115618)
    assert read_curve(outside / EIOPA, country="DE", va=True).spot(10)[-1] == pytest.approx(0.02792)


def test_bundesbank_parameters_and_their_curve(outside):
    files = sorted(outside.glob("BBSIS.*"))
    for date, parameters in {
        "2024-12-30": [1.17198, 1.55754, 0.05323, 4.80134, 0.65046, 12.29743],
        "2025-06-06": [0.97167, 0.94680, 0.41144, 6.69678, 0.67508, 13.44612],
    }.items():
        curve = read_one(files, Options(date=date))
        assert list(curve.origin.facts.values()) == parameters
    assert curve.content.spot(10)[-1] == pytest.approx(0.02604333, abs=5e-9)
    with pytest.raises(InputError, match=r"from 1997-08-07 to 2025-06-06.*--date 2024-12-30"):
        read_one(files, Options(date="2024-12-31"))


def test_bundesbank_rates_compound_yearly(outside):
    """The Bundesbank derives a 10-year par yield of 5.76% from this curve (series
    BBSIS.D.I.ZAR.ZI.EUR.S1311.B.A604.R10XX). Continuous compounding would give 5.92%."""
    discount = read_curve(next(outside.glob("BBSIS.*")), date="1997-08-07").discount(10)[1:]
    assert round((1 - discount[-1]) / discount.sum(), 4) == 0.0576


@pytest.mark.parametrize("name", [DESTATIS, "12621-0001_de.csv"])
def test_destatis_2022_24(outside, name):
    men = read_one([outside / name], Options(sex="male"))
    assert men.content.q[[0, 65]].tolist() == [0.00338118, 0.01543007]
    assert men.origin.facts == {"Life expectancy at birth": 78.47}
    assert read_table(outside / name, sex="f").q[[65, 100]].tolist() == [0.00829459, 0.37225504]


@pytest.mark.parametrize(
    ("sex", "rate", "exposure"), [("female", 0.005028, 263549.10), ("male", 0.012155, 245175.88)]
)
def test_hmd_spain(outside, sex, rate, exposure):
    frame = read_data(outside / "Mx_1x1.txt", outside / "Exposures_1x1.txt", sex=sex)
    cells = frame.set_index(["year", "age"])
    assert len(cells) == 111 * 111
    assert cells.loc[2018, 65].tolist() == [rate * exposure, exposure]
    assert sex == "female" or math.isnan(cells["deaths"][1908, 108])


def test_soa_tables(outside):
    assert read_table(outside / "t33003.xml").q[[0, 65, 100]].tolist() == [
        0.011687,
        0.027073,
        0.527137,
    ]
    selected_at_40 = read_table(outside / "t1076.xml").for_age(40)
    assert selected_at_40.q[[0, 1, 25]].tolist() == [0.0005, 0.00059, 0.01069]


def test_the_sample_book_runs_on_eiopa_and_destatis_in_one_command(xladdin, outside, tmp_path):
    write_sample(book := tmp_path / "book.csv")
    run = xladdin(
        *("value", book, "-o", tmp_path / "results.csv"),
        *("--curve", outside / EIOPA, "--country", "Germany", "--close"),
        *("--table", f"DAV2008T_M={outside / DESTATIS},sex=male"),
        *("--table", f"DAV2008T_F={outside / DESTATIS},sex=female"),
    )
    assert run.exit_code == 0, run.output
    assert "Germany, 2025-03-31" in run.output and "2022/24, female" in run.output
    assert len((tmp_path / "results.csv").read_text(encoding="utf-8").splitlines()) == 1001
