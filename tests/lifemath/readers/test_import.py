"""`xladdin import`, and the files that --curve and --table take."""

import hashlib
import math

import click
import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from lifemath.readers import read_curve, read_data, read_table
from tests.lifemath.readers import look_alikes as like
from workbooks.recalc import recalculate
from xladdin.file_options import basis_options

TREND = "age,q,trend\n60,0.01,0.02\n61,0.02,0.03"


@pytest.fixture
def imported(xladdin, file, tmp_path):
    """A workbook of every kind of range."""
    files = [
        like.eiopa(tmp_path / "eiopa.xlsx", years=5),
        file(like.destatis(), "destatis.csv"),
        file(like.SELECT, "select.xml"),
        file(TREND, "=trend.csv"),
        file(like.hmd("Deaths", ["5.00", "2.50", "."]), "deaths.txt"),
        file(like.hmd("Exposure to risk", ["10.00", "2.00", "."]), "exposures.txt"),
        file(like.bundesbank({"BBK01.WX0082": 2.57}, "% p.a."), "series.csv"),
    ]
    options = ["--country", "Euro,JP", "--sex", "all", "--close", "--base-year", 1999]
    run = xladdin("import", *files, *options, "-o", output := tmp_path / "imported.xlsx")
    assert run.exit_code == 0, run.output
    return output


def test_the_formulas_take_the_named_ranges_as_they_are(imported):
    expected = {
        '=LV_PV(LV_CONTRACT("pure_endowment",2,1),eiopa_japan,destatis_2022_24_female,0)': (
            (1 - 0.101) * (1 - 0.102) / 1.0202**2
        ),
        "=INDEX(LV_SELECT_TABLE(xtbml_1,40),4,2)": 0.02,
        "=INDEX(LV_GENERATION_TABLE(table_trend,table_trend_trend,1999,1949),2,2)": (
            0.01 * math.exp(-0.2)
        ),
        "=SUM(INDEX(hmd_utopia_north_male,0,4))": 24,
    }
    book = load_workbook(imported)
    sheet = book.create_sheet("Use")
    for formula in expected:
        sheet.append([formula])
    book.save(imported)
    assert not recalculate(imported, imported, values_only=True)
    values = [cell.value for cell in load_workbook(imported)["Use"]["A"]]
    assert values == pytest.approx(list(expected.values()))


def test_the_source_is_recorded_as_text(imported):
    book = load_workbook(imported)
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value is not None]
    assert all(cell.data_type != "f" for cell in cells)
    texts = [cell.value for cell in book["Sources"]["B"] if cell.value]
    assert {"=trend.csv", hashlib.sha256(TREND.encode()).hexdigest(), 3.3} <= set(texts)
    assert any("Euro, 2024-12-31, without volatility adjustment" in str(text) for text in texts)
    assert any("female; closed by q(3) = 1" in str(text) for text in texts)


def test_an_imported_workbook_is_read_again(imported):
    assert read_curve(imported, sheet="eiopa_euro").spot(2) == pytest.approx([0.0101, 0.0102])
    assert read_table(imported, sex="female").q.tolist() == [0.101, 0.102, 0.103, 1]
    assert read_table(imported, sheet="xtbml_1").for_age(40).q[1] == 0.002
    assert read_table(imported, sheet="table_trend").base_year == 1999
    assert read_data(imported, sheet="hmd_utopia_north_male")["deaths"].sum() == 15


def test_a_recorded_source_does_not_scale_the_rates_again(xladdin, file, tmp_path):
    source = file("age,q\n0,5\n1,6", "Tafel in Promille.csv")
    xladdin("import", source, "--unit", "permille", "-o", output := tmp_path / "out.xlsx")
    assert read_table(output).q.tolist() == [0.005, 0.006]


