"""The sheet of policies that the portfolio templates share."""

from lifemath import BUILT_IN_TABLES
from lifemath.portfolio.sample import sample_policies
from lifemath.products.contracts import PRODUCTS
from workbooks.layout import Between, Book, Column, OneOf, style, validation

POLICY_ROWS = 300
_SAMPLE_ROWS = 200

_COLUMNS = (
    Column("id", is_input=True),
    Column("product", valid=OneOf(PRODUCTS)),
    Column("table", valid=OneOf(list(BUILT_IN_TABLES))),
    Column("entry_age", style.WHOLE, validation.AGE),
    Column("term", style.WHOLE, validation.TERM),
    Column("elapsed", style.YEARS, Between(0, 130)),
    Column("benefit", style.ROUND_MONEY, validation.AMOUNT),
    Column("rate", style.PERCENT, validation.RATE),
    Column("premium_term", style.WHOLE, validation.TERM),
    Column("deferral", style.WHOLE, validation.TIME),
    Column("premium", style.MONEY, validation.AMOUNT),
    Column("count", style.COUNT, validation.AMOUNT),
    Column("group", is_input=True),
)


def add_policies(book: Book) -> None:
    """A synthetic book under the name `policies`, with spare rows."""
    sheet = book.sheet(
        "Policies",
        "The policies",
        "A synthetic book: paste yours over it. For more rows, insert them inside the table. An "
        "empty term is lifelong, an empty premium is the net premium, and an empty count is 1. "
        + BUILT_IN_TABLES["DAV2004R_M"],
        (10, 17, 16, 10, 7, 9, 11, 8, 14, 9, 11, 8, 11),
    )
    sample = sample_policies(_SAMPLE_ROWS)
    columns = [sample.get(column.header, [None] * _SAMPLE_ROWS) for column in _COLUMNS]
    rows = zip(*columns, strict=True)
    sheet.table(_COLUMNS, rows, "policies", spare=POLICY_ROWS - _SAMPLE_ROWS, freeze=True)
