"""The synthetic book that the demo closes."""

import polars as pl
import pytest

from lifemath.closing import sample_extract as module
from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import Extract
from lifemath.closing.sample_basis import SERIES, YEAR, sample_basis
from lifemath.closing.sample_extract import sample_extract
from lifemath.closing.year_end import close_extract
from lifemath.model.products import BOOK_PRODUCTS


def closed(extract, year=YEAR):
    return close_extract(Extract(extract, ClosingBasis.of(**sample_basis(year))))


def test_the_default_book_is_a_plausible_insurers():
    extract = sample_extract()
    assert {SERIES[tariff].product for tariff in extract["tariff"]} == set(BOOK_PRODUCTS)
    assert set(extract["status"]) == {"paying", "paid_up", "in_payment", "deceased"}
    assert set(extract["part"]) == {1, 2}
    year_end = closed(extract)
    totals, gap = year_end.totals, year_end.capital.by_rules[2026].interest
    assert min(totals["top_up"], totals["strengthening"]) > 0
    assert 0.05 < totals["zzr"] / totals["statutory_reserve"] < 0.15
    assert 1 < gap.assets.value / (totals["best_estimate"] + totals["risk_margin"]) < 1.1
    assert 0 < gap.liabilities.duration - gap.assets.duration < 6
    assert 2 <= year_end.deviations.differing <= 8
    assert year_end.deviations.absolute < 0.001 * totals["tariff_reserve"]


@pytest.mark.parametrize("year", [YEAR - 1, YEAR, YEAR + 1])
def test_each_year_is_small_and_gives_no_warning(year):
    extract = sample_extract(year=year)
    assert extract.height <= 100
    assert closed(extract, year).warnings == []


@pytest.mark.parametrize("seed", [2, 3])
def test_other_seeds_give_other_sound_books(seed):
    extract = sample_extract(10 * seed, seed=seed)
    assert extract.equals(sample_extract(10 * seed, seed=seed))
    assert not extract.equals(sample_extract(10 * seed))
    assert (extract.height, closed(extract).warnings) == (10 * seed, [])


@pytest.mark.parametrize("year", [YEAR - 1, YEAR])
def test_a_year_later_some_have_left_some_are_new_and_the_others_keep_their_terms(year):
    before, after = (sample_extract(year=y) for y in (year, year + 1))
    key = ["id", "part"]
    assert before.join(after, key, "anti").height > 0
    assert set(after.join(before, key, "anti")["start_date"].dt.year()) == {year + 1}
    both = before.join(after, key).filter(pl.col("status_right") == "paying")
    for column in ("tariff", "birth_date", "start_date", "benefit", "annuity", "premium"):
        assert both[column].to_list() == both[f"{column}_right"].to_list()


def test_a_large_book_has_its_rows(monkeypatch):
    monkeypatch.setattr(module, "_closed", lambda extract, *_: extract["count"].to_numpy() * 1.0)
    extract = sample_extract(20_000)
    assert extract.select("id", "part").n_unique() == extract.height == 20_000
