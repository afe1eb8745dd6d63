"""Regression: the caplets, trees and variance split of Omerovic (2013)."""

from itertools import product

from workbooks.layout import Area, Sheet, picked, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import extension_figures, published_figures
from workbooks.regression.lattice_parts import (
    COHORT_FORMATS,
    POINT_FORMATS,
    Formulas,
    add_checks,
    data_columns,
    data_table,
)

SOURCE = "omerovic"
_SCENARIOS = ("base", "scenario1", "scenario2", "scenario3", "scenario4")
_AGES = (30, 31, 70)
_STRIPPED = "LV_CAPLET_VOLATILITIES(cap_volatilities)"
_TREE_2013 = f"LV_BDT_TREE(curve_2013,{_STRIPPED})"
_FITTED_TREE = "LV_BDT_TREE(curve_fitted,volatilities_fitted)"
_SINGLE_PREMIUMS = {
    "termfix": "term_fix",
    "pure": "pure_endowment",
    "term": "term",
    "annuity": "annuity_in_arrears",
}


def build() -> CheckedBook:
    book = CheckedBook(
        "Omerovic (2013): lattices for interest and mortality",
        "S. Omerovic (2013), Solvency II-konforme Bewertung von Rückstellungen und impliziten "
        "Optionen in Lebensversicherungsverträgen. Master's thesis, TU Graz. Its market-model "
        "grids have no worksheet formula, and are not checked here.",
    )
    sheet = book.sheet(
        "Inputs",
        "The thesis's inputs",
        "The other sheets take these ranges by name. The thesis's annuities are paid in arrears.",
        (13, 19, *[13] * 4),
    )
    cohorts = _book_inputs(sheet)
    _market_inputs(sheet)
    figures = published_figures(SOURCE) | extension_figures(f"{SOURCE}/reference_values.csv", 1e-7)
    for name, answers, formulas in (
        ("Caplets", "The market of 2013: curve, tree, and caplets with a strike of 0.2%.", _caps()),
        ("Mortality", "The mortality trees, their moments and caplets.", _mortality(cohorts)),
        ("Discounting", "Moments of the discount factors.", _discounting()),
        ("Variance", "The book's risks in the base case and four scenarios.", _variance()),
        ("Participation", "Single premiums, bonuses and guarantees.", _participation(cohorts)),
    ):
        add_checks(book, name, answers, figures, formulas)
    book.sum_up()
    return book


def _book_inputs(sheet: Sheet) -> Area:
    headers = ("age", "q0", "growth", "sigma", "reversion")
    rows = data_columns(f"{SOURCE}/mrbg_parameters.csv", *headers)
    cohorts = data_table(sheet, "Cohorts, by age (table 5.1)", "cohorts", COHORT_FORMATS, rows)
    portfolio = f"{SOURCE}/portfolio.csv"
    rows = data_columns(portfolio, "name", "kind", "age", "term", "benefit", "base")
    data_table(sheet, "Model points (table 5.5)", "model_points", POINT_FORMATS, rows)
    formats = {"group": style.TEXT} | dict.fromkeys(_SCENARIOS, style.COUNT)
    rows = data_columns(portfolio, "name", *_SCENARIOS)
    counts = data_table(sheet, "Counts", "", formats, rows)
    for column, scenario in enumerate(_SCENARIOS, 1):
        sheet.define(f"counts_{scenario}", counts.column(column))
    return cohorts


