"""From last year's results to this year's: the movement of the reserve and the ZZR."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from lifemath.closing.folder import RESULTS_FILE, SUMMARY_FILE, read_summary
from lifemath.closing.rows import ClosedRows
from lifemath.errors import InputError
from lifemath.files.writers import as_csv_text
from lifemath.inputs.checks import Floats
from lifemath.policies.policies import ClosingPolicies, Integers, Mask
from lifemath.policies.row_warnings import PolicyWarning

STEPS = ("opening", "left", "new", "stayed", "reference_rate", "closing")
AMOUNTS = ("statutory_reserve", "zzr")
_NUMBERS = (*AMOUNTS, "reference_rate")


class Step(NamedTuple):
    rows: int
    """Those that it concerns."""
    statutory_reserve: float
    zzr: float


@dataclass(frozen=True)
class Movement:
    """New rows and those that stayed are valued at last year's reference rate."""

    steps: dict[str, Step]
    """For each of `STEPS`. The first five add up to the last."""
    valuation_date: date
    reference_rate: float
    solvency_rules: int | None
    contracts: float | None
    totals: dict[str, float]
    """These five are the previous close's."""
    sources: tuple[Path, ...]

    @property
    def warnings(self) -> list[PolicyWarning]:
        return [] if self.steps["stayed"].rows else [PolicyWarning("nothing_stayed")]


class Found(NamedTuple):
    """A batch's rows among last year's."""

    has_stayed: Mask
    positions: Integers
    reference_rates: Floats
    """Last year's: that of the row, or for a new row without a rate of its own the setting."""


class PreviousClose:
    """Rows are matched by `id` and `part`, through a hash of 64 bits.

    To spare memory, their amounts are not kept. Those of the rows that left are read again.
    """

    def __init__(self, folder: Path, valuation_date: date) -> None:
        self.sources, summary = (folder / SUMMARY_FILE, folder / RESULTS_FILE), read_summary(folder)
        self._date, self._summary = summary["settings"]["valuation_date"], summary
        if self._date >= valuation_date:
            raise InputError(
                str(folder),
                f"is the close of {self._date}, which is not before {valuation_date}. "
                "Name the folder of an earlier close.",
            )
        keys, rates, self._opening = _read_results(self.sources[1], summary)
        order = keys.argsort(kind="stable")
        self._keys, self._rates = keys[order], np.unique(rates)
        codes = self._rates.searchsorted(rates).astype(np.min_scalar_type(len(self._rates)))
        self._rate_codes = codes[order]
        self._has_stayed = np.zeros(len(keys), dtype=bool)
        self._sums = {name: np.zeros(3) for name in STEPS[2:]}

    def find(self, batch: ClosingPolicies) -> Found:
        texts = {name: pl.Series(batch.texts[name], dtype=pl.String) for name in ("id", "part")}
        written = pl.DataFrame({name: as_csv_text(column) for name, column in texts.items()})
        keys = written.select(_key()).to_series().to_numpy()
        positions = np.minimum(self._keys.searchsorted(keys), len(self._keys) - 1)
        has_stayed, reserving = self._keys[positions] == keys, batch.reserving
        setting = self._summary["settings"]["reference_rate"]
        of_new = np.where(reserving.has_own_rate, reserving.reference_rate, setting)
        of_stayed = self._rates[self._rate_codes[positions]]
        return Found(has_stayed, positions, np.where(has_stayed, of_stayed, of_new))

    def add(self, found: Found, closed: ClosedRows) -> None:
        self._has_stayed[found.positions[found.has_stayed]] = True
        reserve, zzr = (closed.statutory[name] for name in AMOUNTS)
        change = zzr - closed.former_zzr
        before = np.array([np.ones(len(zzr)), reserve - change, closed.former_zzr])
        self._sums["new"] += before[:, ~found.has_stayed].sum(axis=1)
        self._sums["stayed"] += before[:, found.has_stayed].sum(axis=1)
        self._sums["reference_rate"] += (np.count_nonzero(change), change.sum(), change.sum())
        self._sums["closing"] += (len(zzr), reserve.sum(), zzr.sum())

    def movement(self) -> Movement:
        opening, left = self._opening, self._left()
        sums = {"opening": opening, "left": left} | self._sums
        sums["stayed"] = sums["stayed"] - (opening + left) * (0, 1, 1)
        steps = {name: Step(int(x[0]), *(x[1:] + 0.0).tolist()) for name, x in sums.items()}
        summary, settings = self._summary, self._summary["settings"]
        return Movement(
            steps,
            self._date,
            settings["reference_rate"],
            settings.get("solvency_rules"),
            summary.get("contracts"),
            summary["totals"],
            self.sources,
        )

    def _left(self) -> Floats:
        keys = self._keys[~self._has_stayed]
        # Rows that share a key were all found at the first of them.
        keys = keys[~self._has_stayed[self._keys.searchsorted(keys)]]
        if not len(keys):
            return np.zeros(3)
        rows = _scan(self.sources[1], self._summary).filter(_key().is_in(pl.Series(keys).implode()))
        amounts = rows.select(AMOUNTS).collect(engine="streaming")
        return np.array([len(keys), *(-column.to_numpy().sum() for column in amounts)])


def _key() -> pl.Expr:
    return pl.struct(pl.col("id", "part").fill_null("")).hash()


def _scan(path: Path, summary: dict[str, Any]) -> pl.LazyFrame:
    return pl.scan_csv(
        path,
        separator=summary["csv"]["delimiter"],
        decimal_comma=summary["csv"]["decimal"] == ",",
        infer_schema=False,
        schema_overrides=dict.fromkeys(_NUMBERS, pl.Float64),
        glob=False,
    )


def _read_results(path: Path, summary: dict[str, Any]) -> tuple[Integers, Floats, Floats]:
    """Each row's key and reference rate; then the count of rows and the sums of `AMOUNTS`."""
    changed = InputError(
        str(path),
        f"is missing, or is not as the close wrote it beside {SUMMARY_FILE}. Restore the folder, "
        "or run that close again.",
    )
    try:
        frame = _scan(path, summary).select(_key(), *_NUMBERS).collect(engine="streaming")
    except (OSError, pl.exceptions.PolarsError):
        raise changed from None
    sums = [frame[name].to_numpy().sum() for name in AMOUNTS]
    totals = [summary["totals"][name] for name in AMOUNTS]
    is_whole = frame.height == summary["rows"] and not frame.null_count().sum_horizontal().item()
    if not is_whole or not np.allclose(sums, totals, 1e-11, 1e-6):
        raise changed
    keys, rates = frame.to_series().to_numpy(), frame["reference_rate"].to_numpy()
    return keys, rates, np.array([frame.height, *sums])
