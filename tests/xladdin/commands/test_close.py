"""The close as users run it. The reference book's results come from enumerating its flows."""

import json
import shutil

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import xladdin as package
from lifemath import InputError
from lifemath.files.checksums import sha256
from tests.lifemath.closing.random_books import closed, random_book
from tests.reference_data import CLOSE
from tests.workbook_files import cached, write
from xladdin import closing

EXTRACT, BASIS = CLOSE / "extract.csv", CLOSE / "basis.xlsx"
RESULTS = pd.read_csv(CLOSE / "expected_results.csv", dtype={"id": str})
CASH_FLOWS = pd.read_csv(CLOSE / "expected_cashflows.csv")
SUMMARY = json.loads((CLOSE / "expected_summary.json").read_text("utf-8"))
GERMAN = {"sep": ";", "decimal": ","}


def near(expected):
    return approx(expected, rel=1e-7, abs=1e-4)


def extract_frame():
    return pd.read_csv(EXTRACT, **GERMAN, dtype={"VSNR": str}, encoding="cp1252")


def assert_as_expected(results, cash_flows, totals, scr_path):
    assert results[["id", "tariff"]].to_dict("list") == RESULTS[["id", "tariff"]].to_dict("list")
    figures = RESULTS.columns[2:]
    assert results[figures].to_numpy(float) == near(RESULTS[figures].to_numpy())
    by_year = cash_flows.drop(columns="tariff").groupby("year", as_index=False).sum()
    assert list(by_year) == list(CASH_FLOWS)
    assert by_year.to_numpy(float) == near(CASH_FLOWS.to_numpy())
    assert totals == near(SUMMARY["totals"])
    assert list(scr_path) == near(SUMMARY["scr_path"])


def close(xladdin, extract, folder, *options, basis=BASIS):
    return xladdin("close", extract, "--basis", basis, "-o", folder, *options)


