import re
from dataclasses import replace

import pandas as pd
import pytest

from lifemath.closing.basis import read_basis
from lifemath.closing.extract import Extract
from lifemath.closing.year_end import close_extract
from tests.reference_data import CLOSE
from tests.workbooks.report.closes import (
    SCENARIOS,
    assets,
    close,
    close_last_year,
    extract,
    with_booked_reserves,
)
from tests.workbooks.report.reading import cells, format_beside, labelled, text_of
from workbooks.report import closing
from workbooks.texts import Texts

EN = Texts("en", "report")
FORMULA = '=HYPERLINK("x")'


def approx(*amounts):
    return pytest.approx(list(amounts), rel=1e-12, abs=1e-8)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("closes")


@pytest.fixture(scope="module")
def plain(folder):
    return close(folder / "plain")


@pytest.fixture(scope="module")
def last_year(folder):
    return close_last_year(folder / "last")


@pytest.fixture(scope="module")
def full(folder, plain, last_year):
    """By language: a close with every input, and with text that looks like a formula."""
    rows = with_booked_reserves(extract(), folder / "plain" / "results.csv")
    rows = rows.assign(Gruppe=["Makler", FORMULA, None] * 11, BUZ="ja")
    rows.loc[4, "VSNR"] = "-1+1"
    settings = {"company": FORMULA, "currency": "@EUR"}
    sheets = {"assets": assets(), "scenarios": [("year", "+hoch", "=A1"), *SCENARIOS[1:]]}
    return {
        language: close(folder / language, rows, language, folder / "last", settings, **sheets)
        for language in ("en", "de")
    }


def test_page_one_has_the_summarys_figures_against_last_years(full, last_year):
    report, summary = full["en"]
    front = labelled(report["Summary"])
    shown = [name for name in summary["totals"] if EN(f"figure.{name}") in front]
    assert len(shown) == 10
    for name in shown:
        now, before = summary["totals"][name], last_year["totals"][name]
        assert front[EN(f"figure.{name}")] == approx(now, before, now - before)
    assert front["Contracts"] == [33, last_year["contracts"], 33 - last_year["contracts"]]
    assert front["Reference rate"] == approx(0.0157, 0.0172, -0.0015)
    assert {"Year-end close at 31 December 2026", FORMULA} <= set(front)
    assert all(warning in front for warning in summary["warnings"]) and summary["warnings"]
    assert "in 3 of 33 rows" in text_of(report["Summary"])


def test_page_one_has_money_per_basis_point_and_both_rule_sets(full):
    report, summary = full["en"]
    old, new = (summary["solvency"]["by_rules"][rules] for rules in ("2026", "2027"))
    front = labelled(report["Summary"], "Money per basis point")
    owned, owed = (-old[side]["basis_point_value"] for side in ("assets", "liabilities"))
    assert front["Change if rates fall by a basis point"] == approx(owned, owed, owned - owed)
    for label, name in (
        ("Risk margin", "risk_margin"),
        (EN("capital.interest_scr"), "interest_scr"),
    ):
        assert front[label] == approx(old[name], new[name], new[name] - old[name])


def test_only_the_interest_shocks_of_2027_are_marked_as_estimates(full):
    sheet = full["en"][0]["Solvency II"]
    marks = ["≈" in format_beside(sheet, EN("capital.interest_scr"), at) for at in (1, 2, 3)]
    assert marks == [False, True, True]
    assert "≈" not in format_beside(sheet, "Risk margin", 2)
    assert "are an estimate" in text_of(sheet)


@pytest.mark.parametrize("by", ["rate", "product", "tariff", "group"])
def test_each_breakdown_has_the_sums_of_the_results(full, folder, by):
    report, summary = full["en"]
    results = pd.read_csv(folder / "en" / "results.csv", sep=";", decimal=",")
    label, name = {
        "rate": (0.0325, 0.0325),
        "product": ("Annuity", "annuity"),
        "tariff": ("RV2001", "RV2001"),
        "group": ("Makler", "Makler"),
    }[by]
    names = ["tariff_reserve", "top_up", "strengthening", "zzr", "statutory_reserve"]
    names += ["unearned_premium", "sicherungsbedarf"]
    rows, table = results[results[by] == name], labelled(report["Reserve"], EN(f"by.{by}"))
    assert table[label] == approx(len(rows), *rows[names].sum())
    assert table["Total"] == approx(33, *(summary["totals"][name] for name in names))
    best = labelled(report["Best estimate"], EN(f"by.{by}"))
    assert best[label][1] == pytest.approx(rows["best_estimate"].sum())
    owed = summary["solvency"]["by_rules"]["2026"]["liabilities"]
    assert best["Total"][2] == pytest.approx(-owed["basis_point_value"], rel=1e-4)


