"""A portfolio's valuation against pyliferisk (pip install pyliferisk; for this script alone).

The book is seeded: endowments, term covers and temporary annuities on 8 tables and 12 rates, with
given premiums. xladdin checks every row and gives the reserve, its five derivatives and the exact
revaluation. pyliferisk gives the four reserves from which first differences are taken, on arrays
with its tables built beforehand. Times are on the clock, the least of a few interleaved rounds.

    python benchmarks/portfolio.py                    1 million policies: arrays, and CSV to CSV
    python benchmarks/portfolio.py --large            also 10 million
    python benchmarks/portfolio.py --against FOLDER   also the checkout of another version
"""

import argparse
import tempfile
import timeit
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pyliferisk
from pyliferisk import AExn, Axn, aaxn
from timing import run

from lifemath import BUILT_IN_TABLES, LifeTable
from lifemath.portfolio import value_portfolio

MILLION = 1_000_000
RATES = (0.0025, 0.005, 0.009, 0.01, 0.0125, 0.0175, 0.0225, 0.025, 0.0275, 0.03, 0.0325, 0.04)
PRODUCTS = ("endowment", "term", "annuity")
RATE_SHIFT, MORTALITY_CHANGE = 0.01, 0.1
PEER_VALUE = {"endowment": AExn, "term": Axn, "annuity": aaxn}
PEER_RESERVES = ("reserve", "rate_shifted", "mortality_shifted", "reserve_shifted")


def book(count, seed=1):
    random = np.random.default_rng(seed)
    entry_age, kind = random.integers(20, 61, count), random.integers(0, 3, count)
    term = random.integers(5, np.minimum(45, 100 - entry_age) + 1)
    benefit = random.integers(10, 2000, count) * 100.0
    share = np.choose(kind, (0.8 / term, 0.005, 0.0))
    return pd.DataFrame(
        {
            "id": np.arange(count) + seed * MILLION,
            "product": pd.Categorical.from_codes(kind, PRODUCTS),
            "table": pd.Categorical.from_codes(random.integers(0, 8, count), list(BUILT_IN_TABLES)),
            "entry_age": entry_age,
            "term": term,
            "elapsed": random.integers(0, term),
            "benefit": benefit,
            "rate": random.choice(RATES, count),
            "premium": (benefit * share).round(2),
        }
    )


@cache
def peer_bases(name, rate):
    """In the order of `PEER_RESERVES`."""
    tables = (LifeTable.built_in(name).scaled(change) for change in (0, MORTALITY_CHANGE))
    return [
        pyliferisk.Actuarial(lx=[], qx=(1000 * table.q[:101]).tolist(), i=rate + shift)
        for table, shift in product(tables, (0, RATE_SHIFT))
    ]


def peer_inputs(policies):
    age, years = policies["entry_age"] + policies["elapsed"], policies["term"] - policies["elapsed"]
    return [column.to_numpy() for column in (age, years, policies["benefit"], policies["premium"])]


def peer_by_row(policies):
    """The plain way to use it: one policy after the other."""
    keys = (policies[name] for name in ("table", "rate", "product"))
    columns = (column.tolist() for column in (*keys, *peer_inputs(policies)))
    reserves = [
        benefit * PEER_VALUE[kind](basis, x, n) - (premium and premium * aaxn(basis, x, n))
        for name, rate, kind, x, n, benefit, premium in zip(*columns, strict=True)
        for basis in peer_bases(name, rate)
    ]
    return pd.DataFrame(np.reshape(reserves, (-1, 4)), columns=PEER_RESERVES)


def peer_by_basis(policies):
    """The quickest way that we found: its tables stay in the processor's cache."""
    inputs, reserves = peer_inputs(policies), np.empty((len(policies), 4))
    for (name, rate, kind), rows in policies.groupby(["table", "rate", "product"]).indices.items():
        value, group = PEER_VALUE[kind], [column[rows].tolist() for column in inputs]
        for index, basis in enumerate(peer_bases(name, rate)):
            reserves[rows, index] = [
                benefit * value(basis, x, n) - (premium and premium * aaxn(basis, x, n))
                for x, n, benefit, premium in zip(*group, strict=True)
            ]
    return pd.DataFrame(reserves, columns=PEER_RESERVES)


