"""Lays out the sheets of one part: lists of steps, and tables by year."""

from collections.abc import Iterable, Sequence

from openpyxl.styles import Alignment

from workbooks.layout import Book, Column, Live, Sheet, style
from workbooks.texts import Texts
from workbooks.trace.equations import Place, Series, Step, formula, printed
from workbooks.trace.part import Part
from workbooks.xlsx.addresses import Box

STEP_WIDTHS = (44, 27, 16, 70, 36)
_YEAR_WIDTH, _WIDTH = 5, 14.5
_LINE_HEIGHT = 16
_LEAST_COLUMNS = 13
"""So that every sheet prints at about one scale."""


class Pages:
    """`number` tells the sheets and names of several parts apart; a single one has 0."""

    def __init__(self, book: Book, texts: Texts, part: Part, subject: str, number: int) -> None:
        self.texts, self.part, self.subject, self.number = texts, part, subject, number
        self._book, self._suffix = book, f"_{number}" if number else ""
        self._places: dict[str, Place] = {}

    def sheet(self, key: str, widths: Sequence[float], **details: object) -> Sheet:
        name = self.texts(f"sheet.{key}", **details)
        return self._book.sheet(
            f"{name} ({self.number})" if self.number else name,
            f"{self.texts(f'title.{key}', **details)}: {self.subject}",
            self.texts(f"purpose.{key}", **details),
            widths,
        )

    def name(self, name: str) -> str:
        return name + self._suffix

    def live(self, equation: str, sheet: Sheet) -> Live:
        return formula(equation, self._places, self._suffix, sheet.name, {"t": self.part.t})

    def steps(self, sheet: Sheet, heading: str, steps: Iterable[Step]) -> None:
        if not (steps := [step for step in steps if step.equation]):
            return
        texts = self.texts
        columns = [
            Column(heading, wrap=True),
            Column(texts("name")),
            Column(texts("value"), style.MONEY),
            Column(texts("equation"), wrap=True),
            Column(texts("rule"), wrap=True),
        ]
        rows = [
            (
                step.label or texts(f"step.{step.name}"),
                self.name(step.name),
                self.live(step.equation, sheet),
                printed(step.equation, texts),
                step.rule and texts(f"rules.{step.rule}"),
            )
            for step in steps
        ]
        area = sheet.table(columns, rows)
        for row, step in enumerate(steps):
            sheet.define(self.name(step.name), area.cell(row, 2))
            label, name, value = (sheet.worksheet.cell(area.box.top + row, j) for j in (1, 2, 3))
            value.number_format, name.font = step.format, style.NOTE_FONT
            if step.is_result:
                label.font = value.font = style.BOLD_FONT
        sheet.skip()

    def years(self, key: str, first: int, columns: Iterable[Series], **details: object) -> None:
        """A sheet with a row for each k from `first` on. Later ones refer to its series."""
        series = [Series("k", self.texts("series.k"), format=style.WHOLE, by="")]
        series += [column for column in columns if column.equation or column.values is not None]
        widths = [_YEAR_WIDTH, *(_width(column.label) for column in series[1:])]
        widths += [_WIDTH] * (_LEAST_COLUMNS - len(series))
        sheet = self.sheet(key, widths, **details)
        sheet.table([Column(column.label, column.format) for column in series], [])
        top, years = sheet.row + 1, range(first, self.part.last + 1)
        here = {c.symbol: Place(sheet.name, j, top, first) for j, c in enumerate(series, 1)}
        self._places |= {c.symbol: here[c.symbol] for c in series if not _is_repeated(c)}
        cells = (self._cells(column, years, sheet, here) for column in series[1:])
        headers = [Column(_symbol(column), column.format) for column in series]
        sheet.table(headers, zip(years, *cells, strict=True), freeze=True)
        sheet.worksheet.print_title_rows = f"{top - 2}:{top - 1}"
        for position, column in enumerate(series, 1):
            if column.values:
                row = top + max(column.since - first, 0)
                sheet.mark_inputs(Box.sized(row, position, len(column.values), 1), None)
        sheet.skip()
        self._explain(sheet, series[1:])

    def _cells(
        self, series: Series, years: range, sheet: Sheet, here: dict[str, Place]
    ) -> list[object]:
        since = max(series.since, years[0])
        cells: list[object] = [None] * (since - years[0]) + list(series.values or ())
        places = self._places if _is_repeated(series) else self._places | here
        for k in range(since, years.stop) if series.equation else ():
            equation = series.equation
            if k == years[-1] and series.last is not None:
                equation = series.last
            if k == years[0] and series.first is not None:
                equation = series.first
            times = {"t": self.part.t, "k": k, "y": k - years[0]}
            live = formula(equation, places, self._suffix, sheet.name, times)
            cells.append(live if equation else None)
        return cells + [None] * (len(years) - len(cells))

    def _explain(self, sheet: Sheet, columns: Sequence[Series]) -> None:
        texts = self.texts
        sheet.heading(texts("equations"))
        for series in columns:
            lines = [printed(series.equation, texts) or texts("is_input")]
            if _is_repeated(series):
                lines = [texts("is_repeated", sheet=self._places[series.symbol].sheet)]
            if series.first:
                lines.append(texts("in_first_row", equation=printed(series.first, texts)))
            if series.last:
                lines.append(texts("in_last_row", equation=printed(series.last, texts)))
            rule = series.rule and texts(f"rules.{series.rule}")
            label = f"{_symbol(series)}: {series.label}"
            spans = (4, len(sheet.widths) - 7, 3)
            for span, text in zip(spans, (label, " ".join(lines), rule), strict=True):
                paragraph(sheet, text, span)
                sheet.row, sheet.column = sheet.row - 1, sheet.column + span
            sheet.column = 1
            sheet.skip()


def paragraph(sheet: Sheet, text: str, span: int | None = None) -> None:
    """A note that is part of the matter, and so is not grey."""
    cell = sheet.worksheet.cell(sheet.row, sheet.column)
    sheet.note(text, span)
    cell.font, cell.alignment = style.BODY_FONT, Alignment(wrap_text=True, vertical="center")
    height = sheet.worksheet.row_dimensions[sheet.row - 1]
    height.height = max(height.height or 0, _LINE_HEIGHT)


def repeated(series: Series) -> Series:
    """A column that shows a series of an earlier sheet, beside those that use it."""
    last = "" if series.last == "" or series.values is not None else None
    return Series(
        series.symbol, series.label, _symbol(series), series.format, last=last, by=series.by
    )


def _width(label: str) -> float:
    """No word of it is broken, such as a table's name in capitals."""
    words = (len(word) + sum(map(str.isupper, word)) / 4 for word in label.split())
    return max(_WIDTH, max(words, default=0) + 1)


def _is_repeated(series: Series) -> bool:
    return series.equation == _symbol(series)


def _symbol(series: Series) -> str:
    return f"{series.symbol}({series.by})" if series.by else series.symbol
