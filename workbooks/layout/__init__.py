"""The one way to lay out a sheet: every template and report is a `Book` of `Sheet`s."""

from workbooks.layout.book import Book
from workbooks.layout.charts import Chart
from workbooks.layout.parts import Area, Column, Live, picked
from workbooks.layout.sheet import Sheet
from workbooks.layout.validation import Between, OneOf, Whole

__all__ = [
    "Area",
    "Between",
    "Book",
    "Chart",
    "Column",
    "Live",
    "OneOf",
    "Sheet",
    "Whole",
    "picked",
]
