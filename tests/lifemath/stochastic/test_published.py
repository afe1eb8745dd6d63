"""Every figure of both sources is checked: in a regression workbook, or here in Python."""

import math
from itertools import combinations

import numpy as np
import pytest

from lifemath import InputError, contract
from lifemath.stochastic import (
    Cohort,
    Grid,
    ModelPoint,
    bdt_tree,
    black,
    libor_caplets,
    participation,
    scor_caplets,
    strip_volatilities,
    variance_split,
)
from lifemath.stochastic.flows import PaymentMoments
from lifemath.stochastic.variance import BookOnTree, assemble
from tests.lifemath.stochastic.paths import paths
from tests.workbook_files import built
from workbooks.regression.figures import data_rows, extension_figures, published_figures

SOURCES = ("wetzel-zwiesler", "omerovic")
FIGURES = (
    published_figures("wetzel-zwiesler")
    | published_figures("omerovic")
    | extension_figures("wetzel-zwiesler/checks.csv")
    | extension_figures("omerovic/reference_values.csv", 1e-7)
)


def column(name, header):
    return np.array([float(row[header]) for row in data_rows(f"omerovic/{name}.csv")])


def printed(id):
    return float(FIGURES[id].printed)


def by_year(stem, values):
    return {f"{stem}.{t}": value for t, value in enumerate(values, 1)}


def payment_moments_and_risk_polynomial(book, tree, cohorts):
    payments = variance_split(book, tree, cohorts).payments
    squares = (np.diag(payments.forecast) + payments.mean**2)[1:]
    covariances = [payments.forecast[pair] for pair in combinations((1, 2, 3), 2)]
    valuation = BookOnTree(book, tree, cohorts, "common")
    h, fixed = valuation.forecast_matrix(), valuation.counts * [not point.free for point in book]
    linear = 2 * h @ fixed
    polynomial = [2 * h[0, 1], h[1, 1], h[0, 0], linear[1], linear[0], fixed @ h @ fixed]
    ids = [f"W{n:03}" for n in (91, 92, 93, 100, 101, 102, *range(109, 115))]
    return dict(zip(ids, [*squares, *covariances, *polynomial], strict=True))


def libor_grids():
    spot, years = column("market_2013", "spot_rate"), np.arange(1, 10)
    volatilities = column("market_2013", "cap_vol") / np.sqrt(years)
    coarse = libor_caplets(spot, volatilities, 0.002, expiry="payment", grid=Grid(81, 0.5))
    found = by_year("T3.7.lmm", coarse.caplet) | by_year("T3.8.lmm", coarse.cap)
    for drift in ("frozen", "mean_rate", "mean_drift"):
        caplets = libor_caplets(spot, 0.3, 0.02, drift=drift, grid=Grid(4001, 0.01)).caplet
        found |= {f"lmm.{drift}.{t}": caplets[t - 1] for t in (2, 5, 9)}
    return found


def scor_grids():
    q = 1 - column("scor_inputs", "one_year_survival")
    volatilities = column("scor_inputs", "market_vol") / np.sqrt(np.arange(1, 11))
    scor = scor_caplets(
        math.expm1(0.01), volatilities, 0.001, q, expiry="payment", grid=Grid(81, 0.5)
    )
    exact = [black(scor.forward[k], 0.001, volatilities[k], k + 1) for k in range(10)]
    found = by_year("T4.3.S", scor.forward) | by_year("T4.3.vol", volatilities)
    for name, undiscounted in (("black", exact), ("grid", scor.caplet / scor.discount)):
        found |= by_year(f"T4.4.{name}", undiscounted)
        found |= by_year(f"T4.5.{name}", np.cumsum(undiscounted))
    return found


