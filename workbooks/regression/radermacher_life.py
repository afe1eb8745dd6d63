"""The dissertation's examples with mortality: chapter 5."""

from lifemath import BUILT_IN_TABLES
from workbooks.layout import Live, style, validation
from workbooks.layout.life_inputs import table_input
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.radermacher_example import Example, measure

_ZZR_METHODS = {"first": "duration", "second": "convexity", "exact": "exact"}


def example_5_7(book: CheckedBook) -> None:
    example = Example(
        book, "Example 5.7", "interest risk", "How do three contracts react when 2% becomes F6?"
    )
    rate = example.rate("Flat rate", 0.02, "rate")
    _three_contracts(example, rate, ("DF", "CF"), shift=f"curve_F6-{rate}")


def example_5_20(book: CheckedBook) -> None:
    example = Example(
        book, "Example 5.20", "biometric risk", "How do they react, on F3, to higher mortality?"
    )
    change = example.input("Mortality change", 0.5, "change", style.PERCENT, validation.CHANGE)
    survival = example.amount("Immunised: on survival", 137_500, "survival")
    _three_contracts(example, "curve_F3", ("aD", "aC"), change=change, immunised=survival)


def example_5_8(book: CheckedBook) -> None:
    example = Example(
        book,
        "Example 5.8",
        "a reserve",
        "How does a pure endowment's reserve react when F3 turns flat?",
    )
    life = _life(example, 29)
    term, t = example.years("Term", 25, "term"), example.years("Valuation year", 10, "t")
    benefit = example.amount("Sum insured", 100_000, "benefit")
    flat = example.rate("New flat rate", 0.02, "rate")
    contract = f'LV_CONTRACT("pure_endowment",{term},{benefit}'
    premium = _premium(example, f"LV_PREMIUM({contract}),curve_F3,{life},{term})")

    def formula(quantity: str) -> str:
        if quantity == "premium":
            return premium
        key = quantity.split()[-1]
        return measure(
            key, f"{contract},{premium})", "curve_F3", f"{flat}-curve_F3", "0", f"{life},{t}"
        )

    example.check(formula)


def example_5_9(book: CheckedBook) -> None:
    example = Example(
        book,
        "Example 5.9",
        "Zinszusatzreserve",
        "What does the reference rate add to an annuity's reserve?",
    )
    life = _life(example, 65)
    term, t = example.years("Payments", 56, "term"), example.years("Valuation year", 20, "t")
    annuity = f'LV_CONTRACT("annuity",{term},{example.amount("Annuity", 12_000, "benefit")})'
    rate = example.rate("Technical rate", 0.0325, "rate")
    reference = example.rate("Reference rate", 0.0254, "reference")
    periods = {
        "years=14": example.years("Years lowered, as printed", 14, "printed_years"),
        "years=15": example.years("Years lowered, by law", 15, "years"),
    }
    reserve = f"LV_PV({annuity},{rate},{life},{t})"

    def formula(quantity: str) -> str:
        first, *middle, key = quantity.split()
        if first not in periods:
            return reserve if key == "V" else f"LV_PREMIUM({annuity},{rate},{life},1)"
        how = f'"{_ZZR_METHODS[key]}",{periods[first]}'
        zzr = f"LV_ZZR({annuity},{rate},{reference},{life},{t},{how})"
        return zzr if middle else f"{reserve}+{zzr}"

    example.check(formula)


def example_5_32(book: CheckedBook) -> None:
    example = Example(
        book,
        "Example 5.32",
        "unisex",
        "What happens to a unisex annuity's reserve if the life is a man or a woman, and if the "
        "curve A.3 holds?",
    )
    age = example.years("Entry age", 32, "age")
    term, deferral = example.years("Term", 65, "term"), example.years("Deferral", 35, "deferral")
    benefit, t = (
        example.amount("Annuity", 1000, "benefit"),
        example.years("Valuation year", 35, "t"),
    )
    rate = example.rate("Technical rate", 0.009, "rate")
    share = example.input("Share of boys at birth", 0.5, "share", style.PERCENT, validation.SHARE)
    example.sheet.note(BUILT_IN_TABLES["DAV2004R_F"])
    tables = {"male": '"DAV2004R_M"', "female": '"DAV2004R_F"'}
    life = f"LV_UNISEX_TABLE({','.join(tables.values())},{share}),{age}"

    def annuity(premium: str) -> str:
        return f'LV_CONTRACT("annuity",{term},{benefit},{premium},{deferral},{deferral})'

    premium = _premium(example, f"LV_PREMIUM({annuity('1')},{rate},{life})")

    def formula(quantity: str) -> str:
        if quantity == "premium":
            return premium
        *change, key = quantity.split()
        shift = f"market_i-{rate}" if "curve" in change else "0"
        return measure(
            key, annuity(premium), rate, shift, tables.get(change[-1], "0"), f"{life},{t}"
        )

    example.check(formula)


def _life(example: Example, age: int) -> str:
    table_input(example.sheet, "Life table", "DAV2004R_F", example.name("table"))
    return f"{example.name('table')},{example.years('Entry age', age, 'age')}"


def _premium(example: Example, formula: str) -> str:
    example.sheet.result("Net premium", Live(f"={formula}"), style.MONEY, example.name("premium"))
    return example.name("premium")


def _three_contracts(
    example: Example,
    rates: str,
    keys: tuple[str, str],
    shift: str = "0",
    change: str = "0",
    immunised: str = "",
) -> None:
    age, term = example.years("Entry age", 29, "age"), example.years("Term", 40, "term")
    deferral = example.years("The annuity's deferral", 15, "deferral")
    annuity = example.amount("Annuity", 12_000, "annuity")
    cover = example.amount("Sum insured", 100_000, "benefit")
    example.sheet.note(f"The life is a woman of table A.5. {BUILT_IN_TABLES['DAV2004R_F']}")
    # One column of q from the entry age on, so the age argument stays empty.
    life = f"INDEX(q_DAV2004R_F,{age}+1):INDEX(q_DAV2004R_F,ROWS(q_DAV2004R_F))"
    benefits = {
        "annuity": [f"LV_ANNUITY({term},{annuity},{deferral})"],
        "term": [f'LV_CONTRACT("term",{term},{cover})'],
        "endowment": [f'LV_CONTRACT("endowment",{term},{cover})'],
    }
    benefits["immunised"] = [*benefits["term"], f'LV_CONTRACT("pure_endowment",{term},{immunised})']

    def of_sum(key: str, parts: list[str]) -> str:
        """Measures add up weighted by value (theorems 5.26 and 5.27)."""
        measures = [measure(key, part, rates, shift, change, life) for part in parts]
        if len(parts) == 1:
            return measures[0]
        values = [measure("V", part, rates, life=life) for part in parts]
        weighted = (f"{value}*{ratio}" for value, ratio in zip(values, measures, strict=True))
        return f"({'+'.join(weighted)})/({'+'.join(values)})"

    def formula(quantity: str) -> str:
        product, leg, *key = quantity.split()
        paying = deferral if product == "annuity" else term
        if leg == "premium":
            return "+".join(
                f"LV_PREMIUM({part},{rates},{life},,{paying})" for part in benefits[product]
            )
        parts = benefits[product] if leg == "benefits" else [f"LV_ANNUITY({paying},1)"]
        if key == ["sensitivity"]:
            return f"-{of_sum(keys[0], parts)}+{of_sum(keys[1], parts)}/2"
        return of_sum(key[0], parts)

    example.check(formula)
