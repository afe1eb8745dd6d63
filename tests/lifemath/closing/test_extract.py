import subprocess
import sys
from datetime import date, datetime
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

from lifemath import GenerationTable, InputError, LifeTable
from lifemath.closing import extract as extract_module
from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import Extract
from lifemath.model.payments import DECEASED, IN_PAYMENT
from lifemath.portfolio import PolicyError
from lifemath.readers import chunks
from tests.lifemath.readers.forms import workbook

COSTS = {"alpha": 0.025, "gamma1": 0.002, "expense": 40}
TARIFFS = {
    "K": {"product": "endowment", "table": "DAV2008T", "rate": 0.0275, "lapse": "low"} | COSTS,
    "R": {"product": "annuity", "table": "TREND", "rate": 0.01, "death_benefit": "premiums"},
    "H": {"product": "survivor_annuity", "table": "TREND", "rate": 0.01},
    "K20": {"product": "endowment", "table": "DAV2008T", "rate": 0.01, "term": 30},
}
TABLES = {f"TREND_{sex}": GenerationTable(f"DAV2004R_{sex}", 0.02, 1999) for sex in "MF"} | {
    "from 45": LifeTable([*[0.01] * 60, 1], 45),
    "to 50": LifeTable([*[0.01] * 50, 1]),
}
LAPSE = {"low": [0.03, 0.02], "high": [0.1]}
BASIS = ClosingBasis.of({"valuation_date": "31.12.2026"}, TARIFFS, LAPSE, TABLES)
ROW = {
    "id": "A",
    "tariff": "K",
    "sex": "M",
    "birth_date": "14.09.1974",
    "start_date": "01.07.2006",
    "end_date": "01.07.2036",
    "benefit": 100_000,
}
ANNUITY = {"tariff": "R", "end_date": None, "annuity_start": "01.07.2040"}
PENSION = ANNUITY | {"annuity_start": "01.07.2020", "status": "in_payment", "guarantee": 10}
SURVIVOR = {"tariff": "H", "end_date": None, "second_sex": "W", "second_birth_date": "01.02.1977"}


def frame(*changes):
    return pd.DataFrame([ROW | {"id": f"P{n}"} | change for n, change in enumerate(changes)])


def batch_of(source, basis=BASIS, **options):
    [batch] = Extract(source, basis, **options)
    return batch


def read(change, basis=BASIS):
    """One policy's numbers, by the names of the model."""
    policy = batch_of(frame(change), basis).policies.columns
    columns = policy._asdict() | policy.contract._asdict() | policy.lives._asdict()
    return {name: column[0] for name, column in columns.items() if not isinstance(column, tuple)}


