import numpy as np
import pytest

import udfs
from lifemath import contract, longevity
from udfs.blocks.fit_cells import read_fit
from udfs.cells import NA, CellError
from udfs.writing import to_cells

ANNUITY = to_cells(contract("annuity", None, 1000))


@pytest.fixture(scope="module")
def data(deaths):
    return [list(deaths), *deaths.to_numpy().tolist()]


@pytest.fixture(scope="module")
def fit(data):
    return udfs.LV_MORTALITY_FIT(data)


def reason(result):
    assert isinstance(result, CellError)
    return result.reason


@pytest.mark.parametrize("model", longevity.MODELS)
def test_the_block_carries_the_whole_fit(data, deaths, model):
    block = udfs.LV_MORTALITY_FIT(data, model, "binomial", 62.0, 88.0, 1992.0, None, 5.0)
    direct = longevity.fit_mortality(deaths, model, "binomial", 62, 88, 1992, None, 5)
    as_saved = [[label, float(f"{v:.15g}") if isinstance(v, float) else v] for label, v in block]
    read = read_fit([*as_saved, [None, None], ["", ""], [CellError(NA)] * 2])
    assert (read.model, read.span, read.bic) == (
        direct.model,
        direct.span,
        pytest.approx(direct.bic),
    )
    for name, values in direct.parameters.items():
        np.testing.assert_allclose(read.parameters[name], values, rtol=1e-13)


def test_a_block_that_is_cut_anywhere_is_refused(fit):
    for rows in range(1, len(fit)):
        assert "is cut off" in reason(udfs.LV_PERIOD_TABLE(fit[:rows]))
    assert "is cut off" in reason(udfs.LV_PERIOD_TABLE([row[:1] for row in fit]))
    assert "is cut off" in reason(udfs.LV_PERIOD_TABLE("Model"))
    assert "does not start with" in reason(udfs.LV_PERIOD_TABLE(fit[1:]))


@pytest.mark.parametrize(("label", "value"), [("Drift k", -1.0), ("Last year", 2005.0)])
def test_an_edited_row_is_not_ignored(fit, label, value):
    edited = [[row[0], value] if row[0] == label else row for row in fit]
    assert "does not follow from the others" in reason(udfs.LV_PERIOD_TABLE(edited))


def test_the_reason_of_a_failed_fit_is_passed_on(data):
    failed = udfs.LV_MORTALITY_FIT(data, "m7", None, 87.0)
    assert "do not determine" in reason(udfs.LV_COHORT_TABLE([[failed, None], [None] * 2], 88.0))


def test_using_a_fit_does_not_fit_again(fit, data, monkeypatch):
    monkeypatch.delattr("lifemath.longevity.fitting.estimate")
    assert isinstance(udfs.LV_MORTALITY_FIT(data), CellError)
    period, cohort = udfs.LV_PERIOD_TABLE(fit), udfs.LV_COHORT_TABLE(fit, 65.0)
    assert udfs.LV_BIO_DURATION(ANNUITY, 0.02, cohort, period, 65.0) < -0.05
    assert udfs.LV_MORTALITY_CAPITAL(ANNUITY, 0.02, fit, [[60.0, 70.0]])[2] == ["Age", 60, 70]
    assert len(udfs.LV_MORTALITY_RESIDUALS(fit, data)) == 31
    fan = udfs.LV_MORTALITY_PROJECTION(fit, 65.0, 2.0, [[0.5], [0.995]])
    assert fan[0][2:] == ["lower 50%", "upper 50%", "lower 99.5%", "upper 99.5%"]
    assert fan[-1][4] < fan[-1][2] < fan[-1][1] < fan[-1][3] < fan[-1][5]


def test_blank_cells_are_missing_and_stay_blank_in_the_residuals(data):
    gappy = [[*row, None] for row in data]
    gappy[3][2] = ""
    block = udfs.LV_MORTALITY_FIT([*gappy, [None] * 5])
    assert dict(block)["Cells"] == 599
    assert udfs.LV_MORTALITY_RESIDUALS(block, gappy)[1][3] == ""
    assert udfs.LV_MORTALITY_RESIDUALS(block, gappy, 60.0)[3] == [1993, "", "", ""]


def test_hedges_compose(fit):
    index = udfs.LV_LONGEVITY_INDEX(ANNUITY, 0.02, -0.1, fit, 65.0, 10.0, None, None, 20.0)
    layer = udfs.LV_LONGEVITY_LAYER(index, 0.0, 1e9, 10.0, 0.02)
    effect = np.mean(index[1:], axis=0)[1] / 1.02**10
    assert udfs.LV_LONGEVITY_NOTIONAL(layer, 1e6, -0.03) == pytest.approx(30_000 / effect)
    numbered = [[float(run), row[0]] for run, row in enumerate(index[1:], 1)]
    assert "column index" in reason(udfs.LV_LONGEVITY_LAYER(numbered, 0.0, 1e9, 10.0, 0.02))
    assert "is cut off" in reason(udfs.LV_LONGEVITY_NOTIONAL(layer[:3], 1e6, -0.03))


def test_columns_of_q_are_scenarios_unless_their_headers_say_otherwise():
    rows = [[65.0, 0.1, 0.3], [66.0, 0.2, 0.4]]
    forward = udfs.LV_LONGEVITY_FORWARD(
        "s", 2.0, None, 0.0, 0.0, [["age", "q1", "q2"], *rows], 65.0
    )
    assert dict(forward)["Break-even strike"] == pytest.approx((0.72 + 0.42) / 2)
    sexes = udfs.LV_LONGEVITY_BOND(2.0, 0.0, 0.0, [["age", "male", "female"], *rows], 65.0)
    assert "would be scenarios" in reason(sexes)


def test_fund_shocks_in_the_wrong_order_are_refused():
    fund = [["target", 0.1]]
    good = udfs.LV_FUND_PATH([["market_shock", "mortality_shock"], [1.0, -1.0]], fund)
    assert good == udfs.LV_FUND_PATH([[1.0, -1.0]], fund)
    assert "two columns" in reason(udfs.LV_FUND_PATH([["mortality", "market"], [1.0, 0.0]], fund))
    assert "two columns" in reason(udfs.LV_FUND_PATH([["market", None], [1.0, None]], fund))
