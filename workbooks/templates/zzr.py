"""The statutory ZZR of a book: reference rate, run-off, Sicherungsbedarf."""

from dataclasses import replace

from lifemath.files.package_data import data_rows
from lifemath.regulation.reference_rates import (
    FIRST_CORRIDOR_YEAR,
    last_built_in_year,
    last_published_year,
)
from workbooks.layout import (
    Book,
    Chart,
    Column,
    Live,
    OneOf,
    Sheet,
    Whole,
    picked,
    style,
    validation,
)
from workbooks.layout.result_panels import reason
from workbooks.layout.workings import Block, add_workings
from workbooks.report.columns import COLUMNS
from workbooks.report.statutory import ESTIMATE_NOTE, RUN_OFF_NOTE, run_off_chart
from workbooks.templates._policies import add_policies

_RUN_OFF_YEARS = 15
_SWAP_YEARS = 20
_SWAP_RATE = 0.027
_GENERATION_ROWS = 200
_FLOOR = 'floor_policies="yes"'
_GENERATIONS = f"LV_ZZR_GENERATIONS(policies,reference_rate,base_rate,own_tables,{_FLOOR})"
_GENERATION_COLUMNS = (
    *("rate", "count", "reserve", "modified_duration", "zzr_estimate", "zzr"),
    *("mean_rate", "mean_rate_after_zzr", "sicherungsbedarf"),
)


def build() -> Book:
    book = Book("Zinszusatzreserve")
    front = book.sheet(
        "ZZR",
        "The Zinszusatzreserve of a book",
        "What does section 5 DeckRV add to the reserve, and how will that run off? Change the "
        "yellow cells, here and on the sheets Policies, Tables and Reference rate. The book is "
        f"synthetic, and so are the swap rates from {last_published_year() + 1} on, which drive "
        "the run-off.",
        (30, 16, 34, 3, *[11] * 6),
    )
    front.fit_on_one_page()
    _inputs(front)
    add_policies(book, front)
    reason(front, ["reference_rate", "generations_formula"], 3, lines=3)
    _results(front)
    margin = _margin(front)
    _reference_rate(book, front)
    _generations(book)
    _run_off(book, front)
    add_workings(book, margin)
    return book


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Assumptions", 3)
    years = Whole(FIRST_CORRIDOR_YEAR, last_published_year() + _SWAP_YEARS - _RUN_OFF_YEARS)
    sheet.input("Financial year", last_built_in_year(), style.WHOLE, "financial_year", years)
    sheet.input(
        "Base rate (Bezugszins)",
        _SWAP_RATE,
        style.PERCENT,
        "base_rate",
        validation.RATE,
        "for the Sicherungsbedarf",
    )
    sheet.input(
        "Floor each policy at zero", "yes", style.TEXT, "floor_policies", OneOf(["yes", "no"])
    )


def _results(sheet: Sheet) -> None:
    sheet.heading("Results", 3)
    rate = Live("=LV_REFERENCE_RATE(financial_year,swap_means)")
    derived = 'IFERROR(VLOOKUP(financial_year,corridor,2,FALSE)="derived",FALSE)'
    source = Live(
        f'=IF(financial_year<={last_published_year()},"as published",'
        f'IF({derived},"derived, not read from a publication","from the swap rates given"))'
    )
    sheet.result("Reference rate", rate, style.PERCENT, "reference_rate", source, headline=True)
    for name, note in (
        ("reserve", "at the technical rates"),
        ("zzr", "by the 15-year rule, policy by policy"),
        ("zzr_estimate", "a rule of thumb"),
        ("sicherungsbedarf", "beyond reserve and ZZR"),
        ("mean_rate", "technical rates, weighted by reserve"),
        ("mean_rate_after_zzr", ""),
    ):
        formula = Live(f"={picked('total', 'generations', _GENERATION_COLUMNS.index(name) + 1)}")
        column, is_headline = COLUMNS[name], name in ("reserve", "zzr", "mean_rate")
        sheet.result(column.header, formula, column.format, f"total_{name}", note, is_headline)
    sheet.skip()


