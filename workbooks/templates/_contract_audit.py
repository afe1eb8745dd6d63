"""The contract template's audit trail: the same recursion in ordinary formulas."""

import re

from openpyxl.utils import get_column_letter

from lifemath import BUILT_IN_TABLES, LifeTable
from lifemath.model.products import LIFELONG
from workbooks.layout import Area, Book, Column, Live, Sheet, style
from workbooks.layout.sheet import FAIL, PASS
from workbooks.layout.workings import Block

_LAST_AGE = 121
_RUNS = "[t]<years_valued"
_MATURES = "[t]=years_valued"
_Q = f"VLOOKUP(MIN(entry_age+[t],{_LAST_AGE}),life_tables,table_column,FALSE)"
_ANNUITY = f'AND(product="annuity",[t]>=N(deferral),{_RUNS})'
_MATURITY = f'AND({_MATURES},OR(product="endowment",product="pure_endowment"))'
_COVER = f'AND({_RUNS},OR(product="endowment",product="term",product="whole_life"))'

# Header, format and formula. [x] is the column headed x in the same row, [x'] in the next.
_STEPS = (
    ("q", style.PROBABILITY, f"IF({_RUNS},{_Q},0)"),
    ("Δq", style.PROBABILITY, "IF([q]=1,0,MIN([q]*(1+mortality_change),1)-[q])"),
    ("S", style.MONEY, f"IF(OR({_ANNUITY},{_MATURITY}),benefit,0)"),
    ("D", style.MONEY, f"IF({_COVER},benefit,0)"),
    ("C", style.MONEY, f'IF(product="term_fix",IF({_MATURES},benefit,discount*[C\']),0)'),
    ("Benefits", style.MONEY, "[S]+discount*([q]*[D]+(1-[q])*[Benefits'])"),
    ("Due", style.WHOLE, "IF([t]<paying_years,1,0)"),
    ("Annuity", style.RATIO, "[Due]+discount*(1-[q])*[Annuity']"),
    ("W", style.MONEY, "[q]*[D]+(1-[q])*[V']"),
    ("V", style.MONEY, "[S]-audit_premium*[Due]+discount*[W]"),
    ("V_a", style.MONEY, "discount_a*[W]+discount*(1-[q])*[V_a']"),
    ("W_b", style.MONEY, "[Δq]*([D]-[V'])+(1-[q])*[V_b']"),
    ("V_b", style.MONEY, "discount*[W_b]"),
    ("V_aa", style.MONEY, "discount_aa*[W]+(1-[q])*(2*discount_a*[V_a']+discount*[V_aa'])"),
    ("V_bb", style.MONEY, "discount*((1-[q])*[V_bb']-2*[Δq]*[V_b'])"),
    ("V_ab", style.MONEY, "discount_a*[W_b]+discount*((1-[q])*[V_ab']-[Δq]*[V_a'])"),
)
_HEADERS = ["t", *(header for header, _, _ in _STEPS)]


def add_audit(book: Book, risk: Block) -> None:
    """`risk` is the block of LV_RISK that the rolled-back values are compared with."""
    audit = book.sheet(
        "Audit",
        "Audit: do ordinary formulas agree?",
        "The sheet Roll-back values the contract year by year without the add-in. Here its "
        "results stand beside those of the LV_ formulas.",
        (34, 18, 18, 13, 9),
    )
    steps = _roll_back(book)
    _comparison(audit, steps, risk)
    _constants(audit, steps)
    _tables(book)


def _roll_back(book: Book) -> Area:
    sheet = book.sheet(
        "Roll-back",
        "The reserve and its derivatives, year by year",
        "Read from the last row upwards; a prime means the next row. W = q D + (1 - q) V' and "
        "V = S - premium + v W, with the survival benefit S and the death benefit D. The "
        "subscripts a and b are derivatives along the rate shift and the mortality change. C is "
        "the value of a term-fix sum, which no death affects. The premium is "
        "(Benefits + C) / Annuity at t = 0.",
        (5, 10, 10, *[12] * 4, 5, 9, *[12] * 8),
    )
    rows = [
        [Live(f'=IF({t}<=years_valued,{t},"")'), *(_step(step, row) for _, _, step in _STEPS)]
        for t, row in enumerate(range(sheet.row + 1, sheet.row + LIFELONG + 2))
    ]
    columns = [Column("t", style.WHOLE), *(Column(header, shown) for header, shown, _ in _STEPS)]
    return sheet.table(columns, rows, freeze=True)


def _step(formula: str, row: int) -> Live:
    def cell(match: re.Match[str]) -> str:
        letter = get_column_letter(_HEADERS.index(match[1]) + 1)
        return f"N({letter}{row + 1})" if match[2] else f"{letter}{row}"

    spelled_out = re.sub(r"\[(\w+)('?)\]", cell, formula)
    return Live(f'=IF(A{row}="","",{spelled_out})')


