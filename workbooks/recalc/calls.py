"""Translates a call: of one of our formulas, of a replacement, or of the engine's own function."""

import difflib
import re
from collections.abc import Callable, Sequence

from udfs import all_formulas
from udfs.cells import NAME
from workbooks.recalc import range_calls
from workbooks.recalc.engine_values import SKIPPED, engine_knows, literal
from workbooks.recalc.expansion import NAMED
from workbooks.recalc.functions import REPLACEMENTS
from workbooks.recalc.parameters import (
    AGGREGATES,
    ARRAY_MAKERS,
    ONE_VALUE,
    SKIPPED_MEANS,
    SPILLING,
    VOLATILE,
    letters,
)
from workbooks.recalc.parsing import JOINING, PRODUCT, Node, unreadable
from workbooks.recalc.references import is_reference
from workbooks.recalc.refusals import OTHER_PROGRAM, UncomputableError, unsupported
from workbooks.recalc.translator import Mode, Part, Translator
from workbooks.xlsx.addresses import COLUMNS, ROWS, Area

WHY = "LV_WHY"

_AGGREGATE = re.compile(AGGREGATES)
_TAKE_ARRAYS_THEMSELVES = ("IF", "IFERROR", "IFNA")
_EVEN_OF_A_FAILURE = {
    **dict.fromkeys(("ISNUMBER", "ISTEXT", "ISLOGICAL", "ISBLANK"), "IFERROR({},FALSE)"),
    **dict.fromkeys(("ISERROR", "ISNONTEXT"), "IFERROR({},TRUE)"),
    "ISNA": "IFERROR(IFNA({},TRUE),FALSE)",
    "ISERR": "IFERROR(IFNA({},FALSE),TRUE)",
}
"""Some of the engine's functions fail in a way that only IFERROR and IFNA catch."""
_SMALL_SUM = "LET(xladdin_sum,{},IF(xladdin_sum=0,0,IF(ABS(xladdin_sum)<0.01,{},xladdin_sum)))"


