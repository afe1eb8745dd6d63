"""The dissertation's figures without mortality: chapters 3 and 4, and inflation."""

from workbooks.layout import picked
from workbooks.regression.checked_book import CheckedBook
from workbooks.regression.radermacher_example import Example, from_block, measure

_SHIFTS = (-0.015, -0.005, 0, 0.01, 0.015, 0.03)


def section_3_1(book: CheckedBook) -> None:
    example = Example(
        book, "3.1.1", "Macaulay duration", "What is the mean term of level payments?"
    )
    payments, rate = _level(example, 1, 0, 10), example.rate("Flat rate", 0.09, "rate")
    example.check(lambda _: picked("Macaulay duration", f"LV_SPOT_RISK({payments},{rate})"))


def table_3_1(book: CheckedBook) -> None:
    example = Example(book, "Table 3.1", "a flat curve", "How good are the estimates of a shift?")
    payments, rate = _level(example, 1000, 1, 30), example.rate("Flat rate", 0.01, "rate")
    shifts = _shifts(example)

    def formula(quantity: str) -> str:
        _, shift, key = quantity.split()
        return _certain(key, payments, rate, shifts[float(shift)])

    example.check(formula)


def table_3_2(book: CheckedBook) -> None:
    example = Example(book, "Table 3.2", "a spot curve", "And when the spot curve S1 shifts?")
    payments, shifts = _level(example, 1000, 1, 30), _shifts(example)

    def formula(quantity: str) -> str:
        _, shift, key = quantity.split()
        return from_block(key, f"LV_SPOT_RISK({payments},spot_S1,{shifts[float(shift)]})")

    example.check(formula)


def table_4_1(book: CheckedBook) -> None:
    example = Example(
        book, "Table 4.1", "forward-rate duration", "How do three changes of the curve F3 act?"
    )
    payments = _level(example, 1000, 0, 40)

    def formula(quantity: str) -> str:
        shift, _, key = quantity.rpartition(" ")
        return _certain(key, payments, "curve_F3", f"curve_{shift}")

    example.check(formula)


def table_4_2(book: CheckedBook) -> None:
    example = Example(book, "Table 4.2", "changes of value", "By how much does the value change?")
    payments = _level(example, 1000, 0, 40)

    def formula(quantity: str) -> str:
        shift, key, comparison = quantity.split(maxsplit=2)
        changed = _certain(key, payments, "curve_F3", f"curve_{shift}")
        return changed + comparison.replace(" ", "").replace(
            "V", measure("V", payments, "curve_F3")
        )

    example.check(formula)


def example_6_2(book: CheckedBook) -> None:
    example = Example(
        book,
        "Example 6.2",
        "inflation",
        "What do the two scenarios of table A.6 do to indexed payments? Inflation takes the place "
        "of mortality.",
    )
    payments = _level(example, 1000, 0, 30)

    def formula(quantity: str) -> str:
        if quantity == "nominal V":
            return measure("V", payments, "history_i")
        _, number, key = quantity.split()
        shifts = (f"history_{rate}_s{number}-history_{rate}" for rate in ("i", "inflation"))
        block = f"LV_INFLATION_RISK({payments},history_i,history_inflation,{','.join(shifts)})"
        return from_block(key, block)

    example.check(formula)


def _level(example: Example, amount: float, first: int, last: int) -> str:
    payment = example.amount("Yearly payment", amount, "payment")
    start = example.years("First payment at t", first, "first")
    end = example.years("Last payment at t", last, "last")
    return f"LV_ANNUITY({end}+1,{payment},{start})"


def _shifts(example: Example) -> dict[float, str]:
    return {
        shift: example.rate(f"Shift {number}", shift, f"shift{number}")
        for number, shift in enumerate(_SHIFTS, 1)
    }


def _certain(key: str, payments: str, rates: str, shift: str) -> str:
    """A symbol for payments that no death affects, from the core formulas alone."""
    value, duration, convexity = (measure(k, payments, rates, shift) for k in ("V", "DF", "CF"))
    return {
        "V": value,
        "DF": duration,
        "CF": convexity,
        "first": f"{value}*(1-{duration})",
        "second": f"{value}*(1-{duration}+{convexity}/2)",
        "exact": measure("V", payments, f"{rates}+{shift}"),
    }[key]
