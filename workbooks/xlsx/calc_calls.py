"""Our calls as LibreOffice Calc needs them, and back.

Calc binds a call in an .xlsx only by the add-in's full name. It passes a blank cell as 0, so each
argument that may be one is guarded. It has no spills, so a block is fitted to a fixed array. And
it takes no text in an add-in's block for equal to any other, unless INDEX has copied it.
"""

from collections.abc import Mapping

from udfs import all_formulas
from udfs.definition import Argument
from workbooks.xlsx.addresses import Box
from workbooks.xlsx.calls import outer_call, rewrite_calls
from workbooks.xlsx.syntax import Token, calls_ours, tokens

SERVICE = "xladdin.Calc"
FIT = "XLADDIN_FIT"
"""XLADDIN_FIT(rows, columns, block) is the block, filled up with empty text."""
ERROR_TEXT = "#XLADDIN_ERROR"
"""Stands for an error in that block, as Calc passes none to an add-in."""
STEPS = "XLADDIN_STEPS"
"""XLADDIN_STEPS(n) is the column 1, 2, ..., n."""

_PREFIX = f"{SERVICE.upper()}."
_LOOKUPS = {
    *("INDEX", "OFFSET", "INDIRECT", "VLOOKUP", "HLOOKUP", "LOOKUP", "_XLFN.XLOOKUP"),
    *("IF", "IFERROR", "CHOOSE"),
}
_GUARD = 'IF(ISBLANK({0}),"",{0})'
_GUARD_OF_ANY_SIZE = f"IF(IFERROR(ROWS({{0}})*COLUMNS({{0}}),1)>1,{{0}},{_GUARD})"


def is_blank_zero(argument: Argument) -> bool:
    """Whether a blank means 0 anyway."""
    return bool(argument.default == 0)


def for_calc(formula: str, names: Mapping[str, str], as_array: bool = False) -> str:
    """`formula` has bare calls. `names` holds what each defined name, in lower case, stands for.

    Only an array formula can copy blocks.
    """

    def bind(call: Token, texts: list[str]) -> str | None:
        ours = all_formulas().get(call.our_name or "")
        if ours is None:
            return None
        texts = [_uncopied(text.strip()) for text in texts]
        for index, argument in enumerate(ours.arguments[: len(texts)]):
            if ours.name != "LV_WHY" and not is_blank_zero(argument):
                texts[index] = _guarded(texts[index], names)
        bound = f"{_PREFIX}{ours.name}({','.join(texts)})"
        is_block = as_array and ours.spills
        return _copied(bound, f"ROWS({bound})", f"COLUMNS({bound})") if is_block else bound

    return rewrite_calls(formula, bind) if calls_ours(formula) else formula


def fitted(formula: str, box: Box) -> str:
    """`formula` is as `for_calc` writes it."""
    passable = f'IFERROR({_uncopied(formula)},"{ERROR_TEXT}")'
    return _copied(f"{_PREFIX}{FIT}({box.height},{box.width},{passable})", box.height, box.width)


def bare(formula: str) -> str:
    """Our calls without any program's prefix, and without what Calc needs."""

    def strip(call: Token, texts: list[str]) -> str | None:
        if call.our_name:
            return f"{call.our_name}({','.join(map(_unguarded, texts))})"
        if call.body.upper().endswith(FIT) and (passable := outer_call(texts[-1])):
            return passable[1][0]
        return texts[0] if _is_copy(call, texts) else None

    return rewrite_calls(formula, strip) if "LV_" in formula.upper() else formula


def _copied(block: str, rows: int | str, columns: int | str) -> str:
    return f"INDEX({block},{_PREFIX}{STEPS}({rows}),TRANSPOSE({_PREFIX}{STEPS}({columns})))"


def _is_copy(call: Token, texts: list[str]) -> bool:
    rows = texts[1].partition("(")[0].upper() if len(texts) == 3 else ""
    return call.body == "INDEX" and rows.endswith(STEPS)


def _uncopied(text: str) -> str:
    call = outer_call(text) if text.startswith("INDEX(") else None
    return call[1][0] if call and _is_copy(*call) else text


def _guarded(text: str, names: Mapping[str, str]) -> str:
    kinds = [token.kind for token in tokens(names.get(text.rpartition("!")[2].lower(), text))]
    if kinds == ["cell"]:
        return _GUARD.format(text)
    call = outer_call(text)
    is_lookup = call is not None and call[0].body.upper() in _LOOKUPS and not calls_ours(text)
    is_named_formula = text.lower() in names and kinds != ["range"]
    if is_lookup or is_named_formula or kinds == ["table"]:
        return _GUARD_OF_ANY_SIZE.format(text)
    return text


def _unguarded(text: str) -> str:
    call = outer_call(text) if text.startswith("IF(") else None
    for inner in call[1] if call else []:
        if text in (_GUARD.format(inner), _GUARD_OF_ANY_SIZE.format(inner)):
            return inner
    return text