def translated(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part:
    name, notes = call.name, translator.notes
    notes.may_spill |= name in SPILLING
    notes.is_volatile |= name in VOLATILE
    if name.startswith("LV_"):
        return _formula_of_ours(translator, call)
    if call.token.prefix:
        raise _unknown(call)
    special = _SPECIAL.get(name) or range_calls.SPECIAL.get(name)
    if special and (part := special(translator, call, mode, wants_one)):
        return part
    if name in REPLACEMENTS:
        if not REPLACEMENTS[name].accepts(len(call.parts)):
            raise unreadable()
        return _replaced(translator, call, _arguments(translator, call, mode, wants_one))
    if name not in translator.variables and not engine_knows(name):
        raise _unknown(call)  # left to the engine, an IFERROR would hide that nothing was computed
    if _AGGREGATE.fullmatch(name):
        return _aggregate(translator, call, mode)
    return _native(translator, call, _arguments(translator, call, mode, wants_one))


def _unknown(call: Node) -> UncomputableError:
    return UncomputableError(
        NAME, f"the function {call.token.text[:-1]} is not known headless. {OTHER_PROGRAM}"
    )


def _arguments(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> list[Part]:
    count = len(call.parts)
    parts: list[Part] = []
    for index, letter in enumerate(letters(call.name, count) or "f" * count):
        node = call.parts[index]
        if node.kind == "skipped":
            meaning = SKIPPED_MEANS.get(call.name, {}).get(index, "")
            parts.append(Part(meaning.format(*(part.text for part in parts))))
            continue
        inner = {"a": max(mode, Mode.INSIDE_ARRAY), "f": Mode.ARRAY}.get(letter, mode)
        if letter in "so" and mode is Mode.INSIDE_ARRAY:
            inner = Mode.PLAIN
        if letter in ONE_VALUE:
            part = translator.value(node, inner)
        else:
            part = translator.bounded(translator.part(node, inner, wants_one and letter == "o"))
        if letter in "tj":
            part = translator.text(node, part)
        elif letter == "n" and node.kind != "number":
            part = Part(translator.ours("no_logical", part.text), part.may_be_array)
        parts.append(part)
    return parts


def _formula_of_ours(translator: Translator, call: Node) -> Part:
    """A skipped argument becomes empty text, as the engine would pass 0."""
    name = call.name
    if name not in all_formulas():
        near = difflib.get_close_matches(name, all_formulas(), 1, 0)[0]
        raise UncomputableError(NAME, f"there is no formula {name}. Did you mean {near}?")
    translator.notes.calls_ours = translator.notes.may_spill = True
    parts = [translator.part(node, Mode.ARRAY) for node in call.parts] or [Part("")]
    texts = [(p.text if name == WHY else _for_ours(translator, p)) or '""' for p in parts]
    if name == WHY:  # where the reference starts: the engine drops an error's reason
        area = parts[0].area
        texts.insert(
            0, f"{literal(area.sheet)},{area.box.top},{area.box.left}" if area else '"",0,0'
        )
    is_array = all_formulas()[name].spills or any(part.may_be_array for part in parts)
    return Part(f"{name}({translator.number},{','.join(texts)})", is_array)


def _for_ours(translator: Translator, part: Part) -> str:
    """The engine leaves out the blank end of whole columns or rows, if they are written so."""
    if part.area and (part.area.box.height == ROWS or part.area.box.width == COLUMNS):
        sheet, _, cells = part.text.rpartition("!")
        return f"{sheet}!{re.sub('[0-9]' if part.area.box.height == ROWS else '[A-Z]', '', cells)}"
    return translator.shared(part)


def _replaced(translator: Translator, call: Node, parts: Sequence[Part]) -> Part:
    is_array = call.name in ARRAY_MAKERS
    texts = []
    for index, part in enumerate(parts):
        takes_range = REPLACEMENTS[call.name].takes_range(index)
        is_array |= part.may_be_array and not takes_range
        texts.append((translator.shared(part) if takes_range else part.text) or literal(SKIPPED))
    return Part(translator.ours(call.name, *texts), is_array)


def _native(translator: Translator, call: Node, parts: Sequence[Part]) -> Part:
    name, kinds = call.name, letters(call.name, len(parts))
    texts = [part.text for part in parts]
    arrays = {kind for kind, part in zip(kinds, parts, strict=False) if part.may_be_array}
    if arrays & set(ONE_VALUE) and name not in _TAKE_ARRAYS_THEMSELVES:
        given = (text or literal(SKIPPED) for text in texts)
        return Part(translator.ours("each", literal(name), *given), True)
    written = call.token.body if name in translator.variables else name
    text = _EVEN_OF_A_FAILURE.get(name, "{}").format(f"{written}({','.join(texts)})")
    hands_on = arrays & set("so") if kinds else any(part.may_be_array for part in parts)
    return Part(text, bool(hands_on) or name in ARRAY_MAKERS or name in translator.variables)


def _aggregate(translator: Translator, call: Node, mode: Mode) -> Part:
    texts = []
    for node in call.parts:
        if ":" in node.token.prefix and node.kind in ("cell", "range"):
            texts += [translator.read(area).text for area in range_calls.across(translator, node)]
            continue
        part = translator.part(node, mode)
        is_text = node.kind == "text" or (node.rank == JOINING and not part.may_be_array)
        # Text that is given directly must be a number.
        texts.append(f"({part.text})*1" if is_text and "COUNT" not in call.name else part.text)
    text = f"{call.name}({','.join(texts)})"
    if call.name == "SUM" and len(text) < 2000:  # nested sums would double it again and again
        text = _SMALL_SUM.format(text, translator.ours("small_sum", "xladdin_sum", *texts))
    return Part(text)


def _sum_of_products(translator: Translator, call: Node, mode: Mode, _: bool) -> Part | None:
    """The engine is quicker, and right where all cells are numbers."""
    if all(node.rank == PRODUCT or node.token.text == "-" for node in call.parts):
        texts = (part.text for part in _arguments(translator, call, mode, False))
        return Part(f"SUMPRODUCT({','.join(texts)})")
    return None


def _table_lookup(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part | None:
    """Of a wide table, only the first column or row need come to Python."""
    if not (3 <= len(call.parts) <= 4 and call.parts[2].token.text.isdigit()):
        return None
    wanted, table, index, *order = parts = _arguments(translator, call, mode, wants_one)
    if table.area is None or any(part.may_be_array for part in (wanted, *order)):
        return _replaced(translator, call, parts)
    (sheet, box), is_vertical = table.area, call.name == "VLOOKUP"
    if not 1 < int(index.text) <= (box.width if is_vertical else box.height):
        return _replaced(translator, call, parts)
    keys = Area(
        sheet, box._replace(right=box.left) if is_vertical else box._replace(bottom=box.top)
    )
    searched = translator.shared(Part(keys.text(), True, keys))
    place = translator.ours("place_in_table", wanted.text, searched, *(p.text for p in order))
    indices = (place, index.text) if is_vertical else (index.text, place)
    return Part(f"INDEX({table.text},{','.join(indices)})")


def _xlookup(translator: Translator, call: Node, mode: Mode, wants_one: bool) -> Part | None:
    """It gives a whole row or column of a table, and its fourth argument may be an array."""
    if not 3 <= len(call.parts) <= 6:
        return None
    parts = _arguments(translator, call, mode, wants_one)
    otherwise = parts[3].text if parts[3:] else ""
    if is_separate := bool(otherwise) and call.parts[3].kind not in ("number", "text"):
        parts[3] = Part(literal(SKIPPED + SKIPPED))
    found, table = _replaced(translator, call, parts), parts[2].area
    is_wide = table is None or min(table.box.height, table.box.width) > 1
    if is_wide and table and wants_one and not found.may_be_array and not otherwise:
        return translator.reference(call, mode, wants_one)
    text = found.text
    if is_separate:  # it counts only where nothing is found
        text = translator.ours("or_else", text, otherwise)
    return Part(text, found.may_be_array or is_wide or is_separate)


def _named(translator: Translator, call: Node, _: Mode, wants_one: bool) -> Part:
    """Excel computes a named formula as an array formula."""
    part = translator.part(call.parts[0], Mode.ARRAY, wants_one)
    return part if part.area else part._replace(text=f"({part.text})")


def _single(translator: Translator, call: Node, mode: Mode, _: bool) -> Part:
    if len(call.parts) != 1:
        raise unreadable()
    part = translator.part(call.parts[0], mode, is_reference(call.parts[0]))
    return Part(translator.ours("first", part.text)) if part.may_be_array else part


def _let(translator: Translator, call: Node, _: Mode, wants_one: bool) -> Part:
    *pairs, body = call.parts or [call]
    if len(pairs) % 2 or body is call:
        raise unreadable()
    outer, texts = dict(translator.variables), []
    for variable, node in zip(pairs[::2], pairs[1::2], strict=True):
        value = translator.part(node, Mode.ARRAY)
        translator.variables[variable.token.body.upper()] = value
        texts += [variable.token.body, value.text]
    result = translator.bounded(translator.part(body, Mode.ARRAY))
    translator.variables = outer
    text = f"LET({','.join(texts)},{result.text})" if texts else f"({result.text})"
    return Part(text, result.may_be_array)


def _lambda(translator: Translator, call: Node, _: Mode, __: bool) -> Part:
    if not call.parts:
        raise unreadable()
    outer, names = translator.variables, [part.token.body for part in call.parts[:-1]]
    translator.variables = outer | {name.upper(): Part("", True) for name in names}
    body = translator.part(call.parts[-1], Mode.ARRAY)
    translator.variables = outer
    return Part(f"LAMBDA({','.join([*names, body.text])})")


def _cell(_: Translator, call: Node, *__: object) -> None:
    known = ('"address"', '"row"', '"col"', '"contents"', '"type"')
    if len(call.parts) != 2 or call.parts[0].token.text.lower() not in known:
        raise unsupported("this use of CELL")


_SPECIAL: dict[str, Callable[[Translator, Node, Mode, bool], Part | None]] = {
    "SUMPRODUCT": _sum_of_products,
    "VLOOKUP": _table_lookup,
    "HLOOKUP": _table_lookup,
    "XLOOKUP": _xlookup,
    NAMED: _named,
    "SINGLE": _single,
    "LET": _let,
    "LAMBDA": _lambda,
    "CELL": _cell,
}
