"""Cases with known figures, through the functions that the close uses."""

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import xladdin
from lifemath import LifeTable
from lifemath.closing.projection import Projection
from lifemath.closing.shocks import add_losses
from lifemath.engine.recursion import Exits, States, Year, forth
from lifemath.model.bases import Experience
from lifemath.model.lapse import Lapse
from lifemath.model.payments import Contract
from lifemath.model.products import ENDOWMENT
from lifemath.regulation.solvency import LIFE_SHOCKS, life_scr_path
from tests.lifemath.regulation.cases import CASES

EXPECTED = {
    "A": {
        **{"lapse_up": 129.589685, "lapse_down": 128.119584, "lapse_mass": 847.428881},
        **{"expense": 241.678046, "mortality": 127.385443, "longevity": 0.0},
        **{"catastrophe": 73.008717, "life_scr": 1030.876652},
    },
    "B": {"lapse_up": 4574.414879, "lapse_mass": 11448.196824},
}


@pytest.mark.parametrize("name", CASES)
def test_the_shocks_of_a_contract_with_given_surrender_values(name):
    case = CASES[name]
    term, premium = len(case) - 1, case.P[0]
    due = case.S + case.expense_fixed + case.expense_indexed - case.P
    years = [Year(opening, death=death) for opening, death in zip(due, case.D, strict=True)]
    exits = [Exits(case.q[k], 0.0, case.w[k], case.R[k + 1]) for k in range(term)]
    shares = [States(1.0, 0.0)]
    for year, leaving in zip(years, exits, strict=False):
        shares.append(forth(shares[-1], year, leaving))
    ahead = Projection(0, years, exits, list(case.expense_indexed), shares, 0.0)
    losses = [0.0] * len(case) * len(LIFE_SHOCKS)
    contract, share = Contract(ENDOWMENT, term, 0.0, term, premium), case.expense_fixed[0] / premium
    experience = Experience(None, 1.0, Lapse(), 1, 0.0, share)
    add_losses(contract, experience, share, ahead, list(case.R), case.i, 0.02, 1.0, losses)
    found = dict(zip(LIFE_SHOCKS, np.maximum(losses, 0), strict=False))
    found["life_scr"] = life_scr_path({shock: [loss] for shock, loss in found.items()})[0]
    assert {shock: found[shock] for shock in EXPECTED[name]} == approx(EXPECTED[name], abs=1e-5)


@pytest.mark.parametrize(
    ("lump_sum", "old_zzr", "strengthening", "new_zzr"),
    [(0, 20351.252671, 12338.621849, 22637.442391), (0.4, 16836.852811, 8085.395118, 18276.375351)],
)
def test_case_d_strengthening_and_zzr_of_a_deferred_annuity(
    lump_sum, old_zzr, strengthening, new_zzr
):
    row = {"product": "annuity", "table": "old", "entry_age": 35, "term": None, "deferral": 30}
    row |= {"elapsed": 22, "benefit": 12000, "rate": 0.0275, "lump_sum": lump_sum}
    book = pd.DataFrame([row | {"id": "old"}, row | {"id": "new", "reserving_table": "DAV2004R_M"}])
    tables = {"old": LifeTable.built_in("DAV2004R_M").scaled(0.3)}
    basis = {"settings": {"valuation_date": "2026-12-31"}}
    old, new = xladdin.close(book, basis, tables=tables).results.itertuples()
    assert (old.premium, old.tariff_reserve) == approx((3310.792370, 105478.675224), abs=1e-6)
    assert (old.strengthening, old.zzr) == approx((0, old_zzr), abs=1e-6)
    assert (new.strengthening, new.zzr) == approx((strengthening, new_zzr), abs=1e-6)


def test_the_floor_of_a_young_zillmerised_endowment():
    row = {"id": "A", "product": "endowment", "table": "DAV2008T_M", "entry_age": 35, "term": 30}
    row |= {"benefit": 1e5, "rate": 0.01, "alpha": 0.025, "beta": 0.03, "gamma": 0.001}
    book = pd.DataFrame([row | {"elapsed": t} for t in (0, 1, 5)])
    results = xladdin.close(book, {"settings": {"valuation_date": "2026-12-31"}}).results
    assert list(results.tariff_reserve[:2]) == approx([0, 540.98], abs=0.005)
    assert list(results.statutory_reserve[:2]) == approx([0, 2525.46], abs=0.005)
    assert results.top_up[2] == 0


def test_a_deceased_annuity_is_certain_although_its_rounded_deferral_is_not_over():
    row = {"id": "A", "product": "annuity", "table": "DAV2004R_M", "entry_age": 42, "term": 35}
    row |= {"start_date": "2004-03-01", "annuity_start": "2026-12-01", "status": "deceased"}
    row |= {"benefit": 12000, "rate": 0.0325, "guarantee": 10, "death_benefit": 50000}
    done = xladdin.close(pd.DataFrame([row]), {"settings": {"valuation_date": "2026-12-31"}})
    certain = sum(12000 / 1.0325**year for year in range(10))
    assert done.results.tariff_reserve[0] == approx(certain * (1 / 6 / 1.0325 + 5 / 6))