def warnings_of(source, basis=BASIS):
    extract = Extract(source, basis)
    list(extract)
    return [(warning.kind, warning.count, warning.rows) for warning in extract.warnings]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, {"age": 32, "term": 30, "t": 20, "fraction": 0.5, "premium_term": 30, "rate": 0.0275}),
        ({"age_rule": "last"}, {"age": 31}),
        ({"age_rule": "last", "birth_date": "01.07.1974"}, {"age": 32}),
        ({"age_rule": "nearest"}, {"age": 32}),
        ({"age_rule": "Halbjahresmethode", "birth_date": "14.12.1973"}, {"age": 33}),
        ({"age_rule": "nearest", "birth_date": "14.01.1974"}, {"age": 32}),
        ({"start_date": "01.01.2027"}, {"t": 0, "fraction": 0, "term": 10}),
        ({"start_date": "01.01.2007", "end_date": "31.12.2026"}, {"t": 20, "term": 20}),
        ({"start_date": "31.10.2006"}, {"fraction": pytest.approx(61 / 360)}),
        ({"premium_end": "01.07.2006"}, {"premium_term": 1}),
        ({"premium_end": "30.06.2031"}, {"premium_term": 25}),
        ({"entry_age": 32, "term": 30, "elapsed": 20.5, "birth_year": 1974}, {"age": 32}),
        ({"birth_date": None, "birth_year": 1974}, {"age": 32}),
        (ANNUITY, {"deferral": 34, "premium_term": 34, "term": 130, "refunds_premiums": 1}),
        (ANNUITY | {"end_date": "31.12.9999", "premium_end": "00.00.0000"}, {"term": 130}),
        (ANNUITY | {"benefit": 0, "annuity": 6000}, {"benefit": 6000}),
        ({"annuity": 0}, {"benefit": 100_000}),
        (ANNUITY | {"death_benefit": 0}, {"refunds_premiums": 0, "death_benefit": 0}),
        ({"death_benefit": 100_000}, {"death_benefit": 0}),
        (PENSION | {"growth": 0.01}, {"status": IN_PAYMENT, "premium": 0, "quoted_year": 20}),
        (PENSION | {"annuity_start": "01.01.2027"}, {"status": IN_PAYMENT, "deferral": 21}),
        (PENSION | {"status": "verstorben", "birth_date": "1.1.1900"}, {"status": DECEASED}),
        ({"instalment": 250, "frequency": "monatlich"}, {"premium": 3000}),
        ({"instalment": 250, "frequency": 12, "premium": 3000.04}, {"premium": 3000.04}),
        ({"status": "beitragsfrei", "premium": 3000, "premium_term": 0}, {"premium": 0}),
        (SURVIVOR | {"premium_end": "01.07.2036"}, {"second_age": 29, "term": 130}),
        ({"rate": 0.01, "alpha": 0}, {"rate": 0.01, "alpha": 0, "gamma1": 0.002}),
        ({"gamma": 0.001}, {"gamma1": 0.001, "gamma2": 0.001}),
        ({"tariff": "k20", "end_date": "01.07.2046"}, {"term": 40}),
        ({"tariff": "K20", "end_date": "00.00.0000"}, {"term": 30}),
    ],
)
def test_dates_words_and_tariffs_fill_the_contract(change, expected):
    found = read(change)
    assert {name: found[name] for name in expected} == expected


@pytest.mark.parametrize(
    ("change", "column", "remedy"),
    [
        ({"tariff": "X"}, "tariff", "no such tariff"),
        ({"tariff": None}, "tariff", "or the row's own product"),
        ({"status": "aktiv"}, "status", "paying (beitragspflichtig)"),
        ({"lapse": "medium"}, "lapse", "low, high"),
        ({"best_estimate_lapse": 3}, "best_estimate_lapse", "per cent by mistake"),
        ({"best_estimate_mortality": 60}, "best_estimate_mortality", "per cent by mistake"),
        ({"product": "BUZ"}, "product", "disability riders"),
        ({"sex": None}, "sex", "goes by sex"),
        ({"sex": "2"}, "sex", "goes by sex"),
        ({"age_rule": "next"}, "age_rule", "calendar, nearest, last"),
        ({"birth_date": "31.02.1974"}, "birth_date", "no date"),
        ({"birth_date": "14.09.74"}, "birth_date", "century"),
        ({"birth_date": None}, "birth_date", "date of birth"),
        ({"birth_date": "14.09.2010"}, "birth_date", "after the start"),
        ({"start_date": None}, "start_date", "Enter the start"),
        ({"start_date": "gestern"}, "start_date", "no date"),
        ({"start_date": "01/07/2006"}, "start_date", "day or the month"),
        ({"start_date": "02.01.2027"}, "start_date", "after the valuation date"),
        ({"end_date": None}, "end_date", "may be lifelong"),
        ({"end_date": "01.07.2026"}, "end_date", "has ended"),
        ({"start_date": "01.10.2006", "end_date": "01.02.2027"}, "end_date", "Rounded"),
        ({"premium_end": "01.07.2040"}, "premium_end", "term at most"),
        ({"premium_end": "01.07.2005"}, "premium_end", "before the start"),
        ({"annuity_start": "01.07.2030"}, "annuity_start", "Only an annuity"),
        ({"entry_age": 31}, "entry_age", "age_rule"),
        ({"term": 29}, "term", "disagrees with end_date"),
        ({"term": "lifelong"}, "end_date", "lifelong"),
        ({"elapsed": 20}, "elapsed", "disagrees with start_date"),
        ({"birth_year": 1975}, "birth_year", "disagrees"),
        ({"start_date": None, "entry_age": 32, "elapsed": 20}, "end_date", "counts from"),
        ({"instalment": 250, "premium": 3000}, "instalment", "Times the frequency"),
        ({"frequency": "einmalig", "premium_term": 30}, "premium_term", "single premium"),
        ({"annuity": 6000}, "annuity", "pays no annuity"),
        (ANNUITY | {"annuity": 6000}, "annuity", "Keep one"),
        ({"death_benefit": 150_000}, "death_benefit", "of its own"),
        (ANNUITY | {"death_benefit": "alles"}, "death_benefit", "or premiums"),
        (ANNUITY | {"status": "paid_up"}, "death_benefit", "tariff R (row 3, column 9)"),
        ({"guarantee": 5}, "guarantee", "Only an annuity"),
        ({"growth": 0.03}, "growth", "new business"),
        ({"status": "in_payment"}, "status", "Only an annuity"),
        (ANNUITY | {"status": "in_payment"}, "status", "has not started"),
        ({"status": "deceased"}, "status", "Leave the row out"),
        (PENSION | {"status": "deceased", "guarantee": None}, "status", "Enter the guarantee"),
        (SURVIVOR | {"status": "in_payment"}, "status", "is an annuity"),
        (SURVIVOR | {"second_birth_date": None}, "second_birth_date", "second life"),
        (SURVIVOR | {"second_sex": None}, "second_sex", "goes by sex"),
        ({"second_birth_date": "01.02.1977"}, "second_birth_date", "Only a survivor_annuity"),
        ({"reserving_table": "NEW"}, "reserving_table", "supply a table"),
        ({"reserving_table": "to 50"}, "reserving_table", "lives that long"),
        (
            {"best_estimate_table": "from 45", "birth_date": "1.1.1990"},
            "best_estimate_table",
            "hig",
        ),
        (ANNUITY | {"best_estimate_table": "DAV1994T"}, "best_estimate_table", "Close the table"),
    ],
)
def test_a_fault_is_named_once_by_its_cell(change, column, remedy):
    with pytest.raises(PolicyError) as refusal:
        batch_of(frame({}, change, {}))
    [fault] = refusal.value.faults
    assert (fault.row, fault.column, remedy in fault.remedy) == (1, column, True), fault


