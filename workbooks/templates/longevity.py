"""Mortality fitted and projected, and what its trend does to an annuity."""

from dataclasses import replace

from lifemath.longevity import MODELS
from lifemath.longevity.capital import LEAST_RUNS
from lifemath.longevity.experience import FIRST_YEAR, LAST_YEAR
from lifemath.longevity.fitting import METHODS
from lifemath.longevity.futures import MAX_RUNS
from lifemath.longevity.projection import LEAST_AGE_TO_CLOSE
from workbooks.layout import (
    Between,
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
from workbooks.layout.fan_chart import FanChart
from workbooks.layout.heat_map import heat_map
from workbooks.layout.result_panels import reason
from workbooks.templates._fits import fit_block
from workbooks.templates._synthetic_deaths import DATA_COLUMNS, synthetic_deaths

DATA_ROWS = 20_000
_AGES, _YEARS, _HORIZON, _FIT_ROWS = 121, 180, 40, 1000
_TABLE_ROWS = 152
_KEY, _Q = Column("", style.WHOLE), Column("", style.PROBABILITY)
_CALENDAR_YEAR = Whole(FIRST_YEAR, LAST_YEAR)

_ANNUITY = 'LV_CONTRACT("annuity",term,pension),interest_rate'
_PERIOD, _COHORT = "period_table", "cohort_table"
_YEARS_LATER = 15
"""The sample's years are moved by this, so that they end in 2025."""
_PRINTED_ROWS = 40


def build() -> Book:
    book = Book("Longevity")
    sheet = book.sheet(
        "Longevity",
        "The mortality trend and an annuity",
        "How fast does mortality fall, what does that add to an annuity, and what capital does the "
        "trend need? Put your deaths and exposures on the sheet Data, and change the yellow cells. "
        "The sample data are synthetic.",
        (29, 26, 15, 15, 3, *[13] * 6),
    )
    sheet.fit_on_one_page()
    _inputs(sheet)
    _results(sheet)
    _capital(sheet)
    _residuals(book)
    _projection(book, sheet)
    _tables(book, sheet)
    _fit(book)
    _data(book)
    return book


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Fit", 4)
    sheet.input("Model", "lee_carter", style.TEXT, "model", OneOf(list(MODELS)))
    sheet.input("Method", "poisson", style.TEXT, "method", OneOf(METHODS))
    for axis, valid in (("age", validation.AGE), ("year", _CALENDAR_YEAR)):
        for end in ("first", "last"):
            label = f"{end.capitalize()} {axis}"
            sheet.input(label, None, style.WHOLE, f"{end}_{axis}", valid, "empty: that of the data")
    sheet.input(
        "Least cells of a cohort",
        5,
        style.WHOLE,
        "min_cohort_cells",
        Whole(1, 100),
        "thinner cohorts are left out",
    )
    sheet.skip()
    sheet.heading("Annuity", 4)
    sheet.input("Age", 65, style.WHOLE, "annuitant_age", validation.AGE)
    sheet.input(
        "Start year", None, style.WHOLE, "chosen_year", _CALENDAR_YEAR, "empty: the first projected"
    )
    sheet.input(
        "Term", None, style.WHOLE, "term", validation.TERM, "empty: lifelong; fit to 80 or more"
    )
    sheet.input("Yearly pension", 12_000, style.MONEY, "pension", validation.AMOUNT, "in advance")
    sheet.input("Interest rate", 0.02, style.PERCENT, "interest_rate", validation.RATE)
    sheet.input(
        "Runs for the value-at-risk",
        None,
        style.COUNT,
        "runs",
        Whole(LEAST_RUNS, MAX_RUNS),
        "1,000 add it below, in seconds",
    )
    sheet.input("Seed", 1, style.WHOLE, "seed", Whole(0, 1_000_000))
    reason(sheet, ["fitted_model", f"{_COHORT}_formula", "with_trend", "value_at_risk"], 4, lines=3)


def _results(sheet: Sheet) -> None:
    sheet.heading("How well the model fits", 4)
    sheet.result("Predictor", None, style.TEXT)
    sheet.move_to(f"B{sheet.row - 1}")
    sheet.note(Live(f"={picked('Predictor', 'fit')}"), 3, lines=2)
    sheet.move_to(f"A{sheet.row}")
    for label, format, note in (
        ("Cells", style.COUNT, ""),
        ("Parameters", style.COUNT, ""),
        ("Deviance", style.MONEY, "ideally cells less parameters"),
        ("AIC", style.MONEY, "on the same cells, less is better"),
        ("BIC", style.MONEY, ""),
    ):
        sheet.result(label, Live(f"={picked(label, 'fit')}"), format, note=note)
    sheet.skip()
    sheet.heading("What the trend does", 4)
    first_projected = f"{picked('Last year', 'fit')}+1"
    start = Live(f"=IF(chosen_year>0,chosen_year,{first_projected})")
    sheet.result("Start year", start, style.WHOLE, "start_year")
    for label, table, name, note in (
        ("Annuity without trend", _PERIOD, "without_trend", "on the last fitted year's table"),
        ("Annuity with trend", _COHORT, "with_trend", "on the cohort's projected table"),
    ):
        value = Live(f"=LV_PV({_ANNUITY},{table},annuitant_age)")
        sheet.result(label, value, style.MONEY, name, note, headline=True)
    sheet.result("Effect of the trend", Live("=with_trend/without_trend-1"), style.PERCENT)
    sheet.result(
        "Biometric duration",
        Live(f"=LV_BIO_DURATION({_ANNUITY},{_COHORT},{_PERIOD},annuitant_age)"),
        style.RATIO,
        "bio_duration",
        "from the one table to the other",
        headline=True,
    )
    for label, table in (("without", _PERIOD), ("with", _COHORT)):
        is_closed = f"{picked('Last age', 'fit')}>={LEAST_AGE_TO_CLOSE}"
        expectancy = f"LV_LIFE_EXPECTANCY({table},annuitant_age)"
        years = Live(f'=IF({is_closed},{expectancy},"needs a fit to age {LEAST_AGE_TO_CLOSE}")')
        sheet.result(f"Life expectancy {label} trend", years, style.YEARS)
    sheet.skip()


def _capital(sheet: Sheet) -> None:
    sheet.heading("Capital for the trend", 4)

    def capital(arguments: str) -> str:
        return picked("Ratio", f"LV_MORTALITY_CAPITAL({_ANNUITY},fit,annuitant_age,{arguments})")

    def if_noisy(formula: str) -> str:
        return f'IF(model="log_linear","needs another model",{formula})'

    refitting = capital('start_year,"value_at_risk",0.995,data,runs,seed')
    ratios = {
        "20% fewer deaths": capital('start_year,"shock"'),
        "Stressed path, 99.5%": if_noisy(capital('start_year,"path"')),
        Live(
            '=IF(runs>0,"One-year value-at-risk, 99.5%","")'
        ): f'IF(runs>0,{if_noisy(refitting)},"")',
    }
    rows = [
        [label, Live(f"={ratio}"), Live(f'=IF(ISTEXT(B{row}),"",B{row}*with_trend)')]
        for row, (label, ratio) in enumerate(ratios.items(), sheet.row + 1)
    ]
    columns = [Column("Share of the annuity", style.PERCENT), Column("Amount", style.MONEY)]
    shares = sheet.table([Column("Method"), *columns], rows)
    sheet.define("value_at_risk", shares.cell(2, 1))


def _residuals(book: Book) -> None:
    sheet = book.sheet(
        "Residuals",
        "Where the model misses",
        "Deviance residuals by age (down) and year (across). Red: more deaths than fitted; blue: "
        "fewer. Noise alone stays mostly within 2. Diagonal stripes call for a cohort term, as in "
        "apc, m6 or m7.",
        (6, *[4.3] * 21),
    )
    sheet.fit_on_one_page()
    heat_map(sheet, "=LV_MORTALITY_RESIDUALS(fit,data)", _AGES, _YEARS, 4)


def _projection(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Projection",
        "Mortality at the annuitant's age",
        "The q behind the fan chart; for an annuitant older than the fit, at its last age. A band "
        "holds the noise of the trend, but not the error of its estimate.",
        (7, 10, 10, 9, 2, 7, *[11] * 5),
    )
    top, age = sheet.row, f"MIN(annuitant_age,{picked('Last age', 'fit')})"
    observed = sheet.spill(
        f"=LV_MORTALITY_RESIDUALS(fit,data,{age})", [_KEY, _Q, _Q, Column("", style.YEARS)], _YEARS
    )
    sheet.move_to(f"F{top}")
    fan = sheet.spill(
        f"=LV_MORTALITY_PROJECTION(fit,{age},{_HORIZON},{{0.8;0.99}})",
        [_KEY, *[_Q] * 5],
        _YEARS + _HORIZON,
        freeze=True,
    )
    bands = ("80% band", "80% band, upper end", "99% band", "99% band, upper end")
    series = {
        "Observed": observed.column(1),
        **{name: fan.column(index) for index, name in enumerate(bands, 2)},
        "Fitted and projected": fan.column(1),
    }
    title, axes = "Mortality at the annuitant's age", ("Calendar year", "Death probability")
    front.chart(FanChart(title, *axes, fan.column(0), series, "0.0%"), "F4:K21")


def _tables(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Tables",
        "The two life tables, and the annuity on each",
        "Above the fitted ages, logit q goes on along a straight line, and q is 1 at age 120. The "
        "column reserve is without trend, exact is with it, and the others estimate that.",
        (6, 11, 2, 6, 11, 2, 6, *[11] * 3, *[15] * 3, 18, 19),
    )
    top = sheet.row
    for left, heading, name, call in (
        ("A", "Without trend", _PERIOD, "LV_PERIOD_TABLE(fit)"),
        ("D", "With trend", _COHORT, "LV_COHORT_TABLE(fit,annuitant_age,start_year)"),
    ):
        sheet.move_to(f"{left}{top}")
        sheet.heading(heading, 2)
        area = sheet.spill(f"={call}", [_KEY, _Q], _TABLE_ROWS, name=name)
        sheet.define(f"{name}_formula", area.cell(-1, 0))
    sheet.move_to(f"G{top}")
    sheet.heading("The annuity's reserve")
    path = sheet.spill(
        f"=LV_RESERVE_PATH({_ANNUITY},0,{_COHORT},{_PERIOD},annuitant_age)",
        [_KEY, *[Column("", style.MONEY)] * 8],
        _AGES,
        freeze=True,
    )
    series = {"With trend": path.column(2), "Without trend": path.column(1)}
    axes = ("Years since the start", "Reserve")
    front.chart(Chart("The annuity's reserve", *axes, path.column(0), series), "F23:K44")


def _fit(book: Book) -> None:
    sheet = book.sheet(
        "Fit",
        "The fitted model",
        "One formula fits the model, and all others read this block, which is named fit.",
        (18, 26, 30),
    )
    arguments = "data,model,method,first_age,last_age,first_year,last_year,min_cohort_cells"
    area = fit_block(sheet, "fit", arguments, _FIT_ROWS)
    sheet.define("fitted_model", area.cell(0, 0))


def _data(book: Book) -> None:
    sheet = book.sheet(
        "Data",
        "Deaths and exposures",
        "The sample is synthetic: it describes no real population. Clear it, and paste a row per "
        f"age and year, up to {DATA_ROWS:,}; xladdin import writes them from files of the Human "
        "Mortality Database. The exposure is central: the years lived. Leave missing values blank. "
        "A weight of 0 leaves a row out. Only the first rows are printed.",
        (8, 8, 12, 14, 9, 30),
    )
    count = sheet.row
    sheet.skip(2)
    columns = [*DATA_COLUMNS, Column("weight", style.YEARS)]
    area = sheet.table(
        [replace(column, valid=Between(0, 1e12)) for column in columns],
        [[age, year + _YEARS_LATER, *rest, None] for age, year, *rest in synthetic_deaths()],
        freeze=True,
    )
    sheet.print_down_to(area.box.top + _PRINTED_ROWS - 1)
    room = replace(area, box=area.box._replace(bottom=area.box.top + DATA_ROWS - 1))
    sheet.define("data", room.with_header)
    beyond = f"A{room.box.bottom + 1}:A{room.box.bottom + 100}"
    sheet.move_to(f"A{count}")
    warning = "There are too many rows, and the last are not read. Paste fewer years or ages."
    sheet.note(Live(f'=IF(COUNTA({beyond})>0,"{warning}","")'), lines=1)