def _comparison(sheet: Sheet, steps: Area, risk: Block) -> None:
    def now(header: str) -> str:
        return f"INDEX({steps.column(_HEADERS.index(header))},elapsed+1)"

    # C is the sum times v to the years left, so its derivatives have a closed form.
    c_a = f"-{now('C')}*years_left*discount*rate_shift"
    c_aa = f"{now('C')}*years_left*(years_left+1)*(discount*rate_shift)^2"
    first, second, full = (
        risk[f"Estimate {how}"] for how in ("by duration", "with convexity", "with cross term")
    )
    v_a, v_aa = f"{now('V_a')}{c_a}", f"{now('V_aa')}+{c_aa}"
    in_money = [
        ("Net premium", "audit_premium", "premium"),
        ("Reserve V + C", f"{now('V')}+{now('C')}", "reserve"),
        ("First order V_a + V_b", f"{v_a}+{now('V_b')}", f"{first}-reserve"),
        ("Second order V_aa + V_bb", f"{v_aa}+{now('V_bb')}", f"2*({second}-{first})"),
        ("Cross term V_ab", now("V_ab"), f"{full}-{second}"),
    ]
    split = [
        ("Interest V_a", v_a, "-fwd_duration"),
        ("Mortality V_b", now("V_b"), "-bio_duration"),
        ("Interest V_aa", v_aa, "fwd_convexity"),
        ("Mortality V_bb", now("V_bb"), "bio_convexity"),
    ]
    for heading, lines, guard in (
        ("In money", in_money, "{}"),
        (
            "The measures times the reserve",
            [(label, rolled, f"{measure}*reserve") for label, rolled, measure in split],
            'IF(fwd_duration="undefined","undefined",{})',
        ),
    ):
        sheet.heading(heading)
        rows = [
            [
                label,
                Live(f"={rolled}"),
                Live(f"={guard.format(formula)}"),
                Live(f"={guard.format(f'B{row}-C{row}')}"),
                Live(f'=IF(ABS(N(D{row}))<=0.000000001*MAX(benefit,1),"{PASS}","{FAIL}")'),
            ]
            for row, (label, rolled, formula) in enumerate(lines, sheet.row + 1)
        ]
        amounts = [Column(header, "#,##0.000000") for header in ("Roll-back", "LV_ formulas")]
        columns = [Column("Quantity"), *amounts, Column("Difference", style.SCIENTIFIC)]
        sheet.verdicts(sheet.table([*columns, Column("Check")], rows).column(4))
        sheet.skip()


def _constants(sheet: Sheet, steps: Area) -> None:
    benefits, certain, annuity = (
        steps.cell(0, _HEADERS.index(header)) for header in ("Benefits", "C", "Annuity")
    )
    sheet.heading("What the roll-back uses")
    for label, name, shown, formula in (
        (
            "Years valued",
            "years_valued",
            style.WHOLE,
            f"IF(N(term)=0,{_LAST_AGE + 1}-entry_age,term)",
        ),
        ("Years left", "years_left", style.WHOLE, "years_valued-elapsed"),
        (
            "Number of premiums",
            "paying_years",
            style.WHOLE,
            'IF(N(premium_term)>0,premium_term,IF(product="annuity",MAX(N(deferral),1),years_valued))',
        ),
        (
            "Column of the life table",
            "table_column",
            style.WHOLE,
            "MATCH(life_table,INDEX(life_tables,1,0),0)",
        ),
        ("v = 1 / (1 + i)", "discount", style.PROBABILITY, "1/(1+technical_rate)"),
        ("v_a = -v² Δi", "discount_a", style.PROBABILITY, "-discount*discount*rate_shift"),
        ("v_aa = 2 v³ Δi²", "discount_aa", style.PROBABILITY, "2*discount^3*rate_shift^2"),
        ("Net premium", "audit_premium", style.MONEY, f"({benefits}+{certain})/{annuity}"),
    ):
        sheet.result(label, Live(f"={formula}"), shown, name)


def _tables(book: Book) -> None:
    sheet = book.sheet(
        "Tables",
        "The built-in life tables",
        "Which q does the roll-back use? A copy of the built-in tables, as printed in Radermacher "
        f"(2021), tables A.4 and A.5. {BUILT_IN_TABLES['DAV2004R_M']}",
        (6, *[15] * len(BUILT_IN_TABLES)),
    )
    tables = [LifeTable.built_in(name).q.tolist() for name in BUILT_IN_TABLES]
    rows = [
        [age, *(q[age] if age < len(q) else None for q in tables)] for age in range(_LAST_AGE + 1)
    ]
    columns = [Column(name, style.PROBABILITY) for name in BUILT_IN_TABLES]
    sheet.table([Column("age", style.WHOLE), *columns], rows, "life_tables", freeze=True)