def test_only_the_spread_of_acquisition_costs_needs_the_table_for_past_ages():
    young = {"table": "from 45", "premium": 3000, "birth_date": "1.1.1980"}
    assert read(young)["age"] == 26
    recent = frame(young | {"start_date": "01.07.2023"})
    assert len(list(Extract(recent, BASIS).policies())) == 1
    with pytest.raises(PolicyError, match="starts at a higher age"):
        batch_of(recent)


def test_each_life_and_basis_gets_the_table_of_its_sex_and_generation():
    by_years = {"second_birth_date": None, "second_age": 29, "reserving_table": "DAV2004R"}
    batch = batch_of(frame(SURVIVOR, SURVIVOR | by_years))
    tables, own = batch.policies.tables, batch.policies.columns.lives
    for row in (0, 1):
        assert (tables[own.table[row]].q == TABLES["TREND_M"].cohort(1974).q).all()
        assert (tables[own.second_table[row]].q == TABLES["TREND_F"].cohort(1977).q).all()
    for lives in (batch.reserving.lives, batch.experience.lives):
        assert (lives.table[0], lives.second_table[0]) == (own.table[0], own.second_table[0])
        names = [tables[column[1]].name for column in (lives.table, lives.second_table)]
        assert names == ["DAV2004R_M", "DAV2004R_F"]
    assert batch.reserving.has_table.tolist() == [0, 1]


