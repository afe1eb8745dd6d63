import numpy as np
import pytest
from pytest import approx

from tests.lifemath.closing.random_books import (
    CURVE,
    PATTERNS,
    SETTINGS,
    TABLES,
    closed,
    random_book,
)
from tests.lifemath.closing.slow_close import KINDS, SHOCKS, SlowClose

YEARS = 60


def slow(row):
    return SlowClose(row, TABLES, PATTERNS, SETTINGS, CURVE)


def padded(amounts):
    return np.pad(amounts, (0, YEARS - len(amounts)))


@pytest.mark.parametrize("seed", range(25))
def test_each_row_has_the_statutory_figures_and_best_estimate(seed):
    rows = random_book(seed)
    results, _ = closed(rows)
    for row, found in zip(rows, results.to_dict("records"), strict=True):
        expected = slow(row).statutory() | {"best_estimate": slow(row).best_estimate()}
        assert {name: found[name] for name in expected} == approx(expected, 1e-9, 1e-6), row


@pytest.mark.parametrize("seed", range(25, 31))
def test_the_book_has_the_cash_flows_and_the_losses_of_every_year(seed):
    rows = random_book(seed)
    _, year_end = closed(rows)
    flows, losses = np.zeros((len(KINDS), YEARS)), np.zeros((len(SHOCKS), YEARS))
    for row in map(slow, rows):
        for (kind, year), amount in row.cash_flows().items():
            flows[KINDS.index(kind), year] += amount
        losses += [*row.losses(YEARS).values()]
    found = year_end.cash_flow_columns(by_tariff=False)
    for kind, expected in zip(KINDS, flows, strict=True):
        assert padded(found[kind]) == approx(expected, 1e-9, 1e-6), kind
    for shock, expected in zip(SHOCKS, losses, strict=True):
        assert padded(year_end.capital.losses[shock]) == approx(expected, 1e-8, 1e-6), shock


@pytest.mark.parametrize("seed", range(35, 40))
def test_durations_and_convexities_agree_with_a_revaluation(seed):
    rows, h = random_book(seed), 0.01
    results, _ = closed(rows)
    for row, found in zip(map(slow, rows), results.itertuples(), strict=True):
        if not found.best_estimate:
            continue
        for risk, step in (("fwd", (0.01, 0)), ("bio", (0, 1))):
            far_down, down, same, up, far_up = (
                row.best_estimate(*np.multiply(step, h * n)) for n in range(-2, 3)
            )
            slope = (8 * (up - down) - (far_up - far_down)) / (12 * h)
            bend = (16 * (up + down) - (far_up + far_down) - 30 * same) / (12 * h * h)
            assert getattr(found, f"{risk}_duration") * same == approx(-slope, 1e-7, 1e-5)
            assert getattr(found, f"{risk}_convexity") * same == approx(bend, 1e-6, 1e-3)
