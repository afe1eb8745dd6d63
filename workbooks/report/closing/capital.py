"""Interest risk, the two rule sets of Solvency II, the life shocks and the SCR of each year."""

from collections.abc import Callable
from itertools import product
from operator import attrgetter

import numpy as np

from lifemath.alm.gap import DurationGap, Side, unless_zero
from lifemath.closing.capital import Capital, UnderRules
from lifemath.closing.year_end import YearEnd
from lifemath.regulation import solvency
from lifemath.regulation.rule_sets import AMENDED_ON, RULE_SETS
from workbooks.layout import Column, style
from workbooks.report.page import Line, Page, first_rows, labels_of, widths
from workbooks.report.paper import Paper
from workbooks.report.units import estimated

_SHOCK_SIZES = {
    "mortality": solvency.MORTALITY,
    "longevity": solvency.LONGEVITY,
    "expense": solvency.EXPENSE,
    "inflation": solvency.EXPENSE_INFLATION,
    "lapse": solvency.LAPSE,
    "points": solvency.LAPSE_DOWN_LIMIT * 100,
    "mass": solvency.MASS_LAPSE,
    "catastrophe": solvency.CATASTROPHE,
}


def sides_of(year_end: YearEnd, gap: DurationGap) -> dict[str, Side]:
    if year_end.extract.basis.assets is None:
        return {"liabilities": gap.liabilities}
    return {"assets": gap.assets, "liabilities": gap.liabilities, "net": gap.net}


def add_interest(paper: Paper, year_end: YearEnd, capital: Capital) -> None:
    texts, gap = paper.texts, capital.by_rules[capital.rules].interest
    sides = sides_of(year_end, gap)
    has_assets, headers = "assets" in sides, [texts(f"side.{name}") for name in sides]
    title = texts("interest.title" if has_assets else "interest.title_without_assets")
    page = paper.page(texts("interest.sheet"), title, widths(3, 17))
    basis = texts("interest.basis")
    if has_assets and year_end.extract.basis.basic_curve is not None:
        basis += " " + texts("interest.basic_curve")
    page.section(texts("interest.heading"), basis)
    lines = [Line(texts("interest.value"), [side.value for side in sides.values()])]
    for name in ("duration", "convexity"):
        ratios = [None if key == "net" else unless_zero(side, name) for key, side in sides.items()]
        lines.append(Line(texts(f"interest.{name}"), ratios, [style.YEARS] * len(sides)))
    if has_assets:
        lines.append(
            Line(texts("interest.gap"), (None, None, unless_zero(gap, "gap")), [style.YEARS] * 3)
        )
    page.lines(paper.columns(*headers), lines)
    if has_assets:
        page.note(texts("interest.gap_basis"))

    page.section(texts("interest.key_years"), texts("interest.key_years_basis"))
    changes = 0.0 - np.array([side.key_year_values for side in sides.values()]).T
    lines = [
        Line(texts("interest.key_year", year=int(year)), row)
        for year, row in zip(gap.key_years, changes.tolist(), strict=True)
    ]
    total = Line(texts("total"), changes.sum(axis=0).tolist(), is_total=True)
    bars = first_rows(page.lines(paper.small_changes(*headers), [*lines, total]), len(lines))
    series = {header: bars.column(at) for at, header in enumerate(headers[:2])}
    titles = texts("interest.basis_point"), texts("axis.key_year")
    page.plot(paper.chart(*titles, labels_of(bars), series, x_format=style.TEXT, kind="bar"))


def add_solvency(paper: Paper, year_end: YearEnd, capital: Capital) -> None:
    texts, totals = paper.texts, capital.totals
    page = paper.page(texts("capital.sheet"), texts("capital.sheet"), widths(3, 16))
    rule_sets_table(paper, page, year_end, capital, in_full=True)
    basis = f"{texts('capital.shocks_basis')} {texts('capital.scope')}"
    page.section(texts("capital.shocks", rules=capital.rules), basis)
    lapses = [name for name in capital.losses if name.startswith("lapse")]
    counted = {name: totals[name] for name in capital.losses if name not in lapses}
    worst = max(lapses, key=totals.__getitem__)
    counted[worst] = totals[worst]
    lines = [
        Line(texts(f"shock.{name}", **_SHOCK_SIZES), (totals[name], counted.get(name)))
        for name in capital.losses
    ]
    lines += [
        Line(texts("capital.diversification"), (None, totals["life_scr"] - sum(counted.values()))),
        Line(texts("figure.life_scr"), (None, totals["life_scr"]), is_total=True),
    ]
    page.lines(paper.columns(texts("capital.loss"), texts("capital.counted")), lines)