def _market_inputs(sheet: Sheet) -> None:
    def columns(file: str, column: str) -> list[list[str]]:
        return data_columns(f"{SOURCE}/{file}.csv", "term", column)

    quoted = columns("vols_2011", "vol")
    for heading, name, header, rows in (
        ("Curve of 2013 (table 3.2)", "curve_2013", "spot", columns("market_2013", "spot_rate")),
        ("Its flat cap volatilities", "cap_volatilities", "vol", columns("market_2013", "cap_vol")),
        (
            "Curve fitted to table 5.8",
            "curve_fitted",
            "spot",
            columns("curve_implied", "spot_rate"),
        ),
        ("Its volatilities", "volatilities_fitted", "vol", columns("curve_implied", "level_vol")),
        ("Curve of 2011 (table 5.2)", "curve_2011", "spot", columns("curve_2011", "spot_rate")),
        (
            "Its volatilities (table 5.3), continued flat to year 50",
            "volatilities_2011",
            "vol",
            [*quoted, ["50", quoted[-1][1]]],
        ),
    ):
        data_table(sheet, heading, name, {"year": style.WHOLE, header: "0.0000%"}, rows)
    rows = data_columns(f"{SOURCE}/pricing_mortality_synthetic.csv", "age", "q")
    formats = {"age": style.WHOLE, "q": COHORT_FORMATS["first_q"]}
    data_table(sheet, "Synthetic pricing table", "pricing_table", formats, rows)


def _caps() -> Formulas:
    on_tree = f"LV_TREE_CAPLETS({_TREE_2013},0.2%)"
    black = 'LV_CAPLETS(curve_2013,cap_volatilities,0.2%,9,"payment")'
    for stem, table, column in (
        ("T3.2.P", 'LV_CURVE(curve_2013,"discount")', 2),
        ("T3.3.F", 'LV_CURVE(curve_2013,"forward")', 2),
        ("T3.3.vol", _STRIPPED, 2),
        ("T3.4.bdt", on_tree, 3),
        ("T3.5.bdt", on_tree, 4),
        ("T3.4.black", black, 3),
        ("T3.5.black", black, 4),
        ("black.fixing", f"LV_CAPLETS(curve_2013,{_STRIPPED},0.2%)", 3),
    ):
        yield from ((f"{stem}.{t}", _at(t, table, column)) for t in range(1, 10))
    for t in range(1, 10):
        yield f"T3.6.vol.{t}", f"{_at(t, 'cap_volatilities')}/SQRT({t})"
    for t in (2, 5, 9):
        yield f"lmm.black.{t}", _at(t, "LV_CAPLETS(curve_2013,30%,2%)", 3)
    for k, ups in ((1, 0), (1, 1), (2, 0), (2, 1), (2, 2), (4, 0), (4, 4), (8, 0), (8, 4), (8, 8)):
        yield f"bdt.r.{k}.{ups}", f"INDEX({_TREE_2013},{k + 1},{ups + 1})"


def _mortality(cohorts: Area) -> Formulas:
    def alive(age: int, t: int, column: int = 2) -> str:
        return _at(t, f"LV_TREE_MOMENTS({_lives(cohorts, age, max(t, 3))})", column)

    for stem, tree, column in (
        ("T4.1.caplet", _lives(cohorts, 31, 9), 3),
        ("T4.1.cap", _lives(cohorts, 31, 9), 4),
        ("mrbg.caplet", "LV_GOMPERTZ_TREE(1-EXP(-0.015),4%,10%,0.5,9)", 3),
    ):
        for t in range(1, 10):
            yield f"{stem}.{t}", _at(t, f"LV_TREE_CAPLETS({tree},0.95)", column)
    for age in (30, 70):
        yield f"T5.1.mu{age}", f"-LN({alive(age, 1)})"
    for t in (1, 2, 3):
        yield f"T5.6.tp70.{t}", alive(70, t)
        yield f"T5.6.p70.{t}", f"{alive(70, t)}/{alive(70, t - 1)}"
        yield f"T5.6.dq30.{t}", f"{alive(30, t - 1)}-{alive(30, t)}"
        yield f"T5.6.q30.{t}", f"1-{alive(30, t)}/{alive(30, t - 1)}"
    for k, ups in ((1, 0), (1, 1), (2, 0), (2, 1), (2, 2)):
        yield f"mrbg70.p.{k}.{ups}", f"1-INDEX({_lives(cohorts, 70, 3)},{k + 2},{ups + 1})"
    for t in (10, 20, 30):
        yield f"mrbg70.mean.{t}", alive(70, t)
        yield f"mrbg70.var.{t}", alive(70, t, 3)


