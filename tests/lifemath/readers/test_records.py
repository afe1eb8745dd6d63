import csv
import datetime
import math

import polars as pl
import pytest
from openpyxl import load_workbook

from lifemath import InputError
from lifemath.files.writers import GERMAN, Dialect, record_writer
from lifemath.inputs.fields import Field
from lifemath.readers import chunks
from lifemath.readers.records import Records
from tests.lifemath.readers.forms import workbook

FIELDS = [
    Field("id", numeric=False),
    Field("product", numeric=False),
    Field("benefit", ["Summe"]),
    Field("rate", ["Zins"], required=False),
]
FORMULAS = ["=1+1", "+49", "-5", "@SUM(A1)", " =2", "plain", "007"]


def read(path, **options):
    batches = list(Records(path, FIELDS, **options))
    return pl.concat(b.frame for b in batches), [fault for b in batches for fault in b.faults]


@pytest.fixture
def small_blocks(monkeypatch):
    monkeypatch.setattr(chunks, "_BLOCK_CHARACTERS", 256)
    monkeypatch.setattr(chunks, "_BLOCK_ROWS", 7)
    monkeypatch.setattr(chunks, "_SLOW_ROWS", 5)


def test_all_unreadable_cells_are_reported_with_their_rows_as_excel_numbers_them(file):
    path = file("Bestand\n\nid;product;Summe;Zins;Notiz\n1;a;viel;0,01\n\n2;a;5;#NV\n3;a;;1.5\n")
    frame, faults = read(path)
    assert [fault[:3] for fault in faults] == [
        (4, "Summe", "viel"),
        (6, "Zins", "#NV"),
        (7, "Zins", "1.5"),
    ]
    assert "decimal comma, as '0,01' shows" in str(faults[2])
    assert frame["row"].to_list() == [4, 6, 7]
    assert math.isnan(frame["benefit"][0]) and frame["benefit"][2] is None
    assert Records(path, FIELDS).match.unused == ["Notiz"]


@pytest.mark.parametrize(("decimal", "number"), [("comma", 1000), ("point", 1)])
@pytest.mark.parametrize("rate", ["1%", "0.0325"])
def test_an_ambiguous_number_names_the_option_that_settles_it(file, rate, decimal, number):
    path = file(f"id;product;benefit;rate\n1;a;1.000;{rate}\n")
    (fault,) = read(path)[1]
    assert fault.value == "1.000" and "1000 or 1" in fault.remedy and "--decimal" in fault.remedy
    assert read(path, decimal=decimal)[0]["benefit"].to_list() == [number]


def test_the_last_row_may_settle_the_decimal_mark_for_the_first(file, small_blocks):
    frame, faults = read(file("id;product;benefit\n" + "1;a;1.000\n" * 200 + "2;a;2,5\n"))
    assert not faults and frame["benefit"].to_list() == [1000] * 200 + [2.5]


def test_irregular_rows_keep_their_numbers_across_blocks(file, small_blocks):
    products = ["a", '"two\nlines"', '5" disk', ' "x;y"', "a", "a", "a"] * 30 + ["a"] * 200
    lines = [f"{i};{product};{i},5" for i, product in enumerate(products)]
    frame, faults = read(file("\n".join(["id;product;benefit", *lines])))
    assert not faults
    assert frame.select("row", "benefit").rows() == [(i + 2, i + 0.5) for i in range(len(lines))]
    assert frame["product"][:4].to_list() == ["a", "two\nlines", '5" disk', "x;y"]


@pytest.mark.parametrize("row", ["{},a,1.5,0.01", "{},a,1.5", '"{}";"a";"1.234,5 €";"1 %";'])
def test_regular_files_never_take_the_slow_path(file, small_blocks, monkeypatch, row):
    monkeypatch.delattr(chunks._Text, "_slowly")
    header = "id,product,benefit,rate".replace(",", ";" if ";" in row else ",")
    frame, faults = read(file("\r\n".join([header, "", *map(row.format, range(300))])))
    assert not faults and frame["row"].to_list() == list(range(3, 303))


@pytest.mark.parametrize("row", ["2,a,5,0,0325", "2,a,5,0,,,7"])
def test_a_row_with_too_many_cells_is_a_fault(file, row):
    frame, (fault,) = read(file(f"id,product,benefit,rate\n1,a,5,0.01\n{row}\n"))
    assert frame.height == 1 and fault.row == 3 and "more cells" in fault.remedy


def test_an_open_quotation_mark_swallows_no_rows(file):
    with pytest.raises(InputError, match="row 2 opens a quotation mark"):
        read(file('id,benefit,product\n1,5,"a\n2,6,b\n3,7,c\n'))


@pytest.mark.parametrize("total", ["Summe;;12", ";Gesamtergebnis;12", ";;12"])
def test_a_totals_row_is_a_fault_unless_the_option_leaves_it_out(file, total):
    path = file(f"id;product;benefit\nTotal;a;5\n2;a;7\n{total}\n")
    (fault,) = read(path)[1]
    assert fault.row == 4 and "--skip-totals" in fault.remedy
    records = Records(path, FIELDS, skip_totals=True)
    (batch,) = records
    assert (batch.frame["id"].to_list(), batch.faults, records.skipped) == (["Total", "2"], [], [4])


