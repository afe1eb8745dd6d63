"""The basis of a close: settings, tariffs, lapse rates, tables, curves, assets and scenarios."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import Any, Self

import numpy as np

from lifemath.alm.cash_flows import CashFlows
from lifemath.alm.holdings import as_cash_flows
from lifemath.closing.lapse_patterns import LapsePatterns
from lifemath.closing.sample_basis import sample_basis
from lifemath.closing.scenarios import Scenario, read_scenarios
from lifemath.closing.settings import Settings, read_settings
from lifemath.closing.sheets import Sheet
from lifemath.closing.tariffs import Tariffs
from lifemath.curves import Curve, CurveLike, as_curve
from lifemath.errors import InputError, naming
from lifemath.inputs.checks import Floats
from lifemath.inputs.fields import Field
from lifemath.policies.named_tables import NamedTables, Tables
from lifemath.policies.row_warnings import PolicyWarning


def _sheet(name: str, synonyms: str, help: str) -> Field:
    return Field(name, synonyms.split(", "), False, name == "settings", help=help)


SHEETS = (
    _sheet(
        "settings",
        "Einstellungen, Parameter, Vorgaben",
        "What holds for the whole book, in the two columns name and value.",
    ),
    _sheet(
        "tariffs",
        "Tarife, Tarif, tariff",
        "A column tariff, and any columns of the policy file. A policy's own entry wins.",
    ),
    _sheet(
        "lapse",
        "Storno, Stornoquoten, Stornotafeln, Stornowahrscheinlichkeiten, lapses, lapse rates",
        "A column year, and a column of lapse rates for each name.",
    ),
    _sheet(
        "curve",
        "Zinskurve, Kurve, Zinsstruktur, Zinsstrukturkurve, Spotkurve, Risikofreie Zinskurve, "
        "spot rates, spot curve, yield curve",
        "Today's risk-free spot rates by year. Without them there is no best estimate or capital.",
    ),
    _sheet(
        "basic_curve",
        "Basiskurve, Basiszinskurve, Zinskurve ohne VA",
        "Where the curve has a volatility adjustment: the same without it, for the shocks and the "
        "risk margin.",
    ),
    _sheet(
        "assets",
        "Kapitalanlagen, Aktiva, Anlagen, Anleihen, bonds",
        "Bonds or cash flows, to set against the liabilities.",
    ),
    _sheet(
        "scenarios",
        "Szenarien, Zinsszenarien",
        "A column year, and for each name a column of 10-year swap rates, for the ZZR plan.",
    ),
)
"""Any other sheet is a life table of that name."""
GUIDE = "guide"
"""The template's sheet of help, which is not read."""


@dataclass(frozen=True, eq=False, kw_only=True)
class ClosingBasis:
    settings: Settings
    tariffs: Tariffs | None
    lapse: LapsePatterns
    tables: NamedTables
    """One on a sheet is read when a policy first needs it."""
    curve: Curve | None
    basic_curve: Curve | None
    """Only where `curve` has a volatility adjustment."""
    assets: CashFlows | None
    scenarios: tuple[Scenario, ...]
    sources: tuple[Path, ...] = ()
    """The files that it was read from."""
    warnings: tuple[PolicyWarning, ...] = ()
    """An extract's own begin with them."""

    @classmethod
    def of(
        cls,
        settings: Any,
        tariffs: Any = None,
        lapse: Any = None,
        tables: Tables | NamedTables = None,
        curve: CurveLike | None = None,
        *,
        basic_curve: CurveLike | None = None,
        assets: Any = None,
        scenarios: Any = None,
    ) -> Self:
        """From parts that are laid out as the sheets: rows of cells, frames or mappings.

        The curves are spot rates unless their headers say otherwise, and `tables` go by name.
        """
        if basic_curve is not None and curve is None:
            raise InputError("basic_curve", "needs the curve that it belongs to. Give that too.")
        read = read_settings(settings)
        patterns = LapsePatterns() if lapse is None else LapsePatterns.of(lapse)
        defaults, warnings = None if tariffs is None else Tariffs(tariffs, patterns), []
        if defaults and defaults.unused_columns:
            details = {"sheet": "tariffs", "columns": ", ".join(defaults.unused_columns)}
            warnings.append(PolicyWarning("unused_basis_columns", details=details))
        return cls(
            settings=read,
            tariffs=defaults,
            lapse=patterns,
            tables=tables if isinstance(tables, NamedTables) else NamedTables(tables),
            curve=_curve(curve, "curve"),
            basic_curve=_curve(basic_curve, "basic_curve"),
            assets=None if assets is None else _assets(assets, read),
            scenarios=() if scenarios is None else read_scenarios(scenarios, read),
            warnings=tuple(warnings),
        )


def read_basis(
    path: str | PathLike[str],
    *,
    tables: Tables = None,
    curve: CurveLike | None = None,
    sources: Sequence[Path] = (),
) -> ClosingBasis:
    """From a workbook. `tables` and `curve` win over its own, and `sources` are their files."""
    from lifemath.closing.basis_workbook import BasisWorkbook

    book, warnings = BasisWorkbook(Path(path), SHEETS, GUIDE), []
    if curve is not None and "curve" in book.parts and "basic_curve" in book.parts:
        warnings.append(PolicyWarning("basic_curve_kept"))
    parts: Mapping[str, Sheet] = book.parts
    basis = ClosingBasis.of(
        parts["settings"],
        parts.get("tariffs"),
        parts.get("lapse"),
        NamedTables(tables, book.tables),
        book.curve("curve") if curve is None else curve,
        basic_curve=book.curve("basic_curve"),
        assets=parts.get("assets"),
        scenarios=parts.get("scenarios"),
    )
    if left := _left_from_template(basis):
        warnings.append(PolicyWarning("template_left", details={"sheets": ", ".join(left)}))
    files = tuple(dict.fromkeys((Path(path), *sources)))
    return replace(basis, sources=files, warnings=(*basis.warnings, *warnings))


def _left_from_template(basis: ClosingBasis) -> list[str]:
    """The sheets that still hold the synthetic figures, under another company's name."""
    sample, curve, assets = sample_basis(), basis.curve, basis.assets
    if basis.settings.company == sample["settings"]["company"]:
        return []
    is_left = {
        "lapse": np.array_equal(basis.lapse.rates, LapsePatterns.of(sample["lapse"]).rates),
        "curve": curve and _is_same(curve.rates, Curve.from_spot(sample["curve"]["spot"]).rates),
        "assets": assets and _is_same(assets.amounts, _sample_assets(sample, basis.settings)),
    }
    return [name for name in is_left if is_left[name]]


def _sample_assets(sample: dict[str, Any], settings: Settings) -> Floats:
    try:
        return _assets(sample["assets"], settings).amounts
    except InputError:  # some have matured
        return np.zeros(0)


def _is_same(numbers: Floats, others: Floats) -> bool:
    return numbers.shape == others.shape and np.allclose(numbers, others, rtol=1e-12, atol=0)


def _curve(rates: CurveLike | None, argument: str) -> Curve | None:
    with naming(argument):
        return None if rates is None else as_curve(rates, "spot")


def _assets(part: Any, settings: Settings) -> CashFlows:
    if isinstance(part, Sheet):
        return as_cash_flows(part.rows, part.name, settings.valuation_date)
    return as_cash_flows(part, "assets", settings.valuation_date)
