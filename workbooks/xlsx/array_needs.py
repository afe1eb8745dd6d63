"""Tells whether Excel would cut a part of a plain formula to one cell by adding an '@'."""

from collections.abc import Container

from udfs import all_formulas
from workbooks.xlsx.syntax import Token, tokens

_TAKE_ARRAYS = {
    *("INDEX", "VLOOKUP", "HLOOKUP", "MATCH", "ROWS", "COLUMNS", "COUNT", "COUNTA", "COUNTIF"),
    *("SUM", "SUMIF", "SUMPRODUCT", "PRODUCT", "AVERAGE", "MIN", "MAX"),
}


def needs_array(formula: str, range_names: Container[str]) -> bool:
    """False if each range, array and block is a whole argument of a function that takes one.

    `range_names` are the defined names, in lower case, that stand for more than one cell.
    """
    found = [token for token in tokens(formula) if token.kind != "space"]
    open_calls: list[int] = []
    for index, token in enumerate(found):
        first = index
        if token.kind == "call" or token.text == "(":
            open_calls.append(index)
            continue
        if token.text == ")":
            first = open_calls.pop()
        if _is_array(found[first], range_names):
            before, after = found[max(first - 1, 0)], found[min(index + 1, len(found) - 1)]
            is_whole = (before.kind == "call" or before.text == ",") and after.text in (",", ")")
            if not (is_whole and open_calls and _takes_arrays(found[open_calls[-1]])):
                return True
    return False


def _is_array(token: Token, range_names: Container[str]) -> bool:
    if token.our_name in all_formulas():
        return all_formulas()[str(token.our_name)].spills
    is_named_range = token.kind == "name" and token.body.lower() in range_names
    return is_named_range or token.kind in ("range", "array")


def _takes_arrays(call: Token) -> bool:
    return bool(call.our_name) or call.body.upper() in _TAKE_ARRAYS