def _margin(sheet: Sheet) -> Block:
    sheet.heading("Yields and margin", 3)
    inputs = {
        "current_yield": ("Current yield", 0.029, "ordinary income less expenses"),
        "extraordinary_yield": ("Extraordinary result", 0.005, "as a share of the reserve"),
        "funding_gains": ("Of it, to fund one-off expenses", 0.004, "ZZR and valuation reserves"),
        "reinvestment_rate": ("Reinvestment rate", 0.032, ""),
    }
    for name, (label, value, note) in inputs.items():
        sheet.input(label, value, style.PERCENT, name, validation.RATE, note)
    call = f"LV_INTEREST_MARGIN(1,total_mean_rate,{','.join(inputs)})"
    block = Block("margins", "Yields and margins", call, 8, format=style.PERCENT)
    for label, note in (
        ("Net yield", ""),
        ("Underlying yield", "without the gains for one-off expenses"),
        ("Margin", "underlying yield less mean rate"),
        ("Long-run margin", "reinvestment rate less mean rate"),
    ):
        sheet.result(label, Live(f"={block[label]}"), style.PERCENT, note=note)
    return block


def _reference_rate(book: Book, front: Sheet) -> None:
    last, derived = last_published_year(), last_built_in_year()
    sheet = book.sheet(
        "Reference rate",
        "The reference rate by the corridor method",
        f"The rates up to {last} are the published ones. That of {derived} is derived, unless you "
        "enter its mean for January to September. Later years follow from your means of the "
        "10-year euro swap rate; those in the yellow cells are synthetic. Where gap and limit have "
        "the same sign, the rate moves by the smaller.",
        (7, 12, 14, 4, 7, 14, 11, 10, 10, 11),
    )
    sheet.fit_on_one_page()
    top = sheet.row
    history = [
        [int(row["year"]), float(row["mean_12m"]), float(row["mean_jan_sep"])]
        for row in data_rows("swap_means.csv")
        if int(row["year"]) >= FIRST_CORRIDOR_YEAR
    ]
    later = range(last + 1, last + _SWAP_YEARS + 1)
    path = [[year, _SWAP_RATE, _SWAP_RATE if year > derived else None] for year in later]
    headers = ("Swap mean of the year", "January to September")
    means = sheet.table(
        [Column("Year", style.WHOLE), *(Column(h, style.PERCENT) for h in headers)], history + path
    )
    given = means.box._replace(top=means.box.top + len(history))
    sheet.mark_inputs(given._replace(left=2), validation.RATE)
    sheet.define("swap_means", given.on(sheet.name))
    sheet.move_to(f"E{top}")
    columns = [
        Column("Year", style.WHOLE),
        Column("January to September", style.PERCENT),
        Column("Ten-year mean", style.FINE_PERCENT),
        *(Column(header, style.PERCENT) for header in ("Gap", "Limit", "Reference rate")),
    ]
    formula = f"=LV_REFERENCE_RATE_STEPS({later[-1]},swap_means)"
    steps = sheet.spill(formula, columns, means.box.height, name="corridor")
    series = {
        f"Swap rate, as entered from {last + 1}": means.column(1),
        "Reference rate": steps.column(5),
    }
    front.chart(Chart("The corridor", "Year", "Rate", means.column(0), series, "0.0%"), "E18:J33")


def _generations(book: Book) -> None:
    sheet = book.sheet(
        "Generations",
        "By tariff generation",
        f"How near does the rule of thumb come? {ESTIMATE_NOTE}",
        (9, 9, 15, 18, 14, 14, 12, 20, 17),
    )
    columns = [COLUMNS[name] for name in _GENERATION_COLUMNS]
    area = sheet.spill(f"={_GENERATIONS}", columns, _GENERATION_ROWS, name="generations")
    sheet.define("generations_formula", area.cell(-1, 0))


def _run_off(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Run-off",
        "The run-off",
        f"How will the ZZR develop? {RUN_OFF_NOTE}",
        (14, 15, 4, 15, *[15] * 3),
    )
    top = sheet.row
    rows = [[Live(f"=financial_year+{year}")] for year in range(_RUN_OFF_YEARS + 1)]
    years = sheet.table([Column("Financial year", style.WHOLE)], rows).column(0)
    sheet.move_to(f"B{top}")
    formula = f"=LV_REFERENCE_RATE({years},swap_means)"
    path = sheet.spill(formula, [COLUMNS["reference_rate"]], len(rows), own_header=False)
    sheet.move_to(f"D{top}")
    run_off = sheet.spill(
        f"=LV_ZZR_RUN_OFF(policies,{path.column(0)},own_tables,{_FLOOR})",
        [
            Column("Years from now", style.WHOLE),
            *(COLUMNS[n] for n in ("reference_rate", "zzr", "change")),
        ],
        len(rows),
    )
    front.chart(replace(run_off_chart(run_off), y_format=style.MILLIONS), "E4:J16")
