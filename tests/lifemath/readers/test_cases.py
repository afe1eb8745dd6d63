"""Synthetic files in the shapes of real ones. Each gives its right value or names its cause."""

import shlex
from pathlib import Path

import pandas as pd
import pytest
from openpyxl import load_workbook
from pytest import approx

from lifemath.readers import read_table
from workbooks.recalc import recalculate

CASES = Path(__file__).with_name("cases")


@pytest.fixture
def imported(xladdin, tmp_path, monkeypatch):
    monkeypatch.chdir(CASES)
    return lambda words: xladdin("import", *shlex.split(words), "-o", tmp_path / "out.csv")


@pytest.mark.parametrize(
    ("words", "column", "values"),
    [
        ("a3_two_lines.csv --sex female --column experience", "q", [0.0041, 0.0045, 0.005]),
        ("a3_two_lines.csv --column 5", "q", [0.0037, 0.004, 0.0045]),
        ("a3_cohort_beside_base.csv --column qx", "q", [0.0073735, 0.008016, 0.0086945]),
        (
            "a3_cohort_beside_base.csv --column basis --base-year 2000",
            "trend_base_year_2000",
            [0.02],
        ),
        ("a4_rates_no_title.txt --sex male --period 2019 --unit central", "q", [0.249514]),
        ("a4_erleben.csv", "q", [0.011, 0.012, 0.0135]),
        ("a5_months.csv", "spot", [0.0224, 0.0248]),
        ("a5_continuous_title.csv", "spot", [0.030455]),
        ("c1_orders.xlsx --sex male --column Selektion", "q", [0.01]),
        ("c1_orders.xlsx --column 'Aggregattafel 1. Ordnung Männer'", "q", [0.009]),
        ("c1_sex_three_rows_up.xlsx --sex female", "q", [0.00275761]),
        ("c2_year0.xlsx", "spot", [0.006, 0.007, 0.008]),
        ("c4_survivors.xml --unit survivors", "q", [0.009]),
        (
            "c5_deaths.txt c5_exposures.txt --sex female --period 2018-2019",
            "deaths",
            [1650, 1660, 1670] * 2,
        ),
        ("c5_deaths.txt c5_exposures.txt --sex female --period 2018-2019", "exposure", [200650]),
        ("c7_ecb.csv", "spot", [0.022244]),
        ("c7_discount.csv", "spot", [0.020408]),
    ],
)
def test_right_values(imported, tmp_path, words, column, values):
    run = imported(words)
    assert run.exit_code == 0, run.output
    assert pd.read_csv(tmp_path / "out.csv")[column][: len(values)].tolist() == approx(
        values, abs=5e-7
    )


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (
            "a3_two_lines.csv",
            "2: Experience Male\n    3: Experience Female\n    4: Loaded mortality Male",
        ),
        ("a3_two_lines.csv --sex female", "3: Experience Female\n    5: Loaded mortality Female"),
        ("a3_cohort_beside_base.csv --base-year 2000", "2: Basis M\n    4: qx"),
        (
            "a3_cohort_beside_base.csv --column qx --base-year 2000",
            "no table that is given has a trend",
        ),
        ("a4_rates_no_title.txt --sex male --period 2019", "not the title line"),
        ("a4_trend_table.csv --sex male", "which is no life table"),
        ("c1_orders.xlsx --sex male", "2: Selektionstafel 1. Ordnung Männer\n    4: Aggregattafel"),
        ("c1_orders.xlsx --sex male --column Ordnung", "4: Aggregattafel 1. Ordnung Männer"),
        ("c3_durations.xlsx", "issue age or attained age"),
        ("c4_ultimate_with_duration.xml", "by attained age, and the file does not say so"),
        ("c4_survivors.xml", "--unit survivors"),
        ("c4_soa_export.csv", "XML form"),
        ("c5_deaths_no_title.txt c5_exposures.txt --sex male --period 2018-2019", "title line"),
        ("c7_just_above_one.csv", "is 1.000000452, outside 0 to 1. Correct it."),
        ("c7_just_above_one.csv --unit decimal", "is 1.000000452, outside 0 to 1. Correct it."),
    ],
)
def test_refusals(imported, words, cause):
    run = imported(words)
    assert run.exit_code == 2 and cause in run.stderr


def test_an_import_names_the_columns_that_it_leaves(imported):
    run = imported("a3_cohort_beside_base.csv --column qx")
    assert "Columns not used: Basis M; Trend M\n" in run.stdout


@pytest.mark.parametrize(
    ("name", "select_age", "age", "q"),
    [
        ("a6_attained_last.csv", None, 60, [0.005, 0.008, 0.01, 0.011, 0.013, 0.015]),
        ("c3_durations.xlsx", "issue", 40, [0.001, 0.0011, 0.0012, 0.0013, 0.0015, 0.0017]),
        ("c3_durations.xlsx", "attained", 40, [0.001, 0.0012, 0.0015, 0.0017]),
        ("c4_ultimate_with_duration.xml", "issue", 60, [0.004, 0.006, 0.008, 0.009, 0.01]),
        ("c4_ultimate_with_duration.xml", "attained", 60, [0.004, 0.007, 0.008, 0.009, 0.01]),
    ],
)
def test_select_tables(name, select_age, age, q):
    assert read_table(CASES / name, select_age=select_age).for_age(age).q.tolist() == q


@pytest.mark.parametrize(
    ("name", "value"),
    [("a1_px.xlsx", 3817.14), ("a1_continuous.xlsx", 900324.52), ("a2_permille.xlsx", 46.85)],
)
def test_formulas_honour_headers(tmp_path, name, value):
    assert not recalculate(CASES / name, tmp_path / name)
    assert load_workbook(tmp_path / name, data_only=True).active["B12"].value == approx(
        value, abs=0.005
    )


@pytest.mark.parametrize(
    ("name", "cause"),
    [("c7_age_groups.xlsx", "ages in groups of 5"), ("c7_select_in_pv.xlsx", "LV_SELECT_TABLE")],
)
def test_formulas_name_the_cause(xladdin, tmp_path, name, cause):
    assert cause in xladdin("recalc", CASES / name, "-o", tmp_path / name).output
