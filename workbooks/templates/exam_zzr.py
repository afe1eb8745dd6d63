"""Regression: the DAV exam's margins and ZZR, and the reference rates."""

from workbooks.layout import Between, Column, Live, Sheet, picked, style, validation
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import Figure, data_rows, extension_figures, published_figures

CITATION = (
    "Deutsche Aktuarvereinigung, life insurance specialist exam of 26 October 2013, with model "
    "solutions, questions 3 and 4. Reference rates: Heistermann Consulting, Update on interest "
    "rates for the Zinszusatzreserve, with Bundesbank data of February 2026."
)


def build() -> CheckedBook:
    book = CheckedBook("DAV exam 2013: margin and ZZR; reference rates", CITATION)
    figures = published_figures("dav-exam") | extension_figures("dav-exam/checks.csv")
    for add_question in (_margin, _estimate):
        sheet, formulas = add_question(book)
        sheet.skip()
        book.checks(sheet, figures, formulas.items())
    _corridor(book)
    book.sum_up()
    return book


def _rate_inputs(sheet: Sheet, labels: dict[str, str]) -> None:
    given = {row["name"]: float(row["value"]) for row in data_rows("dav-exam/parameters.csv")}
    sheet.heading("Inputs")
    for name, label in labels.items():
        sheet.input(label, given[name], style.PERCENT, name, validation.RATE)


def _margin(book: CheckedBook) -> tuple[Sheet, dict[str, str]]:
    sheet = book.checked_sheet(
        "Question 3",
        "Question 3: yields and margin",
        "What is left of the net yield after one-off expenses and the mean technical rate?",
    )
    _rate_inputs(
        sheet,
        {
            "net_yield": "Net yield",
            "zzr_expense": "Expense for the ZZR",
            "valuation_reserve_expense": "Expense for valuation reserves",
            "mean_technical_rate": "Mean technical rate",
            "reinvestment_before": "Reinvestment rate, before",
            "reinvestment_now": "Reinvestment rate, now",
        },
    )

    def row(label: str, reinvestment: str = "reinvestment_now") -> str:
        amounts = f"net_yield,0,zzr_expense+valuation_reserve_expense,{reinvestment}"
        return picked(label, f"LV_INTEREST_MARGIN(1,mean_technical_rate,{amounts})")

    return sheet, {
        "D18": row("Net margin"),
        "D19": f"{row('Net yield')}-{row('Underlying yield')}",
        "D20": row("Underlying yield"),
        "D21": row("Margin"),
        "D22": f"{row('Long-run margin', 'reinvestment_before')}-{row('Long-run margin')}",
        "D23": row("Long-run margin"),
    }


def _estimate(book: CheckedBook) -> tuple[Sheet, dict[str, str]]:
    sheet = book.checked_sheet(
        "Question 4",
        "Question 4: ZZR and Sicherungsbedarf by duration",
        "What does the rule of thumb give? The exam has no book, so the generations are synthetic.",
    )
    _rate_inputs(sheet, {"base_rate": "Base rate"})
    sheet.input("Duration, as a guess", 10, style.YEARS, "duration_guess", Between(0, 100))
    sheet.input("Reference rate", 0.03, style.PERCENT, "reference_rate", validation.RATE)
    sheet.skip()
    rows = [
        [
            *map(float, generation.values()),
            Live(f"=LV_ZZR_ESTIMATE(B{row},A{row},reference_rate,C{row})"),
        ]
        for row, generation in enumerate(
            data_rows("dav-exam/generations_synthetic.csv"), sheet.row + 1
        )
    ]
    columns = [
        Column("Technical rate", style.PERCENT, validation.RATE),
        Column("Reserve", style.MONEY, validation.AMOUNT),
        Column("Modified duration", style.YEARS, Between(0, 100)),
        Column("ZZR by duration", style.MONEY),
    ]
    rates, reserves, durations, zzr = map(sheet.table(columns, rows).column, range(4))
    mean = f"LV_MEAN_RATE({reserves},{rates})"
    need = f"LV_ZZR_ESTIMATE({reserves},{rates},base_rate,{durations})"
    return sheet, {
        "D24": "LV_ZZR_ESTIMATE(1,mean_technical_rate,base_rate,duration_guess)",
        "DC09": mean,
        "DC10": need,
        "DC11": f"{need}/(({mean}-base_rate)*SUM({reserves}))",
        "DC12": f"LV_ZZR_ESTIMATE({reserves},{rates},reference_rate,{durations})",
        "DC13": f"LV_MEAN_RATE({reserves},{rates},reference_rate,{zzr})",
    }


def _corridor(book: CheckedBook) -> None:
    sheet = book.checked_sheet(
        "Reference rates",
        "The reference rate by the corridor method",
        "Does section 5(3) DeckRV give the published rates, and those projected at a constant swap "
        "rate of 2.685%?",
    )
    years = data_rows("regulation/reference_rates.csv")
    sheet.heading("Projected swap means")
    means = [
        Column(h, style.PERCENT, validation.RATE) for h in ("12 months", "January to September")
    ]
    rows = [
        [int(row["year"]), float(row["mean_12m"]), float(row["mean_jan_sep"])]
        for row in years
        if row["mean_12m"]
    ]
    sheet.table([Column("Year", style.WHOLE), *means], rows, "swap_means")
    sheet.skip()
    figures = {row["year"]: _rate(row) for row in years}
    book.checks(
        sheet, figures, ((year, f"LV_REFERENCE_RATE({year},swap_means)") for year in figures)
    )


def _rate(row: dict[str, str]) -> Figure:
    year, rate = row["year"], row["reference_rate"]
    quantity = f"reference rate of {year}, {row['kind']}"
    return Figure(f"RZ{year}", "", quantity, rate, float(rate), 1e-12, "match", "")
