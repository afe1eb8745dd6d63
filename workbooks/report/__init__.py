"""The portfolio report: a workbook of values, which opens without the add-in."""

from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from lifemath.closing.extract import Extract
from lifemath.files.checksums import sha256
from lifemath.portfolio.analyses import BookAnalyses
from lifemath.portfolio.books import BookReader
from workbooks.layout import Book
from workbooks.report.page import WIDTH, widths
from workbooks.report.paper import Paper
from workbooks.report.risks import add_exposure, add_stresses
from workbooks.report.statutory import add_zzr
from workbooks.report.summary import add_key_figures
from workbooks.report.totals import add_durations, add_totals
from workbooks.texts import Texts

__all__ = ["portfolio_report"]

_METHODS = {
    "Reserve": "Prospective, just before the payments of an anniversary. Between anniversaries it "
    "is linear, plus the premium and less the annuity paid for the time still to come.",
    "Totals": "They are summed as money, then divided. Premiums stay fixed under every change.",
    "Policies": "The tables count each row by its count, also where it is a part of a contract.",
    "Rounding": "Each cell holds its full amount, and only shows it rounded and scaled.",
    "Not modelled": "Lapse, surplus participation, options and new business.",
}
_TITLE, _MOST_LABELS = "Portfolio report", 1000
_NO_DATE = (
    "The valuation date is the day up to which the file counts the elapsed years. For a date, "
    "company and currency here, give --basis."
)


def portfolio_report(
    book: BookReader,
    analyses: BookAnalyses,
    inputs: Sequence[tuple[str, str]],
    files: Sequence[Path],
) -> Book:
    """`analyses` must be in depth. `inputs` are labelled descriptions of what went in, and `files`
    begin with the book's.
    """
    texts, subject, currency = Texts("en", "report"), [files[0].name], ""
    if isinstance(book, Extract):
        settings = book.basis.settings
        day, currency = texts("valuation_date", date=settings.valuation_date), settings.currency
        subject = [*filter(None, [settings.company]), day, *subject]
    size = max(abs(analyses.totals["product"].columns()["reserve"]))
    paper = Paper(_TITLE, texts, size, subject, currency, _MOST_LABELS)
    front = paper.front_page("Summary", _TITLE, paper.subtitle, widths(1, 22))
    if not isinstance(book, Extract):
        front.note(_NO_DATE)
    add_key_figures(paper, front, analyses, book.contracts)
    chart = add_totals(paper, analyses)
    for add in (add_zzr, add_stresses, add_exposure, add_durations):
        add(paper, analyses)
    page = paper.page("Inputs", texts("inputs.title"), (31, WIDTH - 31))
    program = (texts("inputs.program"), f"xladdin {version('xladdin')}")
    for heading, pairs in (
        (texts("inputs.files"), [program, *((p.name, sha256(p)) for p in dict.fromkeys(files))]),
        ("The run", inputs),
        (texts("inputs.method"), [*_METHODS.items()]),
    ):
        page.section(heading)
        page.pairs(pairs)
    paper.end_front_page(front, _warnings(book, analyses), chart)
    return paper.book


def _warnings(book: BookReader, analyses: BookAnalyses) -> list[str]:
    """The missing trend is among the book's own only with years of birth, or a basis."""
    is_known = any(warning.kind == "table_without_trend" for warning in book.warnings)
    trend = [] if is_known else [f"The built-in table is {x}" for x in analyses.caveats("DAV2004R")]
    return [*analyses.warnings, *trend, *map(str, book.warnings)]