def test_a_header_in_per_cent_scales_bare_numbers_only(file):
    frame, (fault,) = read(
        file("id;product;Summe in EUR;Zins (%)\n1;a;5;3,25\n2;a;5;0,25\n3;a;5;1 %\n4;a;5;0,0325\n")
    )
    assert frame["rate"][:3].to_list() == [0.0325, 0.0025, 0.01]
    assert fault.row == 5 and "looks like a decimal" in fault.remedy


@pytest.mark.parametrize(
    ("header", "problem"),
    [("id;Summe;Art", "no column for product"), ("id;product;Summe;benefit", "both mean benefit")],
)
def test_headers_must_name_each_field_once(file, header, problem):
    with pytest.raises(InputError, match=problem):
        read(file(f"{header}\n1;2;3\n"))


def test_a_workbooks_formats_errors_and_formulas_are_not_misread(tmp_path):
    rows = [
        ["id", "product", "benefit", "rate in %"],
        [7, 1.5, 1.125, 0.0325],
        [8, "a", "1,5", 3.25],
    ]
    rows += [[9, "a", cell] for cell in ("#N/A", "=1+1", True, datetime.date(2025, 3, 1))]
    path = workbook(tmp_path / "book.xlsx", Notes=[["none"]], Policies=rows)
    book = load_workbook(path)
    book["Policies"]["A2"].number_format, book["Policies"]["D2"].number_format = "00000", "0.00%"
    book.save(path)
    frame, faults = read(path)
    assert frame.rows()[:2] == [(2, "00007", "1.5", 1.125, 0.0325), (3, "8", "a", 1.5, 0.0325)]
    assert [fault.value for fault in faults] == [
        *("#N/A", "a formula without a stored value", "TRUE", "2025-03-01")
    ]


def test_two_fitting_sheets_need_a_choice(tmp_path):
    header = ["id", "product", "benefit"]
    path = workbook(tmp_path / "b.xlsx", Old=[header, [1, "a", 5]], New=[header, [1, "a", 6]])
    with pytest.raises(InputError, match=r"Old, New\. Choose one with --sheet"):
        read(path)
    assert read(path, sheet="new")[0]["benefit"].to_list() == [6]


def test_parquet_of_any_types_is_read_in_batches(tmp_path, small_blocks):
    path = tmp_path / "book[1].parquet"
    pl.DataFrame(
        {"ID": [1.0, 2.0] * 10, "product": ["a", "b"] * 10, "Summe": ["1,5", "2"] * 10},
        schema_overrides={"product": pl.Categorical},
    ).with_columns(rate=pl.Series([0.0325, math.nan] * 10, dtype=pl.Float32)).write_parquet(path)
    frame, faults = read(path)
    assert not faults
    assert frame.rows()[-2:] == [(19, "1", "a", 1.5, 0.0325), (20, "2", "b", 2, None)]


@pytest.mark.parametrize(
    ("text", "dialect"),
    [
        ("id,product,benefit\n1,a,1.5", Dialect()),
        ("id;product;benefit\n1;a;15", GERMAN),
        ("id\tproduct\tbenefit\n1\ta\t1,5", GERMAN),
        ("\ufeffsep=;\nid;product;benefit\n1;a;1.5", Dialect(";", ".", has_bom=True)),
    ],
)
def test_results_follow_the_dialect_of_the_input(file, text, dialect):
    assert Records(file(text), FIELDS).dialect == dialect


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
def test_written_batches_read_back(tmp_path, suffix):
    path = tmp_path / f"out{suffix}"
    frame = pl.DataFrame({"id": ["007", "ü;x"], "product": "a", "benefit": [1.25, math.nan]})
    with record_writer(path, GERMAN, {"benefit": "0.00"}) as write:
        write(frame)
        write(frame)
    assert read(path)[0].select("id", "benefit").rows() == [("007", 1.25), ("ü;x", None)] * 2
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".parquet"])
def test_an_interrupted_writer_leaves_the_old_file_alone(file, tmp_path, suffix):
    path = file("old", f"out{suffix}")
    with pytest.raises(KeyboardInterrupt), record_writer(path) as write:
        write(pl.DataFrame({"id": ["1"]}))
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == [path] and path.read_bytes() == b"old"


def test_text_stays_text_in_a_csv_and_negative_numbers_stay_numbers(tmp_path):
    with record_writer(path := tmp_path / "out.csv", GERMAN) as write:
        write(pl.DataFrame({"id": FORMULAS, "reserve": -1.5}))
    _, *rows = csv.reader(path.read_text(encoding="utf-8-sig").splitlines(), delimiter=";")
    assert rows == [[text, "-1,5"] for text in [*(f"'{f}" for f in FORMULAS[:5]), "plain", "007"]]


def test_text_stays_text_in_a_workbook(tmp_path):
    with record_writer(path := tmp_path / "out.xlsx") as write:
        write(pl.DataFrame({"id": [*FORMULAS, "#N/A"]}))
    cells = load_workbook(path).active["A"][1:]
    assert [(c.value, c.data_type) for c in cells] == [(text, "s") for text in [*FORMULAS, "#N/A"]]


def test_more_rows_than_a_sheet_holds_are_refused(tmp_path):
    refusal = pytest.raises(InputError, match="1,048,576 rows at most")
    with refusal, record_writer(tmp_path / "out.xlsx") as write:
        write(pl.DataFrame({"id": range(2**20)}))
