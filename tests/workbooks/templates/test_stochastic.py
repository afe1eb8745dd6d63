"""The templates on other inputs, against the library."""

from dataclasses import replace

import pytest

import lifemath
from lifemath.stochastic import Cohort, ModelPoint, bdt_tree, natural_hedge, participation
from tests.workbook_files import named, opened, recalculated


def fill(rows, values):
    """Write the values, and clear the rest."""
    for index, row in enumerate(rows):
        given = values[index] if index < len(values) else ()
        for column, cell in enumerate(row):
            cell.value = given[column] if column < len(given) else None


def with_flat_market(name, years):
    workbook = opened(name)
    fill(named(workbook, "market_curve")[1:], [[0.025]] * years)
    fill(named(workbook, "rate_volatilities"), [[0.1]] * years)
    return workbook, bdt_tree(0.025, 0.1, years)


def front_sheet(workbook):
    values, problems = recalculated(workbook)
    assert problems == []
    return values, {row[0]: row[1] for row in values.worksheets[0].iter_rows(values_only=True)}


def test_natural_hedge_takes_another_book():
    workbook, tree = with_flat_market("natural-hedge", 70)
    rows = [
        ["pensions", "annuity", "old", 65, 1000, 5000],
        [],
        [None, "term", "young", 20, 50_000, 10, None, None, None, "yes", 0, 20],
    ]
    fill(named(workbook, "model_points")[1:], rows)
    lives = {"old": (0.004, 0.09, 0.2, 0.4), "young": (0.002, 0.08, 0.1, 0.4)}
    fill(named(workbook, "cohorts")[1:], [[name, *values] for name, values in lives.items()])
    named(workbook, "keep_bounds").value = "no"
    values, results = front_sheet(workbook)

    pensions = ModelPoint("pensions", "annuity", 65, 1000, 5000, "old")
    cover = ModelPoint("cover", "term", 20, 50_000, 10, "young", free=True)
    hedge = natural_hedge([pensions, cover], tree, {n: Cohort(*v) for n, v in lives.items()})
    counts = [cell.value for [cell] in named(values, "hedged_counts")]
    assert [counts[0], counts[2]] == pytest.approx(hedge.counts)
    assert results["Fall of forecast risk"] == pytest.approx(hedge.reduction)
    assert results["Standard deviation"] == pytest.approx(hedge.given.standard_deviation)


def test_guarantees_take_a_lifelong_annuity():
    workbook, tree = with_flat_market("guarantees", 90)
    inputs = {"product": "annuity", "term": None, "deferral": 30, "benefit": 12_000, "elapsed": 32}
    for name, value in (inputs | {"life_table": "DAV2004R_F"}).items():
        named(workbook, name).value = value
    _, results = front_sheet(workbook)

    table = lifemath.LifeTable.built_in("DAV2004R_F")
    annuity = lifemath.contract("annuity", None, 12_000, 1, deferral=30)
    premium = lifemath.net_premium(annuity, 0.0225, table, 35)
    payments = replace(annuity, premium=premium * annuity.premium)
    lives = Cohort(0.75 * table.q[67], 0.09, 0.1, 0.5).tree(90)
    expected = participation(payments, 0.0225, tree, 0.9, lives, table, 35, 32)
    assert results["Value of participation"] == pytest.approx(expected.bonus)
    assert results["Cost of guarantee"] == pytest.approx(expected.guarantee)
