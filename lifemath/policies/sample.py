"""A synthetic book to try things on."""

from pathlib import Path
from typing import Any

import numpy as np

_GENERATIONS = {
    1995: 0.04,
    2001: 0.0325,
    2004: 0.0275,
    2007: 0.0225,
    2012: 0.0175,
    2015: 0.0125,
    2017: 0.009,
    2022: 0.0025,
    2025: 0.01,
}
"""The first whole year of each German maximum technical rate."""
_YEAR = 2026
_MIX = {
    "endowment": 0.35,
    "annuity": 0.3,
    "term": 0.2,
    "whole_life": 0.05,
    "pure_endowment": 0.05,
    "term_fix": 0.05,
}
_GROUPS = ("Agency", "Bank", "Broker", "Direct")


def sample_policies(count: int = 1000, seed: int = 1) -> dict[str, list[Any]]:
    """Synthetic policies of all products, sold since 1995 at the rate of their day, by column."""
    random = np.random.default_rng(seed)
    product = random.choice(list(_MIX), count, p=list(_MIX.values()))
    is_annuity, is_lifelong = product == "annuity", np.isin(product, ("annuity", "whole_life"))
    elapsed = random.integers(1, _YEAR - min(_GENERATIONS) + 1, count)
    generation = np.searchsorted(list(_GENERATIONS), _YEAR - elapsed, side="right") - 1
    entry_age = random.integers(20, 63 - elapsed * np.where(is_annuity, 0.2, 1)).astype(int)
    to_retirement = random.integers(65, 68, count) - entry_age
    for_survival = is_annuity | (product == "pure_endowment")
    table = np.char.add(
        np.where(for_survival, "DAV2004R_", "DAV2008T_"), random.choice(["M", "F"], count)
    )
    size = np.where(is_annuity, 6000, np.where(product == "term", 150_000, 50_000))
    return {
        "id": [f"S{number:05}" for number in range(1, count + 1)],
        "product": product.tolist(),
        "table": table.tolist(),
        "entry_age": entry_age.tolist(),
        "term": _blank_unless(~is_lifelong, to_retirement),
        "elapsed": elapsed.tolist(),
        "benefit": (size * random.lognormal(0, 0.4, count)).round(-2).astype(int).tolist(),
        "rate": np.take(list(_GENERATIONS.values()), generation).tolist(),
        "premium_term": _blank_unless(product == "whole_life", to_retirement),
        "deferral": _blank_unless(is_annuity, to_retirement),
        "group": random.choice(_GROUPS, count).tolist(),
    }


def write_sample(path: Path) -> None:
    """The sample book as a policy file: CSV, xlsx or Parquet."""
    import polars as pl

    from lifemath.files.writers import record_writer

    with record_writer(path) as write:
        write(pl.DataFrame(sample_policies()))


def _blank_unless(applies: Any, years: Any) -> list[int | None]:
    return [int(year) if given else None for given, year in zip(applies, years, strict=True)]