def rule_sets_table(
    paper: Paper, page: Page, year_end: YearEnd, capital: Capital, in_full: bool
) -> None:
    texts, unit, by_rules = paper.texts, paper.unit, capital.by_rules
    has_assets = year_end.extract.basis.assets is not None
    is_estimate = [found.interest.is_estimate for found in by_rules.values()]

    def line(key: str, of: Callable[[UnderRules], float], format: str, is_shock: bool) -> Line:
        values, formats = [*map(of, by_rules.values())], [format] * len(by_rules)
        marks = [is_shock and mark for mark in (*is_estimate, any(is_estimate))]
        if len(values) == len(RULE_SETS):
            values, formats = [*values, values[1] - values[0]], [*formats, unit.change]
        formats = [estimated(f) if mark else f for f, mark in zip(formats, marks, strict=False)]
        return Line(texts(key), values, formats)

    lines = [line("figure.risk_margin", lambda found: found.risk_margin, unit.amount, False)]
    if in_full:
        scr = capital.totals["life_scr"]
        lines.insert(0, line("figure.life_scr", lambda _: scr, unit.amount, False))
        sides = sides_of(year_end, by_rules[capital.rules].interest)
        shocks = [*product(("down", "up"), sides)]
    else:
        shocks = [] if has_assets else [("down", "liabilities")]
    for way, side in shocks:
        change = attrgetter(f"interest.{side}.change_{way}")
        lines.append(line(f"rates.{way}_{side}", change, unit.change, True))
    if has_assets:
        scr_of = attrgetter("interest.interest_scr")
        lines.append(line("capital.interest_scr", scr_of, unit.amount, True))
    page.section(texts("capital.rule_sets"), _rules_basis(paper, year_end, capital, in_full))
    columns = paper.columns(*(texts("capital.rules", rules=rules) for rules in by_rules))
    difference = [Column(texts("difference"), unit.change)] * (len(by_rules) - 1)
    page.lines([*columns, *difference], lines)


def _rules_basis(paper: Paper, year_end: YearEnd, capital: Capital, in_full: bool) -> str:
    texts, settings = paper.texts, year_end.extract.basis.settings
    sentences = [texts("capital.rule_sets_basis", date=AMENDED_ON)]
    sentences += [texts("capital.lacks", rules=x) for x in RULE_SETS if x not in capital.by_rules]
    if any(found.interest.is_estimate for found in capital.by_rules.values()):
        sentences.append(texts("capital.estimate", year=settings.first_smoothing_point))
    if in_full:
        before, after = (rules.cost_of_capital for rules in RULE_SETS.values())
        sentences.append(texts("capital.changes", before=before, after=after))
        if year_end.extract.basis.assets is None:
            sentences.append(texts("capital.no_assets"))
    return " ".join(sentences)


def add_scr_path(paper: Paper, capital: Capital) -> None:
    texts = paper.texts
    title = texts("path.title", rules=capital.rules)
    page = paper.page(texts("path.sheet"), title, widths(len(capital.losses) + 1, 11.2))
    page.introduce(f"{texts('path.basis')} {texts('capital.scope')}")
    room, amounts = page.room(16), np.array([*capital.losses.values(), capital.scr_path]).T
    page.section(texts("years_ahead"))
    headers = [*(texts(f"column.{name}") for name in capital.losses), texts("figure.life_scr")]
    lines = [Line(year, row) for year, row in enumerate(amounts.tolist())]
    area = page.lines(paper.columns(*headers), lines, is_long=True)
    series = {headers[-1]: area.column(len(capital.losses))}
    page.chart(paper.chart(headers[-1], texts("years_ahead"), labels_of(area), series), room)
