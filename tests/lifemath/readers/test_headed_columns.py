import math

import pytest

from lifemath import InputError
from lifemath.readers import read_curve, read_data, read_table
from tests.lifemath.readers.forms import workbook


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("60,0.01\n61,0.02\n62,0.5", {}),
        ("x;Tafel 2025\n62;0,5\n61;0,02\n60;0,01\n\nQuelle: synthetisch", {}),
        (",age,qx\n0,60,0.01\n1,61,0.02\n2,62,0.5", {}),
        ("# age q\n6.0e+01 1e-2\n6.1e+01 2e-2\n6.2e+01 5e-1", {}),
        ("Alter;60;61;62\nqx;0,01;0,02;0,5", {}),
        ("Alter;qx\nJahre;‰\n60 Jahre;10\n61 Jahre;20\n62+;500", {}),
        ("Sterblichkeit nach Alter in Promille\nAlter;qx\n60;10\n61;20\n62;500", {}),
        ("Alter;qx 80 % ohne Trend\n60;0,01\n61;0,02\n62;0,5", {}),
        (
            "Sterbewahrscheinlichkeiten\nx;A;Anzahl;Notiz;\n60;0,01;70;a;\n61;0,02;60;b;\n62;0,5;5;;",
            {},
        ),
        ("age,1000qx\n60,10\n61,20\n62,500", {}),
        ("age,q\n60,1\n61,2\n62,50", {"unit": "percent"}),
        ("age,A\n60,1\n61,0.99\n62,0.9702\n63,0.4851", {"unit": "survivors"}),
        ("age,lx,dx,qx,ex\n60,9,9,0.01,9\n61,9,9,0.02,9\n62,9,9,0.5,9", {}),
        ("age,qx,qy\n60,0.3,0.01\n61,0.3,0.02\n62,0.3,0.5", {"sex": "f"}),
        (
            ";Männer;;Frauen\nx;lx;qx;lx;qx\n60;9;0;9;0,01\n61;9;0;9;0,02\n62;9;0;9;0,5",
            {"sex": "w"},
        ),
        ("age,q_m,age,q_f\n0,0.3,60,0.01\n1,0.3,61,0.02\n,,62,0.5", {"sex": "female"}),
        ("sex,age,q\nM,60,0.01\nF,60,0.3\nM,61,0.02\nF,61,0.3\nM,62,0.5", {"sex": "male"}),
        ("year,age,q\n2019,60,0.3\n2020,60,0.01\n2020,61,0.02\n2020,62,0.5", {"period": 2020}),
        ("age,A,B\n60,0.3,0.01\n61,0.3,0.02\n62,0.3,0.5", {"column": "b"}),
        ("age,q\n60,0.01\n61,0.02\n62,0.5\nSumme,0.53", {"skip_totals": True}),
    ],
)
def test_layouts_of_one_table(file, text, options):
    table = read_table(file(text), **options)
    assert table.first_age == 60 and table.q.tolist() == pytest.approx([0.01, 0.02, 0.5], 1e-12)


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("age,q\n60,10\n61,20", "--unit permille"),
        ("age,A\n60,1\n61,0.99\n62,0.97", "--unit survivors"),
        ("age,q in ‰\n80,0.06\n81,0.07", "--unit decimal"),
        ("Alter;lx\n0;100.000\n1;99.000", "row 2, column 2: '100.000'.*--decimal"),
        ("age,lx\n0,100\n1,101", "survivors rise from age 0"),
        ("age,q\n60,0.01\n61,\n62,0.5", "no value for age 61"),
        ("age,q\n60,0.01\n61,0.02\n61,0.5", "row 4, column 1.*twice"),
        ("age,q\n6O,0.01\n61,0.02\n62,0.5", "row 2, column 1: '6O'"),
        ("age,q\n60,0.01\n61,#NV\n62,0.5", "row 3, column 2: '#NV'"),
        ("age,q\n60,0.01\n61,0.02\nSumme,0.03", "--skip-totals"),
        ("age,q\n60,0,01\n61,0,02", "more cells than the header"),
        ("age,qx,qy\n60,0.1,0.2\n61,0.1,0.2", "--sex: male, female"),
        ("age,q,trend\n60,0.1,0.02\n61,0.1,0.02", "--base-year"),
        ("age,q\n150,0.5\n151,1", "the limit is 150"),
        ("year,spot\n1,0.01\n2,0.02", "holds a curve, not a life table"),
        ("age,ex\n60,20.1\n61,19.3", "no life table"),
        ("A,1,ultimate,attained age\n60,0.1,0.2,61\n61,0.1,0.2,62", "issue age"),
        ("age,5qx\n60,0.05\n61,0.06", "no one-year probabilities"),
        ("Alter;Sterberate\n60;0,01\n61;0,02", "Head it q or mx"),
        ("age,A\n60,0.99\n61,0.98", "Head it px, lx or q"),
        ("age in months,q\n720,0.01\n721,0.02", "goes by months"),
        ("age,q,A\n60,0.01,0.02\n61,0.02,0.03", "2: q\n    3: A"),
    ],
)
def test_doubtful_tables_are_refused_with_the_remedy(file, text, problem):
    with pytest.raises(InputError, match=problem):
        read_table(file(text))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Jahr;Terminzins in %\n1;1\n2;2,5", {}),
        ("maturity,rate\n1Y,0.01\n2Y,0.025", {"rates": "forward"}),
        ("1;1\n2;2,5", {"rates": "forward", "unit": "percent"}),
        ("Forward rates\nyear;A;Remarks;\n1;0,01;x;\n2;0,025;y;", {}),
        ("forward\n0,01\n0,025", {}),
        ("year,spot,forward\n1,0.01,0.01\n2,0.0175,0.025", {"rates": "forward"}),
    ],
)
def test_layouts_of_one_curve(file, text, options):
    assert read_curve(file(text), **options).rates.tolist() == [0.01, 0.025]


