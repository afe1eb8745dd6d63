import io

import numpy as np
import openpyxl
import pytest

from lifemath import contract, longevity, risk
from lifemath.readers import read_data
from tests.workbook_files import built, named, opened, recalculated
from workbooks.xlsx.addresses import Box

ANNUITY = contract("annuity", None, 12_000)
HMD_FILES = ("Mx_1x1.txt", "Exposures_1x1.txt")


@pytest.fixture(scope="module")
def template():
    data, problems = built("longevity").calculated
    assert not problems
    return data


def with_inputs(rows=(), **inputs):
    """The values and problems of the template with other inputs, and other data pasted in."""
    workbook = opened("longevity")
    for name, value in inputs.items():
        named(workbook, name).value = value
    [(sheet, address)] = workbook.defined_names["data"].destinations
    for number, row in enumerate(rows, Box.parse(address).top):
        for column, value in enumerate(row, 1):
            workbook[sheet].cell(number, column).value = value
    return recalculated(workbook)


def trend_risk(fit, age=65, payments=ANNUITY):
    period, cohort = longevity.period_table(fit), longevity.cohort_table(fit, age)
    return risk(payments, 0.02, table_change=cohort, table=period, age=age)


def assert_shows(values, expected):
    shown = [named(values, name).value for name in ("without_trend", "with_trend", "bio_duration")]
    assert shown == pytest.approx([expected.value, expected.exact, expected.bio_duration])


def test_the_published_figures_are_reproduced():
    outcomes = built("strobel-faris").outcomes()
    assert [outcome for outcome in outcomes if not outcome.ok] == []
    assert sum(not outcome.id.startswith("FC") for outcome in outcomes) == 13


def test_the_template_fits_once_and_says_that_its_data_are_synthetic(template):
    workbook = openpyxl.load_workbook(io.BytesIO(template))
    cells = [c for sheet in workbook for row in sheet.iter_rows(values_only=True) for c in row if c]
    assert sum("LV_MORTALITY_FIT" in str(getattr(c, "text", c)) for c in cells) == 1
    assert "synthetic" in workbook["Data"]["A2"].value


def test_the_template_follows_its_inputs(deaths):
    values, problems = with_inputs(model="log_linear", last_age=75, term=8)
    fit = longevity.fit_mortality(deaths, "log_linear", "poisson", None, 75, min_cohort_cells=5)
    assert not problems
    assert_shows(values, trend_risk(fit, payments=contract("annuity", 8, 12_000)))


def test_the_template_explains_a_fit_that_fails():
    values, problems = with_inputs(first_age=20)
    texts = [c for row in values["Longevity"].iter_rows(values_only=True) for c in row]
    assert problems
    assert any("first_age: 20 is not allowed" in str(text) for text in texts)


def plain_annuities(data):
    """Without and with the trend, by the textbook's cycle of updates and plain sums."""
    cells = data.query("50 <= age <= 100 and year >= 1975")
    d, e = (cells.pivot(index="age", columns="year")[c].to_numpy() for c in ("deaths", "exposure"))
    a, b, k = np.log(d / e).mean(axis=1), np.full(51, 1 / 51), np.zeros(44)
    for _ in range(200):
        f = e * np.exp(a[:, None] + np.outer(b, k))
        k = k + b @ (d - f) / (b**2 @ f)
        f = e * np.exp(a[:, None] + np.outer(b, k))
        b = b + (d - f) @ k / (f @ k**2)
        a = a + np.log(d.sum(1) / (e * np.exp(a[:, None] + np.outer(b, k))).sum(1))
    for drift in (0, np.diff(k).mean()):
        value = alive = 1.0
        for s, age in enumerate(range(65, 120), 1):
            logit = np.log(np.expm1(np.exp(a + b * (k[-1] + s * drift))))
            slope = np.polyfit(range(10), logit[-10:], 1)[0]
            alive /= 1 + np.exp(logit[min(age, 100) - 50] + slope * max(age - 100, 0))
            value += alive / 1.02**s
        yield 12_000 * value


def test_from_hmd_files_to_a_duration_in_python(outside):
    data = read_data(*(outside / name for name in HMD_FILES), sex="male")
    found = trend_risk(longevity.fit_mortality(data, first_age=50, last_age=100, first_year=1975))
    assert [found.value, found.exact] == pytest.approx(list(plain_annuities(data)), rel=1e-9)
    documented = (round(found.value), round(found.exact), round(found.bio_duration, 4))
    assert documented == (191_773, 204_226, -0.0578)
    whole_files = longevity.fit_mortality(data)  # with missing cells, no deaths, and m above 1
    assert (whole_files.span.ages, whole_files.cells) == (range(111), 12_227)


def test_from_hmd_files_to_a_duration_in_the_template(outside, xladdin, tmp_path):
    files, imported = [outside / name for name in HMD_FILES], tmp_path / "spain.xlsx"
    assert xladdin("import", *files, "--sex", "male", "-o", imported).exit_code == 0
    rows = [
        [c.value for c in row] for row in named(openpyxl.load_workbook(imported), "hmd_spain_male")
    ]
    inputs = {"first_age": 50, "last_age": 100, "first_year": 1975, "min_cohort_cells": 1}
    values, problems = with_inputs(rows, **inputs)
    assert not problems
    assert_shows(
        values, trend_risk(longevity.fit_mortality(read_data(*files, sex="male"), **inputs))
    )
