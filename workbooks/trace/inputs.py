"""What goes in: the row and its tariff as they are written, and the entries that hold."""

from collections.abc import Iterator
from typing import NamedTuple

from lifemath.model.payments import STATUSES
from lifemath.model.products import BOOK_PRODUCTS
from lifemath.policies.columns import DATES
from lifemath.policies.entries import cell_text
from lifemath.policies.words import AGE_RULES
from workbooks.layout import Column, Sheet, style
from workbooks.trace.decrements import table_columns, table_names
from workbooks.trace.pages import Pages
from workbooks.trace.years import age_rule, origin
from workbooks.xlsx.addresses import Box

_RATE = "0.000#%"


class _Line(NamedTuple):
    name: str
    value: object
    format: str = style.WHOLE
    origin: str = ""
    """By default that of the entry of this name."""
    is_input: bool = False


def write_entries(pages: Pages, sheet: Sheet) -> None:
    texts = pages.texts
    header = [Column(texts("heading.entries")), Column(texts("name"))]
    header += [Column(texts("value"), style.MONEY), Column(texts("origin")), Column(""), Column("")]
    sheet.table(header, [])
    for line in (*_words(pages), *_dates(pages), *_amounts(pages), *_assumptions(pages)):
        box = Box.sized(sheet.row, 3, 1, 1)
        sheet.write(sheet.row, 1, texts(f"entry.{line.name}"))
        sheet.write(sheet.row, 3, line.value, line.format)
        sheet.write(sheet.row, 4, line.origin or origin(pages, line.name))
        if not isinstance(line.value, str):
            sheet.write(sheet.row, 2, pages.name(line.name), font=style.NOTE_FONT)
            sheet.define(pages.name(line.name), box.on(sheet.name))
        if line.is_input:
            sheet.mark_inputs(box, None)
        sheet.skip()
    sheet.skip()


def write_as_written(pages: Pages, sheet: Sheet) -> None:
    part, texts = pages.part, pages.texts
    sources: dict[str, dict[str, object]] = {
        texts("heading.row", row=str(part.row)): dict(part.written)
    }
    if part.basis.tariffs and part.tariff:
        cells = part.basis.tariffs.as_written(part.tariff).items()
        heading = texts("heading.tariff", tariff=part.tariff)
        sources[heading] = {
            header: cell if isinstance(cell, float) else cell_text(cell) for header, cell in cells
        }
    for heading, written in sources.items():
        columns = [Column(heading, wrap=True), Column(texts("as_written"), wrap=True)]
        sheet.table(columns, [(header, cell) for header, cell in written.items() if cell != ""])
        sheet.skip()


def _words(pages: Pages) -> Iterator[_Line]:
    part, texts = pages.part, pages.texts
    yield _Line("product", texts(f"product.{BOOK_PRODUCTS[part.contract.product]}"))
    yield _Line("status", texts(f"status.{STATUSES[part.contract.status]}"))
    for column in table_columns(part):
        for who, (name, by_birth) in zip(("", "second_"), table_names(part, column), strict=False):
            source = origin(pages, column)
            if by_birth:
                year = str(int(part.number(f"{who}birth_year")))
                source = texts("origins.generation", origin=source, year=year)
            yield _Line(who + column, name, origin=source)
    if part.is_alive and part.has("birth_date"):
        yield _Line("age_rule", texts(f"age_rule.{AGE_RULES[age_rule(part)]}"))


def _dates(pages: Pages) -> Iterator[_Line]:
    part, format = pages.part, pages.texts.date_format
    day = part.basis.settings.valuation_date
    yield _Line("valuation_date", day, format, pages.texts("origins.settings"))
    yield from (_Line(name, part.entries[name].value, format) for name in DATES if part.has(name))


def _amounts(pages: Pages) -> Iterator[_Line]:
    part, contract = pages.part, pages.part.contract

    def amount(column: str, is_needed: object, format: str = style.MONEY) -> Iterator[_Line]:
        if is_needed:
            yield _Line(column, part.number(column), format, is_input=True)

    source = "annuity" if part.number("annuity") else "benefit"
    yield _Line("benefit", part.number("benefit"), style.MONEY, origin(pages, source), True)
    yield from amount("bonus", part.number("bonus"))
    yield from amount("death_benefit", part.has_death_benefit)
    if part.refunds_premiums:
        yield _Line("death_benefit", pages.texts("refund"))
    if part.has_guarantee:
        yield _Line("guarantee", contract.guarantee, style.WHOLE)
    yield from amount("growth", contract.growth, _RATE)
    if part.has_annuity_instalments:
        source = "annuity_frequency" if part.has("annuity_frequency") else "frequency"
        yield _Line(
            "annuity_frequency", contract.annuity_frequency, style.WHOLE, origin(pages, source)
        )
    has_instalment = part.is_paying and part.has("instalment") and not part.has("premium")
    yield from amount("premium", part.is_paying and part.has("premium"))
    yield from amount("instalment", has_instalment)
    if part.has_premium_instalments or has_instalment:
        yield _Line("frequency", contract.frequency, style.WHOLE)
    yield from amount("count", part.has("count"), "#,##0.00##")
    yield from amount("booked_reserve", part.has("booked_reserve"))


def _assumptions(pages: Pages) -> Iterator[_Line]:
    part, contract, settings = pages.part, pages.part.contract, pages.part.basis.settings
    in_settings = pages.texts("origins.settings")

    def rate(name: str, value: object, is_needed: object, source: str = "") -> Iterator[_Line]:
        if is_needed:
            yield _Line(name, value, _RATE, source, True)

    yield from rate("rate", part.policy.rate, True)
    source = pages.texts(f"origins.{settings.reference_rate_origin}")
    source = "" if part.has("reference_rate") else source
    yield from rate("reference_rate", part.reserving.reference_rate, True, source)
    yield from rate("base_rate", settings.base_rate, part.has_base_rate, in_settings)
    yield from rate("alpha", contract.alpha, part.has_alpha)
    yield from rate("beta", contract.beta, part.is_paying)
    for name, is_needed in (("gamma1", part.is_paying), ("gamma2", part.is_alive)):
        source = origin(pages, name if part.has(name) else "gamma")
        yield from rate(name, getattr(contract, name), is_needed, source)
    options = (
        part.option(column, best) for best in (False, True) for column in ("lapse", "lump_sum")
    )
    for column in filter(None, dict.fromkeys(options)):
        value = part.entries[column].value
        yield _Line(column, value, _RATE, is_input=not isinstance(value, str))
    if not (part.has_best_estimate and part.is_alive):
        return
    real, factor = part.experience, "best_estimate_mortality"
    yield from rate(factor, real.mortality, part.has(factor))
    yield from rate("surrender_share", real.lapse.surrender_share, part.has_leavers(True))
    if real.has_costs:
        yield _Line("expense", part.number("expense"), style.MONEY, is_input=True)
    yield from rate("commission", real.commission, real.has_costs and part.is_paying)
    yield from rate("expense_inflation", settings.expense_inflation, True, in_settings)