def test_the_best_estimate_falls_back_on_the_statutory_assumptions():
    own = {"best_estimate_lapse": 0.05, "surrender_share": 0.9, "reference_rate": 0.02}
    term = {"product": "term", "lapse": 0.01, "best_estimate_lapse": "High"}
    batch = batch_of(frame({}, own, term, ANNUITY | {"lump_sum": 0.3}))
    prudent, real = batch.reserving.lapse, batch.experience.lapse
    assert batch.lapse_patterns.tolist() == [[0, 0], [0.03, 0.02], [0.1, 0.1]]
    assert [column.tolist() for column in prudent] == [
        *([0, 0, 0.01, 0], [1, 1, 0, 0], [0, 0, 0, 0.3], [1, 1, 1, 1])
    ]
    assert [column.tolist() for column in real] == [
        *([0, 0.05, 0, 0], [1, 0, 2, 0], [0, 0, 0, 0.3], [1, 0.9, 0, 1])
    ]
    assert batch.reserving.reference_rate.tolist() == [0.0157, 0.02, 0.0157, 0.0157]
    assert batch.reserving.has_own_rate.tolist() == [0, 1, 0, 0]
    assert batch.experience.has_costs.tolist() == [1, 1, 1, 0]


def test_amounts_are_multiplied_by_count_but_the_booked_reserve_is_the_rows():
    row = ANNUITY | {"bonus": 500, "death_benefit": 900, "expense": 30, "booked_reserve": -7}
    batch = batch_of(frame(row, row | {"count": 3}))
    contract = batch.policies.columns.contract
    amounts = (contract.benefit, contract.premium, contract.bonus, contract.death_benefit)
    for one, three in (*amounts, batch.experience.expense):
        assert three == pytest.approx(3 * one) and one > 0
    assert batch.booked_reserve.tolist() == [-7, -7]


def test_tarif_is_the_product_only_without_tariffs_and_without_a_product_column():
    basis = ClosingBasis.of({"Stichtag": date(2026, 12, 31)})
    rows = frame({"table": "DAV2008T", "rate": 0.01}).drop(columns="tariff")
    for columns, tariff in (({"Tarif": "Risiko"}, ""), ({"Tarif": "T1", "Produkt": "RLV"}, "T1")):
        batch = batch_of(rows.assign(**columns), basis)
        assert batch.policies.columns.contract.product.tolist() == [1]
        assert batch.tariffs.names[batch.tariffs.codes[0]] == tariff


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        (frame({}).drop(columns="tariff"), {}, "Add a column tariff"),
        (frame({}).drop(columns="start_date"), {}, r"no column for elapsed .* or start_date"),
        (frame({"Rentengarantiezeitt": 5}), {}, "looks like guarantee"),
        (frame({}), {"keep": ["agent"]}, "no column 'agent' to keep"),
    ],
)
def test_what_is_wrong_with_the_headers_is_refused(rows, options, message):
    with pytest.raises(InputError, match=message):
        Extract(rows, BASIS, **options)


def test_other_columns_are_listed_and_a_rider_is_warned_of():
    rows = frame({"Vertragsart": "Einzel", "Dynamik": 0.03}, {"BU Beitrag": 20})
    assert Extract(rows, BASIS).unused_columns == ["Vertragsart", "Dynamik", "BU Beitrag"]
    assert warnings_of(rows) == [("other_cover", 1, (1,))]


def test_warnings_of_dates_tables_and_costs():
    rows = frame({"end_date": "01.08.2036"}, {"end_date": "02.08.2036"}, {"table": "DAV2008T_F"})
    assert warnings_of(rows) == [("table_of_other_sex", 1, (2,)), ("rounded_date", 1, (1,))]
    with_curve = ClosingBasis.of({"valuation_date": "31.12.2026"}, TARIFFS, LAPSE, TABLES, 0.02)
    assert warnings_of(frame({}, ANNUITY), with_curve) == [("tariff_costs", 1, (1,))]


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(chunks, "_BLOCK_CHARACTERS", 256)
    monkeypatch.setattr(extract_module, "_BATCH_ROWS", 7)