@pytest.mark.parametrize("dialect", ["german", "english"])
@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("year,spot\n1,0.00001\n2,-0.02", []),
        (like.destatis(), ["--sex", "m"]),
        (like.SELECT, []),
        (TREND, ["--base-year", "1999"]),
    ],
    ids=["curve", "table", "select", "trend"],
)
def test_an_imported_csv_imports_to_itself(xladdin, file, tmp_path, text, options, dialect):
    first, second = tmp_path / "first.csv", tmp_path / "second.csv"
    assert xladdin("import", file(text), "-o", first, "--csv", dialect, *options).exit_code == 0
    assert xladdin("import", first, "-o", second, "--csv", dialect).exit_code == 0
    assert first.read_bytes() == second.read_bytes()
    assert (b";" in first.read_bytes()) == (dialect == "german")


@pytest.mark.parametrize(
    ("options", "problem"),
    [
        ([], "--sex: male, female"),
        (["--sex", "all"], "a CSV holds one range"),
        (["--sex", "m", "--va"], "--va: no curve or table"),
        (["--spot", "--forward"], "not both"),
    ],
)
def test_a_refused_import_writes_nothing(xladdin, file, tmp_path, options, problem):
    run = xladdin("import", file(like.destatis()), "-o", tmp_path / "out.csv", *options)
    assert run.exit_code == 2 and problem in run.stderr
    assert not (tmp_path / "out.csv").exists()


def bases_of(*words):
    command = click.command()(basis_options(lambda bases: bases))
    run = CliRunner().invoke(command, list(map(str, words)), standalone_mode=False)
    return run.exception or run.return_value


def test_a_tables_own_options_override_the_shared_ones(file):
    path = file(like.destatis(), "Tafel, sex=x (2025).csv")
    bases = bases_of(
        *("--sex", "male", "--close", "--table", f"M={path}"),
        *("--table", f"F={path},sex=weiblich, period=2022/24,close=no"),
    )
    assert bases.tables["M"].q.tolist() == [0.001, 0.002, 0.003, 1]
    assert bases.tables["F"].q.tolist() == [0.101, 0.102, 0.103]


@pytest.mark.parametrize(
    ("words", "problem"),
    [
        (["--table", "{}"], "is not NAME=FILE"),
        (["--table", "T={}"], "--table T=FILE,sex=..."),
        (["--table", "T={},gender=m"], "'gender=m' is no option"),
        (["--table", "T={},sex"], "sex needs a value"),
        (["--table", "T={},sex=m", "--table", "t={},sex=f"], "given twice"),
        (["--table", r"T=C:\Tafeln, neu\t.csv,sex=m"], r"C:\Tafeln, neu\t.csv: "),
        (["--curve", "{}"], "holds a life table, not a curve"),
        (["--country", "Euro"], "--country"),
    ],
)
def test_faulty_file_options(file, words, problem):
    path = file(like.destatis())
    assert problem in str(bases_of(*(word.format(path) for word in words)))


def test_value_gives_the_same_on_downloads_as_on_their_import(xladdin, file, tmp_path):
    curve, table = like.eiopa(tmp_path / "eiopa.xlsx", years=5), file(like.destatis(), "t.csv")
    book = file(
        "id,product,table,entry_age,term,elapsed,benefit,rate\n=1,term,DAV2008T_M,0,3,1,9,0"
    )
    choices, both = ["--country", "Euro", "--sex", "m"], tmp_path / "both.xlsx"
    assert xladdin("import", curve, table, *choices, "-o", both).exit_code == 0
    results = []
    for files, options in ((curve, table), choices), ((both, both), []), (None, []):
        given = ["--curve", files[0], "--table", f"dav2008t_m={files[1]}"] if files else []
        run = xladdin("value", book, "-o", output := tmp_path / "out.csv", *given, *options)
        assert run.exit_code == 0, run.output
        results.append(output.read_text(encoding="utf-8"))
    assert results[0] == results[1] != results[2]
    assert "\n'=1," in results[0]
