import shutil

import openpyxl
import pandas as pd
import polars as pl
import pytest

from lifemath.policies import files as policy_files
from lifemath.policies.sample import write_sample
from lifemath.portfolio import (
    files,
    sample_policies,
    value_portfolio,
)
from lifemath.readers import chunks
from tests.lifemath.portfolio.single_contracts import book
from tests.reference_data import CLOSE
from tests.workbooks.report.reading import labelled
from xladdin import progress

SAMPLE = pd.DataFrame(sample_policies())
HEADER = "id,product,table,entry_age,term,elapsed,benefit,rate\n"


@pytest.fixture
def policies(tmp_path):
    write_sample(tmp_path / "policies.csv")
    return tmp_path / "policies.csv"


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(chunks, "_BLOCK_CHARACTERS", 2**13)
    monkeypatch.setattr(policy_files, "_BATCH_ROWS", 200)


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "parquet"])
def test_each_format_gives_the_results_of_the_dataframe(xladdin, tmp_path, small_batches, suffix):
    source, target = tmp_path / f"in.{suffix}", tmp_path / f"out.{suffix}"
    write_sample(source)
    run = xladdin("value", source, "-o", target, "--reference-rate", "1,57%")
    read = {
        "csv": pd.read_csv,
        "xlsx": pd.read_excel,
        "parquet": lambda path: pd.DataFrame(pl.read_parquet(path).to_dict(as_series=False)),
    }
    expected = value_portfolio(SAMPLE, reference_rate=0.0157)
    pd.testing.assert_frame_equal(read[suffix](target), expected, rtol=1e-10)
    assert run.exit_code == 0
    assert f"{expected['reserve'].sum():,.2f}" in run.stdout


def test_a_run_states_its_changes_and_has_no_zzr_without_a_reference_rate(xladdin, tmp_path):
    source, target = tmp_path / "in.csv", tmp_path / "out.csv"
    book({"id": "007", "elapsed": 0, "colour": "red"}, {"id": "=1+1"}).to_csv(source, index=False)
    run = xladdin("value", source, "-o", target)
    assert all(text in run.stdout for text in ("0.01 (+100 basis", "0.1 (+10%)", "colour"))
    header, new, formula = (line.split(",") for line in target.read_text("utf-8").splitlines())
    assert header[-1] == "reserve_shifted"
    assert (new[0], new[2:9]) == ("007", ["0.0", *[""] * 6])
    assert formula[0] == "'=1+1"


def test_a_curve_and_a_table_come_from_files(xladdin, tmp_path):
    source, curve, table = (tmp_path / f"{name}.csv" for name in ("in", "curve", "table"))
    policies = book({"table": "own"})
    policies.to_csv(source, index=False)
    pd.DataFrame({"year": range(1, 21), "spot": 0.02}).to_csv(curve, index=False)
    own = pd.DataFrame({"age": range(100), "q": 0.01})
    own.to_csv(table, index=False)
    options = ("--curve", curve, "--table", f"Own={table}", "--reference-rate", 0.0157)
    xladdin("value", source, "-o", tmp_path / "out.csv", *options)
    [found] = pd.read_csv(tmp_path / "out.csv").itertuples()
    [technical], [market] = (
        value_portfolio(policies, rates, reference_rate=0.0157, tables={"own": own}).itertuples()
        for rates in (None, 0.02)
    )
    assert (found.premium, found.zzr) == pytest.approx((technical.premium, technical.zzr))
    assert found.reserve == pytest.approx(market.reserve)
    assert found.reserve > 1.1 * technical.reserve


def test_faults_from_all_batches_are_listed_and_nothing_is_written(
    xladdin, policies, tmp_path, small_batches
):
    lines = policies.read_text("utf-8").splitlines()
    lines[500] = "X,endowment,DAV2008T_M,35,30,12,much,3.25,,,"
    lines[999] = "Y,endowment,DAV2008T_M,35,30,31,1000,0.01,,,"
    policies.write_text("\n".join(lines), "utf-8")
    target = tmp_path / "out.csv"
    target.write_text("earlier results", "utf-8")
    run = xladdin("value", policies, "-o", target, "--report", tmp_path / "report.xlsx")
    assert run.exit_code == 2
    assert [line.partition(". ")[0] for line in run.stderr.splitlines()[1:]] == [
        "row 501, column benefit: 'much'",
        "row 501, column rate: '3.25'",
        "row 1000, column elapsed: '31'",
    ]
    assert target.read_text("utf-8") == "earlier results"
    assert {path.name for path in tmp_path.iterdir()} == {"policies.csv", "out.csv"}