def _discounting() -> Formulas:
    stated = f"LV_TREE_MOMENTS({_tree_2011(3)},1)"
    for t in (1, 2, 3):
        yield f"T5.8.Ev.{t}", _at(t, stated)
        yield f"T5.8.Ev2.{t}", f"{_at(t, stated, 3)}+{_at(t, stated)}^2"
        yield f"T5.8.Varv.{t}", _at(t, stated, 3)
    for t in (2, 3):
        yield f"T5.9.Covv.1{t}", _at(t, stated, 4)
    yield "T5.9.Covv.23", _at(3, f"LV_TREE_MOMENTS({_FITTED_TREE},2)", 4)


def _variance() -> Formulas:
    def split(scenario: str, driver: str = "common", tree: str = _FITTED_TREE) -> str:
        return f'LV_VARIANCE_SPLIT(model_points,{tree},cohorts,"{driver}",counts_{scenario})'

    for t in (1, 2, 3):
        yield f"T5.7.EA.{t}", _at(t, f"{split('base')[:-1]},TRUE)")
    # The thesis takes lives as independent, so its forecast risk is the diversifiable one.
    risks = {"interest": "Interest risk", "mortality": "Diversifiable mortality risk"}
    for scenario, (risk, label) in product(_SCENARIOS, risks.items()):
        stem = f"{'T5.10' if scenario == 'base' else 'T5.11'}.{scenario}.{risk}"
        relative, base = (picked(f"Relative {label.lower()}", split(s)) for s in (scenario, "base"))
        yield stem, picked(label, split(scenario))
        yield f"{stem}_rel", relative
        if scenario != "base":
            yield f"{stem}_change", f"100*({relative}/{base}-1)"
    for scenario in _SCENARIOS:
        yield f"{scenario}.best_estimate", picked("Best estimate", split(scenario))
        for driver in ("independent", "common"):
            systematic = picked("Systematic mortality risk", split(scenario, driver))
            yield f"{scenario}.systematic.{driver}", systematic
    for name, label in ({"best_estimate": "Best estimate"} | risks).items():
        yield f"base.2011.{name}", picked(label, split("base", tree=_tree_2011(3)))


def _participation(cohorts: Area) -> Formulas:
    for n in (5, 10, 15, 18, 27, 36):
        for name, kind in _SINGLE_PREMIUMS.items():
            point = f'{{"product","cohort","term","benefit","count";"{kind}",30,{n},1,1}}'
            split = f"LV_VARIANCE_SPLIT({point},{_tree_2011(n)},cohorts)"
            yield f"nsp.{name}.{n}", picked("Best estimate", split)
        yield f"bonus.premium.{n}", _premium("endowment", n)
        yield from _bonus(cohorts, "bonus", "endowment", n)
    yield from _bonus(cohorts, "bonus.termfix", "term_fix", 5)


def _premium(kind: str, n: int) -> str:
    return f'LV_PREMIUM(LV_CONTRACT("{kind}",{n},100000),1.75%,pricing_table,30,{n})'


def _bonus(cohorts: Area, stem: str, kind: str, n: int) -> Formulas:
    block = (
        f'LV_PARTICIPATION(LV_CONTRACT("{kind}",{n},100000,{_premium(kind, n)}),1.75%,'
        f"{_tree_2011(n)},1,{_lives(cohorts, 30, n)},pricing_table,30)"
    )
    yield f"{stem}.pv.{n}", picked("Value of participation", block)
    yield f"{stem}.guarantee.{n}", picked("Cost of guarantee", block)


def _lives(cohorts: Area, age: int, years: int) -> str:
    parameters = ",".join(cohorts.cell(_AGES.index(age), column) for column in range(1, 5))
    return f"LV_GOMPERTZ_TREE({parameters},{years})"


def _tree_2011(years: int) -> str:
    return f"LV_BDT_TREE(curve_2011,volatilities_2011,{years})"


def _at(t: int, table: str, column: int = 2) -> str:
    return f"VLOOKUP({t},{table},{column},FALSE)"