@pytest.mark.parametrize("is_file", [False, True])
def test_contracts_and_repeats_are_counted_across_batches(tmp_path, small_batches, is_file):
    rows = frame(*({"id": n % 20, "part": n // 20 % 2, "count": 1 + (n == 3)} for n in range(47)))
    rows.index += 2
    rows.to_csv(tmp_path / "book.csv", index=False)
    extract = Extract(tmp_path / "book.csv" if is_file else rows, BASIS)
    assert len([extract.share_read for _ in extract]) > 3
    assert (extract.rows, extract.contracts, extract.share_read) == (47, 21, 1)
    [warning] = extract.warnings
    assert str(warning).startswith("7 rows (42, 43, 44, 45, 46, ...): The row repeats")


@pytest.mark.parametrize(("proof", "t"), [("13/07/2036", 20.5), ("07/13/2036", 20 + 354 / 360)])
def test_the_last_row_may_tell_whether_the_day_comes_first(tmp_path, small_batches, proof, t):
    dates = {"birth_date": "01/01/1974", "start_date": "01/07/2006", "end_date": "01/07/2036"}
    frame(*[dates] * 30, dates | {"end_date": proof}).to_csv(tmp_path / "book.csv", index=False)
    first = next(iter(Extract(tmp_path / "book.csv", BASIS))).policies.columns
    alone = Extract(tmp_path / "book.csv", BASIS).contract("P0").policies.policies.columns
    assert first.t[0] + first.fraction[0] == alone.t[0] + alone.fraction[0] == pytest.approx(t)


def test_dates_and_kept_columns_are_the_same_in_every_container(tmp_path):
    days = {
        "birth_date": datetime(1974, 9, 14),
        "start_date": datetime(2006, 7, 1),
        "end_date": datetime(2036, 7, 1),
    }
    rows = pd.DataFrame([ROW | days | {"id": "007", "benefit": 1234.5, "Agentur": "Nord"}])
    rows.to_csv(tmp_path / "book.csv", index=False)
    typed = pl.DataFrame(rows.to_dict("list"))
    typed.with_columns(pl.col("end_date").dt.date()).write_parquet(tmp_path / "book.parquet")
    workbook(tmp_path / "book.xlsx", Notes=[["id"]], Bestand=[typed.columns, *typed.rows()])
    serials = rows.assign(
        **{name: (d - datetime(1899, 12, 30)).days * 1.0 for name, d in days.items()}
    )
    expected = read({"benefit": 1234.5})["premium"]
    for source in (rows, typed, serials, *tmp_path.iterdir()):
        batch = batch_of(source, keep=["agentur", "Versicherungssumme"])
        assert batch.policies.columns.contract.premium.tolist() == [expected]
        texts = {name: list(column) for name, column in batch.texts.items()}
        assert texts == {"id": ["007"], "part": [None], "Agentur": ["Nord"], "benefit": ["1234.5"]}


def test_one_contract_comes_alone_and_as_written(tmp_path, small_batches):
    rows = frame(*({"id": n % 15, "part": n, "Notiz": "x"} for n in range(40)), {"tariff": "X"})
    rows.to_csv(tmp_path / "book.csv", index=False)
    for source, numbers in ((tmp_path / "book.csv", [5, 20, 35]), (rows, [3, 18, 33])):
        found = Extract(source, BASIS).contract("3")
        assert (found.rows, len(found.policies.policies)) == (numbers, 3)
        assert (found.entries[2]["start_date"], found.entries[2]["Notiz"]) == ("01.07.2006", "x")
        with pytest.raises(InputError, match="no row with the id '99'"):
            Extract(source, BASIS).contract("99")


def test_a_totals_row_is_left_out_but_no_policy_that_lacks_its_id(tmp_path):
    lines = frame({}, {"id": None}).to_csv(index=False).splitlines()
    (tmp_path / "book.csv").write_text(
        "\n".join([lines[0], ",-,,,,,-", *lines[1:], "Summe,,2,,,,200000", ",,,,,,200000"])
    )
    extract = Extract(tmp_path / "book.csv", BASIS, skip_totals=True)
    with pytest.raises(PolicyError, match=r"(?s)1 fault.*row 4, column id"):
        list(extract)
    assert extract.skipped_rows == [5, 6]


def test_a_book_in_memory_loads_no_library_for_files_and_no_compiler():
    code = (
        "import sys; from lifemath.closing.basis import ClosingBasis\n"
        "from lifemath.closing.extract import Extract\n"
        f"basis = ClosingBasis.of(dict(valuation_date=46387), {TARIFFS}, {LAPSE})\n"
        f"assert len(list(Extract([{ROW}], basis))) == 1; print(*sys.modules)"
    )
    root = Path(__file__).parents[3]
    loaded = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, check=True)
    assert not {"polars", "lxml", "numba", "openpyxl"} & set(loaded.stdout.decode().split())
