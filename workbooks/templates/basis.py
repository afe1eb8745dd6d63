"""The assumptions for xladdin close: settings, tariffs, lapse, curve, assets and tables."""

from collections.abc import Mapping, Sequence
from typing import Any

from lifemath.alm.holdings import HOLDING_FIELDS
from lifemath.closing.basis import GUIDE, SHEETS
from lifemath.closing.lapse_patterns import LAPSE_YEAR
from lifemath.closing.sample_basis import YEAR, sample_basis
from lifemath.closing.scenarios import SCENARIO_YEAR
from lifemath.closing.settings import SETTING_FIELDS
from lifemath.closing.tariffs import TARIFF_FIELDS
from lifemath.inputs.fields import Field
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.mortality.tables import BUILT_IN_TABLES
from lifemath.policies.columns import EXTRACT_FIELDS
from lifemath.policies.words import AGE_RULES
from lifemath.regulation.market_rates import PUBLISHED_YEARS
from lifemath.regulation.rule_sets import RULE_SETS
from workbooks.layout import Area, Between, Book, Column, Live, OneOf, Sheet, Whole, style
from workbooks.layout.validation import AMOUNT, DATE, RATE, SHARE, Valid
from workbooks.xlsx.addresses import Box, address

Columns = Mapping[str, Sequence[Any]]
Entry = tuple[str, Valid | None]
"""A cell's format, and what it accepts."""

_SHEET_HELP = {field.name: field.help for field in SHEETS}
_FREQUENCY: Entry = (style.WHOLE, OneOf(["1", "2", "4", "12"]))
_SETTINGS: dict[str, Entry] = {
    "valuation_date": (style.DATE, DATE),
    "solvency_rules": (style.WHOLE, OneOf([*map(str, RULE_SETS)])),
    "convergence": (style.YEARS, Between(0.01, 1)),
    "first_smoothing_point": (style.WHOLE, Whole(1, PUBLISHED_YEARS)),
}
_ASSETS: dict[str, Entry] = {
    "name": (style.TEXT, None),
    "nominal": (style.ROUND_MONEY, Between(-1e12, 1e12)),
    "coupon": (style.FINE_PERCENT, RATE),
    "frequency": _FREQUENCY,
    "maturity": (style.DATE, DATE),
    "amount": (style.ROUND_MONEY, Between(-1e12, 1e12)),
    "date": (style.DATE, DATE),
}
_SPARE_ROWS, _SPARE_COLUMNS = 20, 2


def build(year: int = YEAR) -> Book:
    book, parts = Book("The basis of a close"), sample_basis(year)
    guide = book.sheet(
        GUIDE,
        "The basis of a close",
        "What does xladdin close assume beyond the extract? Every figure here is synthetic: "
        "replace them with yours. Only settings is required, and a sheet that you empty or delete "
        "is left out. This guide is not read, and nothing here needs the add-in.",
        (24, 26, 66, 28),
    )
    settings = _settings(book, parts["settings"])
    tariffs = _tariffs(book, parts)
    _yearly(book, "lapse", "Lapse rates by policy year", LAPSE_YEAR, parts["lapse"], SHARE)
    _curve(book, "curve", "The risk-free curve", parts["curve"])
    _curve(book, "basic_curve", "The curve without volatility adjustment", {})
    assets = _assets(book, parts["assets"])
    _yearly(book, "scenarios", "Paths of the swap rate", SCENARIO_YEAR, parts["scenarios"], RATE)
    for name, table in parts["tables"].items():
        _life_table(book, name, table)
    guide.heading("In this workbook")
    for label, formula, format in (
        ("Valuation date", settings.cell(0, 1), style.DATE),
        ("Tariffs", f"COUNTA({tariffs.column(0)})", style.COUNT),
        ("Nominal of the bonds", f"SUM({assets.column(1)})", style.ROUND_MONEY),
    ):
        guide.result(label, Live(f"={formula}"), format, headline=label == "Tariffs")
    guide.skip()
    _explain(guide)
    return book


