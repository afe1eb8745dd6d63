import hashlib
from importlib.metadata import version

import openpyxl
import pandas as pd
import pytest

from lifemath.policies import files as policy_files
from lifemath.portfolio import (
    sample_policies,
    solvency_stresses,
    value_portfolio,
    zzr_by_generation,
    zzr_run_off,
)
from lifemath.readers import chunks
from tests.lifemath.portfolio.single_contracts import book
from tests.reference_data import CLOSE
from tests.workbooks.report.reading import cells, format_beside, labelled, text_of

SAMPLE = pd.DataFrame(sample_policies())[:100]


@pytest.fixture
def report_of(xladdin, tmp_path):
    def report(policies, *options):
        policies.to_csv(tmp_path / "in.csv", index=False)
        run = xladdin("value", tmp_path / "in.csv", "--report", tmp_path / "out.xlsx", *options)
        assert run.exit_code == 0, run.output
        report.shown = run.stdout
        return openpyxl.load_workbook(tmp_path / "out.xlsx")

    return report


def test_it_holds_totals_zzr_stresses_exposure_and_inputs(report_of, tmp_path, monkeypatch):
    monkeypatch.setattr(chunks, "_BLOCK_CHARACTERS", 2**11)
    monkeypatch.setattr(policy_files, "_BATCH_ROWS", 30)
    curve = tmp_path / "curve.csv"
    pd.DataFrame({"year": range(1, 121), "spot": 0.02}).to_csv(curve, index=False)
    options = "--reference-rate 0.0157 --base-rate 0.01 --later-reference-rates 0.0168,0.0178"
    report = report_of(SAMPLE, "--curve", curve, *options.split())
    market = value_portfolio(SAMPLE, 0.02, reference_rate=0.0157, by="total").iloc[0]
    reserve = value_portfolio(SAMPLE)["reserve"].sum()
    summary, totals = labelled(report["Summary"]), labelled(report["Totals"])
    assert summary["Value on the market curve"] == pytest.approx([market["reserve"]])
    assert summary["Reserve"] == pytest.approx([reserve])
    assert summary["Reserve and ZZR"] == pytest.approx([reserve + market["zzr"]])
    assert f"{summary['Sicherungsbedarf'][0]:,.2f}" in report_of.shown
    assert {"Annuity", 0.04, "Broker"} <= set(totals)
    assert totals["Total"][-1] == pytest.approx(market["reserve_shifted"])
    run_off = zzr_run_off(SAMPLE, [0.0157, 0.0168, 0.0178, 0.0178])
    assert labelled(report["Run-off"])[3][1] == pytest.approx(run_off["zzr"][3])
    longevity = labelled(report["Stresses"])["Longevity"][1]
    assert longevity == pytest.approx(solvency_stresses(SAMPLE, 0.02).longevity)
    assert "2026" in text_of(report["Stresses"]) and "Not covered" in text_of(report["Stresses"])
    by_year = [row[1] for row in report["Exposure"].values if type(row[0]) is int]
    assert sum(by_year) == pytest.approx(-market["fwd_duration"] * market["reserve"])
    inputs = labelled(report["Inputs"])
    assert inputs["Program"] == [f"xladdin {version('xladdin')}"]
    assert inputs["curve.csv"] == [hashlib.sha256(curve.read_bytes()).hexdigest()]
    assert sum(len(sheet._charts) for sheet in report) == 6
    assert {sheet.page_setup.orientation for sheet in report} == {"portrait"}


def test_a_plain_one_claims_no_solvency_figure_and_keeps_text_as_text(report_of):
    report = report_of(book({"group": "=1+1", "elapsed": 0}, {"elapsed": 0}))
    assert {"=1+1", "No group"} <= set(labelled(report["Totals"]))
    assert all(cell.data_type != "f" for cell in cells(*report))
    assert "Solvency" not in text_of(report["Summary"])
    assert "no balance-sheet figures" in text_of(report["Summary"])


@pytest.mark.parametrize("sign", [1, -1])
def test_the_headline_risks_are_those_that_cost_money_whatever_the_run_changes(report_of, sign):
    annuities = SAMPLE[SAMPLE["product"] == "annuity"]
    report = report_of(annuities, "--rate-shift", sign * 0.02, "--mortality-change", sign * 0.1)
    summary = labelled(report["Summary"])
    fallen = value_portfolio(annuities, rate_shift=-1e-4, mortality_change=0)
    rise = (fallen["reserve_shifted"] - fallen["reserve"]).sum()
    assert summary["Rates fall by a basis point"] == pytest.approx([rise], rel=0.005)
    assert summary["Mortality falls by 10%"][0] > 0
    assert "without trend" in text_of(report["Summary"])


def test_a_run_without_changes_shows_no_effect_of_them(report_of):
    report = report_of(SAMPLE[:5], "--rate-shift", 0, "--mortality-change", 0)
    assert "What costs money" not in labelled(report["Summary"])


def test_a_shift_of_one_is_warned_of(report_of):
    report = report_of(SAMPLE[:5], "--rate-shift", 1)
    assert all("+10,000 basis points" in x for x in (text_of(report["Summary"]), report_of.shown))
    assert "Warning: The rate shift" in report_of.shown


def test_a_negative_sicherungsbedarf_is_none_and_the_floor_is_stated(report_of):
    report = report_of(SAMPLE, "--reference-rate", 0.0157, "--base-rate", 0.02)
    shortfall = zzr_by_generation(SAMPLE, 0.0157, 0.02)["sicherungsbedarf"].iloc[-1]
    assert shortfall < 0 and labelled(report["ZZR"])["Total"][-1] == pytest.approx(shortfall)
    assert labelled(report["Summary"])["Sicherungsbedarf"] == [0]
    assert "unless you give --floor" in text_of(report["Summary"])


def test_the_duration_of_a_reserve_near_zero_is_not_shown(report_of):
    young = {"rate": 0.01, "elapsed": 1, "product": "endowment", "term": 40, "alpha": 0.024}
    report = report_of(book(young, {"rate": 0.03}), "--reference-rate", 0.0157)
    assert "n/a" in format_beside(report["Durations"], 0.01)
    assert format_beside(report["Durations"], 0.03) == "0.00%"


def test_a_basis_gives_company_and_date(xladdin, tmp_path):
    basis, target = CLOSE / "basis.xlsx", tmp_path / "out.xlsx"
    xladdin("value", CLOSE / "extract.csv", "--basis", basis, "--report", target)
    subtitle = openpyxl.load_workbook(target)["Summary"]["A2"].value
    assert subtitle == "Synthetic example · Valuation date 31 December 2026 · extract.csv"
