"""Regression: tariffs, tables, sensitivities and longevity hedges against textbook sums."""

from collections.abc import Iterator

from workbooks.layout import Column, Sheet, picked, style
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.figures import extension_figures

_MEN = '"DAV2004R_M"'
_PENSION = 'LV_CONTRACT("annuity",20,1000)'
_COSTS = {
    "alpha": 0.025,
    "beta": 0.03,
    "gamma1": 0.001,
    "gamma2": 0.0015,
    "gamma3": 0.002,
    "policy_fee": 24,
    "surcharge": 0.02,
    "surrender_charge": 0.01,
    "min_charge": 150,
    "max_charge": 800,
}


def build() -> CheckedBook:
    book = CheckedBook(
        "Textbook sums: tariffs, tables, sensitivities and hedges",
        "none, as no source prints these figures. The contracts and deaths are synthetic, and "
        "each expected value is an independent recomputation by commutation numbers or plain sums.",
    )
    figures = extension_figures("textbook/checks.csv", 1e-9)
    for name, stem, answers, formulas in (
        (
            "Tariff",
            "TT",
            "An endowment of 100,000 on DAV2008T_M at 1%: age 40, 25 years, 20 premiums.",
            _tariff,
        ),
        ("Tables", "TM", "A man of 65 on DAV2004R_M, and a woman of 62; interest is 2%.", _tables),
        (
            "Sensitivities",
            "TS",
            "A bond over 3 years, and 1,000 a year for 20 years from age 65 on DAV2004R_M at 2%.",
            _sensitivities,
        ),
        (
            "Longevity",
            "TL",
            "Hedges on men of 65 on DAV2004R_M at 2%, and fits that can be worked out on paper.",
            _longevity,
        ),
    ):
        sheet = book.checked_sheet(name, name, answers)
        numbered = [(f"{stem}{n:02}", formula) for n, formula in enumerate(formulas(sheet), 1)]
        book.checks(sheet, figures, numbered)
    book.sum_up()
    return book


def _tariff(sheet: Sheet) -> Iterator[str]:
    columns = [Column("Cost"), Column("Value", "0.00##", is_input=True)]
    sheet.define("costs", sheet.table(columns, map(list, _COSTS.items())).box.on(sheet.name))
    sheet.skip()
    terms = 'LV_CONTRACT("endowment",25,100000),1%,"DAV2008T_M",40,20,100000,costs'
    for label in ("Net premium", "Zillmer premium", "Gross premium"):
        yield picked(label, f"LV_TARIFF_PREMIUMS({terms})")
    yield picked("Instalment", f"LV_TARIFF_PREMIUMS({terms},12)")
    for t, last_column in ((3, 6), (10, 6), (22, 5)):
        for column in range(2, last_column + 1):
            yield _at(t, f"LV_TARIFF_VALUES({terms})", column)
    yield f'LV_PV(LV_TARIFF({terms},12),1%,"DAV2008T_M",40,10)'


def _tables(_: Sheet) -> Iterator[str]:
    yield f"LV_LIFE_EXPECTANCY({_MEN},65)"
    for status in ("joint", "last_survivor"):
        both = f'LV_JOINT_TABLE({_MEN},65,"DAV2004R_F",62,"{status}")'
        yield f'LV_PV(LV_CONTRACT("annuity",,1),2%,{both},65)'
    yield _at(70, f"LV_GENERATION_TABLE({_MEN},0.02,1999,1965)")
    yield f'LV_PV(LV_CONTRACT("annuity",20,1),2%,LV_SELECT_TABLE({_MEN},65,{{0.67;0.88}}),65)'


def _sensitivities(_: Sheet) -> Iterator[str]:
    spot, changed = "{0.02;0.025;0.03}", f"{_PENSION},2%,-1%,-20%,{_MEN},65"
    yield f"INDEX(LV_KEY_RATE_DURATIONS({{0;5;5;105}},{spot}),3,1)"
    yield _at(3, f"LV_FWD_SHIFT({spot},1%)")
    yield _at(3, f"LV_EXPOSURES({changed})", 3)
    yield _at(3, f"LV_EXPOSURES({changed})", 4)
    yield _at(5, f"LV_RESERVE_PATH({changed})", 3)
    cover = 'LV_CONTRACT("term",25,100000)'
    yield f'LV_HEDGE_RATIO({_PENSION},{cover},2%,-10%,{_MEN},65,0,-10%,"DAV2008T_M",40)'
    yield 'INDEX(LV_OU_TREE(2,0.3,1,0,0,1,"probability"),3,3)'


def _longevity(sheet: Sheet) -> Iterator[str]:
    formats = {"age": style.WHOLE, "year": "0", "deaths": "0.000", "exposure": style.COUNT}
    columns = [Column(header, format, is_input=True) for header, format in formats.items()]
    for heading, name, deaths in (
        ("Deaths that fall by 2% a year", "steady", (100, 98, 96.04, 110, 107.8, 105.644)),
        ("Deaths that scatter", "scattered", (100, 110, 96, 115, 108, 112)),
    ):
        sheet.heading(heading, len(columns))
        rows = [[88 + k // 3, 2021 + k % 3, count, 1000] for k, count in enumerate(deaths)]
        sheet.table(columns, rows, name)
        sheet.skip()
    basis, fit = f"2%,-10%,{_MEN},65", "LV_MORTALITY_FIT(steady)"
    for instrument in (
        f"LV_LONGEVITY_SWAP({_PENSION},2%,-10%,LV_TABLE({_MEN},-10%),65,3%,{_MEN})",
        f'LV_LONGEVITY_FORWARD("q",10,0.02,{basis})',
        f'LV_LONGEVITY_FORWARD("s",10,0.8,{basis})',
        f"LV_LONGEVITY_BOND(25,{basis})",
    ):
        yield picked("Value", instrument)
    yield f"LV_LONGEVITY_NOTIONAL(LV_LONGEVITY_BOND(25,{basis}),5000000,-0.03)"
    yield picked("Value", "LV_LONGEVITY_LAYER({96,3;101,3;104,3;112,3},100,10,10,2%)")
    yield _at(95, f"LV_PERIOD_TABLE({fit})")
    yield _at(2026, f"LV_MORTALITY_PROJECTION({fit},89,3)")
    yield f"INDEX(LV_LONGEVITY_INDEX(LV_ANNUITY(,1200,0,0,0,FALSE,12),2%,-10%,{fit},88,5,1,,2),2,1)"
    yield _at(88, 'LV_MORTALITY_RESIDUALS(LV_MORTALITY_FIT(scattered,"log_linear"),scattered)', 3)


def _at(key: int, table: str, column: int = 2) -> str:
    return f"VLOOKUP({key},{table},{column},FALSE)"