def independent_lives():
    cohorts = {
        row.pop("age"): Cohort(*map(float, row.values()))
        for row in data_rows("omerovic/mrbg_parameters.csv")
    }
    book = [
        ModelPoint(
            r["name"], r["kind"], *(int(r[n]) for n in ("term", "benefit", "base")), r["age"]
        )
        for r in data_rows("omerovic/portfolio.csv")
    ]
    payments = variance_split(book, bdt_tree(0.02, 0.1, 3), cohorts).payments
    variances = np.diag(payments.diversifiable)[1:]
    found = by_year("T5.7.VarA", variances) | by_year(
        "T5.7.EA2", variances + payments.mean[1:] ** 2
    )
    pairs = combinations((1, 2, 3), 2)
    return found | {f"T5.9.CovA.{s}{t}": payments.diversifiable[s, t] for s, t in pairs}


def assembled_from_the_print():
    def moments(mean, variance, covariance):
        matrix = np.diag([printed(f"{variance}.{t}") for t in (1, 2, 3)])
        matrix[1, 2] = matrix[2, 1] = printed(f"{covariance}.23")
        return np.array([printed(f"{mean}.{t}") for t in (1, 2, 3)]), matrix

    mean, covariance = moments("T5.7.EA", "T5.7.VarA", "T5.9.CovA")
    payments = PaymentMoments(mean, 0 * covariance, 0 * covariance, covariance)
    split = assemble(payments, *moments("T5.8.Ev", "T5.8.Varv", "T5.9.Covv"))
    return {
        "T5.10.assembly.mortality": split.diversifiable,
        "T5.10.assembly.interest": split.interest,
    }


def path_counts_and_share():
    """The counts are those of the enumeration that induction is tested against."""
    steps = {f"T5.13.paths.{n}": n for n in (5, 10, 15)}
    steps |= {f"T5.15.paths.{n}": n // 3 for n in (18, 27, 36)}
    found = {id: len(list(paths(n))) ** 2 for id, n in steps.items()}
    endowment, rates = contract("endowment", 15, 100_000, 5800), bdt_tree(0.03, 0.2, 15)
    lives = Cohort(0.0004, 0.04, 0.1, 0.5).tree(15)
    part, whole = (
        participation(endowment, 0.0175, rates, share, lives, "DAV2008T_M", 30).bonus
        for share in (0.75, 1)
    )
    return found | {"T5.12.n15.a75": printed("T5.12.n15.a100") * part / whole}


@pytest.fixture(scope="module")
def in_python(book, printed_tree, cohorts):
    return (
        payment_moments_and_risk_polynomial(book, printed_tree, cohorts)
        | libor_grids()
        | scor_grids()
        | independent_lives()
        | assembled_from_the_print()
        | path_counts_and_share()
    )


@pytest.fixture(scope="module")
def in_workbooks():
    return [outcome for source in SOURCES for outcome in built(source).outcomes()]


def test_the_workbooks_pass(in_workbooks):
    assert [outcome for outcome in in_workbooks if not outcome.ok] == []


def test_the_other_figures_pass(in_python):
    wrong = {
        id: (value, FIGURES[id].expected)
        for id, value in in_python.items()
        if not abs(value - FIGURES[id].expected) <= FIGURES[id].tolerance
    }
    assert wrong == {}


def test_every_match_also_agrees_with_the_print(in_workbooks, in_python):
    values = {outcome.id: outcome.value for outcome in in_workbooks} | in_python
    matches = [figure for figure in FIGURES.values() if figure.status == "match"]
    assert [f.id for f in matches if abs(values[f.id] - printed(f.id)) > f.tolerance] == []


def test_no_match_erratum_or_extension_is_left_out(in_workbooks, in_python):
    rows = [row for source in SOURCES for row in data_rows(f"{source}/figures.csv")]
    # The thesis does not give what is needed to reproduce the underdetermined figures.
    due = {row["id"] for row in rows if row["status"] != "underdetermined"}
    due |= {id for id, figure in FIGURES.items() if figure.status == "extension"}
    assert due - {outcome.id for outcome in in_workbooks} - set(in_python) == set()


def test_the_volatilities_of_2011_cannot_be_stripped():
    quotes = np.column_stack([column("vols_2011", header) for header in ("term", "vol")])
    with pytest.raises(InputError, match="year 7"):
        strip_volatilities(quotes)