def _explain(guide: Sheet) -> None:
    guide.heading("To close the year")
    guide.note("xladdin close EXTRACT --basis THIS.xlsx -o FOLDER")
    guide.note(
        "The extract has a row for each contract or part of one, with the columns below. xladdin "
        "demo writes a synthetic one that fits these tariffs."
    )
    guide.skip()
    _glossary(guide, "Sheet", "The sheets", SHEETS)
    guide.note(
        "Any other sheet is a life table, named as the sheet, in any form that xladdin import "
        "reads. For the table NAME, a life's sex picks NAME_M or NAME_F. Built in are "
        f"{', '.join(BUILT_IN_TABLES)}."
    )
    guide.skip()
    guide.page_break()
    _glossary(guide, "Column", "The columns of the extract and of the tariffs", EXTRACT_FIELDS)
    guide.skip()
    _glossary(guide, "Column", "The columns of the assets", HOLDING_FIELDS)


def _glossary(sheet: Sheet, kind: str, heading: str, fields: Sequence[Field]) -> None:
    sheet.heading(heading)
    rows = [[field.name, _german(field), field.help, _default(field)] for field in fields]
    headers = (kind, "In German", "Meaning", *["If blank"] * any(row[-1] for row in rows))
    columns = [Column(header, wrap=True) for header in headers]
    area = sheet.table(columns, [row[: len(columns)] for row in rows])
    _rule_off(sheet, area)


def _rule_off(sheet: Sheet, area: Area) -> None:
    """Rows of several lines need a line between them."""
    for spot in area.box.positions():
        sheet.worksheet.cell(*spot).border = style.BOX


def _german(field: Field) -> str:
    return next(iter(field.synonyms), "")


def _default(field: Field) -> str | None:
    if isinstance(field.default, int | float):
        is_share = field.unit == "share" and field.default
        return f"{field.default * 100:g}%" if is_share else f"{field.default:g}"
    return field.default


def _settings(book: Book, given: Mapping[str, Any]) -> Area:
    answers = "What holds for the whole book? Enter the values: the other columns are help."
    sheet = book.sheet("settings", "Settings", answers, (22, 16, 28, 56, 24))
    rows = [[f.name, given.get(f.name), _default(f), f.help, _german(f)] for f in SETTING_FIELDS]
    helps = (Column(header, wrap=True) for header in ("If blank", "Meaning", "In German"))
    area = sheet.table([Column("name"), Column("value", style.WHOLE), *helps], rows)
    _rule_off(sheet, area)
    for row, field in enumerate(SETTING_FIELDS, area.box.top):
        usual = (style.PERCENT, RATE) if field.numeric else (style.TEXT, None)
        sheet.worksheet.cell(row, 2).number_format, valid = _SETTINGS.get(field.name, usual)
        sheet.mark_inputs(Box.sized(row, 2, 1, 1), valid)
    return area


def _tariffs(book: Book, parts: Mapping[str, Any]) -> Area:
    names = [*parts["tables"], *BUILT_IN_TABLES]
    stems = dict.fromkeys(name.removesuffix("_M").removesuffix("_F") for name in names)
    table = (style.TEXT, OneOf([*stems], takes_others=True))
    lapse = (style.PERCENT, OneOf([*parts["lapse"]][1:], takes_others=True))
    entries: dict[str, Entry] = {
        **dict.fromkeys(parts["tariffs"], (style.PERCENT, SHARE)),
        "tariff": (style.TEXT, None),
        "product": (style.TEXT, OneOf(BOOK_PRODUCTS)),
        "age_rule": (style.TEXT, OneOf(AGE_RULES)),
        "death_benefit": (style.ROUND_MONEY, OneOf(["premiums"], takes_others=True)),
        "annuity_frequency": _FREQUENCY,
        "best_estimate_mortality": (style.PERCENT, Between(0, 10)),
        **dict.fromkeys(("gamma1", "gamma2"), (style.FINE_PERCENT, SHARE)),
        "expense": (style.MONEY, AMOUNT),
        **dict.fromkeys(("rate", "reference_rate"), (style.PERCENT, RATE)),
        **dict.fromkeys(("table", "reserving_table", "best_estimate_table"), table),
        **dict.fromkeys(("lapse", "best_estimate_lapse"), lapse),
    }
    widths = [
        max(len(header) + 2, *(1.2 * len(x) + 2 if isinstance(x, str) else 8 for x in column))
        for header, column in parts["tariffs"].items()
    ]
    help = (
        f"{_SHEET_HELP['tariffs']} Select a header for its help; the guide lists the columns that "
        "you can add."
    )
    sheet = book.sheet("tariffs", "Tariffs", "Defaults.", widths)
    sheet.write(sheet.row - 1, 2, help, font=style.NOTE_FONT)  # not in the column that repeats
    area = _inputs(sheet, entries, parts["tariffs"], TARIFF_FIELDS)
    sheet.worksheet.freeze_panes = address(area.box.top, 2)
    sheet.worksheet.print_title_cols, sheet.worksheet.page_setup.fitToWidth = "A:A", 2
    sheet.fit_on_one_page()
    return area


