"""What the templates' front sheets tell a reader."""

from datetime import date

import pandas as pd
import pytest
from pytest import approx

from lifemath import LifeTable
from lifemath.alm import duration_gap
from lifemath.portfolio import sample_policies, value_portfolio
from tests.workbook_files import built, named, opened, recalculated
from workbooks import templates
from workbooks.layout import style


def front(values):
    return {row[0]: row[1:] for row in values.worksheets[0].values}


def calculated(workbook):
    values, problems = recalculated(workbook)
    assert problems == []
    return values


@pytest.mark.parametrize("name", templates.template_names())
def test_no_heading_is_jammed_against_the_text_above_it(name):
    sheet = built(name).values().worksheets[0]
    headings = (cell for cell in sheet["A"] if cell.font.size == style.HEADING_FONT.size)
    assert [cell.value for cell in headings if cell.offset(-1, 0).value] == []


def test_the_note_beside_a_duration_reads_its_cell():
    notes = [
        front(built(n).values())["Forward-rate duration"][:2] for n in ("contract", "portfolio")
    ]
    assert notes == [
        (approx(-0.251, abs=5e-4), "the reserve rises by about 25.1%"),
        (approx(0.319, abs=5e-4), "the reserve falls by about 31.9%"),
    ]


def test_the_zzr_opens_on_2026_and_each_swap_mean_stands_beside_its_year():
    values = built("zzr").values()
    assert named(values, "financial_year").value == 2026
    assert front(values)["Reference rate"][:2] == (0.0157, "derived, not read from a publication")
    years = [(row[0], row[4]) for row in values["Reference rate"].iter_rows(5, values_only=True)]
    assert years == [(year, year) for year in range(2018, 2046)]


@pytest.mark.parametrize("name", ["portfolio", "zzr"])
def test_a_book_takes_costs_instalments_and_own_tables(name):
    workbook, policies = opened(name), pd.DataFrame(sample_policies(200))
    terms = {"alpha": 0.025, "beta": 0.03, "gamma1": 0.001, "gamma2": 0.002, "frequency": 12}
    header, *rows = named(workbook, "policies")
    for row in rows[:200]:
        for title, cell in zip(header, row, strict=True):
            cell.value = terms.get(title.value, cell.value)
    q = [*(0.8 * LifeTable.built_in("DAV2004R_F").q[:-1]), 1.0]
    for row, entry in zip(named(workbook, "own_tables"), ["DAV2004R_F", *q], strict=True):
        row[3].value = entry
    values = calculated(workbook)
    tables = {"DAV2004R_F": LifeTable(q, 0)}
    total = value_portfolio(policies.assign(**terms), by="total", tables=tables)
    assert named(values, "total_reserve").value == approx(total["reserve"][0])
    assert (
        named(values, "rows_without_trend").value == (policies["table"] == "DAV2004R_M").sum() > 0
    )
    assert any("without trend: it understates" in str(label) for label in front(values))


def test_a_faulty_policy_is_named_on_the_front():
    workbook = opened("portfolio")
    named(workbook, "policies")[2][7].value = 3.25
    assert any("row 3, column rate" in str(label) for label in front(recalculated(workbook)[0]))


def test_the_hedge_shows_that_the_total_risk_rises():
    rows = front(built("natural-hedge").values())
    given, hedged, change = rows["Total"][:3]
    assert given == approx(rows["Standard deviation"][0])
    assert hedged == rows["Hedged standard deviation"][0]
    assert rows["Interest"][2] > change > 0 > rows["Forecast risk"][2]


def test_longevity_starts_in_2026_and_shows_the_value_at_risk_once_it_has_runs():
    label, workbook = "One-year value-at-risk, 99.5%", opened("longevity")
    assert named(built("longevity").values(), "start_year").value == 2026
    assert label not in front(built("longevity").values())
    named(workbook, "runs").value, named(workbook, "model").value = 1000, "cbd"
    assert 0 < front(calculated(workbook))[label][0] < 0.2


def test_alm_follows_its_inputs_under_both_rule_sets():
    workbook = opened("alm")
    named(workbook, "valuation_date").value = today = date(2027, 6, 30)
    named(workbook, "key_years")[-1][0].value = 40
    bond = ("Late", 2e8, 0.04, date(2070, 2, 1), 2)
    for cell, entry in zip(named(workbook, "bonds")[-1], bond, strict=True):
        cell.value = entry
    values = calculated(workbook)
    bonds, flows, curve = (
        [[cell.value for cell in row] for row in named(values, name)]
        for name in ("bonds", "liabilities", "spot_rates")
    )
    for rules in (2026, 2027):
        keys = (1, 2, 5, 10, 15, 20, 30, 40)
        found = duration_gap(
            bonds, flows, curve[1:], valuation_date=today, key_years=keys, rules=rules
        )
        assert named(values, f"interest_scr_{rules}").value == approx(found.interest_scr)
    assert named(values, "duration_gap").value == approx(found.gap)
    assert front(values)[40][2] == approx(found.net.key_year_values[-1])
    banded = [row[7] for row in values["By year"].iter_rows(5, values_only=True) if row[7]]
    assert sum(banded) == approx(sum(amount or 0 for _, amount in flows[1:]))
