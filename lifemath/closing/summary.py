"""summary.json: a close's totals, and all that is needed to say where they came from."""

from collections.abc import Iterable
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lifemath.alm.gap import DurationGap, Side, unless_zero
from lifemath.closing.capital import SCOPE, Capital
from lifemath.closing.folder import FORMAT
from lifemath.closing.year_end import YearEnd, ZzrPlan
from lifemath.files.checksums import sha256
from lifemath.regulation.rule_sets import RULE_SETS

if TYPE_CHECKING:
    from lifemath.files.writers import Dialect


def summary(year_end: YearEnd, files: Iterable[Path], dialect: "Dialect") -> dict[str, Any]:
    """`files` are the inputs, and `dialect` is that of the CSV files beside it."""
    extract, capital, movement = year_end.extract, year_end.capital, year_end.movement
    settings = extract.basis.settings
    written = {
        "format": FORMAT,
        "version": version("xladdin"),
        "settings": asdict(settings) | {"valuation_date": settings.valuation_date.isoformat()},
        "rows": extract.rows,
        "contracts": extract.contracts,
        "totals": year_end.totals,
        "scr_path": capital.scr_path.tolist() if capital else [],
        "warnings": [*map(str, year_end.warnings)],
        "unused_columns": extract.unused_columns,
        "inputs": [{"file": path.name, "sha256": sha256(path)} for path in dict.fromkeys(files)],
        "csv": {"delimiter": dialect.delimiter, "decimal": dialect.decimal},
    }
    if capital:
        written["solvency"] = _solvency(capital, extract.basis.assets is not None)
    if (found := year_end.deviations).compared:
        written["deviations"] = {
            n: getattr(found, n) for n in ("compared", "differing", "absolute")
        }
    if movement:
        steps = {name: step._asdict() for name, step in movement.steps.items()}
        written["movement"] = {"since": movement.valuation_date.isoformat(), "steps": steps}
    if year_end.plans:
        written["zzr_plans"] = {plan.name: _plan(plan) for plan in year_end.plans}
    return written


def _solvency(capital: Capital, has_assets: bool) -> dict[str, Any]:
    by_rules = {
        str(rules): {"name": RULE_SETS[rules].name, "risk_margin": found.risk_margin}
        | _interest(found.interest, has_assets)
        for rules, found in capital.by_rules.items()
    }
    return {"rules": RULE_SETS[capital.rules].name, "scope": SCOPE, "by_rules": by_rules}


def _interest(gap: DurationGap, has_assets: bool) -> dict[str, Any]:
    written = {
        "shocks_are_estimates": gap.is_estimate,
        "key_years": gap.key_years.tolist(),
        "liabilities": _side(gap.liabilities),
    }
    if has_assets:
        written |= {"assets": _side(gap.assets), "interest_scr": gap.interest_scr}
        written["duration_gap"] = unless_zero(gap, "gap")
    return written


def _side(side: Side) -> dict[str, Any]:
    names = ("value", "duration", "convexity", "basis_point_value", "change_up", "change_down")
    figures = {name: unless_zero(side, name) for name in names}
    return figures | {"key_year_values": side.key_year_values.tolist()}


def _plan(plan: ZzrPlan) -> dict[str, Any]:
    generations = {
        f"{rate:g}": {"statutory_reserve": reserve.tolist(), "zzr": zzr.tolist()}
        for rate, reserve, zzr in zip(plan.generations, plan.reserve, plan.zzr, strict=True)
    }
    return {
        "year": list(plan.years),
        "reference_rate": list(plan.reference_rates),
        "statutory_reserve": plan.reserve.sum(axis=0).tolist(),
        "zzr": plan.zzr.sum(axis=0).tolist(),
        "release": [None, *plan.release.sum(axis=0)[1:].tolist()],
        "by_rate": generations,
    }
