"""Regression: every figure of Radermacher's dissertation, live."""

from workbooks.regression import radermacher_interest as interest
from workbooks.regression import radermacher_life as life
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.radermacher_appendix import CITATION, add_appendix


def build() -> CheckedBook:
    book = CheckedBook("Durations for interest and biometric risk", CITATION)
    interest.section_3_1(book)
    interest.table_3_1(book)
    interest.table_3_2(book)
    interest.table_4_1(book)
    interest.table_4_2(book)
    life.example_5_7(book)
    life.example_5_8(book)
    life.example_5_9(book)
    life.example_5_20(book)
    life.example_5_32(book)
    interest.example_6_2(book)
    add_appendix(book)
    book.sum_up()
    return book
