"""The sheet of policies that the portfolio templates share."""

from lifemath import BUILT_IN_TABLES
from lifemath.model.products import PRODUCTS
from lifemath.policies.sample import sample_policies
from workbooks.layout import Between, Book, Column, Live, OneOf, Sheet, style, validation
from workbooks.layout.sheet import FAIL, PASS
from workbooks.xlsx.addresses import Box, address

POLICY_ROWS = 1000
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


def add_policies(book: Book, front: Sheet) -> None:
    """A synthetic book under the name `policies`, and a check on the front that all of it fits."""
    sheet = book.sheet(
        "Policies",
        "The policies",
        f"A synthetic book: paste yours over it. For more than {POLICY_ROWS:,} rows, first insert "
        "rows inside the table. An empty term is lifelong, an empty premium is the net premium, "
        "and an empty count is 1. " + BUILT_IN_TABLES["DAV2004R_M"],
        (10, 17, 16, 10, 7, 9, 11, 8, 14, 9, 11, 8, 11),
    )
    sample = sample_policies(_SAMPLE_ROWS)
    columns = [sample.get(column.header, [None] * _SAMPLE_ROWS) for column in _COLUMNS]
    rows = zip(*columns, strict=True)
    box = sheet.table(_COLUMNS, rows, "policies", POLICY_ROWS - _SAMPLE_ROWS, freeze=True).box
    below = Box.sized(box.bottom + 1, box.left, 10, box.width).on(sheet.name)
    beside = Box.sized(box.top - 1, box.right + 1, 1, 1).on(sheet.name)
    fits = Live(f'=IF(AND(COUNTA({below})=0,ISBLANK({beside})),"{PASS}","{FAIL}")')
    front.result("All pasted data are read", fits, style.TEXT, "all_read", "else enlarge the table")
    front.verdicts(address(front.row - 1, 2))
    front.skip()