def _assets(book: Book, bonds: Columns) -> Area:
    answers = (
        f"{_SHEET_HELP['assets']} A row holds a bond, or an amount with its date. Select a header "
        "for its help."
    )
    sheet = book.sheet("assets", "Assets", answers, (22, 15, 10, 11, 12, 15, 12))
    return _inputs(sheet, _ASSETS, bonds, HOLDING_FIELDS)


def _yearly(book: Book, name: str, title: str, year: Field, rates: Columns, valid: Valid) -> None:
    answers = f"{_SHEET_HELP[name]} {year.help} For a further name, add a column."
    sheet = book.sheet(name, title, answers, (8, *[13] * (len(rates) - 1 + _SPARE_COLUMNS)))
    entries: dict[str, Entry] = dict.fromkeys(rates, (style.PERCENT, valid))
    _inputs(sheet, entries | {"year": (style.WHOLE, Whole(1, 2200))}, rates, [year])


def _curve(book: Book, name: str, title: str, rates: Columns) -> None:
    advice = "These are synthetic: paste EIOPA's over them." if rates else "Else leave it empty."
    sheet = book.sheet(name, title, f"{_SHEET_HELP[name]} {advice}", (8, 12, 60))
    entries: dict[str, Entry] = {
        "year": (style.WHOLE, Whole(1, PUBLISHED_YEARS)),
        "spot": (style.FINE_PERCENT, RATE),
    }
    _inputs(sheet, entries, rates, spare=0 if rates else PUBLISHED_YEARS)
    if not rates:
        sheet.print_down_to(_SPARE_ROWS)


def _life_table(book: Book, name: str, table: Columns) -> None:
    has_trend = len(table) > 2
    answers = "Invented, and no table of the DAV's." + has_trend * (
        " Each later calendar year multiplies q by exp(-trend)."
    )
    title = f"A synthetic {'generation' if has_trend else 'life'} table"
    sheet = book.sheet(name, title, answers, (8, 12, 22, 40))
    entries: dict[str, Entry] = dict.fromkeys(table, (style.PROBABILITY, SHARE))
    _inputs(sheet, entries | {"age": (style.WHOLE, Whole(0, 130))}, table, spare=0)


def _inputs(
    sheet: Sheet,
    entries: Mapping[str, Entry],
    given: Columns,
    fields: Sequence[Field] = (),
    spare: int = _SPARE_ROWS,
) -> Area:
    """A table of inputs, whose headers show the help of their `fields`."""
    columns = [Column(header, *entry, is_input=True) for header, entry in entries.items()]
    rows = [dict(zip(given, row, strict=True)) for row in zip(*given.values(), strict=True)]
    cells = [[row.get(header) for header in entries] for row in rows]
    area = sheet.table(columns, cells, spare=spare, freeze=True)
    for field in (field for field in fields if field.name in entries):
        default = f" If blank: {_default(field)}." * (field.default is not None)
        column = 1 + [*entries].index(field.name)
        sheet.hint(area.box.top - 1, column, _german(field), field.help + default)
    return area
