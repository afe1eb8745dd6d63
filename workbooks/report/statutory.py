"""The report's sheet on the Zinszusatzreserve."""

from lifemath.portfolio.analyses import BookAnalyses
from workbooks.layout import Area, Book, Chart, style
from workbooks.report.columns import results_table

ESTIMATE_NOTE = (
    "The estimate is the rate's excess over the reference rate, times modified duration and "
    "reserve. It knows neither convexity nor the limit of 15 years."
)
RUN_OFF_NOTE = (
    "Policies end by expiry and by the deaths of their tables: no lapse, no new business."
)


def add_zzr(book: Book, analyses: BookAnalyses) -> None:
    sheet = book.sheet(
        "ZZR",
        "Zinszusatzreserve",
        "What does section 5(4) DeckRV add to the reserve at the technical rates?",
        (14, 14, 17, 16, 16, 16, 12, 12, 18),
    )
    if not (analyses.generations and analyses.run_off):
        sheet.note("No reference rate was given. For the ZZR, run again with --reference-rate.")
        return
    sheet.fit_on_one_page()
    sheet.note(f"Reference rate {dict(analyses.settings())['Reference rate']}. {ESTIMATE_NOTE}")
    generations = results_table(sheet, analyses.generations.columns(), has_total=True)
    sheet.chart(_generations_chart(generations), f"A{sheet.row}:I{sheet.row + 17}")

    sheet = book.sheet(
        "Run-off",
        "The run-off of the ZZR",
        f"How will the ZZR develop? Year 0 is the valuation date. {RUN_OFF_NOTE}",
        (7, 15, 17, 17, 3, *[11] * 7),
    )
    sheet.fit_on_one_page()
    sheet.chart(run_off_chart(results_table(sheet, analyses.run_off.columns())), "F4:L25")


def _generations_chart(generations: Area) -> Chart:
    return Chart(
        "ZZR by tariff generation",
        "Technical rate",
        "ZZR",
        generations.column(0),
        {"Exact": generations.column(5), "By duration": generations.column(4)},
        x_format=style.PERCENT,
        kind="bar",
    )


def run_off_chart(run_off: Area) -> Chart:
    series = {"ZZR": run_off.column(2)}
    return Chart(
        "Run-off of the ZZR", "Years from now", "ZZR", run_off.column(0), series, kind="bar"
    )