def test_the_movement_and_the_plan_are_the_summarys(full):
    report, summary = full["en"]
    steps = [row[1:] for row in report["Movement"].values if type(row[1]) is int]
    for row, step in zip(steps, summary["movement"]["steps"].values(), strict=True):
        reserve, zzr = step["statutory_reserve"], step["zzr"]
        assert list(row) == approx(step["rows"], reserve - zzr, zzr, reserve)
    for name, plan in summary["zzr_plans"].items():
        table = labelled(report["ZZR plan"], f"Path: {name}")
        rate, zzr, reserve, release = (
            plan[x][5] for x in ("reference_rate", "zzr", "statutory_reserve", "release")
        )
        assert table[2031] == approx(rate, reserve - zzr, zzr, reserve, release)
        table = labelled(report["Plan by generation"], f"{EN('figure.zzr')}, path: {name}")
        assert table[2031] == approx(*(x["zzr"][5] for x in plan["by_rate"].values()), zzr)


def test_the_flows_shocks_and_scr_path_are_the_summarys(full, folder):
    report, summary = full["en"]
    totals, flows = summary["totals"], labelled(report["Cash flows"])
    written = pd.read_csv(folder / "en" / "cashflows.csv", sep=";", decimal=",")
    by_year = written.drop(columns="tariff").groupby("year").sum()
    assert flows[7][:-1] == approx(*by_year.loc[7])
    assert flows[f"61 to {by_year.index[-1]}"][:-1] == approx(*by_year.loc[61:].sum())
    assert flows["Total"][-1] == pytest.approx(totals["best_estimate"])
    path = labelled(report["SCR path"])
    assert [path[y][-1] for y in range(len(summary["scr_path"]))] == approx(*summary["scr_path"])
    shocks = labelled(report["Solvency II"], "The life shocks, rules of 2026")
    assert shocks["Mass lapse: 40% leave at once"] == approx(*[totals["lapse_mass"]] * 2)
    assert shocks["Lapse up: by 50%"] == approx(totals["lapse_up"])
    counted = sum(totals[x] for x in ("mortality", "longevity", "expense", "catastrophe"))
    benefit = totals["life_scr"] - counted - totals["lapse_mass"]
    assert shocks["Diversification, by Article 136"] == approx(benefit)


def test_the_auditor_finds_durations_deviations_and_checksums(full):
    report, summary = full["en"]
    rules, interest = summary["solvency"]["by_rules"]["2026"], labelled(report["Interest risk"])
    durations = (rules[side]["duration"] for side in ("assets", "liabilities"))
    assert interest["Modified duration, in years"] == approx(*durations)
    assert interest["Duration gap, in years"] == approx(rules["duration_gap"])
    assert interest["Year 10"][1] == pytest.approx(-rules["liabilities"]["key_year_values"][3])
    deviations = labelled(report["Deviations"])
    assert deviations["Rows that deviate"] == [3]
    assert deviations["-1+1"][-1] == pytest.approx(80.5, abs=0.005)
    inputs = labelled(report["Inputs"])
    names = ["extract.csv", "basis.xlsx", "summary.json, previous close"]
    assert [inputs[name] for name in names] == [[x["sha256"]] for x in summary["inputs"][:3]]


@pytest.mark.parametrize(
    "sheet, words",
    [
        ("Summary", "Best estimate of the guaranteed benefits"),
        ("Summary", "the life module alone, before future bonuses absorb any loss"),
        ("Summary", "Disability riders are not valued"),
        ("Summary", "Solvency II, rules of 2026"),
        ("Reserve", "more prudent than on each contract"),
        ("Cash flows", "no budget year"),
        ("SCR path", "the life module alone"),
        ("Inputs", "no formula of BaFin's"),
    ],
)
def test_it_says_what_its_figures_are_not(plain, sheet, words):
    assert words in text_of(plain[0][sheet])


def test_it_holds_no_formula_and_prints_upright(full):
    for report, _ in full.values():
        assert all(cell.data_type != "f" for cell in cells(*report))
        assert {sheet.page_setup.orientation for sheet in report} == {"portrait"}
        assert report.worksheets[0].page_setup.fitToHeight == 1


