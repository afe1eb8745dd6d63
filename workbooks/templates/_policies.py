"""The sheet of policies that the portfolio templates share."""

from lifemath import BUILT_IN_TABLES, LifeTable
from lifemath.model.products import PRODUCTS
from lifemath.policies.sample import sample_policies
from workbooks.layout import (
    Area,
    Between,
    Book,
    Column,
    Live,
    OneOf,
    Sheet,
    Whole,
    style,
    validation,
)
from workbooks.layout.result_panels import all_read
from workbooks.xlsx.addresses import Box

POLICY_ROWS = 1000
_SAMPLE_ROWS = 200
_OWN_TABLES = 8
_COST = Between(0, 0.1999)

_COLUMNS = (
    Column("id", is_input=True),
    Column("product", valid=OneOf(PRODUCTS)),
    Column("table", valid=OneOf(list(BUILT_IN_TABLES), takes_others=True)),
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
    *(Column(cost, style.FINE_PERCENT, _COST) for cost in ("alpha", "beta", "gamma1", "gamma2")),
    Column("frequency", style.WHOLE, Whole(1, 12)),
)


def add_policies(book: Book, front: Sheet) -> None:
    """Defines `policies`, a synthetic book, and `own_tables`. The front gets their warnings."""
    sheet = book.sheet(
        "Policies",
        "The policies",
        f"A synthetic book: paste yours over it. For more than {POLICY_ROWS:,} rows, first insert "
        "rows inside the table. An empty term is lifelong, an empty premium is the net premium, "
        "and an empty count is 1. Costs are 0 if empty: alpha is of the sum of premiums, beta of "
        "each premium, gamma1 and gamma2 of the benefit while premiums are due and afterwards. "
        "frequency counts a year's instalments. A table is built in, or on the sheet Tables.",
        (10, 17, 16, 10, 7, 9, 11, 8, 14, 9, 11, 8, 11, *[9] * 4, 11),
    )
    sample = sample_policies(_SAMPLE_ROWS)
    columns = [sample.get(column.header, [None] * _SAMPLE_ROWS) for column in _COLUMNS]
    rows = zip(*columns, strict=True)
    area = sheet.table(_COLUMNS, rows, "policies", POLICY_ROWS - _SAMPLE_ROWS, freeze=True)
    tables = _own_tables(book)
    all_read(front, area, tables)
    _warn_of_missing_trend(front, area.column(2), _names(tables).on(tables.sheet))


def _own_tables(book: Book) -> Area:
    sheet = book.sheet(
        "Tables",
        "Your own life tables",
        "A column of q for each, under the name that the policies use; it replaces a built-in "
        "table of that name. Keep at least one. The sample is synthetic, and no policy uses it.",
        (6, *[11] * _OWN_TABLES),
    )
    sample = LifeTable.built_in("DAV2008T_M").q.tolist()
    sample = [q if q == 1 else round(0.7 * q, 6) for q in sample]
    names = ["OWN_M", *[""] * (_OWN_TABLES - 1)]
    columns = [Column(name, style.PROBABILITY, validation.SHARE) for name in names]
    rows = [[age, q, *[None] * (_OWN_TABLES - 1)] for age, q in enumerate(sample)]
    area = sheet.table([Column("age", style.WHOLE), *columns], rows, "own_tables", freeze=True)
    sheet.mark_inputs(_names(area), None)
    return area


def _names(tables: Area) -> Box:
    return Box.sized(tables.box.top - 1, 2, 1, _OWN_TABLES)


def _warn_of_missing_trend(front: Sheet, used: str, own: str) -> None:
    names = [name for name in BUILT_IN_TABLES if name.startswith("DAV2004R")]
    rows = "+".join(f'IF(COUNTIF({own},"{name}")=0,COUNTIF({used},"{name}"),0)' for name in names)
    front.result("Rows without trend", Live(f"={rows}"), style.COUNT, "rows_without_trend")
    warning = f"They use {BUILT_IN_TABLES[names[0]]} Put a table with trend on the sheet Tables."
    front.note(Live(f'=IF(rows_without_trend>0,"{warning}","")'), 3, lines=2)
