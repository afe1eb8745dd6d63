"""Page one: all that a board needs to know."""

from collections.abc import Sequence

from lifemath.closing.capital import Capital
from lifemath.closing.year_end import YearEnd
from workbooks.layout import Column, style
from workbooks.report.closing.capital import rule_sets_table, sides_of
from workbooks.report.closing.reserve import FIGURES
from workbooks.report.page import Line, Page, widths
from workbooks.report.paper import Paper
from workbooks.report.units import RATE
from workbooks.texts import Texts


def add_front(paper: Paper, year_end: YearEnd) -> Page:
    """Up to the warnings."""
    texts, settings = paper.texts, year_end.extract.basis.settings
    title = texts("front.title", date=settings.valuation_date)
    page = paper.front_page(texts("front.sheet"), title, settings.company, widths(3, 17))
    _reserve(paper, page, year_end)
    if capital := year_end.capital:
        _solvency(paper, page, year_end, capital)
        _basis_point(paper, page, year_end, capital)
        rule_sets_table(paper, page, year_end, capital, in_full=False)
    else:
        page.section(texts("front.market"), texts("front.no_curve"))
    return page


def warnings_of(texts: Texts, year_end: YearEnd) -> list[str]:
    warnings, found = [*map(texts.warning, year_end.warnings)], year_end.deviations
    if found.differing:
        counts = {"differing": found.differing, "compared": found.compared}
        currency = year_end.extract.basis.settings.currency
        amount = texts.format("{:,.2f} {}", found.absolute, currency).strip()
        warnings.insert(0, texts("front.deviations", **counts, amount=amount))
    return warnings


def _reserve(paper: Paper, page: Page, year_end: YearEnd) -> None:
    texts, extract, before = paper.texts, year_end.extract, year_end.movement
    page.section(texts("front.reserve"), texts("front.reserve_basis"))
    rate = extract.basis.settings.reference_rate
    lines = [
        *(_figure(paper, year_end, name) for name in FIGURES if name in year_end.totals),
        Line(
            texts("reference_rate"),
            _against(year_end, rate, before.reference_rate if before else None),
            (RATE, RATE, f'+{RATE};-{RATE};"–"'),
        ),
        Line(
            texts("contracts"),
            _against(year_end, extract.contracts, before.contracts if before else None),
            (style.COUNT, style.COUNT, f'+{style.COUNT};-{style.COUNT};"–"'),
        ),
    ]
    page.lines(_dates(paper, year_end), lines)


def _solvency(paper: Paper, page: Page, year_end: YearEnd, capital: Capital) -> None:
    texts, before = paper.texts, year_end.movement
    basis = texts("capital.scope")
    if before and "risk_margin" in before.totals and before.solvency_rules != capital.rules:
        basis += " " + texts("front.former_rules", rules=before.solvency_rules)
    page.section(texts("capital.under_rules", rules=capital.rules), basis)
    names = ("best_estimate", "life_scr", "risk_margin")
    page.lines(_dates(paper, year_end), [_figure(paper, year_end, name) for name in names])


def _basis_point(paper: Paper, page: Page, year_end: YearEnd, capital: Capital) -> None:
    texts, sides = paper.texts, sides_of(year_end, capital.by_rules[capital.rules].interest)
    page.section(texts("front.basis_point"), texts("front.basis_point_basis"))
    values = [side.value for side in sides.values()]
    lines = [
        Line(texts("interest.value"), values, [paper.unit.smaller.amount] * len(sides)),
        Line(texts("interest.basis_point"), [-side.basis_point_value for side in sides.values()]),
    ]
    page.lines(paper.small_changes(*(texts(f"side.{name}") for name in sides)), lines)


def _dates(paper: Paper, year_end: YearEnd) -> list[Column]:
    texts, today = paper.texts, year_end.extract.basis.settings.valuation_date
    if not (before := year_end.movement):
        return paper.columns(texts.format("{}", today))
    dates = (texts.format("{}", day) for day in (today, before.valuation_date))
    return [*paper.columns(*dates), Column(texts("change"), paper.unit.change)]


def _figure(paper: Paper, year_end: YearEnd, name: str) -> Line:
    before = year_end.movement.totals.get(name) if year_end.movement else None
    values = _against(year_end, year_end.totals[name], before)
    return Line(paper.texts(f"figure.{name}"), values, is_total=name == "statutory_reserve")


def _against(year_end: YearEnd, now: float, before: float | None) -> Sequence[float | None]:
    """The previous close may lack a figure that this one has."""
    if not year_end.movement:
        return (now,)
    return now, before, None if before is None else now - before
