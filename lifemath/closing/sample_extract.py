"""A synthetic extract for the sample basis, as a German life insurer's system would write it."""

from datetime import date
from typing import Any

import numpy as np
import polars as pl

from lifemath.closing.basis import ClosingBasis
from lifemath.closing.extract import Extract
from lifemath.closing.sample_basis import SERIES, YEAR, sample_basis
from lifemath.closing.year_end import close_extract
from lifemath.inputs.checks import Floats, whole

ROWS = 96
"""So few that no year's close needs the compiler."""

_BENEFITS = {
    "endowment": 40_000,
    "term": 150_000,
    "whole_life": 8_000,
    "term_fix": 25_000,
    "pure_endowment": 30_000,
    "annuity": 3_600,
    "survivor_annuity": 2_400,
}
_GROUPS = ("Agency", "Bank", "Broker", "Direct")
_LEAVERS = 0.015
"""The share of rows that go in a year, and of the contracts in a model point."""
_product = pl.col("product")


def sample_extract(rows: int = ROWS, year: int = YEAR, seed: int = 1) -> pl.DataFrame:
    """Model points of all products. The book has so many `rows` at the end of `YEAR`.

    For the year before or after, it is the same book: with the contracts in force then, and their
    status, bonus and count. Premiums and booked reserves are the close's own, rounded to cents,
    and some of the reserves are a little off.
    """
    rows, year = whole(rows, "rows", 1, 10**8), whole(year, "year", YEAR - 1, YEAR + 1)
    sold = _sold(rows * 3 // 2 + 50, np.random.default_rng(seed))
    book = sold.filter(_is_in_force(YEAR).cum_sum() <= rows).filter(_is_in_force(year))
    extract = _as_of(book, year)
    parts = sample_basis(year)
    basis = ClosingBasis.of(*(parts[name] for name in ("settings", "tariffs", "lapse", "tables")))
    premium = (pl.lit(_closed(extract, basis, "premium")) / pl.col("count")).round(2)
    extract = extract.with_columns(premium=pl.when(pl.col("status") == "paying").then(premium))
    booked = _closed(extract, basis, "tariff_reserve") * (1 + book["booking_error"].to_numpy())
    return extract.with_columns(booked_reserve=booked.round(2))


def _sold(count: int, random: np.random.Generator) -> pl.DataFrame:
    """Each row's terms and fate. Some are an increase of the contract in the row before."""
    tariffs = pl.DataFrame([{"tariff": name, **s._asdict()} for name, s in SERIES.items()])
    weights = tariffs["weight"].to_numpy()
    chosen = random.choice(len(tariffs), count, p=weights / weights.sum())
    chosen[: len(tariffs)] = random.permutation(len(tariffs))  # a small book has them all
    contracts = _contracts(tariffs[chosen], random)
    can_rise = _product.is_in(["endowment", "annuity"]) & (pl.col("status") == "paying")
    can_rise &= ~pl.col("is_immediate") & (pl.col("start_date").dt.year() < pl.col("last_year"))
    increases = contracts.filter(can_rise & pl.Series(random.random(count) < 0.25)).with_columns(
        pl.col("part") + 1,
        pl.col("start_date").dt.offset_by("1y"),
        (pl.col("benefit") / 10).round_sig_figs(2),
    )
    return pl.concat([contracts, increases]).sort("id", "part")


def _contracts(tariffs: pl.DataFrame, random: np.random.Generator) -> pl.DataFrame:
    def between(least: Any, most: Any) -> Any:
        return random.integers(least, np.add(most, 1), count)

    def some(share: float) -> Any:
        return random.random(count) < share

    def after(years: Any, where: Any) -> pl.Expr:
        return pl.when(pl.Series(where)).then(pl.date(pl.lit(start + years), month, 1))

    def born(age: Any) -> pl.Expr:
        return pl.date(*map(pl.lit, (start - age, between(1, 12), between(1, 28))))

    count, product = tariffs.height, tariffs["product"].to_numpy().astype(str)
    is_immediate, is_annuity = tariffs["is_immediate"].to_numpy(), product == "annuity"
    is_survivors, is_lifelong = product == "survivor_annuity", product == "whole_life"
    start = between(tariffs["first_year"].to_numpy(), tariffs["last_year"].to_numpy())
    month, is_man = pl.lit(between(1, 12)), some(0.55)
    age = np.select(
        [is_immediate, is_lifelong, product == "endowment"],
        [between(60, 68), between(48, 62), between(20, 38)],
        between(25, 45),
    )
    years = np.select(
        [is_immediate, is_lifelong, product == "term_fix", product == "term"],
        [0, 85 - age, between(15, 20), between(18, 25)],
        random.choice([60, 63, 65, 65, 67], count) - age,
    )
    can_stop = ~is_immediate & ~is_survivors & (product != "term") & (start < YEAR - 5)
    is_paid_up = can_stop & some(0.2)
    is_dead = (product == "term_fix") & (np.cumsum(product == "term_fix") % 5 == 2)
    usual = tariffs["product"].replace_strict(_BENEFITS).to_numpy() * np.where(is_paid_up, 0.5, 1)
    return tariffs.with_columns(
        id=pl.format("V{}", pl.Series(1_000_000 + between(1, 9).cumsum())),
        part=1,
        status=pl.Series(np.select([is_dead, is_paid_up], ["deceased", "paid_up"], "paying")),
        sex=pl.Series(np.where(is_man, "M", "F")),
        birth_date=born(age),
        start_date=pl.date(pl.lit(start), month, 1),
        end_date=after(years, ~is_annuity & ~is_survivors & ~is_lifelong),
        annuity_start=after(years, is_annuity),
        premium_end=after(years, np.full(count, True)),
        benefit=(usual * random.lognormal(0, 0.35, count)).round(-2),
        frequency=np.where(is_immediate, 1, random.choice([12, 12, 12, 4, 1], count)),
        guarantee=pl.when(pl.Series(is_annuity)).then(pl.Series(random.choice([5, 10], count))),
        second_sex=pl.when(pl.Series(is_survivors)).then(pl.Series(np.where(is_man, "F", "M"))),
        second_birth_date=pl.when(pl.Series(is_survivors)).then(born(age + between(-4, 3))),
        count=np.where(is_dead, between(2, 6), between(60, 400)),
        group=pl.Series(random.choice(_GROUPS, count)),
        last_close=np.maximum(start, YEAR - 1) + random.geometric(_LEAVERS, count) - 1,
        booking_error=some(0.05) * random.normal(0, 0.002, count),
    )


def _is_in_force(year: int) -> pl.Expr:
    day = date(year, 12, 31)
    has_ended = (pl.col("end_date") <= day).fill_null(False) | (pl.col("last_close") < year)
    return (pl.col("start_date") <= day) & ~has_ended


def _as_of(book: pl.DataFrame, year: int) -> pl.DataFrame:
    day, benefit, status = date(year, 12, 31), pl.col("benefit"), pl.col("status")
    is_annuity = _product.is_in(["annuity", "survivor_annuity"])
    is_in_payment = (pl.col("annuity_start") <= day).fill_null(False)
    years = year - pl.col("start_date").dt.year()
    has_bonus = (_product != "term") & (years > 2)
    refunds = _product.is_in(["annuity", "pure_endowment"]) & ~is_in_payment
    return book.select(
        "id",
        "part",
        "tariff",
        pl.when(is_in_payment)
        .then(pl.lit("in_payment"))
        .when((pl.col("premium_end") <= day) & (status == "paying"))
        .then(pl.lit("paid_up"))
        .otherwise(status)
        .alias("status"),
        *("sex", "birth_date", "start_date", "end_date", "annuity_start", "premium_end"),
        benefit=pl.when(~is_annuity).then(benefit).cast(pl.Int64),
        annuity=pl.when(is_annuity).then(benefit).cast(pl.Int64),
        bonus=pl.when(has_bonus).then(benefit * years * 0.004).round().cast(pl.Int64),
        death_benefit=pl.when(refunds & (status == "paid_up"))
        .then(benefit * pl.when(is_annuity).then(10).otherwise(0.6))
        .cast(pl.Int64),
        guarantee="guarantee",
        second_sex="second_sex",
        second_birth_date="second_birth_date",
        group="group",
        count=(pl.col("count") * (1 - _LEAVERS) ** (year - YEAR)).round().cast(pl.Int64),
        frequency="frequency",
    )


def _closed(extract: pl.DataFrame, basis: ClosingBasis, column: str) -> Floats:
    batches: list[Floats] = []
    close_extract(Extract(extract, basis), lambda results: batches.append(results[column]))
    return np.concatenate(batches)
