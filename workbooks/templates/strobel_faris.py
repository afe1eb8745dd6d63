"""Regression: trend models, capital and the fund of Strobel (2015)."""

import math

from workbooks.layout import Column, Sheet, picked, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import data_rows, extension_figures, published_figures
from workbooks.templates._fits import fit_block
from workbooks.templates._synthetic_deaths import DATA_COLUMNS, synthetic_deaths
from workbooks.xlsx.addresses import address

_SOURCE = "strobel-faris"
_ANNUITY = 'LV_CONTRACT("annuity",21,1),0.02'
_FITS = {
    "poisson": "data",
    "svd": 'data,"lee_carter","svd"',
    **{model: f'data,"{model}"' for model in ("log_linear", "apc", "cbd", "m6", "m7")},
    "dispersed": 'data,"lee_carter","negative_binomial"',
    "wide": "wide_data",
}
_FIT_ROWS = 160
_TREND = ("alpha0", "alpha1", "beta0", "beta1")


def build() -> CheckedBook:
    book = CheckedBook(
        "Strobel (2015): longevity risk",
        "Jürgen Strobel (ed.), Management des Langlebigkeitsrisikos, Forschung am IVW Köln 8/2015. "
        "It shows its results mostly as graphs, so most figures here are independent "
        "recomputations on synthetic data.",
    )
    figures = published_figures(_SOURCE) | extension_figures(f"{_SOURCE}/checks.csv")
    for add_sheet in (_models, _fund):
        sheet, formulas = add_sheet(book)
        sheet.skip()
        book.checks(sheet, figures, formulas.items())
    _fits(book)
    _data(book)
    book.sum_up()
    return book


def _models(book: CheckedBook) -> tuple[Sheet, dict[str, str]]:
    sheet = book.checked_sheet(
        "Models",
        "Trend models and capital (Kaufhold)",
        "The models are fitted to the synthetic data on the sheet Data.",
    )
    sheet.result("Kaufhold's quantile", 2.58, style.YEARS, "quantile")
    poisson, svd, wide = "fit_poisson", "fit_svd", "fit_wide"

    def of_model(label: str, model: str) -> str:
        return picked(label, f"fit_{model}")

    def row_of(label: str) -> str:
        return f'MATCH("{label}",INDEX({wide},0,1),0)'

    def ratio(arguments: str) -> str:
        return picked("Ratio", f"LV_MORTALITY_CAPITAL({_ANNUITY},{poisson},70,2011,{arguments})")

    def log_rate(level: float) -> str:
        return f"LN(-LN(1-INDEX(LV_COHORT_TABLE({poisson},70,2011,{level}),2,2)))"

    labels = ("a(70)", "b(70)", "k(2010)", "Drift k", "Volatility k")
    noise = f"{picked('b(70)', poisson)}*{picked('Volatility k', poisson)}"
    return sheet, {
        "F04": f"{row_of('k(1956)')}-{row_of('a(50)')}",
        "F05": f'SUMPRODUCT(--(INDEX({wide},0,1)<>""))+1-{row_of("k(1956)")}',
        "F06": "2*NORMSDIST(quantile)-1",
        "F07": f"({log_rate(0.5)}-{log_rate(0.995)})/({noise})",
        "FC04": of_model("F(70)", "log_linear"),
        **{f"FC{n:02}": picked(label, svd) for n, label in enumerate(labels, 5)},
        **{f"FC{n}": picked(label, poisson) for n, label in enumerate((*labels, "Deviance"), 10)},
        "FC16": f"LV_PV({_ANNUITY},LV_COHORT_TABLE({poisson},70,2011),70)",
        "FC17": ratio('"shock"'),
        "FC18": ratio('"path",NORMSDIST(quantile)'),
        "FC20": of_model("Deviance", "apc"),
        "FC21": of_model("Deviance", "cbd"),
        "FC22": of_model("k1(2010)", "cbd"),
        "FC23": of_model("k2(2010)", "cbd"),
        "FC24": of_model("Deviance", "m6"),
        "FC25": of_model("Deviance", "m7"),
        **{
            f"FC{n}": picked(label, "fit_dispersed")
            for n, label in enumerate(("Dispersion", "k(2010)", "Log-likelihood"), 47)
        },
    }


