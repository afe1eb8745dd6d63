"""Base tables and trends in one sheet, two sheets or two files, and the DAV's layouts."""

import math

import pytest
from openpyxl import load_workbook
from pytest import approx

import udfs
from lifemath import GenerationTable, InputError, LifeTable
from lifemath.readers import read_table
from tests.lifemath.readers import dav_twins as dav
from tests.lifemath.readers.forms import workbook

TWO_TRENDS = "Alter,q,F1(x),F2(x)\n65,0.01,0.03,0.02\n66,0.02,0.03,0.01"


def projected(base, start, target, n, t1=5, t2=10):
    """Year by year: the start trend gives way to the target trend between T1 and T2."""
    shares = (min(max((t2 - year) / (t2 - t1), 0), 1) for year in range(n))
    return base * math.exp(-sum(share * start + (1 - share) * target for share in shares))


def born_1965_at_65(table):
    return table.cohort(1965).ahead(65)[0]


@pytest.fixture(scope="module")
def annuities(folder):
    return dav.annuity_workbook(folder / "DAV_2004_R.xlsx")


@pytest.mark.parametrize(
    ("options", "base", "start", "target"),
    [
        ({"column": "Aggregattafel 1. Ordnung", "sex": "male"}, 12, 10, 10),
        ({"column": "Aggregat 1. Ordnung Frauen"}, 13, 11, 11),
        ({"column": "Selektionstafel 2. Ordnung", "sex": "w"}, 3, 3, 5),
        ({"column": 8}, 8, 6, 8),
        ({"column": 8, "trend_column": "Starttrend Bestand"}, 8, 6, 6),
        ({"column": 8, "trend_column": "2+4"}, 8, 2, 4),
    ],
)
def test_each_order_of_dav_2004_r_takes_its_own_trend(annuities, options, base, start, target):
    table = read_table(annuities, sheet="Basistafeln", trend="Trends", **options)
    expected = projected(dav.q(base, 65), dav.trend(start, 65), dav.trend(target, 65), 31)
    assert born_1965_at_65(table) == approx(expected, 1e-12)
    assert table.base.q[121] == 1


def test_the_documented_command_for_dav_2004_r(xladdin, annuities, tmp_path):
    options = ["--sheet", "Basistafeln", "--trend", "Trends", "--sex", "all", "--column"]
    output = tmp_path / "out.xlsx"
    run = xladdin(
        "import",
        annuities,
        *options,
        "Aggregattafel 2. Ordnung",
        "--damping",
        "10-20",
        "-o",
        output,
    )
    assert run.exit_code == 0, run.output
    name = "table_basistafeln_female_aggregattafel_2_ordnung"
    book = load_workbook(output)

    def cells(name):
        ((sheet, area),) = book.defined_names[name].destinations
        return [[cell.value for cell in row] for row in book[sheet][area]]

    expected = projected(dav.q(5, 65), dav.trend(3, 65), dav.trend(5, 65), 31, 10, 20)
    spilled = udfs.LV_GENERATION_TABLE(cells(name), cells(f"{name}_trend"), 1999, 1965)
    assert spilled[66] == [65, approx(expected, 1e-12)]
    assert born_1965_at_65(read_table(output, sex="female")) == approx(expected, 1e-12)
    whole = [left + right for left, right in zip(cells(name), cells(f"{name}_trend"), strict=True)]
    assert udfs.LV_GENERATION_TABLE(whole, None, None, 1965) == spilled


def test_a_trend_in_another_sheet_is_not_passed_over_in_silence(xladdin, annuities, tmp_path):
    run = xladdin(
        "import", annuities, "--sheet", "Basistafeln", "--column", 12, "-o", tmp_path / "t.csv"
    )
    assert "without the trend in Trends, which --trend adds" in run.stdout


def test_the_other_sheets_of_a_workbook_are_listed_and_stand_in_no_way(
    xladdin, annuities, tmp_path
):
    run = xladdin("import", annuities, "-o", tmp_path / "t.xlsx")
    assert "--sheet: Basistafeln, Selektion" in run.stderr and "12: Aggregattafel 1." in run.stderr
    assert read_table(annuities, column=12, base_year=1999).trend[0] == dav.trend(10, 0)


