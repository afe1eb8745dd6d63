"""The first sheet: each figure beside the engine's, and what the trace was made from."""

from collections.abc import Mapping, Sequence
from importlib.metadata import version
from typing import NamedTuple

from workbooks.layout import Area, Column, Live, Sheet, style
from workbooks.texts import Texts
from workbooks.trace.pages import Pages, paragraph
from workbooks.trace.verdicts import all_passed, mark_verdicts, verdict
from workbooks.xlsx.addresses import Box, address

WIDTHS = (44, 29, 17, 17, 12, 12, 47)
TOLERANCE = 0.005

_RULES = {
    "premium": "",
    "tariff_reserve": "tariff_reserve",
    "top_up": "floor",
    "strengthening": "strengthening",
    "zzr": "zzr",
    "statutory_reserve": "reserve",
    "unearned_premium": "unearned",
    "strengthening_without_lapse": "",
    "zzr_without_lapse": "",
    "sicherungsbedarf": "sicherungsbedarf",
    "best_estimate": "best_estimate",
}
FIGURES = tuple(_RULES)


class Traced(NamedTuple):
    """One part."""

    pages: Pages
    years: Area
    engine: Mapping[str, float]
    """Those of `FIGURES` that the close gives."""


def write_figures(sheet: Sheet, parts: Sequence[Traced], texts: Texts) -> None:
    """The whole contract's, and where it has several parts, then each part's."""
    names, overall = list(parts[0].engine), sheet.row
    sheet.skip(2)
    top, height = sheet.row, len(names) + 3
    if len(parts) > 1:
        first, last = top + height, top + height * (len(parts) + 1)
        sums = {
            name: f"SUMIF($B${first}:$B${last},B{row},{{0}}${first}:{{0}}${last})"
            for row, name in enumerate(names, top + 1)
        }
        totals = [
            (name, Live(f"={s.format('C')}"), Live(f"={s.format('D')}")) for name, s in sums.items()
        ]
        _table(sheet, texts("heading.total"), totals, texts)
        sheet.skip(2)
    for pages, years, engine in parts:
        heading = texts("figure_header")
        if pages.number and not pages.number % 2:
            sheet.page_break()  # after every second table
        if pages.number:
            heading = texts("heading.part", subject=pages.subject, number=pages.number)
        rows = [(name, pages.live(pages.part.counted(name), sheet), engine[name]) for name in names]
        _table(sheet, heading, rows, texts)
        sheet.write(sheet.row, 1, texts("heading.years"))
        _mark(sheet, sheet.row, 6, all_passed(years.column(5), years.box.height, texts), texts)
        sheet.skip(2)
    checks = len(parts) * (len(names) + 1) + len(names) * (len(parts) > 1)
    sheet.write(overall, 1, texts("all_agree"), font=style.BOLD_FONT)
    _mark(sheet, overall, 2, all_passed(f"F{top}:F{sheet.row - 2}", checks, texts), texts)
    sheet.define("verdict", Box.sized(overall, 2, 1, 1).on(sheet.name))


def write_sources(
    sheet: Sheet,
    warnings: Sequence[str],
    sources: Sequence[tuple[str, str]],
    texts: Texts,
) -> None:
    """`sources` are the inputs' names with their SHA-256."""
    notes = [texts(f"note.{key}", tolerance=TOLERANCE) for key in ("time", "inputs", "method")]
    for heading, lines in (("warnings", warnings), ("notes", notes)):
        if lines:
            sheet.heading(texts(f"heading.{heading}"))
            for line in lines:
                paragraph(sheet, line)
            sheet.skip()
    sheet.heading(texts("heading.sources", version=version("xladdin")))
    for name, checksum in sources:
        paragraph(sheet, name, 1)
        sheet.write(sheet.row - 1, 2, f"SHA-256 {checksum}", font=style.NOTE_FONT)


def _table(
    sheet: Sheet, heading: str, figures: Sequence[tuple[str, object, object]], texts: Texts
) -> None:
    columns = [
        Column(heading, wrap=True),
        Column(texts("result_column")),
        Column(texts("traced"), style.MONEY),
        Column(texts("engine"), style.MONEY),
        Column(texts("difference"), style.RATIO),
        Column(texts("check")),
        Column(texts("rule"), wrap=True),
    ]
    rows = [
        (
            texts("step.premium" if name == "premium" else f"figure.{name}"),
            name,
            traced,
            engine,
            Live(f"=ABS({address(row, 3)}-{address(row, 4)})"),
            verdict(f"{address(row, 5)}<{TOLERANCE}", texts),
            _RULES[name] and texts(f"rules.{_RULES[name]}"),
        )
        for row, (name, traced, engine) in enumerate(figures, sheet.row + 1)
    ]
    area = sheet.table(columns, rows)
    mark_verdicts(sheet, area.column(5), texts)
    for row, (name, *_) in enumerate(figures, area.box.top):
        sheet.worksheet.cell(row, 2).font = style.NOTE_FONT
        for column in (1, 3, 4) if name == "statutory_reserve" else ():
            sheet.worksheet.cell(row, column).font = style.BOLD_FONT


def _mark(sheet: Sheet, row: int, column: int, formula: Live, texts: Texts) -> None:
    sheet.write(row, column, formula)
    mark_verdicts(sheet, address(row, column), texts)
