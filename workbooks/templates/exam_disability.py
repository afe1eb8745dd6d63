"""Regression: the DAV exam's disability values and guarantee probability."""

from workbooks.layout import Between, Column, Live, Sheet, picked, style, validation
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import data_rows, extension_figures, published_figures

CITATION = (
    "Deutsche Aktuarvereinigung, life insurance specialist exam of 26 October 2013, with model "
    "solutions, questions 1 and 2."
)


def build() -> CheckedBook:
    book = CheckedBook("DAV exam 2013: disability and guarantee", CITATION)
    figures = published_figures("dav-exam") | extension_figures("dav-exam/checks.csv")
    for add_question in (_disability, _constant_mix):
        sheet, formulas = add_question(book)
        sheet.skip()
        book.checks(sheet, figures, formulas.items())
    _tables(book)
    book.sum_up()
    return book


def _disability(book: CheckedBook) -> tuple[Sheet, dict[str, str]]:
    sheet = book.checked_sheet(
        "Question 1",
        "Question 1c: disability",
        "What are the annuities of an active and a disabled life worth, and an active's claim?",
    )
    sheet.heading("Inputs")
    sheet.input("Technical rate", 0.0175, style.PERCENT, "technical_rate", validation.RATE)
    sheet.input("Factor on incidence", 0.7, style.PERCENT, "incidence_factor", validation.SHARE)
    sheet.input("Entry age", 35, style.WHOLE, "entry_age", validation.AGE)
    sheet.input("End age", 40, style.WHOLE, "end_age", validation.AGE)
    sheet.input("Yearly benefit", 60_000, style.MONEY, "benefit", validation.AMOUNT)
    sheet.input("Deduction from a claim", 1 / 24, style.PROBABILITY, "deduction", validation.SHARE)

    def value(
        benefit: object,
        premium: object,
        age: int,
        onset: object = "",
        end: str = "end_age",
        deduction: str = "deduction",
        convention: str = "additive",
    ) -> str:
        tables = (
            "active_mortality,LV_TABLE(incidence,incidence_factor-1),disabled_mortality,recovery"
        )
        return (
            f"LV_DISABILITY_PV({end}-entry_age,{benefit},{premium},technical_rate,{tables},entry_age,"
            f'{age}-entry_age,{onset},end_age-entry_age,"{convention}",{deduction})'
        )

    revalued = (
        'LV_DISABILITY_RISK(end_age-entry_age,1,0,technical_rate,0,{"incidence",-0.3},'
        "active_mortality,incidence,disabled_mortality,recovery,entry_age,38-entry_age,,,"
        '"additive",deduction)'
    )
    premium = Live(f"={value('benefit', 0, 35)}/{value(0, -1, 35)}")
    sheet.result("Net premium", premium, style.MONEY, "premium")
    return sheet, {
        "D01": value(0, -1, 38),
        "D02": value(1, 0, 38, onset=36),
        "D03": value(1, 0, 38, onset=38),
        "D04": value(1, 0, 39, onset=39),
        "D05": value(1, 0, 38, end="39"),
        "D06": f"{value(1, 0, 38)}-{value(1, 0, 38, end='39')}",
        "D07": value(1, 0, 38),
        "D08": value("benefit", 0, 38),
        "DC01": value(0, -1, 35),
        "DC02": value(1, 0, 35, onset=35),
        "DC03": value(1, 0, 35),
        "DC04": value(1, 0, 35, convention="additive_next_onset"),
        "DC05": value(1, 0, 38, deduction="0"),
        "DC06": "premium",
        "DC07": value("benefit", "premium", 38),
        "DC14": picked("Incidence", revalued, 6),
    }


def _constant_mix(book: CheckedBook) -> tuple[Sheet, dict[str, str]]:
    sheet = book.checked_sheet(
        "Question 2",
        "Question 2: constant mix",
        "How likely is a mix of equities and cash to earn the guarantee?",
    )
    sheet.heading("Inputs")
    inputs = {
        "equity_share": ("Equity share", 0.1, validation.SHARE),
        "equity_drift": ("Equity drift", 0.06, validation.RATE),
        "equity_volatility": ("Equity volatility", 0.2, Between(0, 2)),
        "riskfree_force": ("Risk-free force of interest", 0.02, validation.RATE),
        "guarantee_rate": ("Guarantee", 0.0175, validation.RATE),
    }
    for name, (label, value, valid) in inputs.items():
        sheet.input(label, value, style.PERCENT, name, valid)

    def row(label: str, years: int = 1) -> str:
        return picked(label, f"LV_CONSTANT_MIX({','.join(inputs)},{years})")

    second_moment = f"{row('Variance')}+{row('Mean')}^2"
    return sheet, {
        "D09": row("Volatility"),
        "D10": row("Drift"),
        "D11": row("Mean"),
        "D12": f"LN({second_moment})",
        "D13": second_moment,
        "D14": row("Variance"),
        "D15": f"{row('Drift')}+{row('Volatility')}*({row('Threshold')}-{row('Volatility')}/2)",
        "D16": row("Threshold"),
        "D17": row("Probability"),
        "DC08": row("Probability", 10),
    }


def _tables(book: CheckedBook) -> None:
    sheet = book.sheet(
        "Tables",
        "The exam's tables",
        "Which rates does question 1 use? Those of the disabled are listed by attained age and "
        "year of disability.",
        (14, *[11] * 6),
    )
    active, select = data_rows("dav-exam/active.csv"), data_rows("dav-exam/disabled_select.csv")
    for title, key, name in (
        ("Mortality of actives", "q_II", "active_mortality"),
        ("Incidence", "incidence", "incidence"),
    ):
        sheet.heading(title)
        columns = [Column("age", style.WHOLE), Column("rate", style.PROBABILITY, validation.SHARE)]
        sheet.table(
            columns, [[int(row["age"]), float(row[key])] for row in active if row[key]], name
        )
        sheet.skip()
    years = [Column(str(year), style.PROBABILITY, validation.SHARE) for year in range(1, 7)]
    ages = sorted({row["attained_age"] for row in select})
    for title, key, name in (
        ("Mortality of the disabled", "mortality", "disabled_mortality"),
        ("Recovery", "recovery", "recovery"),
    ):
        sheet.heading(title)
        rows = [
            [int(age), *(float(r[key]) for r in select if r["attained_age"] == age)] for age in ages
        ]
        sheet.table([Column("attained age", style.WHOLE), *years], rows, name)
        sheet.skip()
