"""The report of a year-end close: a board paper of values, which opens without the add-in."""

from collections.abc import Sequence

from lifemath.closing.year_end import YearEnd
from workbooks.layout import Book
from workbooks.report.closing.best_estimate import add_best_estimate, add_cash_flows
from workbooks.report.closing.capital import add_interest, add_scr_path, add_solvency
from workbooks.report.closing.evidence import add_deviations, add_inputs
from workbooks.report.closing.front import add_front, warnings_of
from workbooks.report.closing.plan import add_plan
from workbooks.report.closing.reserve import add_movement, add_reserve
from workbooks.report.paper import Paper
from workbooks.texts import Texts

__all__ = ["closing_report"]

_MOST_LABELS = 250


def closing_report(year_end: YearEnd, checksums: Sequence[tuple[str, str]], language: str) -> Book:
    """`checksums` are the inputs' names with their SHA-256."""
    texts, settings = Texts(language, "report"), year_end.extract.basis.settings
    paper = Paper(
        texts("front.title", date=settings.valuation_date),
        texts,
        max(map(abs, year_end.totals.values())),
        (settings.company, texts("valuation_date", date=settings.valuation_date)),
        settings.currency,
        _MOST_LABELS,
    )
    front = add_front(paper, year_end)
    chart = add_reserve(paper, year_end)
    if year_end.movement:
        add_movement(paper, year_end, year_end.movement)
    if year_end.plans:
        add_plan(paper, year_end.plans)
    if year_end.capital:
        add_best_estimate(paper, year_end)
    add_cash_flows(paper, year_end)
    if year_end.capital:
        add_interest(paper, year_end, year_end.capital)
        add_solvency(paper, year_end, year_end.capital)
        add_scr_path(paper, year_end.capital)
    if year_end.deviations.compared:
        add_deviations(paper, year_end.deviations)
    add_inputs(paper, year_end, checksums)
    paper.end_front_page(front, warnings_of(texts, year_end), chart)
    return paper.book