def test_the_german_report_has_the_same_numbers_and_no_english(full):
    english, german = (full[language][0] for language in ("en", "de"))
    numbers = [[c.value for c in cells(*x) if c.data_type == "n"] for x in (english, german)]
    assert numbers[0] == numbers[1] and len(numbers[0]) > 2000
    text = " ".join([text_of(*german), *german.sheetnames])
    assert not re.findall(r"(?i)\b(?:the|of|and|by|is|year|rules|reserve|total|rows?)\b", text)
    assert "1,57\N{NO-BREAK SPACE}%" in text and "zum 31.12.2026" in text


def test_a_bare_close_says_what_it_lacks(tmp_path):
    report, _ = close(tmp_path / "x", settings={"base_rate": None, "company": None}, curve=None)
    assert report.sheetnames == ["Summary", "Reserve", "Cash flows", "Inputs"]
    assert "no curve" in text_of(report["Summary"])
    assert "Sicherungsbedarf" not in labelled(report["Summary"])
    assert len(labelled(report["Inputs"], "Not in this report")) == 7


def test_last_years_risk_margin_names_its_rules_and_a_missing_figure_stays_blank(tmp_path):
    close_last_year(tmp_path / "last", base_rate=None)
    report, _ = close(tmp_path / "x", previous=tmp_path / "last", settings={"solvency_rules": 2027})
    assert "The previous risk margin is under the rules of 2026" in text_of(report["Summary"])
    front = labelled(report["Summary"])
    assert len(front["Sicherungsbedarf"]) == 1 and "Solvency II, rules of 2027" in front


def test_a_rule_set_that_was_not_computed_has_no_column():
    year_end = close_extract(Extract(CLOSE / "extract.csv", read_basis(CLOSE / "basis.xlsx")))
    capital = replace(year_end.capital, by_rules={2026: year_end.capital.by_rules[2026]})
    report = closing.closing_report(replace(year_end, capital=capital), [], "en").values()
    assert "does not suffice for the rules of 2027" in text_of(report["Summary"])
    assert len(labelled(report["Solvency II"])["Risk margin"]) == 1


def test_contracts_are_counted_and_not_their_rows(tmp_path):
    rows = extract()
    rows.loc[1, ["VSNR", "Vertragsteil"]] = rows.loc[0, "VSNR"], "2"
    report, _ = close(tmp_path / "x", rows)
    assert labelled(report["Summary"])["Contracts"] == [32]
    assert "The 32 contracts have 33 parts" in text_of(report["Reserve"])


def test_billions_many_rates_paths_and_warnings_stay_readable(tmp_path, monkeypatch):
    monkeypatch.setattr(closing, "_MOST_LABELS", 20)
    rates = [f"0,0{1000 + 73 * row}" for row in range(33)]
    riders = {f"BUZ-Rente {number}": "100" for number in range(30)}
    rows = extract().assign(Anzahl="5000", Rechnungszins=rates, **riders)
    paths = [("year", *"abcdefghij"), (2026, *[0.02] * 10)]
    report, summary = close(tmp_path / "x", rows, scenarios=paths, settings={"currency": "EUR"})
    assert "EUR million" in labelled(report["Summary"])
    assert format_beside(report["Summary"], "Statutory reserve").startswith("#,##0.0,,;")
    table = labelled(report["Reserve"], "By tariff generation")
    shown = [table[label][5] for label in table if isinstance(label, float)]
    assert len(shown) == 19
    assert sum(shown) + table["14 others"][5] == pytest.approx(table["Total"][5])
    *generations, total = labelled(report["Plan by generation"])[2030]
    assert len(generations) == 10 and sum(generations) == pytest.approx(total)
    assert "the first 8 of 10 paths" in text_of(report["ZZR plan"])
    on_front = [text for text in summary["warnings"] if text in labelled(report["Summary"])]
    assert f"Not shown here: {len(summary['warnings']) - len(on_front)}." in text_of(
        report["Summary"]
    )
    assert report.sheetnames[1] == "Warnings" and on_front
    assert set(summary["warnings"]) <= set(labelled(report["Warnings"]))


def test_one_new_annuity_without_a_year_of_birth_is_warned_of_the_missing_trend(tmp_path):
    row = {"id": "A", "product": "annuity", "table": "DAV2004R_F", "entry_age": 40, "elapsed": 0}
    rows = pd.DataFrame([row | {"term": "", "deferral": 25, "benefit": 1000, "rate": "1%"}])
    report, summary = close(tmp_path / "x", rows, tariffs=None, assets=assets(0.001))
    assert summary["totals"]["statutory_reserve"] == pytest.approx(0, abs=1e-6)
    assert "DAV2004R_F has no trend" in text_of(report["Summary"])
    assert "Currency units" in labelled(report["Summary"])