def test_an_interrupted_run_leaves_nothing(xladdin, policies, tmp_path, small_batches, monkeypatch):
    real, calls = files.valued, []

    def interrupted(*arguments):
        calls.append(1)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return real(*arguments)

    monkeypatch.setattr(files, "valued", interrupted)
    run = xladdin("value", policies, "-o", tmp_path / "out.csv", "--report", tmp_path / "r.xlsx")
    assert run.exit_code == 130
    assert list(tmp_path.iterdir()) == [policies]


def test_only_a_long_run_shows_its_progress(xladdin, policies, small_batches, monkeypatch):
    monkeypatch.setattr(progress, "_QUIET_BYTES", 0)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 3600)
    assert not xladdin("value", policies).stderr
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    assert xladdin("value", policies).stderr.splitlines()[-1] == "Valuing: 100%"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-o policies.csv", "named twice"),
        ("-o a.xlsx --report a.xlsx", "named twice"),
        ("-o out.txt", "no known format"),
        ("--report report.csv", "End its name in .xlsx"),
        ("--reference-rate 1.57", "enter 1.57%"),
        ("--rate-shift much", "no number"),
        ("--rate-shift nan", "no number"),
        ("--base-rate 0", "needs --reference-rate"),
        ("--reference-rate 1% --later-reference-rates 2%", "Add --report"),
    ],
)
def test_wrong_options_are_refused(xladdin, policies, monkeypatch, options, message):
    monkeypatch.chdir(policies.parent)
    run = xladdin("value", policies, *options.split())
    assert (run.exit_code, list(policies.parent.iterdir())) == (2, [policies])
    assert message in run.stderr


def test_a_file_without_policies_is_refused(xladdin, tmp_path):
    (source := tmp_path / "in.csv").write_text(HEADER, "utf-8")
    assert "no policies" in xladdin("value", source).stderr


def test_the_sample_runs_on_eiopas_curve_with_the_destatis_table(xladdin, policies, outside):
    run = xladdin(
        *("value", policies, "--curve", outside / "EIOPA_RFR_20250331_Term_Structures.xlsx"),
        *("--country", "Euro", "--close"),
        *("--table", f"DAV2008T_M={outside / 'Sterbetafel2022-2024.zip'},sex=male"),
    )
    assert run.exit_code == 0, run.output
    assert "Table DAV2008T_M" in run.stdout


def test_warnings_are_shown_and_reported_and_change_no_exit_status(xladdin, tmp_path):
    book({"premium": 200}, {"id": "B"}).to_csv(tmp_path / "in.csv", index=False)
    run = xladdin("value", tmp_path / "in.csv", "--report", tmp_path / "report.xlsx")
    report = openpyxl.load_workbook(tmp_path / "report.xlsx")
    inputs = labelled(report["Inputs"])
    assert (run.exit_code, inputs["Premiums derived"][0]) == (0, "1 of 2, on DAV2008T_M")
    [warning] = (text for text in labelled(report["Summary"]) if text.startswith("1 row (row 2)"))
    assert "The premium is far below" in warning and f"Warning: {warning}" in run.stdout


def test_with_a_basis_the_reserve_is_the_closes_before_any_floor(xladdin, tmp_path):
    options = ("--basis", CLOSE / "basis.xlsx", "--csv", "english", "-o", tmp_path / "out.csv")
    assert xladdin("value", CLOSE / "extract.csv", *options).exit_code == 0
    found, closed = map(pd.read_csv, (tmp_path / "out.csv", CLOSE / "expected_results.csv"))
    expected = closed["tariff_reserve"] + closed["unearned_premium"]
    assert found["reserve"].tolist() == pytest.approx(expected.tolist(), 1e-7)
    basis = shutil.copy(CLOSE / "basis.xlsx", tmp_path)
    run = xladdin("value", CLOSE / "extract.csv", "--basis", basis, "-o", basis)
    assert "is named twice" in run.stderr
