"""The ages and terms. Those that follow from dates are formulas, checked against the engine's."""

from collections.abc import Iterator
from typing import NamedTuple

from lifemath.model.products import LIFELONG
from lifemath.policies.words import CALENDAR, LAST, NEAREST, meaning
from workbooks.layout import Area, Column, Sheet, style
from workbooks.trace.equations import printed
from workbooks.trace.pages import Pages
from workbooks.trace.part import Part
from workbooks.trace.verdicts import mark_verdicts, verdict
from workbooks.xlsx.addresses import address

_FRACTION = "0.0000"
_SAME_DAY = "1E-9"
_AGES = {
    CALENDAR: "YEAR(start_date)-YEAR({0})",
    NEAREST: "ROUND(DAYS360({0},start_date,TRUE)/360,0)",
    LAST: "INT(YEAR(start_date)-YEAR({0})+(MONTH(start_date)-MONTH({0}))/12"
    "+(DAY(start_date)-DAY({0}))/400)",
}
_START_YEAR = (
    "INT(YEAR(valuation_date+1)+DAYS360(DATE(YEAR(valuation_date+1),1,1),valuation_date+1,TRUE)/360"
    "-elapsed+1/720)"
)


class _Years(NamedTuple):
    name: str
    value: object
    """The engine's."""
    equation: str = ""
    """Without one, it is an entry."""
    origin: str = ""
    format: str = style.WHOLE


def write_years(pages: Pages, sheet: Sheet) -> Area:
    """It gives the table, whose last column holds the verdicts."""
    texts, lines = pages.texts, [*_terms(pages), *_ages(pages)]
    columns = [
        Column(texts("heading.years")),
        Column(texts("name")),
        Column(texts("value"), style.WHOLE),
        Column(texts("equation_or_origin"), wrap=True),
        Column(texts("engine"), style.WHOLE),
        Column(texts("check")),
    ]
    rows = [
        (
            texts(f"entry.{line.name}"),
            pages.name(line.name),
            pages.live(line.equation, sheet) if line.equation else line.value,
            printed(line.equation, texts) or line.origin or origin(pages, line.name),
            line.value,
            verdict(f"ABS({address(row, 3)}-{address(row, 5)})<1E-8", texts),
        )
        for row, line in enumerate(lines, sheet.row + 1)
    ]
    area = sheet.table(columns, rows)
    for row, line in enumerate(lines):
        sheet.define(pages.name(line.name), area.cell(row, 2))
        name, value, engine = (sheet.worksheet.cell(area.box.top + row, j) for j in (2, 3, 5))
        value.number_format = engine.number_format = line.format
        name.font = style.NOTE_FONT
    mark_verdicts(sheet, area.column(5), texts)
    sheet.skip()
    return area


def origin(pages: Pages, column: str) -> str:
    if not (entry := pages.part.entries.get(column)):
        return pages.texts("origins.default")
    return pages.texts(f"origins.{entry.origin}", header=entry.header, tariff=pages.part.tariff)


def age_rule(part: Part) -> int:
    is_given = part.has("age_rule")
    return meaning("age_rule", str(part.entries["age_rule"].value)) if is_given else CALENDAR


def _terms(pages: Pages) -> Iterator[_Years]:
    part, contract, has_start = pages.part, pages.part.contract, pages.part.has("start_date")

    def until(day: str) -> str:
        return f"ROUND(DAYS360(start_date,{day},TRUE)/360,0)" if has_start and part.has(day) else ""

    elapsed = "DAYS360(start_date,valuation_date+1,TRUE)/360" if has_start else ""
    value = part.policy.t + part.policy.fraction if has_start else part.number("elapsed")
    yield _Years("elapsed", value, elapsed, format=_FRACTION)
    yield _Years("t", part.t, "INT(elapsed)" if has_start else f"INT(elapsed+{_SAME_DAY})")
    if part.is_within_year:
        yield _Years("fraction", part.policy.fraction, "elapsed-t", format=_FRACTION)
    source = pages.texts("origins.lifelong") if contract.term == LIFELONG else ""
    yield _Years("term", contract.term, until("end_date"), source)
    if part.is_annuity:
        yield _Years("deferral", contract.deferral, until("annuity_start"))
    if not part.is_paying:
        return
    usual = "MAX(deferral,1)" if part.is_annuity else "term"
    if years := until("premium_end"):
        yield _Years("premium_term", contract.premium_term, f"MAX({years},1)")
    elif part.has("premium_term"):
        yield _Years("premium_term", contract.premium_term)
    elif part.has("frequency") and meaning("frequency", str(part.entries["frequency"].value)) < 0:
        yield _Years("premium_term", 1, origin=origin(pages, "frequency"))
    else:
        yield _Years("premium_term", contract.premium_term, usual)


def _ages(pages: Pages) -> Iterator[_Years]:
    part, lives = pages.part, pages.part.policy.lives
    ages = [("", "entry_age", lives.age), ("second_", "second_age", lives.second_age)]
    for who, name, age in ages[: part.is_alive + part.has_second_life]:
        birth, equation = f"{who}birth_date", ""
        if part.has(birth) and part.has("start_date"):
            equation = _AGES[age_rule(part)].format(birth)
        elif part.entries[name].origin == "other_entries":
            year = f"YEAR({birth})" if part.has(birth) else "birth_year"
            if not part.has(birth):
                yield _Years(year, part.number(year))
            equation = f"{'YEAR(start_date)' if part.has('start_date') else _START_YEAR}-{year}"
        yield _Years(name, age, equation)
