"""`xladdin trace` on the synthetic book, whose expected figures come from enumerating its flows."""

import shutil
import subprocess
import sys
from hashlib import sha256
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from lifemath.closing.basis import read_basis
from lifemath.closing.extract import Extract
from tests.workbook_files import named
from workbooks.trace import contract_trace
from workbooks.trace.payments import yearly_payments
from workbooks.trace.result import FIGURES
from xladdin.libreoffice import office

ROOT = Path(__file__).parents[3]
REFERENCE = ROOT / "workbooks/data/close"
EXTRACT, BASIS = REFERENCE / "extract.csv", REFERENCE / "basis.xlsx"
EXPECTED = pd.read_csv(REFERENCE / "expected_results.csv", dtype={"id": str}, index_col="id")
SHORT = "00000006"
FIRST_SHEET_AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false"


def figures(rows):
    return {row[1]: float(row[2]) for row in rows if row[1] in FIGURES}


def expected(id):
    return pytest.approx(dict(EXPECTED.loc[id, list(FIGURES)]), rel=1e-9, abs=1e-5)


@pytest.fixture
def trace(xladdin, tmp_path):
    """Runs the command, and gives its result and the workbook's cached values."""

    def run(*options, extract=EXTRACT, id=SHORT, output=tmp_path / "trace.xlsx"):
        result = xladdin("trace", extract, "--basis", BASIS, "--id", id, "-o", output, *options)
        is_written = result.exit_code != 2
        return result, openpyxl.load_workbook(output, data_only=True) if is_written else None

    return run


def test_libreoffice_finds_all_expected_figures_without_cached_values(libreoffice, tmp_path):
    extract, languages = Extract(EXTRACT, read_basis(BASIS)), {"de": "stimmt", "en": "pass"}
    language_of = {id: list(languages)[int(id) % 2] for id in EXPECTED.index}
    for id, language in language_of.items():
        workbook = contract_trace(extract, id, language).book.workbook
        workbook.save(tmp_path / f"{id}.xlsx")  # openpyxl stores no formula's value
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [libreoffice, profile, "--headless", "--convert-to", FIRST_SHEET_AS_CSV]
    files = sorted(tmp_path.glob("*.xlsx"))
    subprocess.run([*command, *files], cwd=tmp_path, env=office.environment(), check=True)
    assert len(files) == 33
    for id, language in language_of.items():
        rows = pd.read_csv(tmp_path / f"{id}.csv", header=None, skip_blank_lines=False).to_numpy()
        assert figures(rows) == expected(id), id
        assert rows[3, 1] == languages[language], id


def test_german_headers_give_a_german_trace_with_its_values_and_checksums(trace):
    result, values = trace()
    rows = list(values["Ergebnis"].values)
    assert (result.exit_code, named(values, "verdict").value) == (0, "stimmt")
    assert figures(rows) == expected(SHORT)
    assert "121,349.79" in result.stdout and "give the same figures" in result.stdout
    assert ("extract.csv", f"SHA-256 {sha256(EXTRACT.read_bytes()).hexdigest()}") in [
        row[:2] for row in rows
    ]
    steps = {row[1]: row[3] for row in values["Rechenweg"].values}
    assert steps["zzr"].startswith("WENN(RUNDEN(rate − reference_rate; 12) > 0; MAX(zzr_value − ")


def test_the_file_options_win_over_the_basis(trace, tmp_path):
    curve = tmp_path / "curve.csv"
    curve.write_text("year,spot\n1,0.05\n2,0.05\n")
    result, values = trace("--language", "en", "--curve", curve, "--csv", "german")
    found, before = figures(values["Result"].values), EXPECTED.loc[SHORT]
    assert result.exit_code == 0 and found["zzr"] == pytest.approx(before["zzr"])
    assert found["best_estimate"] < before["best_estimate"] - 1000
    assert "curve.csv" in [row[0] for row in values["Result"].values]


def test_warnings_and_entries_that_are_not_used_are_shown_and_written(trace, tmp_path):
    extract = tmp_path / "extract.csv"
    extract.write_text(
        "id,tariff,sex,entry_age,term,elapsed,benefit,premium,BUZ,x\nA,KLV2004,M,40,3,1,9000,9,500,"
    )
    result, values = trace(extract=extract, id="A")
    warning = "1 row (row 2): The premium is far below the tariff's"
    assert result.exit_code == 0 and warning in result.stdout
    assert any(str(row[0]).startswith(warning) for row in values["Result"].values)
    assert any(str(row[0]).endswith("leave out: BUZ.") for row in values["Result"].values)
    assert "Columns not used: BUZ\n" in result.stdout


def test_a_disagreement_is_written_and_ends_with_status_1(trace, monkeypatch):
    def doubled(*arguments):
        found = yearly_payments(*arguments)
        return found | {"K": found["K"]._replace(equation=f"2*{found['K'].equation}")}

    monkeypatch.setattr("workbooks.trace.yearly_payments", doubled)
    result, values = trace()
    assert (result.exit_code, named(values, "verdict").value) == (1, "WEICHT AB")
    assert "disagree" in result.stdout and "the same figures" not in result.stdout


def test_refusals_write_and_replace_nothing(trace, tmp_path):
    extract = shutil.copy(BASIS, tmp_path / "extract.xlsx")
    for arguments, words in (
        ({"id": "6"}, "has no row with the id '6'"),
        ({"output": tmp_path / "trace.csv"}, "End its name in .xlsx"),
        ({"extract": extract, "output": extract}, "is an input"),
    ):
        result, _ = trace(**arguments)
        assert result.exit_code == 2 and words in result.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [BASIS.read_bytes()]


def test_other_rows_are_not_checked_and_the_compiler_is_not_loaded(tmp_path):
    header, *rows = EXTRACT.read_bytes().splitlines()
    others = [b"x" + row.replace(b"KLV", b"unknown") for row in rows] * 100
    (tmp_path / "extract.csv").write_bytes(b"\n".join([header, *others, *rows]))
    words = ["trace", tmp_path / "extract.csv", "--basis", BASIS, "--id", SHORT]
    code = (
        "import sys; from xladdin.cli import cli; cli(standalone_mode=False); print(*sys.modules)"
    )
    command = [sys.executable, "-c", code, *words, "-o", tmp_path / "trace.xlsx"]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout.decode()
    assert "give the same figures" in output and "numba" not in output.split()