def test_an_empty_target_trend_is_refused(file):
    with pytest.raises(InputError, match="holds no values"):
        read_table(file("x,q,F1(x),F2(x)\n65,0.01,0.03,\n66,0.02,0.03,"), base_year=1999)


def test_base_and_trend_in_two_files(xladdin, file, tmp_path):
    base, trends = (
        file(dav.as_csv(dav.BASE_TABLES), "base.csv"),
        file(dav.as_csv(dav.TRENDS), "f.csv"),
    )
    assert (
        xladdin("import", trends, base, "--column", 4, "-o", output := tmp_path / "t.csv").exit_code
        == 0
    )
    expected = approx(projected(dav.q(4, 65), dav.trend(2, 65), dav.trend(4, 65), 31), 1e-12)
    assert born_1965_at_65(read_table(output)) == expected
    assert born_1965_at_65(read_table(base, column=4, trend=trends)) == expected


def test_a_book_is_valued_on_the_dav_workbook(xladdin, annuities, file, tmp_path):
    book = file(
        "id,product,table,entry_age,term,elapsed,benefit,rate,birth_year,premium\n1,pure_endowment,R,65,1,0,1000,0,1965,0"
    )
    table = f"R={annuities},sheet=Basistafeln,trend=Trends,column=Aggregattafel 1. Ordnung,sex=male"
    run = xladdin("value", book, "--table", table, "-o", output := tmp_path / "out.csv")
    assert run.exit_code == 0, run.output
    header, row = (line.split(",") for line in output.read_text(encoding="utf-8").splitlines())
    q = dav.q(12, 65) * math.exp(-31 * dav.trend(10, 65))
    assert float(row[header.index("reserve")]) == approx(1000 * (1 - q))


@pytest.mark.parametrize(
    ("words", "sex", "column"),
    [
        ("1. Ordnung Aggregat", "male", 28),
        ("2. Ordnung Raucher", "female", 37),
        ("Nichtraucher 1", "f", 39),
    ],
)
def test_dav_2008_t_has_its_sexes_side_by_side(tmp_path, words, sex, column):
    path = workbook(tmp_path / "DAV_2008_T.xlsx", Tafel=dav.DEATH_TABLES)
    assert read_table(path, column=words, sex=sex).q.tolist() == [
        dav.q(column, x) for x in dav.AGES
    ]


def test_dav_2008_t_lists_its_tables_and_not_its_smokers(file):
    with pytest.raises(InputError) as refusal:
        read_table(file(dav.as_csv(dav.DEATH_TABLES)), sex="female")
    lines = str(refusal.value).splitlines()[2:]
    assert len(lines) == 6
    assert (
        lines[3] == "    18: DAV 2008T R/NR Frauen Sterblichkeit 1. Ordnung Aggregat (Zuschlag 34%)"
    )


@pytest.mark.parametrize(
    ("damping", "years"), [(None, (5, 10)), ("15-25", (15, 25)), ((1, 2), (1, 2))]
)
def test_a_start_trend_and_a_target_trend(file, damping, years):
    table = read_table(file(TWO_TRENDS), base_year=1999, damping=damping)
    assert born_1965_at_65(table) == approx(projected(0.01, 0.03, 0.02, 31, *years))


def test_a_trend_is_left_out_only_on_request(file):
    with pytest.raises(InputError, match=r"--base-year.*--trend none"):
        read_table(file(TWO_TRENDS))
    assert isinstance(read_table(file(TWO_TRENDS), trend="none"), LifeTable)


def test_each_table_takes_the_trend_that_follows_it(file):
    path = file("age,A,trend,B,Trend B\n65,0.01,0.03,0.02,0.01\n66,0.02,0.03,0.03,0.01")
    tables = [read_table(path, column=name, base_year=2000) for name in "AB"]
    assert all(isinstance(table, GenerationTable) for table in tables)
    assert [table.trend[0] for table in tables] == [0.03, 0.01]


@pytest.mark.parametrize(
    ("header", "problem"),
    [
        ("x,q,Trend A,Trend B", "--trend-column"),
        ("x,q 2. Ordnung,Trend 1. Ordnung,ex", "which trend"),
    ],
)
def test_a_doubtful_trend_is_not_guessed(file, header, problem):
    with pytest.raises(InputError, match=problem):
        read_table(file(f"{header}\n65,0.01,0.03,0.02\n66,0.02,0.03,0.01"), base_year=1999)
