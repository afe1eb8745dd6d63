"""One contract: premium, reserve, durations and ZZR, with an audit trail."""

from lifemath.model.products import LIFELONG, PRODUCTS
from workbooks.layout import Book, Chart, Column, Live, OneOf, Sheet, style, validation
from workbooks.layout.life_inputs import table_input
from workbooks.layout.result_panels import duration_in_words, estimates, reason, risk_block
from workbooks.layout.workings import add_workings, unless_zero
from workbooks.templates._contract_audit import add_audit

_BENEFITS = "LV_CONTRACT(product,term,benefit,1,premium_term,deferral)"
_PAYMENTS = "LV_CONTRACT(product,term,benefit,premium,premium_term,deferral)"
_LIFE = "life_table,entry_age"
_BOTH = f"{_PAYMENTS},technical_rate,rate_shift,mortality_change,{_LIFE}"
_INTEREST = f"{_PAYMENTS},technical_rate,rate_shift,{_LIFE}"
_MORTALITY = f"{_PAYMENTS},technical_rate,mortality_change,{_LIFE}"


def build() -> Book:
    book = Book("One contract")
    sheet = book.sheet(
        "Contract",
        "One contract under stress",
        "What is the reserve, and how does it move when interest and mortality change? "
        "Change the yellow cells.",
        (27, 16, 16, 16, 3, *[11] * 6),
    )
    call = unless_zero("reserve", "benefit", f"LV_RISK({_BOTH},elapsed)", is_block=True)
    risk = risk_block("risk", "The reserve under the stress", call)
    sheet.fit_on_one_page()
    _inputs(sheet)
    _results(sheet)
    sheet.heading("The reserve after the stress", 4)
    estimates(sheet, risk, "reserve")
    _path(book, sheet)
    add_audit(book, risk)
    add_workings(book, risk)
    return book


def _inputs(sheet: Sheet) -> None:
    sheet.heading("Contract", 4)
    sheet.input("Product", "endowment", style.TEXT, "product", OneOf(PRODUCTS))
    sheet.input("Entry age", 35, style.WHOLE, "entry_age", validation.AGE)
    sheet.input("Term", 30, style.WHOLE, "term", validation.TERM, "empty: lifelong")
    sheet.input(
        "Benefit",
        100_000,
        style.MONEY,
        "benefit",
        validation.AMOUNT,
        "sum insured or yearly annuity",
    )
    sheet.input(
        "Premium term",
        None,
        style.WHOLE,
        "premium_term",
        validation.TERM,
        "empty: the term or deferral",
    )
    sheet.input("Deferral", None, style.WHOLE, "deferral", validation.TIME, "annuities only")
    sheet.input("Technical rate", 0.0325, style.PERCENT, "technical_rate", validation.RATE)
    table_input(sheet, "Life table", "DAV2008T_M", "life_table", 4)
    sheet.heading("Valuation and stress", 4)
    sheet.input("Years elapsed", 12, style.WHOLE, "elapsed", validation.TIME)
    sheet.input(
        "Rate shift",
        -0.01,
        style.PERCENT,
        "rate_shift",
        validation.RATE,
        "added to every forward rate",
    )
    sheet.input(
        "Mortality change", 0.15, style.PERCENT, "mortality_change", validation.CHANGE, "of every q"
    )
    sheet.input(
        "Reference rate", 0.0157, style.PERCENT, "reference_rate", validation.RATE, "for the ZZR"
    )
    reason(sheet, ["premium", "interest_reserve", "risk_formula"], 4)


def _results(sheet: Sheet) -> None:
    sheet.heading("Results", 4)
    for label, name, formula in (
        ("Net premium", "premium", f"LV_PREMIUM({_BENEFITS},technical_rate,{_LIFE})"),
        ("Reserve", "reserve", f"LV_PV({_PAYMENTS},technical_rate,{_LIFE},elapsed)"),
        (
            "Zinszusatzreserve",
            "interest_reserve",
            f"LV_ZZR({_PAYMENTS},technical_rate,reference_rate,{_LIFE},elapsed)",
        ),
    ):
        sheet.result(label, Live(f"={formula}"), style.MONEY, name, headline=True)
    for label, function, arguments, note in (
        (
            "Forward-rate duration",
            "FWD_DURATION",
            _INTEREST,
            duration_in_words("fwd_duration", "reserve"),
        ),
        ("Forward-rate convexity", "FWD_CONVEXITY", _INTEREST, ""),
        ("Biometric duration", "BIO_DURATION", _MORTALITY, ""),
        ("Biometric convexity", "BIO_CONVEXITY", _MORTALITY, ""),
        ("Combined duration", "COMBINED_DURATION", _BOTH, ""),
        ("Combined convexity", "COMBINED_CONVEXITY", _BOTH, "without the cross term"),
    ):
        formula = Live(
            "=" + unless_zero("reserve", "benefit", f"LV_{function}({arguments},elapsed)")
        )
        is_headline = function.endswith("DURATION")
        sheet.result(label, formula, style.PROBABILITY, function.lower(), note, is_headline)
    sheet.skip()


def _path(book: Book, front: Sheet) -> None:
    sheet = book.sheet(
        "Reserve path",
        "The reserve over time",
        "How does the reserve develop, and how well do the estimates follow it after the stress? "
        "Each row values the stress for the years after its t.",
        (6, *[14] * 5, *[19] * 3),
    )
    columns = [Column("t", style.WHOLE), *[Column("", style.MONEY)] * 8]
    path = sheet.spill(f"=LV_RESERVE_PATH({_BOTH})", columns, LIFELONG + 1, freeze=True)
    front.chart(
        Chart(
            "Reserve over time",
            "Years since the start",
            "Reserve",
            path.column(0),
            {"Before the stress": path.column(1), "After the stress": path.column(2)},
        ),
        "F4:K19",
    )
    front.chart(
        Chart(
            "Error of the estimates after the stress",
            "Years since the start",
            "Estimate less exact reserve",
            path.column(0),
            {
                "By duration": path.column(6),
                "With convexity": path.column(7),
                "With cross term": path.column(8),
            },
        ),
        "F21:K36",
    )