def read_summary(folder):
    return json.loads((folder / "summary.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def folder(xladdin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("close") / "2026"
    done = close(xladdin, EXTRACT, folder, "--keep", "Geschlecht")
    assert (done.exit_code, done.stderr) == (0, "")
    assert "3,263,093.39" in done.stdout
    return folder


def test_the_command_gives_every_figure(folder):
    assert sorted(path.name for path in folder.iterdir()) == sorted(closing.FILES)
    results = pd.read_csv(folder / "results.csv", **GERMAN, dtype={"id": str})
    summary, flows = read_summary(folder), pd.read_csv(folder / "cashflows.csv", **GERMAN)
    assert_as_expected(results, flows, summary["totals"], summary["scr_path"])
    assert list(results)[:8] == [
        *("id", "part", "tariff", "product", "rate", "group", "Geschlecht", "premium")
    ]
    assert summary["inputs"] == [{"file": p.name, "sha256": sha256(p)} for p in (EXTRACT, BASIS)]
    assert (summary["format"], summary["contracts"], summary["warnings"]) == (1, 33, [])
    assert summary["settings"]["valuation_date"] == "2026-12-31"
    assert "2026" in summary["solvency"]["rules"]


@pytest.mark.parametrize("as_frames", [False, True])
def test_python_gives_every_figure(as_frames):
    inputs = (EXTRACT, BASIS)
    if as_frames:
        inputs = extract_frame(), pd.read_excel(BASIS, sheet_name=None)
    done = package.close(*inputs)
    assert_as_expected(done.results, done.cashflows, *map(done.summary.get, SUMMARY))


@pytest.mark.parametrize("engine", ["headless", "libreoffice"])
def test_a_sheet_gives_every_figure(engine, xladdin, tmp_path, request):
    if engine == "libreoffice":
        request.getfixturevalue("libreoffice")
    sheets = {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(BASIS)}
    names, tables = [name for name in sheets if name[-2:] in ("_M", "_F")], []
    for row, cells in enumerate(zip(*map(sheets.pop, names), strict=True)):
        entries = [
            (name if not row else own[1], *own[2:]) for name, own in zip(names, cells, strict=True)
        ]
        tables.append([cells[0][0], *(x for entry in entries for x in entry)])
    frame = extract_frame()
    for column in ("Geburtsdatum", "Beginn", "Ablauf"):  # as Excel's dates; the others stay text
        frame[column] = pd.to_datetime(frame[column], dayfirst=True)
    policies = [list(frame), *frame.astype(object).where(frame.notna(), None).to_numpy().tolist()]
    sheets |= {"tables": tables, "policies": policies}

    def fill(workbook):
        for title, rows in sheets.items():
            sheet = workbook.create_sheet(title)
            for row in rows:
                sheet.append(row)

    order = ("policies", "settings", "tariffs", "lapse", "tables", "curve")
    corner = {n: f"{chr(64 + len(sheets[n][0]))}{len(sheets[n])}" for n in order}
    ranges = ",".join(f"{name}!A1:{corner[name]}" for name in order)
    cells = {
        "Close!A1": f"=LV_CLOSE({ranges})",
        "Totals!A1": f'=LV_CLOSE({ranges},"total")',
        "Flows!A1": f"=LV_CASHFLOWS({ranges})",
        "Capital!A1": f"=LV_LIFE_CAPITAL({ranges})",
        "Path!A1": f'=LV_LIFE_CAPITAL({ranges},,"year")',
    }
    path, out = write(tmp_path / "close.xlsx", cells, fill), tmp_path / "out.xlsx"
    done = xladdin("recalc", path, "-o", out, *(["--engine", engine] * (engine != "headless")))
    assert done.exit_code == 0, done.output

    def block(sheet):
        header, *rows = cached(out, sheet).values
        return pd.DataFrame(rows, columns=header)

    capital = {label.lower().replace(" ", "_"): x for label, x in cached(out, "Capital").values}
    totals = block("Totals").iloc[0].to_dict() | capital
    totals = {name: totals[name] for name in SUMMARY["totals"]}
    assert_as_expected(block("Close"), block("Flows"), totals, block("Path").life_scr)


def test_without_a_curve_or_base_rate_their_figures_are_left_out(tmp_path):
    sheets = pd.read_excel(BASIS, sheet_name=None)
    del sheets["curve"]
    sheets["settings"] = {"Stichtag": "31.12.2026"}
    done = package.close(EXTRACT, sheets, tmp_path / "out")
    assert not {"best_estimate", "sicherungsbedarf", "life_scr"} & {
        *done.results,
        *done.summary["totals"],
    }
    assert done.summary["totals"]["statutory_reserve"] == near(RESULTS.statutory_reserve.sum())
    assert done.summary["settings"]["reference_rate_origin"] == "derived"
    assert read_summary(tmp_path / "out") == done.summary


def test_a_curve_that_ends_before_the_payments_is_refused():
    with pytest.raises(InputError, match="curve: ends at year 60, but is needed up to year 78"):
        package.close(EXTRACT, BASIS, curve=[0.02] * 60)


@pytest.mark.parametrize("trouble", ["a faulty row", "the report"])
def test_a_failed_close_leaves_no_folder_and_an_old_one_as_it_was(
    trouble, xladdin, folder, tmp_path, monkeypatch
):
    extract, old = tmp_path / "extract.csv", shutil.copytree(folder, tmp_path / "old")
    extract.write_bytes(
        EXTRACT.read_bytes().replace(b"KLV2022", b"KLV2023", trouble != "the report")
    )
    before = {path: path.read_bytes() for path in old.iterdir()}

    def fail(*_):
        raise InputError("report", "cannot be made.")

    monkeypatch.setattr(closing, "_report", fail)
    for target in (old, tmp_path / "new"):
        done = close(xladdin, extract, target)
        assert done.exit_code == 2
        assert ("row 4, column Tarif" if trouble == "a faulty row" else "report") in done.stderr
    assert {path.name for path in tmp_path.iterdir()} == {"old", "extract.csv"}
    assert {path: path.read_bytes() for path in old.iterdir()} == before


def test_a_second_run_keeps_what_else_the_folder_holds(xladdin, tmp_path):
    (tmp_path / "notes.txt").write_text("mine", "utf-8")
    assert close(xladdin, EXTRACT, tmp_path, "--csv", "english").exit_code == 0
    assert {path.name for path in tmp_path.iterdir()} == {"notes.txt", *closing.FILES}
    assert len(pd.read_csv(tmp_path / "results.csv").columns) > 20
    done = close(xladdin, shutil.copy(EXTRACT, tmp_path / "results.csv"), tmp_path)
    assert (done.exit_code, "is an input" in done.stderr) == (2, True)


def test_deviations_from_the_booked_reserve_are_listed_by_size():
    rows = random_book(3, 5)
    ours, gaps = closed(rows)[0].tariff_reserve, [0.004, -7, np.nan, 20, 0]
    booked = [
        row | {"booked_reserve": x - gap} for row, x, gap in zip(rows, ours, gaps, strict=True)
    ]
    found = closed(booked)[1].deviations
    assert (found.compared, found.differing, found.absolute) == (4, 2, approx(27.004))
    assert [(row.id, row.amount) for row in found.largest] == [
        ("R3", approx(20)),
        ("R1", approx(-7)),
    ]


@pytest.fixture(scope="module")
def years(tmp_path_factory):
    """From 2025 to 2026 the reference rates fall, 4 rows leave, and 4 are new."""
    book, sheets = extract_frame(), pd.read_excel(BASIS, sheet_name=None)
    book.loc[0, "VSNR"], book.loc[1, ["VSNR", "Vertragsteil"]] = "=1+1", ("00000003", 2)
    first, second = book.drop([1, 7, 13, 31]), book.drop([2, 9, 10, 20])
    folder = tmp_path_factory.mktemp("years")

    def basis(year, rate, own_rate):
        tariffs = sheets["tariffs"].replace({"reference_rate": {0.019: own_rate}})
        settings = {"valuation_date": f"{year}-12-31", "reference_rate": rate}
        return sheets | {"settings": settings, "tariffs": tariffs}

    old = package.close(first, basis(2025, 0.018, 0.021), folder / "2025")
    new = package.close(second, basis(2026, 0.0157, 0.019), previous=folder / "2025")
    return folder / "2025", old, new, package.close(second, basis(2026, 0.018, 0.021))


class TestMovement:
    def test_each_step_agrees_with_the_rows(self, years):
        old, new, unchanged = (done.results.set_index(["id", "part"]) for done in years[1:])
        stayed, steps = old.index.intersection(new.index), years[2].summary["movement"]["steps"]
        assert [step["rows"] for step in steps.values()][:4] == [29, 4, 4, 25]
        for name in ("statutory_reserve", "zzr"):
            expected = {
                "opening": old[name].sum(),
                "left": -old[name].drop(stayed).sum(),
                "new": unchanged[name].drop(stayed).sum(),
                "stayed": (unchanged[name] - old[name])[stayed].sum(),
                "reference_rate": (new[name] - unchanged[name]).sum(),
                "closing": new[name].sum(),
            }
            *moves, closing = amounts = [step[name] for step in steps.values()]
            assert all(expected.values())
            assert dict(zip(steps, amounts, strict=True)) == approx(expected, abs=1e-6)
            assert sum(moves) == approx(closing, abs=1e-7)

    def test_the_command_reads_a_german_folder(self, xladdin, folder, tmp_path):
        basis = openpyxl.load_workbook(BASIS)
        basis["settings"]["B2"] = "30.06.2027"
        basis.save(later := tmp_path / "basis.xlsx")
        done = close(xladdin, EXTRACT, tmp_path / "out", "--previous", folder, basis=later)
        assert "Change of the reserve since 2026-12-31" in done.stdout
        steps = read_summary(tmp_path / "out")["movement"]["steps"]
        assert [step["rows"] for step in steps.values()] == [33, 0, 0, 33, 0, 33]

    def test_the_same_or_a_later_date_is_refused(self, xladdin, folder, tmp_path):
        done = close(xladdin, EXTRACT, tmp_path / "out", "--previous", folder)
        assert (done.exit_code, "which is not before 2026-12-31" in done.stderr) == (2, True)

    @pytest.mark.parametrize(
        ("name", "change", "message"),
        [
            ("results.csv", lambda text: text.rsplit("\n", 2)[0], "not as the close wrote it"),
            ("results.csv", lambda text: text.replace(",", ";"), "not as the close wrote it"),
            ("summary.json", lambda text: "[]", "holds no summary.json of a close"),
            (
                "summary.json",
                lambda text: text.replace('"format": 1', '"format": 9'),
                "later version",
            ),
        ],
    )
    def test_an_altered_folder_is_refused(self, name, change, message, years, tmp_path):
        path = shutil.copytree(years[0], tmp_path / "old") / name
        path.write_text(change(path.read_text("utf-8")), "utf-8")
        with pytest.raises(InputError, match=message):
            package.close(EXTRACT, BASIS, previous=path.parent)

    def test_ids_that_are_written_otherwise_get_a_warning(self, years):
        book = extract_frame().assign(VSNR=range(1, 34))
        [warning] = package.close(book, BASIS, previous=years[0]).summary["warnings"]
        assert "leading zeros" in warning
