"""The statutory ZZR of a book: reference rate, run-off, Sicherungsbedarf."""

from lifemath.regulation.corridor import FIRST_CORRIDOR_YEAR, last_published_year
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
from workbooks.report.columns import COLUMNS, spill_columns
from workbooks.report.statutory import ESTIMATE_NOTE, RUN_OFF_NOTE, run_off_chart
from workbooks.templates._policies import add_policies

_RUN_OFF_YEARS = 15
_SWAP_YEARS = 20
_SWAP_RATE = 0.027
_GENERATION_ROWS = 16
_FLOOR = 'floor_policies="yes"'
_GENERATIONS = f"LV_ZZR_GENERATIONS(policies,reference_rate,base_rate,,{_FLOOR})"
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
        "yellow cells, here and on the sheets Policies and Reference rate.",
        (30, 16, 34, 3, *[11] * 6),
    )
    front.fit_on_one_page()
    _inputs(front)
    add_policies(book, front)
    _results(front)
    _margin(front)
    _reference_rate(book, front)
    _generations(book)
    _run_off(book, front)
    return book


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Assumptions", 3)
    years = Whole(FIRST_CORRIDOR_YEAR, last_published_year() + _SWAP_YEARS - _RUN_OFF_YEARS)
    sheet.input("Financial year", last_published_year(), style.WHOLE, "financial_year", years)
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
    sheet.result("Reference rate", rate, style.PERCENT, "reference_rate", headline=True)
    for name, note in (
        ("reserve", "at the technical rates"),
        ("zzr", "by the 15-year rule, policy by policy"),
        ("zzr_estimate", "a rule of thumb"),
        ("sicherungsbedarf", "beyond reserve and ZZR"),
        ("mean_rate", "technical rates, weighted by reserve"),
        ("mean_rate_after_zzr", ""),
    ):
        formula = Live(f"={picked('total', _GENERATIONS, _GENERATION_COLUMNS.index(name) + 1)}")
        column, is_headline = COLUMNS[name], name in ("reserve", "zzr", "mean_rate")
        sheet.result(column.header, formula, column.format, f"total_{name}", note, is_headline)
    sheet.skip()


def _margin(sheet: Sheet) -> None:
    sheet.heading("Yields and margin", 3)
    inputs = {
        "current_yield": ("Current yield", 0.029, "ordinary income less expenses"),
        "extraordinary_yield": ("Extraordinary result", 0.005, "as a share of the reserve"),
        "funding_gains": ("Of it, to fund one-off expenses", 0.004, "ZZR and valuation reserves"),
        "reinvestment_rate": ("Reinvestment rate", 0.032, ""),
    }
    for name, (label, value, note) in inputs.items():
        sheet.input(label, value, style.PERCENT, name, validation.RATE, note)
    block = f"LV_INTEREST_MARGIN(1,total_mean_rate,{','.join(inputs)})"
    for label, note in (
        ("Net yield", ""),
        ("Underlying yield", "without the gains for one-off expenses"),
        ("Margin", "underlying yield less mean rate"),
        ("Long-run margin", "reinvestment rate less mean rate"),
    ):
        sheet.result(label, Live(f"={picked(label, block)}"), style.PERCENT, note=note)


def _reference_rate(book: Book, front: Sheet) -> None:
    last = last_published_year()
    sheet = book.sheet(
        "Reference rate",
        "The reference rate by the corridor method",
        f"The rates up to {last} are the published ones. Later years follow from your means of the "
        "10-year euro swap rate; those shown are a synthetic scenario. Where gap and limit have "
        "the same sign, the rate moves by the smaller.",
        (7, 12, 14, 4, 7, 11, 15, 10, 10, 15),
    )
    sheet.fit_on_one_page()
    top = sheet.row
    means = [
        Column(h, style.PERCENT, validation.RATE) for h in ("12 months", "January to September")
    ]
    rows = [[last + year, _SWAP_RATE, _SWAP_RATE] for year in range(1, _SWAP_YEARS + 1)]
    sheet.table([Column("Year", style.WHOLE), *means], rows, "swap_means")
    sheet.move_to(f"E{top}")
    formats = (style.WHOLE, style.PERCENT, style.FINE_PERCENT, *[style.PERCENT] * 3)
    steps = sheet.spill(
        f"=LV_REFERENCE_RATE_STEPS({last + _SWAP_YEARS},swap_means)",
        [Column("", number_format) for number_format in formats],
        last + _SWAP_YEARS - FIRST_CORRIDOR_YEAR + 1,
    )
    names = {1: "Swap rate, January to September", 2: "Ten-year mean", 5: "Reference rate"}
    series = {name: steps.column(index) for index, name in names.items()}
    chart = Chart("The corridor", "Year", "Rate", steps.column(0), series, style.PERCENT)
    front.chart(chart, "E18:J33")


def _generations(book: Book) -> None:
    sheet = book.sheet(
        "Generations",
        "By tariff generation",
        f"How near does the rule of thumb come? {ESTIMATE_NOTE}",
        (9, 9, 15, 18, 14, 14, 12, 20, 17),
    )
    sheet.spill(f"={_GENERATIONS}", spill_columns(_GENERATION_COLUMNS), _GENERATION_ROWS)


def _run_off(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Run-off",
        "The run-off",
        f"How will the ZZR develop? {RUN_OFF_NOTE}",
        (12, 12, 4, 7, *[15] * 3),
    )
    top = sheet.row
    rows = [
        [Live(f"=financial_year+{year}"), Live(f"=LV_REFERENCE_RATE(A{top + 1 + year},swap_means)")]
        for year in range(_RUN_OFF_YEARS + 1)
    ]
    path = sheet.table([Column("Financial year", style.WHOLE), COLUMNS["reference_rate"]], rows)
    sheet.move_to(f"D{top}")
    run_off = sheet.spill(
        f"=LV_ZZR_RUN_OFF(policies,{path.column(1)},,{_FLOOR})",
        spill_columns(["year", "reference_rate", "zzr", "change"]),
        len(rows),
    )
    front.chart(run_off_chart(run_off), "E4:J16")