def _fund(book: CheckedBook) -> tuple[Sheet, dict[str, str]]:
    sheet = book.checked_sheet(
        "Fund",
        "The self-financing annuity fund (Goecke)",
        "Goecke's table 2, and a fund that meets five years of synthetic shocks.",
    )
    male, female, _ = data_rows(f"{_SOURCE}/cbd_parameters.csv")
    trend = sheet.table(
        [Column("Parameter"), Column("Men", "0.00000000"), Column("Women", "0.00000000")],
        [[name, float(male[name]), float(female[name])] for name in _TREND],
    )
    sheet.skip()
    controls = sheet.table(
        [Column("Control"), Column("Value", style.YEARS)],
        [["target", 0.1], ["speed", 0.2], ["equity_share", 0.2]],
    )
    sheet.define("fund", controls.box.on(sheet.name))
    sheet.skip()
    shocks = sheet.table(
        [
            Column("Year"),
            Column("Market shock", style.YEARS),
            Column("Mortality shock", style.YEARS),
        ],
        [list(map(float, row.values())) for row in data_rows(f"{_SOURCE}/shocks_synthetic.csv")],
    )
    sheet.define("shocks", shocks.box._replace(left=2).on(sheet.name))

    def path(t: int, column: str, arguments: str = "shocks,fund") -> str:
        return f'HLOOKUP("{column}",LV_FUND_PATH({arguments}),{t + 2},FALSE)'

    def spread(population: str) -> str:
        quantiles = f'LV_FUND_LIFE_EXPECTANCY(65,60,{{0.01;0.99}},"{population}",,200000)'
        return f"SUMPRODUCT({quantiles},{{-1;1}})"

    def first_adjustment(fund: str) -> str:
        return f"LV_FUND_ADJUSTMENT(0.1,{path(0, 'payout')},{path(0, 'intake')},{fund})"

    def log_return(shock: int) -> str:
        """Up to a constant. Without a loading, the entrants pay in just their reserve."""
        arguments = f'{{{shock},0}},{{"equity_share",0.35}}'
        premiums = f"{path(0, 'intake', arguments)}*{path(1, 'reserve', arguments)}"
        return f"LN({path(1, 'assets', arguments)}-{premiums})"

    formulas = {
        **{f"F{17 + i}": f"({trend.cell(i, 1)}+{trend.cell(i, 2)})/2" for i in range(len(_TREND))},
        "F22": spread("male"),
        "F23": spread("female"),
        "F24": f"{log_return(1)}-{log_return(0)}",
        "F25": path(0, "adjustment", '{0,0},{"target",0}'),
        "F26": path(0, "adjustment", '{0,0},{"target",0.1}'),
    }
    for n, population in zip((27, 30, 33), ("male", "female", "mixed"), strict=True):
        formulas[f"FC{n}"] = f'LV_FUND_ANNUITY(65,0,0,"{population}")'
        formulas[f"FC{n + 1}"] = (
            f'LV_FUND_LIFE_EXPECTANCY(65,60,0.5,"{population}",{{"mortality_volatility",0}},1)'
        )
    opening = ("lives", "reserve", "payout", "intake")
    return sheet, formulas | {
        **{f"FC{n}": path(0, column) for n, column in enumerate(opening, 35)},
        "FC39": first_adjustment('{"target",0.1}'),
        "FC40": first_adjustment("fund"),
        **{f"FC{40 + t}": path(t, "reserve ratio") for t in range(1, 6)},
        "FC46": path(5, "pension"),
    }


def _fits(book: CheckedBook) -> None:
    sheet = book.sheet(
        "Fits",
        "The fitted models",
        "Each is one formula, and the sheet Models looks into it by its name.",
        (15, 19) * len(_FITS),
    )
    top = sheet.row
    for index, (name, arguments) in enumerate(_FITS.items()):
        sheet.move_to(address(top, 2 * index + 1))
        fit_block(sheet, f"fit_{name}", arguments, _FIT_ROWS)


def _data(book: CheckedBook) -> None:
    sheet = book.sheet(
        "Data",
        "Synthetic deaths and exposures",
        "Neither describes a real population. The second spans Kaufhold's ages and years, and "
        "serves only to count the parameters.",
        (8, 8, 12, 12, 4, 8, 8, 12, 12),
    )
    top = sheet.row
    sheet.table(DATA_COLUMNS, synthetic_deaths(), "data", freeze=True)
    sheet.move_to(f"F{top}")
    wide = [
        [age, year, round(700 * math.exp(0.09 * (age - 50) - 0.015 * (year - 1956))), 100_000]
        for age in range(50, 91)
        for year in range(1956, 2012)
    ]
    sheet.table(DATA_COLUMNS, wide, "wide_data")