def ours(policies):
    return value_portfolio(policies, None, RATE_SHIFT, MORTALITY_CHANGE)


def check_agreement(policies, mine, theirs):
    for column in ("reserve", "reserve_shifted"):
        worst = ((mine[column] - theirs[column]).abs() / policies["benefit"]).max(skipna=False)
        assert worst < 1e-9, f"{column} differs by {worst:.1e} of the benefit"


def with_own_rates(policies):
    return policies.assign(rate=policies["rate"] + np.arange(len(policies)) * 1e-9)


def seconds(job, policies):
    """The best of three calls in a row: a virtual machine may be slow to hand out idle memory."""
    return min(timeit.repeat(lambda: job(policies), repeat=3, number=1))


def arrays(is_large):
    policies, peers = book(MILLION), {"row by row": peer_by_row, "by basis": peer_by_basis}
    cases = {
        "1 million": policies,
        "1 million, names as text": policies.astype({"product": str, "table": str}),
        "1 million, each with its own rate": with_own_rates(policies),
    }
    if is_large:
        cases["10 million"] = book(10 * MILLION)
    jobs = {label: (peer, policies) for label, peer in peers.items()}
    jobs |= {label: (ours, case) for label, case in cases.items()}
    for peer in peers.values():
        check_agreement(policies, ours(policies), peer(policies))
    rounds = [[len(case) / seconds(job, case) for job, case in jobs.values()] for _ in range(2)]
    speed = dict(zip(jobs, np.max(rounds, axis=0), strict=True))
    for label in peers:
        print(f"pyliferisk {label}, 1 million: {speed[label]:,.0f} policies/s")
    for label in cases:
        ratios = ", ".join(f"{speed[label] / speed[peer]:.1f} times {peer}" for peer in peers)
        print(f"xladdin, {label}: {speed[label]:,.0f} policies/s; {ratios}")


def files(folder, is_large, against):
    source, own, mine, theirs, other = (folder / f"{name}.csv" for name in "abcde")
    write_book(source, 1)
    write_book(own, 1, with_own_rates)
    value, cache = ("-m", "xladdin", "value"), folder / "cache"
    first, _ = run(*value, source, "-o", mine, cache=cache)
    jobs = {
        "xladdin value": lambda: run(*value, source, "-o", mine, cache=cache),
        "the same, each with its own rate": lambda: run(*value, own, "-o", other, cache=cache),
        "pandas with pyliferisk": lambda: run(__file__, "--peer", source, theirs),
    }
    if against:
        jobs[f"the version in {against}"] = lambda: run(*value, source, "-o", other, cwd=against)
    found = np.min([[job() for job in jobs.values()] for _ in range(3)], axis=0)
    check_agreement(*map(pd.read_csv, (source, mine, theirs)))
    usual = found[0, 0]
    for label, (clock, peak) in zip(jobs, found, strict=True):
        print(f"CSV to CSV, {label}: {clock:.2f} s, {clock / usual:.2f} of ours, {peak:.0f} MB")
    print(f"The first run compiles for {first - usual:.1f} s")
    if is_large:
        write_book(source, 10)
        clock, peak = run(*value, source, "-o", mine, cache=cache)
        assert pl.scan_csv(mine).select(pl.len()).collect().item() == 10 * MILLION
        print(f"10 million: {clock:.1f} s, {clock / usual:.1f} times 1 million, {peak:.0f} MB")


def write_book(path, millions, change=lambda policies: policies):
    with path.open("wb") as stream:
        for seed in range(1, millions + 1):
            policies = change(book(MILLION, seed))
            columns = {name: column.to_numpy() for name, column in policies.items()}
            pl.DataFrame(columns).write_csv(stream, include_header=seed == 1)


def peer_from_file_to_file(source, target):
    policies = pd.read_csv(source)
    peer_by_basis(policies).set_index(policies["id"]).to_csv(target)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--large", action="store_true")
    parser.add_argument("--against", type=Path)
    parser.add_argument("--peer", nargs=2, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.peer:
        peer_from_file_to_file(*given.peer)
    else:
        arrays(given.large)
        with tempfile.TemporaryDirectory() as temporary:
            files(Path(temporary), given.large, given.against)
