"""For the auditor: the deviations from the booked reserves, the inputs and the method."""

from collections.abc import Sequence
from importlib.metadata import version

from lifemath.closing.basis import ClosingBasis
from lifemath.closing.deviations import TOLERANCE, Deviations
from lifemath.closing.extract import Extract
from lifemath.closing.year_end import YearEnd
from workbooks.layout import Column, style
from workbooks.report.page import WIDTH, Line
from workbooks.report.paper import Paper
from workbooks.texts import Texts

_CHANGE = f"+{style.MONEY};-{style.MONEY};{style.MONEY}"
_CURVE_YEARS = (1, 10, 20, 30)
_METHODS = (
    *("tariff_reserve", "top_up", "strengthening", "zzr", "unearned_premium", "sicherungsbedarf"),
    *("best_estimate", "life_scr", "risk_margin"),
)


def add_deviations(paper: Paper, found: Deviations) -> None:
    texts, widths = paper.texts, (22, 11, 20, 17, 17, 17)
    page = paper.page(texts("deviations.sheet"), texts("deviations.title"), widths)
    page.section(texts("deviations.all"), texts("deviations.basis", tolerance=TOLERANCE))
    booked, tariff = texts("deviations.booked"), texts("figure.tariff_reserve")
    page.lines(
        [Column(""), Column(paper.currency, style.MONEY)],
        [
            Line(texts("deviations.compared"), [found.compared], [style.COUNT]),
            Line(texts("deviations.differing"), [found.differing], [style.COUNT]),
            Line(booked, [found.booked_reserve]),
            Line(tariff, [found.tariff_reserve]),
            Line(texts("deviations.net"), [found.tariff_reserve - found.booked_reserve], [_CHANGE]),
            Line(texts("deviations.absolute"), [found.absolute]),
        ],
    )
    if not found.largest:
        return
    page.section(texts("deviations.largest", shown=len(found.largest), count=found.differing))
    columns = [
        *(Column(texts(f"deviations.{name}")) for name in ("id", "part", "tariff")),
        *(Column(header, style.MONEY) for header in (booked, texts("column.tariff_reserve"))),
        Column(texts("deviations.amount"), _CHANGE),
    ]
    page.lines(columns, [Line(x.id, (*x[1:], x.amount)) for x in found.largest], is_long=True)


def add_inputs(paper: Paper, year_end: YearEnd, checksums: Sequence[tuple[str, str]]) -> None:
    texts, extract = paper.texts, year_end.extract
    page = paper.page(texts("inputs.sheet"), texts("inputs.title"), (31, WIDTH - 31))
    methods = [
        (texts(f"figure.{x}"), texts(f"method.{x}")) for x in _METHODS if x in year_end.totals
    ]
    limits = [
        (texts(f"limit.{x}"), texts(f"limit.{x}_text")) for x in ("floors", "lapse", "riders")
    ]
    for heading, pairs in (
        (
            "inputs.files",
            [
                (texts("inputs.program"), f"xladdin {version('xladdin')}"),
                *_files(texts, year_end, checksums),
            ],
        ),
        ("inputs.extract", _extract(texts, extract)),
        ("inputs.basis", _basis(texts, extract.basis)),
        ("inputs.method", methods),
        ("inputs.limits", [*limits, (texts("limit.rounding"), texts("limit.rounding_text"))]),
        ("inputs.missing", _missing(texts, year_end)),
    ):
        if pairs:
            page.section(texts(heading))
            page.pairs(pairs)


def _files(
    texts: Texts, year_end: YearEnd, checksums: Sequence[tuple[str, str]]
) -> list[tuple[str, str]]:
    """Those of the previous close come last."""
    own = len(checksums) - len(year_end.movement.sources if year_end.movement else ())
    previous = [(texts("inputs.previous", name=name), digest) for name, digest in checksums[own:]]
    return [*checksums[:own], *previous]


def _extract(texts: Texts, extract: Extract) -> list[tuple[str, str]]:
    tables = ", ".join(sorted(extract.pricing_tables))
    derived = texts("inputs.derived_text", count=extract.derived_premiums, tables=tables)
    pairs = {
        "contracts": texts.format("{:,.0f}", extract.contracts),
        "inputs.rows": texts.format("{:,}", extract.rows),
        "inputs.derived": derived if tables else "",
        "inputs.unused": ", ".join(extract.unused_columns),
        "inputs.skipped": ", ".join(map(str, extract.skipped_rows)),
    }
    return [(texts(key), text) for key, text in pairs.items() if text]


def _basis(texts: Texts, basis: ClosingBasis) -> list[tuple[str, str]]:
    settings = basis.settings

    def percent(rate: float) -> str:
        return texts.format("{:.2%}" if round(rate, 4) == round(rate, 9) else "{:.4%}", rate)

    origin = texts(f"origin.{settings.reference_rate_origin}")
    pairs = {"reference_rate": f"{percent(settings.reference_rate)}, {origin}"}
    if settings.base_rate is not None:
        pairs["inputs.base_rate"] = percent(settings.base_rate)
    pairs["inputs.expense_inflation"] = percent(settings.expense_inflation)
    for key, curve in (("inputs.curve", basis.curve), ("inputs.basic_curve", basis.basic_curve)):
        if curve is not None:
            spot = curve.spot(min(curve.last_year or _CURVE_YEARS[-1], _CURVE_YEARS[-1]))
            years = [year for year in _CURVE_YEARS if year <= len(spot)]
            pairs[key] = "; ".join(texts("inputs.spot", year=y, rate=spot[y - 1]) for y in years)
    if basis.curve is not None:
        pairs["inputs.rules"] = texts(f"rule_set.{settings.solvency_rules}")
        pairs["inputs.extrapolation"] = texts(
            "inputs.extrapolation_text",
            ufr=settings.ufr,
            convergence=settings.convergence,
            year=settings.first_smoothing_point,
        )
    return [(texts(key), text) for key, text in pairs.items()]


def _missing(texts: Texts, year_end: YearEnd) -> list[tuple[str, str]]:
    """What the report lacks, and the input that would give it."""
    basis = year_end.extract.basis
    lacks = {
        "previous": not year_end.movement,
        "base_rate": basis.settings.base_rate is None,
        "scenarios": not year_end.plans,
        "curve": basis.curve is None,
        "assets": basis.assets is None,
        "booked_reserve": not year_end.deviations.compared,
    }
    return [(texts(f"missing.{x}"), texts(f"missing.{x}_text")) for x in lacks if lacks[x]]