@pytest.mark.parametrize(
    ("text", "options", "problem"),
    [
        ("year,rate\n1,0.01\n2,0.02", {}, "--spot or --forward"),
        ("year,spot\n1,0.01\n2,0.02", {"rates": "forward"}, "headed 'spot', not forward"),
        ("year,monthly forward\n1,0.01\n2,0.02", {}, "speaks of months"),
        ("months,forward\n12,0.01\n24,0.02", {}, "terms are in months"),
        ("year,par yield\n1,0.01\n2,0.02", {}, "holds par yields"),
        ("year,spot\n0,0.01\n1,0.02", {}, "Count from 1 if that value is the first year's"),
        ("year,spot\n1,0.1\n2,2.5", {}, "--unit percent"),
        ("year,spot %\n1,0.01\n2,0.025", {}, "--unit decimal"),
        ("year,spot\n1,0.01\n2,0.01\n5,0.02", {}, "no value for year 3"),
        ("year,spot\n0.5,0.01\n1,0.01\n2,0.02", {}, "'0.5'. That is no whole"),
        ("year,forward\n2026,0.01\n2027,0.02", {}, "the limit is 1000"),
        ("forward\n0.01\n0.02\n\n0.03", {}, "no value for year 3"),
    ],
)
def test_doubtful_curves_are_refused_with_the_remedy(file, text, options, problem):
    with pytest.raises(InputError, match=problem):
        read_curve(file(text), **options)


def test_closing_adds_one_age_and_changes_no_rate(file):
    assert read_table(file("age,q\n99,0.3\n100,0.4"), close=True).q.tolist() == [0.3, 0.4, 1]
    assert read_table(file("age,lx\n99,10\n100,7\n101,0\n102,0"), close=True).q.tolist() == [0.3, 1]


def test_a_trend_goes_with_the_column_of_its_sex(file):
    path = file("x;qx;qy;F(x);F(y)\n60;0,02;0,01;0,03;0,025\n61;0,03;0,02;0,03;0,02")
    table = read_table(path, sex="f", base_year=1999, close=True).cohort(1949)
    assert table.q.tolist() == pytest.approx([0.01 * math.exp(-0.25), 0.02 * math.exp(-0.22), 1])


@pytest.mark.parametrize(("ages", "second_year"), [("age", 0.02), ("attained age", 0.04)])
def test_a_select_table_by_either_age(file, ages, second_year):
    path = file(f"{ages},1,2,ultimate\n60,0.01,0.02,0.1\n61,0.03,0.04,0.2\n62,,,0.3")
    assert read_table(path).for_age(60).q.tolist() == [0.01, second_year, 0.3]


def test_deaths_and_exposures_become_one_long_block(file):
    path = file("Jahr;Alter;Tote;Bestand\n2021;60;3;\n2020;61;2;90,5\n2020;60;1;100\n2019;60;9;9")
    assert read_data(path, period="2020-2021").fillna(-1).to_dict("list") == {
        "age": [60, 61, 60],
        "year": [2020, 2020, 2021],
        "deaths": [1, 2, 3],
        "exposure": [100, 90.5, -1],
    }
    with pytest.raises(InputError, match="--period 2019-2021"):
        read_data(path, period="2015-2021")


def test_sheets_are_chosen_by_name_or_by_sex(tmp_path):
    men, women = ([["Alter", "qx"], [0, q], [1, 1]] for q in (0.2, 0.1))
    path = workbook(tmp_path / "t.xlsx", Hinweise=[["Alter", 40]], Männer=men, Frauen=women)
    with pytest.raises(InputError, match="--sheet: Männer, Frauen"):
        read_table(path)
    assert (read_table(path, sheet="männer").q[0], read_table(path, sex="f").q[0]) == (0.2, 0.1)
