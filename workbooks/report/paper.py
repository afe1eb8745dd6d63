"""What the pages of one report share: its language, its unit, and whose figures they are."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from lifemath.inputs.checks import Floats
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.portfolio.sums import NO_GROUP
from workbooks.layout import Book, Chart, Column, style
from workbooks.report.page import Line, Page, widths
from workbooks.report.units import Unit
from workbooks.texts import Texts

MOST_BARS = 16

_FRONT_PAGE = 850
"""Its height in points. Printing shrinks it to fit."""
_LEAST_CHART_ROWS, _CHART_ROWS = 10, 17


class Paper:
    def __init__(
        self,
        title: str,
        texts: Texts,
        size: float,
        subject: Sequence[str],
        currency: str,
        most_labels: int,
    ) -> None:
        """`size` is that of the book's largest total. `subject` stands under each title, and
        `most_labels` limits the lines of one grouping.
        """
        self.most_labels = most_labels
        self.book, self.texts, self.unit = Book(title), texts, Unit.of(size)
        self.currency, self.subtitle = currency, " · ".join(filter(None, subject))

    def page(self, name: str, title: str, widths: Sequence[float]) -> Page:
        return Page(self.book, name, title, self.subtitle, widths)

    def front_page(self, name: str, title: str, subtitle: str, widths: Sequence[float]) -> Page:
        page = Page(self.book, name, title, subtitle, widths)
        page.fit_on_one_page()
        page.worksheet["A2"].font = style.BOLD_FONT
        return page

    def columns(self, *headers: str) -> list[Column]:
        """Columns of money, after one of labels that is headed by the unit."""
        return [
            Column(self._name(self.unit)),
            *(Column(text, self.unit.amount) for text in headers),
        ]

    def small_changes(self, *headers: str) -> list[Column]:
        unit = self.unit.smaller
        return [Column(self._name(unit)), *(Column(text, unit.change) for text in headers)]

    def in_smaller_unit(self, label: str) -> str:
        """For a column among others in the report's own."""
        return f"{label} ({self._name(self.unit.smaller)})"

    def chart(
        self, title: str, x_title: str, x: str, series: Mapping[str, str], **more: Any
    ) -> Chart:
        units = self.texts("axis.thousands"), self.texts("axis.millions")
        y_title = self.currency or self.texts("axis.amount")
        return Chart(title, x_title, y_title, x, series, units=units, **more)

    def label(self, by: str, label: object) -> object:
        if by == "group":
            return self.texts("no_group") if label == NO_GROUP else label
        return self.texts(f"product.{label}") if label in BOOK_PRODUCTS else label

    def breakdown(self, by: str, labels: Sequence[object], amounts: Floats, key: int) -> list[Line]:
        """A heading, a line for each label, and the total, which is the last of the labels.

        `amounts` has a row for each column. Of too many labels, those that are smallest in the
        column `key` share a line.
        """
        shown, others = largest(amounts[key, :-1], self.most_labels)
        lines = [Line(self.texts(f"by.{by}"))]
        lines += [Line(self.label(by, labels[at]), amounts[:, at].tolist()) for at in shown]
        if others:
            label = self.texts("others", count=len(others))
            lines.append(Line(label, np.nansum(amounts[:, others], axis=1).tolist()))
        return [*lines, Line(self.texts("total"), amounts[:, -1].tolist(), is_total=True)]

    def end_front_page(self, front: Page, warnings: Sequence[str], chart: Chart) -> None:
        """With the warnings, and the chart if they leave room. Call it last."""
        front.section(self.texts("warnings.heading"))
        if not warnings:
            front.note(self.texts("warnings.none"))
        for shown, warning in enumerate(warnings):
            if front.lines_of(warning) > front.rows_left(_FRONT_PAGE):
                front.warning(self.texts("warnings.more", more=len(warnings) - shown))
                self._list_on_second_sheet(warnings)
                return
            front.warning(warning)
        if (rows := front.rows_left(_FRONT_PAGE)) >= _LEAST_CHART_ROWS:
            front.plot(chart, min(rows, _CHART_ROWS))

    def _name(self, unit: Unit) -> str:
        key = f"unit_of_currency.{unit.name}" if self.currency else f"unit.{unit.name}"
        return self.texts(key, currency=self.currency)

    def _list_on_second_sheet(self, warnings: Sequence[str]) -> None:
        title = self.texts("warnings.heading")
        page = self.page(title, title, widths(1, 20))
        page.skip()
        for warning in warnings:
            page.warning(warning)
        self.book.workbook.move_sheet(title, 2 - len(self.book.sheets))


def largest(amounts: Floats, most: int) -> tuple[list[int], list[int]]:
    """The positions of those to show, in their order, and of the others: none, or at least two."""
    order = np.argsort(-np.abs(amounts), kind="stable").tolist()
    shown = most if len(order) <= most else most - 1
    return sorted(order[:shown]), order[shown:]
